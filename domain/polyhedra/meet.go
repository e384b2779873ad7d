package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
)

// Constrain returns the points of p that meet the constraints.
func (p Polyhedron) Constrain(constraints ...exact.Constraint) Polyhedron {
	if p.empty || len(constraints) == 0 {
		return p
	}
	vars := make([]exact.Var, 0, 8)
	for _, c := range constraints {
		vars = appendVars(vars, c.Form)
	}
	touched, rest := p.partition(vars)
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
		touched, rest := p.partition(f.vars)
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
	return p.relax(func(f *factor, r tableau.Row) bool { return drop(r.Affine(f.variable).AtLeastZero()) })
}

// relax needs no minimization, since a part of an irredundant system is irredundant.
func (p Polyhedron) relax(drop func(*factor, tableau.Row) bool) Polyhedron {
	if p.empty {
		return p
	}
	factors := make([]*factor, 0, len(p.factors))
	for _, f := range p.factors {
		kept := slices.DeleteFunc(slices.Clone(f.Inequalities), func(r tableau.Row) bool { return drop(f, r) })
		if len(kept) == len(f.Inequalities) {
			factors = append(factors, f)
			continue
		}
		weaker := *f
		weaker.Inequalities = kept
		factors = weaker.split(factors)
	}
	return product(factors)
}

// Tighten returns a polyhedron inside p that has the same integer points, by rounding the constant
// of each constraint whose coefficients have a common divisor. It may not be the least such polyhedron.
func (p Polyhedron) Tighten() Polyhedron {
	var cuts []exact.Constraint
	for _, f := range p.factors {
		for _, r := range f.Equalities {
			// The whole row is coprime, so a divisor of the coefficients cannot divide the constant.
			if !r[1:].Content().IsOne() {
				return Empty()
			}
		}
		for _, r := range f.Inequalities {
			if g := r[1:].Content(); !g.IsOne() {
				cut := slices.Clone(r)
				for i := range cut {
					cut[i] = cut[i].Div(g)
				}
				cuts = append(cuts, cut.Affine(f.variable).AtLeastZero())
			}
		}
	}
	return p.Constrain(cuts...)
}
