package linearize

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/cone"
)

// A factor is a polynomial that cannot be negative, from which products are made.
type factor struct {
	poly     exact.Polynomial // with the definitions substituted
	equality bool
	simple   bool // it bounds or squares a single variable

	// It is one of these.
	fact   int
	lemma  *limit
	square *exact.Affine
}

// A stock is the factors that bear on a claim.
type stock struct {
	facts []Hypothesis
	reduction
	factors []factor
}

func newStock(facts []Hypothesis, claim exact.Polynomial) *stock {
	s := &stock{facts: facts, reduction: reduce(facts, claim)}
	for i, f := range facts {
		s.add(factor{poly: s.polys[i], equality: f.Equality, fact: i})
	}
	return s
}

func (s *stock) claim() exact.Polynomial { return s.polys[len(s.facts)] }

func (s *stock) add(f factor) {
	if sign := f.poly.Coeff(exact.Monomial{}).Sign(); f.poly.Degree() == 0 && (sign == 0 || sign > 0 && !f.equality) {
		return
	}
	same := func(g factor) bool { return g.poly.Equal(f.poly) && (g.equality || !f.equality) }
	if i := slices.IndexFunc(s.factors, same); i >= 0 {
		s.factors[i].simple = s.factors[i].simple || f.simple
		return
	}
	s.factors = append(s.factors, f)
}

// addLimits adds the bounds of vars. A minimal polyhedron often only implies them, as 0 <= y < h does h >= 1.
func (s *stock) addLimits(l *linearPart, vars []exact.Var) {
	for _, v := range vars {
		span := l.span(v)
		for _, bound := range []*limit{&span.lower, &span.upper} {
			if poly, ok := s.apply(bound.form.Polynomial()); ok && bound.exists {
				s.add(factor{poly: poly, simple: true, lemma: bound})
			}
		}
	}
}

func (s *stock) addSquares(forms ...exact.Affine) {
	for _, form := range forms {
		if poly, ok := s.apply(form.Polynomial().Pow(2)); ok {
			s.add(factor{poly: poly, simple: poly.NumTerms() == 1, square: &form})
		}
	}
}

// addVariableSquares adds the square of each of vars.
func (s *stock) addVariableSquares(vars []exact.Var) {
	for _, v := range vars {
		s.addSquares(exact.NewAffine(exact.Rat{}, exact.Term{Coeff: one(), Var: v}))
	}
}

// multipliedVars returns the variables in the nonlinear monomials of polys, in increasing order.
func multipliedVars(polys ...exact.Polynomial) (vars []exact.Var) {
	for _, p := range polys {
		for m := range p.Terms() {
			if m.Degree() < 2 {
				break
			}
			for v := range m.Powers() {
				vars = append(vars, v)
			}
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// proof writes the products, so weighted, in terms of the facts. The definitions make up the
// difference to claim.
func (s *stock) proof(products []product, weights []cone.Weight, claim exact.Polynomial) Proof {
	var proof Proof
	facts, lemmas := slices.Clip(s.facts), map[*limit]int{}
	for _, w := range weights {
		written, equality := Product{Coeff: w.Value}, -1
		for _, i := range products[w.Generator].factors {
			switch f := s.factors[i]; {
			case f.square != nil:
				written.Squares = append(written.Squares, *f.square)
			case f.lemma != nil:
				if _, ok := lemmas[f.lemma]; !ok {
					lemmas[f.lemma] = len(facts)
					facts = append(facts, Hypothesis{Poly: f.lemma.form.Polynomial()})
					proof.Lemmas = append(proof.Lemmas, f.lemma.sum)
				}
				written.Facts = append(written.Facts, lemmas[f.lemma])
			case f.equality && equality < 0:
				equality = f.fact
			default:
				written.Facts = append(written.Facts, f.fact)
			}
		}
		poly := written.expand(facts)
		if equality < 0 {
			proof.Sum.Products = append(proof.Sum.Products, written)
		} else {
			proof.Sum.Multiples = append(proof.Sum.Multiples, Multiple{poly, equality})
			poly = poly.Mul(facts[equality].Poly)
		}
		claim = claim.Sub(poly)
	}
	proof.Sum.Multiples = append(proof.Sum.Multiples, s.multiples(claim, facts)...)
	return proof
}
