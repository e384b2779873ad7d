package interval

import "math"

// The functions here sum Taylor series in interval arithmetic, with the remainder as the
// innermost coefficient of Horner's rule. They do not rely on the accuracy of package math.

// Pi encloses the number.
func Pi() Interval { return Interval{0x1.921fb54442d18p1, 0x1.921fb54442d19p1} }

func ln2() Interval { return Interval{0x1.62e42fefa39efp-1, 0x1.62e42fefa39f0p-1} }

// rising encloses an increasing function, given enclosures at finite points and of all its values.
func (x Interval) rising(at func(float64) Interval, all Interval) Interval {
	if x.Lo == x.Hi {
		return at(x.Lo).Meet(all)
	}
	y := all
	if !math.IsInf(x.Lo, 0) {
		y.Lo = at(x.Lo).Lo
	}
	if !math.IsInf(x.Hi, 0) {
		y.Hi = at(x.Hi).Hi
	}
	return y.Meet(all)
}

// Exp encloses e^x.
func (x Interval) Exp() Interval { return x.rising(exp, NonNegative()) }

func exp(x float64) Interval {
	switch {
	case x > 710:
		return Interval{math.MaxFloat64, math.Inf(1)}
	case x < -746:
		return Interval{0, math.SmallestNonzeroFloat64}
	}
	k := int(math.Round(x / math.Ln2))
	r := Point(x).Sub(Point(float64(k)).Mul(ln2()))
	sum := Interval{0.5, 2} // e^t for |t| <= |r| < 0.35
	for n := 15.0; n > 0; n-- {
		sum = Point(1).Add(sum.Mul(r).Div(Point(n)))
	}
	return sum.Mul(Point(math.Ldexp(1, k/2))).Mul(Point(math.Ldexp(1, k-k/2)))
}

// Log encloses the logarithms of the positive values of x, of which there must be one.
func (x Interval) Log() Interval {
	if x.Lo <= 0 {
		x.Lo = math.Inf(-1)
	}
	return x.rising(log, Whole())
}

func log(x float64) Interval {
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = 2*m, k-1
	}
	s := Point(m).Sub(Point(1)).Div(Point(m).Add(Point(1)))
	return Point(2).Mul(s).Mul(oddSeries(s.Pow(2))).Add(Point(float64(k)).Mul(ln2()))
}

// oddSeries encloses 1 + q/3 + q^2/5 + ... for |q| < 1/2, where every tail, over its first power of q, is in [0, 1].
func oddSeries(q Interval) Interval {
	sum := Interval{0, 1}
	for n := 23.0; n > 0; n -= 2 {
		sum = Point(1).Div(Point(n)).Add(q.Mul(sum))
	}
	return sum
}

// Atan encloses the arc tangent.
func (x Interval) Atan() Interval { return x.rising(atan, Interval{-Pi().Hi / 2, Pi().Hi / 2}) }

func atan(x float64) Interval {
	small := func(t Interval) Interval {
		// Halving the angle twice leaves a tangent below 0.2.
		for range 2 {
			t = t.Div(Point(1).Add(Point(1).Add(t.Pow(2)).Sqrt()))
		}
		return Point(4).Mul(t).Mul(oddSeries(t.Pow(2).Neg()))
	}
	switch {
	case x < 0:
		return atan(-x).Neg()
	case x > 1:
		return Point(0.5).Mul(Pi()).Sub(small(Point(1).Div(Point(x))))
	}
	return small(Point(x))
}

// Sin encloses the sine.
func (x Interval) Sin() Interval { return x.wave(0) }

// Cos encloses the cosine.
func (x Interval) Cos() Interval { return x.wave(1) }

// wave encloses sin(x + quarters*pi/2), which is extreme at the ends of x or at odd multiples of pi/2.
func (x Interval) wave(quarters int64) Interval {
	all := Interval{-1, 1}
	turns := x.Div(Point(0.5).Mul(Pi()))
	if turns.Magnitude() > 1<<40 || turns.Hi-turns.Lo > 4 {
		return all
	}
	y := wave(x.Lo, quarters)
	if x.Hi > x.Lo {
		y = y.Hull(wave(x.Hi, quarters))
	}
	for k := int64(math.Ceil(turns.Lo)); float64(k) <= turns.Hi; k++ {
		switch (k + quarters) & 3 {
		case 1:
			y.Hi = 1
		case 3:
			y.Lo = -1
		}
	}
	return y.Meet(all)
}

func wave(x float64, quarters int64) Interval {
	k := math.Round(x / (math.Pi / 2))
	r := Point(x).Sub(Point(k / 2).Mul(Pi()))
	quarters += int64(k)
	// No derivative exceeds 1, which bounds the remainder of the sine's series and of the cosine's.
	sum, square := Interval{-1, 1}, r.Pow(2)
	for n := float64(19 - quarters&1); n > 1; n -= 2 {
		sum = Point(1).Sub(square.Div(Point(n * (n - 1))).Mul(sum))
	}
	if quarters&1 == 0 {
		sum = sum.Mul(r)
	}
	if quarters&2 != 0 {
		return sum.Neg()
	}
	return sum
}
