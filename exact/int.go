// Package exact provides integers, rationals and affine forms without rounding or overflow.
//
// All values are immutable and safe to share, and each zero value is the number zero.
// Arithmetic allocates nothing while its operands and result fit in an int64, and grows
// into math/big beyond that. Compare values with Cmp or Equal, never with ==.
package exact

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// An Int is an integer of any size.
type Int struct {
	small int64    // the value if large is nil; never MinInt64, so that negation cannot wrap
	large *big.Int // set only if the value cannot be small; never modified
}

// NewInt returns n as an Int.
func NewInt(n int64) Int {
	if n == math.MinInt64 {
		return Int{large: big.NewInt(n)}
	}
	return Int{small: n}
}

// IntFromBig returns the value of n, and keeps no reference to it.
func IntFromBig(n *big.Int) Int {
	if n.IsInt64() {
		return NewInt(n.Int64())
	}
	return Int{large: new(big.Int).Set(n)}
}

// adopt takes ownership of n.
func adopt(n *big.Int) Int {
	if n.IsInt64() && n.Int64() != math.MinInt64 {
		return Int{small: n.Int64()}
	}
	return Int{large: n}
}

// view returns x as a big.Int that must not be modified.
func (x Int) view() *big.Int {
	if x.large != nil {
		return x.large
	}
	return big.NewInt(x.small)
}

// Big returns x as a new big.Int.
func (x Int) Big() *big.Int { return new(big.Int).Set(x.view()) }

// Int64 returns x, and whether it fits in an int64.
func (x Int) Int64() (int64, bool) {
	if x.large == nil {
		return x.small, true
	}
	return x.large.Int64(), x.large.IsInt64()
}

// IsZero reports whether x is 0.
func (x Int) IsZero() bool { return x.small == 0 && x.large == nil }

// IsOne reports whether x is 1.
func (x Int) IsOne() bool { return x.small == 1 }

// Sign returns -1, 0 or 1.
func (x Int) Sign() int {
	if x.large != nil {
		return x.large.Sign()
	}
	return int(x.small>>63) | int(uint64(-x.small)>>63)
}

// Cmp returns the sign of x - y.
func (x Int) Cmp(y Int) int {
	switch {
	case x.large == nil && y.large == nil:
		return cmp.Compare(x.small, y.small)
	case x.large == nil:
		return -y.large.Sign()
	case y.large == nil:
		return x.large.Sign()
	}
	return x.large.Cmp(y.large)
}

// Neg returns -x.
func (x Int) Neg() Int {
	if x.large == nil {
		return Int{small: -x.small}
	}
	return Int{large: new(big.Int).Neg(x.large)}
}

// Abs returns the magnitude of x.
func (x Int) Abs() Int {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Add returns x + y.
func (x Int) Add(y Int) Int {
	if x.large == nil && y.large == nil {
		if sum, ok := addSmall(x.small, y.small); ok {
			return Int{small: sum}
		}
	}
	return adopt(new(big.Int).Add(x.view(), y.view()))
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int { return x.Add(y.Neg()) }

// Mul returns x * y.
func (x Int) Mul(y Int) Int {
	switch {
	case x.large == nil && y.large == nil:
		if product, ok := mulSmall(x.small, y.small); ok {
			return Int{small: product}
		}
	case x.IsOne() || y.IsZero():
		return y
	case y.IsOne() || x.IsZero():
		return x
	}
	return adopt(new(big.Int).Mul(x.view(), y.view()))
}

// MulAdd returns a*x + b*y.
func MulAdd(a, x, b, y Int) Int {
	const half = 1 << 30
	narrow := uint64((a.small+half)|(x.small+half)|(b.small+half)|(y.small+half)) < 2*half
	if narrow && a.large == nil && x.large == nil && b.large == nil && y.large == nil {
		return Int{small: a.small*x.small + b.small*y.small}
	}
	return a.Mul(x).Add(b.Mul(y))
}

// Div returns x / y rounded toward minus infinity. It panics if y is 0.
func (x Int) Div(y Int) Int {
	if y.IsOne() {
		return x
	}
	if x.large == nil && y.large == nil {
		q := x.small / y.small
		if q*y.small != x.small && (x.small < 0) != (y.small < 0) {
			q--
		}
		return Int{small: q}
	}
	if y.Sign() < 0 {
		x, y = x.Neg(), y.Neg()
	}
	return adopt(new(big.Int).Div(x.view(), y.view()))
}

// GCD returns the greatest common divisor of x and y, which is 0 only if both are.
func (x Int) GCD(y Int) Int {
	if x.IsOne() || y.IsOne() {
		return Int{small: 1}
	}
	if x.large != nil || y.large != nil {
		return adopt(new(big.Int).GCD(nil, nil, x.view(), y.view()))
	}
	a, b := magnitude(x.small), magnitude(y.small)
	for b != 0 {
		a, b = b, a%b
	}
	return Int{small: int64(a)}
}

// String returns x in decimal.
func (x Int) String() string {
	if x.large != nil {
		return x.large.String()
	}
	return strconv.FormatInt(x.small, 10)
}

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }

func addSmall(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (a^sum)&(b^sum) >= 0 && sum != math.MinInt64
}

func mulSmall(a, b int64) (int64, bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}
