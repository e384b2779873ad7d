package exact

import (
	"cmp"
	"iter"
	"slices"
	"strings"
)

// A Polynomial is a sum of rational multiples of monomials.
type Polynomial struct {
	terms []multiple // in the order of Monomial.Cmp, without zero coefficients
}

type multiple struct {
	monomial Monomial
	coeff    Rat
}

// Times returns the polynomial k * m.
func (m Monomial) Times(k Rat) Polynomial {
	if k.Sign() == 0 {
		return Polynomial{}
	}
	return Polynomial{[]multiple{{m, k}}}
}

// Polynomial returns x as a constant polynomial.
func (x Rat) Polynomial() Polynomial { return Monomial{}.Times(x) }

// Polynomial returns v as a polynomial.
func (v Var) Polynomial() Polynomial { return NewMonomial(v).Times(NewRat(1, 1)) }

// Polynomial returns f as a polynomial.
func (f Affine) Polynomial() Polynomial {
	terms := make([]multiple, 0, f.NumTerms()+1)
	for v, k := range f.Terms() {
		terms = append(terms, multiple{NewMonomial(v), k})
	}
	if f.Const().Sign() != 0 {
		terms = append(terms, multiple{coeff: f.Const()})
	}
	return Polynomial{terms}
}

// Affine returns the terms of p whose degree is at most 1, and whether those are all.
func (p Polynomial) Affine() (Affine, bool) {
	terms := make([]Term, 0, 8)
	for _, t := range p.terms {
		if t.monomial.Degree() == 1 {
			terms = append(terms, Term{t.coeff, t.monomial.factor(0)})
		}
	}
	return NewAffine(p.Coeff(Monomial{}), terms...), p.Degree() <= 1
}

// IsZero reports whether p is 0.
func (p Polynomial) IsZero() bool { return len(p.terms) == 0 }

// Degree returns the highest degree of a monomial of p, or 0 if there is none.
func (p Polynomial) Degree() int {
	if p.IsZero() {
		return 0
	}
	return p.terms[0].monomial.Degree()
}

// NumTerms returns how many monomials, 1 among them, have a non-zero coefficient.
func (p Polynomial) NumTerms() int { return len(p.terms) }

// Terms yields each monomial with its non-zero coefficient, in the order of [Monomial.Cmp].
func (p Polynomial) Terms() iter.Seq2[Monomial, Rat] {
	return func(yield func(Monomial, Rat) bool) {
		for _, t := range p.terms {
			if !yield(t.monomial, t.coeff) {
				return
			}
		}
	}
}

// Coeff returns the coefficient of m.
func (p Polynomial) Coeff(m Monomial) Rat {
	i, found := slices.BinarySearchFunc(p.terms, m, func(t multiple, m Monomial) int { return t.monomial.Cmp(m) })
	if !found {
		return Rat{}
	}
	return p.terms[i].coeff
}

// Vars returns the variables of p in increasing order.
func (p Polynomial) Vars() []Var {
	vars := make([]Var, 0, len(p.terms)*p.Degree())
	for _, t := range p.terms {
		for v := range t.monomial.Powers() {
			vars = append(vars, v)
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// Add returns p + q.
func (p Polynomial) Add(q Polynomial) Polynomial {
	if p.IsZero() {
		return q
	}
	a, b := p.terms, q.terms
	sum := make([]multiple, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch order := a[0].monomial.Cmp(b[0].monomial); {
		case order < 0:
			sum, a = append(sum, a[0]), a[1:]
		case order > 0:
			sum, b = append(sum, b[0]), b[1:]
		default:
			if k := a[0].coeff.Add(b[0].coeff); k.Sign() != 0 {
				sum = append(sum, multiple{a[0].monomial, k})
			}
			a, b = a[1:], b[1:]
		}
	}
	return Polynomial{append(append(sum, a...), b...)}
}

// Sub returns p - q.
func (p Polynomial) Sub(q Polynomial) Polynomial { return p.Add(q.Neg()) }

// Neg returns -p.
func (p Polynomial) Neg() Polynomial { return p.Scale(NewRat(-1, 1)) }

// Scale returns k * p.
func (p Polynomial) Scale(k Rat) Polynomial {
	if k.Sign() == 0 {
		return Polynomial{}
	}
	return p.times(multiple{coeff: k})
}

// times needs no sorting, because multiplying by a monomial keeps the order.
func (p Polynomial) times(factor multiple) Polynomial {
	terms := make([]multiple, len(p.terms))
	for i, t := range p.terms {
		terms[i] = multiple{t.monomial.Mul(factor.monomial), t.coeff.Mul(factor.coeff)}
	}
	return Polynomial{terms}
}

// Mul returns p * q.
func (p Polynomial) Mul(q Polynomial) Polynomial {
	if len(q.terms) > len(p.terms) {
		p, q = q, p
	}
	return sumOver(q.terms, p.times)
}

// sumOver adds the images of the terms by halves, so that each is merged a logarithmic number of times.
func sumOver(terms []multiple, image func(multiple) Polynomial) Polynomial {
	switch len(terms) {
	case 0:
		return Polynomial{}
	case 1:
		return image(terms[0])
	}
	half := len(terms) / 2
	return sumOver(terms[:half], image).Add(sumOver(terms[half:], image))
}

// Pow returns p to the power n, where anything to the power 0 is 1. It panics if n is negative.
func (p Polynomial) Pow(n int) Polynomial {
	if n < 0 {
		panic("exact: negative exponent")
	}
	power := NewRat(1, 1).Polynomial()
	for range n {
		power = power.Mul(p)
	}
	return power
}

// Substitute returns p with q in the place of v.
func (p Polynomial) Substitute(v Var, q Polynomial) Polynomial {
	if !slices.ContainsFunc(p.terms, func(t multiple) bool { return t.monomial.Exponent(v) > 0 }) {
		return p
	}
	powers := []Polynomial{NewRat(1, 1).Polynomial(), q}
	return sumOver(p.terms, func(t multiple) Polynomial {
		n := t.monomial.Exponent(v)
		for len(powers) <= n {
			powers = append(powers, powers[len(powers)-1].Mul(q))
		}
		if n > 0 {
			t.monomial, _ = t.monomial.Quo(NewMonomial(slices.Repeat([]Var{v}, n)...))
		}
		return powers[n].times(t)
	})
}

// Eval returns p at the point whose coordinate v is point[v]. Missing coordinates are 0.
func (p Polynomial) Eval(point []Rat) (sum Rat) {
	for _, t := range p.terms {
		for i := range t.monomial.Degree() {
			if v := t.monomial.factor(i); int(v) < len(point) {
				t.coeff = t.coeff.Mul(point[v])
			} else {
				t.coeff = Rat{}
			}
		}
		sum = sum.Add(t.coeff)
	}
	return sum
}

// Equal reports whether p and q are the same polynomial.
func (p Polynomial) Equal(q Polynomial) bool {
	return slices.EqualFunc(p.terms, q.terms, func(a, b multiple) bool {
		return a.monomial == b.monomial && a.coeff.Cmp(b.coeff) == 0
	})
}

// String returns p in the manner of "x0^2 - 2*x0*x1 + 1/2".
func (p Polynomial) String() string {
	terms := make([]string, len(p.terms))
	for i, t := range p.terms {
		switch k := t.coeff.String(); {
		case t.monomial.Degree() == 0:
			terms[i] = k
		case k == "1" || k == "-1":
			terms[i] = strings.TrimSuffix(k, "1") + t.monomial.String()
		default:
			terms[i] = k + "*" + t.monomial.String()
		}
	}
	return cmp.Or(strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- "), "0")
}
