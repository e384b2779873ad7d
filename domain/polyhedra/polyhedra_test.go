package polyhedra_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
	"github.com/polyan/polyan/plp/simplex"
)

// A palette is the coefficients of a random system. Small ones make coincidences, and large ones overflow words.
type palette []int64

func drawPalette(t *rapid.T) palette {
	return rapid.SampledFrom([]palette{
		{0, 1, -1, 0, 2, -2, 3, -5},
		{0, 1, -1},
		{0, 97, -83, 61, -29, 17, -100, 44, -53},
		{0, 1, -1, 1 << 31, 1 - 1<<31, 1<<62 - 1, -1 << 62, 1 << 62, math.MinInt64, math.MaxInt64},
	}).Draw(t, "palette")
}

func (p palette) form(t *rapid.T, n int) exact.Affine {
	return exact.Form(rapid.Int64Range(-2, 9).Draw(t, "constant"), rapid.SliceOfN(rapid.SampledFrom(p), n, n).Draw(t, "coefficients")...)
}

func (p palette) system(t *rapid.T, n, least, most int) (s system) {
	for range rapid.IntRange(least, most).Draw(t, "rows") {
		s = append(s, exact.Constraint{Form: p.form(t, n), Equality: rapid.IntRange(0, 19).Draw(t, "kind") == 11})
	}
	return s
}

// around returns rows that hold at the origin, so that many of them still have solutions.
func (p palette) around(t *rapid.T, n, rows int) (s system) {
	for range rows {
		f := p.form(t, n)
		s = append(s, f.Add(exact.NewAffine(exact.NewRat(rapid.Int64Range(1, 2).Draw(t, "room"), 1).Sub(f.Const()))).AtLeastZero())
	}
	return s
}

func drawForm(t *rapid.T, n int) exact.Affine { return drawPalette(t).form(t, n) }

func drawSystem(t *rapid.T, n, least, most int) system {
	return drawPalette(t).system(t, n, least, most)
}

// byEveryMethod requires that all methods give the same polyhedron, and returns it.
func byEveryMethod(t *rapid.T, stats *polyhedra.Stats, operation func(*polyhedra.Solver) (polyhedra.Polyhedron, error)) (first polyhedra.Polyhedron) {
	t.Helper()
	for i, method := range []polyhedra.Method{polyhedra.Automatic, polyhedra.FourierMotzkin, polyhedra.Parametric, polyhedra.ParametricFirst} {
		s := polyhedra.Solver{Method: method}
		got, err := operation(&s)
		if i == 0 {
			first = got
			stats.Add(s.Stats)
		}
		if err != nil || !got.Equal(first) {
			t.Fatalf("method %d gave %v, %v; the automatic one %v", method, got, err, first)
		}
		if method == polyhedra.FourierMotzkin && s.Stats.HullsPLP+s.Stats.ProjectionsPLP > 0 || method == polyhedra.Parametric && s.Stats.FourierMotzkin > 0 {
			t.Fatalf("method %d used the other: %+v", method, s.Stats)
		}
	}
	return first
}

