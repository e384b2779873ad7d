// Package interval approximates a set of integers by its two extremes. It is the analyzer's cheap
// first pass. Values are immutable. A result may hold too many integers, never too few.
//
// It serves the analyzer alone, which keeps every operand within 64 bits.
package interval

// An Interval is the integers from Lo to Hi inclusive. It is empty if Hi < Lo.
type Interval struct{ Lo, Hi Int }

// Of returns the interval from lo to hi.
func Of(lo, hi int64) Interval { return Interval{FromInt64(lo), FromInt64(hi)} }

// Point returns the interval that holds n alone.
func Point(n Int) Interval { return Interval{n, n} }

// Signed returns the range of a two's complement integer of the given width.
func Signed(bits int) Interval { return Interval{Pow2(bits - 1).Neg(), Pow2(bits - 1).Plus(-1)} }

// Unsigned returns the range of an unsigned integer of the given width.
func Unsigned(bits int) Interval { return Interval{Hi: Pow2(bits).Plus(-1)} }

// IsEmpty reports whether x holds no integer.
func (x Interval) IsEmpty() bool { return x.Hi.Less(x.Lo) }

// IsPoint reports whether x holds exactly one integer.
func (x Interval) IsPoint() bool { return x.Lo == x.Hi }

// Has reports whether x holds n.
func (x Interval) Has(n Int) bool { return !n.Less(x.Lo) && !x.Hi.Less(n) }

// Includes reports whether x holds both ends of y.
func (x Interval) Includes(y Interval) bool { return !y.Lo.Less(x.Lo) && !x.Hi.Less(y.Hi) }

// Meet returns the intersection.
func (x Interval) Meet(y Interval) Interval { return Interval{x.Lo.Max(y.Lo), x.Hi.Min(y.Hi)} }

// Join returns the least interval that includes x and y.
func (x Interval) Join(y Interval) Interval {
	switch {
	case x.IsEmpty():
		return y
	case y.IsEmpty():
		return x
	}
	return Interval{x.Lo.Min(y.Lo), x.Hi.Max(y.Hi)}
}

// Add returns the sums.
func (x Interval) Add(y Interval) Interval { return Interval{x.Lo.Add(y.Lo), x.Hi.Add(y.Hi)} }

// Scale returns the multiples by k.
func (x Interval) Scale(k int64) Interval {
	switch factor := FromInt64(k); {
	case k == 1:
		return x
	case k < 0:
		return Interval{x.Hi.Mul(factor), x.Lo.Mul(factor)}
	default:
		return Interval{x.Lo.Mul(factor), x.Hi.Mul(factor)}
	}
}

// BitLen returns the number of bits in the greatest magnitude.
func (x Interval) BitLen() int { return max(x.Lo.BitLen(), x.Hi.BitLen()) }

// String returns x as "[lo, hi]".
func (x Interval) String() string { return "[" + x.Lo.String() + ", " + x.Hi.String() + "]" }
