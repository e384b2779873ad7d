// Package sparse solves large linear programs exactly.
//
// Floating point finds a basis, and exact arithmetic confirms it, as in Applegate, Cook, Dash and Espinoza,
// "Exact solutions to linear programming problems". If the basis is wrong, floating point tries again on
// the magnified errors. The exact simplex method settles whatever is left, so the answer never rests on a float.
package sparse

import (
	"context"
	"math"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/revised"
)

// An Outcome has the witnesses of package simplex. There is no Point if the program
// is infeasible, and a Ray in place of Multipliers if it is unbounded.
type Outcome struct {
	Value                   exact.Rat
	Point, Multipliers, Ray []exact.Rat
}

// A Solver keeps the basis that its last program ended in. The zero value has none.
type Solver struct {
	Pivots int // the exact ones so far

	places []revised.Place
}

// refinements is how often floating point may try again. It affects only time.
const refinements = 12

// Minimize solves a program whose variables are below dimension. If the solver has a basis,
// the dimension must be as before, and the constraints must start with those from before.
func (s *Solver) Minimize(ctx context.Context, constraints []exact.Constraint, dimension int, objective exact.Affine) (Outcome, error) {
	m := newModel(constraints, dimension, objective)
	if v := m.crossed(); v >= 0 {
		multipliers, one := make([]exact.Rat, len(constraints)), exact.NewRat(1, 1)
		multipliers[m.lower[v].constraint] = one.Quo(m.lower[v].slope)
		multipliers[m.upper[v].constraint] = one.Quo(m.upper[v].slope).Neg()
		return Outcome{Multipliers: multipliers}, ctx.Err()
	}
	return s.solve(ctx, m, refinements)
}

// solve lets floating point propose up to the given number of bases, and then pivots exactly.
func (s *Solver) solve(ctx context.Context, m *model, proposals int) (Outcome, error) {
	approximate := newSketch(m)
	places := s.resume(approximate)
	var b *basis
	for ; proposals > 0; proposals-- {
		if approximate.Improve(places, ctx.Done()); b != nil && slices.Equal(places, b.places) {
			break
		}
		proposed, ok := newBasis(m, approximate, slices.Clone(places), 2, ctx.Done())
		if !ok {
			break
		}
		b, s.places = proposed, proposed.places
		next, ok := b.judge(false)
		if ok && next.places == nil {
			return next.outcome, nil
		}
		if ok && b.prices.Num == nil {
			b.prices, ok = b.reduce(m.cost)
		}
		if !ok {
			return Outcome{}, ctx.Err()
		}
		approximate.zoomIn(b)
	}
	if places = slackBasis(approximate); b != nil {
		places = b.places
	}
	for stalled := false; ; s.Pivots++ {
		// An exact pivot keeps a basis regular, so some prime will do.
		b, ok := newBasis(m, approximate, places, math.MaxInt, ctx.Done())
		var next verdict
		if ok {
			next, ok = b.judge(stalled)
		}
		if !ok {
			return Outcome{}, ctx.Err()
		}
		if s.places = places; next.places == nil {
			return next.outcome, nil
		}
		places, stalled = next.places, next.stalled
	}
}

// resume returns the last basis with the slacks of any new rows, or else a first one.
func (s *Solver) resume(approximate *sketch) []revised.Place {
	if s.places == nil {
		return approximate.Start()
	}
	places := slackBasis(approximate)
	for v, place := range s.places {
		if place != revised.AtZero || places[v] == revised.Basic {
			places[v] = place
		}
	}
	return places
}

func slackBasis(approximate *sketch) []revised.Place {
	places := slices.Repeat([]revised.Place{revised.Basic}, len(approximate.Cost))
	for v := range approximate.Columns {
		places[v] = approximate.Rest(v)
	}
	return places
}
