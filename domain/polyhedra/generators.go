package polyhedra

import (
	"context"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// Generators describe a polyhedron as the convex combinations of Vertices, plus any non-negative multiples
// of Rays, plus any multiples of Lines. Coordinates go with a list of variables, and missing ones are 0.
type Generators struct {
	Vertices [][]exact.Rat // none if the polyhedron is empty; if there are lines, a point of each least face
	Rays     [][]exact.Rat
	Lines    [][]exact.Rat
}

// Vertices returns the least generators of the projection of p on vars, which are distinct. Vertices and
// rays come sorted, and rays and lines have coprime integer coordinates. There can be exponentially many.
func (s *Solver) Vertices(ctx context.Context, p Polyhedron, vars []exact.Var) (Generators, error) {
	others := slices.DeleteFunc(p.Vars(), func(v exact.Var) bool { return slices.Contains(vars, v) })
	p, err := s.Project(ctx, p, others...)
	if err != nil || p.empty {
		return Generators{}, err
	}
	f := merge(varsOf(nil, vars), p.factors)
	cone, err := s.convert(ctx, f.Generators)
	if err != nil {
		return Generators{}, err
	}
	columns := make([]int, len(vars))
	for k, v := range vars {
		columns[k] = f.column(v)
	}
	var g Generators
	for i := range cone.Equalities.Len() {
		g.Lines = append(g.Lines, cone.Equalities.Coordinates(i, columns))
	}
	for _, i := range cone.Inequalities.PointOrder(columns) {
		list := &g.Vertices
		if cone.Inequalities.Cell(i, 0) == 0 {
			list = &g.Rays
		}
		*list = append(*list, cone.Inequalities.Coordinates(i, columns))
	}
	return g, nil
}

// Span returns the polyhedron that g generates over vars, which are distinct. Coordinates past vars are ignored.
func (s *Solver) Span(ctx context.Context, g Generators, vars []exact.Var) (Polyhedron, error) {
	if len(g.Vertices) == 0 {
		return Empty(), nil
	}
	// The valid inequalities make a cone with a constraint for each generator. Its extreme rays are the facets.
	f := mergeWithRoom(varsOf(nil, vars), nil, 0, len(g.Lines), len(g.Vertices)+len(g.Rays))
	add := func(rows *matrix.Matrix, weight int64, points [][]exact.Rat) {
		for _, point := range points {
			terms := make([]exact.Term, min(len(point), len(vars)))
			for k := range terms {
				terms[k] = exact.Term{Coeff: point[k], Var: vars[k]}
			}
			rows.AppendForm(exact.NewAffine(exact.NewRat(weight, 1), terms...), f.column)
		}
	}
	add(&f.Equalities, 0, g.Lines)
	add(&f.Inequalities, 1, g.Vertices)
	add(&f.Inequalities, 0, g.Rays)
	var err error
	if f.System, err = s.convert(ctx, f.Dual); err != nil {
		return Polyhedron{}, err
	}
	// Only the inequality 1 >= 0 can be among them without being a facet.
	f.Solve()
	f.DropConstants()
	return product(f.split(nil)), nil
}

// convert runs a conversion, and counts a step for each generator that it holds at its largest.
func (s *Solver) convert(ctx context.Context, conversion func(proceed func(rays int) bool) (tableau.System, bool)) (cone tableau.System, err error) {
	e := elimination{Solver: s, ctx: ctx}
	cone, _ = conversion(func(rays int) bool {
		err = e.charge(max(rays-e.steps, 0))
		return err == nil
	})
	s.Stats.Steps += e.steps
	return cone, err
}
