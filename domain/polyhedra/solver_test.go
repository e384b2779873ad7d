package polyhedra_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// potato returns rows as in section 7 of the projection paper: a.x <= 20, half of a zero and the rest within 100.
func potato(seed uint64, n, rows int) (s system) {
	random := rand.New(rand.NewPCG(seed, 1))
	for range rows {
		k := make([]int64, n)
		for _, i := range random.Perm(n)[:(n+1)/2] {
			k[i] = (1 + random.Int64N(100)) * (2*random.Int64N(2) - 1)
		}
		s = append(s, exact.Form(20, k...).AtLeastZero())
	}
	return s
}

// linkedBox returns a box of n variables with corners cut off by a chain of rows that links them all.
func linkedBox(n exact.Var) polyhedra.Polyhedron {
	var rows system
	for v := range n {
		rows = append(rows, variable(v).AtLeastZero(), exact.Form(20+int64(v)).Sub(variable(v)).AtLeastZero())
		if v%2 == 0 && v+2 < n {
			rows = append(rows, variable(v).Add(variable(v+1)).Sub(variable(v+2)).Add(exact.Form(15)).AtLeastZero())
		}
	}
	return polyhedra.New(rows...)
}

func TestSharedFacesDoNotMultiplySteps(t *testing.T) {
	p := linkedBox(21)
	q := p.Preimage(polyhedra.Assignment{Var: 4, Value: variable(4).Add(exact.Form(3))}, polyhedra.Assignment{Var: 11, Value: variable(11).Sub(exact.Form(2))})
	s := polyhedra.Solver{MaxSteps: 200} // the operands have millions of vertices
	got, err := s.Hull(t.Context(), p, q)
	if err != nil || !got.Includes(p) || !got.Includes(q) {
		t.Fatalf("got %v, %v", got, err)
	}
	for _, c := range got.Constraints() {
		if p.Bounds(c.Form).Min.Sign() != 0 && q.Bounds(c.Form).Min.Sign() != 0 {
			t.Errorf("%v touches neither operand", c)
		}
	}
}

// A cross-polytope has few vertices, each on many facets. Its hull with a copy moved along an axis has the facets that
// face away from the other in each, and between them those of the section across that axis.
func TestHullOfDegenerateOperands(t *testing.T) {
	const n = 6
	p := polyhedra.New(crossPolytope(n)...)
	q := p.Preimage(polyhedra.Assignment{Var: 0, Value: exact.Form(-5, 1)})
	want := crossPolytope(n)
	for _, c := range crossPolytope(n) {
		want = append(want, c.Form.Sub(variable(0).Scale(c.Form.Coeff(0))).AtLeastZero())
	}
	for i, c := range want {
		if c.Form.Coeff(0).Sign() < 0 {
			want[i].Form = c.Form.Add(exact.Form(5))
		}
	}
	for _, method := range []polyhedra.Method{polyhedra.Automatic, polyhedra.FourierMotzkin, polyhedra.Parametric, polyhedra.ParametricFirst} {
		if got, err := (&polyhedra.Solver{Method: method}).Hull(t.Context(), p, q); err != nil || !got.Equal(polyhedra.New(want...)) || got.NumConstraints() != 96 {
			t.Errorf("method %d: got %v, %v", method, got, err)
		}
	}
}

// Operands like these look as if facets would not repeat, so the walk has to find that out and give way.
func TestDegenerateWalkGivesWay(t *testing.T) {
	var stretch []polyhedra.Assignment
	for v := range exact.Var(9) {
		stretch = append(stretch, polyhedra.Assignment{Var: v, Value: variable(v).Scale(exact.NewRat(101+2*int64(v), 1)).Add(variable((v + 1) % 9).Scale(exact.NewRat(37, 1)))})
	}
	p := linkedBox(9).Preimage(stretch...)
	// Each new variable has only lower bounds, so every facet of p has many regions and nothing else is left.
	lifted := p.Constraints()
	for v := exact.Var(9); v < 18; v++ {
		lifted = append(lifted, variable(v).Scale(exact.NewRat(97, 1)).Sub(variable(v-9).Scale(exact.NewRat(89, 1))).AtLeastZero(),
			variable(v).Scale(exact.NewRat(97, 1)).Add(variable((v+1)%9).Scale(exact.NewRat(83, 1))).AtLeastZero())
	}
	var s polyhedra.Solver
	got, err := s.Project(t.Context(), polyhedra.New(lifted...), firstVars(18)[9:]...)
	if err != nil || !got.Equal(p) || s.Stats.FourierMotzkin == 0 || s.Stats.Steps > 200 {
		t.Errorf("got %v, %v with %+v; want %v", got, err, s.Stats, p)
	}
}

