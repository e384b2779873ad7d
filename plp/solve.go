package plp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
	"github.com/polyan/polyan/plp/simplex"
)

// A Problem asks, for every value of the parameters, for the least sum of Costs[j] times
// decision variable j. Decision variables are non-negative.
type Problem struct {
	Costs       []exact.Affine     // forms in the parameters, one for each decision variable
	Constraints []exact.Constraint // over the decision variables
	Domain      []exact.Affine     // forms that are non-negative on the parameters of interest

	// MaxSteps, unless 0, limits how many regions the solver may visit, counting each basis of a piece.
	MaxSteps int
}

// A Region is a polyhedron of parameters on which one solution is optimal.
type Region struct {
	Bounds   []exact.Affine // the region is where all are non-negative; none is redundant
	Optimum  exact.Affine   // the least value, as a form in the parameters
	Solution []exact.Rat    // values of the decision variables that attain it
}

// Solve returns a region for each affine piece of the optimum. Their interiors are disjoint and not
// empty. They cover the parameters of the domain at which the objective is bounded below, unless
// that set has no interior, in which case there are no regions.
func Solve(ctx context.Context, p Problem) ([]Region, error) {
	for i, c := range p.Constraints {
		if n := matrix.WidthOf(c.Form) - 1; n > len(p.Costs) {
			return nil, fmt.Errorf("constraint %d uses the decision variable x%d, which has no cost", i, n-1)
		}
	}
	switch feasible, err := simplex.New(p.withSigns(), simplex.Steepest).Minimize(ctx, exact.Affine{}); {
	case err != nil:
		return nil, err
	case feasible.Status == simplex.Infeasible:
		return nil, ErrInfeasible
	}
	d := dualOf(p)
	inner, ok := d.innerPoint(ctx)
	if !ok {
		return nil, ctx.Err()
	}

	var regions []Region
	limits := slices.Clone(p.Domain)
	seen := map[string]bool{}
	visit := func(c *cell) (piece bool) {
		form, weight := d.read(c)
		if weight.IsZero() {
			limits = append(limits, form) // beyond it the objective has no lower bound
			return false
		}
		optimum := form.Scale(exact.Fraction(exact.NewInt(1), weight))
		if key := optimum.String(); !seen[key] {
			seen[key] = true
			regions = append(regions, Region{Optimum: optimum, Solution: d.solution(c, weight)})
		}
		return true
	}
	projection := Projection{Rows: &d.rows, Kept: inner.Width(), MaxCells: p.MaxSteps}
	_, _, err := new(Projector).walkFrom(ctx, projection, &inner, visit)
	if err == nil || errors.Is(err, ErrLimit) {
		delimit(ctx, regions, limits, d.parameters)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return regions, err
}

// withSigns returns the constraints together with those that make the decision variables non-negative.
func (p Problem) withSigns() []exact.Constraint {
	all := slices.Clone(p.Constraints)
	for j := range p.Costs {
		all = append(all, exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: exact.Var(j)}).AtLeastZero())
	}
	return all
}

// delimit bounds each region by the outer limits and by where its optimum is the least.
func delimit(ctx context.Context, regions []Region, limits []exact.Affine, parameters []exact.Var) {
	width := len(parameters) + 1
	outer, optima := matrix.New(width, len(limits)), matrix.New(width+1, len(regions))
	for _, f := range limits {
		outer.AppendForm(f, matrix.Numbered)
	}
	// With its scale in a last column, one optimum less another is the combination that cancels that.
	for i, r := range regions {
		scale := optima.AppendForm(r.Optimum, matrix.Numbered)
		optima.Set(i, width, scale)
	}
	var rows matrix.Matrix
	sifter := tableau.Sifter{Done: ctx.Done()}
	for i := range regions {
		rows.Reset(width + 1)
		for j := range outer.Len() {
			rows.Reduce(rows.AppendRow(&outer, j))
		}
		for j := range regions {
			rows.Cancel(rows.AppendRow(&optima, j), &optima, i, width)
		}
		verdicts := make([]tableau.Verdict, rows.Len())
		sifter.Sift(&rows, matrix.One(), verdicts)
		rows.Filter(func(j int) bool { return verdicts[j] == tableau.Needed })
		rows.Sort()
		for j := range rows.Len() {
			regions[i].Bounds = append(regions[i].Bounds, rows.Form(j, parameters))
		}
	}
}
