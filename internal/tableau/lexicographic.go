package tableau

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// This file serves parametric walks, which must treat ties alike on every route to a basis.
// The rule is that of Dantzig, Orden and Wolfe, "The generalized simplex method for minimizing
// a linear form under linear inequality restraints": each bound is lowered by its own infinitesimal.

// A Perturbation lists the non-negative variables, from the largest infinitesimal to the smallest.
type Perturbation []int

// Perturb returns a perturbation under which the current feasible basis is strictly feasible.
func (t *Tableau) Perturb() Perturbation {
	return slices.DeleteFunc(slices.Concat(t.basic, t.nonbasic[1:]), func(v int) bool { return t.kinds[v] != NonNegative })
}

// Leaving returns the one variable that first stops the non-basic variable entering from rising.
func (t *Tableau) Leaving(entering int, p Perturbation) (variable int, ok bool) {
	column := -t.place[entering]
	row := t.leaving(column, 1, func(i, j int) bool {
		for _, v := range p {
			switch at := t.place[v]; {
			case at == i || at == j:
				return at == j
			case at < 0:
				if order := compareRatios(t.rows[i], t.rows[j], -at, column); order != 0 {
					return order > 0
				}
			}
		}
		return false
	})
	if row < 0 {
		return 0, false
	}
	return t.basic[row], true
}

// Exchange makes entering basic in place of leaving.
func (t *Tableau) Exchange(entering, leaving int) { t.pivot(t.place[leaving], -t.place[entering]) }

// NonBasic returns the non-basic variables of a kind.
func (t *Tableau) NonBasic(kind Kind) []int {
	return slices.DeleteFunc(slices.Clone(t.nonbasic[1:]), func(v int) bool { return t.kinds[v] != kind })
}

// Rates returns a row for each non-basic variable in columns, holding a positive multiple of
// the rates at which the count basic variables from first on change with it.
func (t *Tableau) Rates(first, count int, columns []int) []Row {
	common := exact.NewInt(1)
	for _, at := range t.place[first : first+count] {
		den := t.rows[at][len(t.nonbasic)]
		common = common.Mul(den.Div(common.GCD(den)))
	}
	rates := NewRows(len(columns), count)
	for k, at := range t.place[first : first+count] {
		r := t.rows[at]
		scale := common.Div(r[len(r)-1])
		for i, v := range columns {
			rates[i][k] = r[-t.place[v]].Mul(scale)
		}
	}
	for _, r := range rates {
		r.Reduce()
	}
	return rates
}

// Basic returns the basic variables of a kind.
func (t *Tableau) Basic(kind Kind) []int {
	return slices.DeleteFunc(slices.Clone(t.basic), func(v int) bool { return t.kinds[v] != kind })
}
