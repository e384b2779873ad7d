package cone

import (
	"math/rand/v2"
	"testing"

	"github.com/polyan/polyan/exact"
)

// TestSolve plants a solution in systems of growing size, and then takes it away.
func TestSolve(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	guessed := 0
	for size := 4; size < 100; size += 4 {
		// Every generator is at least 0 where all variables are 1, and the free ones are 0.
		ones := make([]exact.Rat, size/4+1)
		for v := range ones {
			ones[v] = exact.NewRat(1, 1)
		}
		var target exact.Polynomial
		generators := make([]Generator, size)
		for j := range generators {
			g := Generator{Free: j%9 == 8}
			for range 4 {
				g.Poly = g.Poly.Add(exact.Var(random.IntN(len(ones))).Polynomial().Scale(exact.NewRat(random.Int64N(19)-9, 1+random.Int64N(3))))
			}
			if g.Poly = g.Poly.Sub(g.Poly.Eval(ones).Polynomial()); !g.Free {
				g.Poly = g.Poly.Add(exact.NewRat(random.Int64N(3), 1).Polynomial())
			}
			generators[j], target = g, target.Add(g.Poly.Scale(exact.NewRat(max(0, random.Int64N(9)-5), 1)))
		}
		s, _ := New(generators, target, 0)
		if effort, _ := s.effort(); effort > smallEffort {
			guessed++
		}
		weights, ok := s.Solve()
		rest := target
		for _, w := range weights {
			rest, ok = rest.Sub(generators[w.Generator].Poly.Scale(w.Value)), ok && (w.Value.Sign() > 0 || generators[w.Generator].Free)
		}
		if !ok || !rest.IsZero() {
			t.Errorf("size %d: got %v, %v", size, weights, ok)
		}
		if s, ok := New(generators, target.Sub(target.Eval(ones).Add(exact.NewRat(1, 1<<40)).Polynomial()), 0); ok {
			if _, ok := s.Solve(); ok {
				t.Errorf("size %d: solved for a target that is negative at a point", size)
			}
		}
	}
	if guessed < 10 {
		t.Errorf("only %d systems were large enough for a guess", guessed)
	}
}
