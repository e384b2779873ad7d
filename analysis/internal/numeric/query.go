package numeric

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

func (d *Polyhedra) Entails(s Polyhedron, c ir.Constraint, depth Depth) bool {
	switch depth {
	case Glance:
		return s.box.entails(c)
	case Usual:
		return d.entails(s, c)
	}
	return d.proves(s, c)
}

func (d *Polyhedra) Bounds(s Polyhedron, e ir.Expr, depth Depth) interval.Interval {
	switch depth {
	case Glance:
		return s.box.eval(e)
	case Usual:
		return d.bounds(s, e, smallBits)
	}
	return d.bounds(s, e, allBits)
}

func (d *Polyhedra) Describe(s Polyhedron) Facts {
	return Facts{Linear: append(s.box.constraints(), slices.DeleteFunc(d.conj(s.poly), s.box.entails)...)}
}

// entails reports whether c holds throughout s, by the box or by the polyhedron.
func (d *Polyhedra) entails(s Polyhedron, c ir.Constraint) bool {
	switch {
	case s.box.entails(c):
		return true
	case !d.anyRelated(s, c.Expr):
		return false
	case c.Relation == ir.NonZero:
		return d.entails(s, ir.Less(ir.Expr{}, c.Expr)) || d.entails(s, ir.Less(c.Expr, ir.Expr{}))
	case c.Relation == ir.Zero:
		return d.entails(s, ir.Constraint{Expr: c.Expr}) && d.entails(s, ir.Constraint{Expr: c.Neg()})
	}
	// Variables outside the polyhedron are independent of the rest, so they take their worst value.
	e := ir.Expr{Terms: make([]ir.Term, 0, 8), Const: c.Const}
	for _, t := range c.Terms {
		if d.related(s, t.Var) {
			e.Terms = append(e.Terms, t)
		} else {
			e.Const = e.Const.Add(s.box.get(t.Var).Scale(t.Coeff).Lo)
		}
	}
	d.Steps += 2
	return s.poly.Entails(d.affine(e).AtLeastZero())
}

// bounds returns the range of e, using the polyhedron together with the bounds of up to the given size.
// It is empty if they contradict each other.
func (d *Polyhedra) bounds(s Polyhedron, e ir.Expr, bits int) interval.Interval {
	r := s.box.eval(e)
	if r.IsPoint() || !d.anyRelated(s, e) {
		return r
	}
	asked := make([]exact.Var, len(e.Terms))
	for i, t := range e.Terms {
		asked[i] = d.dimension(t.Var)
	}
	given := d.appendEntering(nil, s, e)
	for _, x := range s.poly.Linked(asked...) {
		v := d.variable(x)
		given = d.appendBounds(given, v, s.box.get(v), smallBits+1, bits)
	}
	d.spend(s.poly)
	exactly := s.poly.Bounds(d.affine(e), given...)
	if exactly.Empty {
		return interval.Of(0, -1)
	}
	if lo, ok := interval.FromExact(exactly.Min.Ceil()); ok && exactly.HasMin {
		r.Lo = r.Lo.Max(lo)
	}
	if hi, ok := interval.FromExact(exactly.Max.Floor()); ok && exactly.HasMax {
		r.Hi = r.Hi.Min(hi)
	}
	return r
}

// proves is entails with more effort: it tries to refute the negation, with rounding and all bounds.
func (d *Polyhedra) proves(s Polyhedron, c ir.Constraint) bool {
	if d.entails(s, c) {
		return true
	}
	if !d.anyRelated(s, c.Expr) {
		return s.box.refutes(c.Not())
	}
	if c.Relation == ir.Zero {
		return d.proves(s, ir.Constraint{Expr: c.Expr}) && d.proves(s, ir.Constraint{Expr: c.Neg()})
	}
	// A goal with a large constant, as for overflow, may need the large bounds that the polyhedron lacks.
	if c.Relation == ir.NonNegative && !IsSmall(c.Const) {
		if r := d.bounds(s, c.Expr, allBits); r.IsEmpty() || r.Lo.Sign() >= 0 {
			return true
		}
	}
	s, possible := d.Assume(s, ir.Conj{c.Not()})
	if possible {
		_, possible = d.Reduce(s)
	}
	return !possible
}
