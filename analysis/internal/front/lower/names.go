package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// Limits on the names of a view.
const (
	maxNamesConsidered = 40
	maxNamesShown      = 10
)

// A View is a probe of the numbers that the source has names for at some point.
type View struct {
	Probe  int
	Check  int // -1 for the view of an instruction
	Names  []summary.Name
	Ranges []interval.Interval
	Goal   ir.Conj // over the names, if it can be put so

	probe    *ir.Probe
	goal     ir.Conj
	computed []bool // by name
}

// A naming says that the source had a name for a value at some point.
type naming struct {
	text    string
	object  types.Object // if the name is that of a variable
	value   ssa.Value
	at      memory.Point
	isPlace bool // the name is a variable or a field, rather than a computation
}

func isSelection(e ast.Expr) bool {
	if s, ok := e.(*ast.SelectorExpr); ok {
		return isSelection(s.X)
	}
	_, ok := e.(*ast.Ident)
	return ok
}

func (l *lowerer) namings() (list []naming) {
	for _, p := range l.source.Params {
		list = append(list, naming{p.Name(), p.Object(), p, l.graph.Entry(), true})
	}
	for _, b := range l.source.DomPreorder() {
		for i, instr := range b.Instrs {
			at := memory.Point{Block: b, Index: i}
			if phi, ok := instr.(*ssa.Phi); ok && token.IsIdentifier(phi.Comment) && phi.Pos().IsValid() {
				list = append(list, naming{phi.Comment, nil, phi, at, true})
			} else if ref, ok := instr.(*ssa.DebugRef); ok && !ref.IsAddr {
				if _, isConst := ref.Object().(*types.Const); !isConst {
					list = append(list, naming{types.ExprString(ref.Expr), ref.Object(), ref.X, at, isSelection(ref.Expr)})
				}
			}
		}
	}
	return slices.DeleteFunc(list, func(n naming) bool {
		return n.text == "_" || !gotype.All(n.value.Type(), gotype.Integer) && !gotype.All(n.value.Type(), gotype.Sequence)
	})
}

// current returns what a name stands for at a point, or nil if that may have changed since it was used.
func (l *lowerer) current(n naming, all []naming, at memory.Point) *memory.Node {
	if load, ok := n.value.(*ssa.UnOp); ok && load.Op == token.MUL && n.isPlace && (n.object == nil || l.isAt(n.object, load.X)) {
		return l.graph.Load(l.graph.Of(load.X), at)
	}
	if slices.ContainsFunc(all, func(other naming) bool {
		return n.isPlace && other.text == n.text && other.value != n.value && n.at.Dominates(other.at) && !at.Dominates(other.at) && mayPrecede(other.at, at, n.at)
	}) || n.isPlace && l.isInMemory(n) {
		return nil
	}
	return l.graph.Of(n.value)
}

// isAt reports whether addr is the address of a variable or field.
func (l *lowerer) isAt(obj types.Object, addr ssa.Value) bool {
	if field, ok := addr.(*ssa.FieldAddr); ok {
		return gotype.StructOf(gotype.Pointee(field.X.Type())).Field(field.Field).Pos() == obj.Pos()
	}
	return addr.Pos() == obj.Pos()
}

// isInMemory reports whether a name is that of a field or a captured variable, which may change unseen.
func (l *lowerer) isInMemory(n naming) bool {
	v, ok := n.object.(*types.Var)
	if !ok {
		return false
	}
	isHome := func(addr ssa.Value) bool { return addr.Pos() == v.Pos() }
	return v.IsField() && !isFieldOfValue(n.value) || v.Parent() == v.Pkg().Scope() ||
		slices.ContainsFunc(l.source.FreeVars, func(free *ssa.FreeVar) bool { return isHome(free) }) ||
		slices.ContainsFunc(l.source.Blocks, func(b *ssa.BasicBlock) bool {
			return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool { alloc, ok := instr.(*ssa.Alloc); return ok && isHome(alloc) })
		})
}

func isFieldOfValue(v ssa.Value) bool {
	_, ok := v.(*ssa.Field)
	return ok
}

// mayPrecede reports whether a path leads from one point to another without starting over at a third.
func mayPrecede(from, to, start memory.Point) bool {
	reached := map[*ssa.BasicBlock]bool{start.Block: from.Block != start.Block}
	memory.MarkReachable(from.Block.Succs, reached)
	return from.Block == to.Block && from.Index < to.Index || to.Block != start.Block && reached[to.Block]
}

