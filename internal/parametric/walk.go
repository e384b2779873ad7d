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
	"cmp"
	"context"
	"errors"
	"runtime"
	"sync"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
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
	Patience int // unless 0, about how many cells may repeat a facet before the walk gives up
	Workers  int // how many goroutines may share a long walk that has no MaxCells and no Visit; 0 for GOMAXPROCS

	// Visit, if set, sees every cell, perhaps more than once. The walk
	// neither counts nor goes on from those for which it returns false.
	Visit func(*Cell) bool
}

// A Cell is a basis whose region has an interior.
type Cell struct {
	t     *tableau.Tableau
	first int // the variable of the first row's slack
	ray   int // a row of t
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
//
// It keeps no tableaux. A worker goes on from the cell it has just found for as long as
// it can, and at a dead end pivots back to the basis of a cell that has a ridge left.
type walk struct {
	Program
	ctx   context.Context
	kept  int
	rank  int // the number of tight rows
	order tableau.Perturbation

	mu      sync.Mutex
	wake    sync.Cond
	busy    int          // workers that may still add to exits
	exits   []exit       // a stack
	faces   bitset.Table // by cell, the rows that vanish on it
	bases   bitset.List  // by cell, its tight rows
	rays    []int        // by cell, the row of its ray
	ridges  bitset.Table // by ridge, the rows that vanish on it
	crossed []bool       // by ridge, whether the cells on both sides are known or being sought

	facets matrix.Matrix
	split  map[string]bool // the facets that may have several cells
	err    error
}

// An exit is a ridge of a cell.
type exit struct{ cell, ridge int32 }

// Walk returns the facets in no particular order, and the number of cells that it visited.
func Walk(ctx context.Context, p Program) (facets matrix.Matrix, cells int, err error) {
	words, room := bitset.Words(p.Rows.Len()+1), 2*p.Rows.Len()
	w := &walk{Program: p, ctx: ctx, kept: p.Inner.Width(), split: map[string]bool{},
		faces: bitset.NewTable(words, room), bases: bitset.NewList(words, room), rays: make([]int, 0, room),
		ridges: bitset.NewTable(words, 2*room), crossed: make([]bool, 0, 2*room), exits: make([]exit, 0, room)}
	w.wake.L = &w.mu
	w.facets = matrix.New(w.kept, room)
	lead := w.newWorker(w.origin())

	// The boundary is connected, unless it is two parallel facets. A second start in the opposite direction
	// finds the other of those, and also serves if the first direction meets no facet at all.
	for _, direction := range [2]int{1, -1} {
		if w.facets.Len() > 1 || w.err != nil || !w.shoot(&lead.Cell, direction) {
			continue
		}
		w.busy, lead.at = 1, -1
		lead.run(true, parallelFrom)
		if len(w.exits) > 0 && p.MaxCells == 0 && p.Visit == nil {
			var group sync.WaitGroup
			for range cmp.Or(p.Workers, runtime.GOMAXPROCS(0)) - 1 {
				helper := w.newWorker(Cell{t: lead.t.Clone(), first: lead.first})
				group.Go(func() { helper.run(false, 0) })
			}
			lead.run(false, 0)
			group.Wait()
		}
		lead.run(false, 0)
	}
	if w.err == nil {
		w.err = ctx.Err()
	}
	return w.facets, len(w.rays), w.err
}

// A worker is the tableau and scratch space of one goroutine.
type worker struct {
	*walk
	Cell
	at int32 // the number of the cell, or -1

	basis, face, ridge bitset.Set
	found              bitset.List   // the ridges of the cell
	facet              matrix.Matrix // one row
	sieveSpace
	generatorSpace
}

func (w *walk) newWorker(c Cell) *worker {
	words := bitset.Words(w.Rows.Len() + 1)
	sets := make(bitset.Set, 3*words)
	return &worker{walk: w, Cell: c, at: -1, basis: sets[:words], face: sets[words:][:words], ridge: sets[2*words:],
		found: bitset.NewList(words, 4*w.kept)}
}

// run takes exits until none is left or, unless enough is 0, that many cells are known.
// If arrived is set, the tableau stands at a cell that is yet to be looked at.
func (w *worker) run(arrived bool, enough int) {
	for {
		wanted := arrived && w.survey()
		w.mu.Lock()
		if wanted {
			w.admit()
		}
		if arrived {
			w.busy--
		}
		e, ok := w.claim(enough)
		if !ok {
			w.wake.Broadcast()
			w.mu.Unlock()
			return
		}
		w.busy++
		copy(w.basis, w.bases.At(int(e.cell)))
		copy(w.face, w.faces.At(int(e.cell)))
		copy(w.ridge, w.ridges.At(int(e.ridge)))
		ray := w.rays[e.cell]
		w.mu.Unlock()

		if w.at != e.cell {
			w.t.MoveTo(func(v int) bool { return v < w.first || w.basis.Has(v-w.first) })
			w.ray = w.t.Place(w.first + ray)
		}
		w.cross(&w.Cell, w.ridge, w.face)
		w.at, arrived = -1, true
	}
}

// claim returns an exit that nobody has taken, and waits for one while other workers are busy.
func (w *worker) claim(enough int) (exit, bool) {
	for w.err == nil && (enough == 0 || len(w.rays) < enough) {
		if n := len(w.exits) - 1; n >= 0 {
			e := w.exits[n]
			if w.exits = w.exits[:n]; !w.crossed[e.ridge] {
				w.crossed[e.ridge] = true
				return e, true
			}
		} else if w.busy > 0 {
			w.wake.Wait()
		} else {
			break
		}
	}
	return exit{}, false
}

// survey finds the facet and the ridges of the cell, unless the walk does not want it.
func (w *worker) survey() bool {
	if w.Visit != nil && !w.Visit(&w.Cell) {
		return false
	}
	clear(w.basis)
	for column := w.kept; column < w.t.Columns(); column++ {
		if v := w.t.NonBasic(column); v >= w.first {
			w.basis.Add(v - w.first)
		}
	}
	copy(w.face, w.basis)
	w.face.Add(w.index(w.ray))
	w.found.Clear()
	if w.Generators == nil || !w.ridgesByGenerators() {
		w.ridgesBySieve()
	}
	w.facet.Reset(w.kept)
	w.facet.Reduce(w.facet.AppendRow(&w.t.Cells, w.ray))
	return true
}

// admit adds the surveyed cell to the walk, if it is new.
func (w *worker) admit() {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	cell, isNew := w.faces.Intern(w.face)
	if !isNew || w.err != nil {
		return
	}
	if cell == w.MaxCells && w.MaxCells > 0 {
		w.err = ErrLimit
		return
	}
	w.at, w.rays = int32(cell), append(w.rays, w.index(w.ray))
	w.bases.Append(w.basis)
	w.record()
	if w.wasteful() {
		w.err = ErrDegenerate
	}
	for i := range w.found.Len() {
		if ridge, isNew := w.ridges.Intern(w.found.At(i)); isNew {
			w.crossed, w.exits = append(w.crossed, false), append(w.exits, exit{w.at, int32(ridge)})
		} else {
			w.crossed[ridge] = true
		}
	}
	w.wake.Broadcast()
}

// wasteful judges by the share of repeats while one worker has done everything. Later
// only their total counts, which passes a bound in any order of the work if it does in one.
func (w *walk) wasteful() bool {
	repeats := len(w.rays) - w.facets.Len()
	if len(w.rays) < parallelFrom {
		return w.Patience > 0 && repeats > w.Patience+2*w.facets.Len()
	}
	return w.Patience > 0 && repeats/parallelFrom > w.Patience
}

// record adds the facet of a cell to the result, unless another cell gave it.
func (w *worker) record() {
	// Rows with a positive weight vanish on the whole facet. If all tight rows have one, the cell is that facet.
	weighted := 0
	for _, weight := range w.t.Cells.Row(w.ray)[w.kept:w.t.Columns()] {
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
