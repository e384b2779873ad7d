package plp

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/parametric"
	"github.com/polyan/polyan/internal/tableau"
)

// start returns a point inside the parameters of the domain at which the objective is bounded,
// if that set has an interior. Otherwise it returns nil or a point that the walk will reject.
//
// By duality the objective is bounded where non-negative multipliers of the basic variables
// make up for every negative reduced cost, so it looks for parameters and multipliers together.
func start(p parametric.Program, parameters int) tableau.Row {
	t := p.Tableau
	basic := t.Basic(tableau.NonNegative)
	var forms []exact.Affine
	for _, column := range t.NonBasic(tableau.NonNegative) {
		var terms []exact.Term
		for k := 1; k < parameters; k++ {
			terms = append(terms, exact.Term{Coeff: t.Rate(p.FirstCost+k, column), Var: exact.Var(k - 1)})
		}
		for i, v := range basic {
			terms = append(terms, exact.Term{Coeff: t.Rate(v, column).Neg(), Var: exact.Var(parameters - 1 + i)})
		}
		forms = append(forms, exact.NewAffine(t.Rate(p.FirstCost, column), terms...))
	}
	for i := range basic {
		forms = append(forms, exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: exact.Var(parameters - 1 + i)}))
	}
	width := parameters + len(basic)
	rows := rowsOf(forms, width)
	for _, r := range p.Domain {
		rows = append(rows, slices.Concat(r, make(tableau.Row, len(basic))))
	}
	system := tableau.System{Width: width, Inequalities: rows}
	if !system.FindEqualities() {
		return nil
	}
	point := system.InnerPoint()[:parameters]
	for _, r := range p.Domain {
		if r.Last() > 0 && r.Dot(point).Sign() == 0 {
			return nil
		}
	}
	return point
}
