package numeric

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A Box bounds each variable by an interval. It is immutable.
type Box struct {
	vars   []ir.VarInfo
	bounds []bound // by increasing variable; only those tighter than their declared range
}

type bound struct {
	v ir.Var
	interval.Interval
}

func (b Box) find(v ir.Var) (int, bool) {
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

func (b Box) get(v ir.Var) interval.Interval {
	if i, ok := b.find(v); ok {
		return b.bounds[i].Interval
	}
	return b.vars[v].Range
}

// An edit changes a box, which it copies at most once.
type edit struct {
	Box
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

func (b Box) without(drop func(ir.Var) bool) Box {
	if dropped := func(k bound) bool { return drop(k.v) }; slices.ContainsFunc(b.bounds, dropped) {
		b.bounds = slices.DeleteFunc(slices.Clone(b.bounds), dropped)
	}
	return b
}

func (b Box) eval(e ir.Expr) interval.Interval {
	sum := interval.Point(e.Const)
	for _, t := range e.Terms {
		sum = sum.Add(b.get(t.Var).Scale(t.Coeff))
	}
	return sum
}

func (b Box) entails(c ir.Constraint) bool { return c.Relation.HoldsOver(b.eval(c.Expr)) }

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

// refutes reports whether narrowing b to c leaves nothing.
func (b Box) refutes(c ir.Constraint) bool {
	e := edit{Box: b}
	c, useful := convex(c, b.entails)
	return useful && !e.assume(c)
}

// clamp narrows b to x being in r, and returns false if nothing is left.
func (b Box) clamp(x ir.Expr, r interval.Interval) (Box, bool) {
	e := edit{Box: b}
	if v, ok := x.AsVar(); ok {
		if r = r.Meet(b.get(v)); r.IsEmpty() {
			return b, false
		}
		e.set(v, r, 0)
		return e.Box, true
	}
	within := ir.Within(x, r)
	ok := e.assume(within[0]) && e.assume(within[1])
	return e.Box, ok
}

// assign makes all moves at once, and returns false if a value cannot be in its variable's range.
func (b Box) assign(moves []ir.Move) (Box, bool) {
	e := edit{Box: b}
	for i, m := range moves {
		r := b.eval(m.Src).Meet(b.vars[m.Dst].Range)
		if r.IsEmpty() {
			return b, false
		}
		e.set(m.Dst, r, len(moves)-1-i)
	}
	return e.Box, true
}

// constraints lists the bounds that are tighter than the declared ranges.
func (b Box) constraints() (c ir.Conj) {
	for _, k := range b.bounds {
		v, declared := k.v.Expr(), b.vars[k.v].Range
		if k.IsPoint() {
			c = append(c, ir.Equal(v, ir.Expr{Const: k.Lo}))
			continue
		}
		if k.Lo != declared.Lo {
			c = append(c, ir.LessEq(ir.Expr{Const: k.Lo}, v))
		}
		if k.Hi != declared.Hi {
			c = append(c, ir.LessEq(v, ir.Expr{Const: k.Hi}))
		}
	}
	return c
}

// distance guesses how much a join would lose. Values that a later test can tell apart count the most.
func (b Box) distance(c Box) (cost int) {
	for _, bounds := range [2][]bound{b.bounds, c.bounds} {
		for _, k := range bounds {
			switch x, y := b.get(k.v), c.get(k.v); {
			case x == y:
			case x.Meet(y).IsEmpty() && b.vars[k.v].IsFlag():
				cost += 8
			case x.Meet(y).IsEmpty():
				cost += 4
			default:
				cost++
			}
		}
	}
	return cost
}

func (b Box) includes(c Box) bool {
	return !slices.ContainsFunc(b.bounds, func(k bound) bool { return !k.Includes(c.get(k.v)) })
}

// combine replaces each bound of b by f of it and the one in c.
func (b Box) combine(c Box, f func(v ir.Var, x, y interval.Interval) interval.Interval) Box {
	bounds := make([]bound, 0, len(b.bounds))
	for _, k := range b.bounds {
		if r := f(k.v, k.Interval, c.get(k.v)); r != b.vars[k.v].Range {
			bounds = append(bounds, bound{k.v, r})
		}
	}
	return Box{b.vars, bounds}
}

func (b Box) join(c Box) Box {
	return b.combine(c, func(_ ir.Var, x, y interval.Interval) interval.Interval { return x.Join(y) })
}

// joinAll returns the join of the boxes of one or more states.
func joinAll[S any](states []S, boxOf func(S) Box) Box {
	joined := boxOf(states[0])
	for _, s := range states[1:] {
		joined = joined.join(boxOf(s))
	}
	return joined
}

func (b Box) meet(c Box) (Box, bool) {
	e := edit{Box: b}
	for _, k := range c.bounds {
		r := k.Meet(e.get(k.v))
		if r.IsEmpty() {
			return b, false
		}
		e.set(k.v, r, 0)
	}
	return e.Box, true
}
