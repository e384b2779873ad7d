package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// Constrain returns the points of p that meet the constraints.
func (p Polyhedron) Constrain(constraints ...exact.Constraint) Polyhedron {
	if p.empty || len(constraints) == 0 {
		return p
	}
	vars := make([]exact.Var, 0, 32)
	for _, c := range constraints {
		vars = appendVars(vars, c.Form)
	}
	touched, rest := p.partition(vars, make([]*factor, 0, 8))
	return merge(varsOf(touched, vars), touched, constraints...).minimize(rest)
}

// Meet returns the intersection of p and q.
func (p Polyhedron) Meet(q Polyhedron) Polyhedron {
	if p.empty || q.empty {
		return Empty()
	}
	for _, f := range q.factors {
		if p.empty || slices.ContainsFunc(p.factors, f.equal) {
			continue
		}
		touched, rest := p.partition(f.vars, make([]*factor, 0, 8))
		if len(touched) == 0 {
			p = product(append(rest, f))
			continue
		}
		touched = append(touched, f)
		p = merge(varsOf(touched, nil), touched).minimize(rest)
	}
	return p
}

// Relax returns p without the inequalities that drop chooses.
func (p Polyhedron) Relax(drop func(exact.Constraint) bool) Polyhedron {
	return p.relax(func(f *factor, i int) bool { return drop(f.Inequalities.Form(i, f.vars).AtLeastZero()) })
}

// relax needs no minimization, since a part of an irredundant system is irredundant.
func (p Polyhedron) relax(drop func(f *factor, inequality int) bool) Polyhedron {
	if p.empty {
		return p
	}
	factors := make([]*factor, 0, len(p.factors))
	dropped := make([]bool, 0, 32)
	for _, f := range p.factors {
		dropped = dropped[:0]
		for i := range f.Inequalities.Len() {
			dropped = append(dropped, drop(f, i))
		}
		if !slices.Contains(dropped, true) {
			factors = append(factors, f)
			continue
		}
		weaker := merge(f.vars, []*factor{f})
		weaker.Inequalities.Filter(func(i int) bool { return !dropped[i] })
		factors = weaker.split(factors)
	}
	return product(factors)
}

// Tighten returns a polyhedron inside p that has the same integer points, by rounding the constant
// of each constraint whose coefficients have a common divisor. It may not be the least such polyhedron.
func (p Polyhedron) Tighten() Polyhedron {
	var cuts []exact.Constraint
	for _, f := range p.factors {
		for i := range f.Equalities.Len() {
			// The whole row is coprime, so a divisor of the coefficients cannot divide the constant.
			if !f.Equalities.SlopeContent(i).IsOne() {
				return Empty()
			}
		}
		for i := range f.Inequalities.Len() {
			if g := f.Inequalities.SlopeContent(i); !g.IsOne() {
				cut := f.Inequalities.Form(i, f.vars).Scale(exact.Fraction(exact.NewInt(1), g))
				fraction := cut.Const().Sub(cut.Const().Floor().Rat())
				cuts = append(cuts, cut.Sub(exact.NewAffine(fraction)).AtLeastZero())
			}
		}
	}
	return p.Constrain(cuts...)
}
