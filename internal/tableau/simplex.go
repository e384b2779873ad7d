package tableau

// A Conflict shows that a system has no solution: Sign times the row of Variable is
// negative for all values that the non-basic variables may take.
type Conflict struct{ Variable, Sign int }

// MakeFeasible pivots to a basic solution that meets every restriction (phase I).
// Afterwards no restricted row depends on a free column.
func (t *Tableau) MakeFeasible() (Conflict, bool) {
	for i, r := range t.rows {
		if t.kinds[t.basic[i]] != Zero {
			continue
		}
		if column := t.liveColumn(r); column > 0 {
			t.pivot(i, column)
		} else if !r[0].IsZero() {
			return Conflict{t.basic[i], -r[0].Sign()}, false
		}
	}
	for column := 1; column < len(t.nonbasic); column++ {
		if t.kinds[t.nonbasic[column]] != Free {
			continue
		}
		for i, r := range t.rows {
			if t.kinds[t.basic[i]] == NonNegative && !r[column].IsZero() {
				t.pivot(i, column)
				break
			}
		}
	}
	// The dual simplex method on a zero objective; Bland's least-index rule makes it end.
	for {
		row := -1
		for i, r := range t.rows {
			if t.kinds[t.basic[i]] == NonNegative && r[0].Sign() < 0 && (row < 0 || t.basic[i] < t.basic[row]) {
				row = i
			}
		}
		if row < 0 {
			return Conflict{}, true
		}
		column, _ := t.entering(t.rows[row], 1, true)
		if column == 0 {
			return Conflict{t.basic[row], 1}, false
		}
		t.pivot(row, column)
	}
}

// liveColumn returns a column that r depends on and that is not dead, a free one if possible, or 0.
func (t *Tableau) liveColumn(r Row) (found int) {
	for column := 1; column < len(t.nonbasic); column++ {
		switch kind := t.kinds[t.nonbasic[column]]; {
		case r[column].IsZero():
		case kind == Free:
			return column
		case kind == NonNegative && found == 0:
			found = column
		}
	}
	return found
}

// entering returns a column, and the direction to move it in, that takes r toward the given sign.
// It returns column 0 if there is none.
func (t *Tableau) entering(r Row, toward int, bland bool) (best, direction int) {
	for column := 1; column < len(t.nonbasic); column++ {
		sign := r[column].Sign() * toward
		switch kind := t.kinds[t.nonbasic[column]]; {
		case sign == 0 || kind == Zero:
		case kind == Free:
			return column, sign
		case sign < 0:
		case best == 0,
			bland && t.nonbasic[column] < t.nonbasic[best],
			!bland && r[column].Cmp(r[best])*toward > 0:
			best = column
		}
	}
	return best, 1
}

// leaving returns the row that first stops a column from moving in the direction, or -1.
// Of two rows that tie it takes the one that before prefers.
func (t *Tableau) leaving(column, direction int, before func(i, j int) bool) int {
	best := -1
	for i, r := range t.rows {
		if t.kinds[t.basic[i]] != NonNegative || r[column].Sign()*direction >= 0 {
			continue
		}
		if best < 0 {
			best = i
		} else if order := compareRatios(r, t.rows[best], 0, column) * direction; order < 0 || order == 0 && before(i, best) {
			best = i
		}
	}
	return best
}

// compareRatios compares a[at]/-a[column] with b[at]/-b[column], whose divisors have one sign.
func compareRatios(a, b Row, at, column int) int {
	return b[at].Mul(a[column]).Cmp(a[at].Mul(b[column]))
}

func (t *Tableau) leastIndex(i, j int) bool { return t.basic[i] < t.basic[j] }

// A Ray is a non-basic variable that can move without end in a direction, 1 or -1.
type Ray struct{ Variable, Direction int }

// Optimize moves the free basic variable objective as far as possible toward a sign, 1 or -1.
// The tableau must be feasible. If there is no end, it returns a ray and false.
func (t *Tableau) Optimize(objective, toward int) (Ray, bool) {
	r := t.rows[t.place[objective]]
	for stalled := false; ; {
		column, direction := t.entering(r, toward, stalled)
		if column == 0 {
			return Ray{}, true
		}
		row := t.leaving(column, direction, t.leastIndex)
		if row < 0 {
			return Ray{t.nonbasic[column], direction}, false
		}
		// A cycle has only pivots that do not move, and those follow Bland's rule.
		stalled = t.rows[row][0].IsZero()
		t.pivot(row, column)
	}
}

// CanBeNegative reports whether the restrictions on the other variables let this one go below zero.
// The tableau must be feasible, and stays so.
func (t *Tableau) CanBeNegative(variable int) bool {
	defer t.SetKind(variable, t.kinds[variable])
	t.kinds[variable] = Free
	if column := -t.place[variable]; column > 0 {
		row := t.leaving(column, -1, t.leastIndex)
		if row < 0 || !t.rows[row][0].IsZero() {
			return true
		}
		t.pivot(row, column)
	}
	r := t.rows[t.place[variable]]
	for stalled := false; r[0].Sign() >= 0; {
		column, direction := t.entering(r, -1, stalled)
		if column == 0 {
			return false
		}
		row := t.leaving(column, direction, t.leastIndex)
		if row < 0 || compareRatios(r, t.rows[row], 0, column)*direction < 0 {
			break
		}
		stalled = t.rows[row][0].IsZero()
		t.pivot(row, column)
	}
	return true
}
