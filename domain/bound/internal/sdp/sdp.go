// Package sdp solves semidefinite programs approximately, in floating point.
//
// It is an infeasible primal-dual interior-point method, with the direction of Helmberg, Rendl,
// Vanderbei and Wolkowicz, "An Interior-Point Method for Semidefinite Programming", and the
// predictor and corrector of Mehrotra, "On the Implementation of a Primal-Dual Interior Point Method".
package sdp

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Objective is the Row of an entry that belongs to the objective.
const Objective = -1

// An Entry adds Value times element (I, J) of a block to a row. Its mirror image must be listed too.
type Entry struct {
	Row, I, J int
	Value     float64
}

// A Block is a symmetric matrix of unknowns that has no negative eigenvalue.
type Block struct {
	Size    int
	Entries []Entry
}

// A Problem asks for the least objective over the blocks and free numbers that make each row equal to its target.
type Problem struct {
	Targets []float64
	Blocks  []Block
	Free    [][]Entry // for each unrestricted unknown; I and J are unused
}

// A Point is an iterate. It is not modified afterwards.
type Point struct {
	Blocks []*mat.Dense // positive definite
	Free   []float64
	Dual   []float64 // for each row

	Primal, DualValue float64 // the two objectives
	Residual          float64 // the sum of the amounts by which rows miss their targets
	DualResidual      float64 // the greatest amount by which a dual equation is missed
}

const maxIterations = 60

// Iterates yields points that approach the optimum, until rounding errors stop them.
// The caller decides when one is good enough.
func (p Problem) Iterates() iter.Seq[Point] {
	return func(yield func(Point) bool) {
		s := newSolver(p)
		for range maxIterations {
			s.measure()
			if sum := s.Primal + s.DualValue + s.Residual; math.IsNaN(sum) || math.IsInf(sum, 0) || !yield(s.Point) || !s.step() {
				return
			}
		}
	}
}

type solver struct {
	problem Problem
	Point
	slacks []*mat.Dense
	rows   [][][]Entry // for each block, its entries grouped by row, without the objective's
	order  float64     // the sum of the sizes of the blocks

	primalGap, freeGap []float64
	dualGap            []*mat.Dense
}

func newSolver(p Problem) *solver {
	s := &solver{problem: p, Point: Point{Free: make([]float64, len(p.Free)), Dual: make([]float64, len(p.Targets))}}
	for _, b := range p.Blocks {
		identity := mat.NewDense(b.Size, b.Size, nil)
		for i := range b.Size {
			identity.Set(i, i, 1)
		}
		s.Blocks, s.slacks, s.order = append(s.Blocks, identity), append(s.slacks, identity), s.order+float64(b.Size)
		var rows [][]Entry
		for _, e := range slices.SortedStableFunc(slices.Values(b.Entries), func(a, b Entry) int { return a.Row - b.Row }) {
			if last := len(rows) - 1; last >= 0 && rows[last][0].Row == e.Row {
				rows[last] = append(rows[last], e)
			} else if e.Row != Objective {
				rows = append(rows, []Entry{e})
			}
		}
		s.rows = append(s.rows, rows)
	}
	return s
}

// subtract takes what a value of a block adds to each row from rows, and returns what it adds to the objective.
func subtract(rows []float64, entries []Entry, value func(i, j int) float64) (objective float64) {
	for _, e := range entries {
		if e.Row == Objective {
			objective += e.Value * value(e.I, e.J)
		} else {
			rows[e.Row] -= e.Value * value(e.I, e.J)
		}
	}
	return objective
}

// reducedCost returns what an entry adds to the objective, times weight, less what it adds to the rows, weighted by dual.
func (e Entry) reducedCost(weight float64, dual []float64) float64 {
	if e.Row == Objective {
		return weight * e.Value
	}
	return -dual[e.Row] * e.Value
}

func (b Block) reducedCosts(weight float64, dual []float64) *mat.Dense {
	m := mat.NewDense(b.Size, b.Size, nil)
	for _, e := range b.Entries {
		m.RawRowView(e.I)[e.J] += e.reducedCost(weight, dual)
	}
	return m
}

// measure finds how far the point is from meeting each equation.
func (s *solver) measure() {
	s.primalGap, s.freeGap, s.dualGap = slices.Clone(s.problem.Targets), make([]float64, len(s.Free)), nil
	s.Primal, s.DualResidual = 0, 0
	for k, b := range s.problem.Blocks {
		s.Primal += subtract(s.primalGap, b.Entries, s.Blocks[k].At)
		gap := b.reducedCosts(1, s.Dual)
		gap.Sub(gap, s.slacks[k])
		s.dualGap, s.DualResidual = append(s.dualGap, gap), max(s.DualResidual, floats.Norm(gap.RawMatrix().Data, math.Inf(1)))
	}
	for k, entries := range s.problem.Free {
		s.Primal += subtract(s.primalGap, entries, func(int, int) float64 { return s.Free[k] })
		for _, e := range entries {
			s.freeGap[k] += e.reducedCost(1, s.Dual)
		}
		s.DualResidual = max(s.DualResidual, math.Abs(s.freeGap[k]))
	}
	s.DualValue, s.Residual = floats.Dot(s.problem.Targets, s.Dual), floats.Norm(s.primalGap, 1)
}

// step moves to the next point, and reports whether it could.
func (s *solver) step() bool {
	n, ok := s.factorize()
	gap := inner(s.Blocks, s.slacks)
	if !ok || gap < 1e-13 {
		return false
	}
	predictor := n.direction(0, nil)
	blocks, primalStep := advance(s.Blocks, predictor.blocks, 1)
	slacks, dualStep := advance(s.slacks, predictor.slacks, 1)
	// The better the predictor did, the less centering is needed.
	centering := math.Pow(min(inner(blocks, slacks)/gap, 1), max(1, 3*math.Pow(min(primalStep, dualStep), 2)))
	d := n.direction(centering*gap/s.order, &predictor)
	s.Blocks, primalStep = advance(s.Blocks, d.blocks, 0.93)
	s.slacks, dualStep = advance(s.slacks, d.slacks, 0.93)
	s.Free = floats.AddScaledTo(make([]float64, len(s.Free)), s.Free, primalStep, d.free)
	s.Dual = floats.AddScaledTo(make([]float64, len(s.Dual)), s.Dual, dualStep, d.dual)
	return max(primalStep, dualStep) > 1e-3
}

func inner(a, b []*mat.Dense) (sum float64) {
	for k := range a {
		sum += floats.Dot(a[k].RawMatrix().Data, b[k].RawMatrix().Data)
	}
	return sum
}

func symmetric(m *mat.Dense) *mat.SymDense {
	return mat.NewSymDense(m.RawMatrix().Rows, m.RawMatrix().Data)
}

// advance goes along a direction by a step of at most 1, which is the given share of one that stays positive definite.
func advance(from, direction []*mat.Dense, share float64) (to []*mat.Dense, step float64) {
	along := func(k int, step float64) *mat.Dense {
		m := mat.DenseCopyOf(from[k])
		floats.AddScaled(m.RawMatrix().Data, step, direction[k].RawMatrix().Data)
		return m
	}
	step = 1 / share
	for k := range from {
		for step > 0 && !cholesky(along(k, step)) {
			if step *= 0.9; step < 1e-4 {
				step = 0
			}
		}
	}
	step *= share
	for k := range from {
		to = append(to, along(k, step))
	}
	return to, step
}
