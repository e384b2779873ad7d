package mechanisms

// A Board keeps as many cells as its sides multiply to.
type Board struct {
	w, h  int
	cells []int
}

// NewBoard bounds the sides.
func NewBoard(w, h int) *Board {
	if w < 0 || h < 0 || w > 1<<10 || h > 1<<10 {
		return nil
	}
	return &Board{w, h, make([]int, w*h)}
}

func (b *Board) offset(x, y int) int { return y*b.w + x }

// At gets its index from a helper.
func (b *Board) At(x, y int) int {
	if x < 0 || y < 0 || x >= b.w || y >= b.h {
		return 0
	}
	return b.cells[b.offset(x, y)] //check:proved
}

// A Sheet is a board whose sides may be anything.
type Sheet struct {
	w, h  int
	boxes []int
}

// NewSheet has a product that may wrap.
func NewSheet(w, h int) *Sheet { return &Sheet{w, h, make([]int, w*h)} }

// At is safe unless it did.
func (s *Sheet) At(x, y int) int {
	if x < 0 || y < 0 || x >= s.w || y >= s.h {
		return 0
	}
	return s.boxes[y*s.w+x] //check:conditional
}

// A Canvas changes a side and not its dots.
type Canvas struct {
	w, h int
	dots []int
}

// NewCanvas starts out right.
func NewCanvas(w, h uint8) *Canvas { return &Canvas{int(w), int(h), make([]int, int(w)*int(h))} }

// Widen breaks that.
func (c *Canvas) Widen() { c.w = 255 }

// At trusts it.
func (c *Canvas) At(x, y int) int {
	if x < 0 || y < 0 || x >= c.w || y >= c.h {
		return 0
	}
	return c.dots[y*c.w+x] //check:unproved
}

func narrowOffset(x, y, w int) int { return int(int8(y*w + x)) }

// NarrowAt has a helper that is no polynomial.
func NarrowAt(cells *[256]int, x, y, w int) int {
	if x < 0 || y < 0 || x >= w || y >= 16 || w > 16 {
		return 0
	}
	return cells[narrowOffset(x, y, w)] //check:unproved
}

// Flags has a word for each 64 bits, which only its constructor shows.
type Flags struct {
	words []uint64
	n     int
}

// NewFlags rounds up.
func NewFlags(n uint16) *Flags { return &Flags{make([]uint64, (int(n)+63)/64), int(n)} }

// Word relies on that.
func (f *Flags) Word(i int) uint64 {
	if i < 0 || i >= f.n {
		return 0
	}
	return f.words[i/64] //check:proved
}
