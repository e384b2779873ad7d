package inequality

import (
	"math/big"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/bernstein"
)

// A Monomial has a byte for each factor, the number of its variable, in increasing order.
type Monomial string

// Mul returns m * n.
func (m Monomial) Mul(n Monomial) Monomial {
	factors := append(append(make([]byte, 0, 32), m...), n...)
	slices.Sort(factors)
	return Monomial(factors)
}

// A Polynomial gives the coefficient of each of its monomials.
type Polynomial map[Monomial]*big.Rat

func scalar(k *big.Rat) Polynomial { return Polynomial{}.plus(k, Polynomial{"": integer(1)}) }

func (p Polynomial) degree() (d int) {
	for m := range p {
		d = max(d, len(m))
	}
	return d
}

// plus adds k*q to p, which it returns. It modifies no coefficient in place, so those may be shared.
func (p Polynomial) plus(k *big.Rat, q Polynomial) Polynomial {
	for m, c := range q {
		sum := new(big.Rat).Mul(k, c)
		if p[m] != nil {
			sum.Add(sum, p[m])
		}
		if p[m] = sum; sum.Sign() == 0 {
			delete(p, m)
		}
	}
	return p
}

// integers returns p times the least common denominator, and that. Integers are much faster than fractions.
func (p Polynomial) integers() (map[Monomial]*big.Int, *big.Int) {
	den := big.NewInt(1)
	for _, c := range p {
		common := new(big.Int).GCD(nil, nil, den, c.Denom())
		den.Mul(den, common.Quo(c.Denom(), common))
	}
	scaled := make(map[Monomial]*big.Int, len(p))
	for m, c := range p {
		k := new(big.Int).Quo(den, c.Denom())
		scaled[m] = k.Mul(k, c.Num())
	}
	return scaled, den
}

// maxTermPairs limits the work of one multiplication.
const maxTermPairs = 1 << 18

// times returns p * q, or false if that is too much work.
func (p Polynomial) times(q Polynomial) (Polynomial, bool) {
	if len(p)*len(q) > maxTermPairs {
		return nil, false
	}
	a, den := p.integers()
	b, other := q.integers()
	den.Mul(den, other)
	sums, term := map[Monomial]*big.Int{}, new(big.Int)
	for m, x := range a {
		for n, y := range b {
			if mn := m.Mul(n); sums[mn] == nil {
				sums[mn] = new(big.Int).Mul(x, y)
			} else {
				sums[mn].Add(sums[mn], term.Mul(x, y))
			}
		}
	}
	product := make(Polynomial, len(sums))
	for m, sum := range sums {
		if sum.Sign() != 0 {
			product[m] = new(big.Rat).SetFrac(sum, den)
		}
	}
	return product, true
}

// least returns a number that p is not below on the cube [-1, 1]^n: by its terms,
// none of which exceeds its coefficient, or if that is not above 0 by its Bernstein coefficients.
func (p Polynomial) least() *big.Rat {
	coeffs, den := p.integers()
	sum := new(big.Int)
	for m, c := range coeffs {
		if m == "" {
			sum.Add(sum, c)
		} else if c.Sign() < 0 || !m.isSquare() {
			sum.Sub(sum, new(big.Int).Abs(c))
		}
	}
	least := new(big.Rat).SetInt(sum)
	if sum.Sign() <= 0 {
		if low, ok := leastCoefficient(coeffs); ok && low.Cmp(least) > 0 {
			least = low
		}
	}
	return least.Quo(least, new(big.Rat).SetInt(den))
}

func (m Monomial) isSquare() bool {
	for ; len(m) >= 2 && m[0] == m[1]; m = m[2:] {
	}
	return m == ""
}

const maxCoefficients = 20000

func leastCoefficient(coeffs map[Monomial]*big.Int) (*big.Rat, bool) {
	degrees := make([]int, maxLifted)
	for m := range coeffs {
		var powers [maxLifted]int
		for _, v := range []byte(m) {
			powers[v]++
			degrees[v] = max(degrees[v], powers[v])
		}
	}
	strides, size, ok := bernstein.Strides(degrees, maxCoefficients)
	if !ok {
		return nil, false
	}
	tensor, den := make([]big.Int, size), big.NewInt(1)
	for m, c := range coeffs {
		at := 0
		for _, v := range []byte(m) {
			at += strides[v]
		}
		tensor[at].Set(c)
	}
	for v, degree := range degrees {
		if degree > 0 {
			den.Mul(den, transform(tensor, strides[v], degree))
		}
	}
	low := &tensor[0]
	for i := range tensor {
		if tensor[i].Cmp(low) < 0 {
			low = &tensor[i]
		}
	}
	return new(big.Rat).SetFrac(low, den), true
}

// transform changes one variable to the Bernstein basis, and returns by what it has also multiplied the coefficients.
func transform(tensor []big.Int, stride, degree int) (scale *big.Int) {
	scale = new(big.Int).MulRange(1, int64(degree))
	line, term := make([]big.Int, degree+1), new(big.Int)
	weights := make([]big.Int, len(line)*len(line))
	for i := range weights {
		num, den := bernstein.Weight(degree, i/len(line), i%len(line))
		weights[i].Mul(big.NewInt(num), term.Quo(scale, big.NewInt(den)))
	}
	for start := range bernstein.Lines(len(tensor), stride, degree) {
		for j := range line {
			line[j].Set(&tensor[start+j*stride])
		}
		for i := range line {
			sum := tensor[start+i*stride].SetInt64(0)
			for j := range line {
				sum.Add(sum, term.Mul(&weights[i*len(line)+j], &line[j]))
			}
		}
	}
	return scale
}
