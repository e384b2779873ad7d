package linearize

import (
	"fmt"
	"slices"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/proof/claim"
)

// Certify returns a certificate that the cuts of r hold at each point of p where guard >= 0, which package cert
// and "polyan verify" check without a solver. It fails if the proofs in r do not show that.
func Certify(p polyhedra.Polyhedron, guard exact.Polynomial, r Result) ([]byte, error) {
	goal := Goal{Constraints: p.Constraints(), Hypotheses: []Hypothesis{{Poly: guard}}}
	forms := make([]exact.Affine, len(r.Cuts))
	for i, cut := range r.Cuts {
		forms[i], goal.Claim = cut.Form, cut.Form.Polynomial()
		if err := cut.Proof.Check(goal); err != nil {
			return nil, fmt.Errorf("cannot certify: %w", err)
		}
	}
	given := append(claim.Conditions(goal.Constraints...), claim.Condition{Poly: guard})
	return claim.File(claim.Implication("linearization", [][]claim.Condition{given}, forms,
		func(scope claim.Scope, _ int, facts []claim.Fact, i int, denial exact.Polynomial) string {
			return translation{scope, goal.facts(), facts, forms[i].Polynomial(), denial}.proof(r.Cuts[i].Proof)
		}))
}

// A translation is a point in a [Proof], and in the witness that is written for it.
type translation struct {
	scope         claim.Scope
	hypotheses    []Hypothesis
	facts         []claim.Fact // that stand for the hypotheses
	claim, denial exact.Polynomial
}

// with returns what goes on with p once poly >= 0 is a fact.
func (t translation) with(poly exact.Polynomial, p Proof) func(claim.Scope, claim.Fact) string {
	return func(scope claim.Scope, fact claim.Fact) string {
		t.scope, t.hypotheses, t.facts = scope, append(slices.Clip(t.hypotheses), Hypothesis{Poly: poly}), append(slices.Clip(t.facts), fact)
		return t.proof(p)
	}
}

func (t translation) proof(p Proof) string {
	if len(p.Lemmas) == 0 && p.Cases != nil {
		form := p.Cases.Form.Polynomial()
		return t.scope.Branch(form, t.with(form, p.Cases.Above), t.with(form.Neg(), p.Cases.Below))
	}
	next := append(slices.Clip(p.Lemmas), p.Sum)[0]
	value, _ := next.expand(t.hypotheses)
	return t.scope.Squares(next.squared(), func(scope claim.Scope, squares []claim.Fact) string {
		sum := t.sum(next, squares)
		switch {
		case value.Degree() == 0 && value.Coeff(exact.Monomial{}).Sign() < 0:
			return scope.Contradiction(sum)
		case len(p.Lemmas) == 0:
			return scope.Contradiction(sum.Add(t.denial))
		}
		p.Lemmas = p.Lemmas[1:]
		if value.NumTerms() == 0 {
			return t.with(value, p)(scope, claim.Fact{})
		}
		return scope.Derive(sum, t.with(value, p))
	})
}

// squared lists what must be squared to write s. A polynomial b of either sign is ((b+1)^2 - (b-1)^2) / 4.
func (s Sum) squared() (list []exact.Polynomial) {
	for _, p := range s.Products {
		for _, f := range p.Squares {
			list = append(list, f.Polynomial())
		}
	}
	for _, m := range s.Multiples {
		if m.By.Degree() > 0 {
			list = append(list, m.By.Sub(minusOne()), m.By.Add(minusOne()))
		}
	}
	return list
}

// sum returns what stands for s, given the squares that it asked for.
func (t translation) sum(s Sum, squares []claim.Fact) (sum exact.Polynomial) {
	nextSquare := func() (square exact.Polynomial) {
		square, squares = squares[0].Above, squares[1:]
		return square
	}
	for _, p := range s.Products {
		product := p.Coeff.Polynomial()
		for _, i := range p.Facts {
			product = product.Mul(t.facts[i].Above)
		}
		for range p.Squares {
			product = product.Mul(nextSquare())
		}
		sum = sum.Add(product)
	}
	for _, m := range s.Multiples {
		if fact := t.facts[m.Fact]; m.By.Degree() > 0 {
			sum = sum.Add(nextSquare().Mul(fact.Above).Add(nextSquare().Mul(fact.Below)).Scale(exact.NewRat(1, 4)))
		} else {
			sum = sum.Add(fact.Times(m.By.Coeff(exact.Monomial{})))
		}
	}
	return sum
}
