package polyhedra_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
)

func TestVerticesAreLeastAndSpanThePolyhedron(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		colors := drawPalette(t)
		p := polyhedra.New(append(colors.system(t, 4, 0, 3), colors.around(t, 4, rapid.IntRange(0, 7).Draw(t, "rows"))...)...)
		vars := rapid.Permutation([]exact.Var{0, 1, 2, 3}).Draw(t, "order")
		var s polyhedra.Solver
		g, err := s.Vertices(t.Context(), p, vars)
		if back, _ := s.Span(t.Context(), g, vars); err != nil || !back.Equal(p) {
			t.Fatalf("%v has the generators %v, %v, which span %v", p, g, err, back)
		}
		if p.IsBounded(vars) != (len(g.Rays)+len(g.Lines) == 0) {
			t.Fatalf("IsBounded disagrees with the generators %v of %v", g, p)
		}
		for _, list := range []*[][]exact.Rat{&g.Vertices, &g.Rays, &g.Lines} {
			if all := *list; len(all) > 0 {
				i := rapid.IntRange(0, len(all)-1).Draw(t, "left out")
				*list = slices.Concat(all[:i], all[i+1:])
				if less, _ := s.Span(t.Context(), g, vars); less.Equal(p) {
					t.Fatalf("%v does not need the generator %v", p, all[i])
				}
				*list = all
			}
		}
	})
}

func crossPolytope(n int) (rows system) {
	for signs := range 1 << n {
		k := make([]int64, n)
		for i := range k {
			k[i] = int64(signs>>i&1*2 - 1)
		}
		rows = append(rows, exact.Form(1, k...).AtLeastZero())
	}
	return rows
}

// Each vertex of a cross-polytope lies on half its facets, and has hundreds of bases.
func TestDegenerateVertices(t *testing.T) {
	const n = 7
	// One more variable is tied to the first, another only bounded below, and the last is free.
	p := polyhedra.New(append(crossPolytope(n), variable(n).Sub(variable(0)).EqualsZero(), variable(n+1).AtLeastZero())...)
	s := polyhedra.Solver{MaxSteps: 1000}
	g, err := s.Vertices(t.Context(), p, firstVars(n+3))
	if err != nil || len(g.Vertices) != 2*n || len(g.Rays) != 1 || len(g.Lines) != 1 {
		t.Fatalf("got %v, %v", g, err)
	}
	if back, err := s.Span(t.Context(), g, firstVars(n+3)); err != nil || !back.Equal(p) {
		t.Errorf("they span %v, %v", back, err)
	}
}

func firstVars(n int) (vars []exact.Var) {
	for v := range exact.Var(n) {
		vars = append(vars, v)
	}
	return vars
}

func TestInHullHasEvidence(t *testing.T) {
	point := rapid.SliceOfN(rapid.Map(rapid.Int64Range(-4, 4), func(n int64) exact.Rat { return exact.NewRat(n, 2) }), 1, 3)
	seen := map[bool]int{}
	seeded.Check(t, 1000, func(t *rapid.T) {
		x, others := point.Draw(t, "point"), rapid.SliceOfN(point, 0, 12).Draw(t, "others")
		m, err := polyhedra.InHull(t.Context(), x, others)
		if seen[m.Inside]++; err != nil {
			t.Fatal(err)
		}
		if !m.Inside {
			below := func(y []exact.Rat) bool { return m.Separator.Eval(y).Sign() < 0 }
			if !below(x) || slices.ContainsFunc(others, below) {
				t.Fatalf("%v does not separate", m.Separator)
			}
			return
		}
		for _, f := range []exact.Affine{exact.Form(1), variable(0), variable(1), variable(2)} {
			rest := f.Eval(x)
			for j, y := range others {
				rest = rest.Sub(m.Weights[j].Mul(f.Eval(y)))
			}
			if rest.Sign() != 0 || slices.ContainsFunc(m.Weights, func(w exact.Rat) bool { return w.Sign() < 0 }) {
				t.Fatalf("the weights %v do not give the point", m.Weights)
			}
		}
	})
	if len(seen) != 2 {
		t.Errorf("only saw %v", seen)
	}
}

