package traps

// Each type here would have an invariant, but for what generic code or a type with the same names of fields does.

type gear struct{ teeth int }

func newGear(n uint8) *gear { return &gear{int(n) + 1} }

func (g *gear) pitch() int { return 360 / g.teeth } //check:unproved

func pitchOfBlank[S ~[]gear](i int) int {
	gears := make(S, i&1+1)
	return gears[0].pitch()
}

// PitchOfBlank makes zero values where only a constraint names the slice.
func PitchOfBlank(i int) int { return newGear(1).pitch() + pitchOfBlank[[]gear](i) }

type (
	lever struct{ notch int }
	crank struct{ notch int }
)

func (l *lever) notches() []int { return make([]int, l.notch) } //check:unproved

func recast[To, From *lever | *crank](p From) To { return To(p) }

// NotchesOfCrank converts between two type parameters.
func NotchesOfCrank(n uint8, visit func()) int {
	l, c := &lever{int(n)}, &crank{-1}
	levers := []*lever{l, recast[*lever](c)}
	visit()
	return len(levers[n&1].notches())
}

// A Tally never falls.
type Tally struct{ strokes int }

// Set keeps it so.
func (t *Tally) Set(n uint8) { t.strokes = int(n) }

// Marks relies on that.
func (t *Tally) Marks() []int { return make([]int, t.strokes) }

type strokes int

// Undo is promoted.
func (s *strokes) Undo() { *s-- }

// A Score embeds what a Tally has as a plain field.
type Score[T any] struct{ strokes }

// Marks is that of a Tally.
func (s *Score[T]) Marks() []int { return make([]int, s.strokes) } //check:unproved

type cog struct{ cogs int }

func newCog(n uint8) *cog { return &cog{int(n) + 1} }

func (c cog) angle() int { return 360 / c.cogs } //check:unproved

func withZero[T any](f func(T) int) int {
	var zero T
	return f(zero)
}

// AngleOfMissing reads a nil map that is nowhere but in a parameter.
func AngleOfMissing() int {
	return newCog(1).angle() + withZero(func(m map[int]cog) int { return m[0].angle() })
}
