package simplex_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/seeded"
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

func TestEveryOutcomeHasAWitness(t *testing.T) {
	form := rapid.Custom(func(t *rapid.T) exact.Affine {
		k := rapid.SliceOfN(rapid.Int64Range(-4, 4), 4, 4).Draw(t, "coefficients")
		return exact.Form(k[0], k[1:]...).Scale(exact.NewRat(1, rapid.Int64Range(1, 3).Draw(t, "denominator")))
	})
	seen := map[simplex.Status]bool{}
	seeded.Check(t, 3000, func(t *rapid.T) {
		p := simplex.Problem{Objective: form.Draw(t, "objective")}
		for _, f := range rapid.SliceOfN(form, 0, 8).Draw(t, "rows") {
			p.Constraints = append(p.Constraints, exact.Constraint{Form: f, Equality: rapid.IntRange(0, 5).Draw(t, "kind") == 3})
		}
		s := simplex.Solve(p)
		seen[s.Status] = true
		if err := confirm(p, s); err != nil {
			t.Fatalf("%v gave %+v: %v", p, s, err)
		}
	})
	if len(seen) != 3 {
		t.Errorf("only saw %v", seen)
	}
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
