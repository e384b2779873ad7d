package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
)

// Entails reports whether every point of p meets c.
func (p Polyhedron) Entails(c exact.Constraint) bool {
	if p.empty {
		return true
	}
	f := p.around(appendVars(make([]exact.Var, 0, 8), c.Form))
	r := make(tableau.Row, f.Width)
	r.Fill(c.Form, f.column)
	return f.entails(r, c.Equality)
}

// around returns a solved, minimal system, not to be modified, of all that p says about vars.
func (p Polyhedron) around(vars []exact.Var) *factor {
	for _, f := range p.factors {
		if !slices.ContainsFunc(vars, func(v exact.Var) bool { return !f.has(v) }) {
			return f
		}
	}
	touched, _ := p.partition(vars)
	return merge(varsOf(touched, vars), touched)
}

// entails reports whether the minimal system f implies r == 0 or r >= 0. It uses r up.
func (f *factor) entails(r tableau.Row, equality bool) bool {
	for _, pivot := range f.Equalities {
		r.Cancel(pivot, pivot.Last())
	}
	if last := r.Last(); equality || last <= 0 {
		return last < 0 || !equality && r[0].Sign() > 0
	}
	for _, facet := range f.Inequalities {
		if tableau.Compare(facet[1:], r[1:]) == 0 {
			return r[0].Cmp(facet[0]) >= 0
		}
	}
	return tableau.Implies(f.Inequalities, r)
}

// Includes reports whether every point of q is in p.
func (p Polyhedron) Includes(q Polyhedron) bool {
	if p.empty || q.empty {
		return q.empty
	}
	for _, f := range p.factors {
		if slices.ContainsFunc(q.factors, f.equal) {
			continue
		}
		inner := q.around(f.vars)
		outer := merge(inner.vars, []*factor{f})
		if slices.ContainsFunc(outer.Equalities, func(r tableau.Row) bool { return !inner.entails(r, true) }) ||
			slices.ContainsFunc(outer.Inequalities, func(r tableau.Row) bool { return !inner.entails(r, false) }) {
			return false
		}
	}
	return true
}

// A Range is the set of values that a form takes on a polyhedron.
type Range struct {
	Empty          bool // there are no points, and the other fields are unset
	HasMin, HasMax bool
	Min, Max       exact.Rat
}

// Bounds returns the range of f over the points of p that also meet the given constraints.
// It is cheaper than constraining p first.
func (p Polyhedron) Bounds(f exact.Affine, given ...exact.Constraint) Range {
	if p.empty {
		return Range{Empty: true}
	}
	vars := appendVars(make([]exact.Var, 0, 8), f)
	for _, c := range given {
		vars = appendVars(vars, c.Form)
	}
	touched, _ := p.partition(vars)
	s := merge(varsOf(touched, vars), touched, given...)
	t := tableau.FromInequalities(s.Inequalities, s.Width, len(s.Equalities)+1)
	for _, r := range s.Equalities {
		t.Add(r, tableau.Zero)
	}
	r := make(tableau.Row, s.Width)
	scale := r.Fill(f, s.column).Rat()
	objective := t.Add(r, tableau.Free)
	if _, ok := t.MakeFeasible(); !ok {
		return Range{Empty: true}
	}
	var bounds Range
	if _, bounds.HasMin = t.Optimize(objective, -1); bounds.HasMin {
		bounds.Min = t.Value(objective).Quo(scale)
	}
	if _, bounds.HasMax = t.Optimize(objective, 1); bounds.HasMax {
		bounds.Max = t.Value(objective).Quo(scale)
	}
	return bounds
}
