// Package float bounds the floating-point values of go/ssa, with their rounding, infinities and NaN.
// It works on demand, so code without floats pays nothing.
package float

import (
	"go/token"
	"math"

	"github.com/polyan/polyan/analysis/internal/library"
)

// A Range holds the numbers from Lo to Hi, infinities included, and perhaps NaN. If Lo > Hi it has no numbers.
type Range struct {
	Lo, Hi float64
	NaN    bool
}

func anything() Range { return Range{math.Inf(-1), math.Inf(1), true} }

func nothing() Range { return Range{math.Inf(1), math.Inf(-1), false} }

func point(x float64) Range { return Range{x, x, false} }

func (r Range) hasNumbers() bool { return r.Lo <= r.Hi }

func (r Range) hasZero() bool { return r.Lo <= 0 && 0 <= r.Hi }

func (r Range) hasInfinity() bool {
	return r.hasNumbers() && (math.IsInf(r.Lo, 0) || math.IsInf(r.Hi, 0))
}

func (r Range) join(s Range) Range {
	switch {
	case !r.hasNumbers():
		r.Lo, r.Hi = s.Lo, s.Hi
	case s.hasNumbers():
		r.Lo, r.Hi = min(r.Lo, s.Lo), max(r.Hi, s.Hi)
	}
	return Range{r.Lo, r.Hi, r.NaN || s.NaN}
}

func (r Range) meet(s Range) Range { return Range{max(r.Lo, s.Lo), min(r.Hi, s.Hi), r.NaN && s.NaN} }

// through returns the range of a function that never falls.
func (r Range) through(f func(float64) float64) Range {
	if !r.hasNumbers() {
		return r
	}
	return Range{f(r.Lo), f(r.Hi), r.NaN}
}

func (r Range) neg() Range { return Range{-r.Hi, -r.Lo, r.NaN} }

func (r Range) abs() Range {
	natural := Range{0, math.Inf(1), true}
	return r.meet(natural).join(r.neg().meet(natural))
}

// narrow rounds r to float32.
func (r Range) narrow() Range {
	return r.through(func(x float64) float64 { return float64(float32(x)) })
}

func below(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }

func above(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }

// arithmetic returns the range of x op y in float64. If fusable, a product may also go unrounded into a sum.
//
// Soundness: rounding never reverses an order, and each operation is monotonic in each operand
// on either side of a zero divisor. Only the cases listed for NaN make it from numbers.
func arithmetic(op token.Token, x, y Range, fusable bool) Range {
	r := nothing()
	if r.NaN = x.NaN || y.NaN; !x.hasNumbers() || !y.hasNumbers() {
		return r
	}
	switch op {
	case token.SUB:
		return arithmetic(token.ADD, x, y.neg(), false)
	case token.MUL:
		r.NaN = r.NaN || x.hasZero() && y.hasInfinity() || y.hasZero() && x.hasInfinity()
	case token.QUO:
		if y.hasZero() {
			return Range{math.Inf(-1), math.Inf(1), r.NaN || x.hasZero() || x.hasInfinity() && y.hasInfinity()}
		}
	}
	for _, a := range [2]float64{x.Lo, x.Hi} {
		for _, b := range [2]float64{y.Lo, y.Hi} {
			r = r.join(corner(op, a, b, fusable))
		}
	}
	return r
}

func corner(op token.Token, a, b float64, fusable bool) Range {
	// The conversions keep this very code from being fused.
	z := map[token.Token]float64{token.ADD: float64(a + b), token.MUL: float64(a * b), token.QUO: float64(a / b)}[op]
	switch {
	case math.IsNaN(z) && op == token.ADD:
		return Range{math.Inf(1), math.Inf(-1), true}.join(point(a)).join(point(b))
	case math.IsNaN(z):
		return Range{0, 0, true} // the neighbouring corners cover the rest
	case fusable && op == token.MUL && a != 0 && b != 0 && (math.FMA(a, b, -z) != 0 || math.Abs(z) < 0x1p-900):
		if (a > 0) == (b > 0) {
			return Range{max(below(z), 0), above(z), false}
		}
		return Range{below(z), min(above(z), 0), false}
	}
	return point(z)
}

// extreme returns the range of the lesser or the greater of x and y.
func extreme(x, y Range, lesser bool) Range {
	if !lesser {
		return extreme(x.neg(), y.neg(), true).neg()
	}
	if !x.hasNumbers() || !y.hasNumbers() {
		return x.join(y) // math.Min of NaN and an infinity may be that infinity
	}
	return Range{min(x.Lo, y.Lo), min(x.Hi, y.Hi), x.NaN || y.NaN}
}

// slack is more than the relative error of the functions of package math.
const slack = 0x1p-40

func (r Range) loosened() Range {
	if !r.hasNumbers() {
		return r
	}
	lo, hi := min(r.Lo, math.MaxFloat64), max(r.Hi, -math.MaxFloat64)
	lo, hi = lo-(math.Abs(lo)*slack+0x1p-1000), hi+(math.Abs(hi)*slack+0x1p-1000)
	return Range{lo, hi, r.NaN}
}

// function returns the range of a function of package math with one argument, or false.
func function(name library.Math, x Range) (Range, bool) {
	within := func(lo, hi float64) Range {
		r := x.meet(Range{lo, hi, true})
		r.NaN = x.NaN || x.hasNumbers() && (x.Lo < lo || x.Hi > hi)
		return r
	}
	switch name {
	case library.Abs:
		return x.abs(), true
	case library.Floor, library.Ceil, library.Trunc, library.Round, library.RoundToEven:
		return x.through(name.Func()), true
	case library.Sqrt:
		return within(0, math.Inf(1)).through(math.Sqrt), true
	case library.Sin, library.Cos:
		return Range{-1, 1, x.NaN || x.hasInfinity()}.loosened(), true
	case library.Exp:
		// Some architectures give up a little early, at either end.
		r := x.through(math.Exp).loosened()
		if x.Hi > 700 {
			r.Hi = math.Inf(1)
		}
		if x.Lo < -700 {
			r.Lo = 0
		}
		return r, true
	case library.Log, library.Log2, library.Log10:
		r := within(0, math.Inf(1)).through(name.Func())
		if x.Lo < 0x1p-1000 {
			r.Lo = math.Inf(-1) // some architectures are far off for subnormal numbers
		}
		if r.hasNumbers() {
			r.Lo, r.Hi = r.Lo-slack, max(r.Hi, -300)+slack
		}
		return r.loosened(), true
	case library.Atan:
		return x.through(math.Atan).loosened(), true
	case library.Tanh:
		return x.through(math.Tanh).loosened(), true
	case library.Asin:
		return Range{-math.Pi / 2, math.Pi / 2, within(-1, 1).NaN}.loosened(), true
	case library.Acos:
		return Range{0, math.Pi, within(-1, 1).NaN}.loosened(), true
	}
	return Range{}, false
}
