package bugs

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp/simplex"
)

// A premise is a constraint of the path, and the test that it comes from, if any.
type premise struct {
	ir.Constraint
	test *event
}

// oneSided returns the side of a disequality that this run is on.
func (m *machine) oneSided(c ir.Constraint) ir.Constraint {
	if c.Relation != ir.NonZero {
		return c
	} else if m.eval(c.Expr).Sign() > 0 {
		return ir.Less(ir.Expr{}, c.Expr)
	}
	return ir.Less(c.Expr, ir.Expr{})
}

// premises returns the definitions and controlling tests that are linked to the goal.
func (q *inquiry) premises() (linked []premise) {
	var rest []premise
	for i := range q.trace {
		e := &q.trace[i]
		for _, k := range e.holds {
			if e.kind == definition && (len(k.Terms) != 1 || q.atom(k.Terms[0].Var).class != free) {
				rest = append(rest, premise{q.oneSided(k), nil})
			} else if e.kind == guard && e.marks&ofOutcome == 0 && q.isAboutRound(*e) && (k.Relation != ir.Zero || !e.frame.returned) && (k.Relation != ir.NonZero || isLoopTest(e.instr) || q.isAtEdge(k.Expr)) {
				rest = append(rest, premise{q.oneSided(k), e})
			}
		}
	}
	vars := q.goal.AppendVars(nil)
	for i := 0; i < len(vars) && len(linked) < maxConstraints/2; i++ {
		add := func(p premise) {
			linked = append(linked, p)
			for _, t := range p.Terms {
				if !slices.Contains(vars, t.Var) {
					vars = append(vars, t.Var)
				}
			}
		}
		// Where a loop starts is the code's own doing, like a test. Spare capacity is what a test of cap forgets.
		switch a, v := q.atom(vars[i]), vars[i].Expr(); {
		case a.loop != nil && a.loop.trend != 0:
			distance, _ := v.Sub(a.loop.first.sym).Scale(interval.FromInt64(int64(a.loop.trend)))
			add(premise{ir.Constraint{Expr: distance}, &event{frame: a.loop.frame}})
		case a.node != nil && a.node.step.kind == toSpare:
			add(premise{ir.LessEq(v, ir.Expr{Const: a.value}), nil})
		}
		rest = slices.DeleteFunc(rest, func(p premise) bool {
			if p.Coeff(vars[i]) != 0 && (p.test == nil || q.controls(*p.test) || isClamp(*p.test)) {
				add(p)
			}
			return p.Coeff(vars[i]) != 0
		})
	}
	return linked
}

// isAtEdge reports whether the types allow e to differ from zero on one side only, so that to test for that sets a bound.
func (m *machine) isAtEdge(e ir.Expr) bool {
	r := m.rangeOf(e)
	return (r.Lo.Sign() == 0 || r.Hi.Sign() == 0) && e.Const.Sign() == 0
}

// isAboutRound reports whether a test, if it is that of a loop with a counter, bears on the goal through that counter.
func (q *inquiry) isAboutRound(e event) bool {
	counters := slices.DeleteFunc(e.holds.AppendVars(nil), func(v ir.Var) bool { return q.atom(v).loop == nil })
	return !isLoopTest(e.instr) || len(counters) == 0 || slices.ContainsFunc(counters, func(v ir.Var) bool {
		return slices.Contains(q.involved, v) || slices.ContainsFunc(q.counters(), func(r *round) bool { return r.first.sym.Coeff(v) != 0 })
	})
}

func affine(e ir.Expr, vars *[]ir.Var) exact.Affine {
	terms := make([]exact.Term, len(e.Terms))
	for i, t := range e.Terms {
		if !slices.Contains(*vars, t.Var) {
			*vars = append(*vars, t.Var)
		}
		terms[i] = exact.Term{Coeff: exact.NewInt(t.Coeff).Rat(), Var: exact.Var(slices.Index(*vars, t.Var))}
	}
	return exact.NewAffine(e.Const.Exact().Rat(), terms...)
}

// least returns the least integer that e can be under some premises, and if typed within the types
// of its atoms. It also returns the tests on which that rests.
func (q *inquiry) least(e ir.Expr, premises []premise, typed bool) (least int64, tests []*event, bounded bool) {
	var vars []ir.Var
	p := simplex.Problem{Objective: affine(e, &vars)}
	for _, k := range premises {
		p.Constraints = append(p.Constraints, exact.Constraint{Form: affine(k.Expr, &vars), Equality: k.Relation == ir.Zero})
	}
	for _, v := range vars {
		for _, k := range ir.Within(v.Expr(), q.atom(v).limits) {
			if typed && k.Const.BitLen() <= 17 {
				p.Constraints = append(p.Constraints, affine(k.Expr, &vars).AtLeastZero())
			}
		}
	}
	q.search.work += 4 * len(p.Constraints)
	solution := simplex.Solve(p)
	if solution.Status != simplex.Optimal {
		return 0, nil, false
	}
	for i, k := range premises {
		if k.test != nil && solution.Multipliers[i].Sign() != 0 {
			tests = append(tests, k.test)
		}
	}
	least, bounded = solution.Value.Ceil().Int64()
	return least, tests, bounded
}
