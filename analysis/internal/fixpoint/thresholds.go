package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
)

// thresholdsOf draws likely bounds from a loop's own tests and goals.
func (p *pass[S]) thresholdsOf(l *ir.Loop, changing ir.VarSet) *numeric.Thresholds {
	t := new(numeric.Thresholds)
	live := p.live.In[l.Head.Index]
	t.Constants = []interval.Int{interval.FromInt64(-1), {}}
	add := func(e ir.Expr) {
		known := func(c ir.Constraint) bool { return c.Equal(e) }
		if len(t.Relations) < maxThresholds && !slices.ContainsFunc(t.Relations, known) {
			t.Relations = append(t.Relations, ir.Constraint{Expr: e})
		}
	}
	consider := func(tests ir.Conj) {
		for _, c := range tests {
			if !changing.HasAny(c.Expr) {
				continue
			}
			if k := c.Terms[0].Coeff; !p.relational && len(c.Terms) == 1 && len(t.Constants) < maxThresholds {
				t.Constants = append(t.Constants, c.Const.Neg().Quo(interval.FromInt64(k)))
			}
			if !p.relational || !live.HasAll(c.Expr) {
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
	if p.scrutiny {
		consider(p.laterGoals(l))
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
	slices.SortFunc(t.Constants, interval.Int.Cmp)
	t.Constants = slices.Compact(t.Constants)
	return t
}

// withoutSquares returns a test with x in the place of x*x, if b computes that square. Otherwise it returns nil.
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
