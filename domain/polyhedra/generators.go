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
	cone, err := s.generators(ctx, &f.System)
	if err != nil {
		return Generators{}, err
	}
	coordinates := func(m *matrix.Matrix, i int) []exact.Rat {
		list := make([]exact.Rat, len(vars))
		for k, v := range vars {
			if list[k] = m.At(i, f.column(v)).Rat(); m.Cell(i, 0) != 0 {
				list[k] = exact.Fraction(list[k].Num(), m.At(i, 0))
			}
		}
		return list
	}
	var g Generators
	for i := range cone.Equalities.Len() {
		g.Lines = append(g.Lines, coordinates(&cone.Equalities, i))
	}
	for i := range cone.Inequalities.Len() {
		if cone.Inequalities.Cell(i, 0) == 0 {
			g.Rays = append(g.Rays, coordinates(&cone.Inequalities, i))
		} else {
			g.Vertices = append(g.Vertices, coordinates(&cone.Inequalities, i))
		}
	}
	for _, list := range [][][]exact.Rat{g.Vertices, g.Rays} {
		slices.SortFunc(list, func(a, b []exact.Rat) int { return slices.CompareFunc(a, b, exact.Rat.Cmp) })
	}
	return g, nil
}

// Span returns the polyhedron that g generates over vars, which are distinct. Coordinates past vars are ignored.
func (s *Solver) Span(ctx context.Context, g Generators, vars []exact.Var) (Polyhedron, error) {
	if len(g.Vertices) == 0 {
		return Empty(), nil
	}
	// The valid inequalities are the solutions of a system with a row for each generator.
	// Those that are 1 at a point inside make a polyhedron whose vertices are the facets.
	width := len(vars) + 2
	polar := tableau.NewSystem(width, len(g.Lines)+1, len(g.Vertices)+len(g.Rays))
	add := func(rows *matrix.Matrix, weight int64, points [][]exact.Rat) {
		for _, point := range points {
			terms := []exact.Term{{Coeff: exact.NewRat(weight, 1)}}
			for k, x := range point[:min(len(point), len(vars))] {
				terms = append(terms, exact.Term{Coeff: x, Var: exact.Var(k + 1)})
			}
			rows.AppendForm(exact.NewAffine(exact.Rat{}, terms...), matrix.Numbered)
		}
	}
	add(&polar.Equalities, 0, g.Lines)
	add(&polar.Inequalities, 1, g.Vertices)
	add(&polar.Inequalities, 0, g.Rays)
	inside := polar.Equalities.Append()
	polar.Equalities.Set(inside, 0, exact.NewInt(-1))
	for i := range polar.Inequalities.Len() {
		polar.Equalities.Combine(inside, matrix.One(), &polar.Inequalities, i, matrix.One())
	}
	polar.Solve()
	cone, err := s.generators(ctx, &polar)
	if err != nil {
		return Polyhedron{}, err
	}

	f := mergeWithRoom(varsOf(nil, vars), nil, 0, cone.Equalities.Len(), cone.Inequalities.Len())
	columns := make([]int, len(vars)+1)
	columns[0] = 1
	for k, v := range vars {
		columns[f.column(v)] = k + 2
	}
	for _, kind := range bothKinds() {
		for i := range cone.Rows(kind).Len() {
			f.Rows(kind).AppendColumns(cone.Rows(kind), i, columns)
		}
	}
	// Only the inequality 1 >= 0 can be among them without being a facet.
	f.Solve()
	f.DropConstants()
	return product(f.split(nil)), nil
}

func (s *Solver) generators(ctx context.Context, system *tableau.System) (cone tableau.System, err error) {
	e := elimination{Solver: s, ctx: ctx}
	cone, _ = system.Generators(func() bool {
		err = e.charge(1)
		return err == nil
	})
	s.Stats.Steps += e.steps
	return cone, err
}
