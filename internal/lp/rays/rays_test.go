package rays

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
)

func coneOf(width int, rows [][]int64) Cone {
	equalities, inequalities := matrix.NewPair(width, 0, len(rows))
	for _, row := range rows {
		inequalities.AppendForm(exact.Form(row[0], row[1:]...), matrix.Numbered)
	}
	return Cone{&equalities, &inequalities}
}

func always(Progress) bool { return true }

func keys(m *matrix.Matrix) (list []string) {
	for i := range m.Len() {
		m.Reduce(i)
		list = append(list, string(m.AppendKey(nil, i)))
	}
	slices.Sort(list)
	return list
}

// byDefinition finds the extreme rays of a pointed cone in up to four variables from every
// choice of one row less: their cross product is one if no row is negative there.
func byDefinition(rows *matrix.Matrix) []string {
	width, found := rows.Width(), map[string]bool{}
	var minor func(chosen, columns []int) exact.Int
	minor = func(chosen, columns []int) (sum exact.Int) {
		if len(chosen) == 0 {
			return exact.NewInt(1)
		}
		for k, column := range columns {
			sum = rows.At(chosen[0], column).Mul(minor(chosen[1:], slices.Concat(columns[:k], columns[k+1:]))).Sub(sum)
		}
		return sum
	}
	var choose func(chosen []int, from int)
	choose = func(chosen []int, from int) {
		if len(chosen) < width-1 {
			for i := from; i < rows.Len(); i++ {
				choose(append(chosen, i), i+1)
			}
			return
		}
		product, all := matrix.New(width, 1), []int{0, 1, 2, 3}[:width]
		product.Append()
		for k := range width {
			product.Set(0, k, minor(chosen, slices.Concat(all[:k], all[k+1:])).Mul(exact.NewInt(int64(1-k%2*2))))
		}
		for range 2 {
			if product.Negate(0); product.Last(0) >= 0 && !slices.Contains(rows.SignsAt(&product, nil), -1) {
				found[keys(&product)[0]] = true
			}
		}
	}
	choose(nil, 0)
	return slices.Sorted(maps.Keys(found))
}

// Small entries make many rows meet at a ray. Multiplying the columns, and then nudging the entries,
// keeps those rows too close together for floating point to tell.
func TestRaysAreThoseOfTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		width := 2 + round%3
		c := coneOf(width, nil)
		scale := exact.NewInt(1)
		for range []int{0, 1, 3, 40}[round/3%4] {
			scale = scale.Mul(exact.NewInt(1<<31 - 1))
		}
		for range 4 + random.IntN(9) {
			i := c.Inequalities.Append()
			for k := range width {
				entry := exact.NewInt(random.Int64N(5) - 2)
				if k == 0 {
					entry = exact.NewInt(random.Int64N(3))
				}
				if k > 0 || round%5 > 0 {
					entry = entry.Mul(scale)
				}
				c.Inequalities.Set(i, k, entry.Add(exact.NewInt(random.Int64N(8)/7)))
			}
		}
		d, _ := c.Describe(always)
		incidence := d.Incidence()
		lines, rays := d.Generators()
		for r := range rays.Len() {
			for i := range c.Inequalities.Len() {
				if incidence.At(r).Has(i) != rays.Dot(r, c.Inequalities, i).IsZero() {
					t.Fatalf("round %d: the incidence of ray %d and row %d is wrong", round, r, i)
				}
			}
		}
		if got, want := keys(&rays), byDefinition(c.Inequalities); lines.Len() == 0 && !slices.Equal(got, want) {
			t.Fatalf("round %d: got %d rays, want %d", round, len(got), len(want))
		}
	}
}

func signVectors(n int) (rows [][]int64) {
	for signs := range 1 << n {
		row := []int64{1}
		for k := range n {
			row = append(row, int64(signs>>k&1*2-1))
		}
		rows = append(rows, row)
	}
	return rows
}

func momentCurve(points, dimension int) (rows [][]int64) {
	for x := range int64(points) {
		row := []int64{1}
		for range dimension {
			row = append(row, row[len(row)-1]*x)
		}
		rows = append(rows, row)
	}
	return rows
}

