package tableau

import (
	"fmt"
	"slices"
	"testing"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// A cyclingProblem makes the textbook rule, largest coefficient and topmost row, go round in circles. The first row
// is to be maximized and the rest are constraints on non-negative variables. Each row starts with its denominator.
type cyclingProblem struct {
	rows [][]int64
	want string
}

func cyclingProblems() map[string]cyclingProblem {
	return map[string]cyclingProblem{
		"Beale":   {[][]int64{{100, 0, 75, -15000, 2, -600}, {100, 0, -25, 6000, 4, -900}, {100, 0, -50, 9000, 2, -300}, {1, 1, 0, 0, -1, 0}}, "1/20"},
		"Chvátal": {[][]int64{{1, 0, 10, -57, -9, -24}, {2, 0, -1, 11, 5, -18}, {2, 0, -1, 3, 1, -2}, {1, 1, -1, 0, 0, 0}}, "1"},
		"Kuhn":    {[][]int64{{1, 0, 2, 3, -1, -12}, {1, 0, 2, 9, -1, -9}, {3, 0, -1, -3, 1, 6}, {1, 2, -2, -3, 1, 12}}, "2"},
	}
}

// cyclingTableau keeps the rows' own denominators, since the textbook rule depends on their scale.
func cyclingTableau(rows [][]int64) (t *Tableau, objective int) {
	const common = 300
	t = New(4, NonNegative, len(rows))
	// Over this determinant, all minors of the rows are integers.
	scale := matrix.New(1, 1)
	scale.Set(scale.Append(), 0, exact.NewInt(common*common*common*common))
	t.Reset(4, NonNegative, scale.Entry(0, 0))
	for i, r := range rows {
		f := exact.Form(r[1], r[2:]...).Scale(exact.NewRat(common*common*common*common, r[0]))
		t.AddForm(f, matrix.Numbered, []Kind{Free, NonNegative}[min(i, 1)])
	}
	return t, 4
}

func TestRulesEndWhereTheTextbookRuleCycles(t *testing.T) {
	for name, problem := range cyclingProblems() {
		naive, objective := cyclingTableau(problem.rows)
		for seen := map[string]bool{}; ; {
			basis := fmt.Sprint(slices.Sorted(slices.Values(naive.basic)))
			if seen[basis] {
				break
			}
			seen[basis] = true
			column, _ := naive.entering(naive.Place(objective), 1, false)
			if column == 0 {
				t.Fatalf("%s: the textbook rule does not cycle", name)
			}
			row := 1
			for naive.Cells.Cell(row, 0) != 0 || naive.Cells.Cell(row, column) >= 0 {
				row++
			}
			naive.Pivot(row, column)
		}

		for _, rule := range []Rule{Steepest, Bland, Lexicographic} {
			tableau, objective := cyclingTableau(problem.rows)
			tableau.Rule = rule
			if _, bounded := tableau.Optimize(objective, 1); !bounded || tableau.Value(objective).String() != problem.want {
				t.Errorf("%s by rule %d: got %v, want %s", name, rule, tableau.Value(objective), problem.want)
			}
			if rule != Steepest && tableau.Pivots > maxStall {
				t.Errorf("%s by rule %d: %d pivots", name, rule, tableau.Pivots)
			}
		}
	}
}
