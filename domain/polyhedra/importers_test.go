package polyhedra_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
)

func TestRenameIsSubstitution(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		p := polyhedra.New(drawSystem(t, 4, 0, 5)...).Constrain(variable(0).Sub(variable(2)).Add(variable(3)).EqualsZero())
		names := map[exact.Var]exact.Var{}
		var assignments []polyhedra.Assignment
		for v, name := range rapid.SliceOfN(rapid.IntRange(0, 7), 0, 4).Draw(t, "names") {
			names[exact.Var(v)] = exact.Var(name)
			assignments = append(assignments, polyhedra.Assignment{Var: exact.Var(v), Value: variable(exact.Var(name))})
		}
		if got, want := p.Rename(names), p.Preimage(assignments...); !got.Equal(want) {
			t.Fatalf("%v renamed by %v is %v, want %v", p, names, got, want)
		}
	})
}

func TestRedundantLeavesALeastSystem(t *testing.T) {
	seeded.Check(t, 1000, func(t *rapid.T) {
		rows := drawSystem(t, 3, 1, 6)
		for range rapid.IntRange(0, 3).Draw(t, "echoes") {
			k := exact.NewRat(rapid.Int64Range(-2, 2).Draw(t, "multiple"), 1)
			rows = append(rows, exact.Constraint{Form: rapid.SampledFrom(rows).Draw(t, "echo").Form.Scale(k), Equality: rapid.Bool().Draw(t, "equality")})
		}
		kept := slices.Clone(rows)
		for _, i := range slices.Backward(polyhedra.Redundant(rows)) {
			kept = kept.without(i)
		}
		if !rows.includes(kept) {
			t.Fatalf("%v is larger than %v", kept, rows)
		}
		for i, c := range kept {
			if kept.without(i).entails(c) {
				t.Fatalf("%v is still redundant in %v", c, kept)
			}
		}
	})
	twice := system{exact.Form(0, 1).AtLeastZero(), exact.Form(0, 2).AtLeastZero()}
	if got := polyhedra.Redundant(twice); !slices.Equal(got, []int{1}) {
		t.Errorf("of two equal rows %v is redundant, want the second", got)
	}
}

func requireIntegerPoint(t rapid.TB, p polyhedra.Polyhedron, want bool) {
	s := polyhedra.Solver{MaxSteps: 200}
	point, found, err := s.IntegerPoint(context.Background(), p)
	whole := !slices.ContainsFunc(point, func(x exact.Rat) bool { return !x.IsInt() })
	if err != nil || found != want || found && !(whole && p.Contains(point)) {
		t.Fatalf("%v: got %v, %v, %v; want %v", p, point, found, err, want)
	}
}

// The points of a small box are tried one by one. A change of basis with large numbers then makes the polyhedron
// long and thin, and a fourth variable makes it unbounded, but neither adds or removes an integer point.
func TestIntegerPointAgreesWithEnumeration(t *testing.T) {
	seen := map[bool]int{}
	seeded.Check(t, 400, func(t *rapid.T) {
		var rows system
		for v := range exact.Var(3) {
			rows = append(rows, variable(v).Add(exact.Form(3)).AtLeastZero(), exact.Form(3).Sub(variable(v)).AtLeastZero())
		}
		for range rapid.IntRange(1, 3).Draw(t, "slabs") {
			f := palette{7, -11, 0, 13, -4, 9, 6}.form(t, 3)
			rows = append(rows, f.AtLeastZero(), exact.Form(rapid.Int64Range(0, 5).Draw(t, "width")).Sub(f).AtLeastZero())
		}
		p, want := polyhedra.New(rows...), false
		for i := range int64(7 * 7 * 7) {
			point := []exact.Rat{exact.NewRat(i%7-3, 1), exact.NewRat(i/7%7-3, 1), exact.NewRat(i/49-3, 1)}
			want = want || !slices.ContainsFunc(rows, func(c exact.Constraint) bool { return !c.Holds(point) })
		}
		if !p.IsEmpty() {
			seen[want]++
		}
		requireIntegerPoint(t, p, want)
		p = p.Constrain(exact.Form(-1, 1, 0, 0, 2).AtLeastZero())
		for range 5 {
			order := rapid.Permutation(firstVars(4)).Draw(t, "shear")
			k := exact.NewRat(rapid.SampledFrom([]int64{1, -3, 1001, -77777}).Draw(t, "by"), 1)
			p = p.Preimage(polyhedra.Assignment{Var: order[0], Value: variable(order[0]).Add(variable(order[1]).Scale(k))})
		}
		requireIntegerPoint(t, p, want)
	})
	if seen[true] < 50 || seen[false] < 50 {
		t.Errorf("only saw %v", seen)
	}
}

// Seven pigeons do not fit into six holes, though half of each would.
func TestIntegerPointStopsAtItsLimit(t *testing.T) {
	const pigeons, holes = 7, 6
	var rows system
	for pigeon := range exact.Var(pigeons) {
		housed := exact.Form(-1)
		for hole := range exact.Var(holes) {
			in := variable(pigeon*holes + hole)
			housed, rows = housed.Add(in), append(rows, in.AtLeastZero())
			for other := range pigeon {
				rows = append(rows, exact.Form(1).Sub(in).Sub(variable(other*holes+hole)).AtLeastZero())
			}
		}
		rows = append(rows, housed.AtLeastZero())
	}
	p, s := polyhedra.New(rows...), polyhedra.Solver{MaxSteps: 3}
	if _, found, err := s.IntegerPoint(t.Context(), p); found || !errors.Is(err, polyhedra.ErrLimit) || s.Stats.Steps != 3 {
		t.Errorf("got %v, %v after %d steps", found, err, s.Stats.Steps)
	}
	half := variable(100).Add(variable(100)).Sub(exact.Form(1)).EqualsZero()
	if _, found, err := s.IntegerPoint(t.Context(), p.Constrain(half)); found || err != nil {
		t.Errorf("with a variable that is 1/2: %v, %v", found, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := new(polyhedra.Solver).IntegerPoint(ctx, p); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Which amounts can be paid in coins of 6, 10 and 15?
func ExampleSolver_IntegerPoint() {
	coins := polyhedra.New(exact.Form(0, 1).AtLeastZero(), exact.Form(0, 0, 1).AtLeastZero(), exact.Form(0, 0, 0, 1).AtLeastZero())
	solver := polyhedra.Solver{MaxSteps: 1000}
	for _, amount := range []int64{29, 31} {
		fmt.Println(solver.IntegerPoint(context.Background(), coins.Constrain(exact.Form(-amount, 6, 10, 15).EqualsZero())))
	}
	// Output:
	// [] false <nil>
	// [1 1 1] true <nil>
}
