package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A box bounds each variable by an interval. It is immutable.
type box struct {
	vars   []ir.VarInfo
	bounds []bound // by increasing variable; only those tighter than their declared range
}

type bound struct {
	v ir.Var
	interval.Interval
}

func (b box) find(v ir.Var) (int, bool) {
	lo, hi := 0, len(b.bounds)
	for lo < hi {
		if mid := (lo + hi) / 2; b.bounds[mid].v < v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(b.bounds) && b.bounds[lo].v == v
}

func (b box) get(v ir.Var) interval.Interval {
	if i, ok := b.find(v); ok {
		return b.bounds[i].Interval
	}
	return b.vars[v].Range
}

// with returns b with v in r, which lies in its declared range.
func (b box) with(v ir.Var, r interval.Interval) box {
	i, found := b.find(v)
	rest := b.bounds[i:]
	if found {
		rest = rest[1:]
	}
	switch {
	case r == b.get(v):
	case r == b.vars[v].Range:
		b.bounds = slices.Concat(b.bounds[:i], rest)
	default:
		b.bounds = slices.Concat(b.bounds[:i], []bound{{v, r}}, rest)
	}
	return b
}

func (b box) without(drop func(ir.Var) bool) box {
	if dropped := func(k bound) bool { return drop(k.v) }; slices.ContainsFunc(b.bounds, dropped) {
		b.bounds = slices.DeleteFunc(slices.Clone(b.bounds), dropped)
	}
	return b
}

func (b box) eval(e ir.Expr) interval.Interval {
	sum := interval.Point(e.Const)
	for _, t := range e.Terms {
		sum = sum.Add(b.get(t.Var).Scale(t.Coeff))
	}
	return sum
}

func (b box) entails(c ir.Constraint) bool {
	switch r := b.eval(c.Expr); c.Relation {
	case ir.Zero:
		return r == interval.Interval{}
	case ir.NonZero:
		return !r.Has(interval.Int{})
	default:
		return r.Lo.Sign() >= 0
	}
}

// assume narrows b to e >= 0, and returns false if nothing is left.
//
// Soundness: each term can fall below its greatest value by no more than the greatest value of e.
func (b box) assume(e ir.Expr) (box, bool) {
	slack := b.eval(e).Hi
	if slack.Sign() < 0 {
		return b, false
	}
	for _, t := range e.Terms {
		r := b.get(t.Var)
		if t.Coeff > 0 {
			r.Lo = r.Lo.Max(r.Hi.Sub(slack.Floor(t.Coeff)))
		} else {
			r.Hi = r.Hi.Min(r.Lo.Add(slack.Floor(-t.Coeff)))
		}
		b = b.with(t.Var, r)
	}
	return b, true
}

func (b box) includes(c box) bool {
	return !slices.ContainsFunc(b.bounds, func(k bound) bool { return !k.Includes(c.get(k.v)) })
}

// combine replaces each bound of b by f of it and the one in c.
func (b box) combine(c box, f func(v ir.Var, x, y interval.Interval) interval.Interval) box {
	bounds := make([]bound, 0, len(b.bounds))
	for _, k := range b.bounds {
		if r := f(k.v, k.Interval, c.get(k.v)); r != b.vars[k.v].Range {
			bounds = append(bounds, bound{k.v, r})
		}
	}
	return box{b.vars, bounds}
}

func (b box) join(c box) box {
	return b.combine(c, func(_ ir.Var, x, y interval.Interval) interval.Interval { return x.Join(y) })
}

func (b box) meet(c box) (box, bool) {
	for _, k := range c.bounds {
		r := k.Meet(b.get(k.v))
		if r.IsEmpty() {
			return b, false
		}
		b = b.with(k.v, r)
	}
	return b, true
}
