package plp

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

func rowsOf(rows ...[]int64) *matrix.Matrix {
	m := matrix.New(len(rows[0]), len(rows))
	for _, row := range rows {
		i := m.Append()
		for k, entry := range row {
			m.Set(i, k, exact.NewInt(entry))
		}
	}
	return &m
}

func text(m *matrix.Matrix) (s string) {
	m.Sort()
	for i := range m.Len() {
		s += fmt.Sprint(m.Row(i))
	}
	return s
}

func TestProject(t *testing.T) {
	var p Projector
	for _, tc := range []struct {
		name string
		rows *matrix.Matrix
		kept int
		want string
	}{
		{"x <= z < y", rowsOf([]int64{0, -1, 0, 1}, []int64{-1, 0, 1, -1}), 3, "[-1 -1 1]"},
		{"a strip", rowsOf([]int64{0, 0, 1}, []int64{4, 0, -1}, []int64{1, 1, -1}, []int64{1, -1, 1}), 2, "[1 1][5 -1]"},
		{"everything", rowsOf([]int64{0, 1, 1}, []int64{0, -1, 1}), 2, ""},
		{"nothing is kept", rowsOf([]int64{0, 1}, []int64{3, -1}), 1, ""},
		{"a pyramid, seen from above", rowsOf([]int64{0, 0, 0, 1}, []int64{2, 1, 0, -1}, []int64{2, -1, 0, -1}, []int64{2, 0, 1, -1}, []int64{2, 0, -1, -1}),
			3, "[2 -1 0][2 0 -1][2 0 1][2 1 0]"},
	} {
		if facets, _, err := p.Project(t.Context(), Projection{Rows: tc.rows, Kept: tc.kept}); err != nil || text(facets) != tc.want {
			t.Errorf("%s: got %s, %v; want %s", tc.name, text(facets), err, tc.want)
		}
	}
}

// sparseRows returns inequalities that are all strict at a random point.
func sparseRows(random *rand.Rand) *matrix.Matrix {
	inside, rows := make([]int64, 3+random.IntN(4)), make([][]int64, 2+random.IntN(8))
	for k := range inside {
		inside[k] = random.Int64N(21) - 10
	}
	for i := range rows {
		row := make([]int64, len(inside))
		row[0] = 1 + random.Int64N(3)
		for _, k := range random.Perm(len(row) - 1)[:1+random.IntN(2)] {
			row[k+1] = []int64{-2, -1, -1, 1, 1, 3}[random.IntN(6)]
			row[0] -= row[k+1] * inside[k+1]
		}
		rows[i] = row
	}
	return rowsOf(rows...)
}

// byPairs projects by combining every lower bound with every upper bound.
func byPairs(rows *matrix.Matrix, kept int) *matrix.Matrix {
	s := tableau.NewSystem(rows.Width(), 0, 0)
	m := &s.Inequalities
	m.AppendAll(rows)
	for column := kept; column < m.Width(); column++ {
		n := m.Len()
		for i := range n {
			for j := range n {
				if m.Cell(i, column) > 0 && m.Cell(j, column) < 0 {
					m.Cancel(m.AppendRow(m, i), m, j, column)
				}
			}
		}
		m.Filter(func(i int) bool { return m.Cell(i, column) == 0 })
		s.Minimize(nil)
	}
	m.Narrow(kept)
	return m
}

// One Projector does them all, so nothing of a projection may be left over for the next.
func TestProjectAgreesWithPairs(t *testing.T) {
	var p Projector
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		rows := sparseRows(random)
		kept := 1 + random.IntN(rows.Width()-1)
		if random.IntN(4) == 0 {
			p.Project(t.Context(), Projection{Rows: sparseRows(random), Kept: 2, MaxCells: 1})
		}
		facets, _, err := p.Project(t.Context(), Projection{Rows: rows, Kept: kept})
		count := facets.Len()
		if want := byPairs(rows, kept); err != nil || count != want.Len() || text(facets) != text(want) {
			t.Fatalf("%s on %d columns: got %s, %v; want %s", text(rows), kept, text(facets), err, text(want))
		}
	}
}

func TestInnerBySigns(t *testing.T) {
	random, found := rand.New(rand.NewPCG(3, 4)), 0
	for range 3000 {
		var point matrix.Matrix
		rows := sparseRows(random)
		if !innerBySigns(rows, &point) {
			continue
		}
		found++
		for i := range rows.Len() {
			if rows.Dot(i, &point, 0).Sign() <= 0 {
				t.Fatalf("%v is not positive at %v", rows.Row(i), point.Row(0))
			}
		}
	}
	if found < 500 {
		t.Errorf("signs gave a point only %d times", found)
	}
}

func TestProjectStops(t *testing.T) {
	// Two further variables have lower bounds that take turns over a cube, which cuts its facets into many cells.
	rows := [][]int64{{0, 0, 0, 0, 1, 0}, {0, 0, 0, 0, 0, 1}}
	for k := 1; k <= 3; k++ {
		for _, sign := range []int64{1, -1} {
			side, above, beyond := []int64{2, 0, 0, 0, 0, 0}, []int64{1, 0, 0, 0, 1, 0}, []int64{1, 0, 0, 0, 0, 2}
			side[k], above[k], beyond[k] = sign, int64(k)*sign, int64(4-k)*sign
			rows = append(rows, side, above, beyond)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, tc := range []struct {
		ctx     context.Context
		problem Projection
		want    error
	}{
		{t.Context(), Projection{}, nil},
		{t.Context(), Projection{MaxCells: 3}, ErrLimit},
		{t.Context(), Projection{Patience: 1}, ErrDegenerate},
		{cancelled, Projection{}, context.Canceled},
	} {
		tc.problem.Rows, tc.problem.Kept = rowsOf(rows...), 4
		if facets, _, err := new(Projector).Project(tc.ctx, tc.problem); !errors.Is(err, tc.want) || err == nil && facets.Len() != 6 {
			t.Errorf("%+v: got %s, %v; want %v", tc.problem, text(facets), err, tc.want)
		}
	}
}
