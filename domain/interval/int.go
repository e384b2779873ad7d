package interval

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math/big"
	"math/bits"

	"github.com/polyan/polyan/exact"
)

// An Int is a signed 128-bit integer. That holds every Go integer, and sums of their multiples,
// without allocating. Callers keep results in range, except where a method reports overflow.
type Int struct {
	high int64
	low  uint64
}

// FromInt64 returns n as an Int.
func FromInt64(n int64) Int { return Int{n >> 63, uint64(n)} }

// FromUint64 returns n as an Int.
func FromUint64(n uint64) Int { return Int{0, n} }

// FromExact returns n as an Int, and whether it has at most 120 bits.
func FromExact(n exact.Int) (Int, bool) {
	if small, ok := n.Int64(); ok {
		return FromInt64(small), true
	}
	b := n.Big()
	high := new(big.Int).Rsh(b, 64)
	return Int{high.Int64(), new(big.Int).Sub(b, new(big.Int).Lsh(high, 64)).Uint64()}, b.BitLen() <= 120
}

// Pow2 returns 2 to the power of k, for k below 127.
func Pow2(k int) Int {
	if k < 64 {
		return Int{0, 1 << k}
	}
	return Int{1 << (k - 64), 0}
}

// Int64 returns x, and whether it fits in an int64.
func (x Int) Int64() (int64, bool) { return int64(x.low), x.high == int64(x.low)>>63 }

// Exact returns x as an integer of any size.
func (x Int) Exact() exact.Int {
	if n, ok := x.Int64(); ok {
		return exact.NewInt(n)
	}
	n := big.NewInt(x.high)
	return exact.IntFromBig(n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(x.low)))
}

// String returns x in decimal.
func (x Int) String() string { return x.Exact().String() }

// Sign returns -1, 0 or 1.
func (x Int) Sign() int { return x.Cmp(Int{}) }

// Cmp returns the sign of x - y.
func (x Int) Cmp(y Int) int {
	if x.high != y.high {
		return cmp.Compare(x.high, y.high)
	}
	return cmp.Compare(x.low, y.low)
}

// Less reports whether x < y.
func (x Int) Less(y Int) bool { return x.high < y.high || x.high == y.high && x.low < y.low }

// Min returns the lesser of x and y.
func (x Int) Min(y Int) Int {
	if y.Less(x) {
		return y
	}
	return x
}

// Max returns the greater of x and y.
func (x Int) Max(y Int) Int {
	if x.Less(y) {
		return y
	}
	return x
}

// Add returns x + y.
func (x Int) Add(y Int) Int {
	low, carry := bits.Add64(x.low, y.low, 0)
	return Int{x.high + y.high + int64(carry), low}
}

// Plus returns x + n.
func (x Int) Plus(n int64) Int { return x.Add(FromInt64(n)) }

// Sub returns x - y.
func (x Int) Sub(y Int) Int {
	low, borrow := bits.Sub64(x.low, y.low, 0)
	return Int{x.high - y.high - int64(borrow), low}
}

// Neg returns -x.
func (x Int) Neg() Int { return Int{}.Sub(x) }

// Abs returns the magnitude of x.
func (x Int) Abs() Int {
	if x.high < 0 {
		return x.Neg()
	}
	return x
}

// BitLen returns the number of bits in the magnitude of x.
func (x Int) BitLen() int {
	if x = x.Abs(); x.high != 0 {
		return 64 + bits.Len64(uint64(x.high))
	}
	return bits.Len64(x.low)
}

// Mul returns x * y.
func (x Int) Mul(y Int) Int {
	high, low := bits.Mul64(x.low, y.low)
	return Int{int64(high) + x.high*int64(y.low) + y.high*int64(x.low), low}
}

// Shr returns x divided by 2 to the power of k, rounded down.
func (x Int) Shr(k int) Int {
	if k >= 64 {
		return Int{x.high >> 63, uint64(x.high >> (k - 64))}
	}
	return Int{x.high >> k, x.low>>k | uint64(x.high)<<(64-k)}
}

// Quo returns x / y rounded toward zero. The magnitude of y is from 1 to 2^64-1.
func (x Int) Quo(y Int) Int {
	n, d := x.Abs(), y.Abs().low
	low, _ := bits.Div64(uint64(n.high)%d, n.low, d)
	q := Int{int64(uint64(n.high) / d), low}
	if (x.high < 0) != (y.high < 0) {
		return q.Neg()
	}
	return q
}

// Floor returns x / d rounded down, for a positive d.
func (x Int) Floor(d int64) Int {
	switch {
	case d == 1:
		return x
	case x.high < 0:
		x = x.Plus(1 - d)
	}
	return x.Quo(FromInt64(d))
}

// MarshalBinary returns x as a varint for each half.
func (x Int) MarshalBinary() ([]byte, error) {
	return binary.AppendVarint(binary.AppendVarint(nil, x.high), int64(x.low)), nil
}

// UnmarshalBinary is the inverse of MarshalBinary.
func (x *Int) UnmarshalBinary(data []byte) error {
	high, n := binary.Varint(data)
	low, m := binary.Varint(data[max(n, 0):])
	if n <= 0 || m <= 0 || n+m != len(data) {
		return errors.New("interval: malformed integer")
	}
	*x = Int{high, uint64(low)}
	return nil
}
