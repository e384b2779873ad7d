package plp

import (
	"cmp"
	"context"

	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// A Projection asks for the facets of the shadow of some inequalities on their first columns.
//
// It is in the matrices that the packages of this module share. Other programs project with
// a Solver of package polyhedra, whose Method can be Parametric.
type Projection struct {
	Rows *matrix.Matrix // inequalities that can all be strict at once; column 0 is the constant
	Kept int            // how many columns stay, the constant included

	// Generators, if set, spares each cell its linear programs. For every vertex and ray of the
	// solutions of Rows, it has the set of rows that vanish there. A ray's set also has Rows.Len().
	Generators *bitset.List

	MaxCells int // unless 0, a limit on the cells
	Patience int // unless 0, about how many cells may repeat a facet before the walk gives up
	Workers  int // how many goroutines may share a long walk that has no MaxCells; 0 for GOMAXPROCS

	// Watch, if set, is called after each new cell with the counts so far, by one
	// goroutine at a time. If it returns an error, the walk ends with that.
	Watch func(cells, facets int) error
}

// A Projector keeps its tableau and tables from one projection to the next, so that small ones allocate nothing.
// The zero value is ready for use. It serves one goroutine at a time, and must not be copied after use.
type Projector struct {
	walk  walk
	lead  worker
	inner matrix.Matrix
}

// Project returns the facets in no particular order, and the number of cells that it visited.
// The facets are valid until the next call. It fails with [ErrLimit], [ErrDegenerate] or the error of ctx.
func (p *Projector) Project(ctx context.Context, problem Projection) (facets *matrix.Matrix, cells int, err error) {
	if !innerBySigns(problem.Rows, &p.inner) {
		p.inner = tableau.Interior(problem.Rows)
	}
	p.inner.Narrow(problem.Kept)
	return p.walkFrom(ctx, problem, &p.inner, nil)
}

// walkFrom is Project, given a point inside the projection. If visit is set it sees every cell, perhaps more
// than once, and the walk neither counts nor goes on from those for which it returns false.
func (p *Projector) walkFrom(ctx context.Context, problem Projection, inner *matrix.Matrix, visit func(*cell) bool) (*matrix.Matrix, int, error) {
	w, lead := &p.walk, &p.lead
	w.reset(ctx, problem, inner, visit)
	lead.join(w)
	w.origin(&lead.cell)

	// The boundary is connected, unless it is two parallel facets. A second start in the opposite direction
	// finds the other of those, and also serves if the first direction meets no facet at all.
	for _, direction := range [2]int{1, -1} {
		if w.facets.Len() > 1 || w.err != nil || !w.shoot(&lead.cell, direction) {
			continue
		}
		w.busy, lead.at = 1, -1
		lead.run(true, parallelFrom)
		if len(w.exits) > 0 && w.MaxCells == 0 && visit == nil {
			lead.runWithHelpers()
		}
		lead.run(false, 0)
	}
	return &w.facets, len(w.rays), cmp.Or(w.err, ctx.Err())
}
