// Package interval encloses real numbers between two float64 values.
//
// Every operation finds out exactly which way it rounded, and steps outward only if it has to.
// So a result holds all true values, and is exact wherever float64 can be. Products are
// converted explicitly so that no compiler fuses them, and all machines agree.
package interval

import (
	"math"
	"math/big"
)

// An Interval is the reals from Lo to Hi. Lo may be -Inf and Hi +Inf; it is empty if Lo > Hi.
// Operations take intervals that are not empty.
type Interval struct{ Lo, Hi float64 }

// Point returns the interval of the one finite number x.
func Point(x float64) Interval { return Interval{x, x} }

// Whole returns the interval of all reals.
func Whole() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// NonNegative returns the interval of the reals from 0 up.
func NonNegative() Interval { return Interval{0, math.Inf(1)} }

// Around returns an interval that holds r.
func Around(r *big.Rat) Interval {
	// Float64 can call a number exact that it has rounded to zero.
	x, exact := r.Float64()
	if exact && (r.Sign() == 0 || math.Abs(x) >= tiny) {
		return Point(x)
	}
	if r.Sign() > 0 {
		return Interval{max(previous(x), 0), -previous(-x)}
	}
	return Interval{previous(x), min(-previous(-x), 0)}
}

// IsEmpty reports whether x holds no number.
func (x Interval) IsEmpty() bool { return x.Lo > x.Hi }

// IsFinite reports whether both ends are.
func (x Interval) IsFinite() bool { return x.Magnitude() <= math.MaxFloat64 }

// Magnitude returns the greatest absolute value in x.
func (x Interval) Magnitude() float64 { return max(-x.Lo, x.Hi) }

// Center returns a number near the middle of x, and how far from it x reaches at most.
func (x Interval) Center() (mid, radius float64) {
	if !x.IsFinite() {
		return 0, math.Inf(1)
	}
	mid = float64(x.Lo/2) + float64(x.Hi/2)
	return mid, x.Sub(Point(mid)).Magnitude()
}

// Meet returns the intersection, which may be empty.
func (x Interval) Meet(y Interval) Interval { return Interval{max(x.Lo, y.Lo), min(x.Hi, y.Hi)} }

// Hull returns the least interval that holds both.
func (x Interval) Hull(y Interval) Interval { return Interval{min(x.Lo, y.Lo), max(x.Hi, y.Hi)} }

// Max encloses the greater of a value of x and one of y.
func (x Interval) Max(y Interval) Interval { return Interval{max(x.Lo, y.Lo), max(x.Hi, y.Hi)} }

// Neg encloses -x.
func (x Interval) Neg() Interval { return Interval{-x.Hi, -x.Lo} }

// Add encloses x + y, which rises with both.
func (x Interval) Add(y Interval) Interval {
	return Interval{addDown(x.Lo, y.Lo), -addDown(-x.Hi, -y.Hi)}
}

// Sub encloses x - y.
func (x Interval) Sub(y Interval) Interval { return x.Add(y.Neg()) }

// Mul encloses x * y, which is extreme at the corners.
func (x Interval) Mul(y Interval) Interval {
	switch {
	case x.Lo >= 0 && y.Lo >= 0:
		return Interval{mulDown(x.Lo, y.Lo), -mulDown(-x.Hi, y.Hi)}
	case x.Lo == x.Hi && x.Lo >= 0:
		return Interval{mulDown(x.Lo, y.Lo), -mulDown(-x.Lo, y.Hi)}
	}
	return Interval{
		min(mulDown(x.Lo, y.Lo), mulDown(x.Lo, y.Hi), mulDown(x.Hi, y.Lo), mulDown(x.Hi, y.Hi)),
		-min(mulDown(-x.Lo, y.Lo), mulDown(-x.Lo, y.Hi), mulDown(-x.Hi, y.Lo), mulDown(-x.Hi, y.Hi)),
	}
}

// Div encloses x / y for the values of y other than 0. On each side of 0 it is extreme at the corners.
func (x Interval) Div(y Interval) Interval {
	if y.Lo < 0 && y.Hi <= 0 {
		x, y = x.Neg(), y.Neg()
	}
	if y.Lo < 0 || y.Hi == 0 {
		return Whole()
	}
	least := func(a float64) float64 {
		if a >= 0 {
			return divDown(a, y.Hi)
		}
		return divDown(a, y.Lo)
	}
	return Interval{least(x.Lo), -least(-x.Hi)}
}

// Pow encloses x^n for n >= 0: odd powers rise, and even ones rise with the absolute value.
func (x Interval) Pow(n int) Interval {
	power := func(base Interval) Interval {
		result := Point(1)
		for range n {
			result = result.Mul(base)
		}
		return result
	}
	if n%2 == 0 || x.Lo >= 0 {
		return power(Interval{max(x.Lo, -x.Hi, 0), x.Magnitude()})
	}
	if x.Hi <= 0 {
		return power(x.Neg()).Neg()
	}
	return Interval{-power(Interval{0, -x.Lo}).Hi, power(Interval{0, x.Hi}).Hi}
}

// Sqrt encloses the square roots of the values of x that are not negative, of which there must be one.
func (x Interval) Sqrt() Interval {
	lo, hi := math.Sqrt(max(x.Lo, 0)), math.Sqrt(x.Hi)
	if lo > 0 && (x.Lo < tiny || math.FMA(lo, lo, -x.Lo) > 0) {
		lo = previous(lo)
	}
	if hi > 0 && (x.Hi < tiny || math.FMA(hi, hi, -x.Hi) < 0) {
		hi = -previous(-hi)
	}
	return Interval{lo, hi}
}

// Below tiny the error of an operation may itself underflow, and so is assumed.
const tiny = 0x1p-900

func previous(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }

// addDown returns a number that is at most a + b. It finds the error by Knuth's two-sum.
func addDown(a, b float64) float64 {
	sum := a + b
	bPart := sum - a
	if (a-(sum-bPart))+(b-bPart) >= 0 {
		return sum
	}
	return previous(sum)
}

// mulDown returns a number that is at most a * b, where 0 times an infinite end is 0.
func mulDown(a, b float64) float64 {
	product := float64(a * b)
	switch {
	case a == 0 || b == 0, product == 0 && !math.Signbit(product):
		return 0
	case math.Abs(product) >= tiny && math.FMA(a, b, -product) >= 0:
		return product
	}
	return previous(product)
}

// divDown returns a number that is at most a / b, for b >= 0 and not both infinite.
func divDown(a, b float64) float64 {
	quotient := a / math.Abs(b)
	switch {
	case a == 0, a > 0 && quotient == 0, b > math.MaxFloat64:
		return 0
	case math.Abs(quotient) >= tiny && math.Abs(a) >= tiny && math.FMA(-quotient, b, a) >= 0:
		return quotient
	}
	return previous(quotient)
}
