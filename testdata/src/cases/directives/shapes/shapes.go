// Package shapes has directives for another package to rely on.
package shapes

type Chooser interface {
	//polyan:ensures n < 1 || 0 <= i && i < n
	Choose(n int) (i int)
}

type Measurer interface {
	//polyan:ensures size >= 0
	Measure() (size int)
}

//polyan:requires 0 <= w && w <= 1000 && 0 <= h && h <= 1000
//polyan:ensures len(pixels) == w*h
func Pixels(w, h int) (pixels []byte) { return make([]byte, w*h) }

var Depth = 9

//polyan:ensures 0 <= result && result < 4 //check:unproved
func Lie() int { return Depth }

//polyan:invariant W >= 0 && H >= 0 && W*H <= len(Cells)
type Grid struct {
	W, H  int
	Cells []byte
}

func NewGrid(w, h uint8) *Grid { return &Grid{int(w), int(h), make([]byte, int(w)*int(h))} }

//polyan:invariant 0 <= End && End <= len(Text)
type Span struct {
	Text string
	End  int
}

//polyan:invariant 0 <= Level && Level < 4
type Gauge struct{ Level int }

var Main Gauge

func MainLevel(a [4]int) int { return a[Main.Level] }

type Base struct{ Size int }

func (b *Base) Double() int { return 2 * b.Size }

//polyan:invariant 0 <= Size && Size <= len(Data)
type Sheet struct {
	Base
	Data []byte
}
