package interval

// A Series encloses the first n Taylor coefficients of a function, f(t), f'(t), f”(t)/2 and so on,
// for all t in x at which it is smooth. It takes n >= 2 and an x on which the function has a value.
type Series func(x Interval, n int) []Interval

func series(n int, coefficient func(i int) Interval) []Interval {
	coeffs := make([]Interval, n)
	for i := range coeffs {
		coeffs[i] = coefficient(i)
	}
	return coeffs
}

func overFactorial(x Interval, n int) Interval {
	for i := 2; i <= n; i++ {
		x = x.Div(Point(float64(i)))
	}
	return x
}

// ExpSeries is the Series of e^x.
func ExpSeries(x Interval, n int) []Interval {
	value := x.Exp()
	return series(n, func(i int) Interval { return overFactorial(value, i) })
}

// SinSeries is the Series of the sine.
func SinSeries(x Interval, n int) []Interval { return waveSeries(x.Sin(), x.Cos(), n) }

// CosSeries is the Series of the cosine.
func CosSeries(x Interval, n int) []Interval { return waveSeries(x.Cos(), x.Sin().Neg(), n) }

func waveSeries(value, slope Interval, n int) []Interval {
	derivatives := [4]Interval{value, slope, value.Neg(), slope.Neg()}
	return series(n, func(i int) Interval { return overFactorial(derivatives[i%4], i) })
}

// InverseSeries is the Series of 1/x.
func InverseSeries(x Interval, n int) []Interval {
	base := Point(-1).Div(x)
	return series(n, func(i int) Interval { return base.Pow(i + 1).Neg() })
}

// LogSeries is the Series of the logarithm.
func LogSeries(x Interval, n int) []Interval {
	base := Point(-1).Div(x)
	return series(n, func(i int) Interval {
		if i == 0 {
			return x.Log()
		}
		return base.Pow(i).Div(Point(float64(-i)))
	})
}

// SqrtSeries is the Series of the square root.
func SqrtSeries(x Interval, n int) []Interval {
	root, binomial := x.Sqrt(), Point(1)
	return series(n, func(i int) Interval {
		if i == 0 {
			return root
		}
		binomial = binomial.Mul(Point(1.5 - float64(i))).Div(Point(float64(i)))
		return binomial.Mul(Point(1).Div(root).Pow(2*i - 1))
	})
}

// AtanSeries is the Series of the arc tangent.
//
// Its derivative 1/q, for q = 1 + x^2, has coefficients with q*b[i] + 2x*b[i-1] + b[i-2] = 0.
// They are also the imaginary parts of powers of a complex number of modulus 1/sqrt(q).
func AtanSeries(x Interval, n int) []Interval {
	q := Point(1).Add(x.Pow(2))
	modulus := Point(1).Div(q.Sqrt())
	before, b := Point(0), Point(1).Div(q)
	return series(n, func(i int) Interval {
		if i == 0 {
			return x.Atan()
		}
		if i > 1 {
			most := modulus.Pow(i).Hi
			before, b = b, Point(2).Mul(x).Mul(b).Add(before).Div(q).Neg().Meet(Interval{-most, most})
		}
		return b.Div(Point(float64(i)))
	})
}
