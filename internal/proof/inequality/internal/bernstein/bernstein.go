// Package bernstein changes polynomials on the cube [-1, 1]^n to the Bernstein basis. The basis
// polynomials are not negative and add up to 1, so no value is below the least coefficient.
package bernstein

import "iter"

// MaxDegree is the highest degree in one variable for which Weight's results are exact in a float64.
const MaxDegree = 40

// Weight returns coefficient i of t^power in the basis of a degree, as a fraction of magnitude at most 1.
// It is the mean of the products of that many of i ones and degree-i minus ones.
func Weight(degree, i, power int) (num, den int64) {
	for ones := range power + 1 {
		ways := binomial(i, ones) * binomial(degree-i, power-ones)
		if (power-ones)%2 == 1 {
			ways = -ways
		}
		num += ways
	}
	return num, binomial(degree, power)
}

func binomial(n, k int) int64 {
	c := int64(1)
	for i := range k {
		c = c * int64(n-i) / int64(i+1)
	}
	return c
}

// Strides lays out the coefficients for the given degree in each variable. It returns the distance between
// neighbours along each, and the number of coefficients, or false if that or a degree is too high.
func Strides(degrees []int, limit int) (strides []int, size int, ok bool) {
	strides, size = make([]int, len(degrees)), 1
	for v, degree := range degrees {
		if strides[v], size = size, size*(degree+1); size > limit || degree > MaxDegree {
			return nil, 0, false
		}
	}
	return strides, size, true
}

// Lines yields where each line of coefficients along one variable starts.
func Lines(size, stride, degree int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for block := 0; block < size; block += stride * (degree + 1) {
			for start := block; start < block+stride; start++ {
				if !yield(start) {
					return
				}
			}
		}
	}
}
