package polyhedra

import (
	"context"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp/simplex"
)

// A Membership says whether a point is in the convex hull of others, with the evidence.
type Membership struct {
	Inside bool

	// Weights, if Inside, has an entry for each of the others. They are
	// non-negative, add up to 1, and give the point as a weighted sum.
	Weights []exact.Rat

	// Separator, if not Inside, is negative at the point and at least zero at all the others.
	Separator exact.Affine
}

// InHull decides whether a point is in the convex hull of others, by one linear program and without building
// the hull. Coordinates are as for [exact.Affine.Eval]. It fails only with the error of its context.
func InHull(ctx context.Context, point []exact.Rat, others [][]exact.Rat) (Membership, error) {
	// There is an equation for the total weight and for each coordinate.
	n := len(point)
	for _, other := range others {
		n = max(n, len(other))
	}
	one := exact.NewRat(1, 1)
	terms := make([][]exact.Term, n+1)
	for j, other := range others {
		terms[0] = append(terms[0], exact.Term{Coeff: one, Var: exact.Var(j)})
		for k, x := range other {
			terms[k+1] = append(terms[k+1], exact.Term{Coeff: x, Var: exact.Var(j)})
		}
	}
	targets := make([]exact.Rat, n+1)
	targets[0] = one
	copy(targets[1:], point)
	constraints := make([]exact.Constraint, 0, n+1+len(others))
	for k, target := range targets {
		constraints = append(constraints, exact.NewAffine(target.Neg(), terms[k]...).EqualsZero())
	}
	for j := range others {
		constraints = append(constraints, formOf(exact.Var(j)).AtLeastZero())
	}
	solution, err := simplex.New(constraints, simplex.Steepest).Minimize(ctx, exact.Affine{})
	if err != nil {
		return Membership{}, err
	}
	if solution.Status != simplex.Infeasible {
		return Membership{Inside: true, Weights: solution.Point}, nil
	}
	// As a form, the Farkas vector of the equations is positive at the point and not at any other.
	slope := make([]exact.Term, n)
	for k := range slope {
		slope[k] = exact.Term{Coeff: solution.Multipliers[k+1], Var: exact.Var(k)}
	}
	return Membership{Separator: exact.NewAffine(solution.Multipliers[0], slope...).Neg()}, nil
}
