package certify

import (
	"slices"

	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/exact"
)

// This file hands the atoms in view to the prover that the analysis itself uses for products.

const (
	stepsPerProof   = 3000
	maxForcedSplits = 6
	largeBits       = 62 // a bound beyond this is that of a type, and seldom helps
)

// A given is a fact for the prover: an atom, and its opposite if they make an equality.
type given struct{ above, below *formula }

// byHandelman returns a sum of products and squares that refutes the atoms in view, or nil.
func (s *search) byHandelman() *witness {
	s.steps += stepsPerProof
	var linear, nonlinear []given
	goal := linearize.Goal{Claim: exact.NewRat(-1, 1).Polynomial()}
	for _, g := range s.givens() {
		poly := s.polynomial(g.above.form)
		if form, isLinear := poly.Affine(); isLinear {
			linear, goal.Constraints = append(linear, g), append(goal.Constraints, exact.Constraint{Form: form, Equality: g.below != nil})
		} else {
			nonlinear, goal.Hypotheses = append(nonlinear, g), append(goal.Hypotheses, linearize.Hypothesis{Poly: poly, Equality: g.below != nil})
		}
	}
	proof, ok := linearize.Prove(goal, 0)
	if !ok || proof.Cases != nil {
		return nil
	}
	facts := append(linear, nonlinear...)
	for _, lemma := range proof.Lemmas {
		facts = append(facts, given{above: &formula{products: append([]product{}, productsOf(lemma, facts)...)}})
	}
	return &witness{sum: expanded(productsOf(proof.Sum, facts))}
}

func (s *search) givens() (list []given) {
	atoms := s.strongest(func(f *formula) bool {
		isTakenUp := func(k slack) bool { return k.active && k.atom == f }
		return f.form.Const().Num().Big().BitLen() <= largeBits || slices.ContainsFunc(s.system.slacks, isTakenUp)
	})
	for _, f := range atoms {
		opposite := f.form.Neg()
		if i := slices.IndexFunc(list, func(g given) bool { return g.above.form.Equal(opposite) }); i >= 0 {
			list[i].below = f
		} else {
			list = append(list, given{above: f})
		}
	}
	return list
}

func (c *columns) polynomial(f exact.Affine) exact.Polynomial {
	sum := f.Const().Polynomial()
	for x, coeff := range f.Terms() {
		monomial := exact.NewMonomial(x)
		if pair, ok := c.factorsOf[x]; ok {
			monomial = exact.NewMonomial(pair[:]...)
		}
		sum = sum.Add(monomial.Times(coeff))
	}
	return sum
}

// productsOf returns the same as a sum. A polynomial b of either sign is ((b+1)^2 - (b-1)^2) / 4.
func productsOf(sum linearize.Sum, facts []given) (products []product) {
	square := func(p exact.Polynomial) *formula { return &formula{squared: &p} }
	for _, p := range sum.Products {
		var atoms []*formula
		for _, i := range p.Facts {
			atoms = append(atoms, facts[i].above)
		}
		for _, f := range p.Squares {
			atoms = append(atoms, square(f.Polynomial()))
		}
		products = append(products, product{p.Coeff, atoms})
	}
	for _, m := range sum.Multiples {
		equality, k := facts[m.Fact], m.By.Coeff(exact.Monomial{})
		if quarter := exact.NewRat(1, 4); m.By.Degree() > 0 {
			products = append(products, product{quarter, []*formula{square(m.By.Add(one().Polynomial())), equality.above}},
				product{quarter, []*formula{square(m.By.Sub(one().Polynomial())), equality.below}})
		} else {
			products = append(products, product{k, []*formula{equality.above}}, product{k.Neg(), []*formula{equality.below}})
		}
	}
	return slices.DeleteFunc(products, func(p product) bool { return p.coeff.Sign() <= 0 })
}

// hiddenFact returns a case distinction that the point already meets, but whose facts the prover
// needs spelled out: that a result does not wrap, or the case of a nearby choice.
func (s *search) hiddenFact() *witness {
	var counts []exact.Var
	for f := range s.facts {
		for x := range f.form.Terms() {
			if s.isWrapCount[x] && f.form.NumTerms() > 1 {
				counts = append(counts, x)
			}
		}
	}
	slices.Sort(counts)
	for _, k := range slices.Compact(counts) {
		for _, side := range equal(variable(k), small(0)).parts {
			if !slices.ContainsFunc(s.local, func(f *formula) bool { return f.kind == atom && f.form.NumTerms() == 1 && decides(f, side) }) {
				return &witness{choice: either(side, side.negated(nil)), isBranch: true}
			}
		}
	}
	for f := range s.facts {
		if f.kind == anyOf && !slices.Contains(s.split, f) && len(s.split) < maxForcedSplits {
			return &witness{choice: f}
		}
	}
	return nil
}

// decides reports whether the atom f implies g or its negation, by having the same direction.
func decides(f, g *formula) bool {
	implies := func(g *formula) bool {
		difference := g.form.Sub(f.form)
		return difference.NumTerms() == 0 && difference.Const().Sign() >= 0
	}
	return implies(g) || implies(g.negated(nil))
}
