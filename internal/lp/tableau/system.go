package tableau

import (
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// A System is a set of constraints row == 0 and row >= 0. Its methods change the rows in place.
type System struct {
	Equalities, Inequalities matrix.Matrix
}

// NewSystem returns an empty system with room for the given numbers of rows.
func NewSystem(width, equalities, inequalities int) (s System) {
	s.Equalities, s.Inequalities = matrix.NewPair(width, equalities, inequalities)
	return s
}

// Width returns the number of columns.
func (s *System) Width() int { return s.Equalities.Width() }

// Rows returns the equalities or the inequalities.
func (s *System) Rows(equalities bool) *matrix.Matrix {
	if equalities {
		return &s.Equalities
	}
	return &s.Inequalities
}

// Solve brings the equalities to reduced echelon form, each solved for its last variable with a
// positive coefficient, and substitutes them into the inequalities. It returns false on a contradiction.
func (s *System) Solve() bool {
	eq := &s.Equalities
	for i := 0; i < eq.Len(); {
		column := eq.Last(i)
		if column == 0 {
			return false
		} else if column < 0 {
			eq.Remove(i)
			continue
		}
		eq.Reduce(i)
		if eq.Cell(i, column) < 0 {
			eq.Negate(i)
		}
		s.Substitute(i, column)
		i++
	}
	eq.SortFunc(func(i, j int) int { return eq.Last(i) - eq.Last(j) })
	for i := range s.Inequalities.Len() {
		s.Inequalities.Reduce(i)
	}
	return true
}

// Substitute uses an equality to clear a column from all other rows.
func (s *System) Substitute(equality, column int) {
	for i := range s.Equalities.Len() {
		if i != equality && s.Equalities.Cell(i, column) != 0 {
			s.Equalities.Cancel(i, &s.Equalities, equality, column)
		}
	}
	for i := range s.Inequalities.Len() {
		if s.Inequalities.Cell(i, column) != 0 {
			s.Inequalities.Cancel(i, &s.Equalities, equality, column)
		}
	}
}

// Minimize solves the system, turns every inequality that cannot be strict into an equality, and leaves
// one inequality for each facet. It reports whether there is a solution. See [Tableau.Done] for done.
func (s *System) Minimize(done <-chan struct{}) bool { return s.simplify(done, true) }

// FindEqualities is Minimize, except that redundant inequalities may stay.
func (s *System) FindEqualities(done <-chan struct{}) bool { return s.simplify(done, false) }

func (s *System) simplify(done <-chan struct{}, minimize bool) bool {
	rows := &s.Inequalities
	sifter := Sifter{Done: done, rows: rows, scale: matrix.One()}
	signsBuffer, columnsBuffer, verdictsBuffer := make([]signs, 0, 32), make([]int, 0, 32), make([]Verdict, 0, 32)
	for open := false; s.Solve() && s.DropConstants(); open = true {
		if rows.Len() < 2 {
			return true
		}
		sv := sieve{Sifter: &sifter, signs: appendSigns(signsBuffer, rows),
			columns: rows.UsedColumns(columnsBuffer), verdicts: append(verdictsBuffer, make([]Verdict, rows.Len())...)}
		sv.dropParallel()
		open = open || evidentlyOpen(rows, sv.signs)
		traced := minimize && sv.heavy()
		if traced {
			open = sv.raytrace(true) || open
		}
		if !open && !sv.build() {
			return false
		}
		if !open && sv.findTight() {
			rows.Filter(func(i int) bool {
				tight := sv.tableau.variables[len(sv.columns)-1+i].kind == Zero
				if tight {
					s.Equalities.AppendRow(rows, i)
				}
				return !tight && sv.verdicts[i] != Redundant
			})
			continue
		}
		if minimize {
			sv.judgeBySigns()
			sv.judgeExactly()
		}
		rows.Filter(func(i int) bool { return sv.verdicts[i] != Redundant })
		return true
	}
	return false
}

// DropConstants removes the inequalities without variables, and reports whether they all held.
func (s *System) DropConstants() bool {
	hold := true
	s.Inequalities.Filter(func(i int) bool {
		constant := s.Inequalities.Last(i) <= 0
		hold = hold && !(constant && s.Inequalities.Cell(i, 0) < 0)
		return !constant
	})
	return hold
}

// InnerPoint returns one row: a solution at which every inequality is strict. All equalities must have been found.
func (s *System) InnerPoint() matrix.Matrix {
	point := Interior(&s.Inequalities)
	for i := range s.Equalities.Len() {
		column := s.Equalities.Last(i)
		point.Set(0, column, exact.Int{})
		rest := s.Equalities.Dot(i, &point, 0)
		point.Combine(0, s.Equalities.Entry(i, column), &point, 0, matrix.Entry{})
		point.Set(0, column, rest.Neg())
	}
	point.Reduce(0)
	return point
}
