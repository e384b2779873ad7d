package invariants

import (
	"math/bits"
	"testing"

	"cases/run"
)

func TestViewsPanic(t *testing.T) {
	const half = 1 << (bits.UintSize / 2)
	for name, f := range map[string]func(){
		"row too many": func() { NewLattice(2, 2).Below().At(1, 1) },
		"wrapped":      func() { NewVast(half, half).At(0, 1) },
		"pointer":      func() { var r Reel; *r.Position() = 3; r.Rest() },
		"stale": func() {
			var c Cassette
			c.Load("ab")
			c.Skip()
			c.Load("")
			c.Restore()
			c.Rest()
		},
		"tag": func() { var t Trip; t.Extend(); t.Extend(); t.End() },
	} {
		t.Run(name, func(t *testing.T) { run.Panics(t, f) })
	}
}

func TestViewsAreSafe(t *testing.T) {
	for n := range 6 * 6 * 6 * 6 {
		a, b, c, d := n%6-1, n/6%6-1, n/36%6-1, n/216-1
		NewMatrix(8, 6).View(a, b, c, d).View(b, a, d, c).At(c-1, d-1)
		NewMatrix(8, 6).View(a, b, c, d).At(c-1, d-1)
		NewBoard(a+1, b+2).Sum()
		NewPicture(-1, 1, 4, 3).From(a, b).Alpha(c, d)
	}
}
