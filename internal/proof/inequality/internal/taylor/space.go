// Package taylor encloses functions on the cube [-1, 1]^n by a polynomial and a bound on the error,
// after Makino and Berz, "Taylor Models and Other Validated Functional Inclusion Methods".
//
// Coefficients are rounded, and what that may cost is added to the error. No monomial exceeds 1 on
// the cube, so the sum of the magnitudes of any coefficients bounds their terms.
package taylor

import (
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/bernstein"
)

// The limits of a space, on which the bounds of rounding errors rest.
const (
	MaxOrder     = 8
	MaxMonomials = 1 << 13
	MaxVariables = 255
)

// A Space is the monomials of some variables up to a degree, its order. It is never modified.
type Space struct {
	vars, order int
	monomials   [][]uint8   // their variables in increasing order, with repeats; by degree, so variable v is monomial 1+v
	starts      []int       // of each degree in monomials, and their end
	even        []bool      // whether a monomial is a square
	products    [][]int32   // of each monomial with all that keep it within the order
	divisors    int         // how many a monomial has at most
	weights     [][]float64 // for each degree, the rounded matrix of bernstein.Weight by rows
}

// NewSpace returns the space of an order from 1 up, or false if it is past the limits.
func NewSpace(vars, order int) (*Space, bool) {
	if order > MaxOrder || vars > MaxVariables {
		return nil, false
	}
	s := &Space{vars: vars, order: order, monomials: [][]uint8{nil}, starts: []int{0, 1}, divisors: 1 << order}
	for degree := range order {
		for _, m := range s.monomials[s.starts[degree]:] {
			for v := range vars {
				if degree == 0 || v >= int(m[degree-1]) {
					s.monomials = append(s.monomials, append(slices.Clip(m), uint8(v)))
				}
			}
			if len(s.monomials) > MaxMonomials {
				return nil, false
			}
		}
		s.starts = append(s.starts, len(s.monomials))
	}
	s.tabulate()
	return s, true
}

func (s *Space) tabulate() {
	numbers := map[string]int32{}
	for i, m := range s.monomials {
		numbers[string(m)] = int32(i)
		even := len(m)%2 == 0
		for j := 0; even && j < len(m); j += 2 {
			even = m[j] == m[j+1]
		}
		s.even = append(s.even, even)
	}
	for _, m := range s.monomials {
		row := make([]int32, s.starts[s.order-len(m)+1])
		for j := range row {
			product := slices.Concat(m, s.monomials[j])
			slices.Sort(product)
			row[j] = numbers[string(product)]
		}
		s.products = append(s.products, row)
	}
	for degree := range s.order + 1 {
		var matrix []float64
		for i := range (degree + 1) * (degree + 1) {
			num, den := bernstein.Weight(degree, i/(degree+1), i%(degree+1))
			matrix = append(matrix, float64(num)/float64(den))
		}
		s.weights = append(s.weights, matrix)
	}
}
