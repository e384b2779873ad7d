package polyhedra

import (
	"context"
	"maps"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/lattice"
	"github.com/polyan/polyan/plp/simplex"
)

// IntegerPoint reports whether p has a point whose coordinates are all integers, and returns one, as for
// [exact.Affine.Eval]. The search always ends, also if p is unbounded, but can take exponential time.
// Each slice of p that it tries is a step, and [ErrLimit] leaves the question open.
func (s *Solver) IntegerPoint(ctx context.Context, p Polyhedron) (point []exact.Rat, found bool, err error) {
	values := integerPoint{}
	var limited error
	for _, f := range p.factors {
		search := integerSearch{ctx: ctx, limit: s.MaxSteps}
		part := search.within(Polyhedron{factors: []*factor{f}})
		s.Stats.Steps += search.steps
		switch maps.Copy(values, part); {
		case ctx.Err() != nil:
			return nil, false, ctx.Err()
		case search.err != nil:
			limited = search.err // another factor may still settle it
		case part == nil:
			return nil, false, nil
		}
	}
	if p.empty || limited != nil {
		return nil, false, limited
	}
	for v, x := range values {
		point = append(point, make([]exact.Rat, max(int(v)+1-len(point), 0))...)
		point[v] = x
	}
	return point, true, nil
}

// An integerPoint is 0 in the variables that it lacks. A nil one stands for none.
type integerPoint map[exact.Var]exact.Rat

// An integerSearch follows Lenstra, "Integer programming with a fixed number of variables": a polyhedron
// is either wide enough to hold a point, or meets few of the planes on which some integer form is an integer.
// Each such slice has one dimension less. Once err is set, it finds nothing.
type integerSearch struct {
	ctx          context.Context
	steps, limit int
	err          error
}

func (s *integerSearch) within(p Polyhedron) integerPoint {
	if p = p.Tighten(); p.empty {
		return nil
	}
	point := integerPoint{}
	for _, f := range p.factors {
		part := s.inFactor(f)
		if part == nil {
			return nil
		}
		maps.Copy(point, part)
	}
	return point
}

func (s *integerSearch) inFactor(f *factor) integerPoint {
	// Numbering the variables from 0 lets plain vectors serve as points and directions.
	numbers := map[exact.Var]exact.Var{}
	for k, v := range f.vars {
		numbers[v] = exact.Var(k)
	}
	n, p := len(f.vars), Polyhedron{factors: []*factor{f}}.Rename(numbers)
	var x []exact.Rat
	switch constraints := p.Constraints(); {
	case f.Equalities.Len() == n:
		x = s.inCube(constraints, n)
	case f.Equalities.Len() > 0:
		// In the new basis the equalities fix some coordinates, and leave the others alone.
		basis, _ := lattice.Echelon(slopes(constraints[:f.Equalities.Len()], n), n)
		x = fromBasis(basis, s.within(inBasis(p, basis)))
	default:
		if x = s.inCube(constraints, n); x == nil {
			x = s.bySlices(p, n)
		}
	}
	if x == nil {
		return nil
	}
	point := integerPoint{}
	for k, v := range f.vars {
		point[v] = x[k]
	}
	return point
}

// inCube looks for a point by rounding some point, and then the center of a cube of side 1 that fits inside.
// That is from Bromberger and Weidenbach, "Fast cube tests for LIA constraint solving".
func (s *integerSearch) inCube(constraints []exact.Constraint, n int) []exact.Rat {
	shrunk := slices.Clone(constraints)
	for i, c := range constraints {
		for _, k := range c.Form.Terms() {
			shrunk[i].Form = shrunk[i].Form.Sub(exact.NewAffine(exact.Fraction(k.Num().Abs(), exact.NewInt(2))))
		}
	}
	for _, list := range [][]exact.Constraint{constraints, shrunk} {
		x := make([]exact.Rat, n)
		for k, coordinate := range s.minimize(simplex.New(list, simplex.Steepest), nil).Point {
			x[k] = lattice.Round(coordinate)
		}
		if !slices.ContainsFunc(constraints, func(c exact.Constraint) bool { return !c.Holds(x) }) {
			return x
		}
	}
	return nil
}

// minimize has the status Infeasible once the search has failed.
func (s *integerSearch) minimize(program *simplex.Program, slope []exact.Rat) simplex.Solution {
	solution, err := program.Minimize(s.ctx, linearForm(slope))
	if err != nil {
		s.err, solution.Status = err, simplex.Infeasible
	}
	return solution
}

// A slicing is the planes on which a form takes the integer values from first to last.
type slicing struct {
	slope       []exact.Rat
	first, last exact.Int
}

func (c *slicing) span() exact.Int { return c.last.Sub(c.first) }

// fewSlices is the span of a slicing below which it is not worth the time to look for a better one.
const fewSlices = 4

