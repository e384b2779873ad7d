package linearize

import (
	"errors"
	"fmt"
	"slices"

	"github.com/polyan/polyan/exact"
)

// A Hypothesis says that Poly is at least 0, or exactly 0 if Equality is set.
type Hypothesis struct {
	Poly     exact.Polynomial
	Equality bool
}

// A Goal asks whether Claim is at least 0 wherever the constraints and hypotheses hold.
//
// A proof refers to them as facts, numbered from 0: the constraints, then the hypotheses,
// and then, if Integral is set, -Claim - 1 >= 0.
type Goal struct {
	Constraints []exact.Constraint
	Hypotheses  []Hypothesis
	Claim       exact.Polynomial

	// Integral promises that Claim takes only integer values, so that it is either
	// at least 0 or at most -1, and a proof may assume the latter.
	Integral bool
}

func (g Goal) facts() []Hypothesis {
	facts := make([]Hypothesis, 0, len(g.Constraints)+len(g.Hypotheses)+1)
	for _, c := range g.Constraints {
		facts = append(facts, Hypothesis{c.Form.Polynomial(), c.Equality})
	}
	facts = append(facts, g.Hypotheses...)
	if g.Integral {
		facts = append(facts, Hypothesis{Poly: minusOne().Sub(g.Claim)})
	}
	return facts
}

func one() exact.Rat             { return exact.NewRat(1, 1) }
func minusOne() exact.Polynomial { return one().Neg().Polynomial() }

// A Product is a non-negative coefficient times facts and squares, and so is not negative.
type Product struct {
	Coeff   exact.Rat
	Facts   []int          // repeated for a power
	Squares []exact.Affine // each is squared
}

// A Multiple is any polynomial times a fact that is an equality, and so is 0.
type Multiple struct {
	By   exact.Polynomial
	Fact int
}

// A Sum adds products and multiples, and so is not negative where the facts hold.
type Sum struct {
	Products  []Product
	Multiples []Multiple
}

// A Proof shows that a goal holds.
type Proof struct {
	// Each lemma becomes the next fact, and may use those before it.
	Lemmas []Sum

	// Sum expands to the claim, or to a negative constant: the facts then contradict each other.
	Sum Sum

	// Cases, if set, stands in the place of Sum.
	Cases *Cases
}

// Cases proves a goal on both sides of a hyperplane.
type Cases struct {
	Form  exact.Affine
	Above Proof // has Form >= 0 as the next fact
	Below Proof // has -Form >= 0 as the next fact
}

// Check returns nil if p proves g, and otherwise says what is wrong with it.
func (p Proof) Check(g Goal) error { return p.check(g.facts(), g.Claim) }

func (p Proof) check(facts []Hypothesis, claim exact.Polynomial) error {
	facts = slices.Clip(facts)
	for _, lemma := range p.Lemmas {
		poly, err := lemma.expand(facts)
		if err != nil {
			return err
		}
		facts = append(facts, Hypothesis{Poly: poly})
	}
	if c := p.Cases; c != nil {
		if err := c.Above.check(append(facts, Hypothesis{Poly: c.Form.Polynomial()}), claim); err != nil {
			return err
		}
		return c.Below.check(append(facts, Hypothesis{Poly: c.Form.Neg().Polynomial()}), claim)
	}
	sum, err := p.Sum.expand(facts)
	if err != nil || sum.Equal(claim) || sum.Degree() == 0 && sum.Coeff(exact.Monomial{}).Sign() < 0 {
		return err
	}
	return fmt.Errorf("the proof adds up to %v, not to %v", sum, claim)
}

func (s Sum) expand(facts []Hypothesis) (sum exact.Polynomial, err error) {
	for _, p := range s.Products {
		if p.Coeff.Sign() < 0 {
			return sum, errors.New("a product has a negative coefficient")
		}
		if slices.ContainsFunc(p.Facts, func(i int) bool { return i < 0 || i >= len(facts) }) {
			return sum, errors.New("a product uses a fact that does not exist")
		}
	}
	sum = horner(slices.SortedFunc(slices.Values(s.Products), func(p, q Product) int { return slices.Compare(p.Facts, q.Facts) }), facts, 0)
	for _, m := range s.Multiples {
		if m.Fact < 0 || m.Fact >= len(facts) || !facts[m.Fact].Equality {
			return sum, fmt.Errorf("fact %d is not an equality", m.Fact)
		}
		sum = sum.Add(m.By.Mul(facts[m.Fact].Poly))
	}
	return sum, nil
}

// horner adds products, sorted by their facts, without the first so many of those. It multiplies only once
// by a fact that several begin with, which a Bernstein basis has by the hundred.
func horner(products []Product, facts []Hypothesis, skip int) (sum exact.Polynomial) {
	for len(products) > 0 {
		first, n := products[0], 1
		for len(first.Facts) > skip && n < len(products) && products[n].Facts[skip] == first.Facts[skip] {
			n++
		}
		if n == 1 {
			first.Facts = first.Facts[skip:]
			sum = sum.Add(first.expand(facts))
		} else {
			sum = sum.Add(horner(products[:n], facts, skip+1).Mul(facts[first.Facts[skip]].Poly))
		}
		products = products[n:]
	}
	return sum
}

func (p Product) expand(facts []Hypothesis) exact.Polynomial {
	product := p.Coeff.Polynomial()
	for _, i := range p.Facts {
		product = product.Mul(facts[i].Poly)
	}
	for _, f := range p.Squares {
		product = product.Mul(f.Polynomial().Pow(2))
	}
	return product
}

// add adds k times a fact, where k may be negative only for an equality.
func (s *Sum) add(k exact.Rat, fact int, equality bool) {
	switch {
	case k.Sign() == 0:
	case equality:
		s.Multiples = append(s.Multiples, Multiple{k.Polynomial(), fact})
	default:
		s.Products = append(s.Products, Product{Coeff: k, Facts: []int{fact}})
	}
}
