package interval

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/internal/testing/seeded"
)

func drawNumber(t *rapid.T) float64 {
	extremes := []float64{0, 1, -1, 0.1, 3, math.MaxFloat64, -math.MaxFloat64, 5e-324, -5e-324, 0x1p-1022, 1e-160, 1e160}
	return rapid.OneOf(rapid.Float64(), rapid.Float64Range(-10, 10), rapid.SampledFrom(extremes)).Draw(t, "number")
}

// drawAround returns a number, and an interval that holds it.
func drawAround(t *rapid.T) (float64, Interval) {
	x := drawNumber(t)
	return x, Point(x).Hull(rapid.SampledFrom([]Interval{
		Point(x), Point(drawNumber(t)), {x, math.Inf(1)}, {math.Inf(-1), x}, Point(0), Point(math.Copysign(0, -1)),
	}).Draw(t, "hull"))
}

func wide(x float64) *big.Float { return new(big.Float).SetPrec(2300).SetFloat64(x) }

func (x Interval) holds(value *big.Float) bool {
	return x.Lo <= math.MaxFloat64 && x.Hi >= -math.MaxFloat64 && wide(x.Lo).Cmp(value) <= 0 && value.Cmp(wide(x.Hi)) <= 0
}

func TestArithmeticHoldsTheExactResult(t *testing.T) {
	seeded.Check(t, 5000, func(t *rapid.T) {
		a, x := drawAround(t)
		b, y := drawAround(t)
		check := func(name string, got Interval, want *big.Float) {
			if !got.holds(want) {
				t.Fatalf("%s of %v in %v and %v in %v is %v", name, a, x, b, y, got)
			}
		}
		product := wide(0).Mul(wide(a), wide(a))
		check("square", x.Pow(2), product)
		check("cube", x.Pow(3), product.Mul(product, wide(a)))
		check("sum", x.Add(y), wide(0).Add(wide(a), wide(b)))
		check("difference", x.Sub(y), wide(0).Sub(wide(a), wide(b)))
		check("product", x.Mul(y), wide(0).Mul(wide(a), wide(b)))
		if b != 0 {
			quotient := wide(0).Quo(wide(a), wide(b))
			check("quotient", x.Div(y), quotient)
			check("fraction", Around(new(big.Rat).Quo(new(big.Rat).SetFloat64(a), new(big.Rat).SetFloat64(b))), quotient)
		}
		if a >= 0 {
			check("root", x.Sqrt(), wide(0).Sqrt(wide(a)))
		}
	})
}

// sums returns e^x, sin x and cos x, from their series in 2,300 bits.
func sums(x *big.Float) (exp, sin, cos *big.Float) {
	parts, term := [4]*big.Float{wide(0), wide(0), wide(0), wide(0)}, wide(1)
	for n := 0; term.Sign() != 0 && (n < 8 || term.MantExp(nil) > -1200); n++ {
		parts[n%4].Add(parts[n%4], term)
		term.Mul(term, x).Quo(term, big.NewFloat(float64(n+1)))
	}
	exp = wide(0).Add(wide(0).Add(parts[0], parts[1]), wide(0).Add(parts[2], parts[3]))
	return exp, wide(0).Sub(parts[1], parts[3]), wide(0).Sub(parts[0], parts[2])
}

