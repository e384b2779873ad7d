package numeric

import (
	"cmp"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/exact"
)

// This file does linear algebra on polynomials that are zero, with each monomial as a coordinate.
// Soundness: all that it makes are sums of multiples of such polynomials, which are zero too.

// A span is a basis in echelon form: no member has the pivot of an earlier one.
type span []member

type member struct {
	pivot exact.Monomial // its coefficient is 1
	poly  exact.Polynomial
	tag   exact.Polynomial // is combined along with poly, to tell what it was made of
}

// A ranking says which monomials to solve for: the higher, the sooner.
type ranking func(exact.Monomial) int

func byDegree(m exact.Monomial) int { return m.Degree() }

func (s span) reduce(m member) member {
	for _, b := range s {
		if k := m.poly.Coeff(b.pivot); k.Sign() != 0 {
			m.poly, m.tag = m.poly.Add(b.poly.Scale(k.Neg())), m.tag.Add(b.tag.Scale(k.Neg()))
		}
	}
	return m
}

// add appends a member that is reduced and not zero. It is solved for its highest monomial.
func (s span) add(m member, rank ranking) span {
	first := true
	for monomial := range m.poly.Terms() {
		if first || cmp.Or(rank(monomial)-rank(m.pivot), monomial.Cmp(m.pivot)) > 0 {
			m.pivot, first = monomial, false
		}
	}
	scale := exact.NewRat(1, 1).Quo(m.poly.Coeff(m.pivot))
	return append(s, member{m.pivot, m.poly.Scale(scale), m.tag.Scale(scale)})
}

// spanOf returns a basis of polys. Its members whose pivots are below a rank span all that is below it.
func spanOf(polys []exact.Polynomial, rank ranking) (s span) {
	for _, p := range polys {
		if m := s.reduce(member{poly: p}); !m.poly.IsZero() {
			s = s.add(m, rank)
		}
	}
	return s
}

func (s span) has(p exact.Polynomial) bool { return s.reduce(member{poly: p}).poly.IsZero() }

// below returns the members whose pivots are below a rank.
func (s span) below(rank ranking, limit int) (polys []exact.Polynomial) {
	for _, m := range s {
		if rank(m.pivot) < limit {
			polys = append(polys, m.poly)
		}
	}
	return polys
}

// substitute uses the members of s, which are linear, to clear their pivots from p.
func (s span) substitute(p exact.Polynomial) exact.Polynomial {
	for _, m := range s {
		for v := range m.pivot.Powers() {
			if mentions(p, func(w ir.Var) bool { return w == ir.Var(v) }) {
				p = p.Substitute(v, v.Polynomial().Sub(m.poly))
			}
		}
	}
	return p
}

func (s span) substituteAll(polys []exact.Polynomial) []exact.Polynomial {
	return project(polys, s.substitute)
}

func hasFactor(m exact.Monomial, chosen func(ir.Var) bool) bool {
	for v := range m.Powers() {
		if chosen(ir.Var(v)) {
			return true
		}
	}
	return false
}

func mentions(p exact.Polynomial, chosen func(ir.Var) bool) bool {
	for m := range p.Terms() {
		if hasFactor(m, chosen) {
			return true
		}
	}
	return false
}

// first ranks the monomials with a chosen variable above all others, from rankOfChosen on.
func first(chosen func(ir.Var) bool) ranking {
	return func(m exact.Monomial) int {
		if hasFactor(m, chosen) {
			return rankOfChosen + m.Degree()
		}
		return m.Degree()
	}
}

const rankOfChosen = 10

// integral returns the least positive multiple of p whose coefficients are integers, given that one of them is 1.
func integral(p exact.Polynomial) exact.Polynomial {
	scale := exact.NewRat(1, 1)
	for _, k := range p.Terms() {
		scale = scale.Mul(scale.Mul(k).Den().Rat())
	}
	return p.Scale(scale)
}