// bySlices searches a polyhedron over n variables that has no equality and holds no cube of side 1.
func (s *integerSearch) bySlices(p Polyhedron, n int) []exact.Rat {
	basis, program := lattice.Standard(n), simplex.New(p.Constraints(), simplex.Steepest)
	best := s.narrowest(program, basis)
	if best == nil || best.span().Cmp(exact.NewInt(fewSlices)) >= 0 {
		// Some facet has a bounded form, or a cube would fit far out. The first coordinates of this basis span all those forms.
		bounded := slices.DeleteFunc(slopes(p.Constraints(), n), func(slope []exact.Rat) bool {
			return s.minimize(program, negated(slope)).Status != simplex.Optimal
		})
		echelon, rank := lattice.Echelon(bounded, n)
		if rank < n {
			basis, p = echelon, inBasis(p, echelon)
			program = simplex.New(p.Constraints(), simplex.Steepest)
		}
		best = s.narrowest(program, slices.Concat(s.thinSlopes(program, rank), lattice.Standard(rank)))
	}
	if s.err != nil {
		return nil
	}
	// The slices go from the middle outward, since the largest are there.
	value := best.first.Add(best.last).Div(exact.NewInt(2))
	for jump := int64(1); value.Cmp(best.first) >= 0 && value.Cmp(best.last) <= 0 && s.charge(); jump++ {
		plane := linearForm(best.slope).Sub(exact.NewAffine(value.Rat())).EqualsZero()
		if point := s.within(p.Constrain(plane)); point != nil {
			return fromBasis(basis, point)
		}
		value = value.Add(exact.NewInt(jump * (jump%2*2 - 1)))
	}
	return nil
}

func (s *integerSearch) charge() bool {
	if s.err == nil && s.steps == s.limit && s.limit > 0 {
		s.err = ErrLimit
	} else if s.err == nil {
		s.steps++
	}
	return s.err == nil
}

// narrowest returns the slicing with the fewest planes by one of some integer slopes, or nil if all are unbounded.
func (s *integerSearch) narrowest(program *simplex.Program, slopes [][]exact.Rat) (best *slicing) {
	for _, slope := range slopes {
		low, high := s.minimize(program, slope), s.minimize(program, negated(slope))
		if low.Status != simplex.Optimal || high.Status != simplex.Optimal {
			continue
		}
		if c := (&slicing{slope, low.Value.Ceil(), high.Value.Neg().Floor()}); best == nil || c.span().Cmp(best.span()) < 0 {
			best = c
		}
		if best.span().Sign() <= 0 {
			break
		}
	}
	return best
}

// thinSlopes returns integer slopes along which the first n coordinates, which are bounded, seem to vary little.
// It measures a slope on n chords, each the longest in a direction that the earlier ones leave level.
func (s *integerSearch) thinSlopes(program *simplex.Program, n int) [][]exact.Rat {
	directions := lattice.Standard(n)
	var chords [][]exact.Rat
	for k, direction := range directions {
		low, high := s.minimize(program, direction), s.minimize(program, negated(direction))
		if s.err != nil {
			return nil
		}
		chord := high.Point[:n]
		lattice.Subtract(chord, exact.NewRat(1, 1), low.Point[:n])
		for _, later := range directions[k+1:] {
			lattice.Subtract(later, lattice.Dot(later, chord).Quo(lattice.Dot(direction, chord)), direction)
		}
		chords = append(chords, chord)
	}
	return lattice.Reduced(chords, func() bool { return s.ctx.Err() == nil })
}

// inBasis returns p in the coordinates of a basis.
func inBasis(p Polyhedron, basis lattice.Basis) Polyhedron {
	constraints := p.Constraints()
	for i, slope := range slopes(constraints, len(basis)) {
		values := make([]exact.Rat, len(basis))
		for k, vector := range basis {
			values[k] = lattice.Dot(slope, vector)
		}
		constraints[i].Form = linearForm(values).Add(exact.NewAffine(constraints[i].Form.Const()))
	}
	return New(constraints...)
}

// fromBasis returns the vector with the given coordinates in a basis, or nil for none.
func fromBasis(basis lattice.Basis, coordinates integerPoint) []exact.Rat {
	if coordinates == nil {
		return nil
	}
	x := make([]exact.Rat, len(basis))
	for k, vector := range basis {
		lattice.Subtract(x, coordinates[exact.Var(k)].Neg(), vector)
	}
	return x
}

func slopes(constraints []exact.Constraint, n int) [][]exact.Rat {
	list := make([][]exact.Rat, len(constraints))
	for i, c := range constraints {
		list[i] = make([]exact.Rat, n)
		for v, k := range c.Form.Terms() {
			list[i][v] = k
		}
	}
	return list
}

func linearForm(slope []exact.Rat) exact.Affine {
	terms := make([]exact.Term, len(slope))
	for v, k := range slope {
		terms[v] = exact.Term{Coeff: k, Var: exact.Var(v)}
	}
	return exact.NewAffine(exact.Rat{}, terms...)
}

func negated(slope []exact.Rat) []exact.Rat {
	opposite := make([]exact.Rat, len(slope))
	lattice.Subtract(opposite, exact.NewRat(1, 1), slope)
	return opposite
}
