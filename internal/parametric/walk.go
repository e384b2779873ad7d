// Package parametric visits the optimal bases of a linear program whose costs are affine in parameters.
//
// The walk follows Jones, Kerrigan and Maciejowski, "Lexicographic perturbation for multiparametric
// linear programming with applications to control". A basis is optimal where its reduced costs are
// non-negative. Across a facet of that region, only the columns whose reduced cost vanishes on the
// facet can enter, so a few pivots give a basis that is optimal along the whole far side. The regions
// visited thus leave no facet open, and cover every parameter that has an optimum.
package parametric

import (
	"context"
	"errors"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
)

// ErrLimit says that a walk needed more bases than it was allowed.
var ErrLimit = errors.New("the parametric linear program needs more steps than its limit")

// A Program is a feasible tableau with cost rows.
type Program struct {
	Tableau *tableau.Tableau

	// The objective at the parameters (p1, ..., pn) is c0 + p1*c1 + ... + pn*cn,
	// where ci is the free basic variable FirstCost+i.
	FirstCost int

	// Start is a point inside the parameters that have an optimum and meet Domain.
	Start tableau.Row

	// Domain holds inequalities that the parameters must meet.
	Domain []tableau.Row

	// MaxBases limits the walk, unless it is 0.
	MaxBases int
}

// An Outcome is what a walk found besides its bases.
type Outcome struct {
	Bases int
	Walls []tableau.Row // inequalities beyond which the objective is unbounded
}

type walker struct {
	Program
	Outcome
	order tableau.Perturbation
	seen  map[string]bool
	stack []*tableau.Tableau
}

// Walk calls visit on bases whose regions have an interior and together cover the domain.
// It visits none if the parameters that have an optimum lack an interior.
func Walk(ctx context.Context, p Program, visit func(*tableau.Tableau)) (Outcome, error) {
	w := walker{Program: p, order: p.Tableau.Perturb(), seen: map[string]bool{}}
	if w.solveAtStart() {
		w.push(p.Tableau)
	}
	for len(w.stack) > 0 {
		if w.MaxBases > 0 && w.Bases >= w.MaxBases {
			return w.Outcome, ErrLimit
		}
		if err := ctx.Err(); err != nil {
			return w.Outcome, err
		}
		t := w.stack[len(w.stack)-1]
		w.stack = w.stack[:len(w.stack)-1]
		w.Bases++
		visit(t)
		w.pushNeighbours(t)
	}
	return w.Outcome, nil
}

func (w *walker) reducedCosts(t *tableau.Tableau, columns []int) []tableau.Row {
	return t.Rates(w.FirstCost, len(w.Start), columns)
}

// solveAtStart optimizes at a point infinitely near to Start that lies on no facet.
func (w *walker) solveAtStart() bool {
	for _, cost := range w.reducedCosts(w.Tableau, w.Tableau.NonBasic(tableau.Free)) {
		if cost.Last() >= 0 {
			return false
		}
	}
	return w.optimize(w.Tableau, func(cost tableau.Row) bool {
		if sign := cost.Dot(w.Start).Sign(); sign != 0 {
			return sign < 0
		}
		last := cost.Last()
		return last > 0 && cost[last].Sign() < 0
	})
}

// optimize pivots while a column improves the objective, and reports whether that ends in an optimum.
func (w *walker) optimize(t *tableau.Tableau, improves func(cost tableau.Row) bool) bool {
	for {
		columns := t.NonBasic(tableau.NonNegative)
		i := slices.IndexFunc(w.reducedCosts(t, columns), improves)
		if i < 0 {
			return true
		}
		leaving, ok := t.Leaving(columns[i], w.order)
		if !ok {
			return false
		}
		t.Exchange(columns[i], leaving)
	}
}

func (w *walker) pushNeighbours(t *tableau.Tableau) {
	columns := t.NonBasic(tableau.NonNegative)
	costs := w.reducedCosts(t, columns)
	sieve := tableau.NewSieve(slices.Concat(costs, w.Domain))
	for i, facet := range costs {
		if facet.Last() <= 0 || w.leadsToSeen(t, columns, costs, i) || sieve.Redundant(i) {
			continue
		}
		next := t.Clone()
		bounded := w.optimize(next, func(cost tableau.Row) bool {
			sign, ok := tableau.Proportion(cost, facet)
			return ok && sign > 0
		})
		if bounded {
			w.push(next)
		} else {
			w.Walls = append(w.Walls, facet)
		}
	}
}

// leadsToSeen reports whether column i alone vanishes on its facet and pivots to a known basis.
// That is much cheaper to find out than whether it is a facet at all.
func (w *walker) leadsToSeen(t *tableau.Tableau, columns []int, costs []tableau.Row, i int) bool {
	for j, cost := range costs {
		if j != i && (cost.Last() < 0 || tableau.Compare(cost, costs[i]) == 0) {
			return false
		}
	}
	leaving, ok := t.Leaving(columns[i], w.order)
	if !ok {
		return false
	}
	next := slices.Clone(columns)
	next[i] = leaving
	return w.seen[w.key(next)]
}

func (w *walker) push(t *tableau.Tableau) {
	if key := w.key(t.NonBasic(tableau.NonNegative)); !w.seen[key] {
		w.seen[key] = true
		w.stack = append(w.stack, t)
	}
}

// key names a basis by its non-basic variables.
func (w *walker) key(columns []int) string {
	set := make([]byte, w.FirstCost/8+1)
	for _, v := range columns {
		set[v/8] |= 1 << (v % 8)
	}
	return string(set)
}

// Optimum returns the objective at the basis of t, as a form in the parameters numbered from 0.
func (p Program) Optimum(t *tableau.Tableau) exact.Affine {
	terms := make([]exact.Term, len(p.Start)-1)
	for i := range terms {
		terms[i] = exact.Term{Coeff: t.Value(p.FirstCost + 1 + i), Var: exact.Var(i)}
	}
	return exact.NewAffine(t.Value(p.FirstCost), terms...)
}
