package numeric

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// withBounds returns the polyhedron of s with the small bounds of the wanted dimensions that it lacks.
func (d *Polyhedra) withBounds(s Polyhedron, wanted []exact.Var) polyhedra.Polyhedron {
	var list []exact.Constraint
	for _, x := range wanted {
		if !s.poly.Mentions(x) {
			list = d.appendBounds(list, d.variable(x), s.box.get(d.variable(x)), 0, smallBits)
		}
	}
	return s.poly.Constrain(list...)
}

func (d *Polyhedra) Includes(a, b Polyhedron) bool {
	if !a.box.includes(b.box) {
		return false
	}
	if a.poly.NumConstraints() == 0 || a.poly.Equal(b.poly) {
		return true
	}
	d.spend(a.poly)
	return a.poly.Includes(d.withBounds(b, a.poly.Vars()))
}

// Join takes the convex hull, unless that costs too much.
func (d *Polyhedra) Join(a, b Polyhedron) Polyhedron {
	if d.OverBudget() {
		return d.weakJoin(a, b)
	}
	related := d.toRelate(a, b)
	p, q := d.withBounds(a, related), d.withBounds(b, related)
	d.spend(p)
	d.spend(q)
	before := d.solver.Stats.Steps
	hull, err := d.solver.Hull(context.Background(), p, q)
	d.chargeRegions(before, 0)
	if err != nil {
		return d.weakJoin(Polyhedron{a.box, p}, Polyhedron{b.box, q})
	}
	joined := Polyhedron{a.box.join(b.box), hull}
	if hull.Equal(p) || hull.Equal(q) {
		return joined
	}
	// Steep faces come from constants that happen to be there, and slow down all that follows.
	limit := exact.NewInt(maxNewCoefficient)
	for _, c := range append(p.Constraints(), q.Constraints()...) {
		if k := steepness(c); k.Cmp(limit) > 0 {
			limit = k
		}
	}
	joined.poly = hull.Relax(func(c exact.Constraint) bool { return steepness(c).Cmp(limit) > 0 })
	if joined.poly.NumConstraints() < hull.NumConstraints() {
		return d.restoreBounds(d.withShared(joined, Polyhedron{a.box, p}, Polyhedron{b.box, q}))
	}
	return joined
}

// toRelate returns the dimensions of the hull: those of either polyhedron and, if they are few, those whose
// small bounds differ. Such a variable may be related to another by the very choice between a and b.
func (d *Polyhedra) toRelate(a, b Polyhedron) []exact.Var {
	related := append(a.poly.Vars(), b.poly.Vars()...)
	differ := func(m, n interval.Int) bool { return m != n && IsSmall(m) && IsSmall(n) }
	var differing []exact.Var
	for _, k := range slices.Concat(a.box.bounds, b.box.bounds) {
		x, y, dimension := a.box.get(k.v), b.box.get(k.v), d.dimension(k.v)
		isNew := !slices.Contains(related, dimension) && !slices.Contains(differing, dimension)
		if isNew && (differ(x.Lo, y.Lo) || differ(x.Hi, y.Hi)) {
			differing = append(differing, dimension)
		}
	}
	if len(differing) <= maxDiffering && len(related)+len(differing) > 1 {
		return append(related, differing...)
	}
	return related
}

// steepness returns the greatest magnitude of a coefficient.
func steepness(c exact.Constraint) (greatest exact.Int) {
	for _, k := range c.Form.Terms() {
		if size := k.Num().Abs(); size.Cmp(greatest) > 0 {
			greatest = size
		}
	}
	return greatest
}

// weakJoin keeps the constraints of each state that hold in the other.
func (d *Polyhedra) weakJoin(a, b Polyhedron) Polyhedron {
	d.stats.WeakJoins++
	if a.poly.Equal(b.poly) {
		return Polyhedron{a.box.join(b.box), a.poly}
	}
	return d.restoreBounds(d.withShared(Polyhedron{box: a.box.join(b.box)}, a, b))
}

// withShared adds to s each constraint of one of states that holds in them all.
func (d *Polyhedra) withShared(s Polyhedron, states ...Polyhedron) Polyhedron {
	var candidates ir.Conj
	for _, from := range states {
		for _, c := range d.conj(from.poly) {
			candidates = append(candidates, ir.Constraint{Expr: c.Expr})
			if c.Relation == ir.Zero {
				candidates = append(candidates, ir.Constraint{Expr: c.Neg()})
			}
		}
	}
	return d.withValid(s, candidates, states)
}

// withValid adds to s each candidate that holds in all states.
func (d *Polyhedra) withValid(s Polyhedron, candidates ir.Conj, states []Polyhedron) Polyhedron {
	var valid ir.Conj
	for _, c := range candidates {
		fails := func(t Polyhedron) bool { return !d.entails(t, c) }
		isRepeat := slices.ContainsFunc(valid, func(k ir.Constraint) bool { return k.Equal(c.Expr) })
		if !isRepeat && fails(s) && !slices.ContainsFunc(states, fails) {
			valid = append(valid, c)
		}
	}
	if narrowed, ok := d.Assume(s, valid); ok {
		return narrowed
	}
	return s
}

// restoreBounds makes the polyhedron imply the small bounds of its variables again.
func (d *Polyhedra) restoreBounds(s Polyhedron) Polyhedron {
	var list []exact.Constraint
	for _, x := range s.poly.Vars() {
		list = d.appendBounds(list, d.variable(x), s.box.get(d.variable(x)), 0, smallBits)
	}
	list = slices.DeleteFunc(list, s.poly.Entails)
	if restored, ok := d.constrain(s, list); ok {
		return restored
	}
	return s
}

func (d *Polyhedra) Distance(a, b Polyhedron) int {
	if a.poly.Equal(b.poly) {
		return a.box.distance(b.box)
	}
	return a.box.distance(b.box) + 4
}
