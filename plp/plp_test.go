package plp_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
	"github.com/polyan/polyan/plp"
	"github.com/polyan/polyan/plp/simplex"
)

// paperProblem is problem (3) of the projection paper, which eliminates x2, under a normalization.
func paperProblem(normalization exact.Affine) plp.Problem {
	return plp.Problem{
		Costs: []exact.Affine{exact.Form(1), exact.Form(7, -1, -2), exact.Form(-1, -1, 2),
			exact.Form(0, 3, -1), exact.Form(10), exact.Form(-5, 1, 1)},
		Constraints: []exact.Constraint{normalization.EqualsZero(), exact.Form(0, 0, 2, 0, 0, -1, 1).EqualsZero()},
	}
}

func sorted(forms []exact.Affine) (list []string) {
	for _, f := range forms {
		list = append(list, f.String())
	}
	slices.Sort(list)
	return list
}

func TestPaperExamples(t *testing.T) {
	for _, tc := range []struct {
		name    string
		problem plp.Problem
		want    []string
	}{
		// The paper also lists (x0+x1+5)/2, but a mean of the last three pieces is less everywhere.
		{"Example 1.5", paperProblem(exact.Form(-1, 1, 1, 1, 1, 1, 1)),
			[]string{"-1/3*x0 - 2/3*x1 + 9", "-x0 + 2*x1 - 1", "1", "3*x0 - x1"}},
		{"normalized at (4, 5, 6)", paperProblem(exact.Form(-1, 1, 5, 5, 7, 4, 10)),
			[]string{"-1/13*x0 - 2/13*x1 + 27/13", "-1/5*x0 + 2/5*x1 - 1/5", "3/7*x0 - 1/7*x1"}},
		{"Example 2", plp.Problem{
			Costs:       []exact.Affine{exact.Form(1), exact.Form(-5, 2), exact.Form(12, -1), exact.Form(-2, 1)},
			Constraints: []exact.Constraint{exact.Form(-1, 1, 1, 9, 1).EqualsZero()},
		}, []string{"-1/9*x0 + 4/3", "2*x0 - 5"}},
	} {
		regions, err := plp.Solve(t.Context(), tc.problem)
		var optima []exact.Affine
		for _, r := range regions {
			optima = append(optima, r.Optimum)
			if r.Optimum.String() != "-1/3*x0 - 2/3*x1 + 9" {
				continue
			}
			// Example 1.6.
			if want := []string{"-x0 + 4*x1 - 15", "10*x0 - x1 - 27", "x0 + 2*x1 - 24"}; !slices.Equal(sorted(r.Bounds), want) {
				t.Errorf("the region of %v is %v, want %v", r.Optimum, r.Bounds, want)
			}
		}
		if err != nil || !slices.Equal(sorted(optima), tc.want) {
			t.Errorf("%s: got %q, %v; want %q", tc.name, sorted(optima), err, tc.want)
		}
	}
}

func TestAgreesWithSimplexAtEachPoint(t *testing.T) {
	form := func(n int) *rapid.Generator[exact.Affine] {
		return rapid.Map(rapid.SliceOfN(rapid.Int64Range(-3, 3), n+1, n+1), func(k []int64) exact.Affine { return exact.Form(k[0], k[1:]...) })
	}
	seeded.Check(t, 600, func(t *rapid.T) {
		p := plp.Problem{Costs: rapid.SliceOfN(form(2), 4, 4).Draw(t, "costs"), Domain: rapid.SliceOfN(form(2), 0, 2).Draw(t, "domain")}
		for _, f := range rapid.SliceOfN(form(4), 1, 4).Draw(t, "rows") {
			p.Constraints = append(p.Constraints, exact.Constraint{Form: f, Equality: rapid.Bool().Draw(t, "equality")})
		}
		regions, err := plp.Solve(t.Context(), p)
		for i := range int64(49) {
			// The odd offsets keep the point off every line with small coefficients.
			at := []exact.Rat{exact.NewRat(1009*(i/7-3)+1, 1009), exact.NewRat(1000003*(i%7-3)+1, 1000003)}
			outside := func(f exact.Affine) bool { return f.Eval(at).Sign() < 0 }
			lp := simplex.Problem{Constraints: slices.Clone(p.Constraints)}
			for j, cost := range p.Costs {
				x := exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: exact.Var(j)})
				lp.Objective, lp.Constraints = lp.Objective.Add(x.Scale(cost.Eval(at))), append(lp.Constraints, x.AtLeastZero())
			}
			want := simplex.Solve(lp)
			var got []string
			for _, r := range regions {
				if !slices.ContainsFunc(r.Bounds, outside) {
					got = append(got, r.Optimum.Eval(at).String(), lp.Objective.Eval(r.Solution).String())
				}
			}
			var values []string
			if want.Status == simplex.Optimal && !slices.ContainsFunc(p.Domain, outside) {
				values = []string{want.Value.String(), want.Value.String()}
			}
			if !slices.Equal(got, values) || errors.Is(err, plp.ErrInfeasible) != (want.Status == simplex.Infeasible) {
				t.Fatalf("at %v: got %v, %v; want %v", at, got, err, values)
			}
		}
	})
}

func TestLimitCancellationAndFaults(t *testing.T) {
	p := paperProblem(exact.Form(-1, 1, 1, 1, 1, 1, 1))
	p.MaxSteps = 1
	regions, err := plp.Solve(t.Context(), p)
	if !errors.Is(err, plp.ErrLimit) || len(regions) == 0 || len(regions) >= 4 {
		t.Errorf("over the limit: got %v, %v", regions, err)
	}
	for _, r := range regions {
		if slices.ContainsFunc(p.Constraints, func(c exact.Constraint) bool { return !c.Holds(r.Solution) }) {
			t.Errorf("over the limit: %v is no solution", r.Solution)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := plp.Solve(ctx, p); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	p.Domain = []exact.Affine{exact.Form(0, 1), exact.Form(0, -1)}
	if regions, err := plp.Solve(t.Context(), p); err != nil || regions != nil {
		t.Errorf("a flat domain: got %v, %v", regions, err)
	}
	p.Costs = p.Costs[:5]
	if _, err := plp.Solve(t.Context(), p); err == nil || !strings.Contains(err.Error(), "x5, which has no cost") {
		t.Errorf("a missing cost: got %v", err)
	}
}

// The lesser of x0 and 1 - x0, as the best mixture of the two.
func ExampleSolve() {
	regions, _ := plp.Solve(context.Background(), plp.Problem{
		Costs:       []exact.Affine{exact.Form(0, 1), exact.Form(1, -1)},
		Constraints: []exact.Constraint{exact.Form(-1, 1, 1).EqualsZero()},
	})
	for _, r := range regions {
		fmt.Println(r.Optimum, "where", r.Bounds[0].AtLeastZero())
	}
	// Unordered output:
	// x0 where -2*x0 + 1 >= 0
	// -x0 + 1 where 2*x0 - 1 >= 0
}
