package cert

import (
	"math/big"
	"slices"
	"strings"
)

// A polynomial is a sum of terms, in any order and not necessarily collected. It is immutable.
type polynomial []term

type term struct {
	coeff *big.Int
	vars  []string // the factors, sorted
}

func constant(n *big.Int) polynomial  { return polynomial{{coeff: n}} }
func variable(name string) polynomial { return polynomial{{big.NewInt(1), []string{name}}} }

func (p polynomial) minus(q polynomial) polynomial {
	difference := append(make(polynomial, 0, len(p)+len(q)), p...)
	for _, t := range q {
		difference = append(difference, term{new(big.Int).Neg(t.coeff), t.vars})
	}
	return difference
}

func (p polynomial) vars() (vars []string) {
	for _, t := range p {
		vars = append(vars, t.vars...)
	}
	return vars
}

// collected returns p with one term for each monomial, and none that is zero. The constant comes first.
func (p polynomial) collected() (sum polynomial) {
	p = slices.Clone(p)
	slices.SortFunc(p, func(s, t term) int { return slices.CompareFunc(s.vars, t.vars, strings.Compare) })
	for _, t := range p {
		if last := len(sum) - 1; last >= 0 && slices.Equal(sum[last].vars, t.vars) {
			sum[last].coeff = new(big.Int).Add(sum[last].coeff, t.coeff)
		} else {
			sum = append(sum, t)
		}
	}
	return slices.DeleteFunc(sum, func(t term) bool { return t.coeff.Sign() == 0 })
}

// substitute returns p with each variable replaced by its value. Only this multiplies, so it pays for the work.
func (c *checker) substitute(p polynomial, value func(string) polynomial) (sum polynomial) {
	for _, t := range p {
		product := constant(t.coeff)
		for _, v := range t.vars {
			var next polynomial
			for _, a := range value(v) {
				for _, b := range product {
					c.spend(1 + len(a.coeff.Bits())*len(b.coeff.Bits()) + len(a.vars) + len(b.vars))
					vars := slices.Concat(a.vars, b.vars)
					slices.Sort(vars)
					next = append(next, term{new(big.Int).Mul(a.coeff, b.coeff), vars})
				}
			}
			product = next
		}
		sum = append(sum, product...)
	}
	return sum
}

// A formula compares a polynomial with zero, or combines other formulas. It is immutable.
type formula struct {
	kind   kind
	poly   polynomial
	parts  []formula
	source source // of a fact that the function has not shown
}

// A kind is such that its negation is the one that differs in the last bit.
type kind uint8

const (
	nonNegative kind = iota
	positive
	allOf
	anyOf
)

// compare returns the formula for a relation, which is one of >= > <= < == !=.
func compare(a polynomial, relation string, b polynomial) formula {
	switch relation {
	case ">=":
		return formula{kind: nonNegative, poly: a.minus(b)}
	case ">":
		return formula{kind: positive, poly: a.minus(b)}
	case "<=":
		return compare(b, ">=", a)
	case "<":
		return compare(b, ">", a)
	case "==":
		return formula{kind: allOf, parts: []formula{compare(a, ">=", b), compare(a, "<=", b)}}
	}
	return formula{kind: anyOf, parts: []formula{compare(a, ">", b), compare(a, "<", b)}}
}

// not returns the negation of f: not p >= 0 is -p > 0, and De Morgan's laws do the rest.
func (f formula) not() formula {
	negation := formula{kind: f.kind ^ 1, poly: polynomial{}.minus(f.poly)}
	for _, part := range f.parts {
		negation.parts = append(negation.parts, part.not())
	}
	return negation
}

func (f formula) vars() []string {
	vars := f.poly.vars()
	for _, part := range f.parts {
		vars = append(vars, part.vars()...)
	}
	return vars
}

// instance returns f with all the variables that have values replaced at once.
func (c *checker) instance(f formula, values map[string]polynomial) formula {
	c.spend(1 + len(f.poly))
	result := formula{kind: f.kind, poly: c.substitute(f.poly, func(v string) polynomial {
		if p, ok := values[v]; ok {
			return p
		}
		return variable(v)
	})}
	for _, part := range f.parts {
		result.parts = append(result.parts, c.instance(part, values))
	}
	return result
}