// view probes the names at a point, whose position is pos.
func (l *lowerer) view(check int, goal ir.Conj, at memory.Point, pos token.Pos) {
	if l.named == nil {
		l.named = l.namings()
	}
	all := l.named
	v := &View{Check: check, goal: goal}
	var values []ir.Expr
	seen, goalVars := map[string]bool{}, goal.AppendVars(nil)
	for _, n := range slices.Backward(all) {
		if seen[n.text] || len(values) >= maxNamesConsidered || !n.at.Dominates(at) || n.at == at && n.at != l.graph.Entry() ||
			n.object != nil && n.object.Parent() != nil && n.object.Parent() != n.object.Pkg().Scope() && pos.IsValid() && !n.object.Parent().Contains(pos) {
			continue
		}
		node, m := l.current(n, all, at), length
		if gotype.All(n.value.Type(), gotype.Integer) {
			m = number
		}
		if seen[n.text] = node != nil || !l.isInMemory(n); node == nil {
			continue
		}
		for _, m := range []summary.Measure{m, spare} {
			if _, measured := l.values[slot{node, m}]; !measured && (m == spare || !n.isPlace) {
				continue
			}
			// A computation is named only if the goal cannot be put without it.
			e := l.measure(node, m)
			if origin, ok := l.originOf(firstVar(e)); n.isPlace || ok && origin == (slot{node, m}) && slices.Contains(goalVars, firstVar(e)) {
				values, v.Names = append(values, l.exactly(node, m, at)), append(v.Names, summary.Name{Value: n.text, Measure: m})
				v.Ranges, v.computed = append(v.Ranges, l.slotRange(node.Type, m)), append(v.computed, !n.isPlace)
			}
		}
	}
	v.probe = l.probe(at, values, premise{})
	v.Probe = v.probe.ID
	l.Views = append(l.Views, v)
}

func firstVar(e ir.Expr) ir.Var {
	if e.IsConst() {
		return -1
	}
	return e.Terms[0].Var
}

// narrow keeps the names that are linked most closely to the goal.
func (l *lowerer) narrow(v *View) {
	distances := l.IR.Distances(v.goal.AppendVars(nil))
	distance := func(i int) int {
		least := len(distances)
		for _, t := range v.probe.Values[i].Terms {
			if distances[t.Var] >= 0 {
				least = min(least, distances[t.Var])
			}
		}
		return least
	}
	var chosen []int
	for i := range v.Names {
		hasBetterName := false
		for k, other := range v.probe.Values {
			hasBetterName = hasBetterName || v.computed[i] && other.Equal(v.probe.Values[i]) && (k < i || !v.computed[k])
		}
		if (v.Check < 0 || distance(i) < len(distances)) && !hasBetterName {
			chosen = append(chosen, i)
		}
	}
	slices.SortStableFunc(chosen, func(a, b int) int { return distance(a) - distance(b) })
	chosen = chosen[:min(len(chosen), maxNamesShown)]
	slices.SortFunc(chosen, func(a, b int) int { return strings.Compare(v.Names[a].String(), v.Names[b].String()) })
	all, values := *v, v.probe.Values
	v.Names, v.Ranges, v.probe.Values = nil, nil, nil
	for _, i := range chosen {
		v.Names, v.Ranges, v.probe.Values = append(v.Names, all.Names[i]), append(v.Ranges, all.Ranges[i]), append(v.probe.Values, values[i])
	}
	// The goal is put in terms of the names, as far as they are plain variables.
	v.Goal = slices.Clone(v.goal)
	for k, part := range v.goal {
		e, named := part.Expr, ir.Expr{}
		for range 2 {
			for i, value := range v.probe.Values {
				if len(value.Terms) > 0 && value.Terms[len(value.Terms)-1].Coeff == 1 {
					last := value.Terms[len(value.Terms)-1].Var
					if multiple, ok := value.Scale(interval.FromInt64(e.Coeff(last))); ok && e.Coeff(last) != 0 {
						named, e = named.Add(ir.Expr{Terms: []ir.Term{{Var: ir.Var(i), Coeff: e.Coeff(last)}}}), e.Sub(multiple)
					}
				}
			}
			e = l.unwrapped(e)
		}
		if v.Goal[k].Expr = named.Add(e); !e.IsConst() {
			v.Goal = nil
			return
		}
	}
}

// unwrapped replaces the results of reductions by their operands.
func (l *lowerer) unwrapped(e ir.Expr) ir.Expr {
	for _, b := range l.IR.Blocks {
		for _, s := range b.Stmts {
			if w, ok := s.(*ir.Wrap); ok && e.Coeff(w.Dst) != 0 {
				if plain, ok := e.Substitute(func(v ir.Var) (ir.Expr, bool) { return w.Src, v == w.Dst }); ok {
					e = plain
				}
			}
		}
	}
	return e
}
