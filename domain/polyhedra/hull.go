package polyhedra

import (
	"context"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
)

// Hull returns the least polyhedron that includes p and q: the closure of their convex hull.
func (s *Solver) Hull(ctx context.Context, p, q Polyhedron) (Polyhedron, error) {
	switch {
	case p.empty:
		return q, nil
	case q.empty:
		return p, nil
	}
	// A variable that is free in one operand is free in the hull.
	for {
		lone := symmetricDifference(p.Vars(), q.Vars())
		if len(lone) == 0 {
			break
		}
		var err error
		if p, err = s.Project(ctx, p, lone...); err != nil {
			return Polyhedron{}, err
		}
		if q, err = s.Project(ctx, q, lone...); err != nil {
			return Polyhedron{}, err
		}
	}
	switch {
	case p.Includes(q):
		s.Stats.HullsIncluded++
		return p, nil
	case q.Includes(p):
		s.Stats.HullsIncluded++
		return q, nil
	}
	var common, left []*factor
	for _, f := range p.factors {
		if slices.ContainsFunc(q.factors, f.equal) {
			common = append(common, f)
		} else {
			left = append(left, f)
		}
	}
	vars := varsOf(left, nil)
	right, _ := q.partition(vars)
	hull, err := s.hullByPLP(ctx, merge(vars, left), merge(vars, right))
	if err != nil {
		return Polyhedron{}, err
	}
	return product(hull.split(common)), nil
}

func symmetricDifference(a, b []exact.Var) []exact.Var {
	return slices.DeleteFunc(slices.Concat(a, b), func(v exact.Var) bool { return slices.Contains(a, v) && slices.Contains(b, v) })
}

// hullByPLP finds the facets among the inequalities that are combinations of the rows of a and also
// of the rows of b. It works inside their joint affine hull, where the result has an interior.
func (s *Solver) hullByPLP(ctx context.Context, a, b *factor) (*factor, error) {
	s.Stats.HullsPLP++
	hull := &factor{a.vars, tableau.System{Width: a.Width, Equalities: commonEqualities(a, b)}}
	middle, other := a.InnerPoint(), b.InnerPoint()
	middle.Combine(other[0], middle, middle[0], other)

	free := []int{0}
	for column := 1; column < hull.Width; column++ {
		if !slices.ContainsFunc(hull.Equalities, func(r tableau.Row) bool { return r.Last() == column }) {
			free = append(free, column)
		}
	}
	p := farkasProgram{inner: make(tableau.Row, len(free))}
	for i, column := range free {
		p.inner[i] = middle[column]
	}
	p.inner.Reduce()

	var sides [2][]tableau.Row
	for i, f := range []*factor{a, b} {
		for _, r := range f.Equalities {
			for _, pivot := range hull.Equalities {
				r.Cancel(pivot, pivot.Last())
			}
		}
		f = f.restrict(free, func(r tableau.Row) bool { return r.Last() >= 0 })
		for j := range f.Equalities {
			p.free = append(p.free, len(sides[0])+j)
		}
		sides[i] = append(slices.Concat(f.Equalities, f.Inequalities), truth(len(free)))
	}
	p.rows = slices.Concat(sides[0], make([]tableau.Row, len(sides[1])))
	p.equations = tableau.NewRows(len(free), len(p.rows)+1)
	for k, equation := range p.equations {
		for j, r := range sides[0] {
			equation[1+j] = r[k]
		}
		for j, r := range sides[1] {
			equation[1+len(sides[0])+j] = r[k].Neg()
		}
	}
	facets, err := s.facets(ctx, p)
	hull.Inequalities = tableau.NewRows(len(facets), hull.Width)
	for j, r := range facets {
		for i, column := range free {
			hull.Inequalities[j][column] = r[i]
		}
	}
	return hull, err
}

// commonEqualities returns the solved equalities that hold in both systems, by Zassenhaus' algorithm:
// among the combinations of rows (r, r) from a and (0, r) from b, those whose second half vanishes.
func commonEqualities(a, b *factor) []tableau.Row {
	if len(a.Equalities) == 0 || len(b.Equalities) == 0 {
		return nil
	}
	width := a.Width
	doubled := tableau.System{Equalities: tableau.NewRows(len(a.Equalities)+len(b.Equalities), 2*width)}
	for i, r := range a.Equalities {
		copy(doubled.Equalities[i], r)
		copy(doubled.Equalities[i][width:], r)
	}
	for i, r := range b.Equalities {
		copy(doubled.Equalities[len(a.Equalities)+i][width:], r)
	}
	doubled.Solve()
	var common []tableau.Row
	for _, r := range doubled.Equalities {
		if r.Last() < width {
			common = append(common, r[:width:width])
		}
	}
	return common
}
