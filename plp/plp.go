// Package plp solves linear programs whose objective depends on parameters, exactly.
//
// The least value of such a program is a concave, piecewise affine function of the parameters, and [Solve]
// returns its pieces. The same solver projects polyhedra, as in Maréchal, Monniaux and Périn, "Scalable
// Minimizing-Operators on Polyhedra via Parametric Linear Programming". Package polyhedra uses it through a
// [Projector] for projections and hulls, and package linearize through Solve.
//
// # Method
//
// To project a system of inequalities, the unknowns are the multipliers of a combination of the rows in which
// the eliminated variables cancel. The parameters are the kept variables. Once combinations are normalized to
// be 1 at a point inside, each region of the optimum is the cone from that point over a cell: a facet of the
// projection, or a part of one. The solver walks from cell to cell through their ridges, each time pivoting on
// from the basis that it has. Only the start of the walk needs the normalization.
//
// It works on the tableau of the rows, which is the transpose of that of the multipliers. The eliminated
// variables are solved for through some tight rows, and each other row then reads as a form in the kept ones.
// One of those forms, the ray, is the combination; the others bound its cell.
package plp

import "errors"

// ErrInfeasible says that no decision variables meet the constraints.
var ErrInfeasible = errors.New("the constraints have no solution")

// ErrLimit says that the problem needs more than MaxSteps steps. Solve then also returns the
// regions found so far, whose solutions are feasible but may not be optimal all over them.
var ErrLimit = errors.New("the operation needs more steps than its limit")

// ErrDegenerate says that more regions repeated a facet than the Patience of a [Projection] allows.
var ErrDegenerate = errors.New("too many regions give the same facets")
