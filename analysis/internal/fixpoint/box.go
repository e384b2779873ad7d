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
	e := edit{box: b}
	e.set(v, r, 0)
	return e.box
}

// An edit changes a box, which it copies at most once.
type edit struct {
	box
	copied bool
}

// set puts v in r. It leaves room for some more variables.
func (e *edit) set(v ir.Var, r interval.Interval, more int) {
	i, found := e.find(v)
	if declared := r == e.vars[v].Range; found && r == e.bounds[i].Interval || !found && declared {
		return
	} else if found {
		more--
	}
	if !e.copied {
		e.bounds, e.copied = append(make([]bound, 0, len(e.bounds)+1+more), e.bounds...), true
	}
	switch {
	case !found:
		e.bounds = slices.Insert(e.bounds, i, bound{v, r})
	case r == e.vars[v].Range:
		e.bounds = slices.Delete(e.bounds, i, i+1)
	default:
		e.bounds[i].Interval = r
	}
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

// assume narrows the box to c, unless that is a disequality, and returns false if nothing is left.
func (e *edit) assume(c ir.Constraint) bool {
	return e.atLeastZero(c.Expr, 1) && (c.Relation != ir.Zero || e.atLeastZero(c.Expr, -1))
}

// atLeastZero narrows the box to sign*x >= 0.
//
// Soundness: each term can fall below its greatest value by no more than the greatest value of the sum.
func (e *edit) atLeastZero(x ir.Expr, sign int64) bool {
	values := e.eval(x)
	if sign < 0 {
		values = values.Scale(sign)
	}
	if values.Hi.Sign() < 0 || values.Lo.Sign() >= 0 {
		return values.Hi.Sign() >= 0
	}
	slack := values.Hi
	for i, t := range x.Terms {
		r := e.get(t.Var)
		if t.Coeff *= sign; t.Coeff > 0 {
			r.Lo = r.Lo.Max(r.Hi.Sub(slack.Floor(t.Coeff)))
		} else {
			r.Hi = r.Hi.Min(r.Lo.Add(slack.Floor(-t.Coeff)))
		}
		e.set(t.Var, r, len(x.Terms)-1-i)
	}
	return true
}

// assume is that of an edit.
func (b box) assume(c ir.Constraint) (box, bool) {
	e := edit{box: b}
	ok := e.assume(c)
	return e.box, ok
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
	e := edit{box: b}
	for _, k := range c.bounds {
		r := k.Meet(e.get(k.v))
		if r.IsEmpty() {
			return b, false
		}
		e.set(k.v, r, 0)
	}
	return e.box, true
}
