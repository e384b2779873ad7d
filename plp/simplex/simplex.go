// Package simplex solves linear programs exactly. Each of its three outcomes comes with a
// witness that can be confirmed by arithmetic alone.
package simplex

import (
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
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

// Solve minimizes the objective.
func Solve(p Problem) Solution {
	n := dimension(p.Objective)
	for _, c := range p.Constraints {
		n = max(n, dimension(c.Form))
	}
	t := tableau.New(n, tableau.Free, len(p.Constraints)+1)
	row := make(tableau.Row, n+1)
	add := func(f exact.Affine, kind tableau.Kind) (scale exact.Rat) {
		clear(row)
		scale = row.Fill(f, tableau.Numbered).Rat()
		t.Add(row, kind)
		return scale
	}
	scales := make([]exact.Rat, len(p.Constraints))
	for i, c := range p.Constraints {
		kind := tableau.NonNegative
		if c.Equality {
			kind = tableau.Zero
		}
		scales[i] = add(c.Form, kind)
	}
	objective, objectiveScale := n+len(scales), add(p.Objective, tableau.Free)

	if conflict, ok := t.MakeFeasible(); !ok {
		// The conflicting slack, less its own row, is that row's constant.
		sign := exact.NewRat(int64(conflict.Sign), 1)
		farkas := vector(len(scales), func(i int) exact.Rat {
			if n+i == conflict.Variable {
				return scales[i].Mul(sign)
			}
			return t.Rate(conflict.Variable, n+i).Mul(scales[i]).Mul(sign).Neg()
		})
		return Solution{Status: Infeasible, Multipliers: farkas}
	}
	if ray, bounded := t.Optimize(objective, -1); !bounded {
		direction := exact.NewRat(int64(ray.Direction), 1)
		return Solution{
			Status: Unbounded,
			Point:  vector(n, t.Value),
			Ray:    vector(n, func(v int) exact.Rat { return t.Rate(v, ray.Variable).Mul(direction) }),
		}
	}
	return Solution{
		Status: Optimal,
		Value:  t.Value(objective).Quo(objectiveScale),
		Point:  vector(n, t.Value),
		Multipliers: vector(len(scales), func(i int) exact.Rat {
			return t.Rate(objective, n+i).Mul(scales[i]).Quo(objectiveScale)
		}),
	}
}

func dimension(f exact.Affine) (n int) {
	for v := range f.Terms() {
		n = int(v) + 1
	}
	return n
}

func vector(n int, entry func(int) exact.Rat) []exact.Rat {
	v := make([]exact.Rat, n)
	for i := range v {
		v[i] = entry(i)
	}
	return v
}
