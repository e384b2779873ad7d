package sparse

import (
	"math/big"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/lifting"
	"github.com/polyan/polyan/internal/lp/revised"
)

// A verdict on a basis is the outcome that it shows, or else the next basis of the simplex method.
type verdict struct {
	outcome Outcome
	places  []revised.Place
	stalled bool // whether the next basis has the same point
}

// judge takes a step of the simplex method: on the total by which variables break their bounds if some do, and else on
// the cost. After a step that stalled it follows Bland's rule, so it cannot cycle. It fails only if it is cancelled.
func (b *basis) judge(stalled bool) (next verdict, ok bool) {
	breaches, feasible := make([]big.Int, len(b.places)), true
	for v := range breaches {
		if side := b.breach(v); side != 0 {
			breaches[v].SetInt64(int64(side))
			feasible = false
		}
	}
	var reduced lifting.Vector
	if feasible {
		reduced, ok = b.reduce(b.cost)
		b.prices = reduced
	} else {
		reduced, ok = b.reduce(breaches)
	}
	if !ok {
		return next, false
	}
	switch entering := b.entering(reduced, stalled); {
	case entering >= 0:
		return b.follow(entering, b.gain(entering, reduced), breaches)
	case feasible:
		next.outcome = Outcome{Value: b.value(), Point: rationals(b.point, len(b.columns)), Multipliers: b.multipliers(reduced, b.costScale)}
	default:
		// Both kinds of cost give the same total everywhere, so their difference weights the bounds to a constant.
		for v := range breaches {
			reduced.Num[v].Sub(&reduced.Num[v], breaches[v].Mul(&breaches[v], reduced.Den))
		}
		next.outcome.Multipliers = b.multipliers(reduced, exact.NewRat(1, 1))
	}
	return next, true
}

// entering returns a variable that can lower the cost, the first or else the one with the largest price, or -1.
func (b *basis) entering(reduced lifting.Vector, first bool) (best int) {
	best = -1
	for v := range b.places {
		if b.gain(v, reduced) != 0 && (best < 0 || !first && reduced.Num[v].CmpAbs(&reduced.Num[best]) > 0) {
			best = v
		}
	}
	return best
}

// follow moves a variable in a direction until the first variable comes to a bound.
func (b *basis) follow(entering, direction int, breaches []big.Int) (next verdict, ok bool) {
	edge := lifting.Vector{Num: make([]big.Int, len(b.places)), Den: big.NewInt(1)}
	edge.Num[entering].SetInt64(int64(direction))
	if edge, ok = b.complete(edge); !ok {
		return next, false
	}
	leaving, place := -1, revised.AtLower
	var shortest, speed *big.Int // the step is their quotient, up to a common factor
	for v := range b.places {
		side := edge.Num[v].Sign()
		if side == 0 || side == breaches[v].Sign() {
			continue
		} else if breaches[v].Sign() != 0 {
			side = -side // it comes to the bound that it breaks
		}
		to := b.boundOn(v, side)
		if !to.present {
			continue
		}
		room, _ := b.gap(v, to)
		pace := new(big.Int).Mul(to.value.Den().Big(), &edge.Num[v])
		if leaving < 0 || new(big.Int).Mul(room, speed).CmpAbs(new(big.Int).Mul(shortest, pace)) < 0 {
			if leaving, shortest, speed, place = v, room, pace, revised.AtLower; side > 0 {
				place = revised.AtUpper
			}
		}
	}
	if leaving < 0 {
		// The total breach cannot fall for ever, so the point is feasible.
		next.outcome = Outcome{Point: rationals(b.point, len(b.columns)), Ray: rationals(edge, len(b.columns))}
		return next, true
	}
	next.places, next.stalled = slices.Clone(b.places), shortest.Sign() == 0
	next.places[entering] = revised.Basic
	next.places[leaving] = place
	return next, true
}

// value returns the objective at the point.
func (b *basis) value() exact.Rat {
	var sum, term big.Int
	for v := range b.columns {
		sum.Add(&sum, term.Mul(&b.cost[v], &b.point.Num[v]))
	}
	return exact.Fraction(exact.IntFromBig(&sum), exact.IntFromBig(b.point.Den)).Quo(b.costScale).Add(b.constant)
}
