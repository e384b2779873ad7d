package tableau

import "github.com/polyan/polyan/exact"

// This file answers questions about a list of inequalities row >= 0 over free variables.

// FromInequalities returns the tableau of rows over width-1 free variables, with room for extra rows.
// The slack of rows[i] is variable width-1+i.
func FromInequalities(rows []Row, width, extra int) *Tableau {
	t := New(width-1, Free, len(rows)+extra)
	for _, r := range rows {
		t.Add(r, NonNegative)
	}
	return t
}

// Interior returns a point at which every row is positive. If there is none, it returns the
// indexes of some rows that are zero on all solutions, or neither if there are no solutions.
func Interior(rows []Row, width int) (point Row, tight []int) {
	// Maximize a margin of at most 1 that every row must keep.
	t := New(width, Free, len(rows)+2)
	widened := make(Row, width+1)
	widened[width] = exact.NewInt(-1)
	for _, r := range rows {
		copy(widened, r)
		t.Add(widened, NonNegative)
	}
	clear(widened[:width])
	widened[0] = exact.NewInt(1)
	t.Add(widened, NonNegative)
	widened[0], widened[width] = exact.Int{}, exact.NewInt(1)
	margin := t.Add(widened, Free)
	t.MakeFeasible()
	t.Optimize(margin, 1)
	switch t.Value(margin).Sign() {
	case 1:
		return t.point(width), nil
	case 0:
		for i := range rows {
			if t.Rate(margin, width+i).Sign() != 0 {
				tight = append(tight, i)
			}
		}
	}
	return nil, tight
}

// point returns the values of the first width-1 variables over a common denominator.
func (t *Tableau) point(width int) Row {
	p := make(Row, width)
	p[0] = exact.NewInt(1)
	for v := range width - 1 {
		den := t.Value(v).Den()
		p[0] = p[0].Mul(den.Div(p[0].GCD(den)))
	}
	for v := range width - 1 {
		p[v+1] = t.Value(v).Mul(p[0].Rat()).Num()
	}
	return p
}

// Implies reports whether rows, which have a solution, imply target >= 0.
func Implies(rows []Row, target Row) bool {
	var buffer [32]signs
	all := signsOfAll(buffer[:0], rows)
	if !keepUsable(all, signsOf(target)) {
		return false
	}
	t := New(len(target)-1, Free, len(all)+1)
	for i, r := range rows {
		if !all[i].dropped {
			t.Add(r, NonNegative)
		}
	}
	objective := t.Add(target, Free)
	t.MakeFeasible()
	return !t.CanBeNegative(objective)
}

// A Sieve tells the needed rows of a solvable system from the redundant ones, one at a time.
type Sieve struct {
	rows    []Row
	signs   []signs
	scratch []signs
	tableau *Tableau // built when the signs first leave a question open
}

// NewSieve returns a sieve over rows, which it does not modify.
func NewSieve(rows []Row) Sieve {
	buffer := make([]signs, 2*len(rows))
	return Sieve{rows: rows, signs: signsOfAll(buffer[:0], rows), scratch: buffer[len(rows):]}
}

// Redundant reports whether the other remaining rows imply row i, and if so removes it.
func (s *Sieve) Redundant(i int) bool {
	copy(s.scratch, s.signs)
	s.scratch[i].dropped = true
	if !keepUsable(s.scratch, s.signs[i]) {
		return false
	}
	width := len(s.rows[i])
	if s.tableau == nil {
		s.tableau = FromInequalities(s.rows, width, 0)
		s.tableau.MakeFeasible()
	}
	if s.tableau.CanBeNegative(width - 1 + i) {
		return false
	}
	s.tableau.SetKind(width-1+i, Free)
	s.signs[i].dropped = true
	return true
}
