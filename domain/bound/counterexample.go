package bound

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// snap returns a point of the problem's box with short coordinates, each within a share of its range from x.
func (h *hunter) snap(x []float64, share float64, shorten func(x, distance float64) *big.Rat) []*big.Rat {
	point := make([]*big.Rat, len(x))
	for v, variable := range h.problem.Variables {
		if point[v] = shorten(x[v], share*h.box.half(v)); point[v].Cmp(variable.Lo) < 0 {
			point[v] = variable.Lo
		} else if point[v].Cmp(variable.Hi) > 0 {
			point[v] = variable.Hi
		}
	}
	return point
}

// refute returns a point near x, as short as it can, that certainly meets the facts and breaks the target.
func (h *hunter) refute(x []float64) []*big.Rat {
	for _, shorten := range []func(x, distance float64) *big.Rat{decimal.Near, decimal.Fraction} {
		for share := 0.1; share > 1e-18; share /= 10 {
			// The best point may lie on the edge of what the facts allow, and one a little further in may do.
			for _, inward := range []float64{0, share} {
				moved := slices.Clone(x)
				for v, middle := range h.inner {
					moved[v] += inward * (middle - x[v])
				}
				if point := h.snap(moved, share, shorten); h.meetEqualities(point) && h.isCounterexample(point) {
					return point
				}
			}
		}
	}
	return nil
}

// meetEqualities solves each equality for a variable of its own in which it is linear, and reports whether it could.
func (h *hunter) meetEqualities(point []*big.Rat) bool {
	var spent []int // the variables of the equalities that hold
	for _, f := range h.facts {
		if f.Relation != inequality.Zero {
			continue
		}
		vars := newEvaluator(h.problem, f).variables()
		if !h.holds(f, point) && !slices.ContainsFunc(vars, func(v int) bool { return !slices.Contains(spent, v) && h.solve(f, v, point) }) {
			return false
		}
		spent = append(spent, vars...)
	}
	return true
}

// solve takes one step of the secant method in a variable, and keeps it if it makes the equality hold.
func (h *hunter) solve(f inequality.Fact, v int, point []*big.Rat) bool {
	old, here := point[v], h.exactly(f.Form, point)
	point[v] = new(big.Rat).Add(old, big.NewRat(1, 1))
	if slope := h.exactly(f.Form, point); here != nil && slope != nil && slope.Sub(slope, here).Sign() != 0 {
		point[v] = slope.Sub(old, slope.Quo(here, slope))
		if variable := h.problem.Variables[v]; point[v].Cmp(variable.Lo) >= 0 && point[v].Cmp(variable.Hi) <= 0 && h.holds(f, point) {
			return true
		}
	}
	point[v] = old
	return false
}

// signs returns the least and the greatest sign that a form may have at a point.
func (h *hunter) signs(f inequality.Form, point []*big.Rat) (least, greatest int) {
	if value := h.exactly(f, point); value != nil {
		return value.Sign(), value.Sign()
	}
	lo, hi := h.problem.Evaluate(f, point)
	if lo > hi {
		return -1, 1
	}
	return big.NewFloat(lo).Sign(), big.NewFloat(hi).Sign()
}

func (h *hunter) holds(f inequality.Fact, point []*big.Rat) bool {
	least, greatest := h.signs(f.Form, point)
	return least > 0 && f.Relation != inequality.Zero || least == 0 && (f.Relation == inequality.NonNegative || f.Relation == inequality.Zero && greatest == 0)
}

func (h *hunter) isCounterexample(point []*big.Rat) bool {
	// Floating point rules out most points, and much sooner.
	if value, size := h.rounded.at(h.at(floatsOf(point))); value > 1e-9*max(size, 1) {
		return false
	}
	if slices.ContainsFunc(h.facts, func(f inequality.Fact) bool { return !h.holds(f, point) }) {
		return false
	}
	switch least, greatest := h.signs(h.target.Form, point); h.target.Relation {
	case inequality.NonZero:
		return least == 0 && greatest == 0
	case inequality.Positive:
		return greatest <= 0
	default:
		return greatest < 0
	}
}

func floatsOf(point []*big.Rat) []float64 {
	x := make([]float64, len(point))
	for v := range x {
		x[v] = decimal.Float(point[v])
	}
	return x
}

// nearest returns the counterexample, or else the best point so far, if any.
func (h *hunter) nearest() []*big.Rat {
	if h.counterexample != nil || h.best.point == nil {
		return h.counterexample
	}
	return h.snap(h.best.point, 1e-8, decimal.Near)
}

// valueAt returns about the value of the target at a point.
func (h *hunter) valueAt(point []*big.Rat) float64 {
	if value := h.exactly(h.target.Form, point); value != nil {
		return decimal.Float(value)
	}
	value, _ := h.rounded.at(h.at(floatsOf(point)))
	if math.IsNaN(value) {
		return h.best.value
	}
	return value
}

// contact returns a simple point near s at which the target is still about zero, or else the point of s.
func (h *hunter) contact(s sample) []*big.Rat {
	for share := 1e-2; share > 1e-10; share /= 100 {
		point := h.snap(s.point, share, decimal.Fraction)
		if value, size := h.rounded.at(h.at(floatsOf(point))); math.Abs(value) <= 1e-15*size {
			return point
		}
	}
	return h.snap(s.point, 1e-12, decimal.Near)
}
