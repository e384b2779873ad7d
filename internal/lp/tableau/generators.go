package tableau

import (
	"cmp"
	"iter"

	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/rays"
)

// Generators returns the solutions of s, which has some, as a cone: its lines as equalities and its extreme rays as
// inequalities, solved. A ray with a positive first entry is a vertex, and that is its denominator.
// It often tells proceed how many rays it has needed, and fails if that last returned false.
func (s *System) Generators(proceed func(rays int) bool) (cone System, ok bool) {
	cone, _, ok = convert(s.cone(), func() *System { return s }, proceed)
	if ok {
		cone.Solve()
	}
	return cone, ok
}

// Dual returns the generators of the cone of which s, without a constant column, has the constraints, or
// the other way round. The result is minimal but not canonical. See [System.Generators] for proceed.
func (s *System) Dual(proceed func(rays int) bool) (dual System, ok bool) {
	cone, pivoted, ok := convert(rays.Cone{Equalities: &s.Equalities, Inequalities: &s.Inequalities}, s.section, proceed)
	if pivoted {
		cone = cone.withoutConstant()
	}
	return cone, ok
}

// withConstant returns s with a new first column of zeros.
func (s *System) withConstant() *System {
	wider, columns := NewSystem(s.Width()+1, s.Equalities.Len()+1, s.Inequalities.Len()), AllColumns(nil, s.Width()+1)[1:]
	for _, equalities := range [2]bool{true, false} {
		for i := range s.Rows(equalities).Len() {
			wider.Rows(equalities).AppendSpread(s.Rows(equalities), i, columns)
		}
	}
	return &wider
}

// withoutConstant returns s without its first column.
func (s *System) withoutConstant() System {
	narrower, columns := NewSystem(s.Width()-1, s.Equalities.Len(), s.Inequalities.Len()), AllColumns(nil, s.Width())[1:]
	for _, equalities := range [2]bool{true, false} {
		for i := range s.Rows(equalities).Len() {
			narrower.Rows(equalities).AppendColumns(s.Rows(equalities), i, columns)
		}
	}
	return narrower
}

// cone returns the cone over the solutions of s. Its last inequality says that a denominator is not negative.
func (s *System) cone() rays.Cone {
	rows := matrix.New(s.Width(), s.Inequalities.Len()+1)
	rows.AppendAll(&s.Inequalities)
	rows.SetEntry(rows.Append(), 0, matrix.One())
	return rays.Cone{Equalities: &s.Equalities, Inequalities: &rows}
}

// section returns the part of the cone s in which its inequalities add up to 1. That has a vertex on each extreme ray.
func (s *System) section() *System {
	cut := s.withConstant()
	total := cut.Equalities.Append()
	cut.Equalities.SetEntry(total, 0, matrix.One())
	cut.Equalities.Negate(total)
	for i := range cut.Inequalities.Len() {
		cut.Equalities.Combine(total, matrix.One(), &cut.Inequalities, i, matrix.One())
	}
	return cut
}

// pivotingShare is the work of double description over that of pivoting. It affects only time.
const pivotingShare = 8

// convert finds generators by double description of a cone, or by pivoting on a polyhedron that stands for it.
//
// Double description is mostly much faster, since it computes only the rays, but the cones on its way can dwarf
// the result. Pivoting takes a fixed time for each vertex unless that is degenerate. So pivoting runs alongside
// on a small share of the work, in which large numbers count for more, until degenerate vertices pile up.
func convert(c rays.Cone, polyhedron func() *System, proceed func(rays int) bool) (cone System, pivoted, ok bool) {
	var walk walker
	next, stop := iter.Pull(func(yield func(int64) bool) { walk.run(polyhedron(), yield) })
	defer stop()
	due, walking, held := firstVertexCost(c.Inequalities), true, 0
	d, ok := c.Describe(func(p rays.Progress) bool {
		for walking && due*pivotingShare < p.Work {
			var cost int64
			cost, walking = next()
			due += cost
		}
		held = p.Rays
		return !walk.finished && proceed(held)
	})
	if ok {
		cone.Equalities, cone.Inequalities = d.Generators()
		return cone, false, true
	}
	// Pivoting holds no more than the result, so it may keep to a limit that double description broke.
	for walking && proceed(walk.cone.Inequalities.Len()) {
		_, walking = next()
	}
	if walk.finished {
		return walk.cone, true, proceed(walk.cone.Inequalities.Len())
	} else if !walking {
		proceed(held) // the refusal stands
	}
	return cone, false, false
}

// wideCost is the work on a cell that is too large for a word, over that on one that is not.
const wideCost = 100

// firstVertexCost estimates the work to reach a vertex, in the units of [rays.Progress].
func firstVertexCost(rows *matrix.Matrix) int64 {
	cost := 4 * int64(rows.Len()) * int64(rows.Width()) * int64(rows.Width())
	for i := range rows.Len() {
		if rows.Bits(i)*rows.Width() > 124 {
			return wideCost * cost
		}
	}
	return cost
}

// A walker collects generators by pivoting.
type walker struct {
	cone     System
	finished bool
}

// run yields the cost of each vertex of s, and stops early if they are degenerate.
func (w *walker) run(s *System, yield func(cost int64) bool) {
	n := s.Width() - 1
	t := New(n, Free, s.Equalities.Len()+s.Inequalities.Len())
	for i := range s.Equalities.Len() {
		t.AddRow(&s.Equalities, i, Zero)
	}
	for i := range s.Inequalities.Len() {
		t.AddRow(&s.Inequalities, i, NonNegative)
	}
	if _, feasible := t.MakeFeasible(); !feasible {
		return
	}
	w.cone = NewSystem(n+1, 0, 0)
	credit := degenerateCredit
	w.finished = t.Explore(func(column int) bool {
		t.appendDirection(&w.cone.Inequalities, column)
		if column != 0 {
			return true
		}
		cost := 4 * int64(t.Cells.Len()) * int64(t.Cells.Width())
		if t.Cells.Bits(0) > 62 {
			cost *= wideCost
		}
		credit += t.simplicity()
		return credit > 0 && yield(cost)
	})
	for column := 1; column <= n; column++ {
		if t.columnKind(column) == Free {
			t.appendDirection(&w.cone.Equalities, column)
		}
	}
	w.cone.Inequalities.Sort()
}

// degenerateCredit is how much degeneracy pivoting may meet before it has other bases to show for it.
const degenerateCredit = 24

// simplicity returns 1 if the basic solution is not degenerate, and otherwise -1 for each row too many that is zero.
func (t *Tableau) simplicity() int {
	zeros := 0
	for row := range t.basic {
		if t.Cells.Cell(row, 0) == 0 && t.rowKind(row) == NonNegative {
			zeros++
		}
	}
	return cmp.Or(-zeros, 1)
}

// appendDirection appends how the variables given to New move with a column, or for column 0 where they are.
func (t *Tableau) appendDirection(rows *matrix.Matrix, column int) {
	i := rows.Append()
	for k := range rows.Width() {
		switch {
		case k == 0 && column == 0, k > 0 && column > 0 && t.Place(k-1) == -column:
			rows.SetEntry(i, k, t.det)
		case k > 0 && t.Place(k-1) >= 0:
			t.Cells.Level(t.Place(k-1), t.det)
			rows.SetEntry(i, k, t.Cells.Entry(t.Place(k-1), column))
		}
	}
	rows.Reduce(i)
}
