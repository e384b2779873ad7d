// Package cone writes a polynomial as a sum of non-negative multiples of others, exactly and with bounded effort.
package cone

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// A Generator is a polynomial whose weight must not be negative, unless it is free.
type Generator struct {
	Poly exact.Polynomial
	Free bool
}

// A System asks for weights under which generators add up to a target: an equation for each monomial.
type System struct {
	// Kept has, for each unknown of the equations, the number of its generator. The others have weight 0.
	Kept []int

	generators []Generator // that are kept
	equations  []equation
}

// An equation says that the sum of its terms is target.
type equation struct {
	terms  []exact.Term
	target exact.Rat
}

// New returns the equations for the monomials of at least the given degree, without the
// generators that the signs alone rule out. It fails if they rule out the target.
func New(generators []Generator, target exact.Polynomial, degree int) (System, bool) {
	s := System{Kept: make([]int, len(generators)), generators: generators}
	rows := map[exact.Monomial]int{}
	row := func(m exact.Monomial) *equation {
		i, ok := rows[m]
		if !ok {
			i, rows[m], s.equations = len(s.equations), len(s.equations), append(s.equations, equation{})
		}
		return &s.equations[i]
	}
	for m, k := range target.Terms() {
		if m.Degree() >= degree {
			row(m).target = k
		}
	}
	for j, g := range generators {
		s.Kept[j] = j
		for m, k := range g.Poly.Terms() {
			if m.Degree() >= degree {
				e := row(m)
				e.terms = append(e.terms, exact.Term{Coeff: k, Var: exact.Var(j)})
			}
		}
	}
	return s.pruned(make([]bool, len(generators)))
}

// pruned returns s without the dropped generators, and without those that then have a monomial that nothing cancels.
func (s System) pruned(dropped []bool) (kept System, ok bool) {
	for changed := true; changed; {
		changed = false
		for _, e := range s.equations {
			var count, positive, negative int
			for _, t := range e.terms {
				if dropped[t.Var] {
					continue
				}
				if count++; t.Coeff.Sign() > 0 || s.generators[t.Var].Free {
					positive++
				}
				if t.Coeff.Sign() < 0 || s.generators[t.Var].Free {
					negative++
				}
			}
			switch sign := e.target.Sign(); {
			case sign > 0 && positive == 0, sign < 0 && negative == 0:
				return System{}, false
			case sign == 0 && count > 0 && (count == 1 || positive == 0 || negative == 0):
				for _, t := range e.terms {
					dropped[t.Var], changed = true, true
				}
			}
		}
	}
	return s.without(dropped), true
}

func (s System) without(dropped []bool) (kept System) {
	numbers := make([]exact.Var, len(s.generators))
	for j, g := range s.generators {
		if !dropped[j] {
			numbers[j], kept.generators, kept.Kept = exact.Var(len(kept.Kept)), append(kept.generators, g), append(kept.Kept, s.Kept[j])
		}
	}
	for _, e := range s.equations {
		terms := make([]exact.Term, 0, len(e.terms))
		for _, t := range e.terms {
			if !dropped[t.Var] {
				terms = append(terms, exact.Term{Coeff: t.Coeff, Var: numbers[t.Var]})
			}
		}
		if len(terms) > 0 {
			kept.equations = append(kept.equations, equation{terms, e.target})
		}
	}
	return kept
}

// Equations returns forms in the unknowns that must be zero, the shortest first, so that eliminating them fills in little.
func (s System) Equations() []exact.Affine {
	forms := make([]exact.Affine, len(s.equations))
	for i, e := range s.equations {
		forms[i] = exact.NewAffine(e.target.Neg(), e.terms...)
	}
	slices.SortStableFunc(forms, func(a, b exact.Affine) int { return a.NumTerms() - b.NumTerms() })
	return forms
}

// A Weight is the multiple of a generator, other than 0.
type Weight struct {
	Generator int
	Value     exact.Rat
}

// The efforts up to which the simplex method runs at once, after a guess that did not help, and after one that did.
const (
	smallEffort   = 1e5
	blindEffort   = 2e7
	greaterEffort = 2e9
)

// Solve returns weights, if it finds any. A small system is solved outright. For a larger one floating point says
// whether there seems to be a solution, and which generators it needs, so that one may be missed.
func (s System) Solve() ([]Weight, bool) {
	effort, widest := s.effort()
	if effort <= smallEffort {
		return s.simplex()
	}
	unused, feasible := s.guess()
	if !feasible && widest < 40 {
		return nil, false // floating point has digits enough to be believed
	}
	if fewer, ok := s.pruned(unused); ok && feasible {
		if effort, _ := fewer.effort(); effort <= greaterEffort {
			if weights, ok := fewer.simplex(); ok {
				return weights, true
			}
		}
	}
	if effort > blindEffort {
		return nil, false
	}
	return s.simplex()
}

// effort estimates the word operations of the simplex method, whose numbers are determinants of the equations
// with their denominators cleared. It also returns the bits of the widest coefficient of those.
func (s System) effort() (operations, widest float64) {
	words := 1.0
	for _, e := range s.equations {
		common, largest := e.target.Den(), max(0, length(e.target.Num())-length(e.target.Den()))
		for _, t := range e.terms {
			if !t.Coeff.IsInt() {
				common = common.Mul(t.Coeff.Den().Div(common.GCD(t.Coeff.Den())))
			}
			largest = max(largest, length(t.Coeff.Num())-length(t.Coeff.Den()))
		}
		bits := largest + length(common)
		words, widest = words+bits/64, max(widest, bits)
	}
	rows := float64(len(s.equations))
	return rows * rows * float64(len(s.generators)) * words * words, widest
}

// length returns about the binary logarithm of the magnitude of n.
func length(n exact.Int) float64 {
	if small, ok := n.Int64(); ok {
		return math.Logb(float64(small))
	}
	return float64(n.Big().BitLen())
}

func approximate(k exact.Rat) float64 {
	num, fits := k.Num().Int64()
	if den, ok := k.Den().Int64(); ok && fits {
		return float64(num) / float64(den)
	}
	x, _ := new(big.Float).SetRat(k.Big()).Float64()
	return x
}

func (s System) simplex() (weights []Weight, ok bool) {
	t := tableau.New(len(s.generators), tableau.NonNegative, len(s.equations))
	for j, g := range s.generators {
		if g.Free {
			t.SetKind(j, tableau.Free)
		}
	}
	for _, form := range s.Equations() {
		t.AddForm(form, matrix.Numbered, tableau.Zero)
	}
	if _, ok := t.MakeFeasible(); !ok {
		return nil, false
	}
	for j, generator := range s.Kept {
		if value := t.Value(j); value.Sign() != 0 {
			weights = append(weights, Weight{generator, value})
		}
	}
	return weights, true
}
