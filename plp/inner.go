package plp

import (
	"math/bits"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// Limits under which innerBySigns works on one word of rows, and in int64 without overflow.
const (
	maxSparseRows  = 64
	maxSparseWidth = 32
	maxSparseEntry = 1 << 28
)

// innerBySigns sets point to one at which all rows are positive, if their signs alone lead to one.
// That spares most sparse systems a linear program.
//
// If all rows that mention a variable bound it on the same side, moving it far enough meets them whatever
// the other variables are. So those rows are set aside, and the variable is chosen after all that remain.
func innerBySigns(rows, point *matrix.Matrix) bool {
	if rows.Len() > maxSparseRows || rows.Width() > maxSparseWidth {
		return false
	}
	// By column, the sets of the rows that bound it from below and from above.
	var lower, upper [maxSparseWidth]uint64
	for i := range rows.Len() {
		for column, entry := range rows.Row(i) {
			if max(entry, -entry) > maxSparseEntry {
				return false
			} else if entry > 0 {
				lower[column] |= 1 << i
			} else if entry < 0 {
				upper[column] |= 1 << i
			}
		}
	}
	type move struct {
		column int
		rows   uint64 // those that it has to meet
	}
	moves, left := make([]move, 0, maxSparseWidth), uint64(1)<<rows.Len()-1
	positiveAtOrigin := lower[0]
	for left&^positiveAtOrigin != 0 {
		before := left
		for column := 1; column < rows.Width(); column++ {
			if below, above := lower[column]&left, upper[column]&left; (below == 0) != (above == 0) {
				moves, left = append(moves, move{column, below | above}), left&^(below|above)
			}
		}
		if left == before {
			return false
		}
	}
	x := [maxSparseWidth]int64{0: 1}
	for _, m := range slices.Backward(moves) {
		for set := m.rows; set != 0; set &= set - 1 {
			if !raise(rows.Row(bits.TrailingZeros64(set)), x[:], m.column) {
				return false
			}
		}
	}
	point.Reset(rows.Width())
	point.Append()
	for column, coordinate := range x[:rows.Width()] {
		point.Set(0, column, exact.NewInt(coordinate))
	}
	return true
}

// raise moves one coordinate of x until a row is positive, and reports whether the coordinate stays small.
func raise(row, x []int64, column int) bool {
	var value int64
	for k, entry := range row {
		value += entry * x[k]
	}
	if value > 0 {
		return true
	}
	if slope := row[column]; slope > 0 {
		x[column] += -value/slope + 1
	} else if slope < 0 {
		x[column] -= value/slope + 1
	}
	return max(x[column], -x[column]) <= maxSparseEntry
}
