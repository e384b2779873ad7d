// Package sos looks for Putinar certificates: a polynomial is bounded below by subtracting sums of
// squares times constraints from it. What it finds is only a candidate, for the checker to judge.
//
// The relaxations are those of Lasserre, "Global Optimization with Polynomials and the Problem of Moments",
// in the sparse form of Waki, Kim, Kojima and Muramatsu, "Sums of Squares and Semidefinite Programming
// Relaxations for Polynomial Optimization Problems with Structured Sparsity".
package sos

import (
	"maps"
	"math"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/domain/bound/internal/sdp"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// The limits of a relaxation.
const (
	maxRows      = 2500
	maxBlockSize = 130
)

type term struct {
	monomial inequality.Monomial
	coeff    float64
}

// A polynomial is scale times its terms, the largest of which is about 1.
type polynomial struct {
	terms  []term
	scale  float64
	degree int
	vars   group
}

func newPolynomial(exact inequality.Polynomial) (p polynomial) {
	p.scale = 0x1p-1000
	for _, m := range slices.Sorted(maps.Keys(exact)) {
		coeff := decimal.Float(exact[m])
		p.terms, p.degree, p.vars = append(p.terms, term{m, coeff}), max(p.degree, len(m)), union(p.vars, group(m))
		p.scale = max(p.scale, math.Abs(coeff))
	}
	for i := range p.terms {
		p.terms[i].coeff /= p.scale
	}
	return p
}

// A multiplier is an unknown polynomial over a basis, times a product of constraints.
// It is a sum of squares, unless that product is an equality.
type multiplier struct {
	constraints []int
	product     polynomial
	basis       []inequality.Monomial
}

// A Relaxation is one level of the hierarchy for a lifting.
type Relaxation struct {
	lifting          *inequality.Lifting
	sign             int
	target           polynomial
	squares, signed  []multiplier
	rows             map[inequality.Monomial]int // one for each monomial but 1
	problem          sdp.Problem
	constantOfTarget float64
}

// New returns the relaxation that bounds sign times the target with polynomials of up to twice the order,
// which is no less than the lifting's degree. It fails if that would be too large.
func New(l *inequality.Lifting, sign, order int) (*Relaxation, bool) {
	r := &Relaxation{lifting: l, sign: sign, target: newPolynomial(l.Target), rows: map[inequality.Monomial]int{"": sdp.Objective}}
	if !r.chooseMultipliers(order) {
		return nil, false
	}
	for _, m := range r.squares {
		block := sdp.Block{Size: len(m.basis)}
		for i, a := range m.basis {
			for j, b := range m.basis {
				block.Entries = r.appendEntries(block.Entries, m.product, a.Mul(b), i, j)
			}
		}
		if r.problem.Blocks = append(r.problem.Blocks, block); len(r.rows) > maxRows {
			return nil, false
		}
	}
	for _, m := range r.signed {
		for _, a := range m.basis {
			r.problem.Free = append(r.problem.Free, r.appendEntries(nil, m.product, a, 0, 0))
		}
	}
	r.problem.Targets = make([]float64, len(r.rows)-1)
	for _, t := range r.target.terms {
		if t.monomial == "" {
			r.constantOfTarget = float64(sign) * t.coeff
		} else {
			r.problem.Targets[r.rows[t.monomial]] = float64(sign) * t.coeff
		}
	}
	return r, len(r.problem.Targets) > 0 && len(r.problem.Free) <= maxRows
}

func (r *Relaxation) appendEntries(entries []sdp.Entry, p polynomial, by inequality.Monomial, i, j int) []sdp.Entry {
	for _, t := range p.terms {
		m := t.monomial.Mul(by)
		if _, ok := r.rows[m]; !ok {
			r.rows[m] = len(r.rows) - 1
		}
		entries = append(entries, sdp.Entry{Row: r.rows[m], I: i, J: j, Value: t.coeff})
	}
	return entries
}

func (r *Relaxation) chooseMultipliers(order int) bool {
	var groups []group
	for _, t := range r.target.terms {
		groups = append(groups, union(group(t.monomial)))
	}
	firstOther := 2 * r.lifting.Variables
	var others []polynomial
	for _, c := range r.lifting.Constraints[firstOther:] {
		others = append(others, newPolynomial(c.Poly))
		groups = append(groups, others[len(others)-1].vars)
	}
	one := term{"", 1}
	for _, clique := range cliques(groups) {
		if count(len(clique), order) > maxBlockSize {
			return false
		}
		r.squares = append(r.squares, multiplier{nil, polynomial{terms: []term{one}, scale: 1}, basis(clique, order)})
		for _, v := range clique {
			inCube := polynomial{terms: []term{one, {inequality.Monomial([]byte{v, v}), -1}}, scale: 1}
			r.squares = append(r.squares, multiplier{[]int{2 * int(v), 2*int(v) + 1}, inCube, basis(clique, order-1)})
		}
		for i, p := range others {
			if len(p.terms) == 0 || !clique.includes(p.vars) {
				continue
			}
			if r.lifting.Constraints[firstOther+i].Relation == inequality.Zero {
				r.signed = append(r.signed, multiplier{[]int{firstOther + i}, p, basis(clique, 2*order-p.degree)})
			} else {
				r.squares = append(r.squares, multiplier{[]int{firstOther + i}, p, basis(clique, order-(p.degree+1)/2)})
			}
			others[i].terms = nil
		}
	}
	return true
}

// count returns the length of a basis, which may be too long to make.
func count(vars, degree int) float64 {
	n := 1.0
	for i := 1; i <= degree; i++ {
		n = n * float64(vars+i) / float64(i)
	}
	return n
}

// basis returns the monomials in vars up to a degree.
func basis(vars group, degree int) []inequality.Monomial {
	monomials := []inequality.Monomial{""}
	for i := 0; i < len(monomials) && len(monomials[i]) < degree; i++ {
		for _, v := range vars {
			if m := monomials[i]; m == "" || m[len(m)-1] <= v {
				monomials = append(monomials, m+inequality.Monomial([]byte{v}))
			}
		}
	}
	return monomials
}

// Work estimates the floating-point operations of a solution.
func (r *Relaxation) Work() float64 {
	const iterations, perBlock = 15, 100_000
	size := float64(len(r.problem.Targets) + len(r.problem.Free))
	work := size * size * size / 3
	for _, b := range r.problem.Blocks {
		n := float64(b.Size)
		work += perBlock + 4*float64(len(b.Entries))*n*n + 60*n*n*n
	}
	return iterations * work
}
