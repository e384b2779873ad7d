package polyhedra

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
	"github.com/polyan/polyan/internal/parametric"
)

// An elimination clears columns from a system whose equalities are all explicit.
// Every row it makes is a combination of the old ones, non-negative in the inequalities, so no point is lost.
type elimination struct {
	*Solver
	ctx    context.Context
	system *tableau.System

	// contacts, if known, tell Fourier-Motzkin which facets meet.
	contacts contacts
	sifter   *tableau.Sifter // made when first needed

	steps  int
	walked bool // whether parametric linear programming finished the job
}

// These constants share the work between the two methods. They affect only time.
const (
	cheapGrowth   = 4  // how many rows a Fourier-Motzkin step may always add
	firstGrowth   = 48 // how many it may add at first for each row of the system
	firstPatience = 32 // see [parametric.Program.Patience]
	smallBits     = 4  // the size of coefficients that make coincidences likely
	crowdedRows   = 24 // the size of a hull past which crowded vertices matter
	fewTerms      = 4  // likewise their number in a row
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
// programming when facets fall into many regions. Neither can be foreseen, so they take turns with growing
// allowances. If generic is set, repeated regions are unlikely, and the latter has the first turn.
func (e *elimination) run(columns []int, generic bool) (err error) {
	switch {
	case e.Method == FourierMotzkin:
		_, err = e.fourierMotzkinUpTo(math.MaxInt, columns)
		return err
	case e.Method != Parametric && !generic:
		if columns, err = e.fourierMotzkinUpTo(cheapGrowth, columns); err != nil {
			return err
		}
	}
	if len(columns) == 0 {
		return nil
	}
	program := e.pose(columns)
	growth := firstGrowth * e.system.Inequalities.Len()
	for patience := firstPatience; ; patience *= 4 {
		if e.Method != Parametric && (!generic || patience > firstPatience) {
			if columns, err = e.fourierMotzkinUpTo(growth, columns); err != nil || len(columns) == 0 {
				return err
			}
			growth *= 4
		}
		if err := e.walk(&program, patience); !errors.Is(err, parametric.ErrDegenerate) {
			return err
		}
	}
}

// looksGeneric reports whether inequalities are more than a few, and mostly too rich for many coincidences:
// they have large coefficients, or many.
func looksGeneric(systems ...*matrix.Matrix) bool {
	rich, total := 0, 0
	for _, rows := range systems {
		total += rows.Len()
		for i := range rows.Len() {
			terms := 0
			for _, cell := range rows.Row(i)[1:] {
				if cell != 0 {
					terms++
				}
			}
			if terms > fewTerms || rows.Bits(i) > smallBits {
				rich++
			}
		}
	}
	return rich >= 6 && 2*rich > total
}

// charge counts steps, and fails if they are too many.
func (e *elimination) charge(steps int) error {
	if e.steps += steps; e.MaxSteps > 0 && e.steps > e.MaxSteps {
		e.steps = e.MaxSteps
		return ErrLimit
	}
	return e.ctx.Err()
}

// A posed problem is a copy of the inequalities with the columns to eliminate last.
type posed struct {
	rows, inner matrix.Matrix
	kept        []int // where the first columns came from
	generators  *bitset.List
}

func (e *elimination) pose(columns []int) (p posed) {
	rows := &e.system.Inequalities
	used := rows.UsedColumns(make([]int, 0, 32))
	order := make([]int, 0, len(used))
	for _, goes := range [2]bool{false, true} {
		p.kept = order
		for _, column := range used {
			if slices.Contains(columns, column) == goes {
				order = append(order, column)
			}
		}
	}
	p.rows = matrix.New(len(order), rows.Len())
	for i := range rows.Len() {
		p.rows.AppendColumns(rows, i, order)
	}
	p.generators = e.contacts.generators()
	return p
}

// walk replaces the inequalities by the facets that parametric linear programming finds, or fails and changes nothing.
func (e *elimination) walk(p *posed, patience int) error {
	if p.inner.Len() == 0 {
		p.inner = tableau.Interior(&p.rows)
		p.inner.Narrow(len(p.kept))
	}
	program := parametric.Program{Rows: &p.rows, Inner: &p.inner, Generators: p.generators, Workers: e.Workers}
	if e.Method != Parametric {
		program.Patience = patience
	}
	if e.MaxSteps > 0 {
		if program.MaxCells = e.MaxSteps - e.steps; program.MaxCells == 0 {
			return ErrLimit
		}
	}
	facets, cells, err := parametric.Walk(e.ctx, program)
	if errors.Is(err, parametric.ErrDegenerate) {
		// How far it had come may depend on the order of the work, so a fixed amount is counted.
		return cmp.Or(e.charge(patience), err)
	}
	e.steps += cells
	if e.walked = err == nil; e.walked {
		rows := &e.system.Inequalities
		*rows = matrix.New(rows.Width(), facets.Len())
		for i := range facets.Len() {
			rows.AppendSpread(&facets, i, p.kept)
		}
	}
	return err
}