func cuts(nodes int) (rows [][]int64) {
	for side := range 1 << (nodes - 1) {
		row := []int64{1}
		for a := range nodes {
			for b := range a {
				row = append(row, int64((side>>a^side>>b)&1))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// permutationMatrices leaves out the last row and column of each, which the others determine.
func permutationMatrices(n int) (rows [][]int64) {
	var extend func(images []int)
	extend = func(images []int) {
		if len(images) == n {
			row := append([]int64{1}, make([]int64, (n-1)*(n-1))...)
			for i, j := range images[:n-1] {
				if j < n-1 {
					row[1+i*(n-1)+j] = 1
				}
			}
			rows = append(rows, row)
		}
		for j := range n {
			if !slices.Contains(images, j) {
				extend(append(images, j))
			}
		}
	}
	extend(nil)
	return rows
}

func paraboloid(side int64) (rows [][]int64) {
	for x := range side {
		for y := range side {
			rows = append(rows, []int64{1, x, y, x*x + y*y})
		}
	}
	return rows
}

// The numbers of facets are known, and converting those gives back the points.
func TestKnownPolytopes(t *testing.T) {
	for name, tc := range map[string]struct {
		points [][]int64
		facets int
	}{
		"cube":          {signVectors(9), 18},
		"cyclic":        {momentCurve(20, 10), 4004},
		"long cyclic":   {momentCurve(100, 4), 100 * 97 / 2},
		"permutations":  {permutationMatrices(5), 25},
		"cut polytope":  {cuts(6), 368},
		"lifted square": {paraboloid(30), 29*29 + 5},
	} {
		c := coneOf(len(tc.points[0]), tc.points)
		d, _ := c.Describe(always)
		if isFacet, ok := d.Facets(); !ok || slices.Contains(isFacet, false) {
			t.Errorf("%s: some point is no vertex", name)
		}
		lines, facets := d.Generators()
		if lines.Len() != 0 || facets.Len() != tc.facets {
			t.Errorf("%s: got %d facets and %d equalities, want %d", name, facets.Len(), lines.Len(), tc.facets)
		}
		if name == "cube" || name == "lifted square" {
			d, _ = Cone{c.Equalities, &facets}.Describe(always)
			if _, back := d.Generators(); !slices.Equal(keys(&back), keys(c.Inequalities)) {
				t.Errorf("%s: the facets give %d other points", name, back.Len())
			}
		}
	}
}

func TestFacets(t *testing.T) {
	for want, rows := range map[string][][]int64{
		"[true true false true false true] true": {{0, 1, 0}, {0, 0, 1}, {0, 1, 1}, {1, -1, 0}, {5, -1, -1}, {1, 0, -1}},
		"[] false":                               {{0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {1, 0, -1}},
	} {
		d, _ := coneOf(3, rows).Describe(always)
		if got := fmt.Sprint(d.Facets()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// The points of a curve come first in lexicographic order and have over 30,000 facets, but a simplex around them hides them all.
func TestABetterOrderTakesTheLead(t *testing.T) {
	rows := momentCurve(60, 6)
	for k := range 7 {
		corner := []int64{2, -2, -2, -2, -2, -2, -2}
		if k > 0 {
			corner[k] = 1 << 50
		}
		rows = append(rows, corner)
	}
	var last Progress
	d, _ := coneOf(7, rows).Describe(func(p Progress) bool { last = p; return true })
	if _, facets := d.Generators(); facets.Len() != 7 || last.Rays > 10_000 {
		t.Errorf("got %d facets by way of %d", facets.Len(), last.Rays)
	}
}

func TestGivingUp(t *testing.T) {
	for limit := range 300 {
		calls := 0
		if _, ok := coneOf(7, momentCurve(16, 6)).Describe(func(Progress) bool { calls++; return calls <= limit }); ok || calls != limit+1 {
			t.Fatalf("after a refusal at call %d: %v, and %d calls", limit+1, ok, calls)
		}
	}
}
