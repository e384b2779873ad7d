package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// This file chooses the variables among which scrutiny looks for quadratic equalities.

// quadraticVars returns nil unless a product may be equal to a sum that some loop makes. Otherwise it returns the
// variables that loops carry or end by, the factors of products, and those that are computed from these or into them.
func quadraticVars(fn *ir.Func, order *ir.Order) ir.VarSet {
	if !slices.ContainsFunc(order.Loops(), func(l *ir.Loop) bool { return hasSecondOrder(fn, order, l) || isMultipliedLater(order, l) }) {
		return nil
	}
	neighbours, seeds := make([][]ir.Var, len(fn.Vars)), []ir.Var(nil)
	link := func(dst ir.Var, sources []ir.Var) {
		for _, v := range sources {
			neighbours[dst], neighbours[v] = append(neighbours[dst], v), append(neighbours[v], dst)
		}
	}
	for _, b := range order.Blocks {
		for _, e := range b.Succs {
			if l := order.LoopOf(b); l != nil && !order.Holds(l, e.To) {
				seeds = e.Guard.AppendVars(seeds)
			}
			for _, m := range e.Moves {
				link(m.Dst, m.Src.AppendVars(nil))
				if l := order.LoopOf(e.To); l != nil && l.Head == e.To {
					seeds = append(seeds, m.Dst)
				}
			}
		}
		for _, s := range b.Stmts {
			switch s := s.(type) {
			case *ir.Wrap:
				link(s.Dst, s.Src.AppendVars(nil))
			case *ir.Arith:
				if s.Op == ir.Mul {
					link(s.Dst, ir.AppendUses(nil, s))
				}
			}
		}
	}
	tracked := fn.NewVarSet()
	for work := seeds; len(work) > 0; work = work[1:] {
		if v := work[0]; !tracked.Has(v) && !fn.IsFlag(v) && !fn.Vars[v].Quotient {
			tracked.Add(v)
			work = append(work, neighbours[v]...)
		}
	}
	return tracked
}

// hasSecondOrder reports whether a loop counts, and has a sum whose steps vary, but regularly: they are made of
// other such sums, of variables that the loop leaves alone, or of the rounds of a loop inside it.
func hasSecondOrder(fn *ir.Func, order *ir.Order, l *ir.Loop) bool {
	recurrences := order.Recurrences(l)
	if !slices.ContainsFunc(recurrences, ir.Recurrence.IsCounter) {
		return false
	}
	irregular, tallies := fn.NewVarSet(), innerTallies(fn, order, l)
	for _, b := range l.Blocks {
		for _, s := range b.Stmts {
			for _, v := range ir.Defs(s) {
				irregular.Add(v)
			}
		}
	}
	for _, r := range recurrences {
		isReset := func(step ir.Expr) bool { return step.Coeff(r.Var) != 0 && !tallies.HasAny(step) }
		if r.Steps == nil || slices.ContainsFunc(r.Steps, isReset) {
			irregular.Add(r.Var)
		}
	}
	return slices.ContainsFunc(recurrences, func(r ir.Recurrence) bool {
		varies := slices.ContainsFunc(r.Steps, func(step ir.Expr) bool { return !step.IsConst() })
		return varies && !irregular.Has(r.Var) && !slices.ContainsFunc(r.Steps, irregular.HasAny)
	})
}

// isMultipliedLater reports whether a variable that a loop carries is a factor of a product after it.
func isMultipliedLater(order *ir.Order, l *ir.Loop) bool {
	isCarried := func(t ir.Term) bool { return ir.Sets(l.Head.Preds[0].Moves, t.Var) }
	for _, b := range order.After(l) {
		for _, s := range b.Stmts {
			a, ok := s.(*ir.Arith)
			if ok && a.Op == ir.Mul && slices.ContainsFunc(slices.Concat(a.X.Terms, a.Y.Terms), isCarried) {
				return true
			}
		}
	}
	return false
}

// innerTallies returns the counters of those loops inside l that have several, since one may carry on where another starts afresh.
func innerTallies(fn *ir.Func, order *ir.Order, l *ir.Loop) ir.VarSet {
	tallies := fn.NewVarSet()
	for _, inner := range order.Loops() {
		if inner == l || !order.Holds(l, inner.Head) {
			continue
		}
		counters := slices.DeleteFunc(order.Recurrences(inner), func(r ir.Recurrence) bool { return !r.IsCounter() })
		for _, r := range counters {
			if len(counters) > 1 {
				tallies.Add(r.Var)
			}
		}
	}
	return tallies
}

// keepForChecks keeps the tracked variables of each loop alive up to the checks that its head dominates.
// An equality is of use only together with the inequalities on all its variables.
func keepForChecks(order *ir.Order, tracked ir.VarSet) {
	parents, carried := order.Dominators(), map[*ir.Block][]ir.Var{}
	for _, b := range order.Blocks {
		carried[b] = slices.Clip(carried[parents[b.Index]])
		if l := order.LoopOf(b); l != nil && l.Head == b {
			for _, r := range order.Recurrences(l) {
				if tracked.Has(r.Var) {
					carried[b] = append(carried[b], r.Var)
				}
			}
		}
		for i, s := range b.Stmts {
			if check, ok := s.(*ir.Check); ok && len(carried[b]) > 0 {
				kept := *check
				kept.With = slices.Concat(check.With, carried[b][max(len(carried[b])-maxKeptForCheck, 0):])
				b.Stmts[i] = &kept
			}
		}
	}
}