// With this many facets and so few vertices, those tell which rows are needed.
func TestManyFacetsFewVertices(t *testing.T) {
	const n = 9
	facets := crossPolytope(n)
	rows := slices.Clone(facets)
	for i := 1; i < len(facets); i += 5 {
		touching := facets[i].Form.Add(facets[i-1].Form)
		rows = append(rows, touching.AtLeastZero(), touching.Add(variable(0)).Add(exact.Form(1)).AtLeastZero(), facets[i].Form.Scale(exact.NewRat(3, 1)).AtLeastZero())
	}
	got := polyhedra.New(rows...).Constraints()
	foreign := func(c exact.Constraint) bool {
		return !slices.ContainsFunc(facets, func(facet exact.Constraint) bool { return facet.Form.Equal(c.Form) })
	}
	if len(got) != len(facets) || slices.ContainsFunc(got, foreign) {
		t.Errorf("got %d rows, want the %d facets", len(got), len(facets))
	}
}

// dwarfedCube returns the unit cube with one more row, which leaves n*n + 1 vertices.
func dwarfedCube(n int) (rows system) {
	cut := exact.Form(3)
	for _, v := range firstVars(n) {
		cut = cut.Sub(variable(v).Scale(exact.NewRat(2, 1)))
		rows = append(rows, variable(v).AtLeastZero(), exact.Form(1).Sub(variable(v)).AtLeastZero())
	}
	return append(rows, cut.AtLeastZero())
}

// The cube alone has 16 million vertices, which must not come up on the way.
func TestDwarfedCube(t *testing.T) {
	const n = 24
	rows := dwarfedCube(n)
	s := polyhedra.Solver{MaxSteps: n*n + 1}
	if g, err := s.Vertices(t.Context(), polyhedra.New(rows...), firstVars(n)); err != nil || len(g.Vertices) != n*n+1 {
		t.Errorf("got %d vertices, %v", len(g.Vertices), err)
	}
}

// The rows touch a parabola at points too close together for floating point, but for a few that lie just outside.
func TestFacetsThatFloatingPointCannotTellApart(t *testing.T) {
	tangent := func(at, lowered exact.Rat) exact.Constraint {
		slope := variable(0).Scale(at.Add(at))
		return variable(1).Add(variable(2)).Sub(slope).Add(exact.NewAffine(at.Mul(at).Add(lowered))).AtLeastZero()
	}
	hair := exact.NewRat(1, 1<<40)
	rows := system{variable(2).AtLeastZero()}
	for i := range int64(80) {
		rows = append(rows, tangent(exact.NewRat(1_000_003*(i-40), 9_999_991), exact.Rat{}))
	}
	rows = append(rows, tangent(hair, exact.Rat{}), tangent(hair.Neg(), exact.Rat{}))
	facets := len(rows)
	rows = append(rows, tangent(hair.Mul(exact.NewRat(1, 2)), hair.Mul(hair)))
	if p := polyhedra.New(rows...); p.NumConstraints() != facets || !p.Entails(rows[facets]) {
		t.Errorf("got %d rows, want %d", p.NumConstraints(), facets)
	}
}

// A limit that only pivoting keeps to, and one that degenerate vertices let neither method keep to.
func TestSpanWithinALimit(t *testing.T) {
	const n = 8
	var polar, cube polyhedra.Generators
	inside := slices.Repeat([]exact.Rat{exact.NewRat(1, n)}, n)
	for _, c := range dwarfedCube(n) {
		var point []exact.Rat
		for _, v := range firstVars(n) {
			point = append(point, c.Form.Coeff(v).Quo(c.Form.Eval(inside)).Add(exact.NewRat(1, 7)))
		}
		polar.Vertices = append(polar.Vertices, point)
	}
	want, _ := new(polyhedra.Solver).Span(t.Context(), polar, firstVars(n))
	got, err := (&polyhedra.Solver{MaxSteps: n*n + 1}).Span(t.Context(), polar, firstVars(n))
	if err != nil || !got.Equal(want) || got.NumConstraints() != n*n+1 {
		t.Errorf("got %d facets, %v", got.NumConstraints(), err)
	}
	for _, c := range crossPolytope(n) {
		var point []exact.Rat
		for _, k := range c.Form.Terms() {
			point = append(point, k)
		}
		cube.Vertices = append(cube.Vertices, point)
	}
	if _, err := (&polyhedra.Solver{MaxSteps: 2*n - 1}).Span(t.Context(), cube, firstVars(n)); !errors.Is(err, polyhedra.ErrLimit) {
		t.Errorf("a cube with a step less than it has facets: %v", err)
	}
}
