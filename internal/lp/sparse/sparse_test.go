package sparse

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/polyan/polyan/exact"
)

type problem struct {
	constraints []exact.Constraint
	dimension   int
	objective   exact.Affine
}

// confirm returns the status that the witness shows, by arithmetic alone.
func (p problem) confirm(o Outcome) (status string, err error) {
	slope := func(f exact.Affine) exact.Affine { return f.Sub(exact.NewAffine(f.Const())) }
	var sum exact.Affine
	for i, c := range p.constraints {
		switch {
		case o.Point != nil && !c.Holds(o.Point):
			return "", fmt.Errorf("the point breaks %v", c)
		case o.Ray != nil:
			if c.Form = slope(c.Form); !c.Holds(o.Ray) {
				return "", fmt.Errorf("the ray leaves %v", c)
			}
		case o.Multipliers[i].Sign() < 0 && !c.Equality:
			return "", fmt.Errorf("%v has a negative multiplier", c)
		default:
			sum = sum.Add(c.Form.Scale(o.Multipliers[i]))
		}
	}
	switch {
	case o.Ray != nil && slope(p.objective).Eval(o.Ray).Sign() < 0:
		return "unbounded", nil
	case o.Point == nil && sum.NumTerms() == 0 && sum.Const().Sign() < 0:
		return "infeasible", nil
	case o.Point != nil && o.Ray == nil && sum.Add(exact.NewAffine(o.Value)).Equal(p.objective) && p.objective.Eval(o.Point).Cmp(o.Value) == 0:
		return "optimal", nil
	}
	return "", errors.New("the witness shows no status")
}

func power(base int64, n int) exact.Rat {
	x := exact.NewRat(1, 1)
	for range max(n, -n) {
		x = x.Mul(exact.NewRat(base, 1))
	}
	if n < 0 {
		return exact.NewRat(1, 1).Quo(x)
	}
	return x
}

// small returns a degenerate problem with bounds, free variables and rows without any.
// Some of its numbers are multiplied by the given one, or have that added.
func small(random *rand.Rand, oddity exact.Rat) problem {
	p := problem{dimension: 1 + random.IntN(6)}
	number := func() exact.Rat {
		k := exact.NewRat([]int64{0, 0, 0, 1, -1, 2, -3, 4}[random.IntN(8)], 1+random.Int64N(2))
		return []exact.Rat{k, k, k, k, k.Mul(oddity), k.Add(oddity)}[random.IntN(6)]
	}
	form := func() exact.Affine {
		var terms []exact.Term
		for v := range exact.Var(p.dimension) {
			terms = append(terms, exact.Term{Coeff: number(), Var: v})
		}
		return exact.NewAffine(number().Add(exact.NewRat(random.Int64N(2), 1)), terms[random.IntN(2)*random.IntN(len(terms)+1):]...)
	}
	for range random.IntN(12) {
		p.constraints = append(p.constraints, exact.Constraint{Form: form(), Equality: random.IntN(8) == 0})
	}
	p.objective = form()
	return p
}

// Whatever floating point makes of the numbers, and also without it, the witness is right.
func TestEveryOutcomeHasAWitness(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	oddities := []exact.Rat{{}, power(10, -11), power(10, -30), power(10, 20), power(10, -400), power(10, 400), exact.NewRat(1<<62-57, 1)}
	for round := range 700 {
		p := small(random, oddities[round%len(oddities)])
		var warm Solver
		warm.Minimize(t.Context(), p.constraints[:len(p.constraints)/2], p.dimension, p.objective.Neg())
		for name, s := range map[string]*Solver{"cold": {}, "warm": &warm, "exact": {}} {
			var o Outcome
			if m := newModel(p.constraints, p.dimension, p.objective); name == "exact" && m.crossed() < 0 {
				o, _ = s.solve(t.Context(), m, 0)
			} else {
				o, _ = s.Minimize(t.Context(), p.constraints, p.dimension, p.objective)
			}
			status, err := p.confirm(o)
			if seen[status]++; err != nil {
				t.Fatalf("%s: %v gave %v: %v", name, p, o, err)
			}
		}
	}
	if seen["optimal"] < 150 || seen["infeasible"] < 150 || seen["unbounded"] < 150 {
		t.Errorf("only saw %v", seen)
	}
}

// assignment returns the very degenerate problem of matching n workers to n jobs, at costs of 1 to 3 and some hairs.
func assignment(n int, hair exact.Rat) problem {
	random, p := rand.New(rand.NewPCG(3, 1)), problem{dimension: n * n}
	sums, costs := make([][]exact.Term, 2*n), []exact.Term{}
	for v := range n * n {
		term := exact.Term{Coeff: exact.NewRat(1, 1), Var: exact.Var(v)}
		sums[v/n], sums[n+v%n] = append(sums[v/n], term), append(sums[n+v%n], term)
		p.constraints = append(p.constraints, exact.NewAffine(exact.Rat{}, term).AtLeastZero())
		cost := exact.NewRat(1+random.Int64N(3), 1).Add(hair.Mul(exact.NewRat(random.Int64N(100), 1)))
		costs = append(costs, exact.Term{Coeff: cost, Var: term.Var})
	}
	for i, terms := range sums {
		total := exact.NewRat(1, 1).Add(hair.Mul(exact.NewRat(int64(i%n*(1+i/n*6)%n), 1)))
		p.constraints = append(p.constraints, exact.NewAffine(total.Neg(), terms...).EqualsZero())
	}
	p.objective = exact.NewAffine(exact.Rat{}, costs...)
	return p
}

func TestRefinementLeavesNoExactPivots(t *testing.T) {
	for _, hair := range []exact.Rat{{}, power(10, -14), power(10, -60)} {
		var s Solver
		p := assignment(40, hair)
		o, _ := s.Minimize(t.Context(), p.constraints, p.dimension, p.objective)
		if status, err := p.confirm(o); status != "optimal" || s.Pivots > 0 {
			t.Errorf("hair %v: %s, %v after %d exact pivots", hair, status, err, s.Pivots)
		}
		p.constraints = append(p.constraints, exact.NewAffine(o.Value.Sub(power(10, -90))).Sub(p.objective).AtLeastZero())
		o, _ = s.Minimize(t.Context(), p.constraints, p.dimension, p.objective)
		if status, err := p.confirm(o); status != "infeasible" || s.Pivots > 0 {
			t.Errorf("hair %v, below the optimum: %s, %v after %d exact pivots", hair, status, err, s.Pivots)
		}
	}
}

func TestCancelledSolverStaysUsable(t *testing.T) {
	var s Solver
	p := assignment(10, exact.Rat{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Minimize(ctx, p.constraints, p.dimension, p.objective); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	o, _ := s.Minimize(t.Context(), p.constraints, p.dimension, p.objective)
	if _, err := p.confirm(o); err != nil {
		t.Error(err)
	}
}
