package inequality

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// A side is the range of a variable: exactly, enclosed, and roughly. It is immutable.
type side struct {
	lo, hi           *big.Rat
	roundLo, roundHi interval.Interval
	nearLo, nearHi   float64
}

func newSide(lo, hi *big.Rat) *side {
	return &side{lo, hi, interval.Around(lo), interval.Around(hi), nearest(lo), nearest(hi)}
}

func nearest(r *big.Rat) float64 {
	x, _ := r.Float64()
	return min(max(x, -math.MaxFloat64), math.MaxFloat64)
}

// Range returns the side of the box along a variable.
func (c *Cell) Range(variable int) (lo, hi *big.Rat) {
	s := c.outer[variable]
	if i, ok := slices.BinarySearch(c.vars, variable); ok {
		s = c.box[i]
	}
	return s.lo, s.hi
}

// Box returns about the ends of the range of each variable of the problem. It guides a search, and proves nothing.
func (c *Cell) Box() (lo, hi []float64) {
	lo, hi = ends(c.outer)
	for i, v := range c.vars {
		lo[v], hi[v] = c.box[i].nearLo, c.box[i].nearHi
	}
	return lo, hi
}

// Box is like [Cell.Box], for the whole box.
func (p *Problem) Box() (lo, hi []float64) { return ends(p.sides()) }

func (p *Problem) sides() []*side {
	sides := make([]*side, len(p.Variables))
	for i, v := range p.Variables {
		sides[i] = v.side
	}
	return sides
}

func ends(sides []*side) (lo, hi []float64) {
	lo, hi = make([]float64, len(sides)), make([]float64, len(sides))
	for i, s := range sides {
		lo[i], hi[i] = s.nearLo, s.nearHi
	}
	return lo, hi
}

// Split returns the parts of c in which one of its variables is at most, and at least, a value in its range.
func (c *Cell) Split(variable int, at *big.Rat) (below, above *Cell, err error) {
	i, ok := slices.BinarySearch(c.vars, variable)
	if !ok || at.Cmp(c.box[i].lo) < 0 || at.Cmp(c.box[i].hi) > 0 {
		return nil, nil, fmt.Errorf("variable %d cannot be split at %s", variable, formatNumber(at))
	}
	below, above = &Cell{c.context, slices.Clone(c.box)}, &Cell{c.context, slices.Clone(c.box)}
	lower, upper, rounded, near := *c.box[i], *c.box[i], interval.Around(at), nearest(at)
	lower.hi, lower.roundHi, lower.nearHi = at, rounded, near
	upper.lo, upper.roundLo, upper.nearLo = at, rounded, near
	below.box[i], above.box[i] = &lower, &upper
	return below, above, nil
}
