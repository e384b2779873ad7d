package matrix

import (
	"math"
	"slices"

	"github.com/polyan/polyan/exact"
)

// This file treats rows as points, or as directions if they have 0 for a denominator.

// Coordinates returns some columns of a point or direction.
func (m *Matrix) Coordinates(i int, columns []int) []exact.Rat {
	list, denominator := make([]exact.Rat, len(columns)), m.At(i, 0)
	for k, column := range columns {
		if list[k] = m.At(i, column).Rat(); !denominator.IsZero() && m.Cell(i, column) != 0 {
			list[k] = exact.Fraction(list[k].Num(), denominator)
		}
	}
	return list
}

// PointOrder returns the indexes of the points and then of the directions, each in lexicographic order of some columns.
func (m *Matrix) PointOrder(columns []int) []int {
	var points, directions []int
	rounded := make([]float64, len(m.cells))
	for i := range m.rows {
		if m.Cell(i, 0) == 0 {
			directions = append(directions, i)
			continue
		}
		points = append(points, i)
		m.Floats(i, rounded[i*m.width:][:m.width])
	}
	slices.SortFunc(points, func(i, j int) int {
		a, b := rounded[i*m.width:], rounded[j*m.width:]
		for _, column := range columns {
			// The margin is far above the rounding errors and what underflow can lose.
			x, y := a[column]*b[0], b[column]*a[0]
			if math.Abs(x-y) > 1e-12*math.Abs(x)+1e-280 {
				return int(math.Copysign(1, x-y))
			}
			if order := m.Cross(i, j, column, 0); order != 0 {
				return order
			}
		}
		return 0
	})
	slices.SortFunc(directions, func(i, j int) int {
		for _, column := range columns {
			if order := m.Entry(i, column).Cmp(m.Entry(j, column)); order != 0 {
				return order
			}
		}
		return 0
	})
	return append(points, directions...)
}
