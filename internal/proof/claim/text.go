package claim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/polyan/polyan/exact"
)

// denominator returns the least positive integer that makes the coefficients of p integers.
func denominator(p exact.Polynomial) exact.Rat {
	multiple := exact.NewInt(1)
	for _, coeff := range p.Terms() {
		multiple = multiple.Mul(coeff.Den().Div(multiple.GCD(coeff.Den())))
	}
	return multiple.Rat()
}

func integralText(p exact.Polynomial, prefix string) string {
	return text(p.Scale(denominator(p)), prefix)
}

// text writes p, which has integer coefficients, with variables that start with prefix.
func text(p exact.Polynomial, prefix string) string {
	var terms []string
	for monomial, coeff := range p.Terms() {
		var factors []string
		for x, exponent := range monomial.Powers() {
			factors = append(factors, slices.Repeat([]string{fmt.Sprint(prefix, int(x))}, exponent)...)
		}
		if magnitude := coeff.Num().Abs(); !magnitude.IsOne() || len(factors) == 0 {
			factors = slices.Insert(factors, 0, magnitude.String())
		}
		if coeff.Sign() < 0 {
			factors[0] = "-" + factors[0]
		}
		terms = append(terms, strings.Join(factors, "*"))
	}
	return cmp.Or(strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- "), "0")
}

func list(items []string) string { return cmp.Or(strings.Join(items, ", "), "true") }

func conjunction(conditions []Condition) string {
	texts := make([]string, len(conditions))
	for i, c := range conditions {
		if texts[i] = integralText(c.Poly, "x") + " >= 0"; c.Equality {
			texts[i] = integralText(c.Poly, "x") + " == 0"
		}
	}
	return list(texts)
}

func goalText(goals []exact.Affine) string {
	conditions := make([]Condition, len(goals))
	for i, goal := range goals {
		conditions[i].Poly = goal.Polynomial()
	}
	return conjunction(conditions)
}
