// Package claim writes certificates about polyhedra, in the format that package cert checks.
package claim

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/exact"
)

// A Condition says that Poly is at least 0, or exactly 0 if Equality is set.
type Condition struct {
	Poly     exact.Polynomial
	Equality bool
}

// Conditions returns the same as constraints.
func Conditions(constraints ...exact.Constraint) []Condition {
	conditions := make([]Condition, len(constraints))
	for i, c := range constraints {
		conditions[i] = Condition{c.Form.Polynomial(), c.Equality}
	}
	return conditions
}

// Halves returns forms that are all at least 0 exactly where the constraints hold.
func Halves(constraints ...exact.Constraint) (forms []exact.Affine) {
	for _, c := range constraints {
		if forms = append(forms, c.Form); c.Equality {
			forms = append(forms, c.Form.Neg())
		}
	}
	return forms
}

// File returns the certificate that holds the claims, or the checker's error if it rejects them.
func File(claims ...string) ([]byte, error) {
	file := fmt.Appendf(nil, "polyan certificate polyhedra 1\n%send %d\n", strings.Join(claims, ""), len(claims))
	if _, err := cert.Verify(bytes.NewReader(file)); err != nil {
		return nil, fmt.Errorf("cannot certify: %w", err)
	}
	return file, nil
}

// A Refuter returns a witness that a case, whose conditions are the facts, contradicts denial: that a goal is negative.
type Refuter func(s Scope, caseIndex int, facts []Fact, goalIndex int, denial exact.Polynomial) string

// Implication returns the claim that in each of the cases no goal is negative.
func Implication(label string, cases [][]Condition, goals []exact.Affine, refute Refuter) string {
	texts := make([]string, len(cases))
	for i, conditions := range cases {
		texts[i] = conjunction(conditions)
	}
	return fmt.Sprintf("implication %q %s => %s\n\tby %s\n", label, strings.Join(texts, " | "), goalText(goals), witness(cases, goals, refute))
}

// Example returns the claim that no goal is negative at a point.
func Example(label string, point []exact.Rat, goals []exact.Affine) string {
	return alongRay(label, point, nil, goals, unused(goals))
}

// Descent returns the claim that there is a ray from a point, on which no goal is negative and objective falls without end.
func Descent(label string, point, ray []exact.Rat, goals []exact.Affine, objective exact.Affine) string {
	t, fall := unused(append(slices.Clip(goals), objective)), objective.Const().Sub(objective.Eval(ray))
	if fall.Sign() <= 0 {
		fall = exact.NewRat(1, 1) // which the checker will reject
	}
	ceiling := exact.NewAffine(objective.Eval(point), exact.Term{Coeff: fall.Neg(), Var: t})
	return alongRay(label, point, ray, append(slices.Clip(goals), ceiling.Sub(objective)), t)
}

func unused(forms []exact.Affine) (next exact.Var) {
	for _, f := range forms {
		for x := range f.Terms() {
			next = max(next, x+1)
		}
	}
	return next
}

// alongRay returns the claim that no goal is negative at point + t*ray, for any t >= 0, which is the last variable.
func alongRay(label string, point, ray []exact.Rat, goals []exact.Affine, t exact.Var) string {
	var vars []exact.Var
	for _, goal := range goals {
		vars = append(vars, goal.Polynomial().Vars()...)
	}
	slices.Sort(vars)
	vars = slices.DeleteFunc(slices.Compact(vars), func(x exact.Var) bool { return x == t })
	conditions, coordinates := []Condition{{Poly: t.Polynomial()}}, make([]string, len(vars))
	slopes := make([]exact.Rat, len(vars))
	for i, x := range vars {
		slopes[i] = x.Polynomial().Eval(ray)
		value := x.Polynomial().Eval(point).Polynomial().Add(t.Polynomial().Scale(slopes[i]))
		conditions = append(conditions, Condition{x.Polynomial().Sub(value), true})
		coordinates[i] = text(x.Polynomial().Scale(denominator(value)), "x") + " = " + integralText(value, "x")
	}
	by := witness([][]Condition{conditions}, goals, func(s Scope, _ int, facts []Fact, goal int, sum exact.Polynomial) string {
		slope := goals[goal].Coeff(t)
		for i, x := range vars {
			coeff := goals[goal].Coeff(x)
			sum, slope = sum.Add(facts[i+1].Times(coeff)), slope.Add(coeff.Mul(slopes[i]))
		}
		return s.Contradiction(sum.Add(facts[0].Times(slope)))
	})
	statement := strings.ReplaceAll(list(coordinates)+" => "+goalText(goals), t.String(), "t")
	return fmt.Sprintf("example %q %s\n\tby %s\n", label, statement, by)
}

// witness splits on the cases and on the goals, where there is a choice, as the checker numbers them.
func witness(cases [][]Condition, goals []exact.Affine, refute Refuter) string {
	var s Scope
	var facts []Fact
	if len(cases) == 1 {
		s, facts = s.assume(cases[0]...)
	} else {
		s++
	}
	choiceOfGoal := s
	inCase := func(s Scope, caseIndex int, facts []Fact) string {
		if len(goals) == 1 {
			_, denial := choiceOfGoal.assume(Condition{Poly: goals[0].Polynomial()})
			return refute(s, caseIndex, facts, 0, denial[0].Above)
		}
		out := fmt.Sprint("split f", choiceOfGoal)
		for i, goal := range goals {
			inner, denial := s.assume(Condition{Poly: goal.Polynomial()})
			out += " (" + refute(inner, caseIndex, facts, i, denial[0].Above) + ")"
		}
		return out
	}
	if s++; len(cases) == 1 {
		return inCase(s, 0, facts)
	}
	out := "split f0"
	for i, conditions := range cases {
		inner, facts := s.assume(conditions...)
		out += " (" + inCase(inner, i, facts) + ")"
	}
	return out
}
