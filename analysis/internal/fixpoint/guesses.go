package fixpoint

import (
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
)

// This file guesses thresholds for a loop under scrutiny. Widening keeps one only while it holds, so none has to be true.

// laterGoals returns the goals of the open checks after a loop, in the variables of its head.
func (p *pass[S]) laterGoals(l *ir.Loop) (goals ir.Conj) {
	// A value that leaves the loop mostly stands for the variable of the head that it is, or that it would become.
	aliases := map[ir.Var]ir.Expr{}
	inHeadVars := func(e ir.Expr) ir.Expr {
		for _, back := range l.Head.Preds {
			for _, m := range back.Moves {
				if p.order.Holds(l, back.From) && !e.IsConst() && m.Src.Equal(e) {
					return m.Dst.Expr()
				}
			}
		}
		if replaced, ok := e.Substitute(func(v ir.Var) (ir.Expr, bool) { e, ok := aliases[v]; return e, ok }); ok {
			return replaced
		}
		return e
	}
	for _, b := range p.order.After(l) {
		for _, e := range b.Preds {
			for _, m := range e.Moves {
				if _, known := aliases[m.Dst]; !known && p.order.Holds(l, e.From) {
					aliases[m.Dst] = inHeadVars(m.Src)
				}
			}
		}
		for _, s := range b.Stmts {
			switch s := s.(type) {
			case *ir.Wrap:
				aliases[s.Dst] = inHeadVars(s.Src)
			case *ir.Check:
				goals = append(goals, s.Goal.Map(inHeadVars)...)
			}
		}
	}
	return goals
}

// boundedSums relates each variable whose steps are bounded to a counter: after n rounds,
// it has moved by no more than n times its greatest step, and by no less than n times its least.
func (p *pass[S]) boundedSums(l *ir.Loop, info *loopInfo[S], entry S) (bounds ir.Conj) {
	live := p.live.In[l.Head.Index]
	for _, counter := range info.recurrences {
		rate := p.stepRange(l, counter)
		if !live.Has(counter.Var) || rate.IsEmpty() || rate.Has(interval.Int{}) {
			continue
		}
		sign := int64(rate.Lo.Sign())
		rate = rate.Scale(sign)
		for _, sum := range info.recurrences {
			steps := p.stepRange(l, sum)
			if sum.Var == counter.Var || !live.Has(sum.Var) || steps.IsEmpty() {
				continue
			}
			for _, side := range [2]int64{1, -1} {
				// The sum gains most on the counter where that is slowest, and loses least where it is fastest.
				gain, per := steps.Scale(side).Hi, rate.Lo
				if gain.Sign() < 0 {
					per = rate.Hi
				}
				ahead, _ := gain.Int64()
				behind, _ := per.Int64()
				if ahead != 0 {
					bounds = append(bounds, p.neverFalls(l, info, entry, [2]ir.Recurrence{counter, sum}, [2]int64{sign * ahead, -side * behind})...)
				}
			}
		}
	}
	return bounds
}

// enclosingSums returns the bounds of the sums of the loops around l.
func (p *pass[S]) enclosingSums(l *ir.Loop) (bounds ir.Conj) {
	for outer := l.Parent; outer != nil; outer = outer.Parent {
		bounds = append(bounds, p.infoOf(outer).sums...)
	}
	return bounds
}

// stepRange returns the range of the steps of a recurrence of l, or nothing if it is unknown or too large for a coefficient.
func (p *pass[S]) stepRange(l *ir.Loop, r ir.Recurrence) interval.Interval {
	all := interval.Of(0, -1)
	for _, step := range r.Steps {
		var inside interval.Interval
		for _, total := range p.infoOf(l).innerTotals {
			if step.Coeff(total.Var) == 1 {
				step, inside = step.Sub(total.Var.Expr()).Add(*total.First), inside.Add(total.change)
			}
		}
		all = all.Join(p.fn.Range(step).Add(inside))
	}
	if all.BitLen() > maxStepBits {
		return interval.Of(0, -1)
	}
	return all
}

// A total is how far a whole loop may move a variable from its first value.
type total struct {
	ir.Recurrence
	change interval.Interval
}

// innerTotals returns the totals of the loops right inside l whose counters have few values.
func (p *pass[S]) innerTotals(l *ir.Loop) (totals []total) {
	for _, e := range l.Body {
		if e.Loop == nil {
			continue
		}
		recurrences, rounds := p.infoOf(e.Loop).recurrences, interval.Pow2(maxStepBits)
		for _, r := range recurrences {
			if values := p.fn.Vars[r.Var].Range; r.IsCounter() {
				rounds = rounds.Min(values.Hi.Sub(values.Lo))
			}
		}
		for _, r := range recurrences {
			if steps := p.stepRange(e.Loop, r); r.First != nil && !steps.IsEmpty() {
				totals = append(totals, total{r, interval.Mul(steps, interval.Interval{Hi: rounds})})
			}
		}
	}
	return totals
}

// neverFalls returns the constraint that a weighted sum of two variables is at least what it was on entry, if that can be said.
func (p *pass[S]) neverFalls(l *ir.Loop, info *loopInfo[S], entry S, vars [2]ir.Recurrence, weights [2]int64) ir.Conj {
	var now, before ir.Expr
	remembered := true // whether the first values are still there in the loop
	for i, r := range vars {
		now = now.Add(ir.Expr{Terms: []ir.Term{{Var: r.Var, Coeff: weights[i]}}})
		if remembered = remembered && r.First != nil && p.live.In[l.Head.Index].HasAll(*r.First) && !info.changing.HasAny(*r.First); remembered {
			first, fits := r.First.Scale(interval.FromInt64(weights[i]))
			before, remembered = before.Add(first), fits
		}
	}
	if !remembered {
		before = ir.Expr{Const: p.domain.Bounds(entry, now, numeric.Usual).Lo}
	}
	if bound := ir.LessEq(before, now); bound.WithinLimits() && bound.Const.BitLen() < 62 {
		return ir.Conj{bound}
	}
	return nil
}
