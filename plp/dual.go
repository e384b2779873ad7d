package plp

import (
	"context"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// A dual says that a value z is at most the optimum at the parameters, by giving a weight to each constraint.
// Projecting the weights away leaves a facet for each piece of the optimum, and the multipliers
// that make a facet are the decision variables.
type dual struct {
	// The columns are 1, z, the parameters and the weights. The first rows belong to the decision variables.
	rows       matrix.Matrix
	scales     []exact.Int // what each of those rows was multiplied by
	parameters []exact.Var
}

const valueColumn = 1

func dualOf(p Problem) *dual {
	d := new(dual)
	for _, f := range slices.Concat(p.Costs, p.Domain) {
		for len(d.parameters) < matrix.WidthOf(f)-1 {
			d.parameters = append(d.parameters, exact.Var(len(d.parameters)))
		}
	}
	// As variables, z comes just before the parameters and the weights after them.
	weight := func(i int) exact.Var { return exact.Var(len(d.parameters) + i) }
	column := func(v exact.Var) int { return int(v) + 2 }
	one := exact.NewRat(1, 1)

	reduced := make([][]exact.Term, len(p.Costs))
	bound := []exact.Term{{Coeff: one.Neg(), Var: -1}}
	var signs []exact.Affine
	for i, c := range p.Constraints {
		for j, k := range c.Form.Terms() {
			reduced[j] = append(reduced[j], exact.Term{Coeff: k.Neg(), Var: weight(i)})
		}
		bound = append(bound, exact.Term{Coeff: c.Form.Const().Neg(), Var: weight(i)})
		if !c.Equality {
			signs = append(signs, exact.NewAffine(exact.Rat{}, exact.Term{Coeff: one, Var: weight(i)}))
		}
	}
	d.rows = matrix.New(column(weight(len(p.Constraints))), len(p.Costs)+len(signs)+len(p.Domain)+1)
	for j, cost := range p.Costs {
		d.scales = append(d.scales, d.rows.AppendForm(cost.Add(exact.NewAffine(exact.Rat{}, reduced[j]...)), column))
	}
	for _, f := range slices.Concat(signs, p.Domain, []exact.Affine{exact.NewAffine(exact.Rat{}, bound...)}) {
		d.rows.AppendForm(f, column)
	}
	return d
}

// innerPoint returns a value and parameters inside the projection, and false if that has no interior.
func (d *dual) innerPoint(ctx context.Context) (matrix.Matrix, bool) {
	kept := 2 + len(d.parameters)
	s := tableau.NewSystem(d.rows.Width(), 0, 0)
	s.Inequalities.AppendAll(&d.rows)
	// Equalities are solved for their last variable, so one that binds the parameters alone would come first.
	if !s.FindEqualities(ctx.Done()) || ctx.Err() != nil || s.Equalities.Len() > 0 && s.Equalities.Last(0) < kept {
		return matrix.Matrix{}, false
	}
	point := s.InnerPoint()
	point.Narrow(kept)
	return point, true
}

// read returns the facet of a cell as form >= weight*z.
func (d *dual) read(c *cell) (form exact.Affine, weight exact.Int) {
	terms := make([]exact.Term, len(d.parameters))
	for k, v := range d.parameters {
		terms[k] = exact.Term{Coeff: c.coefficient(k + 2).Rat(), Var: v}
	}
	return exact.NewAffine(c.coefficient(0).Rat(), terms...), c.coefficient(valueColumn).Neg()
}

func (d *dual) solution(c *cell, weight exact.Int) []exact.Rat {
	values := make([]exact.Rat, len(d.scales))
	for j, scale := range d.scales {
		values[j] = exact.Fraction(c.multiplier(j).Mul(scale), weight)
	}
	return values
}
