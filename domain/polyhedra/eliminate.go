package polyhedra

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
	"github.com/polyan/polyan/plp"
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
	paired bool // whether Fourier-Motzkin took a step
}

// These constants share the work between the two methods. They affect only time.
const (
	cheapGrowth    = 4  // how many rows a Fourier-Motzkin step may always add
	firstGrowth    = 48 // how many it may add at first for each row of the system
	firstPatience  = 32 // see [plp.Projection.Patience]
	sparseGrowth   = 32 // like firstGrowth for ParametricFirst, but for the whole system
	sparsePatience = 8  // like firstPatience
	smallBits      = 4  // the size of coefficients that make coincidences likely
	crowdedRows    = 24 // the size of a hull past which crowded vertices matter
	fewTerms       = 4  // likewise their number in a row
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
// An [Automatic] projection goes by [elimination.byForecast] instead, whose forecasts do not hold for hulls and sums.
//
// Fourier-Motzkin suffers when the systems on the way are much larger than the result, and parametric linear
// programming when facets fall into many regions. Neither can be foreseen, so they take turns with growing
// allowances. If generic is set, repeated regions are unlikely, and the latter has the first turn.
func (e *elimination) run(columns []int, generic bool) (err error) {
	switch {
	case e.Method == ParametricFirst:
		return e.parametricFirst(columns)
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
	program := new(workspace)
	e.pose(program, columns, false)
	growth := firstGrowth * e.system.Inequalities.Len()
	for patience := firstPatience; ; patience *= 4 {
		if e.Method != Parametric && (!generic || patience > firstPatience) {
			if columns, err = e.fourierMotzkinUpTo(growth, columns); err != nil || len(columns) == 0 {
				return err
			}
			growth *= 4
		}
		if err := e.walk(program, patience); !errors.Is(err, plp.ErrDegenerate) {
			return err
		}
	}
}

// parametricFirst is run for the method of that name.
func (e *elimination) parametricFirst(columns []int) (err error) {
	program, growth := e.workspace(), sparseGrowth
	for patience := sparsePatience; ; patience, growth = 4*patience, 4*growth {
		if columns = e.dropOneSided(columns); len(columns) == 0 {
			return nil
		}
		// Exact contacts speak of all the rows.
		e.pose(program, columns, !e.contacts.exact)
		if err := e.walk(program, patience); !errors.Is(err, plp.ErrDegenerate) {
			e.walked = e.walked && !e.paired // an operation that fell back counts as one by Fourier-Motzkin
			return err
		}
		if columns, err = e.fourierMotzkinUpTo(growth, columns); err != nil {
			return err
		}
	}
}

// dropOneSided eliminates the columns that have no lower bound or no upper bound, and returns the others.
// Such a variable can always be moved far enough to meet its rows, so they say nothing about the rest.
func (e *elimination) dropOneSided(columns []int) []int {
	rows := &e.system.Inequalities
	for i := 0; i < len(columns); i++ {
		column := columns[i]
		lower, upper := countBounds(rows, column)
		if lower > 0 && upper > 0 {
			continue
		}
		if lower+upper > 0 {
			e.Stats.OneSided++
			stays := func(row int) bool { return rows.Cell(row, column) == 0 }
			e.contacts.sets.Filter(stays)
			rows.Filter(stays)
		}
		columns, i = slices.Delete(columns, i, i+1), -1 // an earlier column may have lost its other side
	}
	return columns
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
