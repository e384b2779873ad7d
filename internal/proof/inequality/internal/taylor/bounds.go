package taylor

import (
	"math"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/bernstein"
	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// maxCoefficients limits a Bernstein expansion.
const maxCoefficients = 2500

// Range encloses the values of a model, term by term.
func (s *Space) Range(m Model) interval.Interval {
	if len(m.coeffs) == 0 {
		return interval.Whole()
	}
	below, above := s.reach(m, 1)
	return interval.Point(m.coeffs[0]).Add(interval.Interval{Lo: -below, Hi: above})
}

// reach bounds how far the error and the terms from a degree up can go below and above 0.
func (s *Space) reach(m Model, degree int) (below, above float64) {
	below, above = m.Error, m.Error
	for i := s.starts[degree]; i < len(m.coeffs); i++ {
		c := m.coeffs[i]
		if !s.even[i] || c < 0 {
			below += math.Abs(c)
		}
		if !s.even[i] || c > 0 {
			above += math.Abs(c)
		}
	}
	return up(below), up(above)
}

// Least returns a number that no value of the model is below: by its terms, if that is above 0, and
// otherwise also by the Bernstein coefficients of its terms up to the highest degree that has few enough.
func (s *Space) Least(m Model) float64 {
	least := s.Range(m).Lo
	if least > 0 || len(m.coeffs) == 0 {
		return least
	}
	low, _ := s.Bernstein(m)
	return max(least, low)
}

// Bernstein returns the second bound of [Space.Least], and the degree that it takes, or 0 if there is none.
func (s *Space) Bernstein(m Model) (least float64, degree int) {
	for degree := s.order; degree >= 2 && len(m.coeffs) > 0; degree-- {
		if low, ok := s.leastCoefficient(m.coeffs[:min(s.starts[degree+1], len(m.coeffs))]); ok {
			rest, _ := s.reach(m, degree+1)
			return interval.Point(low).Sub(interval.Point(rest)).Lo, degree
		}
	}
	return math.Inf(-1), 0
}

// leastCoefficient returns a number that no Bernstein coefficient of a polynomial is below.
func (s *Space) leastCoefficient(coeffs []float64) (float64, bool) {
	degrees := make([]int, s.vars)
	for i, c := range coeffs {
		run := 0
		for j, v := range s.monomials[i] {
			if run++; j > 0 && s.monomials[i][j-1] != v {
				run = 1
			}
			if c != 0 {
				degrees[v] = max(degrees[v], run)
			}
		}
	}
	strides, size, ok := bernstein.Strides(degrees, maxCoefficients)
	if !ok {
		return 0, false
	}
	tensor := make([]float64, size)
	for i, c := range coeffs {
		if c != 0 {
			at := 0
			for _, v := range s.monomials[i] {
				at += strides[v]
			}
			tensor[at] = c
		}
	}
	// No weight exceeds 1, so each rounding on the way to a coefficient costs at most epsilon times the norm.
	roundings := 0
	for v, degree := range degrees {
		if degree > 0 {
			s.transform(tensor, strides[v], degree)
			roundings += degree + 3
		}
	}
	slack := up(float64(norm(coeffs) * epsilon * float64(roundings)))
	return interval.Point(slices.Min(tensor)).Sub(interval.Point(slack)).Lo, true
}

func (s *Space) transform(tensor []float64, stride, degree int) {
	var buffer [MaxOrder + 1]float64
	line := buffer[:degree+1]
	for start := range bernstein.Lines(len(tensor), stride, degree) {
		zero := true
		for j := range line {
			line[j] = tensor[start+j*stride]
			zero = zero && line[j] == 0
		}
		if zero {
			continue
		}
		for i := range line {
			sum := 0.0
			for j, w := range s.weights[degree][i*len(line):][:len(line)] {
				sum += float64(w * line[j])
			}
			tensor[start+i*stride] = sum
		}
	}
}
