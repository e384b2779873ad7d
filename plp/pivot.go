package plp

import (
	"math"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// Ties between multipliers are broken as in Jones, Kerrigan and Maciejowski, "Lexicographic perturbation for
// multiparametric linear programming with applications to control". That chooses one point over
// each point of the projection, so cells meet ridge to ridge and no sequence of pivots comes back.

// origin puts c at the basis of the combination 1 >= 0, and fixes the perturbation.
func (w *walk) origin(c *cell) {
	c.first = w.Rows.Width() - 1
	if c.t == nil {
		c.t = tableau.New(c.first, tableau.Auxiliary, w.Rows.Len()+1)
		w.truth = matrix.New(1, 1)
		w.truth.SetEntry(w.truth.Append(), 0, matrix.One())
	}
	t := c.t
	t.Reset(c.first, tableau.Auxiliary, matrix.One())
	t.Pivots = 0
	for i := range w.Rows.Len() {
		t.AddRow(w.Rows, i, tableau.NonNegative)
	}
	ray := t.AddRow(&w.truth, 0, tableau.NonNegative)
	for column := w.Kept; column < t.Columns(); column++ {
		t.Eliminate(column)
	}
	// The multipliers of tight rows are the basic ones, so they come first.
	w.order = t.Perturb(slices.Grow(w.order[:0], w.Rows.Len()+1))
	slices.Reverse(w.order)
	w.rank = t.Pivots
	c.ray = t.Place(ray)
}

// shoot solves the normalized program for the parameters inner + direction*(1, ε, ε², ...), which
// lie on no ridge. It reports whether the optimum is a facet.
func (w *walk) shoot(c *cell, direction int) bool {
	w.floats = slices.Grow(w.floats[:0], 2*w.Kept)
	inner, row := w.floats[:w.Kept], w.floats[w.Kept:2*w.Kept]
	w.inner.Floats(0, inner)
	cells := &c.t.Cells
	at := func(i int) (slope, value float64) {
		cells.Floats(i, row)
		size := 0.0
		for k, x := range row {
			value += float64(x * inner[k])
			size += math.Abs(x)
		}
		return row[min(1, w.Kept-1)] / size, value / size
	}
	for w.ctx.Err() == nil {
		raySlope, rayValue := at(c.ray)
		best, steepest := -1, -1e-12
		for i := range cells.Len() {
			slope, value := at(i)
			if cost := float64(direction) * (float64(slope*rayValue) - float64(raySlope*value)); cost < steepest {
				best, steepest = i, cost
			}
		}
		weight := cells.Dot(c.ray, w.inner, 0)
		if best < 0 || w.reducedCost(c, best, weight) != -direction {
			for best = cells.Len() - 1; best >= 0 && w.reducedCost(c, best, weight) != -direction; {
				best--
			}
		}
		if best < 0 {
			for _, entry := range cells.Row(c.ray)[1:w.Kept] {
				if entry != 0 {
					return true
				}
			}
			break
		}
		w.enter(c, best)
	}
	return false
}

// reducedCost returns the sign of a row's reduced cost in the direction (1, ε, ε², ...),
// given the value of the ray at the inner point.
func (w *walk) reducedCost(c *cell, row int, rayValue exact.Int) int {
	cells := &c.t.Cells
	value := cells.Dot(row, w.inner, 0).Neg()
	for k := 1; k < w.Kept; k++ {
		if sign := exact.MulAdd(cells.At(row, k), rayValue, cells.At(c.ray, k), value).Sign(); sign != 0 {
			return sign
		}
	}
	return 0
}

// cross moves c to the cell on the other side of a ridge, by turning the combination about the ridge
// as far as it will go. Only rows that vanish on the ridge can take part.
func (w *walk) cross(c *cell, ridge, face bitset.Set) {
	cells := &c.t.Cells
	row := 0
	for !ridge.Has(c.index(row)) || face.Has(c.index(row)) {
		row++
	}
	if ridge.Len() == w.rank+2 {
		w.enter(c, row) // no other row vanishes on the ridge
		return
	}
	// The forms that vanish on the ridge make a plane, and two columns serve as its coordinates.
	p, q := 0, 0
	for cells.Cell(c.ray, p) == 0 {
		p++
	}
	for cells.Cross(c.ray, row, p, q) == 0 {
		q++
	}
	for turn := cells.Cross(c.ray, row, p, q); row >= 0; {
		w.enter(c, row)
		for row = cells.Len() - 1; row >= 0 && !(ridge.Has(c.index(row)) && cells.Cross(c.ray, row, p, q) == turn); {
			row--
		}
	}
}

// index returns the program's row that a row of the tableau stands for.
func (c *cell) index(row int) int { return c.t.Basic(row) - c.first }

// enter raises the multiplier of a row until another falls to zero.
func (w *walk) enter(c *cell, row int) {
	cells := &c.t.Cells
	ray, entering := cells.Row(c.ray), cells.Row(row)

	// A multiplier that is zero already stops it at once, and the combination stays the same.
	best := 0
	for k := w.Kept; k < c.t.Columns(); k++ {
		if entering[k] > 0 && ray[k] == 0 && (best == 0 || w.perturbedLess(c, row, k, best)) {
			best = k
		}
	}
	if best != 0 {
		c.t.Pivot(row, best)
		return
	}
	// Otherwise the ray's own multiplier, for which best is 0, competes with those of the tight rows.
	for k := w.Kept; k < c.t.Columns(); k++ {
		switch {
		case entering[k] < 0 || ray[k] == 0:
		case best == 0:
			if entering[k] > 0 || w.perturbedNegative(c, k) {
				best = k
			}
		default:
			if order := cells.Cross(row, c.ray, k, best); order < 0 || order == 0 && w.perturbedLess(c, c.ray, k, best) {
				best = k
			}
		}
	}
	if best != 0 {
		c.t.Pivot(c.ray, best)
	}
	c.ray = row
}

// perturbedLess compares the infinitesimal parts of the multipliers in columns
// k and l, each divided by the size of its entry in the given row.
func (w *walk) perturbedLess(c *cell, divisors, k, l int) bool {
	for _, v := range w.order {
		switch at := c.t.Place(int(v)); {
		case at == -k || at == -l:
			return at == -l
		case at >= 0:
			if order := c.t.Cells.Cross(at, divisors, k, l); order != 0 {
				return order < 0 == (c.t.Cells.Cell(divisors, k) > 0)
			}
		}
	}
	return false
}

// perturbedNegative reports whether the infinitesimal part of the multiplier in a column is negative.
func (w *walk) perturbedNegative(c *cell, k int) bool {
	for _, v := range w.order {
		if at := c.t.Place(int(v)); at == -k {
			break
		} else if at >= 0 && c.t.Cells.Cell(at, k) != 0 {
			return c.t.Cells.Cell(at, k) < 0
		}
	}
	return false
}
