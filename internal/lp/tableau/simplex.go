package tableau

// A Rule chooses among the pivots that the simplex method allows. Each one ends on every problem.
type Rule uint8

// The rules.
const (
	Steepest      Rule = iota // the largest coefficient enters, but Bland's rule ends a long stall
	Bland                     // the least variable enters and leaves
	Lexicographic             // the largest coefficient enters, and a perturbation breaks ties
)

// maxStall is how many pivots in a row may fail to move before Steepest turns to Bland's rule.
const maxStall = 12

// A goal is how far a variable should be moved.
type goal uint8

const (
	toEnd goal = iota
	toZero
	pastZero
)

// A Ray is a non-basic variable that can move without end in a direction, 1 or -1.
type Ray struct{ Variable, Direction int }

// advance moves a basic variable toward a sign, 1 or -1, and keeps feasible every row that is.
// It stops before a step that has no end or that meets the goal, and returns that step.
// If the variable can go no further, the column is 0.
func (t *Tableau) advance(v, toward int, g goal) (column, direction int) {
	var order Perturbation
	for stalls := 0; !closed(t.Done); {
		own := t.Place(v)
		bland := t.Rule == Bland || t.Rule == Steepest && stalls > maxStall
		if column, direction = t.entering(own, toward, bland); column == 0 {
			break
		}
		if t.Rule == Lexicographic && stalls == 0 {
			order = t.Perturb(order[:0])
		}
		row := t.leaving(column, direction, own, order)
		if row < 0 {
			return column, direction
		}
		if g != toEnd {
			// This is the sign that v would have after the step.
			after := -direction * t.Cells.Cross(own, row, 0, column)
			if after == toward || after == 0 && g == toZero {
				return column, direction
			}
		}
		// An unrestricted variable enters only once, so it cannot be part of a cycle.
		if stalls++; t.Cells.Cell(row, 0) != 0 || t.columnKind(column).unrestricted() {
			stalls = 0
		}
		t.Pivot(row, column)
	}
	return 0, 0
}

// entering returns a column, and the direction to move it in, that takes a row toward the given sign.
// It returns column 0 if there is none.
func (t *Tableau) entering(row, toward int, bland bool) (best, direction int) {
	var steepest int64
	for column, cell := range t.Cells.Row(row)[:len(t.nonbasic)] {
		if cell == 0 || column == 0 {
			continue
		}
		switch kind, gain := t.columnKind(column), cell*int64(toward); {
		case kind.unrestricted() && gain < 0:
			return column, -1
		case kind.unrestricted():
			return column, 1
		case kind == Zero || gain < 0:
		case best == 0, bland && t.nonbasic[column] < t.nonbasic[best], !bland && gain > steepest:
			best, steepest = column, gain
		}
	}
	return best, 1
}

// leaving returns the feasible row, other than own, that first stops a column from moving in the
// direction, or -1. Ties go by the perturbation if there is one, and otherwise to the least variable.
func (t *Tableau) leaving(column, direction, own int, order Perturbation) int {
	best := -1
	for row := range t.basic {
		if t.Cells.Cell(row, column)*int64(direction) >= 0 || row == own || t.Cells.Cell(row, 0) < 0 || t.rowKind(row) != NonNegative {
			continue
		}
		if best >= 0 {
			sooner := direction * t.Cells.Cross(row, best, 0, column)
			if sooner < 0 || sooner == 0 && !t.winsTie(row, best, column, direction, order) {
				continue
			}
		}
		best = row
	}
	return best
}

// A Conflict shows that a system has no solution: Sign times the row of Variable is
// negative for all values that the non-basic variables may take.
type Conflict struct{ Variable, Sign int }

// MakeFeasible pivots to a basic solution that meets every restriction (phase I). It raises one row
// at a time to zero, as in Detlefs, Nelson and Saxe, "Simplify: a theorem prover for program checking".
func (t *Tableau) MakeFeasible() (Conflict, bool) {
	for v := range t.variables {
		row := t.Place(v)
		if row < 0 || t.Kind(v) != Zero || closed(t.Done) {
			continue
		}
		if column := t.liveColumn(row); column > 0 {
			t.Pivot(row, column)
		} else if constant := t.Cells.Cell(row, 0); constant > 0 {
			return Conflict{v, -1}, false
		} else if constant < 0 {
			return Conflict{v, 1}, false
		}
	}
	for {
		worst, least := -1, int64(0)
		for row := range t.basic {
			if constant := t.Cells.Cell(row, 0); constant < least && t.rowKind(row) == NonNegative {
				worst, least = t.Basic(row), constant
			}
		}
		if worst < 0 {
			return Conflict{}, true
		}
		column, _ := t.advance(worst, 1, toZero)
		if column == 0 {
			return Conflict{worst, 1}, false
		}
		t.Pivot(t.Place(worst), column)
	}
}

// liveColumn returns a column that a row depends on and that is not dead, an unrestricted one if possible, or 0.
func (t *Tableau) liveColumn(row int) (found int) {
	for column := 1; column < len(t.nonbasic); column++ {
		switch kind := t.columnKind(column); {
		case t.Cells.Cell(row, column) == 0:
		case kind.unrestricted():
			return column
		case kind == NonNegative && found == 0:
			found = column
		}
	}
	return found
}

// Anchor moves a feasible tableau to a vertex, or to a least face if the solutions hold a line.
// Afterwards no restricted row depends on an unrestricted column.
func (t *Tableau) Anchor() {
	for column := 1; column < len(t.nonbasic); column++ {
		if !t.columnKind(column).unrestricted() {
			continue
		}
		row := t.leaving(column, -1, -1, nil)
		if row < 0 {
			row = t.leaving(column, 1, -1, nil)
		}
		if row >= 0 {
			t.Pivot(row, column)
		}
	}
}

// Optimize moves the free basic variable objective as far as possible toward a sign, 1 or -1.
// The tableau must be feasible. If there is no end, it returns a ray and false.
func (t *Tableau) Optimize(objective, toward int) (Ray, bool) {
	column, direction := t.advance(objective, toward, toEnd)
	return Ray{t.NonBasic(column), direction}, column == 0
}

// CanReach reports whether the restrictions on the other variables let a basic one take the
// given sign, 1 or -1. It stops as soon as that is known. The tableau must be feasible, and stays so.
func (t *Tableau) CanReach(v, sign int) bool {
	if t.Cells.Cell(t.Place(v), 0)*int64(sign) > 0 {
		return true
	}
	column, _ := t.advance(v, sign, pastZero)
	return column != 0
}
