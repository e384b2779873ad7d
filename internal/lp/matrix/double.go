package matrix

import (
	"math/big"
	"math/bits"
)

// This file computes in two words, which is where most entries that outgrow one still fit.

// An int128 is a two's complement integer. Its arithmetic wraps.
type int128 struct{ high, low uint64 }

func mul128(a, b int64) int128 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return int128{high - uint64(a>>63&b) - uint64(b>>63&a), low}
}

func (a int128) add(b int128) int128 {
	low, carry := bits.Add64(a.low, b.low, 0)
	high, _ := bits.Add64(a.high, b.high, carry)
	return int128{high, low}
}

func (a int128) neg() int128 { return int128{^a.high, ^a.low}.add(int128{0, 1}) }

func (a int128) mul(b int128) int128 {
	high, low := bits.Mul64(a.low, b.low)
	return int128{high + a.high*b.low + a.low*b.high, low}
}

// shiftRight divides by 2^n, for n below 64.
func (a int128) shiftRight(n uint) int128 {
	n &= 63
	return int128{uint64(int64(a.high) >> n), a.low>>n | a.high<<1<<(63-n)}
}

func (a int128) sign() int {
	if a.high|a.low == 0 {
		return 0
	}
	return int(int64(a.high)>>63) | 1
}

// low128 returns e modulo 2^128, and the length of its magnitude.
func (e Entry) low128() (n int128, length int) {
	if e.magnitude == nil {
		return int128{uint64(e.cell >> 63), uint64(e.cell)}, bits.Len64(abs(e.cell))
	}
	digits := e.magnitude.Bits()
	for k := min(len(digits), 128/bits.UintSize) - 1; k >= 0; k-- {
		n = int128{n.high<<(bits.UintSize-1)<<1 | n.low>>(64-bits.UintSize), n.low<<(bits.UintSize-1)<<1 | uint64(digits[k])}
	}
	if e.cell < 0 {
		n = n.neg()
	}
	return n, (len(digits)-1)*bits.UintSize + bits.Len(uint(digits[len(digits)-1]))
}

// A divisor128 is a divisor for two words.
type divisor128 struct {
	Entry
	room    int // how many bits a dividend may have
	shift   uint
	inverse int128
}

func divisor128Of(d Entry) divisor128 {
	n, length := d.low128()
	if n.low == 0 || length > 126 {
		return divisor128{Entry: d}
	}
	shift := uint(bits.TrailingZeros64(n.low))
	odd := n.shiftRight(shift)
	inverse := int128{0, uint64(inverseOf(int64(odd.low)))}
	return divisor128{d, 125 + length - int(shift), shift, inverse.mul(int128{0, 2}.add(odd.mul(inverse).neg()))}
}

// apply returns (c.a*x + c.b*y) / c.d for entries of any size.
func (w *wideStore) apply(c *combination, x, y Entry) Entry {
	if w.divisor.Entry != c.d.Entry {
		w.divisor = divisor128Of(c.d.Entry)
	}
	a, aLength := c.a.low128()
	b, bLength := c.b.low128()
	p, xLength := x.low128()
	q, yLength := y.low128()
	if max(aLength+xLength, bLength+yLength) >= w.divisor.room {
		return w.quotient(w.mulAdd(c.a, x, c.b, y), c.d.Entry)
	}
	// The result fits before the shift, so it does not matter that the products wrap.
	n := a.mul(p).add(b.mul(q)).mul(w.divisor.inverse).shiftRight(w.divisor.shift)
	sign := n.sign()
	if sign < 0 {
		n = n.neg()
	}
	switch {
	case n.high == 0 && n.low < limit:
		return Entry{cell: int64(sign) * int64(n.low)}
	case bits.UintSize == 32:
		return w.keep(sign, []big.Word{big.Word(n.low), big.Word(n.low >> 32), big.Word(n.high), big.Word(n.high >> 32)})
	}
	return w.keep(sign, []big.Word{big.Word(n.low), big.Word(n.high)})
}
