package linearize

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// An equality is substituted only while every polynomial stays within these limits.
// Otherwise it remains a factor like any other fact.
const (
	maxSubstitutedDegree = 8
	maxSubstitutedTerms  = 200
)

// A definition is an equality, less the definitions before it, solved for a variable.
type definition struct {
	fact     int
	variable exact.Var
	coeff    exact.Rat        // of the variable in poly
	poly     exact.Polynomial // is zero
}

// A reduction is some facts and a claim with the definitions substituted into them.
type reduction struct {
	definitions []definition
	polys       []exact.Polynomial // one for each fact, and last the claim
}

// reduce substitutes the equalities that have a variable to solve for. That leaves the linear
// program fewer monomials, and stands for multiplying those equalities by every polynomial.
func reduce(facts []Hypothesis, claim exact.Polynomial) reduction {
	r := reduction{polys: make([]exact.Polynomial, 0, len(facts)+1)}
	for _, f := range facts {
		r.polys = append(r.polys, f.Poly)
	}
	r.polys = append(r.polys, claim)
	for i, f := range facts {
		if !f.Equality {
			continue
		}
		if d, ok := r.solve(i); ok && !slices.ContainsFunc(r.polys, d.overgrows) {
			r.definitions = append(r.definitions, d)
			value := d.value()
			for j, p := range r.polys {
				r.polys[j] = p.Substitute(d.variable, value)
			}
		}
	}
	return r
}

// solve chooses, of the variables that stand only in a linear term of a fact, one in the fewest products.
func (r reduction) solve(fact int) (d definition, ok bool) {
	poly, fewest := r.polys[fact], 0
	linear, _ := poly.Affine()
	for v, k := range linear.Terms() {
		if productsWith(poly, v) > 0 {
			continue
		}
		n := 0
		for _, p := range r.polys {
			n += productsWith(p, v)
		}
		if !ok || n <= fewest {
			d, fewest, ok = definition{fact, v, k, poly}, n, true
		}
	}
	return d, ok
}

// productsWith counts the nonlinear monomials of p that v divides.
func productsWith(p exact.Polynomial, v exact.Var) (n int) {
	for m := range p.Terms() {
		if m.Degree() < 2 {
			break
		}
		n += min(m.Exponent(v), 1)
	}
	return n
}

func (d definition) value() exact.Polynomial {
	return d.variable.Polynomial().Sub(d.poly.Scale(one().Quo(d.coeff)))
}

// overgrows reports whether substituting d might take p past the limits.
func (d definition) overgrows(p exact.Polynomial) bool {
	terms := 0
	for m := range p.Terms() {
		n, size := m.Exponent(d.variable), 1
		for k := 1; k <= n && size <= maxSubstitutedTerms; k++ {
			size = size * (d.poly.NumTerms() - 2 + k) / k
		}
		terms += size
		if n > 0 && (terms > maxSubstitutedTerms || m.Degree()+n*(d.poly.Degree()-1) > maxSubstitutedDegree) {
			return true
		}
	}
	return false
}

// apply substitutes the definitions into p, and reports whether the result is within the limits.
func (r reduction) apply(p exact.Polynomial) (exact.Polynomial, bool) {
	for _, d := range r.definitions {
		if !slices.Contains(p.Vars(), d.variable) {
			continue
		}
		if d.overgrows(p) {
			return p, false
		}
		p = p.Substitute(d.variable, d.value())
	}
	return p, true
}

// multiples writes p, which the definitions reduce to zero, in terms of the facts that they came from.
func (r reduction) multiples(p exact.Polynomial, facts []Hypothesis) (multiples []Multiple) {
	quotients := r.divide(p)
	for k, d := range slices.Backward(r.definitions) {
		if quotients[k].IsZero() {
			continue
		}
		multiples = append(multiples, Multiple{quotients[k], d.fact})
		for j, q := range r.divide(d.poly.Sub(facts[d.fact].Poly))[:k] {
			quotients[j] = quotients[j].Add(q.Mul(quotients[k]))
		}
	}
	return multiples
}

// divide returns the quotient of p by each definition in turn.
func (r reduction) divide(p exact.Polynomial) []exact.Polynomial {
	quotients := make([]exact.Polynomial, len(r.definitions))
	for i, d := range r.definitions {
		for v := exact.NewMonomial(d.variable); ; {
			var step exact.Polynomial
			for m, k := range p.Terms() {
				if rest, ok := m.Quo(v); ok {
					step = step.Add(rest.Times(k.Quo(d.coeff)))
				}
			}
			if step.IsZero() {
				break
			}
			quotients[i], p = quotients[i].Add(step), p.Sub(step.Mul(d.poly))
		}
	}
	return quotients
}
