package revised

import (
	"math"
	"slices"
)

// stages are a product of matrices that each differ from the identity in one column.
type stages struct {
	heads   []stage
	entries []Entry
}

// A stage divides one entry of a vector by its pivot, and takes multiples of that from others.
type stage struct {
	at, end    int32 // its entries run from the end of the last stage's
	reciprocal float64
}

func (s *stages) reset() { s.heads, s.entries = s.heads[:0], s.entries[:0] }

// finish makes a stage of the entries that have been appended since the last, unless it would do nothing.
func (s *stages) finish(at int32, reciprocal float64) {
	start := int32(0)
	if len(s.heads) > 0 {
		start = s.heads[len(s.heads)-1].end
	}
	if end := int32(len(s.entries)); end > start || reciprocal != 1 {
		s.heads = append(s.heads, stage{at, end, reciprocal})
	}
}

// apply multiplies x by the stages, and spends nothing on those that meet a zero.
func (s *stages) apply(x []float64) {
	start := int32(0)
	for _, h := range s.heads {
		if v := x[h.at]; math.Abs(v) > negligible {
			v *= h.reciprocal
			x[h.at] = v
			for _, e := range s.entries[start:h.end] {
				x[e.Index] -= float64(v * e.Value)
			}
		} else {
			x[h.at] = 0
		}
		start = h.end
	}
}

// applyTransposed multiplies x by the transpose.
func (s *stages) applyTransposed(x []float64) {
	for k, h := range slices.Backward(s.heads) {
		start := int32(0)
		if k > 0 {
			start = s.heads[k-1].end
		}
		x[h.at] = (x[h.at] - dot(s.entries[start:h.end], x)) * h.reciprocal
	}
}

func dot(entries []Entry, x []float64) (sum float64) {
	for _, e := range entries {
		sum += float64(e.Value * x[e.Index])
	}
	return sum
}

// An inverse solves equations in a basis: by its LU decomposition, which is held both
// by columns and by rows so that every solve can skip zeros, and a stage for each pivot since.
type inverse struct {
	lower, upper, lowerByRows, upperByRows, updates stages

	elimination elimination
	lists       [][]Entry // scratch space for transposing
	burden      int       // the work that updates have added to solves
}

// factor decomposes a basis, and reorders it so that each variable is at the row of its pivot.
// If it is singular, slacks take the place of some variables, which are returned.
func (inv *inverse) factor(p *Problem, basis []int32) (dropped []int32) {
	e := &inv.elimination
	for {
		inv.lower.reset()
		if e.run(p, basis, &inv.lower); len(e.pivots) == len(basis) {
			break
		}
		row := 0
		for k, v := range basis {
			if int(v) < len(p.Columns) && e.columnCounts.count[k] != doneWith {
				for e.rowCounts.count[row] == doneWith {
					row++
				}
				dropped, basis[k] = append(dropped, v), int32(len(p.Columns)+row)
				row++
			}
		}
	}
	rowOf, before := make([]int32, len(basis)), slices.Clone(basis)
	for _, pivot := range e.pivots {
		rowOf[pivot.column], basis[pivot.row] = pivot.row, before[pivot.column]
	}
	inv.upperByRows.reset()
	for _, pivot := range e.pivots {
		for _, entry := range e.rows[pivot.row] {
			if math.Abs(entry.Value) > negligible {
				inv.upperByRows.entries = append(inv.upperByRows.entries, Entry{rowOf[entry.Index], entry.Value})
			}
		}
		inv.upperByRows.finish(pivot.row, 1/pivot.value)
	}
	inv.transpose(&inv.upper, &inv.upperByRows, func(p pivot) float64 { return 1 / p.value })
	inv.transpose(&inv.lowerByRows, &inv.lower, func(pivot) float64 { return 1 })
	inv.updates.reset()
	inv.burden = 0
	return dropped
}

// transpose turns the stages of a triangular matrix, which follow the pivots, into those of its transpose.
func (inv *inverse) transpose(dst, src *stages, reciprocal func(pivot) float64) {
	pivots := inv.elimination.pivots
	if len(inv.lists) != len(pivots) {
		inv.lists = make([][]Entry, len(pivots))
	}
	start := int32(0)
	for _, h := range src.heads {
		for _, e := range src.entries[start:h.end] {
			inv.lists[e.Index] = append(inv.lists[e.Index], Entry{h.at, e.Value})
		}
		start = h.end
	}
	dst.reset()
	for _, p := range slices.Backward(pivots) {
		dst.entries, inv.lists[p.row] = append(dst.entries, inv.lists[p.row]...), inv.lists[p.row][:0]
		dst.finish(p.row, reciprocal(p))
	}
}

// solve turns a column into the weights under which the basis adds up to it.
func (inv *inverse) solve(x []float64) {
	inv.lower.apply(x)
	inv.upper.apply(x)
	inv.updates.apply(x)
}

// solveTransposed turns a value for each basic variable into weights for the rows that give those values.
func (inv *inverse) solveTransposed(y []float64) {
	inv.updates.applyTransposed(y)
	inv.upperByRows.apply(y)
	inv.lowerByRows.apply(y)
}

// replace puts a solved column in the place of the variable at a row.
func (inv *inverse) replace(row int32, column []Entry, pivot float64) {
	for _, e := range column {
		if e.Index != row {
			inv.updates.entries = append(inv.updates.entries, e)
		}
	}
	inv.updates.finish(row, 1/pivot)
	inv.burden += 2 * len(inv.updates.entries)
}

// mostUpdates bounds the rounding errors that updates pile up.
const mostUpdates = 100

// stale reports whether the updates have cost as much as factoring again would.
func (inv *inverse) stale() bool {
	return len(inv.updates.heads) >= mostUpdates || inv.burden > inv.elimination.work
}
