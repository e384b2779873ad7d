package polyhedra

import (
	"context"
	"slices"
)

// Widen returns a polyhedron that includes p and q, such that every sequence p = Widen(p, q) ends.
//
// While q adds a dimension to p the result is their hull, which can happen once for each equality.
// Otherwise it is the constraints of p that hold on q, as in Cousot and Halbwachs, "Automatic Discovery
// of Linear Restraints Among Variables of a Program"; being canonical, p needs no rewriting first.
func (s *Solver) Widen(ctx context.Context, p, q Polyhedron) (Polyhedron, error) {
	s.Stats.Widenings++
	affineHull := p.relax(func(*factor, int) bool { return true })
	if !affineHull.Includes(q) {
		return s.Hull(ctx, p, q)
	}
	return p.relax(func(f *factor, i int) bool {
		return !slices.ContainsFunc(q.factors, f.equal) && !q.Entails(f.Inequalities.Form(i, f.vars).AtLeastZero())
	}), nil
}
