// Package simplex solves linear programs exactly. Each of its three outcomes comes with a
// witness that can be confirmed by arithmetic alone.
//
// The tableau is that of Detlefs, Nelson and Saxe, "Simplify: a theorem prover for program checking": variables
// may be unrestricted, and an equality becomes a dead column. So the solutions need not have a vertex.
package simplex

import (
	"context"

	"github.com/polyan/polyan/exact"
)

// A Problem asks for the least value of Objective over the points that meet Constraints.
// Variables are unrestricted unless a constraint restricts them.
type Problem struct {
	Objective   exact.Affine
	Constraints []exact.Constraint
}

// A Status is the outcome of a linear program.
type Status int

// The outcomes.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
)

// String returns the status in lower case.
func (s Status) String() string { return [...]string{"optimal", "infeasible", "unbounded"}[s] }

// A Solution is an outcome with its witness. Points and rays are indexed by variable.
type Solution struct {
	Status Status

	// Value is the least value of the objective, if Optimal.
	Value exact.Rat

	// Point meets the constraints, unless Infeasible. If Optimal, the objective is Value there.
	Point []exact.Rat

	// Multipliers has an entry for each constraint, non-negative for an inequality. The sum of
	// the constraints' forms, so weighted, is Objective - Value if Optimal (the dual solution)
	// and a negative constant if Infeasible (a Farkas vector).
	Multipliers []exact.Rat

	// Ray, if Unbounded, is a direction in which the objective falls and the constraints keep holding.
	Ray []exact.Rat
}

// Solve minimizes the objective. For several objectives, or to choose a rule or cancel, use a [Program].
func Solve(p Problem) Solution {
	solution, _ := New(p.Constraints, Steepest).Minimize(context.Background(), p.Objective)
	return solution
}
