package tableau

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// A System is a set of constraints row == 0 and row >= 0. Its methods change the rows in place.
type System struct {
	Width        int
	Equalities   []Row
	Inequalities []Row
}

// Solve brings the equalities to reduced echelon form, each solved for its last variable with a
// positive coefficient, and substitutes them into the inequalities. It returns false on a contradiction.
func (s *System) Solve() bool {
	solved := s.Equalities[:0]
	for _, r := range s.Equalities {
		for _, pivot := range solved {
			r.Cancel(pivot, pivot.Last())
		}
		column := r.Last()
		if column == 0 {
			return false
		} else if column < 0 {
			continue
		}
		r.Reduce()
		if r[column].Sign() < 0 {
			r.Negate()
		}
		for _, other := range solved {
			other.Cancel(r, column)
		}
		solved = append(solved, r)
	}
	slices.SortFunc(solved, func(a, b Row) int { return a.Last() - b.Last() })
	s.Equalities = solved
	for _, r := range s.Inequalities {
		r.Reduce()
	}
	for _, pivot := range solved {
		column := pivot.Last()
		for _, r := range s.Inequalities {
			r.Cancel(pivot, column)
		}
	}
	return true
}

// FindEqualities solves the system and turns every inequality that cannot be strict into an
// equality. It reports whether there is a solution.
func (s *System) FindEqualities() bool {
	for s.Solve() && s.dropConstants() {
		if EvidentlyOpen(s.Inequalities) {
			return true
		}
		point, tight := Interior(s.Inequalities, s.Width)
		if len(tight) == 0 {
			return point != nil
		}
		for _, i := range slices.Backward(tight) {
			s.Equalities = append(s.Equalities, s.Inequalities[i])
			s.Inequalities = slices.Delete(s.Inequalities, i, i+1)
		}
	}
	return false
}

// dropConstants removes the inequalities without variables, and reports whether they all held.
func (s *System) dropConstants() bool {
	hold := true
	s.Inequalities = slices.DeleteFunc(s.Inequalities, func(r Row) bool {
		constant := r.Last() <= 0
		hold = hold && !(constant && r[0].Sign() < 0)
		return constant
	})
	return hold
}

// DropRedundant leaves one inequality for each facet. All equalities must have been found.
func (s *System) DropRedundant() {
	s.dropConstants()
	// Of rows that differ only in their constant, the least comes first.
	slices.SortFunc(s.Inequalities, func(a, b Row) int {
		if order := Compare(a[1:], b[1:]); order != 0 {
			return order
		}
		return a[0].Cmp(b[0])
	})
	rows := slices.CompactFunc(s.Inequalities, func(a, b Row) bool { return Compare(a[1:], b[1:]) == 0 })
	s.Inequalities = rows
	if len(rows) < 2 {
		return
	}
	sieve := NewSieve(rows)
	needed := make([]Row, 0, len(rows))
	for i, r := range rows {
		if !sieve.Redundant(i) {
			needed = append(needed, r)
		}
	}
	s.Inequalities = needed
}

// InnerPoint returns a solution at which every inequality is strict. All equalities must have been found.
func (s *System) InnerPoint() Row {
	point, _ := Interior(s.Inequalities, s.Width)
	for _, r := range s.Equalities {
		column := r.Last()
		point[column] = exact.Int{}
		rest := r.Dot(point)
		point.Combine(r[column], point, exact.Int{}, point)
		point[column] = rest.Neg()
	}
	point.Reduce()
	return point
}
