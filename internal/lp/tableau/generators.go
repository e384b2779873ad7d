package tableau

import (
	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// Generators returns the solutions of s, which has some, as a cone: its lines as equalities and its extreme rays as
// inequalities, in canonical form. A ray with a positive first entry is a vertex, and that is its denominator.
// It calls step for each candidate, and gives up if that returns false.
//
// Pivoting takes a fixed time for each basis, but a degenerate vertex has many bases.
// So when those pile up it turns to double description, which does not mind them.
func (s *System) Generators(step func() bool) (cone System, ok bool) {
	cone, ok = s.generatorsByPivoting(step)
	if !ok {
		if cone, _, ok = s.doubleDescription(step); !ok {
			return cone, false
		}
	}
	cone.Solve()
	cone.Inequalities.Sort()
	return cone, true
}

func (s *System) generatorsByPivoting(step func() bool) (cone System, ok bool) {
	n := s.Width() - 1
	t := New(n, Free, s.Equalities.Len()+s.Inequalities.Len())
	for i := range s.Equalities.Len() {
		t.AddRow(&s.Equalities, i, Zero)
	}
	for i := range s.Inequalities.Len() {
		t.AddRow(&s.Inequalities, i, NonNegative)
	}
	t.MakeFeasible()
	cone = NewSystem(n+1, 0, 0)
	credit := degenerateCredit
	ok = t.Explore(func(column int) bool {
		t.appendDirection(&cone.Inequalities, column)
		if column == 0 {
			credit += t.simplicity()
		}
		return credit > 0 && step()
	})
	for column := 1; column <= n; column++ {
		if t.columnKind(column) == Free {
			t.appendDirection(&cone.Equalities, column)
		}
	}
	return cone, ok
}

// degenerateCredit is how many degenerate bases pivoting may visit before it has others to show for them.
const degenerateCredit = 24

// simplicity returns -1 if the basic solution is degenerate, and otherwise 1.
func (t *Tableau) simplicity() int {
	for row := range t.basic {
		if t.Cells.Cell(row, 0) == 0 && t.rowKind(row) == NonNegative {
			return -1
		}
	}
	return 1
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

// doubleDescription cuts the whole space down one row at a time, as in Fukuda and Prodon, "Double description
// method revisited". While a row is applied, each generator has its value on that row in an extra column.
// It also returns the incidence of the rays, as [Incidence] does.
func (s *System) doubleDescription(step func() bool) (cone System, tight bitset.List, ok bool) {
	width := s.Width()
	cuts := matrix.New(width, s.Equalities.Len()+s.Inequalities.Len()+1)
	for i := range s.Equalities.Len() {
		cuts.AppendRow(&s.Equalities, i)
	}
	cuts.SetEntry(cuts.Append(), 0, matrix.One())
	for i := range s.Inequalities.Len() {
		cuts.AppendRow(&s.Inequalities, i)
	}
	cone = NewSystem(width+1, width, 0)
	lines, rays := &cone.Equalities, &cone.Inequalities
	for k := range width {
		lines.SetEntry(lines.Append(), k, matrix.One())
	}
	applied := make(bitset.Set, bitset.Words(s.Inequalities.Len()+1))
	tight = bitset.NewList(len(applied), 0)

	for cut := range cuts.Len() {
		line := -1
		for i := range lines.Len() {
			if lines.Set(i, width, lines.Dot(i, &cuts, cut)); lines.Cell(i, width) != 0 {
				line = i
			}
		}
		for i := range rays.Len() {
			rays.Set(i, width, rays.Dot(i, &cuts, cut))
		}
		if line >= 0 {
			cone.Substitute(line, width)
			if cut >= s.Equalities.Len() {
				if lines.Cell(line, width) < 0 {
					lines.Negate(line)
				}
				rays.AppendRow(lines, line)
				tight.Append(applied)
			}
			lines.Remove(line)
		} else if !combineAdjacent(rays, &tight, width-s.Equalities.Len()-lines.Len(), step) {
			return cone, tight, false
		}
		inequality := cut - s.Equalities.Len() - 1
		if inequality < -1 {
			continue
		} else if inequality == -1 {
			inequality = s.Inequalities.Len()
		}
		applied.Add(inequality)
		for i := range rays.Len() {
			if rays.Cell(i, width) == 0 {
				tight.At(i).Add(inequality)
			}
		}
	}
	lines.Narrow(width)
	rays.Narrow(width)
	return cone, tight, true
}

// combineAdjacent replaces the rays whose last entry is negative by those where edges to the positive ones
// cross zero. Two rays span an edge if no third is tight wherever both are.
func combineAdjacent(rays *matrix.Matrix, tight *bitset.List, dimension int, step func() bool) bool {
	last, n := rays.Width()-1, rays.Len()
	var common bitset.Set
	var sharing []int
	for below := range n {
		for above := 0; above < n && rays.Cell(below, last) < 0; above++ {
			if rays.Cell(above, last) <= 0 {
				continue
			}
			common = append(common[:0], tight.At(below)...)
			if common.Intersect(tight.At(above)); common.Len() < dimension-2 {
				continue
			}
			if sharing = tight.Supersets(common, sharing[:0]); len(sharing) > 2 && sharing[2] < n {
				continue
			}
			if !step() {
				return false
			}
			rays.Cancel(rays.AppendRow(rays, below), rays, above, last)
			tight.Append(common)
		}
	}
	stays := func(i int) bool { return rays.Cell(i, last) >= 0 }
	tight.Filter(stays)
	rays.Filter(stays)
	return true
}
