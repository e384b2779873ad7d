package parametric

import (
	"math/bits"
	"slices"

	"github.com/polyan/polyan/internal/bitset"
	"github.com/polyan/polyan/internal/matrix"
	"github.com/polyan/polyan/internal/tableau"
)

// markBasis sets the face of c to its tight rows and its ray.
func (w *worker) markBasis(c *Cell) {
	clear(c.face)
	c.face.Add(c.index(c.ray))
	for column := w.kept; column < c.t.Columns(); column++ {
		if v := c.t.NonBasic(column); v >= c.first {
			c.face.Add(v - c.first)
		}
	}
}

// ridgesBySieve restricts the other rows to the hyperplane of the facet, and finds those that are needed there.
func (w *worker) ridgesBySieve(c *Cell) {
	cells, det := &c.t.Cells, c.t.Determinant()
	pivot := w.kept - 1
	for cells.Cell(c.ray, pivot) == 0 {
		pivot--
	}
	// The pivot's column moves behind the others, from where it is cut off with the denominators.
	w.columns = slices.Delete(tableau.AllColumns(w.columns[:0], w.kept), pivot, pivot+1)
	w.columns = append(w.columns, pivot, c.t.Columns())
	region := &w.region
	region.Reset(len(w.columns))
	for row := range cells.Len() {
		region.AppendColumns(cells, row, w.columns)
	}
	det = region.Pivot(c.ray, w.kept-1, det)
	for row := range cells.Len() {
		region.Level(row, det)
	}
	region.Narrow(w.kept - 1)

	w.markBasis(c)
	w.verdicts = append(w.verdicts[:0], make([]tableau.Verdict, cells.Len())...)
	for row := range cells.Len() {
		if row == c.ray || region.Last(row) < 0 {
			c.face.Add(c.index(row))
			w.verdicts[row] = tableau.Redundant
		}
	}
	tableau.Sift(w.ctx.Done(), region, det, w.verdicts)
	for row, verdict := range w.verdicts {
		if verdict != tableau.Needed {
			continue
		}
		ridge := c.ridges.Append(c.face)
		for other := range cells.Len() {
			if other == row || w.verdicts[other] == tableau.Redundant && region.Proportional(other, row) {
				ridge.Add(c.index(other))
			}
		}
	}
}

// ridgesByGenerators needs no arithmetic. The rows that vanish on a face are those
// that vanish on all its generators, and the ridges are the largest faces of the cell.
func (w *worker) ridgesByGenerators(c *Cell) {
	w.markBasis(c)
	on := w.Generators.Supersets(c.face, w.columns[:0])
	w.columns = on
	copy(c.face, w.Generators.At(on[0]))
	for _, g := range on[1:] {
		c.face.Intersect(w.Generators.At(g))
	}

	// Each of the first sets becomes that of the face where one more row vanishes. The last has those rows.
	infinity := w.Rows.Len()
	if w.closures.Len() == 0 {
		w.closures = bitset.NewList(len(c.face), infinity+2)
		for range infinity + 2 {
			w.closures.Append(nil)
		}
	}
	touching := w.closures.At(infinity + 1)
	clear(touching)
	for _, g := range on {
		generator := w.Generators.At(g)
		for k, word := range generator {
			for word &^= c.face[k]; word != 0; word &= word - 1 {
				if row := 64*k + bits.TrailingZeros64(word); touching.Has(row) {
					w.closures.At(row).Intersect(generator)
				} else {
					touching.Add(row)
					copy(w.closures.At(row), generator)
				}
			}
		}
	}
	for k, word := range touching {
		for ; word != 0; word &= word - 1 {
			row := 64*k + bits.TrailingZeros64(word)
			if closure := w.closures.At(row); !closure.Has(infinity) && w.leads(row, closure, c.face) {
				c.ridges.Append(closure)
			}
		}
	}
}

// leads reports whether every row in closure but not in face has that same closure, and row is the first of them.
func (w *worker) leads(row int, closure, face bitset.Set) bool {
	for k, word := range closure {
		for word &^= face[k]; word != 0; word &= word - 1 {
			if other := 64*k + bits.TrailingZeros64(word); other < row || other > row && !w.closures.At(other).Has(row) {
				return false
			}
		}
	}
	return true
}

// A Summand is some consecutive rows of a program, that are the inequalities of one polyhedron.
type Summand struct {
	Rows  *matrix.Matrix
	First int // where they start in the program; the next row after them says that the summand's weight is not negative
}

// HullGenerators returns [Program.Generators] for a program whose solutions are the weighted sums of a
// point from each of two polyhedra. It returns nil if they have more than limit vertices and rays.
func HullGenerators(summands [2]Summand, limit int) *bitset.List {
	total := summands[0].Rows.Len() + summands[1].Rows.Len() + 2
	generators := bitset.NewList(bitset.Words(total+1), 4*total)
	for i, s := range summands {
		// All of the weight is on s, so the rows of the other vanish.
		base, other := make(bitset.Set, bitset.Words(total+1)), summands[1-i]
		for row := range other.Rows.Len() + 1 {
			base.Add(other.First + row)
		}
		t, first := tableau.Inequalities(s.Rows)
		t.MakeFeasible()
		complete := t.Explore(func(column int) bool {
			set := generators.Append(base)
			for row := range s.Rows.Len() {
				if t.Vanishes(first+row, column) {
					set.Add(s.First + row)
				}
			}
			if column != 0 {
				set.Add(s.First + s.Rows.Len())
				set.Add(total)
			}
			return generators.Len() <= limit
		})
		if !complete {
			return nil
		}
	}
	return &generators
}
