package ine

import (
	"context"
	"slices"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// Vars returns the variables of the columns after the first.
func (f File) Vars() []exact.Var {
	vars := make([]exact.Var, f.Dimension)
	for k := range vars {
		vars[k] = exact.Var(k)
	}
	return vars
}

// Polyhedron returns the set that f describes. Rays and lines without any vertex start at the origin.
func (f File) Polyhedron(ctx context.Context, s *polyhedra.Solver) (polyhedra.Polyhedron, error) {
	if err := f.check(); err != nil {
		return polyhedra.Polyhedron{}, err
	}
	if !f.Generators {
		return polyhedra.New(f.Rows...), nil
	}
	var g polyhedra.Generators
	for _, r := range f.Rows {
		list := &g.Rays
		if weight := r.Form.Const(); weight.Sign() != 0 {
			list, r.Form = &g.Vertices, r.Form.Scale(exact.Fraction(weight.Den(), weight.Num()))
		} else if r.Equality {
			list = &g.Lines
		}
		point := make([]exact.Rat, f.Dimension)
		for v, x := range r.Form.Terms() {
			point[v] = x
		}
		*list = append(*list, point)
	}
	if len(f.Rows) > 0 && len(g.Vertices) == 0 {
		g.Vertices = [][]exact.Rat{nil}
	}
	return s.Span(ctx, g, f.Vars())
}

// FromPolyhedron returns the H-representation of p, equalities first, with a column for each of vars.
// Any other variable that p mentions gets a column after those, in increasing order.
func FromPolyhedron(p polyhedra.Polyhedron, vars []exact.Var) File {
	columns, dimension := map[exact.Var]exact.Var{}, 0
	for k, v := range slices.Concat(vars, p.Vars()) {
		if _, known := columns[v]; k < len(vars) || !known {
			columns[v] = exact.Var(dimension)
			dimension++
		}
	}
	var equalities, inequalities []exact.Constraint
	var terms []exact.Term
	for _, c := range p.Constraints() {
		terms = terms[:0]
		for v, k := range c.Form.Terms() {
			terms = append(terms, exact.Term{Coeff: k, Var: columns[v]})
		}
		if c.Form = exact.NewAffine(c.Form.Const(), terms...); c.Equality {
			equalities = append(equalities, c)
		} else {
			inequalities = append(inequalities, c)
		}
	}
	return File{Dimension: dimension, Rows: append(equalities, inequalities...)}
}

// FromGenerators returns the V-representation of g: lines, then vertices, then rays.
func FromGenerators(g polyhedra.Generators, dimension int) File {
	f := File{Generators: true, Dimension: dimension, Rows: make([]exact.Constraint, 0, len(g.Lines)+len(g.Vertices)+len(g.Rays))}
	var terms []exact.Term
	add := func(points [][]exact.Rat, weight int64, line bool) {
		for _, point := range points {
			terms = terms[:0]
			for k, x := range point {
				if x.Sign() != 0 {
					terms = append(terms, exact.Term{Coeff: x, Var: exact.Var(k)})
				}
			}
			f.Rows = append(f.Rows, exact.Constraint{Form: exact.NewAffine(exact.NewRat(weight, 1), terms...), Equality: line})
		}
	}
	add(g.Lines, 0, true)
	add(g.Vertices, 1, false)
	add(g.Rays, 0, false)
	return f
}
