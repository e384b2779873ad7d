package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/polyan/polyan/cert/inequality"
	"github.com/polyan/polyan/domain/bound"
	"github.com/polyan/polyan/internal/report"
)

// writeBounds writes a line for each claim, and below it what is known of one that is not proved.
func writeBounds(w io.Writer, name string, p *inequality.Problem, results []bound.Result, maxSteps int) error {
	var b strings.Builder
	for i, r := range results {
		verdict := map[bound.Verdict]string{bound.Proved: "proved", bound.Refuted: "false", bound.Unknown: "unknown"}[r.Verdict]
		fmt.Fprintln(&b, report.Printable(fmt.Sprintf("%s:%d: %s: %s", name, p.Claims[i].Line, verdict, p.Claims[i].Text)))
		for _, line := range describeBound(p, r, maxSteps) {
			fmt.Fprintln(&b, "    "+report.Printable(line))
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func describeBound(p *inequality.Problem, r bound.Result, maxSteps int) (lines []string) {
	if r.Verdict == bound.Proved {
		return nil
	}
	g := r.Goal
	subject := "the expression"
	if g.Operation != "" {
		state := map[bound.Verdict]string{bound.Refuted: "is", bound.Unknown: "may be"}[r.Verdict]
		lines = append(lines, fmt.Sprintf("%s at %d:%d %s undefined", g.Operation, g.Line, g.Column, state))
		subject = cmp.Or(map[inequality.Relation]string{inequality.NonZero: "the divisor"}[g.Relation], "the argument")
	} else if g.Sign == 0 {
		subject = fmt.Sprintf("the margin of the comparison at %d:%d", g.Line, g.Column)
	}
	if r.Verdict == bound.Unknown && g.Relation != inequality.NonZero {
		reached := "none"
		if !math.IsInf(r.Least, 0) {
			side := map[bool]string{false: "at least", true: "at most"}[g.Sign < 0]
			reached = fmt.Sprintf("%s is %s %s", subject, side, formatSide(g, r.Least, true))
		}
		lines = append(lines, "best bound reached: "+reached)
	}
	if r.Point != nil {
		label := map[bound.Verdict]string{bound.Refuted: "counterexample", bound.Unknown: "closest point found"}[r.Verdict]
		lines = append(lines, label+": "+formatPoint(p, r.Point))
		if !math.IsInf(r.Value, 0) {
			lines = append(lines, fmt.Sprintf("there %s is about %s", subject, formatSide(g, r.Value, false)))
		}
	}
	if r.Verdict == bound.Unknown && r.Steps >= maxSteps {
		lines = append(lines, fmt.Sprintf("stopped at -max-steps=%d", maxSteps))
	}
	return lines
}

func formatPoint(p *inequality.Problem, point []*big.Rat) string {
	values := make([]string, len(point))
	for v, x := range point {
		values[v] = p.Variables[v].Name + " = " + x.RatString()
		if digits, exact := x.FloatPrec(); exact {
			values[v] = p.Variables[v].Name + " = " + x.FloatString(digits)
		}
	}
	return cmp.Or(strings.Join(values, ", "), "there are no variables")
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