// Each method wins by far at one end, and in between the walk may be overtaken.
func TestAutomaticProjectionTakesTheCheaperWay(t *testing.T) {
	overtaken := 0
	for seed := range uint64(6) {
		p := polyhedra.New(potato(seed, 8, 20)...)
		for n := 1; n <= 6; n++ {
			auto, fm := polyhedra.Solver{}, polyhedra.Solver{Method: polyhedra.FourierMotzkin}
			got, err := auto.Project(t.Context(), p, firstVars(n)...)
			if want, _ := fm.Project(t.Context(), p, firstVars(n)...); err != nil || !got.Equal(want) {
				t.Fatalf("seed %d without %d variables: got %v, %v; want %v", seed, n, got, err, want)
			}
			walked := auto.Stats.ProjectionsPLP > 0
			if n == 1 && walked || n == 6 && (!walked || auto.Stats.FourierMotzkin > 1) {
				t.Errorf("seed %d without %d variables: %+v", seed, n, auto.Stats)
			}
			if !walked && auto.Stats.Steps > fm.Stats.Steps {
				overtaken++
			}
		}
	}
	if overtaken == 0 {
		t.Error("no walk was overtaken")
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	p, q := polyhedra.New(potato(1, 5, 20)...), polyhedra.New(potato(2, 5, 20)...)
	wide := polyhedra.New(potato(3, 8, 34)...)
	for name, operation := range map[string]func(*polyhedra.Solver) (polyhedra.Polyhedron, error){
		"sum": func(s *polyhedra.Solver) (polyhedra.Polyhedron, error) { return s.Sum(t.Context(), p, q) },
		"project": func(s *polyhedra.Solver) (polyhedra.Polyhedron, error) {
			return s.Project(t.Context(), wide, 0, 1, 2, 3)
		},
	} {
		one, many := polyhedra.Solver{Workers: 1}, polyhedra.Solver{Workers: 4}
		want, _ := operation(&one)
		got, err := operation(&many)
		if err != nil || !got.Equal(want) || one.Stats != many.Stats || one.Stats.Steps < 600 || one.Stats.ProjectionsPLP+one.Stats.HullsPLP != 1 {
			t.Errorf("%s: %d facets, %+v and %v with four workers; %d and %+v with one",
				name, got.NumConstraints(), many.Stats, err, want.NumConstraints(), one.Stats)
		}
	}
}

// This one is for the race detector, and has numbers beyond a word since those use scratch space.
func TestValuesAreSafeToShare(t *testing.T) {
	rows := potato(4, 3, 9)
	for i, c := range rows {
		rows[i].Form = c.Form.Scale(exact.NewRat(1<<62, 1)).Add(exact.Form(int64(i), 1, 1))
	}
	p, q := polyhedra.New(rows...), polyhedra.New(potato(5, 3, 9)...)
	describe := func() string {
		var s polyhedra.Solver
		hull, _ := s.Hull(t.Context(), p, q)
		shadow, _ := s.Project(t.Context(), p, 1)
		g, _ := s.Vertices(t.Context(), p, []exact.Var{0, 1, 2})
		return fmt.Sprint(p, hull, shadow, g, p.Meet(q), p.Tighten(), q.Includes(p), p.Entails(variable(0).AtLeastZero()), p.Bounds(variable(2)))
	}
	var group sync.WaitGroup
	results := make([]string, 4)
	for i := range results {
		group.Go(func() { results[i] = describe() })
	}
	group.Wait()
	for _, got := range results {
		if want := describe(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// A countdown is a context that is cancelled once it has been asked often enough.
type countdown struct {
	context.Context
	cancel func()
	left   int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestLimitAndCancellation(t *testing.T) {
	p, q := polyhedra.New(potato(6, 4, 14)...), polyhedra.New(potato(7, 4, 14)...)
	corners, _ := new(polyhedra.Solver).Vertices(t.Context(), p, []exact.Var{0, 1, 2, 3})
	type result = polyhedra.Polyhedron
	for name, operation := range map[string]func(context.Context, *polyhedra.Solver) (result, error){
		"hull":    func(ctx context.Context, s *polyhedra.Solver) (result, error) { return s.Hull(ctx, p, q) },
		"sum":     func(ctx context.Context, s *polyhedra.Solver) (result, error) { return s.Sum(ctx, p, q) },
		"project": func(ctx context.Context, s *polyhedra.Solver) (result, error) { return s.Project(ctx, p.Meet(q), 0, 1) },
		"span": func(ctx context.Context, s *polyhedra.Solver) (result, error) {
			return s.Span(ctx, corners, []exact.Var{0, 1, 2, 3})
		},
	} {
		for _, method := range []polyhedra.Method{polyhedra.Automatic, polyhedra.FourierMotzkin, polyhedra.ParametricFirst} {
			if _, err := operation(t.Context(), &polyhedra.Solver{Method: method, MaxSteps: 2}); !errors.Is(err, polyhedra.ErrLimit) {
				t.Errorf("%s over the limit: got %v", name, err)
			}
			// Wherever the cancellation falls, the result is an error or right.
			want, _ := operation(t.Context(), &polyhedra.Solver{})
			for left := 0; ; left += 1 + left/3 {
				ctx, cancel := context.WithCancel(t.Context())
				got, err := operation(&countdown{ctx, cancel, left}, &polyhedra.Solver{Method: method, Workers: 1})
				if cancel(); err == nil && left > 0 && got.Equal(want) {
					break
				} else if !errors.Is(err, context.Canceled) {
					t.Fatalf("%s cancelled after %d: got %v, %v", name, left, got, err)
				}
			}
		}
	}
}

// BenchmarkProjectionRatio redoes the first experiment of the projection paper: ten polytopes of 15 rows in 10 variables,
// of which more and more are eliminated. It reports the time of Fourier-Motzkin over that of parametric linear programming.
func BenchmarkProjectionRatio(b *testing.B) {
	var operands []polyhedra.Polyhedron
	for seed := uint64(0); len(operands) < 10; seed++ {
		if p := polyhedra.New(potato(seed, 10, 15)...); p.IsBounded(firstVars(10)) {
			operands = append(operands, p)
		}
	}
	for n := 1; n <= 9; n++ {
		b.Run(fmt.Sprintf("eliminated=%d", n), func(b *testing.B) {
			// The least time of each projection counts, since other work on the machine can only add to it.
			best := make([][3]time.Duration, len(operands))
			facets := make([]int, len(operands))
			for b.Loop() {
				for j, p := range operands {
					for i, method := range []polyhedra.Method{polyhedra.Parametric, polyhedra.FourierMotzkin, polyhedra.Automatic} {
						start := time.Now()
						shadow, _ := (&polyhedra.Solver{Method: method, Workers: 1}).Project(b.Context(), p, firstVars(n)...)
						if spent := time.Since(start); best[j][i] == 0 || spent < best[j][i] {
							best[j][i], facets[j] = spent, shadow.NumConstraints()
						}
					}
				}
			}
			var plp, fm, auto, size float64
			for j := range operands {
				plp, fm, size = plp+best[j][0].Seconds(), fm+best[j][1].Seconds(), size+float64(facets[j])
				auto += best[j][2].Seconds()
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(size/10, "facets")
			b.ReportMetric(plp*100, "plp-ms")
			b.ReportMetric(fm*100, "fm-ms")
			b.ReportMetric(auto*100, "auto-ms")
			b.ReportMetric(fm/plp, "fm/plp")
		})
	}
}

// BenchmarkWorkers reports how much faster a large projection is on all cores than on one.
func BenchmarkWorkers(b *testing.B) {
	p := polyhedra.New(potato(1, 9, 30)...)
	var spent [2]time.Duration
	for b.Loop() {
		for i := range spent {
			start := time.Now()
			if _, err := (&polyhedra.Solver{Workers: 1 - i}).Project(b.Context(), p, 0, 1, 2, 3); err != nil {
				b.Fatal(err)
			}
			spent[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(spent[0])/float64(spent[1]), "speedup")
}

// BenchmarkLoopStep is what an analyzer does for one round of "for i < n { j += 2; i++ }".
func BenchmarkLoopStep(b *testing.B) {
	head := polyhedra.New(exact.Form(0, 1).AtLeastZero(), exact.Form(0, -1, 0, 1).AtLeastZero(), exact.Form(0, 2, -1).EqualsZero(),
		exact.Form(0, 0, 0, -1, 1).AtLeastZero(), exact.Form(3, -1).AtLeastZero())
	guard, claim := exact.Form(-1, -1, 0, 1).AtLeastZero(), exact.Form(-2, 0, -1, 0, 2).AtLeastZero()
	moves := []polyhedra.Assignment{{Var: 0, Value: exact.Form(1, 1)}, {Var: 1, Value: exact.Form(2, 0, 1)}}
	var s polyhedra.Solver
	b.ReportAllocs()
	for b.Loop() {
		body := head.Constrain(guard).Tighten()
		next, _ := s.Assign(b.Context(), body, moves...)
		joined, _ := s.Hull(b.Context(), head, next)
		exit, _ := s.Project(b.Context(), joined, 2)
		if !body.Entails(claim) || !exit.Bounds(moves[1].Value).HasMax {
			b.Fatal("a fact was lost")
		}
	}
}
