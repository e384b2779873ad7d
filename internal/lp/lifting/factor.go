package lifting

// A factorization is the LU decomposition of a matrix modulo a prime, with a step for each column.
type factorization struct {
	field
	steps []step
}

// A step has a column's pivot, its entries in the rows of earlier pivots, and those in the other rows over the pivot.
type step struct {
	row          int
	reciprocal   uint64
	upper, lower []residue
}

// A residue is a scaled entry of a column.
type residue struct {
	row   int
	value uint64
}

// factor eliminates the columns in order, each on its diagonal if it can. It fails if
// the matrix is singular modulo the prime, or if done is closed.
func factor(columns [][]Entry, f field, done <-chan struct{}) (lu factorization, ok bool) {
	lu = factorization{f, make([]step, 0, len(columns))}
	work, listed, pivoted := make([]uint64, len(columns)), make([]bool, len(columns)), make([]bool, len(columns))
	var rows, spreading []int
	for k, column := range columns {
		rows = rows[:0]
		for _, e := range column {
			work[e.Index], listed[e.Index], rows = f.scale(f.reduce(e.Value)), true, append(rows, e.Index)
		}
		for _, earlier := range spreading {
			s := &lu.steps[earlier]
			x := work[s.row]
			for i := 0; x != 0 && i < len(s.lower); i++ {
				e := s.lower[i]
				if work[e.row] = f.sub(work[e.row], f.mul(e.value, x)); !listed[e.row] {
					listed[e.row], rows = true, append(rows, e.row)
				}
			}
		}
		s := step{row: -1}
		for _, row := range rows {
			if work[row] != 0 && !pivoted[row] && s.row != k {
				s.row = row
			}
		}
		if s.row < 0 || closed(done) {
			return lu, false
		}
		s.reciprocal = f.reciprocal(work[s.row])
		for _, row := range rows {
			switch {
			case work[row] == 0 || row == s.row:
			case pivoted[row]:
				s.upper = append(s.upper, residue{row, work[row]})
			default:
				s.lower = append(s.lower, residue{row, f.mul(work[row], s.reciprocal)})
			}
			work[row], listed[row] = 0, false
		}
		if len(s.lower) > 0 {
			spreading = append(spreading, k)
		}
		pivoted[s.row], lu.steps = true, append(lu.steps, s)
	}
	return lu, true
}

// solve sets x to the solution for the right-hand side b, which it uses up.
func (lu *factorization) solve(x, b []uint64) {
	for k := range lu.steps {
		s := &lu.steps[k]
		lu.subtract(b, s.lower, b[s.row])
	}
	for k := len(lu.steps) - 1; k >= 0; k-- {
		s := &lu.steps[k]
		x[k] = lu.mul(s.reciprocal, b[s.row])
		lu.subtract(b, s.upper, x[k])
	}
}

// solveTransposed is solve for the transpose.
func (lu *factorization) solveTransposed(y, c []uint64) {
	for k := range lu.steps {
		s := &lu.steps[k]
		y[s.row] = lu.mul(s.reciprocal, lu.subtractDot(c[k], s.upper, y))
	}
	for k := len(lu.steps) - 1; k >= 0; k-- {
		s := &lu.steps[k]
		y[s.row] = lu.subtractDot(y[s.row], s.lower, y)
	}
}

func (f field) subtract(vector []uint64, column []residue, times uint64) {
	if times == 0 {
		return
	}
	for _, e := range column {
		vector[e.row] = f.sub(vector[e.row], f.mul(e.value, times))
	}
}

func (f field) subtractDot(from uint64, column []residue, vector []uint64) uint64 {
	for _, e := range column {
		from = f.sub(from, f.mul(e.value, vector[e.row]))
	}
	return from
}

func closed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}
