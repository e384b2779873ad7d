package inequality_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/internal/proof/inequality"
	"github.com/polyan/polyan/internal/testing/seeded"
)

// holds evaluates a fact at a point, at which its arithmetic is exact or far from 0.
func holds(p *inequality.Problem, f inequality.Fact, point []*big.Rat) bool {
	lo, hi := p.Evaluate(f.Form, point)
	switch f.Relation {
	case inequality.NonNegative:
		return lo >= 0
	case inequality.Positive:
		return lo > 0
	}
	return (lo == 0 && hi == 0) == (f.Relation == inequality.Zero)
}

// applying returns the goals whose facts hold at a point, up to the first that fails there.
func applying(p *inequality.Problem, point ...float64) (goals []inequality.Goal, allHold bool) {
	var exact []*big.Rat
	for _, x := range point {
		exact = append(exact, new(big.Rat).SetFloat64(x))
	}
	for _, number := range p.Claims[0].Goals {
		g := p.Goals[number]
		if slices.ContainsFunc(g.Given, func(f inequality.Fact) bool { return !holds(p, f, exact) }) {
			continue
		}
		if goals = append(goals, g); !holds(p, g.Fact, exact) {
			return goals, false
		}
	}
	return goals, true
}

// A program is an expression or a condition, and what Go makes of it. A condition is 0 or 1, and NaN is undefined.
type program struct {
	text string
	at   func(x, y float64) float64
}

func truth(b bool) float64 { return map[bool]float64{true: 1}[b] }

func drawExpression(t *rapid.T, depth int) program {
	if depth == 0 {
		j, k := float64(rapid.IntRange(-1, 1).Draw(t, "j")), float64(rapid.IntRange(-1, 1).Draw(t, "k"))
		return rapid.SampledFrom([]program{
			{fmt.Sprintf("(x + %v*y + %v)", j, k), func(x, y float64) float64 { return x + j*y + k }},
			{"y", func(_, y float64) float64 { return y }},
			{fmt.Sprint(k), func(_, _ float64) float64 { return k }},
			{"(0*sqrt(x) + y)", func(x, y float64) float64 { return 0*math.Sqrt(x) + y }},
		}).Draw(t, "leaf")
	}
	test, a, b := drawCondition(t, 0, 0), drawExpression(t, depth-1), drawExpression(t, 0)
	return program{fmt.Sprintf("(if %s then %s else %s)", test.text, a.text, b.text), func(x, y float64) float64 {
		if value := test.at(x, y); value != 1 {
			return value + b.at(x, y)
		}
		return a.at(x, y)
	}}
}

func drawCondition(t *rapid.T, depth, choices int) program {
	if depth > 0 {
		word, a, b := rapid.SampledFrom([]string{"and", "or"}).Draw(t, "word"), drawCondition(t, depth-1, 0), drawCondition(t, 0, choices)
		return program{fmt.Sprintf("(%s %s %s)", a.text, word, b.text), func(x, y float64) float64 {
			if first := a.at(x, y); first != truth(word == "and") {
				return first
			}
			return b.at(x, y)
		}}
	}
	a, b := drawExpression(t, choices), drawExpression(t, 0)
	relation := rapid.SampledFrom([]string{"<", "<=", ">", ">=", "==", "!="}).Draw(t, "relation")
	return program{a.text + " " + relation + " " + b.text, func(x, y float64) float64 {
		d := a.at(x, y) - b.at(x, y)
		return 0*d + truth(map[string]bool{"<": d < 0, "<=": d <= 0, ">": d > 0, ">=": d >= 0, "==": d == 0, "!=": d != 0}[relation])
	}}
}

func TestGoalsHoldExactlyWhereTheClaimDoes(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		assumption := drawCondition(t, rapid.IntRange(0, 1).Draw(t, "depth"), 0)
		claim := drawCondition(t, rapid.IntRange(0, 2).Draw(t, "depth"), rapid.IntRange(0, 1).Draw(t, "choices"))
		p, err := inequality.Parse(fmt.Sprintf("var x, y in [-1, 1]\nassume %s\nprove %s", assumption.text, claim.text))
		if err != nil {
			t.Fatal(err)
		}
		for i := range 9 {
			x, y := float64(i%3-1), float64(i/3-1)
			want := assumption.at(x, y) == 0 || assumption.at(x, y) == 1 && claim.at(x, y) == 1
			if _, got := applying(p, x, y); got != want {
				t.Fatalf("%s\nat (%v, %v): the goals hold: %v, want %v", p.Source, x, y, got, want)
			}
		}
	})
}

func TestFunctionsWithCasesAgreeWithPackageMath(t *testing.T) {
	undefinedIf := func(undefined bool, x float64) float64 { return x + 0/(1-truth(undefined)) }
	for text, want := range map[string]func(x, y float64) float64{
		"atan2(y, x)": func(x, y float64) float64 { return undefinedIf(x == 0 && y == 0, math.Atan2(y, x)) },
		"cbrt(x)":     func(x, _ float64) float64 { return math.Cbrt(x) },
		"x^0.3":       func(x, _ float64) float64 { return math.Pow(x, 0.3) },
		"x^-0.3":      func(x, _ float64) float64 { return math.Pow(x, -0.3) },
		"asin(x)":     func(x, _ float64) float64 { return math.Asin(x) },
		"acosh(x)":    func(x, _ float64) float64 { return math.Acosh(x) },
		"atanh(x/2)":  func(x, _ float64) float64 { return math.Atanh(x / 2) },
	} {
		p, err := inequality.Parse("var x, y in [-2, 2]\nprove " + text + " + 9 >= 0")
		if err != nil {
			t.Fatal(err)
		}
		for i := range int64(25) {
			x, y := i%5-2, i/5-2
			value := want(float64(x), float64(y))
			goals, defined := applying(p, float64(x), float64(y))
			if defined == (math.IsNaN(value) || math.IsInf(value, 0)) {
				t.Errorf("%s at (%v, %v) is defined: %v, but Go gives %v", text, x, y, defined, value)
			} else if lo, _ := p.Evaluate(goals[len(goals)-1].Form, []*big.Rat{big.NewRat(x, 1), big.NewRat(y, 1)}); defined && math.Abs(lo-9-value) > 1e-12 {
				t.Errorf("%s at (%v, %v) is %v, want %v", text, x, y, lo-9, value)
			}
		}
	}
}
