package taylor

import (
	"math"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// A Model says that a function is within Error of a polynomial, at those points of the cube
// that are of interest. Error is +Inf, and the polynomial 0, if nothing is known.
type Model struct {
	coeffs []float64 // for each monomial of a space; those left off the end are 0
	Error  float64
}

// epsilon is twice the relative error of one rounding.
const epsilon = 0x1p-52

// up returns at least the true value of x, a rounded sum of up to 2^20 products that are not negative.
func up(x float64) float64 { return float64(x*(1+0x1p-30)) + 0x1p-900 }

func norm(coeffs []float64) (sum float64) {
	for _, c := range coeffs {
		sum += math.Abs(c)
	}
	return sum
}

// newModel gives up well before coefficients could overflow.
func newModel(coeffs []float64, err, size float64) Model {
	if !(size+err < 0x1p1000) {
		return Model{Error: math.Inf(1)}
	}
	return Model{coeffs, up(err)}
}

// Constant returns the model of any function whose values are in x.
func Constant(x interval.Interval) Model {
	mid, radius := x.Center()
	return newModel([]float64{mid}, radius, math.Abs(mid))
}

// Variable returns the model of mid + radius*t for the coordinate t with the given number.
func Variable(v int, mid, radius interval.Interval) Model {
	return Sum(mid, []interval.Interval{radius}, []Model{{coeffs: append(make([]float64, 1+v), 1)}})
}

// Sum returns the model of a constant plus weighted functions.
func Sum(constant interval.Interval, weights []interval.Interval, models []Model) Model {
	length := 1
	for _, m := range models {
		length = max(length, len(m.coeffs))
	}
	coeffs := make([]float64, length)
	mid, err := constant.Center()
	coeffs[0] = mid
	size := math.Abs(mid)
	for i, m := range models {
		k, radius := weights[i].Center()
		for j, c := range m.coeffs {
			coeffs[j] += float64(k * c)
		}
		n := norm(m.coeffs)
		size += float64(math.Abs(k) * n)
		err += float64(math.Abs(k)*m.Error) + float64(radius*(n+m.Error))
	}
	return newModel(coeffs, err+float64(size*epsilon*float64(len(models)+1)), size)
}

// norms returns the norm of the terms of each degree, and of all.
func (s *Space) norms(m Model) (norms [MaxOrder + 1]float64, all float64) {
	for degree := 0; degree <= s.order && s.starts[degree] < len(m.coeffs); degree++ {
		norms[degree] = norm(m.coeffs[s.starts[degree]:min(s.starts[degree+1], len(m.coeffs))])
		all += norms[degree]
	}
	return norms, all
}

// Mul returns the model of a product. Terms above the order go into the error.
func (s *Space) Mul(a, b Model) Model {
	if len(a.coeffs) == 0 || len(b.coeffs) == 0 {
		return Model{Error: math.Inf(1)}
	}
	top := len(s.monomials[len(a.coeffs)-1]) + len(s.monomials[len(b.coeffs)-1])
	coeffs := make([]float64, s.starts[min(top, s.order)+1])
	for i, x := range a.coeffs {
		if x == 0 {
			continue
		}
		row := s.products[i]
		for j, y := range b.coeffs[:min(len(row), len(b.coeffs))] {
			coeffs[row[j]] += float64(x * y)
		}
	}
	aNorms, aAll := s.norms(a)
	bNorms, bAll := s.norms(b)
	size := float64(aAll * bAll)
	err := float64(aAll*b.Error) + float64(a.Error*(bAll+b.Error)) + float64(size*epsilon*float64(s.divisors+1))
	for i := 1; i <= s.order; i++ {
		for j := s.order - i + 1; j <= s.order; j++ {
			err += float64(aNorms[i] * bNorms[j])
		}
	}
	return newModel(coeffs, err, size)
}

// Pow returns the model of a power from 1 up.
func (s *Space) Pow(m Model, n int) Model {
	if n == 1 {
		return m
	}
	half := s.Pow(m, n/2)
	if n%2 == 1 {
		return s.Mul(s.Mul(half, half), m)
	}
	return s.Mul(half, half)
}

// Compose returns the model of f(u), where u has the model m and its values in x.
//
// Soundness: Taylor's theorem about a point of x, with Lagrange's remainder.
func (s *Space) Compose(f interval.Series, m Model, x interval.Interval) Model {
	if len(m.coeffs) == 0 || !x.IsFinite() {
		return Model{Error: math.Inf(1)}
	}
	center := interval.Point(min(max(m.coeffs[0], x.Lo), x.Hi))
	last := f(x, s.order+2)[s.order+1]
	if !last.IsFinite() {
		return Model{Error: math.Inf(1)}
	}
	one := []interval.Interval{interval.Point(1)}
	offset := Sum(center.Neg(), one, []Model{m})
	coeffs := f(center, s.order+1)
	coeffs[0] = coeffs[0].Add(last.Mul(x.Sub(center).Pow(s.order + 1)))
	sum := Constant(coeffs[s.order])
	for i := s.order - 1; i >= 0; i-- {
		sum = Sum(coeffs[i], one, []Model{s.Mul(offset, sum)})
	}
	return sum
}

// Shape describes a model to a search: its value and slopes at the center, and for each
// variable the norm of the nonlinear terms that it divides.
func (s *Space) Shape(m Model) (value float64, slopes, bends []float64) {
	slopes, bends = make([]float64, s.vars), make([]float64, s.vars)
	for i, c := range m.coeffs {
		switch monomial := s.monomials[i]; len(monomial) {
		case 0:
			value = c
		case 1:
			slopes[monomial[0]] = c
		default:
			for _, v := range monomial {
				bends[v] += math.Abs(c)
			}
		}
	}
	return value, slopes, bends
}
