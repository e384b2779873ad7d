package polyhedra

import (
	"github.com/polyan/polyan/internal/bitset"
	"github.com/polyan/polyan/internal/matrix"
	"github.com/polyan/polyan/internal/tableau"
)

// cheapestColumn returns the index of the column whose Fourier-Motzkin step adds the fewest rows, and that number.
func cheapestColumn(rows *matrix.Matrix, columns []int) (best, growth int) {
	for k, column := range columns {
		lower, upper := 0, 0
		for i := range rows.Len() {
			if cell := rows.Cell(i, column); cell > 0 {
				lower++
			} else if cell < 0 {
				upper++
			}
		}
		if g := lower*upper - lower - upper; k == 0 || g < growth {
			best, growth = k, g
		}
	}
	return best, growth
}

// maxPairsPerStep bounds the pairs that elimination may try for each step that its limit has left.
const maxPairsPerStep = 16

// fourierMotzkin replaces the inequalities that mention a column by the needed ones among their pairwise
// combinations. The others are facets of the projection already. If more steps follow, it keeps the origins.
func (e *elimination) fourierMotzkin(column int, more bool) error {
	e.Stats.FourierMotzkin++
	rows := &e.system.Inequalities
	old := rows.Len()
	lowers, uppers := make([]int, 0, 16), make([]int, 0, 16)
	for i := range old {
		if cell := rows.Cell(i, column); cell > 0 {
			lowers = append(lowers, i)
		} else if cell < 0 {
			uppers = append(uppers, i)
		}
	}
	pairs := len(lowers) * len(uppers)
	costly := pairs-len(lowers)-len(uppers) > cheapGrowth
	if costly && e.MaxSteps > 0 && pairs/maxPairsPerStep > e.MaxSteps-e.steps {
		return ErrLimit
	}
	if more && pairs > 2 && e.origins.Len() == 0 {
		e.origins = bitset.NewList(bitset.Words(old), 2*old)
		for i := range old {
			e.origins.Append(nil).Add(i)
		}
	}
	for _, lower := range lowers {
		for _, upper := range uppers {
			if e.mayMeet(lower, upper, old) {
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
	if rows.Len() > old {
		tableau.Sift(e.ctx.Done(), rows, matrix.One(), verdicts)
	}
	stays := func(i int) bool { return verdicts[i] != tableau.Redundant }
	rows.Filter(stays)
	e.origins.Filter(stays)
	if !costly {
		return e.ctx.Err()
	}
	return e.charge(rows.Len() - (old - len(lowers) - len(uppers)))
}

// mayMeet reports whether two of the first n inequalities might meet in a ridge, and if so records the origins of
// their combination. A facet is tight wherever all its origins are, and a ridge lies in only two facets.
func (e *elimination) mayMeet(a, b, n int) bool {
	if e.origins.Len() == 0 {
		return true
	}
	union := append(make(bitset.Set, 0, 4), e.origins.At(a)...)
	union.Unite(e.origins.At(b))
	for i := range n {
		if e.origins.At(i).Within(union) && i != a && i != b {
			return false
		}
	}
	e.origins.Append(union)
	return true
}
