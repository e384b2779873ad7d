package inequality_test

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/internal/proof/inequality"
	"github.com/polyan/polyan/internal/testing/seeded"
)

// spread returns the least and the greatest that a lifted target can be, where its first variable of the cell has a value.
func spread(l *inequality.Lifting, variable byte, value float64) (lo, hi float64) {
	others := map[string]float64{}
	for m, k := range l.Target {
		rest := strings.ReplaceAll(string(m), string([]byte{variable}), "")
		others[rest] += float(k) * math.Pow(value, float64(len(m)-len(rest)))
	}
	for m, k := range others {
		if m == "" {
			lo, hi = lo+k, hi+k
		} else {
			lo, hi = lo-math.Abs(k), hi+math.Abs(k)
		}
	}
	return lo, hi
}

func TestASeriesHoldsItsFunctionAndIsExactAtItsPoint(t *testing.T) {
	functions := map[string]func(float64) float64{"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "sin": math.Sin, "cos": math.Cos, "atan": math.Atan}
	seeded.Check(t, 400, func(t *rapid.T) {
		name := rapid.SampledFrom([]string{"exp", "log", "sqrt", "sin", "cos", "atan"}).Draw(t, "function")
		quarters, terms := rapid.Int64Range(2, 12).Draw(t, "quarters"), rapid.IntRange(1, 9).Draw(t, "terms")
		point := float64(quarters) / 4
		p, _ := inequality.Parse(fmt.Sprintf("var x in [%v, %v]\nprove %s(x) >= 0", point-0.25, point+0.25, name))
		cell, err := p.Cell(len(p.Goals)-1).Expand(1, terms, inequality.Form{Const: big.NewRat(quarters, 4)})
		if err != nil {
			t.Fatal(err)
		}
		e, _ := cell.Enclose(0)
		l, err := e.Lift(40, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, at := range []float64{-1, -0.3, 0, 0.1, 1} {
			want := functions[name](point + at/4)
			if lo, hi := spread(l, byte(l.Variables-1), at); want < lo-1e-12 || want > hi+1e-12 || at == 0 && hi-lo > 1e-12 {
				t.Fatalf("%s(%v) is %v, and its series of %d terms gives [%v, %v]", name, point+at/4, want, terms, lo, hi)
			}
		}
	})
}

func TestSpecialValuesAreExact(t *testing.T) {
	for text, want := range map[string]float64{
		"sin(pi/2)": 1, "sin(-pi/2)": -1, "sin(7*pi)": 0, "cos(pi)": -1, "cos(-5*pi/2)": 0, "cos(0) + exp(0) + sin(0) + atan(0) + log(1)": 2,
		"sqrt(9/4)": 1.5, "4*atan(1) - pi": 0, "log(2) + log(1/2)": 0, "3*log(4) - 2*log(8)": 0,
		"sin(pi/3)": math.NaN(), "sqrt(2)": math.NaN(), "log(2) - log(3)": math.NaN(), "cos(1)": math.NaN(),
	} {
		p, _ := inequality.Parse("var x in [0, pi]\nprove 0*x + " + text + " >= 0")
		cell, err := p.Cell(len(p.Goals) - 1).Anchor(0)
		if err != nil {
			t.Fatal(err)
		}
		e, _ := cell.Enclose(0)
		l, _ := e.Lift(2, nil)
		value, _, variables := evaluate(l.Target, nil)
		if isExact := len(variables) == 0; isExact == math.IsNaN(want) || isExact && value != want {
			t.Errorf("%s is %v, want %v", text, l.Target, want)
		}
	}
}

func TestAProductWithItsLogarithmIsBoundedNearZero(t *testing.T) {
	for text, f := range map[string]func(x, y float64) float64{
		"x*log(x)":               func(x, _ float64) float64 { return x * math.Log(x) },
		"-x*log(3*x)":            func(x, _ float64) float64 { return -x * math.Log(3*x) },
		"x^3*log(x)":             func(x, _ float64) float64 { return x * x * x * math.Log(x) },
		"x*y*log(x)":             func(x, y float64) float64 { return x * y * math.Log(x) },
		"(x*y + x)*log(x*y + x)": func(x, y float64) float64 { return (x*y + x) * math.Log(x*y+x) },
	} {
		for _, width := range []float64{1e-9, 0.01, 0.5, 40} {
			p, _ := inequality.Parse(fmt.Sprintf("var x in [0, %v]\nvar y in [-0.5, 3]\nassume x > 0\nprove %s >= 0", width, text))
			g := len(p.Goals) - 1
			e, _ := p.Cell(g).Enclose(0)
			lo, hi := e.Range(p.Goals[g].Form)
			for x := width; x > 1e-300; x /= 1.7 {
				if a, b := f(x, -0.5), f(x, 3); min(a, b) < lo || max(a, b) > hi || width < 1e-6 && hi-lo > 1e-3 {
					t.Fatalf("%s is %v and %v at %v, but its range is [%v, %v]", text, a, b, x, lo, hi)
				}
			}
		}
	}
}
