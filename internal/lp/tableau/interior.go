package tableau

import (
	"math"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// Interior returns one row: a point, with small numbers if possible, at which all of rows are positive.
// There must be such a point.
func Interior(rows *matrix.Matrix) matrix.Matrix {
	point := matrix.New(rows.Width(), 1)
	point.Set(point.Append(), 0, exact.NewInt(1))
	if positiveAt(rows, &point) {
		return point
	}
	var b bundle
	b.approximate(rows, AllColumns(make([]int, 0, 32), rows.Width()), nil)
	if radius := b.findBall(); roundNear(&point, b.center, radius) && positiveAt(rows, &point) {
		return point
	}

	// Maximize a margin of at most 1 that every row must keep.
	width := rows.Width()
	widened := matrix.New(width+1, rows.Len()+2)
	for i := range rows.Len() {
		widened.Set(widened.AppendRow(rows, i), width, exact.NewInt(-1))
	}
	ceiling := widened.Append()
	widened.Set(ceiling, 0, exact.NewInt(1))
	widened.Set(ceiling, width, exact.NewInt(-1))
	t := New(width, Free, widened.Len()+1)
	for i := range widened.Len() {
		t.AddRow(&widened, i, NonNegative)
	}
	widened.Set(widened.Append(), width, exact.NewInt(1))
	margin := t.AddRow(&widened, ceiling+1, Free)
	t.MakeFeasible()
	t.Optimize(margin, 1)

	point.Reset(width)
	point.SetEntry(point.Append(), 0, t.det)
	for v := range width - 1 {
		if row := t.Place(v); row >= 0 {
			t.Cells.Level(row, t.det)
			point.SetEntry(0, v+1, t.Cells.Entry(row, 0))
		}
	}
	point.Reduce(0)
	return point
}

// roundNear sets the only row of point to a simple point within the radius of x, if a row can hold one.
func roundNear(point *matrix.Matrix, x []float64, radius float64) bool {
	point.Reset(len(x) + 1)
	_, exponent := math.Frexp(math.Sqrt(float64(len(x))) / radius)
	return radius > 0 && point.AppendRounded(x, max(exponent, 0))
}

// positiveAt reports whether all rows are positive at a point.
func positiveAt(rows, point *matrix.Matrix) bool {
	return !slices.ContainsFunc(rows.SignsAt(point, make([]int8, 0, 64)), func(sign int8) bool { return sign <= 0 })
}

// A bundle is inequalities in floating point.
type bundle struct {
	width  int
	cells  []float64
	ids    []int // the exact row behind each
	center []float64
	lp     sketch
}

func (b *bundle) row(i int) []float64 { return b.cells[i*b.width:][:b.width] }

// approximate takes some columns of the rows that are not redundant, scaled to slopes of length 1.
func (b *bundle) approximate(rows *matrix.Matrix, columns []int, verdicts []Verdict) {
	b.width, b.cells, b.ids = len(columns), slices.Grow(b.cells[:0], len(columns)*rows.Len()), slices.Grow(b.ids[:0], rows.Len())
	full := append(make([]float64, 0, 32), make([]float64, rows.Width())...)
	for i := range rows.Len() {
		if verdicts != nil && verdicts[i] == Redundant {
			continue
		}
		rows.Floats(i, full)
		if length := math.Sqrt(dot(full[1:], full[1:])); length > 0 {
			for _, column := range columns {
				b.cells = append(b.cells, full[column]/length)
			}
			b.ids = append(b.ids, i)
		}
	}
}

// findBall sets the center of a large ball inside b, and returns its radius, which is not positive if it finds none.
func (b *bundle) findBall() (radius float64) {
	least, most := math.Inf(1), 0.0
	for i := range b.ids {
		least, most = min(least, b.row(i)[0]), max(most, math.Abs(b.row(i)[0]))
	}
	if most == 0 {
		most = 1
	}
	// The last variable is how far the radius exceeds least. Lengths are in units of most.
	s := &b.lp
	s.reset(b.width, len(b.ids)+2)
	for k := range s.nonbasic {
		s.nonbasic[k].id = int32(k)
	}
	s.add(0, Free)[b.width] = 1
	ceiling := s.add(0, NonNegative)
	ceiling[0], ceiling[b.width] = 1-least/most, -1
	for i := range b.ids {
		r := s.add(0, NonNegative)
		copy(r, b.row(i))
		r[0], r[b.width] = (r[0]-least)/most, -1
	}
	s.advance(0, 1, toEnd)
	values := zeroed(b.center, b.width)
	for i, l := range s.basic {
		if l.id > 0 {
			values[l.id-1] = s.row(i)[0] * most
		}
	}
	b.center = values[:b.width-1]
	return least + values[b.width-1]
}
