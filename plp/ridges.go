package plp

import (
	"math/bits"
	"slices"

	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// Both methods of this file start from the rows of the basis in w.face, add
// the other rows that vanish on the cell, and list its ridges in w.found.

type sieveSpace struct {
	columns  []int
	region   matrix.Matrix
	verdicts []tableau.Verdict
	sifter   tableau.Sifter
}

// ridgesBySieve restricts the other rows to the hyperplane of the facet, and finds those that are needed there.
func (w *worker) ridgesBySieve() {
	cells, det := &w.t.Cells, w.t.Determinant()
	pivot := w.Kept - 1
	for cells.Cell(w.ray, pivot) == 0 {
		pivot--
	}
	// The pivot's column moves behind the others, from where it is cut off with the denominators.
	w.columns = slices.Delete(tableau.AllColumns(w.columns[:0], w.Kept), pivot, pivot+1)
	w.columns = append(w.columns, pivot, w.t.Columns())
	region := &w.region
	region.Reset(len(w.columns))
	for row := range cells.Len() {
		region.AppendColumns(cells, row, w.columns)
	}
	det = region.Pivot(w.ray, w.Kept-1, det)
	for row := range cells.Len() {
		region.Level(row, det)
	}
	region.Narrow(w.Kept - 1)

	w.verdicts = append(w.verdicts[:0], make([]tableau.Verdict, cells.Len())...)
	for row := range cells.Len() {
		if row == w.ray || region.Last(row) < 0 {
			w.face.Add(w.index(row))
			w.verdicts[row] = tableau.Redundant
		}
	}
	w.sifter.Sift(region, det, w.verdicts)
	for row, verdict := range w.verdicts {
		if verdict != tableau.Needed {
			continue
		}
		ridge := w.found.Append(w.face)
		for other := range cells.Len() {
			if other == row || w.verdicts[other] == tableau.Redundant && region.Proportional(other, row) {
				ridge.Add(w.index(other))
			}
		}
	}
}

type generatorSpace struct {
	members []int    // the generators of the cell
	spans   []uint64 // by row, a bit for each of the members on which it vanishes; zero between calls
	touched []int    // the rows whose span is not zero
	largest []uint64 // the spans that lie in no other
}

// ridgesByGenerators needs no arithmetic: a row vanishes on a face if it does on all its generators,
// and the ridges are the largest faces of the cell. It fails if the cell has more than 64 generators.
func (w *worker) ridgesByGenerators() bool {
	infinity := w.Rows.Len()
	if len(w.spans) <= infinity {
		w.generatorSpace = generatorSpace{make([]int, 0, 64), make([]uint64, infinity+1), make([]int, 0, infinity+1), make([]uint64, 0, infinity)}
	}
	if w.members = w.Generators.Supersets(w.face, w.members[:0]); len(w.members) > 64 {
		return false
	}
	spans, touched, largest := w.spans[:infinity+1], w.touched[:0], w.largest[:0]
	for i, g := range w.members {
		for k, word := range w.Generators.At(g) {
			for word &^= w.face[k]; word != 0; word &= word - 1 {
				spans[64*k+bits.TrailingZeros64(word)] |= 1 << (i & 63)
			}
		}
	}
	all, rays := ^uint64(0)>>(64-len(w.members)), spans[infinity]
	for row, span := range spans {
		if span == all {
			w.face.Add(row)
		} else if span != 0 {
			touched, largest = append(touched, row), keepLargest(largest, span)
		}
	}
	for _, span := range largest {
		if span&^rays == 0 {
			continue // it lies at infinity
		}
		ridge := w.found.Append(w.face)
		for _, row := range touched {
			if spans[row] == span {
				ridge.Add(row)
			}
		}
	}
	clear(spans)
	return true
}

// keepLargest adds a set to a list in which none lies in another.
func keepLargest(list []uint64, set uint64) []uint64 {
	n := 0
	for _, other := range list {
		if set&^other == 0 {
			return list
		} else if other&^set != 0 {
			list[n] = other
			n++
		}
	}
	return append(list[:n], set)
}
