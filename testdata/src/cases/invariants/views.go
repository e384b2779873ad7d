package invariants

// A Matrix may be a view of a part of another, whose stride it keeps.
type Matrix struct {
	rows, cols, stride int
	cells              []float64
}

// NewMatrix bounds the sides.
func NewMatrix(rows, cols uint16) *Matrix {
	r, c := int(rows>>1), int(cols>>1)
	return &Matrix{r, c, c, make([]float64, r*c)}
}

// At needs the last cell of the last row to lie in the slice.
func (m *Matrix) At(i, j int) float64 {
	if i < 0 || i >= m.rows || j < 0 || j >= m.cols {
		return 0
	}
	return m.cells[i*m.stride+j] //check:proved
}

// View keeps that.
func (m *Matrix) View(i, j, rows, cols int) *Matrix {
	if i < 0 || j < 0 || rows <= 0 || cols <= 0 || i >= m.rows || j >= m.cols || rows > m.rows-i || cols > m.cols-j {
		return new(Matrix)
	}
	return &Matrix{rows, cols, m.stride, m.cells[i*m.stride+j:]} //check:proved
}

// A Board has rows that are further apart than they are long.
type Board struct {
	w, h, apart int
	squares     []int
}

// NewBoard refuses a size that would wrap.
func NewBoard(w, h int) *Board {
	if w < 0 || h <= 0 || w > 1<<20 || h > (1<<30)/(w+2) {
		return nil
	}
	return &Board{w, h, w + 2, make([]int, h*(w+2))}
}

// Sum has no test but the ends of its loops.
func (b *Board) Sum() (sum int) {
	for y := range b.h {
		for x := range b.w {
			sum += b.squares[y*b.apart+x] //check:proved
		}
	}
	return sum
}

// A Lattice is a matrix whose views may have a row too many.
type Lattice struct {
	rows, cols, pitch int
	cells             []float64
}

// NewLattice starts out right.
func NewLattice(rows, cols uint8) *Lattice {
	return &Lattice{int(rows), int(cols), int(cols), make([]float64, int(rows)*int(cols))}
}

// At trusts the views.
func (m *Lattice) At(i, j int) float64 {
	if i < 0 || i >= m.rows || j < 0 || j >= m.cols {
		return 0
	}
	return m.cells[i*m.pitch+j] //check:unproved
}

// Below forgets to take off the row that it skips.
func (m *Lattice) Below() *Lattice {
	if m.rows < 2 || m.cols < 1 {
		return m
	}
	return &Lattice{m.rows, m.cols, m.pitch, m.cells[m.pitch:]}
}

// A Vast is a matrix whose size is right only modulo that of int.
type Vast struct {
	rows, cols, step int
	cells            []struct{}
}

// NewVast has a product that may wrap.
func NewVast(rows, cols int) *Vast {
	if rows < 0 || cols < 0 {
		return nil
	}
	return &Vast{rows, cols, cols, make([]struct{}, rows*cols)}
}

// At trusts that it did not.
func (m *Vast) At(i, j int) struct{} {
	if i < 0 || i >= m.rows || j < 0 || j >= m.cols {
		return struct{}{}
	}
	return m.cells[i*m.step+j] //check:unproved
}

type spot struct{ x, y int }

type frame struct{ least, limit spot }

func (p spot) in(f frame) bool {
	return f.least.x <= p.x && p.x < f.limit.x && f.least.y <= p.y && p.y < f.limit.y
}

// A Picture has four bytes for each spot of a frame that need not start at zero.
type Picture struct {
	bytes  []byte
	stride int
	frame  frame
}

// NewPicture puts the origin anywhere.
func NewPicture(x, y int16, w, h uint8) *Picture {
	f := frame{spot{int(x), int(y)}, spot{int(x) + int(w), int(y) + int(h)}}
	return &Picture{make([]byte, 4*int(w)*int(h)), 4 * int(w), f}
}

func (p *Picture) offset(x, y int) int {
	return (y-p.frame.least.y)*p.stride + (x-p.frame.least.x)*4
}

// Alpha needs a product from a helper, and one from the invariant.
func (p *Picture) Alpha(x, y int) byte {
	if !(spot{x, y}).in(p.frame) {
		return 0
	}
	return p.bytes[p.offset(x, y)+3] //check:proved
}

// From shares the bytes from a spot on.
func (p *Picture) From(x, y int) *Picture {
	if !(spot{x, y}).in(p.frame) {
		return new(Picture)
	}
	return &Picture{p.bytes[p.offset(x, y):], p.stride, frame{spot{x, y}, p.frame.limit}} //check:proved
}

// A Reel is a tape that hands out a pointer into one of its bookmarks.
type Reel struct {
	song string
	now  bookmark
}

// Position lets its caller write there.
func (r *Reel) Position() *int { return &r.now.at }

// Rest trusts the bookmark.
func (r *Reel) Rest() string {
	if r.now.at < len(r.song) {
		r.now.at++
	}
	return r.song[r.now.at:] //check:unproved
}

// A Cassette is a tape whose saved bookmark outlives its text.
type Cassette struct {
	side       string
	now, saved bookmark
}

// Load resets only one bookmark.
func (c *Cassette) Load(side string) { c.now, c.side = bookmark{}, side }

// Skip moves on, and saves the place.
func (c *Cassette) Skip() {
	if c.now.at < len(c.side) {
		c.now.at++
	}
	c.saved = c.now
}

// Restore copies it back.
func (c *Cassette) Restore() { c.now = c.saved }

// Rest trusts the bookmark.
func (c *Cassette) Rest() string { return c.side[c.now.at:] } //check:unproved

// A Trip is a route whose kind can be set apart from its stops.
type Trip struct {
	kind   uint8
	places []string
}

// RoundTrip starts out right.
func RoundTrip(to, back string) Trip { return Trip{2, []string{to, back}} }

// Extend changes the tag alone.
func (t *Trip) Extend() { t.kind++ }

// End trusts the tag.
func (t Trip) End() string {
	if t.kind == 2 {
		return t.places[1] //check:unproved
	}
	return ""
}
