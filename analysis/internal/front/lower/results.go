package lower

import (
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// This file describes the elements of the lists that modelled functions return, such as pieces of a text and positions of a match.

// A group is one of a match, which a list of positions describes.
type group struct {
	positions *memory.Node
	index     int64
}

// certainGroups returns what [library.CertainGroups] says of the pattern of a call's receiver, or nil if that is not known.
func (c callSite) certainGroups() []bool {
	if pattern, ok := c.graph.Pattern(c.graph.Of(c.instr.Common().Args[0])); ok && c.uses(lemma.Tables) {
		certain, _ := library.CertainGroups(pattern)
		return certain
	}
	return nil
}

// groupsCases returns how many elements a match has, as cases over variable 0.
func (c callSite) groupsCases() ir.Conj {
	size := ir.Var(0).Expr()
	if certain := c.certainGroups(); certain != nil {
		return ir.Conj{ir.Equal(size, ir.Const(int64(c.Model.Groups*len(certain))))}
	}
	return ir.Conj{ir.LessEq(ir.Const(int64(c.Model.Groups)), size)}
}

// describeResultElement assumes what a model says of x, the number or length of an element that is loaded.
//
// Soundness (rule 21): the list is new, and the function only reads it.
func (l *lowerer) describeResultElement(load *ssa.UnOp, x ir.Expr) {
	addr, at := load.X.(*ssa.IndexAddr), l.graph.Before(load)
	call, depth := memory.UntouchedResult(addr.X)
	if call == nil || memory.ModelOf(call.Common()) == nil {
		return
	}
	c := l.callSite(call)
	if c.Model.Lists {
		depth--
	}
	var cases []ir.Conj
	switch {
	case !c.runsHere():
		return
	case depth == 0 && c.Model.Positions:
		cases = c.positionCases(addr, x)
	case depth < 0 && c.Model.Groups != 0:
		cases, _ = l.instantiate([]ir.Conj{c.groupsCases()}, []ir.Expr{x})
	case c.Model.Each != nil && (depth < 0 || depth == 0 && !c.Model.Lists):
		values := make([]ir.Expr, len(c.Model.Each.Places))
		for i, p := range c.Model.Each.Places {
			if values[i] = x; p.Root != summary.Computed {
				values[i] = c.value(p)
			}
		}
		cases, _ = l.instantiate(c.Model.Each.Cases, values)
	}
	if cases != nil {
		l.emit(at, &ir.Assume{Reason: c.reason(), Cases: append(cases, l.missingElement(addr, at)...), About: x.AppendVars(nil)})
	}
}

// positionCases says that x, the element at addr, is where a group starts or ends.
func (c callSite) positionCases(addr *ssa.IndexAddr, x ir.Expr) []ir.Conj {
	text := c.lengthOf(c.instr.Common().Args[1])
	_, isTail := addr.X.(*ssa.Slice)
	if index, ok := addr.Index.(*ssa.Const); ok && index.Value != nil && index.Int64() >= 0 && !isTail {
		return []ir.Conj{{ir.Equal(x, c.span(group{c.graph.Of(addr.X), index.Int64() / 2}, text)[index.Int64()%2])}}
	}
	return []ir.Conj{{ir.LessEq(ir.Const(-1), x), ir.LessEq(x, text)}}
}

// span returns variables for the start and the end of a group. Where there is no such group, they describe a phantom.
func (c callSite) span(g group, text ir.Expr) [2]ir.Expr {
	if ends, ok := c.spans[g]; ok {
		return ends
	}
	around := [2]ir.Expr{{}, text}
	if g.index > 0 {
		around = c.span(group{g.positions, 0}, text)
	}
	at, r := g.positions.At, interval.Interval{Lo: interval.FromInt64(-1), Hi: c.rangeOf(text).Hi}
	start, end := c.define(at, r, nil), c.define(at, r, nil)
	cases := []ir.Conj{{ir.LessEq(around[0], start), ir.LessEq(start, end), ir.LessEq(end, around[1])}}
	if certain := c.certainGroups(); g.index > 0 && (g.index >= int64(len(certain)) || !certain[g.index]) {
		cases = append(cases, ir.Conj{ir.Equal(start, ir.Const(-1)), ir.Equal(end, ir.Const(-1))})
	}
	c.emit(at, &ir.Assume{Reason: c.reason(), Cases: cases, About: end.AppendVars(start.AppendVars(nil))})
	if c.spans == nil {
		c.spans = map[group][2]ir.Expr{}
	}
	c.spans[g] = [2]ir.Expr{start, end}
	return c.spans[g]
}
