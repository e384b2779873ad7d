package polyhedra

import (
	"cmp"
	"errors"
	"slices"

	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
	"github.com/polyan/polyan/plp"
)

// This file hands an elimination to package plp.

// A workspace holds a parametric linear program, and the storage in which it is solved.
type workspace struct {
	owner *Solver // a copy of a Solver must not share it

	rows       matrix.Matrix // inequalities, with the columns to eliminate last
	order      []int         // where each column came from
	kept       int           // how many of the columns stay
	posed      []int         // where each row came from
	whole      bool          // whether those are all the rows
	generators *bitset.List

	projector plp.Projector
	sifter    tableau.Sifter
}

// workspace returns the one that s keeps between operations.
func (s *Solver) workspace() *workspace {
	if s.kept == nil || s.kept.owner != s {
		s.kept = &workspace{owner: s}
	}
	return s.kept
}

// pose copies the inequalities into w. If sparse is set, it leaves out those that mention none of columns,
// since they are facets of the projection already.
func (e *elimination) pose(w *workspace, columns []int, sparse bool) {
	rows := &e.system.Inequalities
	w.posed = slices.Grow(w.posed[:0], rows.Len())
	for i := range rows.Len() {
		if !sparse || mentionsColumn(rows.Row(i), columns) {
			w.posed = append(w.posed, i)
		}
	}
	w.whole = len(w.posed) == rows.Len()
	isUsed := func(column int) bool {
		return slices.ContainsFunc(w.posed, func(i int) bool { return rows.Cell(i, column) != 0 })
	}
	w.order = append(slices.Grow(w.order[:0], rows.Width()), 0)
	for _, goes := range [2]bool{false, true} {
		w.kept = len(w.order)
		for column := 1; column < rows.Width(); column++ {
			if slices.Contains(columns, column) == goes && isUsed(column) {
				w.order = append(w.order, column)
			}
		}
	}
	w.rows.Reset(len(w.order))
	w.rows.Grow(len(w.posed))
	for _, i := range w.posed {
		w.rows.AppendColumns(rows, i, w.order)
	}
	w.generators = e.contacts.generators()
}

func mentionsColumn(row []int64, columns []int) bool {
	return slices.ContainsFunc(columns, func(column int) bool { return row[column] != 0 })
}

// walk replaces the posed inequalities by the facets that parametric linear programming finds, or fails and changes nothing.
func (e *elimination) walk(w *workspace, patience int) error {
	problem := plp.Projection{Rows: &w.rows, Kept: w.kept, Generators: w.generators, Workers: e.Workers}
	if e.Method != Parametric {
		problem.Patience = patience
	}
	if e.MaxSteps > 0 {
		if problem.MaxCells = e.MaxSteps - e.steps; problem.MaxCells == 0 {
			return ErrLimit
		}
	}
	facets, cells, err := w.projector.Project(e.ctx, problem)
	if errors.Is(err, plp.ErrDegenerate) {
		// How far it had come may depend on the order of the work, so a fixed amount is counted.
		return cmp.Or(e.charge(patience), err)
	}
	if e.steps += cells; err != nil {
		return err
	}
	return e.adopt(w, facets)
}

// adopt replaces the posed inequalities by the facets of their projection.
func (e *elimination) adopt(w *workspace, facets *matrix.Matrix) error {
	e.walked = true
	rows := &e.system.Inequalities
	rows.Filter(func(i int) bool { return !w.whole && !slices.Contains(w.posed, i) })
	others := rows.Len()
	rows.Grow(facets.Len())
	for i := range facets.Len() {
		rows.AppendSpread(facets, i, w.order[:w.kept])
	}
	if others > 0 && facets.Len() > 0 {
		w.dropImplied(rows, others, e.ctx.Done())
	}
	return e.ctx.Err()
}

// dropImplied removes the redundant rows, of which there are none among the first few.
func (w *workspace) dropImplied(rows *matrix.Matrix, first int, done <-chan struct{}) {
	verdicts := append(make([]tableau.Verdict, 0, 64), make([]tableau.Verdict, rows.Len())...)
	for i := range first {
		verdicts[i] = tableau.Needed
	}
	w.sifter.Done = done
	w.sifter.Sift(rows, matrix.One(), verdicts)
	rows.Filter(func(i int) bool { return verdicts[i] != tableau.Redundant })
}
