package simplex_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
	"github.com/polyan/polyan/plp/simplex"
)

// confirm checks the witness of s, which settles that its status and value are right.
func confirm(p simplex.Problem, s simplex.Solution) error {
	slope := func(f exact.Affine) exact.Affine { return f.Sub(exact.NewAffine(f.Const())) }
	var sum exact.Affine
	for i, c := range p.Constraints {
		if s.Status != simplex.Infeasible && !c.Holds(s.Point) {
			return fmt.Errorf("the point breaks %v", c)
		}
		if s.Status == simplex.Unbounded {
			if c.Form = slope(c.Form); !c.Holds(s.Ray) {
				return fmt.Errorf("the ray leaves %v", c)
			}
			continue
		}
		if s.Multipliers[i].Sign() < 0 && !c.Equality {
			return fmt.Errorf("%v has a negative multiplier", c)
		}
		sum = sum.Add(c.Form.Scale(s.Multipliers[i]))
	}
	switch {
	case s.Status == simplex.Unbounded && slope(p.Objective).Eval(s.Ray).Sign() < 0,
		s.Status == simplex.Infeasible && sum.NumTerms() == 0 && sum.Const().Sign() < 0,
		s.Status == simplex.Optimal && sum.Add(exact.NewAffine(s.Value)).Equal(p.Objective) && p.Objective.Eval(s.Point).Cmp(s.Value) == 0:
		return nil
	}
	return fmt.Errorf("the witness does not show the status; the multipliers give %v", sum)
}

func rules() []simplex.Rule {
	return []simplex.Rule{simplex.Steepest, simplex.Bland, simplex.Lexicographic}
}

// drawForm makes many forms with one term or no constant, for signs and degenerate vertices.
func drawForm(t *rapid.T, n int) exact.Affine {
	k := rapid.SliceOfN(rapid.SampledFrom([]int64{0, 0, 0, 1, -1, 2, -3, 4}), n+1, n+1).Draw(t, "coefficients")
	return exact.Form(k[0], k[1:]...).Scale(exact.NewRat(1, rapid.Int64Range(1, 3).Draw(t, "denominator")))
}

func drawConstraint(t *rapid.T, n int) exact.Constraint {
	return exact.Constraint{Form: drawForm(t, n), Equality: rapid.IntRange(0, 9).Draw(t, "kind") == 3}
}

// Each program is asked again and again as it grows, so all but the first answers come from warm starts.
func TestEveryOutcomeHasAWitness(t *testing.T) {
	seen := map[simplex.Status]bool{}
	seeded.Check(t, 1500, func(t *rapid.T) {
		program := simplex.New(nil, rapid.SampledFrom(rules()).Draw(t, "rule"))
		var p simplex.Problem
		for range 4 {
			n := rapid.IntRange(2, 4).Draw(t, "dimension")
			for range rapid.IntRange(0, 4).Draw(t, "rows") {
				p.Constraints = append(p.Constraints, drawConstraint(t, n))
				program.Add(p.Constraints[len(p.Constraints)-1])
			}
			p.Objective = drawForm(t, n)
			entailed, _ := program.Entails(t.Context(), p.Objective.AtLeastZero())
			s, _ := program.Minimize(t.Context(), p.Objective)
			seen[s.Status] = true
			if err := confirm(p, s); err != nil {
				t.Fatalf("%v gave %+v: %v", p, s, err)
			}
			if entailed != (s.Status == simplex.Infeasible || s.Status == simplex.Optimal && s.Value.Sign() >= 0) {
				t.Fatalf("%v gave %+v, but Entails said %v", p, s, entailed)
			}
		}
	})
	if len(seen) != 3 {
		t.Errorf("only saw %v", seen)
	}
}

// dense returns a problem large enough for floating point to go first.
func dense(seed uint64, n, rows int) (p simplex.Problem) {
	random := rand.New(rand.NewPCG(seed, 1))
	form := func(constant int64) exact.Affine {
		k := make([]int64, n)
		for i := range k {
			k[i] = random.Int64N(201) - 100
		}
		return exact.Form(constant, k...)
	}
	for range rows {
		p.Constraints = append(p.Constraints, form(1+random.Int64N(100)).AtLeastZero())
	}
	p.Objective = form(0)
	return p
}

func TestFloatingPointOnlyProposes(t *testing.T) {
	hair := exact.NewRat(1, 1<<62).Mul(exact.NewRat(1, 1<<62))
	for seed := range uint64(10) {
		p := dense(seed, 10, 60)
		guided, plain := simplex.New(p.Constraints, simplex.Steepest), simplex.New(p.Constraints, simplex.Lexicographic)
		best, _ := guided.Minimize(t.Context(), p.Objective)
		plain.Minimize(t.Context(), p.Objective)
		if err := confirm(p, best); err != nil || guided.Pivots() != 10 || plain.Pivots() <= 10 {
			t.Fatalf("%v after %d pivots, against %d without a guess", err, guided.Pivots(), plain.Pivots())
		}
		// No float can tell these cuts apart, yet one leaves nothing and the other moves the optimum.
		gap := p.Objective.Sub(exact.NewAffine(best.Value))
		for want, cut := range map[simplex.Status]exact.Affine{simplex.Infeasible: gap.Neg(), simplex.Optimal: gap} {
			q := simplex.Problem{Objective: p.Objective, Constraints: append(p.Constraints[:60:60], cut.Sub(exact.NewAffine(hair)).AtLeastZero())}
			if s := simplex.Solve(q); s.Status != want || confirm(q, s) != nil {
				t.Errorf("got %v, %v; want %v", s.Status, confirm(q, s), want)
			}
		}
	}
}

