package linearize_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
	"github.com/polyan/polyan/plp"
)

// runningExample is that of Maréchal and Périn.
const runningExample = "x>=1, y>=-2, x>=y, x+y<=5 => x*x+y*y <= 4"

var methods = []struct {
	name string
	linearize.Method
}{
	{"interval", linearize.Interval{}},
	{"bernstein", linearize.Bernstein{}},
	{"bernstein elevated by 4", linearize.Bernstein{Elevation: 4}},
	{"bernstein split 4 times", linearize.Bernstein{Splits: 4}},
	{"handelman", linearize.Handelman{}},
	{"handelman elevated by 1", linearize.Handelman{Elevation: 1}},
}

func apply(t testing.TB, m linearize.Method, n *names, text string) linearize.Result {
	t.Helper()
	g := n.goal(text)
	r, err := m.Linearize(t.Context(), polyhedra.New(g.Constraints...), g.Claim)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestLinearizeImplies(t *testing.T) {
	handelman, bernstein, interval := linearize.Handelman{}, linearize.Bernstein{}, linearize.Interval{}
	const box = "0<=x, x<=2, 0<=y, y<=3"
	for _, tc := range []struct {
		name           string
		method         linearize.Method
		text, conclude string
	}{
		{"first published cut", handelman, runningExample, "9-2*x+4*y >= 0"},
		{"second published cut", handelman, runningExample, "33-10*x-10*y >= 0"},
		{"unbounded", handelman, "x>=1, y>=2 => x*y <= 10", "2*x+y <= 12"},
		{"no constraints", handelman, " => x*x+y <= 4", "y <= 4"},
		{"an equality", handelman, "y==x+1, x>=0, x<=5 => x*y <= 0", "x <= 0"},
		{"affine on an equality", handelman, "y==x => x*y-x*x+z >= 1", "z >= 1"},
		{"few products", linearize.Handelman{MaxSteps: 5}, runningExample, "x <= 3"},
		{"assignment", handelman, box + " => z <= x*y", "z <= 2*y"},
		{"assignment", bernstein, box + " => z <= x*y", "z <= 2*y"},
		{"assignment", interval, box + " => z <= x*y", "z <= 2*y"},
		{"unbounded", interval, "x>=2, x<=3, y>=0 => x*y <= 10", "y <= 5"},
		{"square", interval, " => x*x+y <= 4", "y <= 4"},
		{"a constant factor", interval, "x==3 => x*y <= 6", "y <= 2"},
		{"a constant factor", bernstein, "x==3 => x*y <= 6", "y <= 2"},
		{"a constant factor", handelman, "x==3 => x*y <= 6", "y <= 2"},
		{"impossible", interval, box + " => x*y >= 7", "0 >= 1"},
		{"impossible", bernstein, box + " => x*y >= 7", "0 >= 1"},
		{"impossible", handelman, box + " => x*y >= 7", "0 >= 1"},
		{"affine guard", bernstein, " => x >= 7", "x >= 7"},
	} {
		var n names
		r := apply(t, tc.method, &n, tc.text)
		if form, _ := n.hypothesis(tc.conclude).Poly.Affine(); !r.Polyhedron.Entails(form.AtLeastZero()) {
			t.Errorf("%s: %T gives %v over %v, which does not imply %s", tc.name, tc.method, r.Polyhedron, n, tc.conclude)
		}
	}
}

// TestPLOP1 solves the parametric program that Maréchal and Périn work through.
func TestPLOP1(t *testing.T) {
	problem := plp.Problem{Costs: []exact.Affine{exact.Form(0, 1), exact.Form(0, 0, 1)}}
	problem.Constraints = new(names).goal("a+b<=5, -b<=2, -a<=1, b-a<=0 => 0>=0").Constraints
	regions, err := plp.Solve(t.Context(), problem)
	if err != nil || len(regions) != 3 {
		t.Fatalf("got %v, %v, want 3 regions", regions, err)
	}
	for x1 := int64(-3); x1 <= 3; x1++ {
		for x2 := int64(-3); x2 <= 3; x2++ {
			var want exact.Rat
			switch {
			case x1 < 0 && x2 >= x1:
				want = exact.NewRat(5*x1, 1)
			case x1 < 0 || x2 < 0 && x1+x2 < 0:
				want = exact.NewRat(5*x1+5*x2, 2)
			}
			point := []exact.Rat{exact.NewRat(x1, 1), exact.NewRat(x2, 1)}
			i := slices.IndexFunc(regions, func(r plp.Region) bool {
				return !slices.ContainsFunc(r.Bounds, func(f exact.Affine) bool { return f.Eval(point).Sign() < 0 })
			})
			if i < 0 || regions[i].Optimum.Eval(point).Cmp(want) != 0 {
				t.Errorf("the optimum at %v is not %v", point, want)
			}
		}
	}
}

func TestNoMethodCutsOffAPointThatMeetsTheGuard(t *testing.T) {
	for _, m := range []linearize.Method{
		linearize.Interval{}, linearize.Bernstein{}, linearize.Bernstein{Elevation: 1, Splits: 2, MaxSteps: 100},
		linearize.Handelman{MaxSteps: 100}, linearize.Handelman{Elevation: 1, MaxSteps: 40},
	} {
		cuts := 0
		seeded.Check(t, 150, func(rt *rapid.T) {
			g, point := drawGoal(rt)
			for v := range rapid.SampledFrom([]int{3, 3, 3, 2, 0}).Draw(rt, "bounded") {
				x := exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: exact.Var(v)})
				g.Constraints = append(g.Constraints, exact.Form(3).Add(x).AtLeastZero(), exact.Form(4).Sub(x).AtLeastZero())
			}
			p, guard := polyhedra.New(g.Constraints...), drawPolynomial(rt, 3, 3)
			guard = guard.Sub(guard.Eval(point).Polynomial())
			r, err := m.Linearize(t.Context(), p, guard)
			if err != nil || !p.Includes(r.Polyhedron) {
				rt.Fatalf("%+v on %v and %v: %v, %v", m, p, guard, r.Polyhedron, err)
			}
			cuts += len(r.Cuts)
			before, after := p.Constraints(), r.Polyhedron.Constraints()
			for i := range int64(8 * 8 * 8) {
				x := []exact.Rat{exact.NewRat(i%8-3, 1), exact.NewRat(i/8%8-3, 1), exact.NewRat(i/64-3, 1)}
				broken := func(c exact.Constraint) bool { return !c.Holds(x) }
				if !slices.ContainsFunc(before, broken) && guard.Eval(x).Sign() >= 0 && slices.ContainsFunc(after, broken) {
					rt.Fatalf("%+v on %v and %v cuts off %v", m, p, guard, x)
				}
			}
		})
		if cuts < 30 {
			t.Errorf("%+v made only %d cuts", m, cuts)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, m := range []linearize.Method{linearize.Bernstein{MaxSteps: 8}, linearize.Bernstein{Splits: 1 << 30, MaxSteps: 20},
		linearize.Handelman{MaxSteps: 2}, linearize.Handelman{Elevation: 1 << 30, MaxSteps: 20}} {
		if !apply(t, m, new(names), runningExample).Limited {
			t.Errorf("%+v is not limited", m)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m := range methods {
		if _, err := m.Linearize(ctx, polyhedra.New(), exact.Polynomial{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v after cancellation", m.name, err)
		}
	}
}

// area integrates the height of a polygon in x0 and x1 by the midpoint rule.
func area(p polyhedra.Polyhedron) (sum float64) {
	const strips = 2000
	x, y := exact.Form(0, 1), exact.Form(0, 0, 1)
	across := p.Bounds(x)
	width := across.Max.Sub(across.Min).Quo(exact.NewRat(strips, 1))
	for i := range int64(strips) {
		height := p.Bounds(y, x.Sub(exact.NewAffine(across.Min.Add(width.Mul(exact.NewRat(2*i+1, 2))))).EqualsZero())
		strip, _ := height.Max.Sub(height.Min).Mul(width).Big().Float64()
		sum += strip
	}
	return sum
}

func TestRefinementsShrinkTheArea(t *testing.T) {
	// The disc of radius 2 right of x = 1 and below the diagonal.
	exactArea := 7*math.Pi/6 - (1+math.Sqrt(3))/2
	var areas []float64
	for _, m := range methods {
		r := apply(t, m.Method, new(names), runningExample)
		if areas = append(areas, area(r.Polyhedron)); r.Limited {
			t.Errorf("%s is limited", m.name)
		}
	}
	for _, pair := range [][2]int{{2, 1}, {3, 1}, {4, 0}, {4, 1}, {5, 4}} {
		if better, worse := pair[0], pair[1]; areas[better] >= areas[worse] || areas[better] < exactArea {
			t.Errorf("%s leaves %v and %s %v of %v", methods[better].name, areas[better], methods[worse].name, areas[worse], exactArea)
		}
	}
}

func BenchmarkRunningExample(b *testing.B) {
	g := new(names).goal(runningExample)
	p := polyhedra.New(g.Constraints...)
	for _, m := range methods {
		b.Run(m.name, func(b *testing.B) {
			var r linearize.Result
			for b.Loop() {
				r, _ = m.Linearize(b.Context(), p, g.Claim)
			}
			b.ReportMetric(area(r.Polyhedron), "area")
			b.ReportMetric(float64(len(r.Cuts)), "cuts")
		})
	}
}
