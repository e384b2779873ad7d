package exact

import "math/big"

// A Rat is a rational number of any size, in lowest terms.
type Rat struct {
	num Int
	den Int // greater than 1, or 0 for an integer
}

// NewRat returns num/den. It panics if den is 0.
func NewRat(num, den int64) Rat { return Fraction(NewInt(num), NewInt(den)) }

// Fraction returns num/den. It panics if den is 0.
func Fraction(num, den Int) Rat {
	switch {
	case den.IsZero():
		panic("exact: division by zero")
	case den.IsOne():
		return Rat{num: num}
	}
	g := num.GCD(den)
	if den.Sign() < 0 {
		g = g.Neg()
	}
	return reduced(num.Div(g), den.Div(g))
}

func reduced(num, den Int) Rat {
	if den.IsOne() || num.IsZero() {
		return Rat{num: num}
	}
	return Rat{num, den}
}

// RatFromBig returns the value of r, and keeps no reference to it.
func RatFromBig(r *big.Rat) Rat { return reduced(IntFromBig(r.Num()), IntFromBig(r.Denom())) }

// Rat returns x as a rational.
func (x Int) Rat() Rat { return Rat{num: x} }

// Big returns x as a new big.Rat.
func (x Rat) Big() *big.Rat { return new(big.Rat).SetFrac(x.num.view(), x.Den().view()) }

// Num returns the numerator, which carries the sign.
func (x Rat) Num() Int { return x.num }

// Den returns the denominator, which is positive.
func (x Rat) Den() Int {
	if x.IsInt() {
		return Int{small: 1}
	}
	return x.den
}

// IsInt reports whether x is an integer.
func (x Rat) IsInt() bool { return x.den.IsZero() }

// Sign returns -1, 0 or 1.
func (x Rat) Sign() int { return x.num.Sign() }

// Cmp returns the sign of x - y.
func (x Rat) Cmp(y Rat) int {
	if x.IsInt() && y.IsInt() {
		return x.num.Cmp(y.num)
	}
	return x.num.Mul(y.Den()).Cmp(y.num.Mul(x.Den()))
}

// Neg returns -x.
func (x Rat) Neg() Rat { return Rat{x.num.Neg(), x.den} }

// Add returns x + y.
func (x Rat) Add(y Rat) Rat {
	if x.IsInt() && y.IsInt() {
		return Rat{num: x.num.Add(y.num)}
	}
	g := x.Den().GCD(y.Den())
	xScale, yScale := y.Den().Div(g), x.Den().Div(g)
	return Fraction(MulAdd(x.num, xScale, y.num, yScale), x.Den().Mul(xScale))
}

// Sub returns x - y.
func (x Rat) Sub(y Rat) Rat { return x.Add(y.Neg()) }

// Mul returns x * y.
func (x Rat) Mul(y Rat) Rat {
	if x.IsInt() && y.IsInt() {
		return Rat{num: x.num.Mul(y.num)}
	}
	// Cancelling first keeps the products small.
	g, h := x.num.GCD(y.Den()), y.num.GCD(x.Den())
	return reduced(x.num.Div(g).Mul(y.num.Div(h)), x.Den().Div(h).Mul(y.Den().Div(g)))
}

// Quo returns x / y. It panics if y is 0.
func (x Rat) Quo(y Rat) Rat { return x.Mul(Fraction(y.Den(), y.num)) }

// Floor returns the greatest integer that is at most x.
func (x Rat) Floor() Int {
	if x.IsInt() {
		return x.num
	}
	return x.num.Div(x.den)
}

// Ceil returns the least integer that is at least x.
func (x Rat) Ceil() Int { return x.Neg().Floor().Neg() }

// String returns x as "n" or "n/d".
func (x Rat) String() string {
	if x.IsInt() {
		return x.num.String()
	}
	return x.num.String() + "/" + x.den.String()
}
