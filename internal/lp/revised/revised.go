// Package revised is the revised simplex method for large sparse programs, in floating point.
//
// Nothing is concluded from it: it proposes a basis, and exact arithmetic judges that. Products
// are rounded explicitly, since fused operations would make the proposals differ between processors.
package revised

import (
	"math"
	"math/rand/v2"
	"slices"
)

// An Entry is a number of a sparse vector.
type Entry struct {
	Index int32
	Value float64
}

// A Problem asks for the least cost of variables within bounds, such that the columns so weighted add up to zero.
// After the variables of Columns comes a slack for each row, whose column is 1 there. Entries should be near 1.
type Problem struct {
	Columns            [][]Entry
	Lower, Upper, Cost []float64 // a missing bound is infinite
}

func (p *Problem) rows() int { return len(p.Cost) - len(p.Columns) }

// A Place says where a variable stands. There is one basic variable for each row.
type Place uint8

// The places.
const (
	AtZero Place = iota // for a variable without bounds
	AtLower
	AtUpper
	Basic
)

const (
	primalTolerance = 1e-9 // how far a variable may pass its bound
	dualTolerance   = 1e-9 // how small a reduced cost counts as zero
	pivotTolerance  = 1e-9 // how small an entry of the entering column counts as zero
)

type solver struct {
	*Problem
	byRows [][]Entry
	places []Place
	basis  []int32 // the variable of each row
	inverse
	pricer

	x            []float64
	lower, upper []float64 // perhaps widened
	widened      bool
	widening     float64
	random       *rand.Rand
	stalled      int // steps in a row that went nowhere

	column      []Entry   // of the entering variable, solved
	dense       []float64 // the same by row
	breakpoints []breakpoint
}

// Improve changes a basis to the one that seems to show the outcome: that it is optimal, that it breaks the bounds by
// as little in total as can be, or that the cost falls without end along an edge. It stops early once done is closed.
func (p *Problem) Improve(places []Place, done <-chan struct{}) {
	m, n := p.rows(), len(places)
	s := &solver{Problem: p, places: places, basis: basisOf(places), byRows: make([][]Entry, m),
		x: make([]float64, n), dense: make([]float64, m), pricer: newPricer(m, n),
		widening: firstWidening, random: rand.New(rand.NewPCG(1, 1))}
	for j, column := range p.Columns {
		for _, e := range column {
			s.byRows[e.Index] = append(s.byRows[e.Index], Entry{int32(j), e.Value})
		}
	}
	steps := 1000 + 20*n // only rounding errors make it take that many
	for range cleanings {
		s.lower, s.upper, s.widened = slices.Clone(p.Lower), slices.Clone(p.Upper), false
		s.refresh()
		for s.step() {
			select {
			case <-done:
				return
			default:
			}
			if steps--; steps == 0 {
				return
			}
		}
		if s.widening /= 10; !s.widened {
			return
		}
	}
}

func basisOf(places []Place) (basis []int32) {
	for v, place := range places {
		if place == Basic {
			basis = append(basis, int32(v))
		}
	}
	return basis
}

// Rest returns where a variable stands that has not been basic.
func (p *Problem) Rest(v int) Place {
	switch lower, upper := p.Lower[v], p.Upper[v]; {
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return AtZero
	case math.Abs(lower) <= math.Abs(upper):
		return AtLower
	}
	return AtUpper
}

// Start returns a first basis. It is triangular, and has short columns in place
// of many slacks that cannot move, after Bixby, "Implementing the simplex method: the initial basis".
func (p *Problem) Start() []Place {
	places, order := make([]Place, len(p.Cost)), make([]int, 0, len(p.Columns))
	for v := range places {
		if places[v] = Basic; v < len(p.Columns) {
			places[v], order = p.Rest(v), append(order, v)
		}
	}
	bounds := func(v int) (n int) {
		for _, bound := range [2]float64{p.Lower[v], p.Upper[v]} {
			if !math.IsInf(bound, 0) {
				n++
			}
		}
		return n
	}
	slices.SortStableFunc(order, func(a, b int) int {
		if bounds(a) != bounds(b) {
			return bounds(a) - bounds(b)
		}
		return len(p.Columns[a]) - len(p.Columns[b])
	})
	touched := make([]bool, p.rows())
	for _, v := range order {
		slack, size, largest := -1, 0.0, 0.0
		for _, e := range p.Columns[v] {
			candidate := len(p.Columns) + int(e.Index)
			if !touched[e.Index] && p.Lower[candidate] == p.Upper[candidate] && math.Abs(e.Value) > size {
				slack, size = candidate, math.Abs(e.Value)
			}
			largest = max(largest, math.Abs(e.Value))
		}
		if slack < 0 || size < largest/2 || p.Lower[v] == p.Upper[v] {
			continue
		}
		places[v], places[slack] = Basic, AtLower
		for _, e := range p.Columns[v] {
			touched[e.Index] = true
		}
	}
	return places
}

// PivotOrder pairs the basic variables that have a column with the rows whose slack is not basic,
// in an order in which elimination fills in little.
func (p *Problem) PivotOrder(places []Place) (variables, rows []int) {
	var e elimination
	basis := basisOf(places)
	e.run(p, basis, new(stages))
	for _, pivot := range e.pivots {
		if v := int(basis[pivot.column]); v < len(p.Columns) {
			variables, rows = append(variables, v), append(rows, int(pivot.row))
		}
	}
	for k, v := range basis {
		if int(v) < len(p.Columns) && e.columnCounts.count[k] != doneWith {
			variables = append(variables, int(v))
		}
		if e.rowCounts.count[k] != doneWith {
			rows = append(rows, k)
		}
	}
	return variables, rows
}

// addColumn adds a multiple of a variable's column to a vector.
func (p *Problem) addColumn(vector []float64, v int32, times float64) {
	if row := int(v) - len(p.Columns); row >= 0 {
		vector[row] += times
		return
	}
	for _, e := range p.Columns[v] {
		vector[e.Index] += float64(times * e.Value)
	}
}

// refresh factors the basis, and computes the point and the reduced costs anew.
func (s *solver) refresh() {
	for _, v := range s.factor(s.Problem, s.basis) {
		s.places[v] = s.Rest(int(v))
	}
	for _, v := range s.basis {
		s.places[v] = Basic
	}
	clear(s.dense)
	for v, place := range s.places {
		switch s.x[v] = 0; place {
		case AtLower:
			s.x[v] = s.lower[v]
		case AtUpper:
			s.x[v] = s.upper[v]
		}
		if s.x[v] != 0 {
			s.addColumn(s.dense, int32(v), -s.x[v])
		}
	}
	s.solve(s.dense)
	for row, v := range s.basis {
		s.x[v] = s.dense[row]
	}
	s.price()
}
