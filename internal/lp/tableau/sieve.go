package tableau

import (
	"slices"

	"github.com/polyan/polyan/internal/lp/matrix"
)

// A Verdict says whether an inequality can go.
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota
	Needed
	Redundant // implied by the rows that are not
)

// A Sifter finds redundant inequalities, and keeps its storage from one system to the next.
// The zero value is ready for use.
type Sifter struct {
	Done <-chan struct{} // see [Tableau.Done]

	rows    *matrix.Matrix
	scale   matrix.Entry // see Tableau.Reset
	tableau Tableau
	tracer  *tracer
}

// A sieve tells the needed inequalities from the redundant ones, by the cheapest means that works:
// signs, then floating point with exact checks if the system is heavy, then the exact simplex method.
type sieve struct {
	*Sifter // a pointer, so that the lists below can stay on the stack

	columns  []int // those in use
	verdicts []Verdict
	signs    []signs
	built    bool // whether the tableau is a feasible one over the rows that are not redundant
}

// Sift settles the undecided verdicts on inequalities that can all be strict at once.
// Of several that give the same facet, one stays. See [Tableau.Reset] for scale.
func (f *Sifter) Sift(rows *matrix.Matrix, scale matrix.Entry, verdicts []Verdict) {
	f.rows, f.scale = rows, scale
	s := sieve{Sifter: f, verdicts: verdicts, signs: appendSigns(make([]signs, 0, 32), rows), columns: rows.UsedColumns(make([]int, 0, 32))}
	s.dropParallel()
	s.judgeBySigns()
	if s.heavy() {
		s.raytrace(false)
	}
	s.judgeExactly()
}

func (s *sieve) drop(i int) { s.verdicts[i], s.signs[i].dropped = Redundant, true }

// dropParallel drops constant rows, and of rows that differ only in their constant all but the least.
func (s *sieve) dropParallel() {
	order := make([]int, 0, 32)
	for i, verdict := range s.verdicts {
		if verdict == Redundant || s.signs[i] == (signs{}) && s.rows.Last(i) <= 0 {
			s.drop(i)
		} else {
			order = append(order, i)
		}
	}
	pairwise := len(order) <= 24
	if !pairwise {
		slices.SortFunc(order, func(i, j int) int { return s.rows.Compare(i, s.rows, j, 1) })
	}
	for n, i := range order {
		for _, j := range order[n+1:] {
			if s.signs[i].dropped {
				break
			}
			if s.signs[i] != s.signs[j] || s.rows.Compare(i, s.rows, j, 1) != 0 {
				if pairwise || s.signs[j].dropped {
					continue
				}
				break
			}
			if order := s.rows.Entry(i, 0).Cmp(s.rows.Entry(j, 0)); order > 0 || order == 0 && s.verdicts[j] == Needed {
				s.drop(i)
			} else {
				s.drop(j)
			}
		}
	}
}

// judgeBySigns keeps the rows that no combination of the others can resemble.
func (s *sieve) judgeBySigns() {
	if len(s.verdicts) > 6*len(s.columns) {
		return // so many rows have every sign in every column
	}
	others := make([]signs, 0, 32)
	for i, verdict := range s.verdicts {
		if verdict != Undecided {
			continue
		}
		others = append(others[:0], s.signs...)
		others[i].dropped = true
		if !keepUsable(others, s.signs[i]) {
			s.verdicts[i] = Needed
		}
	}
}

// load makes t the tableau of the rows that are not redundant, over auxiliary variables for the given
// columns and with room for extra rows. The slack of row i is variable len(columns)-1+i.
func (t *Tableau) load(rows *matrix.Matrix, scale matrix.Entry, columns []int, verdicts []Verdict, extra int) {
	room := extra
	for i := range rows.Len() {
		if verdicts == nil || verdicts[i] != Redundant {
			room++
		}
	}
	if cap(t.basic) < room || cap(t.nonbasic) < len(columns) {
		t.reserve(len(columns)-1, room, len(columns)+rows.Len()+extra)
	}
	t.Reset(len(columns)-1, Auxiliary, scale)
	for i := range rows.Len() {
		if verdicts != nil && verdicts[i] == Redundant {
			t.skip()
		} else {
			t.AddColumns(rows, i, columns, NonNegative)
		}
	}
}

// build makes the tableau, and reports whether the rows have a solution.
func (s *sieve) build() bool {
	s.tableau.load(s.rows, s.scale, s.columns, s.verdicts, 0)
	s.tableau.Done = s.Done
	_, s.built = s.tableau.MakeFeasible()
	return s.built
}

func (s *sieve) judgeExactly() {
	if s.hasStragglers() {
		s.judgeStragglers()
		return
	}
	first := len(s.columns) - 1
	for i := range s.verdicts {
		if s.verdicts[i] != Undecided {
			continue
		}
		if !s.built && !s.build() {
			return
		}
		t := &s.tableau
		if s.harvest(); s.verdicts[i] != Undecided {
			continue
		}
		if column := -t.Place(first + i); column > 0 {
			// Only a row that is already at zero can keep the slack from falling.
			row := t.leaving(column, -1, -1, nil)
			if row < 0 || t.Cells.Cell(row, 0) != 0 {
				s.verdicts[i] = Needed
				continue
			}
			t.Pivot(row, column)
		}
		if t.CanReach(first+i, -1) {
			s.verdicts[i] = Needed
		} else {
			s.drop(i)
			t.Drop(first + i)
		}
	}
}

// harvest reads off the verdicts that the present basis shows, after Telgen,
// "Identifying redundant constraints and implicit equalities in systems of linear constraints".
func (s *sieve) harvest() {
	t, first, degenerate := &s.tableau, len(s.columns)-1, false
	for row := len(t.basic) - 1; row >= 0; row-- {
		if v := t.Basic(row); s.verdicts[v-first] == Undecided {
			if column, _ := t.entering(row, -1, false); column == 0 {
				s.drop(v - first)
				t.Drop(v)
				continue
			}
		}
		degenerate = degenerate || t.Cells.Cell(row, 0) == 0
	}
	for column := 1; column < len(t.nonbasic) && !degenerate; column++ {
		if v := t.NonBasic(column); v >= first {
			s.verdicts[v-first] = Needed
		}
	}
}

// findTight marks the slacks that are zero on all solutions as [Zero], and reports whether there are any.
//
// Such slacks depend on each other, so one of them is basic at every basis. When a
// basic slack cannot rise, neither can the columns that would lower it, and those die.
func (s *sieve) findTight() (found bool) {
	t, first := &s.tableau, len(s.columns)-1
	var loose []bool
	for row := 0; row < len(t.basic) && !closed(s.Done); row++ {
		v := t.Basic(row)
		if t.Cells.Cell(row, 0) != 0 || t.rowKind(row) == Zero || loose != nil && loose[v-first] {
			continue
		}
		if loose == nil {
			loose = make([]bool, len(s.verdicts))
		}
		pivots := t.Pivots
		if loose[v-first] = t.CanReach(v, 1); !loose[v-first] {
			found = true
			t.SetKind(v, Zero)
			for column := 1; column < len(t.nonbasic); column++ {
				if t.Cells.Cell(t.Place(v), column) != 0 {
					t.SetKind(t.NonBasic(column), Zero)
				}
			}
		}
		if t.Pivots != pivots {
			row = -1
		}
	}
	return found
}
