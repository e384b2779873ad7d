package rays

import "github.com/polyan/polyan/internal/lp/matrix"

// A frame is the cone of all equalities and of as many inequalities as are independent.
// The whole cone has the same lines. Both matrices have a last column of scratch space.
type frame struct {
	lines matrix.Matrix
	rays  matrix.Matrix // ray i is positive on inequality order[i], and zero on the others of the frame
	order []int         // the inequalities of the frame, and then the rest
	work  int64
}

// newFrame takes the inequalities in the given order.
func newFrame(c Cone, order []int, proceed func() bool) (f frame, ok bool) {
	width := c.Inequalities.Width()
	f.lines, f.rays = matrix.NewPair(width+1, width, width)
	for k := range width {
		f.lines.SetEntry(f.lines.Append(), k, matrix.One())
	}
	for i := range c.Equalities.Len() {
		if line := f.crossing(c.Equalities, i); line != none {
			f.lines.Remove(line)
		}
		if !proceed() {
			return f, false
		}
	}
	f.order = make([]int, 0, len(order))
	rest := make([]int, 0, len(order))
	for _, i := range order {
		line := f.crossing(c.Inequalities, i)
		if line == none {
			rest = append(rest, i)
			continue
		}
		f.rays.AppendRow(&f.lines, line)
		f.lines.Remove(line)
		if f.order = append(f.order, i); !proceed() {
			return f, false
		}
	}
	f.order = append(f.order, rest...)
	return f, true
}

// crossing returns a line along which a row rises, if there is one, and uses it to make the row zero on all else.
func (f *frame) crossing(rows *matrix.Matrix, i int) (line int) {
	line, value := none, rows.Width()
	for j := range f.lines.Len() {
		if f.lines.Set(j, value, f.lines.Dot(j, rows, i)); f.lines.Cell(j, value) != 0 {
			line = j
		}
	}
	f.work += int64(f.lines.Len() * (value + 8))
	if line == none {
		return none
	}
	f.work += int64(value) * combinationCost(&f.lines, line)
	if f.lines.Cell(line, value) < 0 {
		f.lines.Negate(line)
	}
	for j := range f.lines.Len() {
		if j != line {
			f.lines.Cancel(j, &f.lines, line, value)
		}
	}
	for j := range f.rays.Len() {
		f.rays.Set(j, value, f.rays.Dot(j, rows, i))
		f.rays.Cancel(j, &f.lines, line, value)
	}
	return line
}
