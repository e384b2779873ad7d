// Package plp solves linear programs whose objective depends on parameters, exactly.
//
// The least value of such a program is a concave, piecewise affine function of the parameters.
// See Maréchal, Monniaux and Périn, "Scalable Minimizing-Operators on Polyhedra via Parametric
// Linear Programming".
package plp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/parametric"
	"github.com/polyan/polyan/internal/tableau"
)

// A Problem asks, for every value of the parameters, for the least sum of Costs[j] times
// decision variable j. Decision variables are non-negative.
type Problem struct {
	Costs       []exact.Affine     // forms in the parameters, one for each decision variable
	Constraints []exact.Constraint // over the decision variables
	Domain      []exact.Affine     // forms that are non-negative on the parameters of interest

	// MaxSteps, unless 0, limits how many bases the solver may visit.
	MaxSteps int
}

// A Region is a polyhedron of parameters on which one solution is optimal.
type Region struct {
	Bounds   []exact.Affine // the region is where all are non-negative; none is redundant
	Optimum  exact.Affine   // the least value, as a form in the parameters
	Solution []exact.Rat    // values of the decision variables that attain it
}

// ErrInfeasible says that no decision variables meet the constraints.
var ErrInfeasible = errors.New("the constraints have no solution")

// ErrLimit says that the problem needs more than MaxSteps steps. Solve then also returns the
// regions found so far, whose solutions are feasible but may not be optimal all over them.
var ErrLimit = parametric.ErrLimit

// Solve returns a region for each affine piece of the optimum. Their interiors are disjoint and not
// empty. They cover the parameters of the domain at which the objective is bounded below, unless
// that set has no interior, in which case there are no regions.
func Solve(ctx context.Context, p Problem) ([]Region, error) {
	for i, c := range p.Constraints {
		if n := width(c.Form) - 1; n > len(p.Costs) {
			return nil, fmt.Errorf("constraint %d uses the decision variable x%d, which has no cost", i, n-1)
		}
	}
	parameters := width(slices.Concat(p.Costs, p.Domain)...)
	costs := costRows(p.Costs, parameters)
	constraints := tableau.NewRows(len(p.Constraints), len(p.Costs)+1)
	t := tableau.New(len(p.Costs), tableau.NonNegative, len(constraints)+parameters)
	for i, c := range p.Constraints {
		constraints[i].Fill(c.Form, tableau.Numbered)
		if c.Equality {
			t.Add(constraints[i], tableau.Zero)
		} else {
			t.Add(constraints[i], tableau.NonNegative)
		}
	}
	for _, r := range costs {
		t.Add(r, tableau.Free)
	}
	if _, ok := t.MakeFeasible(); !ok {
		return nil, ErrInfeasible
	}
	program := parametric.Program{
		Tableau:   t,
		FirstCost: len(p.Costs) + len(constraints),
		Domain:    rowsOf(p.Domain, parameters),
		MaxBases:  p.MaxSteps,
	}
	if program.Start = start(program, parameters); program.Start == nil {
		return nil, nil
	}

	var regions []Region
	seen := map[string]bool{}
	outcome, err := parametric.Walk(ctx, program, func(t *tableau.Tableau) {
		var r Region
		for j, cost := range p.Costs {
			r.Solution = append(r.Solution, t.Value(j))
			if r.Solution[j].Sign() != 0 {
				r.Optimum = r.Optimum.Add(cost.Scale(r.Solution[j]))
			}
		}
		if key := r.Optimum.String(); !seen[key] {
			seen[key] = true
			regions = append(regions, r)
		}
	})
	if err != nil && !errors.Is(err, ErrLimit) {
		return nil, err
	}
	delimit(regions, slices.Concat(program.Domain, outcome.Walls), parameters)
	return regions, err
}

// delimit bounds each region by the outer limits and by where its optimum is the least.
func delimit(regions []Region, limits []tableau.Row, parameters int) {
	for i := range regions {
		var margins []exact.Affine
		for j, other := range regions {
			if j != i {
				margins = append(margins, other.Optimum.Sub(regions[i].Optimum))
			}
		}
		rows := slices.Concat(limits, rowsOf(margins, parameters))
		sieve := tableau.NewSieve(rows)
		for k, r := range rows {
			if !sieve.Redundant(k) {
				regions[i].Bounds = append(regions[i].Bounds, r.Affine(func(column int) exact.Var { return exact.Var(column - 1) }))
			}
		}
	}
}

// width returns the length of a row that can hold any of the forms.
func width(forms ...exact.Affine) int {
	n := 1
	for _, f := range forms {
		for v := range f.Terms() {
			n = max(n, tableau.Numbered(v)+1)
		}
	}
	return n
}

func rowsOf(forms []exact.Affine, width int) []tableau.Row {
	rows := tableau.NewRows(len(forms), width)
	for i, f := range forms {
		rows[i].Fill(f, tableau.Numbered)
		rows[i].Reduce()
	}
	return rows
}

// costRows transposes the costs into a row for the constant and one for each parameter, all on one scale.
func costRows(costs []exact.Affine, parameters int) []tableau.Row {
	columns := tableau.NewRows(len(costs), parameters)
	scales, common := make([]exact.Int, len(costs)), exact.NewInt(1)
	for j, f := range costs {
		scales[j] = columns[j].Fill(f, tableau.Numbered)
		common = common.Mul(scales[j].Div(common.GCD(scales[j])))
	}
	rows := tableau.NewRows(parameters, len(costs)+1)
	for j, column := range columns {
		for k := range rows {
			rows[k][j+1] = column[k].Mul(common.Div(scales[j]))
		}
	}
	return rows
}