// wantSet requires that got is the set want, in minimal and canonical form.
func wantSet(t *rapid.T, got polyhedra.Polyhedron, err error, want system) {
	t.Helper()
	rows := system(got.Constraints())
	if err != nil || !rows.includes(want) || !want.includes(rows) || got.IsEmpty() != want.isEmpty() {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
	for i, c := range rows {
		if !got.IsEmpty() && (rows.without(i).entails(c) || !c.Equality && rows.entails(c.Form.EqualsZero())) {
			t.Fatalf("%v is redundant or an equality in %v", c, got)
		}
	}
	if !got.Equal(polyhedra.New(want...)) {
		t.Fatalf("%v is not in the canonical form %v", got, polyhedra.New(want...))
	}
}

func TestMeetAndQueries(t *testing.T) {
	seeded.Check(t, 1000, func(t *rapid.T) {
		a, b, f := drawSystem(t, 4, 0, 6), drawSystem(t, 4, 0, 3), drawForm(t, 5)
		p, q := polyhedra.New(a...), polyhedra.New(b...)
		both := append(a[:len(a):len(a)], b...)
		wantSet(t, p.Meet(q), nil, both)
		wantSet(t, p, nil, a)
		if q.Includes(p) != b.includes(a) || p.Entails(f.AtLeastZero()) != a.entails(f.AtLeastZero()) {
			t.Fatalf("%v is misjudged against %v or %v", p, q, f)
		}
		got, want := p.Bounds(f, b...), simplex.Solve(simplex.Problem{Objective: f, Constraints: both})
		if got.Empty != (want.Status == simplex.Infeasible) || got.HasMin != (want.Status == simplex.Optimal) ||
			got.Min.Cmp(want.Value) != 0 || got.Max.Neg().Cmp(p.Bounds(f.Neg(), b...).Min) != 0 {
			t.Fatalf("Bounds = %+v, want %+v", got, want)
		}
	})
}

// With enough variables, the groups are found first and minimized apart.
func TestManyGroupsAtOnce(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		var all system
		var want polyhedra.Polyhedron
		for group := range exact.Var(30) {
			rows := append(drawPalette(t).around(t, 3, 3), exact.Constraint{Form: drawForm(t, 1), Equality: group%7 == 0})
			for i, c := range rows[:3+rapid.IntRange(0, 9).Draw(t, "risky row")/9] {
				rows[i].Form = exact.NewAffine(c.Form.Const())
				for v, k := range c.Form.Terms() {
					rows[i].Form = rows[i].Form.Add(variable(30*v + group).Scale(k))
				}
				all, want = append(all, rows[i]), want.Constrain(rows[i])
			}
		}
		if got := polyhedra.New(all...); !got.Equal(want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// Enough rows take minimization through floating point, and the touching ones make its rays meet ties.
func TestMinimizeManyRows(t *testing.T) {
	seeded.Check(t, 60, func(t *rapid.T) {
		n := rapid.IntRange(2, 5).Draw(t, "dimension")
		a := drawPalette(t).around(t, n, rapid.IntRange(4, 30).Draw(t, "rows"))
		for range 70 {
			f, g := rapid.SampledFrom(a).Draw(t, "one").Form, rapid.SampledFrom(a).Draw(t, "another").Form
			hair := exact.NewRat(rapid.Int64Range(-1, 1).Draw(t, "hair"), 1<<62)
			a = append(a, f.Add(g.Scale(exact.NewRat(3, 2))).Add(exact.NewAffine(hair)).AtLeastZero())
		}
		if rapid.Bool().Draw(t, "flat") {
			a = append(a, a[0].Form.Neg().AtLeastZero())
		}
		wantSet(t, polyhedra.New(a...), nil, a)
	})
}

func TestProjectAgreesWithFourierMotzkin(t *testing.T) {
	var stats polyhedra.Stats
	seeded.Check(t, 400, func(t *rapid.T) {
		p := drawPalette(t)
		a := append(p.system(t, 4, 0, 5), p.around(t, 4, rapid.IntRange(0, 10).Draw(t, "rows around the origin"))...)
		vars := rapid.SliceOfN(rapid.SampledFrom([]exact.Var{0, 1, 2, 3}), 1, 3).Draw(t, "vars")
		wantSet(t, byEveryMethod(t, &stats, func(s *polyhedra.Solver) (polyhedra.Polyhedron, error) {
			return s.Project(t.Context(), polyhedra.New(a...), vars...)
		}), nil, a.eliminate(vars...))
	})
	if stats.ProjectionsPLP == 0 || stats.FourierMotzkin == 0 || stats.Substitutions == 0 {
		t.Errorf("an algorithm went untested: %+v", stats)
	}
}

func drawOperands(t *rapid.T, n, most int) (a, b system) {
	p := drawPalette(t)
	shared := p.system(t, n, 0, 2)
	return append(p.system(t, n, 1, most), shared...), append(p.system(t, n, 1, most), shared...)
}

func TestHullAgreesWithFourierMotzkin(t *testing.T) {
	var stats polyhedra.Stats
	seeded.Check(t, 400, func(t *rapid.T) {
		a, b := drawOperands(t, 3, 4)
		p, q := polyhedra.New(a...), polyhedra.New(b...)
		got := byEveryMethod(t, &stats, func(s *polyhedra.Solver) (polyhedra.Polyhedron, error) { return s.Hull(t.Context(), p, q) })
		wantSet(t, got, nil, hull(a, b, 3))
		if wide, err := new(polyhedra.Solver).Widen(t.Context(), p, q); err != nil || !wide.Includes(got) {
			t.Fatalf("Widen = %v, %v, which lacks part of %v", wide, err, got)
		}
	})
	if stats.HullsPLP == 0 || stats.HullsIncluded == 0 || stats.HullsFourierMotzkin == 0 {
		t.Errorf("an algorithm went untested: %+v", stats)
	}
}

func TestSumAgreesWithFourierMotzkin(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		a, b := drawOperands(t, 3, 4)
		wantSet(t, byEveryMethod(t, new(polyhedra.Stats), func(s *polyhedra.Solver) (polyhedra.Polyhedron, error) {
			return s.Sum(t.Context(), polyhedra.New(a...), polyhedra.New(b...))
		}), nil, sum(a, b, 3))
	})
}

// Past the reach of the plain reference, the methods check each other and the generators check them.
func TestLargerHullsAgreeWithGenerators(t *testing.T) {
	seeded.Check(t, 150, func(t *rapid.T) {
		n, colors := rapid.IntRange(2, 4).Draw(t, "dimension"), drawPalette(t)
		vars := []exact.Var{0, 1, 2, 3}[:n]
		p := polyhedra.New(append(colors.around(t, n, 2*n), colors.system(t, n, 0, 1)...)...)
		q := polyhedra.New(colors.around(t, n, 2*n)...)
		if rapid.Bool().Draw(t, "moved copy") {
			q = p.Preimage(polyhedra.Assignment{Var: 0, Value: exact.Form(1, 1)})
		}
		var solver polyhedra.Solver
		var all polyhedra.Generators
		for _, operand := range []polyhedra.Polyhedron{p, q} {
			g, _ := solver.Vertices(t.Context(), operand, vars)
			all = polyhedra.Generators{Vertices: append(all.Vertices, g.Vertices...), Rays: append(all.Rays, g.Rays...), Lines: append(all.Lines, g.Lines...)}
		}
		want, err := solver.Span(t.Context(), all, vars)
		got := byEveryMethod(t, new(polyhedra.Stats), func(s *polyhedra.Solver) (polyhedra.Polyhedron, error) { return s.Hull(t.Context(), p, q) })
		if err != nil || !got.Equal(want) {
			t.Fatalf("the hull of %v and %v is %v, but their generators span %v, %v", p, q, got, want, err)
		}
	})
}

func TestAssign(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		a, f, g := drawSystem(t, 3, 0, 6), drawForm(t, 3).Scale(exact.NewRat(1, 2)), drawForm(t, 3)
		got, err := new(polyhedra.Solver).Assign(t.Context(), polyhedra.New(a...),
			polyhedra.Assignment{Var: 2, Value: f}, polyhedra.Assignment{Var: 0, Value: g})
		want := append(a, f.Sub(variable(3)).EqualsZero(), g.Sub(variable(4)).EqualsZero()).eliminate(0, 2)
		want = append(want, variable(3).Sub(variable(2)).EqualsZero(), variable(4).Sub(variable(0)).EqualsZero())
		wantSet(t, got, err, want.eliminate(3, 4))
	})
}

