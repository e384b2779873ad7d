package plp

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// A cell is a basis whose region has an interior.
type cell struct {
	t     *tableau.Tableau
	first int // the variable of the first row's slack
	ray   int // a row of t
}

// coefficient returns an entry of the combination.
func (c *cell) coefficient(column int) exact.Int { return c.t.Cells.At(c.ray, column) }

// multiplier returns the weight of one of the program's rows in the combination.
func (c *cell) multiplier(row int) exact.Int {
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
	Projection
	ctx   context.Context
	inner *matrix.Matrix // one row: a point inside the projection
	visit func(*cell) bool
	rank  int // the number of tight rows
	order tableau.Perturbation

	truth  matrix.Matrix // the row 1 >= 0
	floats []float64     // for shoot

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
	split  facetSet // the facets that may have several cells
	err    error
}

// An exit is a ridge of a cell.
type exit struct{ cell, ridge int32 }

// reset starts a new walk in the storage of the last.
func (w *walk) reset(ctx context.Context, p Projection, inner *matrix.Matrix, visit func(*cell) bool) {
	w.Projection, w.ctx, w.inner, w.visit, w.err = p, ctx, inner, visit, nil
	words, room := bitset.Words(p.Rows.Len()+1), 2*p.Rows.Len()
	w.faces.Reset(words, room)
	w.bases.Reset(words, room)
	w.ridges.Reset(words, 2*room)
	w.rays, w.exits, w.crossed = slices.Grow(w.rays[:0], room), slices.Grow(w.exits[:0], room), slices.Grow(w.crossed[:0], 2*room)
	w.facets.Reset(p.Kept)
	w.facets.Grow(room)
	w.split.clear()
	w.wake.L = &w.mu
}

// A worker is the tableau and scratch space of one goroutine.
type worker struct {
	*walk
	cell
	at int32 // the number of the cell, or -1

	basis, face, ridge bitset.Set
	found              bitset.List   // the ridges of the cell
	facet              matrix.Matrix // one row
	sieveSpace
	generatorSpace
}

// join makes w a worker of a walk, in the storage that it has.
func (w *worker) join(walk *walk) {
	words := bitset.Words(walk.Rows.Len() + 1)
	if len(w.basis) != words {
		sets := make(bitset.Set, 3*words)
		w.basis, w.face, w.ridge = sets[:words], sets[words:][:words], sets[2*words:]
	}
	w.walk, w.at, w.sifter.Done = walk, -1, walk.ctx.Done()
	w.found.Reset(words, 4*walk.Kept)
}

// runWithHelpers finishes the walk on several goroutines, each with a copy of the tableau.
func (w *worker) runWithHelpers() {
	var group sync.WaitGroup
	for range cmp.Or(w.Workers, runtime.GOMAXPROCS(0)) - 1 {
		helper := &worker{cell: cell{t: w.t.Clone(), first: w.first}}
		helper.join(w.walk)
		group.Go(func() { helper.run(false, 0) })
	}
	w.run(false, 0)
	group.Wait()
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
		w.cross(&w.cell, w.ridge, w.face)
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
	if w.visit != nil && !w.visit(&w.cell) {
		return false
	}
	clear(w.basis)
	for column := w.Kept; column < w.t.Columns(); column++ {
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
	w.facet.Reset(w.Kept)
	w.facet.Reduce(w.facet.AppendRow(&w.t.Cells, w.ray))
	return true
}

// admit adds the surveyed cell to the walk, if it is new.
func (w *worker) admit() {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	number, isNew := w.faces.Intern(w.face)
	if !isNew || w.err != nil {
		return
	}
	if number == w.MaxCells && w.MaxCells > 0 {
		w.err = ErrLimit
		return
	}
	w.at, w.rays = int32(number), append(w.rays, w.index(w.ray))
	w.bases.Append(w.basis)
	w.record()
	if w.wasteful() {
		w.err = ErrDegenerate
	} else if w.Watch != nil {
		w.err = w.Watch(len(w.rays), w.facets.Len())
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
	for _, weight := range w.t.Cells.Row(w.ray)[w.Kept:w.t.Columns()] {
		if weight != 0 {
			weighted++
		}
	}
	if weighted == w.rank || w.split.add(&w.facets, &w.facet) {
		w.facets.AppendRow(&w.facet, 0)
	}
}
