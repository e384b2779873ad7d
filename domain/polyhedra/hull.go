package polyhedra

import (
	"context"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// Hull returns the least polyhedron that includes p and q: the closure of their convex hull.
func (s *Solver) Hull(ctx context.Context, p, q Polyhedron) (Polyhedron, error) {
	switch {
	case p.empty:
		return q, nil
	case q.empty:
		return p, nil
	}
	p, q, err := s.freeAlike(ctx, p, q)
	switch {
	case err != nil:
		return Polyhedron{}, err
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
	hull, err := s.blend(ctx, merge(vars, left), merge(vars, q.touching(vars, nil)), false)
	if err != nil {
		return Polyhedron{}, err
	}
	return product(hull.split(common)), nil
}

// Sum returns the Minkowski sum of p and q: all sums of a point of each.
// A variable that either does not mention is free in the result.
func (s *Solver) Sum(ctx context.Context, p, q Polyhedron) (Polyhedron, error) {
	if p.empty || q.empty {
		return Empty(), nil
	}
	p, q, err := s.freeAlike(ctx, p, q)
	if err != nil {
		return Polyhedron{}, err
	}
	// Groups of variables that neither operand links are summed on their own.
	var sums []*factor
	for _, f := range p.factors {
		vars := f.vars
		for n := 0; n < len(vars); {
			n, vars = len(vars), p.Linked(q.Linked(vars...)...)
		}
		if vars[0] != f.vars[0] {
			continue // an earlier factor is in the group
		}
		sum, err := s.blend(ctx, merge(vars, p.touching(vars, nil)), merge(vars, q.touching(vars, nil)), true)
		if err != nil {
			return Polyhedron{}, err
		}
		sums = sum.split(sums)
	}
	return product(sums), nil
}

// freeAlike frees in each operand the variables that are free in the other, as they are in a hull or a sum.
func (s *Solver) freeAlike(ctx context.Context, p, q Polyhedron) (_, _ Polyhedron, err error) {
	for err == nil {
		lone := appendLone(appendLone(make([]exact.Var, 0, 16), p, q), q, p)
		if len(lone) == 0 {
			break
		}
		if p, err = s.Project(ctx, p, lone...); err == nil {
			q, err = s.Project(ctx, q, lone...)
		}
	}
	return p, q, err
}

// appendLone appends the variables that p mentions and q does not.
func appendLone(lone []exact.Var, p, q Polyhedron) []exact.Var {
	for _, f := range p.factors {
		for _, v := range f.vars {
			if !q.Mentions(v) {
				lone = append(lone, v)
			}
		}
	}
	return lone
}

// blend returns the hull or the sum of two minimal systems over the same variables.
//
// Both come from the points x = y + z with y in t*a and z in (1-t)*b, as in Benoy, King and Mesnard, "Computing
// convex hulls with a linear solver". The hull has all t from 0 to 1, and half the sum has t = 1/2.
func (s *Solver) blend(ctx context.Context, a, b *factor, sum bool) (*factor, error) {
	n := len(a.vars)
	lifted := lift(a, b)
	columns := tableau.AllColumns(make([]int, 0, 32), lifted.Width())[n+1:]
	if sum {
		columns = columns[1:]
	}
	e := elimination{Solver: s, ctx: ctx, system: &lifted}
	defer func() { s.Stats.Steps += e.steps }()
	columns = e.substitute(columns)

	generic := looksGeneric(&a.Inequalities, &b.Inequalities) && !shareDirections(&a.Inequalities, &b.Inequalities)
	e.contacts = contactsByGenerators(&a.Inequalities, &b.Inequalities, generic)
	e.dropRedundant(a.Inequalities.Len(), lifted.Inequalities.Len()-1) // only the two bounds on t can be redundant
	// With fewer vertices than facets, very many facets meet at each, and Fourier-Motzkin would pair them all.
	crowded := e.contacts.exact && e.contacts.count < a.Inequalities.Len()+b.Inequalities.Len() && lifted.Inequalities.Len() > crowdedRows
	err := e.run(columns, generic || crowded)
	switch {
	case e.walked:
		s.Stats.HullsPLP++
	case err != nil:
	case s.Method == ParametricFirst && !e.paired:
		s.Stats.HullsDirect++
	default:
		s.Stats.HullsFourierMotzkin++
		err = e.charge(max(lifted.Inequalities.Len()-e.steps, 0)) // each facet is a step, as it would be in a walk
	}
	if err != nil {
		return nil, err
	}

	result := &factor{a.vars, tableau.NewSystem(n+1, lifted.Equalities.Len(), lifted.Inequalities.Len())}
	for _, kind := range bothKinds() {
		src, dst := lifted.Rows(kind), result.Rows(kind)
		for i := range src.Len() {
			j := dst.AppendRow(src, i)
			if sum {
				// Twice the row at (x/2, 1/2).
				dst.Set(j, 0, exact.MulAdd(src.At(i, 0), exact.NewInt(2), src.At(i, n+1), exact.NewInt(1)))
			}
		}
	}
	if sum {
		result.Solve()
		result.DropConstants()
	}
	return result, nil
}

// lift returns the system for blend over the columns 1, x, t and y. Its inequalities
// are those of a, t >= 0, those of b, and t <= 1.
func lift(a, b *factor) tableau.System {
	n := len(a.vars)
	lifted := tableau.NewSystem(2*n+2, a.Equalities.Len()+b.Equalities.Len(), 2*(a.Inequalities.Len()+b.Inequalities.Len()+2))
	columns := tableau.AllColumns(make([]int, 0, 32), 2*n+2)[n+1:]
	for _, kind := range bothKinds() {
		dst := lifted.Rows(kind)
		for i := range a.Rows(kind).Len() {
			dst.AppendSpread(a.Rows(kind), i, columns)
		}
		if !kind {
			dst.SetEntry(dst.Append(), n+1, matrix.One())
		}
		for i := range b.Rows(kind).Len() {
			j := dst.AppendSpread(b.Rows(kind), i, columns)
			dst.Negate(j)
			for k := range n + 1 {
				dst.SetEntry(j, k, b.Rows(kind).Entry(i, k))
			}
		}
	}
	last := lifted.Inequalities.Append()
	lifted.Inequalities.SetEntry(last, 0, matrix.One())
	lifted.Inequalities.Set(last, n+1, exact.NewInt(-1))
	return lifted
}

// shareDirections reports whether many facets of a are parallel to one of b.
// Facets of their hull then tend to fall into many regions.
func shareDirections(a, b *matrix.Matrix) bool {
	parallel := 0
	for i := range a.Len() {
		for j := range b.Len() {
			if a.Cell(i, 1) == b.Cell(j, 1) && a.Compare(i, b, j, 1) == 0 {
				parallel++
			}
		}
	}
	return 8*parallel >= a.Len()+b.Len()
}
