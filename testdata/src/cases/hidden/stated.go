package hidden

// Each directive here is true, or is broken by a body that is in plain view.

// Wrapped assumes the outcome of a comparison, which a sum that wraps has too.
func Wrapped(a, b int) []int {
	if a < 0 || b < 0 {
		return nil
	}
	isSmall := a+b < 100
	_ = isSmall
	//polyan:assume isSmall // callers see to it
	return make([]int, a+b) //check:unproved
}

// A Portion is never read while it is zero.
//
//polyan:nozero
//polyan:invariant parts >= 1
type Portion struct{ parts int }

// Portioned names a field of a zero value, in a comment alone.
func Portioned(n int, list []int) int {
	var p Portion
	if n >= 1 {
		p = Portion{n}
	}
	//polyan:assert n < 1 || p.parts >= 1
	if n < 1 {
		return list[0] //check:unproved
	}
	return 6 / p.parts //check:proved
}

type figure interface {
	//polyan:ensures result >= 0
	Area() int
	Name() string
}

type hollow struct{}

func (hollow) Area() int { return -len(grades) }

type labelled struct{ figurePart }

type figurePart interface{ Area() int }

func (labelled) Name() string { return "" }

func tiles(f figure) []int { return make([]int, f.Area()) } //check:unproved

// Labelled gets its method from a type that lacks the rest of the interface.
func Labelled() []int { return tiles(labelled{hollow{}}) }

// A Solid can be put together from a Pit and a Lid.
type Solid interface {
	//polyan:ensures result >= 0
	volume() int
	lid()
}

// A Pit has one method of a Solid.
type Pit int

// A Lid has the other.
type Lid struct{}

func (p Pit) volume() int { return int(p) }

func (Lid) lid() {}

// Fill relies on the postcondition.
func Fill(s Solid) []int { return make([]int, s.volume()) } //check:unproved
