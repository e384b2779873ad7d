// Package parametric projects a system of inequalities by parametric linear programming, after Maréchal,
// Monniaux and Périn, "Scalable Minimizing-Operators on Polyhedra via Parametric Linear Programming".
//
// The unknowns are the multipliers of a combination of the rows in which the eliminated variables cancel.
// The parameters are the kept variables. Once combinations are normalized to be 1 at a point inside, each
// region of the optimum is the cone from that point over a cell: a facet of the projection, or a part of one.
// The walk goes from cell to cell through their ridges. Only its start needs the normalization.
//
// It works on the tableau of the rows, which is the transpose of that of the multipliers. The eliminated
// variables are solved for through some tight rows, and each other row then reads as a form in the kept ones.
// One of those, the ray, is the combination; the rest bound its cell.
package parametric

import (
	"context"
	"errors"
	"sync"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/bitset"
	"github.com/polyan/polyan/internal/matrix"
	"github.com/polyan/polyan/internal/tableau"
)

// ErrLimit says that a walk needed more cells than it was allowed.
var ErrLimit = errors.New("the operation needs more steps than its limit")

// ErrDegenerate says that facets fell into more cells than a walk was allowed to waste.
var ErrDegenerate = errors.New("too many regions give the same facets")

// A Program asks for the facets of a projection that has an interior.
type Program struct {
	Rows *matrix.Matrix // inequalities

	// Inner is a point inside the projection. Its width says how many columns are kept; the later ones go.
	Inner *matrix.Matrix

	// Generators, if set, spares each cell its linear programs. For every vertex and ray of the
	// solutions of Rows, it has the set of rows that vanish there. A ray's set also has Rows.Len().
	Generators *bitset.List

	MaxCells int // unless 0, a limit on the cells
	MaxWaste int // unless 0, a limit on the cells that repeat a facet
	Workers  int // how many goroutines may share a long walk that has no MaxCells and no Visit

	// Visit, if set, sees every cell, perhaps more than once. The walk
	// neither counts nor goes on from those for which it returns false.
	Visit func(*Cell) bool
}

// A Cell is a basis whose region has an interior.
type Cell struct {
	t     tableau.Tableau
	first int // the variable of the first row's slack
	ray   int // a row of t

	face   bitset.Set  // the rows that vanish on the cell, which identify it
	ridges bitset.List // likewise for each ridge
	gates  []int       // the walk's number for each ridge
}

// Coefficient returns an entry of the combination.
func (c *Cell) Coefficient(column int) exact.Int { return c.t.Cells.At(c.ray, column) }

// Multiplier returns the weight of one of the program's rows in the combination.
func (c *Cell) Multiplier(row int) exact.Int {
	switch at := c.t.Place(c.first + row); {
	case at == c.ray:
		return c.t.Cells.At(c.ray, c.t.Columns())
	case at < 0:
		return c.t.Cells.At(c.ray, -at).Neg()
	}
	return exact.Int{}
}

// parallelFrom is how many cells a walk visits before it starts more goroutines.
const parallelFrom = 512

// A walk is the state that workers share. Cells are faces of the lifted polyhedron whichever way they are
// reached, so the cells visited, and with them the result, do not depend on the order of the work.
type walk struct {
	Program
	ctx   context.Context
	kept  int
	rank  int // the number of tight rows
	order tableau.Perturbation

	mu      sync.Mutex
	wake    sync.Cond
	busy    int // workers that may still add to the stack
	stack   []*Cell
	faces   bitset.Table
	ridges  bitset.Table
	crossed []bool          // by ridge, whether the cells on both sides are known or being sought
	split   map[string]bool // the facets that may have several cells
	facets  matrix.Matrix
	cells   int
	err     error
}

// Walk returns the facets in no particular order, and the number of cells that it visited.
func Walk(ctx context.Context, p Program) (facets matrix.Matrix, cells int, err error) {
	words := bitset.Words(p.Rows.Len() + 1)
	w := &walk{Program: p, ctx: ctx, kept: p.Inner.Width(), faces: bitset.NewTable(words), ridges: bitset.NewTable(words)}
	w.wake.L, w.split = &w.mu, map[string]bool{}
	w.facets = matrix.New(w.kept, 2*p.Rows.Len())
	origin := w.origin()
	lead := w.newWorker()

	// The boundary is connected, unless it is two parallel facets. A second start in the opposite direction
	// finds the other of those, and also serves if the first direction meets no facet at all.
	for _, direction := range []int{1, -1} {
		if w.facets.Len() > 1 || w.err != nil {
			break
		}
		c := lead.copyOf(origin)
		if !w.shoot(c, direction) {
			continue
		}
		lead.discover(c)
		if p.Workers > 1 && p.MaxCells == 0 && p.Visit == nil {
			lead.run(parallelFrom)
			w.share()
		}
		lead.run(0)
	}
	if w.err == nil {
		w.err = ctx.Err()
	}
	return w.facets, w.cells, w.err
}

