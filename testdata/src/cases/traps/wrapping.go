package traps

// Each check here fails if just the operation wraps that the last remark "wraps" before it is on.

// A Sheet has as many cells as its sides give.
type Sheet struct {
	cells         []int
	width, height int
}

// NewSheet makes the cells.
func NewSheet(width, height int) *Sheet { return &Sheet{make([]int, width*height), width, height} }

// Reshape keeps them.
func (s *Sheet) Reshape(width, height int) {
	if width*height > len(s.cells) { // wraps
		panic("too few cells")
	}
	s.width, s.height = width, height
}

// At relies on both.
func (s *Sheet) At(x, y int) int {
	if x < 0 || y < 0 || x >= s.width || y >= s.height {
		return 0
	}
	return s.cells[y*s.width+x] //check:conditional
}

// Pixel has a product that only its directive spells out.
//
//polyan:requires len(pix) >= w*h && 0 <= x && x < w && 0 <= y && y < h // wraps
func Pixel(pix []int, w, h, x, y int) int {
	return pix[y*w+x] //check:conditional
}

// Beyond comes to its second check only after a sum has wrapped that matters to the first.
func Beyond(s []int, n, i int) int {
	size := n + 1 // wraps
	if n < 0 || i < 0 || size == 7 {
		return 0
	} else if i == 0 {
		return len(make([]int, size)) //check:conditional
	} else if size < 0 {
		return s[i+1] //check:conditional
	}
	return 0
}

// Offset has a factor that is a constant only by what was stored.
func Offset(s []int, a int) int {
	g := &struct{ cell, pad int }{cell: 8, pad: 1}
	scaled := a * g.cell // wraps
	if at := scaled + g.pad; a >= 0 && at < len(s) {
		return s[at] //check:conditional
	}
	return 0
}

// Flipped has a sum under a complement.
func Flipped(s []int, a, b int) int {
	sum := a + b // wraps
	if at := -^sum; a >= 0 && b >= 0 && at < len(s) {
		return s[at] //check:conditional
	}
	return 0
}

// Long has a sum that is twenty operations away.
func Long(s []int, a, b int) int {
	sum := a + b // wraps
	at := sum + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1 + 1 - 1
	if a >= 0 && b >= 0 && at < len(s) {
		return s[at] //check:conditional
	}
	return 0
}
