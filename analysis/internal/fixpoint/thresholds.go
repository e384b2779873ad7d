package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// thresholds are likely bounds, drawn from a loop's own tests and goals, at which widening stops if it can.
type thresholds struct {
	constants []interval.Int // increasing
	relations ir.Conj
}

func (p *pass) thresholdsOf(l *ir.Loop, changing ir.VarSet) (t thresholds) {
	live := p.live.In[l.Head.Index]
	t.constants = []interval.Int{interval.FromInt64(-1), {}}
	add := func(e ir.Expr) {
		known := func(c ir.Constraint) bool { return c.Equal(e) }
		if len(t.relations) < maxThresholds && !slices.ContainsFunc(t.relations, known) {
			t.relations = append(t.relations, ir.Constraint{Expr: e})
		}
	}
	consider := func(tests ir.Conj) {
		for _, c := range tests {
			if !slices.ContainsFunc(c.Terms, func(t ir.Term) bool { return changing.Has(t.Var) }) {
				continue
			}
			if k := c.Terms[0].Coeff; !p.relational && len(c.Terms) == 1 && len(t.constants) < maxThresholds {
				t.constants = append(t.constants, c.Const.Neg().Quo(interval.FromInt64(k)))
			}
			if !p.relational || slices.ContainsFunc(c.Terms, func(t ir.Term) bool { return !live.Has(t.Var) }) {
				continue
			}
			// The test may come before the step, so one more is a likely bound too.
			add(c.Expr)
			add(c.Plus(1))
			if c.Relation != ir.NonNegative {
				add(c.Neg())
				add(c.Neg().Plus(-1))
				add(c.Plus(-1))
			}
		}
	}
	for _, b := range l.Blocks {
		for _, e := range b.Succs {
			consider(e.Guard)
			consider(withoutSquares(e.Guard, b))
		}
		for _, s := range b.Stmts {
			if check, ok := s.(*ir.Check); ok {
				consider(check.Goal)
			} else if assume, ok := s.(*ir.Assume); ok && assume.Suggestive {
				consider(slices.Concat(assume.Cases...))
			}
		}
	}
	slices.SortFunc(t.constants, interval.Int.Cmp)
	t.constants = slices.Compact(t.constants)
	return t
}

// withoutSquares returns a test of a square that b computes as the same test of its root, or else nil.
func withoutSquares(test ir.Conj, b *ir.Block) ir.Conj {
	for _, s := range b.Stmts {
		if a, ok := s.(*ir.Arith); ok && a.Op == ir.Mul && a.X.Equal(a.Y) && slices.Contains(test.AppendVars(nil), a.Dst) {
			return test.Map(func(e ir.Expr) ir.Expr {
				e, _ = e.Substitute(func(v ir.Var) (ir.Expr, bool) { return a.X, v == a.Dst })
				return e
			})
		}
	}
	return nil
}

// widenInterval moves each end of old that next passes to a threshold, or to the end of the range.
// If gradual, it first tries the bounds just short of wrapping.
func (t *thresholds) widenInterval(old, next, limits interval.Interval, round int, gradual bool) interval.Interval {
	if next.Lo.Less(old.Lo) {
		old.Lo = limits.Lo
		for _, k := range t.stops(limits, round, gradual) {
			if !next.Lo.Less(k) {
				old.Lo = old.Lo.Max(k)
			}
		}
	}
	if old.Hi.Less(next.Hi) {
		old.Hi = limits.Hi
		for _, k := range t.stops(limits, round, gradual) {
			if !k.Less(next.Hi) {
				old.Hi = old.Hi.Min(k)
			}
		}
	}
	return old
}

func (t *thresholds) stops(limits interval.Interval, round int, gradual bool) (stops []interval.Int) {
	if round < lastThresholdRound {
		stops = t.constants
	}
	if gradual {
		stops = append(slices.Clip(stops), interval.Pow2(58).Neg(), interval.Pow2(58), limits.Lo.Plus(1), limits.Hi.Plus(-1))
	}
	return stops
}
