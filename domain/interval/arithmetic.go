package interval

// The operations here are those of unbounded two's complement integers. Operands that would make Go
// panic yield no value to cover, so a result can be empty.

// Huge stands for a result that may not fit in an Int. It is wider than every integer type, which is all
// that a caller may conclude from it.
func Huge() Interval { return Signed(122) }

func none() Interval { return Of(0, -1) }

// corners returns the range of f, which must be monotonic in each argument.
func corners(x, y Interval, f func(a, b Int) Int) Interval {
	if x.IsEmpty() || y.IsEmpty() {
		return none()
	}
	a, b, c, d := f(x.Lo, y.Lo), f(x.Lo, y.Hi), f(x.Hi, y.Lo), f(x.Hi, y.Hi)
	return Interval{a.Min(b).Min(c).Min(d), a.Max(b).Max(c).Max(d)}
}

// Mul returns the products.
//
// Soundness: a product is monotonic in each factor.
func Mul(x, y Interval) Interval {
	if x.BitLen()+y.BitLen() > 120 {
		return Huge()
	}
	return corners(x, y, Int.Mul)
}

// Quo returns the quotients, rounded toward zero.
//
// Soundness: on each side of a zero divisor, a quotient is monotonic in each operand.
func Quo(x, y Interval) Interval {
	negative, positive := Interval{y.Lo, y.Hi.Min(FromInt64(-1))}, Interval{y.Lo.Max(FromInt64(1)), y.Hi}
	return corners(x, negative, Int.Quo).Join(corners(x, positive, Int.Quo))
}

// Rem returns the remainders of Quo.
//
// Soundness: a remainder lies between 0 and the dividend, and is smaller in magnitude than the divisor.
func Rem(x, y Interval) Interval {
	limit := y.Lo.Abs().Max(y.Hi.Abs()).Plus(-1)
	if x.IsPoint() && y.IsPoint() && limit.Sign() >= 0 {
		return Point(x.Lo.Sub(x.Lo.Quo(y.Lo).Mul(y.Lo)))
	}
	return x.Join(Interval{}).Meet(Interval{limit.Neg(), limit})
}

// counts returns the shift counts of y that do not panic, with those above limit lowered to it.
func counts(y Interval, limit int64) Interval {
	return Interval{y.Lo.Max(Int{}).Min(FromInt64(limit)), y.Hi.Min(FromInt64(limit))}
}

// Shl returns the left shifts.
//
// Soundness: a left shift multiplies by a power of two.
func Shl(x, y Interval) Interval {
	if y = counts(y, 121); y.IsEmpty() {
		return y
	}
	return Mul(x, Interval{Pow2(int(y.Lo.low)), Pow2(int(y.Hi.low))})
}

// Shr returns the right shifts.
//
// Soundness: a right shift is monotonic in each operand, and no longer changes past 127 bits.
func Shr(x, y Interval) Interval {
	return corners(x, counts(y, 127), func(a, k Int) Int { return a.Shr(int(k.low)) })
}

// Not returns the bitwise complements.
//
// Soundness: ^a is -a-1.
func Not(x Interval) Interval { return Interval{x.Hi.Neg().Plus(-1), x.Lo.Neg().Plus(-1)} }

// And returns the bitwise conjunctions.
//
// Soundness: clearing bits of a non-negative number leaves it between 0 and itself. In any case the
// result needs no more bits than the operands, and does not exceed both.
func And(x, y Interval) Interval {
	switch {
	case x.IsPoint() && y.IsPoint():
		return Point(Int{x.Lo.high & y.Lo.high, x.Lo.low & y.Lo.low})
	case x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0:
		return Interval{Hi: x.Hi.Min(y.Hi)}
	case x.Lo.Sign() >= 0:
		return Interval{Hi: x.Hi}
	case y.Lo.Sign() >= 0:
		return Interval{Hi: y.Hi}
	}
	return Interval{Pow2(x.Lo.Min(y.Lo).Plus(1).BitLen()).Neg(), x.Hi.Max(y.Hi)}
}

// Or returns the bitwise disjunctions.
//
// Soundness: a|b is ^(^a & ^b); for non-negative operands it is also at most a+b.
func Or(x, y Interval) Interval {
	result := Not(And(Not(x), Not(y)))
	if x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0 {
		return result.Meet(Interval{x.Lo.Max(y.Lo), x.Hi.Add(y.Hi)})
	}
	return result
}

// Xor returns the bitwise exclusive disjunctions.
//
// Soundness: a^b is (a|b) & ^(a&b).
func Xor(x, y Interval) Interval { return And(Or(x, y), Not(And(x, y))) }
