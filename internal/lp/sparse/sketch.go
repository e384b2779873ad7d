package sparse

import (
	"math"
	"math/big"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/revised"
)

// A sketch is a model in floating point. Variable v is measured in units of 2^unit[v], which brings the entries near 1.
type sketch struct {
	revised.Problem
	unit                 []int
	pointZoom, priceZoom int // the powers of 2 by which values and costs are magnified
}

// A magnitude is fraction * 2^exponent. It has the precision of a float64, but no limit on its size.
type magnitude struct {
	fraction float64
	exponent int
}

func magnitudeOf(n *big.Int) magnitude {
	if n.IsInt64() {
		fraction, exponent := math.Frexp(float64(n.Int64()))
		return magnitude{fraction, exponent}
	}
	length := n.BitLen()
	return magnitude{float64(new(big.Int).Rsh(n, uint(length-62)).Int64()) * 0x1p-62, length}
}

func quotientOf(num, den *big.Int) magnitude {
	a, b := magnitudeOf(num), magnitudeOf(den)
	return magnitude{a.fraction / b.fraction, a.exponent - b.exponent}
}

func magnitudeOfRat(x exact.Rat) magnitude { return quotientOf(x.Num().Big(), x.Den().Big()) }

// times returns x * 2^shift, but no more than 2^most in size.
func (x magnitude) times(shift, most int) float64 {
	return math.Ldexp(x.fraction, min(x.exponent+shift, most))
}

// The sizes, as powers of 2, at which numbers are cut off. Beyond these they only add rounding errors.
const (
	largestBound = 80
	largestCost  = 24
)

func newSketch(m *model) *sketch {
	n := len(m.lower)
	s := &sketch{unit: units(m)}
	s.Columns, s.Lower, s.Upper, s.Cost = make([][]revised.Entry, len(m.columns)), make([]float64, n), make([]float64, n), make([]float64, n)
	for v, column := range m.columns {
		s.Columns[v] = make([]revised.Entry, len(column))
		for k, e := range column {
			size := magnitudeOf(e.Value).times(s.unit[v]-s.unit[len(m.columns)+e.Index], largestBound)
			s.Columns[v][k] = revised.Entry{Index: int32(e.Index), Value: -size}
		}
	}
	var bounds, costs spread
	for v := range n {
		costs.add(magnitudeOf(&m.cost[v]), s.unit[v])
		bounds.add(magnitudeOfRat(m.lower[v].value), -s.unit[v])
		bounds.add(magnitudeOfRat(m.upper[v].value), -s.unit[v])
	}
	s.pointZoom, s.priceZoom = -bounds.mean(), min(-costs.mean(), largestCost/2-costs.most)
	s.setBounds(m, func(_ int, b bound) magnitude { return magnitudeOfRat(b.value) })
	s.setCosts(func(v int) magnitude { return magnitudeOf(&m.cost[v]) })
	return s
}

func (s *sketch) setBounds(m *model, value func(v int, b bound) magnitude) {
	for v := range s.Lower {
		s.Lower[v], s.Upper[v] = math.Inf(-1), math.Inf(1)
		if m.lower[v].present {
			s.Lower[v] = value(v, m.lower[v]).times(s.pointZoom-s.unit[v], largestBound)
		}
		if m.upper[v].present {
			s.Upper[v] = max(s.Lower[v], value(v, m.upper[v]).times(s.pointZoom-s.unit[v], largestBound))
		}
	}
}

func (s *sketch) setCosts(value func(v int) magnitude) {
	for v := range s.Cost {
		s.Cost[v] = value(v).times(s.priceZoom+s.unit[v], largestCost)
	}
}

// zoomIn moves the origin to a basic solution, takes its reduced costs for the costs, and magnifies both until their
// faults are near 1. The optimal bases stay the same, and floating point now sees the digits that it missed.
// This is from Gleixner, Steffy and Wolter, "Iterative refinement for linear programming".
func (s *sketch) zoomIn(b *basis) {
	var breaches, gains spread
	for v := range s.Cost {
		if side := b.breach(v); side != 0 {
			breaches.add(b.distance(v, b.boundOn(v, side)), -s.unit[v])
		}
		if b.gain(v, b.prices) != 0 {
			gains.add(quotientOf(&b.prices.Num[v], b.prices.Den), s.unit[v])
		}
	}
	if breaches.count > 0 {
		s.pointZoom = -breaches.most
	}
	if gains.count > 0 {
		s.priceZoom = -gains.most
	}
	s.setBounds(b.model, b.distance)
	s.setCosts(func(v int) magnitude { return quotientOf(&b.prices.Num[v], b.prices.Den) })
}

// A spread describes the exponents of some numbers other than 0.
type spread struct{ count, sum, least, most int }

func (s *spread) add(x magnitude, shift int) {
	if x.fraction == 0 {
		return
	}
	exponent := x.exponent + shift
	if s.count == 0 {
		s.least, s.most = exponent, exponent
	}
	*s = spread{s.count + 1, s.sum + exponent, min(s.least, exponent), max(s.most, exponent)}
}

func (s spread) mean() int { return s.sum / max(s.count, 1) }

func (s spread) middle() int { return (s.least + s.most) >> 1 }

// units scales rows and columns in turn, so that the least and the largest entry
// of each are equally far from 1, and then so that the largest of each column is 1.
func units(m *model) []int {
	const passes = 4
	unit := make([]int, len(m.lower))
	slacks, rows := unit[len(m.columns):], make([]spread, m.rows())
	for pass := 1; pass <= passes; pass++ {
		clear(rows)
		for v, column := range m.columns {
			for _, e := range column {
				rows[e.Index].add(magnitude{1, e.Value.BitLen() - 1}, unit[v])
			}
		}
		for i, row := range rows {
			slacks[i] = row.middle()
		}
		for v, column := range m.columns {
			var sizes spread
			for _, e := range column {
				sizes.add(magnitude{1, e.Value.BitLen() - 1}, -slacks[e.Index])
			}
			if unit[v] = -sizes.middle(); pass == passes {
				unit[v] = -sizes.most
			}
		}
	}
	return unit
}
