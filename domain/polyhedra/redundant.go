package polyhedra

import (
	"context"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/plp/simplex"
)

// Redundant returns the indexes, in increasing order, of constraints that can all be dropped together without changing
// the polyhedron. None of the others can then be dropped, so if there is no point they are a least conflict.
// Of inequalities that give the same facet, the first stays.
func Redundant(constraints []exact.Constraint) (indexes []int) {
	var needed []int
	if p := New(constraints...); p.empty {
		for i, weight := range simplex.Solve(simplex.Problem{Constraints: constraints}).Multipliers {
			if weight.Sign() != 0 {
				needed = append(needed, i)
			}
		}
		needed = irredundant(constraints, needed)
	} else {
		needed = p.definers(constraints)
	}
	for i := range constraints {
		if _, found := slices.BinarySearch(needed, i); !found {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// definers returns the increasing indexes of a least subset of the constraints of p, which has points.
// It needs a constraint for each facet, and enough of those that are tight everywhere to give the equalities.
func (p Polyhedron) definers(constraints []exact.Constraint) (needed []int) {
	var vars []exact.Var
	for _, c := range constraints {
		vars = appendVars(vars, c.Form)
	}
	f := merge(varsOf(nil, vars), p.factors)
	missing := map[string]bool{}
	for i := range f.Inequalities.Len() {
		missing[string(f.Inequalities.AppendKey(nil, i))] = true
	}
	var tight []int
	given, row, implicit := matrix.New(f.Width(), 0), matrix.New(f.Width(), 1), false
	for i, c := range constraints {
		row.Reset(f.Width())
		row.AppendForm(c.Form, f.column)
		if c.Equality {
			if reduceBy(&row, &given); row.Last(0) > 0 {
				given.AppendRow(&row, 0)
				tight = append(tight, i)
			}
			continue
		}
		reduceBy(&row, &f.Equalities)
		if key := string(row.AppendKey(nil, 0)); missing[key] {
			delete(missing, key)
			needed = append(needed, i)
		} else if row.Last(0) < 0 {
			tight, implicit = append(tight, i), true
		}
	}
	if implicit {
		tight = irredundant(constraints, tight)
	}
	return slices.Sorted(slices.Values(append(needed, tight...)))
}

// reduceBy clears the last column of each equality from a single row, and leaves it coprime.
// No equality may mention the last column of an earlier one.
func reduceBy(row, equalities *matrix.Matrix) {
	for j := range equalities.Len() {
		row.Cancel(0, equalities, j, equalities.Last(j))
	}
	row.Reduce(0)
}

// irredundant drops each of the chosen constraints that the others imply, from the last to the first.
func irredundant(constraints []exact.Constraint, chosen []int) []int {
	for k := len(chosen) - 1; k >= 0; k-- {
		others := simplex.New(nil, simplex.Steepest)
		for _, i := range slices.Concat(chosen[:k], chosen[k+1:]) {
			others.Add(constraints[i])
		}
		if implied, _ := others.Entails(context.Background(), constraints[chosen[k]]); implied {
			chosen = slices.Delete(chosen, k, k+1)
		}
	}
	return chosen
}
