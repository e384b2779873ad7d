package exact

import (
	"cmp"
	"encoding/binary"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// A Monomial is a product of variables. Its zero value is the empty product, 1.
// Unlike the other types of this package it can be compared with == and be a map key.
type Monomial struct {
	factors string // the variables in increasing order with repeats, big-endian so that strings sort as they do
}

const factorSize = 8

// NewMonomial returns the product of vars, which may come in any order and repeat.
func NewMonomial(vars ...Var) Monomial {
	if !slices.IsSorted(vars) {
		vars = slices.Sorted(slices.Values(vars))
	}
	factors := make([]byte, 0, 8*factorSize)
	for _, v := range vars {
		factors = binary.BigEndian.AppendUint64(factors, uint64(v))
	}
	return Monomial{string(factors)}
}

// Degree returns the number of factors of m, counting repeats.
func (m Monomial) Degree() int { return len(m.factors) / factorSize }

func (m Monomial) factor(i int) Var {
	return Var(binary.BigEndian.Uint64([]byte(m.factors[i*factorSize : (i+1)*factorSize])))
}

// Powers yields each variable of m with its positive exponent, in increasing order.
func (m Monomial) Powers() iter.Seq2[Var, int] {
	return func(yield func(Var, int) bool) {
		for i := 0; i < m.Degree(); {
			v, first := m.factor(i), i
			for i < m.Degree() && m.factor(i) == v {
				i++
			}
			if !yield(v, i-first) {
				return
			}
		}
	}
}

// Exponent returns how many times v divides m.
func (m Monomial) Exponent(v Var) (n int) {
	for i := range m.Degree() {
		if m.factor(i) == v {
			n++
		}
	}
	return n
}

// Mul returns m * n.
func (m Monomial) Mul(n Monomial) Monomial {
	a, b := m.factors, n.factors
	if a == "" || b == "" {
		return Monomial{a + b}
	}
	merged := make([]byte, 0, 8*factorSize)
	for a != "" && b != "" {
		if b[:factorSize] < a[:factorSize] {
			a, b = b, a
		}
		merged, a = append(merged, a[:factorSize]...), a[factorSize:]
	}
	return Monomial{string(append(append(merged, a...), b...))}
}

// Quo returns m / n, and whether n divides m.
func (m Monomial) Quo(n Monomial) (Monomial, bool) {
	rest, divisor := make([]byte, 0, 8*factorSize), n.factors
	for a := m.factors; a != ""; a = a[factorSize:] {
		if strings.HasPrefix(divisor, a[:factorSize]) {
			divisor = divisor[factorSize:]
		} else {
			rest = append(rest, a[:factorSize]...)
		}
	}
	if divisor != "" {
		return Monomial{}, false
	}
	return Monomial{string(rest)}, true
}

// Cmp orders monomials as polynomials print them: the higher degree first, and then by their variables.
func (m Monomial) Cmp(n Monomial) int {
	if len(m.factors) != len(n.factors) {
		return cmp.Compare(len(n.factors), len(m.factors))
	}
	return strings.Compare(m.factors, n.factors)
}

// String returns m in the manner of "x0^2*x3".
func (m Monomial) String() string {
	var powers []string
	for v, n := range m.Powers() {
		if n == 1 {
			powers = append(powers, v.String())
		} else {
			powers = append(powers, v.String()+"^"+strconv.Itoa(n))
		}
	}
	return cmp.Or(strings.Join(powers, "*"), "1")
}
