package polyhedra_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/seeded"
	"github.com/polyan/polyan/plp/simplex"
)

func drawForm(t *rapid.T, n int) exact.Affine {
	coeffs := rapid.SliceOfN(rapid.SampledFrom([]int64{0, 1, -1, 0, 2, -2, 3, -5}), n, n).Draw(t, "coefficients")
	return exact.Form(rapid.Int64Range(-2, 9).Draw(t, "constant"), coeffs...)
}

func drawSystem(t *rapid.T, n, least, most int) (s system) {
	for range rapid.IntRange(least, most).Draw(t, "rows") {
		s = append(s, exact.Constraint{Form: drawForm(t, n), Equality: rapid.IntRange(0, 19).Draw(t, "kind") == 11})
	}
	return s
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

func TestProjectAgreesWithFourierMotzkin(t *testing.T) {
	var s polyhedra.Solver
	seeded.Check(t, 400, func(t *rapid.T) {
		a := drawSystem(t, 4, 0, 6)
		for range rapid.IntRange(0, 12).Draw(t, "rows around the origin") {
			f := drawForm(t, 4)
			a = append(a, f.Add(exact.NewAffine(exact.NewRat(2, 1).Sub(f.Const()))).AtLeastZero())
		}
		vars := rapid.SliceOfN(rapid.SampledFrom([]exact.Var{0, 1, 2, 3}), 1, 2).Draw(t, "vars")
		got, err := s.Project(t.Context(), polyhedra.New(a...), vars...)
		wantSet(t, got, err, a.eliminate(vars...))
	})
	if s.Stats.ProjectionsPLP == 0 || s.Stats.FourierMotzkin == 0 || s.Stats.Substitutions == 0 {
		t.Errorf("an algorithm went untested: %+v", s.Stats)
	}
}

func TestHullAgreesWithFourierMotzkin(t *testing.T) {
	var s polyhedra.Solver
	seeded.Check(t, 500, func(t *rapid.T) {
		shared := drawSystem(t, 3, 0, 2)
		a, b := append(drawSystem(t, 3, 1, 4), shared...), append(drawSystem(t, 3, 1, 4), shared...)
		p, q := polyhedra.New(a...), polyhedra.New(b...)
		got, err := s.Hull(t.Context(), p, q)
		wantSet(t, got, err, hull(a, b, 3))
		if wide, err := s.Widen(t.Context(), p, q); err != nil || !wide.Includes(got) {
			t.Fatalf("Widen = %v, %v, which lacks part of %v", wide, err, got)
		}
	})
	if s.Stats.HullsPLP == 0 || s.Stats.HullsIncluded == 0 {
		t.Errorf("an algorithm went untested: %+v", s.Stats)
	}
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

func TestLimitAndCancellation(t *testing.T) {
	p := polyhedra.New(exact.Form(0, 1).EqualsZero(), exact.Form(0, 0, 1).EqualsZero())
	q := polyhedra.New(exact.Form(-1, 1).EqualsZero(), exact.Form(0, 0, 1).AtLeastZero(), exact.Form(1, 0, -1).AtLeastZero())
	if _, err := (&polyhedra.Solver{MaxSteps: 1}).Hull(t.Context(), p, q); !errors.Is(err, polyhedra.ErrLimit) {
		t.Errorf("over the limit: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := new(polyhedra.Solver).Hull(ctx, p, q); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

// The states after 0, 1 and 2 rounds of a loop that adds 1 to x0 and 2 to x1.
func ExampleSolver_Widen() {
	var solver polyhedra.Solver
	state := polyhedra.Empty()
	for round := range int64(3) {
		next := polyhedra.New(exact.Form(-round, 1).EqualsZero(), exact.Form(-2*round, 0, 1).EqualsZero())
		state, _ = solver.Widen(context.Background(), state, next)
		fmt.Println(state)
	}
	// Output:
	// {x0 == 0, x1 == 0}
	// {-2*x0 + x1 == 0, x0 >= 0, -x0 + 1 >= 0}
	// {-2*x0 + x1 == 0, x0 >= 0}
}