func (w *walk) share() {
	if len(w.stack) == 0 || w.err != nil {
		return
	}
	var group sync.WaitGroup
	for range w.Workers {
		group.Go(func() { w.newWorker().run(0) })
	}
	group.Wait()
}

// A worker has the scratch space of one goroutine.
type worker struct {
	*walk
	spare    []*Cell
	facet    matrix.Matrix // one row
	region   matrix.Matrix
	verdicts []tableau.Verdict
	closures bitset.List
	columns  []int
}

func (w *walk) newWorker() *worker { return &worker{walk: w} }

func (w *worker) copyOf(from *Cell) *Cell {
	var c *Cell
	if n := len(w.spare); n > 0 {
		c, w.spare = w.spare[n-1], w.spare[:n-1]
	} else {
		words := bitset.Words(w.Rows.Len() + 1)
		c = &Cell{face: make(bitset.Set, words), ridges: bitset.NewList(words, 2*w.kept), gates: make([]int, 0, 2*w.kept)}
	}
	c.t.CopyFrom(&from.t)
	c.first, c.ray = from.first, from.ray
	return c
}

// run expands cells until none is left or, unless enough is 0, that many are known.
func (w *worker) run(enough int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.err == nil && (enough == 0 || w.cells < enough) {
		if len(w.stack) == 0 {
			if w.busy == 0 {
				break
			}
			w.wake.Wait()
			continue
		}
		c := w.stack[len(w.stack)-1]
		w.stack = w.stack[:len(w.stack)-1]
		w.busy++
		for i, gate := range c.gates {
			if w.crossed[gate] || w.err != nil {
				continue
			}
			w.crossed[gate] = true
			w.mu.Unlock()
			next := w.copyOf(c)
			w.cross(next, c.ridges.At(i), c.face)
			w.discover(next)
			w.mu.Lock()
		}
		w.busy--
		w.spare = append(w.spare, c)
	}
	w.wake.Broadcast()
}

// discover finds the ridges of a cell and, if it is new, records its facet and puts it on the stack.
func (w *worker) discover(c *Cell) {
	if w.Visit != nil && !w.Visit(c) {
		w.spare = append(w.spare, c)
		return
	}
	c.ridges.Clear()
	if w.Generators != nil {
		w.ridgesByGenerators(c)
	} else {
		w.ridgesBySieve(c)
	}
	w.facet.Reset(w.kept)
	w.facet.Reduce(w.facet.AppendRow(&c.t.Cells, c.ray))

	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if _, isNew := w.faces.Intern(c.face); !isNew || w.err != nil {
		w.spare = append(w.spare, c)
		return
	}
	if w.cells == w.MaxCells && w.MaxCells > 0 {
		w.err = ErrLimit
		return
	}
	w.cells++
	if w.record(c); w.cells-w.facets.Len() > w.MaxWaste && w.MaxWaste > 0 {
		w.err = ErrDegenerate
	}
	c.gates = c.gates[:0]
	for i := range c.ridges.Len() {
		gate, isNew := w.ridges.Intern(c.ridges.At(i))
		if isNew {
			w.crossed = append(w.crossed, false)
		}
		w.crossed[gate] = !isNew
		c.gates = append(c.gates, gate)
	}
	w.stack = append(w.stack, c)
	w.wake.Signal()
}

// record adds the facet of a cell to the result, unless another cell gave it.
func (w *worker) record(c *Cell) {
	// Rows with a positive weight vanish on the whole facet. If all tight rows have one, the cell is that facet.
	weighted := 0
	for _, weight := range c.t.Cells.Row(c.ray)[w.kept:c.t.Columns()] {
		if weight != 0 {
			weighted++
		}
	}
	if weighted < w.rank {
		key := w.facet.AppendKey(make([]byte, 0, 128), 0)
		if w.split[string(key)] {
			return
		}
		w.split[string(key)] = true
	}
	w.facets.AppendRow(&w.facet, 0)
}