// These have too many cells for a tableau, and no exact pivot is left to do.
func TestLargeProgram(t *testing.T) {
	p := dense(3, 30, 120)
	program := simplex.New(p.Constraints, simplex.Steepest)
	want := func(status simplex.Status) simplex.Solution {
		t.Helper()
		s, _ := program.Minimize(t.Context(), p.Objective)
		if err := confirm(p, s); s.Status != status || err != nil || program.Pivots() > 0 {
			t.Fatalf("got %v, %v after %d pivots; want %v", s.Status, err, program.Pivots(), status)
		}
		return s
	}
	add := func(c exact.Constraint) { p.Constraints = append(p.Constraints, c); program.Add(c) }
	entails := func(c exact.Constraint) bool { holds, _ := program.Entails(t.Context(), c); return holds }

	gap, hair := p.Objective.Sub(exact.NewAffine(want(simplex.Optimal).Value)), exact.NewAffine(exact.NewRat(1, 1<<62))
	if !entails(gap.AtLeastZero()) || entails(gap.Sub(hair).AtLeastZero()) || entails(gap.EqualsZero()) {
		t.Error("Entails misjudges the optimum")
	}
	add(gap.Neg().AtLeastZero())
	if want(simplex.Optimal); !entails(gap.EqualsZero()) {
		t.Error("Entails misses an equality")
	}
	p.Objective = exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: 30})
	if want(simplex.Unbounded); entails(p.Objective.AtLeastZero()) {
		t.Error("Entails bounds a free variable")
	}
	add(gap.Sub(hair).AtLeastZero())
	if want(simplex.Infeasible); !entails(p.Objective.EqualsZero()) {
		t.Error("Entails found a solution")
	}
}

func TestWarmStartsAndEarlyStopsSavePivots(t *testing.T) {
	p := dense(1, 8, 80)
	program := simplex.New(p.Constraints, simplex.Lexicographic)
	best, _ := program.Minimize(t.Context(), p.Objective)
	cold := program.Pivots()

	program.Add(p.Objective.Sub(exact.NewAffine(best.Value.Add(exact.NewRat(1, 1000)))).AtLeastZero())
	if s, _ := program.Minimize(t.Context(), p.Objective); s.Value.Cmp(best.Value) <= 0 || program.Pivots()-cold > 2 {
		t.Errorf("after a cut: %v in %d pivots, from %v in %d", s.Value, program.Pivots()-cold, best.Value, cold)
	}
	early := simplex.New(p.Constraints, simplex.Lexicographic)
	if holds, _ := early.Entails(t.Context(), p.Objective.Add(exact.Form(1)).AtLeastZero()); holds || early.Pivots() > cold/4 {
		t.Errorf("Entails = %v after %d pivots; the optimum takes %d", holds, early.Pivots(), cold)
	}
}

// Beale's example, on which the textbook rule cycles.
func TestEveryRuleEndsOnADegenerateProblem(t *testing.T) {
	p := simplex.Problem{Objective: exact.Form(0, -75, 15000, -2, 600)}
	for _, f := range []exact.Affine{exact.Form(0, -25, 6000, 4, -900), exact.Form(0, -50, 9000, 2, -300), exact.Form(1, 0, 0, -1),
		exact.Form(0, 1), exact.Form(0, 0, 1), exact.Form(0, 0, 0, 1), exact.Form(0, 0, 0, 0, 1)} {
		p.Constraints = append(p.Constraints, f.AtLeastZero())
	}
	for _, rule := range rules() {
		if s, _ := simplex.New(p.Constraints, rule).Minimize(t.Context(), p.Objective); s.Value.String() != "-5" || confirm(p, s) != nil {
			t.Errorf("rule %d: got %+v", rule, s)
		}
	}
}

func TestCancelledProgramStaysUsable(t *testing.T) {
	p := dense(2, 10, 60)
	p.Constraints[0].Equality = true
	program := simplex.New(p.Constraints, simplex.Steepest)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := program.Minimize(ctx, p.Objective)
	holds, alsoErr := program.Entails(ctx, p.Objective.AtLeastZero())
	if !errors.Is(err, context.Canceled) || !errors.Is(alsoErr, context.Canceled) || holds {
		t.Errorf("got %v, and %v, %v", err, holds, alsoErr)
	}
	if s, err := program.Minimize(t.Context(), p.Objective); err != nil || confirm(p, s) != nil {
		t.Errorf("afterwards: %v, %v", err, confirm(p, s))
	}
}

// The strip 0 <= x0 - x1 <= 1 has no vertex.
func ExampleProgram() {
	ctx := context.Background()
	program := simplex.New([]exact.Constraint{exact.Form(0, 1, -1).AtLeastZero(), exact.Form(1, -1, 1).AtLeastZero()}, simplex.Bland)
	s, _ := program.Minimize(ctx, exact.Form(0, 1))
	fmt.Println(s.Status, "along", s.Ray)

	program.Add(exact.Form(-3, 0, 1).AtLeastZero())
	s, _ = program.Minimize(ctx, exact.Form(0, 1))
	fmt.Println(s.Status, s.Value)
	fmt.Println(program.Entails(ctx, exact.Form(-6, 1, 1).AtLeastZero()))
	// Output:
	// unbounded along [-1 -1]
	// optimal 3
	// true <nil>
}

func ExampleSolve() {
	s := simplex.Solve(simplex.Problem{
		Objective: exact.Form(0, -1, -1),
		Constraints: []exact.Constraint{
			exact.Form(4, -2, -1).AtLeastZero(),
			exact.Form(3, -1, -2).AtLeastZero(),
		},
	})
	fmt.Println(s.Status, s.Value, "at", s.Point, "by", s.Multipliers)
	// Output: optimal -7/3 at [5/3 2/3] by [1/3 1/3]
}
