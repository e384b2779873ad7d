package linearize

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
)

// A system asks for weights under which products add up to a target: an equation for each monomial.
type system struct {
	products  []product
	equations []equation
}

// An equation says that the weighted sum of its terms, whose variables number products, is target.
type equation struct {
	terms  []exact.Term
	target exact.Rat
}

// newSystem returns the equations for the monomials of at least the given degree,
// without the products that the signs alone rule out. It fails if they rule out the target.
func newSystem(products []product, target exact.Polynomial, degree int) (system, bool) {
	var equations []equation
	rows := map[exact.Monomial]int{}
	row := func(m exact.Monomial) int {
		i, ok := rows[m]
		if !ok {
			i, rows[m], equations = len(equations), len(equations), append(equations, equation{})
		}
		return i
	}
	for m, k := range target.Terms() {
		if m.Degree() >= degree {
			i := row(m)
			equations[i].target = k
		}
	}
	for j, p := range products {
		for m, k := range p.poly.Terms() {
			if m.Degree() >= degree {
				i := row(m)
				equations[i].terms = append(equations[i].terms, exact.Term{Coeff: k, Var: exact.Var(j)})
			}
		}
	}
	s := system{products, equations}
	dropped, ok := s.ruleOut()
	if !ok {
		return system{}, false
	}
	return s.without(dropped), true
}

// ruleOut finds the products with a monomial that nothing cancels, and drops them from the equations.
func (s system) ruleOut() (dropped []bool, ok bool) {
	dropped = make([]bool, len(s.products))
	for changed := true; changed; {
		changed = false
		for i := range s.equations {
			e := &s.equations[i]
			e.terms = slices.DeleteFunc(e.terms, func(t exact.Term) bool { return dropped[t.Var] })
			offers := func(sign int) bool {
				return slices.ContainsFunc(e.terms, func(t exact.Term) bool { return t.Coeff.Sign() == sign || s.products[t.Var].free })
			}
			switch sign := e.target.Sign(); {
			case sign != 0 && !offers(sign):
				return nil, false
			case sign == 0 && (len(e.terms) == 1 || !offers(1) || !offers(-1)):
				for _, t := range e.terms {
					dropped[t.Var], changed = true, true
				}
			}
		}
	}
	return dropped, true
}

func (s system) without(dropped []bool) (kept system) {
	numbers := make([]exact.Var, len(s.products))
	for j, p := range s.products {
		if !dropped[j] {
			numbers[j], kept.products = exact.Var(len(kept.products)), append(kept.products, p)
		}
	}
	for _, e := range s.equations {
		for i, t := range e.terms {
			e.terms[i].Var = numbers[t.Var]
		}
		if len(e.terms) > 0 {
			kept.equations = append(kept.equations, e)
		}
	}
	return kept
}

func (e equation) form() exact.Affine { return exact.NewAffine(e.target.Neg(), e.terms...) }

// solve returns a weight for each product, if the system has a solution.
func (s system) solve() ([]exact.Rat, bool) {
	t := tableau.New(len(s.products), tableau.NonNegative, len(s.equations))
	for j, p := range s.products {
		if p.free {
			t.SetKind(j, tableau.Free)
		}
	}
	// Short equations first, so that eliminating them fills in little.
	slices.SortStableFunc(s.equations, func(a, b equation) int { return len(a.terms) - len(b.terms) })
	row := make(tableau.Row, len(s.products)+1)
	for _, e := range s.equations {
		clear(row)
		row.Fill(e.form(), tableau.Numbered)
		t.Add(row, tableau.Zero)
	}
	if _, ok := t.MakeFeasible(); !ok {
		return nil, false
	}
	weights := make([]exact.Rat, len(s.products))
	for j := range weights {
		weights[j] = t.Value(j)
	}
	return weights, true
}