func TestElementaryFunctionsHoldTheTrueValueClosely(t *testing.T) {
	seeded.Check(t, 200, func(t *rapid.T) {
		x := rapid.OneOf(rapid.Float64Range(-40, 40), rapid.Map(rapid.IntRange(-25, 25), func(k int) float64 { return float64(k) * math.Pi / 2 })).Draw(t, "x")
		if math.Abs(x) < 1e-100 {
			x = 0
		}
		exp, sin, cos := sums(wide(x))
		check := func(name string, y Interval, holds bool) {
			if !holds || y.Hi-y.Lo > 1e-13*max(1, y.Magnitude()) {
				t.Fatalf("%s(%v) is %v", name, x, y)
			}
		}
		check("exp", Point(x).Exp(), Point(x).Exp().holds(exp))
		check("sin", Point(x).Sin(), Point(x).Sin().holds(sin))
		check("cos", Point(x).Cos(), Point(x).Cos().holds(cos))
		// The inverse functions rise, so x must lie between their inverses at the ends.
		between := func(y Interval, inverse func(*big.Float) *big.Float) bool {
			return inverse(wide(y.Lo)).Cmp(wide(x)) <= 0 && inverse(wide(y.Hi)).Cmp(wide(x)) >= 0
		}
		check("atan", Point(x).Atan(), between(Point(x).Atan(), func(y *big.Float) *big.Float { _, sin, cos := sums(y); return sin.Quo(sin, cos) }))
		if x > 0 {
			check("log", Point(x).Log(), between(Point(x).Log(), func(y *big.Float) *big.Float { exp, _, _ := sums(y); return exp }))
		}
	})
}

func TestConstantsAndExactValues(t *testing.T) {
	_, sinLo, _ := sums(wide(Pi().Lo))
	_, sinHi, _ := sums(wide(Pi().Hi))
	expLo, _, _ := sums(wide(ln2().Lo))
	expHi, _, _ := sums(wide(ln2().Hi))
	if sinLo.Sign() <= 0 || sinHi.Sign() >= 0 || expLo.Cmp(wide(2)) >= 0 || expHi.Cmp(wide(2)) <= 0 {
		t.Error("pi or log 2 is outside its interval")
	}
	if x := Around(new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), 1076))); x.Hi <= 0 {
		t.Errorf("2^-1076 is not in %v", x)
	}
	zero := Point(0)
	for i, one := range []Interval{zero.Exp(), zero.Cos(), Point(1).Sqrt(), Point(1).Log().Exp(), zero.Sin().Add(zero.Atan()).Exp()} {
		if one != Point(1) {
			t.Errorf("value %d is %v, not exactly 1", i, one)
		}
	}
}

func TestElementaryFunctionsOverIntervals(t *testing.T) {
	seeded.Check(t, 3000, func(t *rapid.T) {
		a, x := drawAround(t)
		check := func(name string, y Interval, want float64) {
			slack := 1e-14*min(math.Abs(want), math.MaxFloat64) + 1e-300
			if !(y.Lo-slack <= want && want <= y.Hi+slack) {
				t.Fatalf("%s of %v in %v is %v", name, a, x, y)
			}
		}
		if a < 709 || a > 710 { // package math overflows a little early
			check("exp", x.Exp(), math.Exp(a))
		}
		check("sin", x.Sin(), math.Sin(a))
		check("cos", x.Cos(), math.Cos(a))
		check("atan", x.Atan(), math.Atan(a))
		if a >= 0x1p-1022 {
			check("log", x.Log(), math.Log(a))
		}
	})
}

func TestSeriesMeetTaylorsTheorem(t *testing.T) {
	seeded.Check(t, 1000, func(t *rapid.T) {
		a, b, n := rapid.Float64Range(0.05, 5).Draw(t, "a"), rapid.Float64Range(0.05, 5).Draw(t, "b"), rapid.IntRange(1, 9).Draw(t, "n")
		b = a + (b-a)*rapid.SampledFrom([]float64{1, 0.1, 0.01}).Draw(t, "share")
		for i, series := range []Series{ExpSeries, SinSeries, CosSeries, InverseSeries, LogSeries, SqrtSeries, AtanSeries} {
			sum := series(Point(a).Hull(Point(b)), n+1)[n]
			for k := n - 1; k >= 0; k-- {
				sum = sum.Mul(Point(b).Sub(Point(a))).Add(series(Point(a), n+1)[k])
			}
			if sum.Meet(series(Point(b), 2)[0]).IsEmpty() {
				t.Fatalf("series %d of order %d from %v gives %v at %v", i, n, a, sum, b)
			}
		}
	})
}
