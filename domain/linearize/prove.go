package linearize

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/cone"
)

// DefaultSteps is the budget that a limit of 0 stands for. A step is one product in one
// linear program, one region of a parametric one, or one Bernstein coefficient.
const DefaultSteps = 500

// Prove looks for a proof that writes the claim as a sum of products of facts and squares.
// The constraints need not bound the variables. Failure says nothing about the goal.
//
// It substitutes the equalities, picks the products that can cancel the nonlinear monomials, and
// solves a linear program for their weights. While that fails it adds products, until it has taken
// maxSteps steps or has met a point at which the claim is negative. The proof has passed [Proof.Check].
func Prove(g Goal, maxSteps int) (Proof, bool) {
	if maxSteps == 0 {
		maxSteps = DefaultSteps
	}
	facts := g.facts()
	proof, ok := search(linkedTo(g.Claim, facts), g, maxSteps)
	if !ok || proof.check(facts, g.Claim) != nil {
		return Proof{}, false
	}
	return proof, true
}

// linkedTo returns the facts with 0 >= 0 in the place of each one that no chain of shared variables
// links to the claim. A constant claim can only be about a contradiction, which may be anywhere.
func linkedTo(claim exact.Polynomial, facts []Hypothesis) []Hypothesis {
	if claim.Degree() == 0 {
		return facts
	}
	linked, reached := make([]Hypothesis, len(facts)), claim.Vars()
	vars := make([][]exact.Var, len(facts))
	for i, f := range facts {
		if vars[i] = f.Poly.Vars(); len(vars[i]) == 0 {
			linked[i] = f
		}
	}
	for next := 0; next < len(reached); next++ {
		for i, f := range facts {
			if !slices.Contains(vars[i], reached[next]) {
				continue
			}
			for _, v := range vars[i] {
				if !slices.Contains(reached, v) {
					reached = append(reached, v)
				}
			}
			linked[i], vars[i] = f, nil
		}
	}
	return linked
}

func search(facts []Hypothesis, g Goal, steps int) (Proof, bool) {
	s := newStock(facts, g.Claim)
	claim, target := g.Claim, s.claim()
	if target.Degree() == 0 && target.Coeff(exact.Monomial{}).Sign() >= 0 {
		return s.proof([]product{{}}, []cone.Weight{{Value: target.Coeff(exact.Monomial{})}}, claim), true
	}
	if g.Integral || target.Degree() == 0 {
		claim, target = minusOne(), minusOne()
	}
	polys := append(slices.Clone(s.polys), g.Claim)
	for _, f := range facts {
		polys = append(polys, f.Poly)
	}
	vars := multipliedVars(polys...)
	linear := newLinearPart(facts, vars)
	if sum, ok := linear.contradiction(); ok {
		return Proof{Sum: sum}, true
	}
	s.addLimits(linear, vars)
	vars = multipliedVars(s.polys...)
	s.addUsefulSquares(g.Claim, vars)

	c := newChooser(s.factors, target, steps)
	c.round()
	for stage := 1; ; stage++ {
		if system, ok := combine(c.products, target, 0); ok {
			if weights, ok := system.Solve(); ok {
				return s.proof(c.products, weights, claim), true
			}
		}
		steps -= len(c.products)
		if c.room = steps - len(c.products); c.room <= 0 || stage == 1 && s.evidentlyFalse(target) || !c.next(stage, vars) {
			return Proof{}, false
		}
	}
}

// addUsefulSquares adds the squares that the claim and the facts suggest, both as they were given
// and with the definitions substituted.
func (s *stock) addUsefulSquares(claim exact.Polynomial, vars []exact.Var) {
	wanted := []exact.Polynomial{claim, s.claim()}
	for i, f := range s.facts {
		wanted = append(wanted, f.Poly.Neg(), s.polys[i].Neg())
		if f.Equality {
			wanted = append(wanted, f.Poly, s.polys[i])
		}
	}
	before := len(s.factors)
	for _, p := range wanted {
		s.addSquares(squaresFor(p)...)
	}
	if form, ok := s.claim().Affine(); ok && len(s.factors) > before {
		// The tangent to a convex hypothesis along the claim.
		s.addSquares(form)
	}
	var squared []exact.Var
	for _, v := range vars {
		if slices.ContainsFunc(s.polys, func(p exact.Polynomial) bool { return hasSquare(p, v) }) {
			squared = append(squared, v)
		}
	}
	s.addVariableSquares(squared)
	// The means: x^2 + y^2 is at least 2xy, whatever the signs.
	for m, k := range s.claim().Terms() {
		pair := m.Times(k).Vars()
		if m.Degree() == 2 && len(pair) == 2 && slices.Contains(squared, pair[0]) && slices.Contains(squared, pair[1]) {
			sign := exact.NewRat(int64(k.Sign()), 1)
			s.addSquares(exact.NewAffine(exact.Rat{}, exact.Term{Coeff: one(), Var: pair[0]}, exact.Term{Coeff: sign, Var: pair[1]}))
		}
	}
}

func hasSquare(p exact.Polynomial, v exact.Var) bool {
	for m := range p.Terms() {
		if m.Exponent(v) > 1 {
			return true
		}
	}
	return false
}
