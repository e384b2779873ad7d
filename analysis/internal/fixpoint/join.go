package fixpoint

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// withBounds returns the polyhedron of s with the small bounds of dimensions that it lacks.
func (d *domain) withBounds(s state, dimensions []exact.Var) polyhedra.Polyhedron {
	var list []exact.Constraint
	for _, x := range dimensions {
		if !s.poly.Mentions(x) {
			list = d.appendBounds(list, s, d.variable(x), 0, smallBits)
		}
	}
	return s.poly.Constrain(list...)
}

// includes reports whether every point of b is in a. It may miss an inclusion.
func (d *domain) includes(a, b state) bool {
	if !a.box.includes(b.box) {
		return false
	}
	if a.poly.NumConstraints() == 0 || a.poly.Equal(b.poly) {
		return true
	}
	d.spend(a.poly)
	return a.poly.Includes(d.withBounds(b, a.poly.Vars()))
}

// join returns a state that includes a and b: their hull, unless that costs too much.
func (d *domain) join(a, b state) state {
	if !d.relational {
		d.steps++
		return state{box: a.box.join(b.box)}
	}
	if d.overBudget() {
		return d.weakJoin(a, b)
	}
	// A variable whose bounds differ may be related to another by the very choice between a and b.
	dimensions := append(a.poly.Vars(), b.poly.Vars()...)
	var differing []exact.Var
	for _, k := range slices.Concat(a.box.bounds, b.box.bounds) {
		x, y := a.box.get(k.v), b.box.get(k.v)
		if (x.Lo != y.Lo && max(x.Lo.BitLen(), y.Lo.BitLen()) <= smallBits || x.Hi != y.Hi && max(x.Hi.BitLen(), y.Hi.BitLen()) <= smallBits) &&
			!slices.Contains(dimensions, d.dimension(k.v)) && !slices.Contains(differing, d.dimension(k.v)) {
			differing = append(differing, d.dimension(k.v))
		}
	}
	if len(differing) <= maxDiffering && len(dimensions)+len(differing) > 1 {
		dimensions = append(dimensions, differing...)
	}
	p, q := d.withBounds(a, dimensions), d.withBounds(b, dimensions)
	d.spend(p)
	d.spend(q)
	hull, err := d.solver.Hull(context.Background(), p, q)
	if err != nil {
		return d.weakJoin(state{a.box, p}, state{b.box, q})
	}
	joined := state{a.box.join(b.box), hull}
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
		return d.restoreBounds(d.withShared(joined, state{a.box, p}, state{b.box, q}))
	}
	return joined
}

func steepness(c exact.Constraint) (greatest exact.Int) {
	for _, k := range c.Form.Terms() {
		if size := k.Num().Abs(); size.Cmp(greatest) > 0 {
			greatest = size
		}
	}
	return greatest
}

// weakJoin keeps the constraints of each state that hold in the other.
func (d *domain) weakJoin(a, b state) state {
	d.stats.WeakJoins++
	if a.poly.Equal(b.poly) {
		return state{a.box.join(b.box), a.poly}
	}
	return d.restoreBounds(d.withShared(state{box: a.box.join(b.box)}, a, b))
}

// withShared adds to s each constraint of one of states that holds in them all.
func (d *domain) withShared(s state, states ...state) state {
	var candidates ir.Conj
	for _, from := range states {
		for _, c := range conj(from.poly, d.variable) {
			candidates = append(candidates, ir.Constraint{Expr: c.Expr})
			if c.Relation == ir.Zero {
				candidates = append(candidates, ir.Constraint{Expr: c.Neg()})
			}
		}
	}
	return d.withValid(s, candidates, states)
}

// withValid adds to s each candidate that holds in all states.
func (d *domain) withValid(s state, candidates ir.Conj, states []state) state {
	var valid ir.Conj
	for _, c := range candidates {
		fails := func(t state) bool { return !d.entails(t, c) }
		if !slices.ContainsFunc(valid, func(k ir.Constraint) bool { return k.Equal(c.Expr) }) && fails(s) && !slices.ContainsFunc(states, fails) {
			valid = append(valid, c)
		}
	}
	if narrowed, ok := d.assume(s, valid...); ok {
		return narrowed
	}
	return s
}

// restoreBounds makes the polyhedron imply the small bounds of its variables again.
func (d *domain) restoreBounds(s state) state {
	var list []exact.Constraint
	for _, x := range s.poly.Vars() {
		list = d.appendBounds(list, s, d.variable(x), 0, smallBits)
	}
	list = slices.DeleteFunc(list, s.poly.Entails)
	if restored, ok := d.constrain(s, list); ok {
		return restored
	}
	return s
}

// insert adds s to a union of states, unless one of them includes it, and drops those that it includes.
func (d *domain) insert(union []state, s state) []state {
	if slices.ContainsFunc(union, func(t state) bool { return d.includes(t, s) }) {
		return union
	}
	return append(slices.DeleteFunc(union, func(t state) bool { return d.includes(s, t) }), s)
}

// limit joins the most similar states of a union until at most n are left. It takes ownership of union.
func (d *domain) limit(union []state, n int) []state {
	if d.overBudget() {
		n = 1
	}
	for len(union) > n {
		first, second, least := 0, 1, -1
		for j := 1; j < min(len(union), maxCompared) && d.relational; j++ {
			for i := range j {
				if cost := d.distance(union[i], union[j]); least < 0 || cost < least {
					first, second, least = i, j, cost
				}
			}
		}
		joined := d.join(union[first], union[second])
		union = d.insert(slices.Delete(slices.Delete(union, second, second+1), first, first+1), joined)
	}
	return union
}

// distance guesses how much a join would lose. Values that a later test can tell apart count the most.
func (d *domain) distance(a, b state) (cost int) {
	if !a.poly.Equal(b.poly) {
		cost += 4
	}
	for _, bounds := range [2][]bound{a.box.bounds, b.box.bounds} {
		for _, k := range bounds {
			switch x, y := a.box.get(k.v), b.box.get(k.v); {
			case x == y:
			case x.Meet(y).IsEmpty() && d.fn.IsFlag(k.v):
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
