package bugs

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A round is one visit to the head of a loop, as seen by one of its variables.
type round struct {
	value    ir.Expr  // over atoms that are not counters
	first    integer  // in the first round
	phi      *ssa.Phi // nil for a range over a string or map
	head     *ssa.BasicBlock
	frame    *frame
	number   int // from 0
	advances int // the rounds so far that changed it
	trend    int // 1 if it can only rise, -1 if it can only fall
}

// expand replaces the counters in e by their values.
func (m *machine) expand(e ir.Expr) ir.Expr {
	e, _ = e.Substitute(func(v ir.Var) (ir.Expr, bool) {
		if r := m.atoms[v].loop; r != nil {
			return r.value, true
		}
		return ir.Expr{}, false
	})
	return e
}

// count gives the variable of a loop an atom for this round, so that blame does not take its value for a constant.
func (m *machine) count(phi *ssa.Phi, next, previous integer, entering bool, limits interval.Interval) integer {
	r := &round{value: m.expand(next.sym), first: next, phi: phi, head: phi.Block(), frame: m.top(), trend: m.search.trendOf(phi)}
	if !entering && len(previous.sym.Terms) == 1 && m.atoms[previous.sym.Terms[0].Var].loop != nil {
		before := m.atoms[previous.sym.Terms[0].Var].loop
		r.first, r.number, r.advances = before.first, before.number+1, before.advances
		if next.n != previous.n {
			r.advances++
		}
	}
	x := m.newAtom(atom{class: counter, value: next.n, limits: limits, sources: r.value.AppendVars(r.first.sym.AppendVars(nil)), loop: r})
	x.marks = next.marks
	return x
}

// trendOf returns 1 if the variable of a loop can only rise, -1 if it can only fall, and otherwise 0.
func (s *search) trendOf(phi *ssa.Phi) int {
	rises, falls, seen := false, false, map[ssa.Value]bool{phi: true}
	var visit func(ssa.Value)
	visit = func(v ssa.Value) {
		if seen[v] {
			return
		}
		seen[v] = true
		if inner, ok := v.(*ssa.Phi); ok {
			for _, edge := range inner.Edges {
				visit(edge)
			}
			return
		}
		sum, ok := v.(*ssa.BinOp)
		if ok && (sum.Op == token.ADD || sum.Op == token.SUB) {
			if k, ok := sum.Y.(*ssa.Const); ok && k.Value != nil {
				up := (sum.Op == token.ADD) == (k.Value.String()[0] != '-')
				rises, falls = rises || up, falls || !up
				visit(sum.X)
				return
			}
		}
		rises, falls = true, true
	}
	if trend, ok := s.trends[phi]; ok {
		return trend
	}
	for i, pred := range phi.Block().Preds {
		if phi.Block().Dominates(pred) {
			visit(phi.Edges[i])
		}
	}
	if s.trends[phi] = 0; rises && !falls {
		s.trends[phi] = 1
	} else if falls && !rises {
		s.trends[phi] = -1
	}
	return s.trends[phi]
}