func TestPreimage(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		p, f, g := polyhedra.New(drawSystem(t, 3, 0, 4)...), drawForm(t, 3), drawForm(t, 3)
		before := p.Preimage(polyhedra.Assignment{Var: 2, Value: f}, polyhedra.Assignment{Var: 0, Value: g})
		for i := range int64(27) {
			x := []exact.Rat{exact.NewRat(i/9-1, 1), exact.NewRat(i/3%3-1, 2), exact.NewRat(i%3-1, 1)}
			if before.Contains(x) != p.Contains([]exact.Rat{g.Eval(x), x[1], f.Eval(x)}) {
				t.Fatalf("the preimage %v of %v is wrong at %v", before, p, x)
			}
		}
	})
}

func TestTightenKeepsIntegerPoints(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		p := polyhedra.New(drawSystem(t, 2, 1, 4)...)
		tight := p.Tighten()
		for i := range int64(81) {
			point := polyhedra.New(exact.Form(i/9-4, 1).EqualsZero(), exact.Form(i%9-4, 0, 1).EqualsZero())
			if p.Includes(point) != tight.Includes(point) {
				t.Fatalf("%v and %v differ at %v", p, tight, point)
			}
		}
	})
	if got := polyhedra.New(exact.Form(-1, 4, -4).AtLeastZero()).Tighten().String(); got != "{x0 - x1 - 1 >= 0}" {
		t.Errorf("got %s", got)
	}
}

// Examples 1.1, 1.2 and 3 of the projection paper.
func TestPaperProjection(t *testing.T) {
	p := polyhedra.New(exact.Form(7, -1, -2, 2).AtLeastZero(), exact.Form(-1, -1, 2).AtLeastZero(),
		exact.Form(0, 3, -1).AtLeastZero(), exact.Form(10, 0, 0, -1).AtLeastZero(), exact.Form(-5, 1, 1, 1).AtLeastZero())
	want := polyhedra.New(exact.Form(-1, -1, 2).AtLeastZero(), exact.Form(0, 3, -1).AtLeastZero(), exact.Form(27, -1, -2).AtLeastZero())
	for _, p := range []polyhedra.Polyhedron{p, p.Constrain(exact.Form(0, 1, 0, 1, -1).EqualsZero())} {
		got, err := new(polyhedra.Solver).Project(t.Context(), p, 2, 3)
		if err != nil || !got.Equal(want) || got.NumConstraints() != 3 {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
}
