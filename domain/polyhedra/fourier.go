package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// countBounds returns how many rows bound a column from below, and how many from above.
func countBounds(rows *matrix.Matrix, column int) (lower, upper int) {
	for i := range rows.Len() {
		if cell := rows.Cell(i, column); cell > 0 {
			lower++
		} else if cell < 0 {
			upper++
		}
	}
	return lower, upper
}

// boundsOn appends the rows that bound a column from below, and those that do from above.
func boundsOn(rows *matrix.Matrix, column int, lowers, uppers []int) (_, _ []int) {
	for i := range rows.Len() {
		if cell := rows.Cell(i, column); cell > 0 {
			lowers = append(lowers, i)
		} else if cell < 0 {
			uppers = append(uppers, i)
		}
	}
	return lowers, uppers
}

// cheapestColumn returns the index of the column whose Fourier-Motzkin step adds the fewest rows, and that number.
func cheapestColumn(rows *matrix.Matrix, columns []int) (best, growth int) {
	for k, column := range columns {
		lower, upper := countBounds(rows, column)
		if g := lower*upper - lower - upper; k == 0 || g < growth {
			best, growth = k, g
		}
	}
	return best, growth
}

// fourierMotzkinUpTo eliminates columns, the cheapest first, while
// a step adds at most the given number of rows. It returns the others.
func (e *elimination) fourierMotzkinUpTo(allowance int, columns []int) ([]int, error) {
	for len(columns) > 0 {
		best, growth := cheapestColumn(&e.system.Inequalities, columns)
		if growth > allowance {
			break
		}
		if err := e.fourierMotzkin(columns[best], len(columns) > 1); err != nil {
			return nil, err
		}
		columns = slices.Delete(columns, best, best+1)
	}
	return columns, nil
}

// maxPairsPerStep bounds the pairs that elimination may try for each step that its limit has left.
const maxPairsPerStep = 16

// fourierMotzkin replaces the inequalities that mention a column by the needed ones among their pairwise
// combinations. The others are facets of the projection already. More says whether other steps follow.
func (e *elimination) fourierMotzkin(column int, more bool) error {
	e.Stats.FourierMotzkin++
	e.paired = true
	rows := &e.system.Inequalities
	old := rows.Len()
	lowers, uppers := boundsOn(rows, column, make([]int, 0, 16), make([]int, 0, 16))
	pairs := len(lowers) * len(uppers)
	costly := pairs-len(lowers)-len(uppers) > cheapGrowth
	if costly && e.MaxSteps > 0 && pairs/maxPairsPerStep > e.MaxSteps-e.steps {
		return ErrLimit
	}
	if more && pairs > 2 && e.contacts.sets.Len() == 0 {
		e.contacts = contactsByOrigin(old)
	}
	for _, lower := range lowers {
		for _, upper := range uppers {
			if e.contacts.mayMeet(lower, upper, old) {
				rows.Cancel(rows.AppendRow(rows, upper), rows, lower, column)
			}
		}
		if costly && e.ctx.Err() != nil {
			return e.ctx.Err()
		}
	}

	verdicts := append(make([]tableau.Verdict, 0, 64), make([]tableau.Verdict, rows.Len())...)
	for i := range old {
		if verdicts[i] = tableau.Needed; rows.Cell(i, column) != 0 {
			verdicts[i] = tableau.Redundant
		}
	}
	e.sift(verdicts)
	if !costly {
		return e.ctx.Err()
	}
	return e.charge(rows.Len() - (old - len(lowers) - len(uppers)))
}
