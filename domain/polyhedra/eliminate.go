package polyhedra

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/polyan/polyan/internal/bitset"
	"github.com/polyan/polyan/internal/matrix"
	"github.com/polyan/polyan/internal/parametric"
	"github.com/polyan/polyan/internal/tableau"
)

// An elimination clears columns from a system whose equalities are all explicit.
// Every row it makes is a combination of the old ones, non-negative in the inequalities, so no point is lost.
type elimination struct {
	*Solver
	ctx    context.Context
	system *tableau.System

	origins bitset.List // for each inequality, the earlier ones that it combines; see fourierMotzkin
	steps   int
	walked  bool // whether parametric linear programming finished the job
}

// These constants share the work between the two methods. They affect only time.
const (
	cheapGrowth = 4  // how many rows a Fourier-Motzkin step may always add
	firstWaste  = 16 // how many regions may repeat a facet before larger steps get their turn
)

// substitute eliminates the columns that equalities determine, and returns the others.
// That maps the solutions one to one, so irredundant inequalities stay so.
func (e *elimination) substitute(columns []int) []int {
	equalities := &e.system.Equalities
	columns = slices.DeleteFunc(columns, func(column int) bool {
		for i := range equalities.Len() {
			if equalities.Cell(i, column) != 0 {
				e.Stats.Substitutions++
				e.system.Substitute(i, column)
				equalities.Remove(i)
				return true
			}
		}
		return false
	})
	e.system.Solve()
	return columns
}

// run eliminates columns that no equality mentions from irredundant inequalities, and leaves them irredundant.
//
// Fourier-Motzkin suffers when the systems on the way are much larger than the result, and parametric linear
// programming when facets fall into many regions. Neither can be foreseen, so they take turns with growing allowances.
func (e *elimination) run(columns []int) error {
	allowance, waste := cheapGrowth, firstWaste
	for len(columns) > 0 {
		best, growth := cheapestColumn(&e.system.Inequalities, columns)
		if e.Method == FourierMotzkin || e.Method != Parametric && growth <= allowance {
			if err := e.fourierMotzkin(columns[best], len(columns) > 1); err != nil {
				return err
			}
			columns = slices.Delete(columns, best, best+1)
			continue
		}
		if err := e.walk(columns, waste, nil); !errors.Is(err, parametric.ErrDegenerate) {
			return err
		}
		allowance, waste = 4*waste, 4*waste
	}
	return nil
}

// charge counts steps, and fails if they are too many.
func (e *elimination) charge(steps int) error {
	if e.steps += steps; e.MaxSteps > 0 && e.steps > e.MaxSteps {
		e.steps = e.MaxSteps
		return ErrLimit
	}
	return e.ctx.Err()
}

// walk eliminates all columns by parametric linear programming, or fails and changes nothing.
func (e *elimination) walk(columns []int, waste int, generators *bitset.List) error {
	rows := &e.system.Inequalities
	used := rows.UsedColumns(nil)
	order := slices.DeleteFunc(slices.Clone(used), func(column int) bool { return slices.Contains(columns, column) })
	kept := len(order)
	for _, column := range columns {
		if slices.Contains(used, column) {
			order = append(order, column)
		}
	}
	arranged := matrix.New(len(order), rows.Len())
	for i := range rows.Len() {
		arranged.AppendColumns(rows, i, order)
	}
	inner := tableau.Interior(&arranged)
	inner.Narrow(kept)

	p := parametric.Program{Rows: &arranged, Inner: &inner, Generators: generators, Workers: cmp.Or(e.Workers, runtime.GOMAXPROCS(0))}
	if e.Method != Parametric {
		p.MaxWaste = waste
	}
	if e.MaxSteps > 0 {
		if p.MaxCells = e.MaxSteps - e.steps; p.MaxCells == 0 {
			return ErrLimit
		}
	}
	facets, cells, err := parametric.Walk(e.ctx, p)
	if errors.Is(err, parametric.ErrDegenerate) {
		// How far it had come depends on the order of the work, so only the waste is counted.
		return cmp.Or(e.charge(waste), err)
	}
	e.steps += cells
	if e.walked = err == nil; e.walked {
		*rows = matrix.New(rows.Width(), facets.Len())
		for i := range facets.Len() {
			rows.AppendSpread(&facets, i, order[:kept])
		}
	}
	return err
}
