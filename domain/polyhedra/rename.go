package polyhedra

import "github.com/polyan/polyan/exact"

// Rename returns p with each variable that is a key replaced by its value, all at once.
// Variables of p that so get the same name become one, which meets the constraints of them all.
func (p Polyhedron) Rename(names map[exact.Var]exact.Var) Polyhedron {
	if p.empty {
		return p
	}
	var factors []*factor
	var all []exact.Constraint
	for _, f := range p.factors {
		constraints, vars := Polyhedron{factors: []*factor{f}}.Constraints(), make([]exact.Var, 0, len(f.vars))
		for i, c := range constraints {
			constraints[i].Form = renamed(c.Form, names)
		}
		for _, v := range f.vars {
			vars = append(vars, newName(v, names))
		}
		all, factors = append(all, constraints...), append(factors, merge(varsOf(nil, vars), nil, constraints...))
	}
	if len(listVars(factors, nil)) < len(p.Vars()) {
		return New(all...)
	}
	// Distinct names keep the constraints minimal, but change which variables the equalities are solved for.
	var parts []*factor
	for _, f := range factors {
		f.Solve()
		parts = f.split(parts)
	}
	return product(parts)
}

func newName(v exact.Var, names map[exact.Var]exact.Var) exact.Var {
	if name, ok := names[v]; ok {
		return name
	}
	return v
}

func renamed(f exact.Affine, names map[exact.Var]exact.Var) exact.Affine {
	terms := make([]exact.Term, 0, f.NumTerms())
	for v, k := range f.Terms() {
		terms = append(terms, exact.Term{Coeff: k, Var: newName(v, names)})
	}
	return exact.NewAffine(f.Const(), terms...)
}
