package bound

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// A failure is what is known of a goal that has no proof.
type failure struct {
	problem             *inequality.Problem
	goal                inequality.Goal
	refuted, seemsFalse bool
	least               float64    // a lower bound on the goal's form
	point               []*big.Rat // or nil
	value               float64    // about the goal's form at point
}

func (f failure) result() Result {
	r := Result{Undefined: f.goal.Operation, Margin: f.least}
	if f.refuted {
		r.Verdict = Refuted
	}
	if f.goal.Relation == inequality.NonZero {
		r.Margin = math.Inf(-1)
	}
	r.Point = coordinates(f.problem, f.point)
	r.Explanation = f.explain(r)
	return r
}

func coordinates(p *inequality.Problem, point []*big.Rat) (named []Coordinate) {
	for v, x := range point {
		named = append(named, Coordinate{p.Variables[v].Name, x})
	}
	return named
}

func (f failure) explain(r Result) (lines []string) {
	g, subject := f.goal, "the expression"
	state, label := "may be", "closest point found"
	if f.refuted {
		state, label = "is", "counterexample"
	}
	if g.Operation != "" {
		lines = append(lines, fmt.Sprintf("%s at %d:%d %s undefined", g.Operation, g.Line, g.Column, state))
		if subject = "the argument"; g.Relation == inequality.NonZero {
			subject = "the divisor"
		}
	} else if g.Sign == 0 {
		subject = fmt.Sprintf("the margin of the comparison at %d:%d", g.Line, g.Column)
	}
	if !f.refuted && g.Relation != inequality.NonZero {
		reached := "none"
		if !math.IsInf(f.least, 0) {
			side := map[bool]string{false: "at least", true: "at most"}[g.Sign < 0]
			reached = fmt.Sprintf("%s is %s %s", subject, side, formatSide(g, f.least, true))
		}
		lines = append(lines, "best bound reached: "+reached)
	}
	if len(r.Point) > 0 {
		lines, subject = append(lines, label+": "+formatPoint(r.Point)), "there "+subject
	}
	if f.point != nil && !math.IsInf(f.value, 0) {
		lines = append(lines, fmt.Sprintf("%s is about %s", subject, formatSide(g, f.value, false)))
	}
	if f.seemsFalse && !f.refuted {
		lines = append(lines, "so the claim seems false, but no such point could be confirmed exactly")
	}
	return lines
}

func formatPoint(point []Coordinate) string {
	values := make([]string, len(point))
	for i, x := range point {
		values[i] = x.Name + " = " + formatRational(x.Value)
	}
	return strings.Join(values, ", ")
}

func formatRational(x *big.Rat) string {
	if digits, exact := x.FloatPrec(); exact {
		return x.FloatString(digits)
	}
	return x.RatString()
}

// formatSide writes the value of the side of a comparison that is not constant, given the margin by which it
// holds, with digits enough to tell it from the constant. A bound is first weakened by what rounding might gain.
func formatSide(g inequality.Goal, margin float64, isBound bool) string {
	if isBound {
		margin -= math.Abs(margin) / 500
	}
	if g.Sign == 0 || g.Bound.Sign() == 0 {
		return strconv.FormatFloat(0+margin*float64(cmp.Or(g.Sign, 1)), 'g', 4, 64)
	}
	constant := new(big.Float).SetPrec(5000).SetRat(g.Bound)
	if margin == 0 || math.IsInf(margin, 0) {
		return constant.Add(constant, big.NewFloat(margin*float64(g.Sign))).Text('g', 30)
	}
	_, exponent := math.Frexp(margin)
	digits := 6 + max(0, constant.MantExp(nil)-exponent)*302/1000
	return constant.Add(constant, big.NewFloat(margin*float64(g.Sign))).Text('g', digits)
}
