package tableau

import "github.com/polyan/polyan/internal/lp/matrix"

// Sparse systems can often be judged from the signs of their coefficients, with no pivot at all.

// signs has a bit for each column in which a row is positive, and for each in which it is negative.
type signs struct {
	positive, negative uint64
	dropped            bool
}

// trackedColumns is how many columns have a bit. Rows may do anything in the others.
const trackedColumns = 64

func signsOf(row []int64) (s signs) {
	for column := min(len(row)-1, trackedColumns); column > 0; column-- {
		s.positive = s.positive<<1 | uint64(-row[column])>>63
		s.negative = s.negative<<1 | uint64(row[column])>>63
	}
	return s
}

func appendSigns(list []signs, rows *matrix.Matrix) []signs {
	for i := range rows.Len() {
		list = append(list, signsOf(rows.Row(i)))
	}
	return list
}

// keepUsable drops the rows that cannot be part of a non-negative combination with the signs of
// target, because nothing could cancel one of their terms. It reports whether the rest might make one.
func keepUsable(rows []signs, target signs) bool {
	for changed := true; changed; {
		var have signs
		for _, s := range rows {
			if !s.dropped {
				have.positive |= s.positive
				have.negative |= s.negative
			}
		}
		if target.positive&^have.positive != 0 || target.negative&^have.negative != 0 {
			return false
		}
		changed = false
		for i, s := range rows {
			if !s.dropped && (s.positive&^(have.negative|target.positive) != 0 || s.negative&^(have.positive|target.negative) != 0) {
				rows[i].dropped, changed = true, true
			}
		}
	}
	return true
}

// evidentlyOpen reports whether the signs alone show a point at which all rows are positive.
// By Farkas' lemma there is one unless a combination of the rows is a constant that is not positive.
func evidentlyOpen(rows *matrix.Matrix, all []signs) bool {
	usable := append(make([]signs, 0, 32), all...)
	keepUsable(usable, signs{})
	for i, s := range usable {
		if !s.dropped && rows.Cell(i, 0) <= 0 {
			return false
		}
	}
	return true
}

// Implies reports whether rows, which have a solution, imply that all targets are at least zero.
func Implies(rows, targets *matrix.Matrix) bool {
	all := appendSigns(make([]signs, 0, 32), rows)
	usable := make([]signs, 0, 32)
	verdicts := make([]Verdict, 0, 32)
	for range all {
		verdicts = append(verdicts, Redundant)
	}
	for j := range targets.Len() {
		usable = append(usable[:0], all...)
		if !keepUsable(usable, signsOf(targets.Row(j))) {
			return false
		}
		for i, s := range usable {
			if !s.dropped {
				verdicts[i] = Needed
			}
		}
	}
	columns := rows.UsedColumns(make([]int, 0, 32))
	if rows.Width() > trackedColumns {
		columns = AllColumns(columns[:0], rows.Width())
	}
	var t Tableau
	t.load(rows, matrix.One(), columns, verdicts, targets.Len())
	first := len(t.variables)
	for j := range targets.Len() {
		t.AddColumns(targets, j, columns, Free)
	}
	t.MakeFeasible()
	for v := first; v < len(t.variables); v++ {
		if t.CanReach(v, -1) {
			return false
		}
		t.Drop(v)
	}
	return true
}

// AllColumns appends the numbers below width.
func AllColumns(columns []int, width int) []int {
	for column := range width {
		columns = append(columns, column)
	}
	return columns
}
