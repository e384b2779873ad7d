package numeric

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// This file reasons about products, after Maréchal and Périn, "A Linearization Technique for
// Multivariate Polynomials Using Convex Polyhedra Based on Handelman-Krivine's Theorem".

// A Prover shows that polynomials are not negative, by sums of products of what it knows.
// Its polynomials are over the variables of a function, as from [ir.Expr.Polynomial].
type Prover struct {
	dimensions
	meter *Meter
	goal  linearize.Goal
}

// NewProver returns one that knows the relations among some facts, and the ranges of their variables and of vars.
func NewProver(fn *ir.Func, meter *Meter, facts Facts, vars []ir.Var, rangeOf func(ir.Var) interval.Interval) *Prover {
	p := &Prover{dimensions: fn.Vars, meter: meter}
	p.goal = linearize.Goal{Constraints: p.relationsAndRanges(facts, append(varsOf(facts.Zeros), vars...), rangeOf, 62), Integral: true}
	for _, zero := range facts.Zeros {
		p.KnowZero(zero)
	}
	return p
}

// relationsAndRanges returns the relations among facts, and the bounds of up to some bits of their variables and of vars.
func (d dimensions) relationsAndRanges(facts Facts, vars []ir.Var, rangeOf func(ir.Var) interval.Interval, bits int) (list []exact.Constraint) {
	vars = slices.Clone(vars)
	for _, c := range facts.Linear {
		if len(c.Terms) > 1 {
			list, vars = append(list, d.constraint(c)), c.AppendVars(vars)
		}
	}
	slices.Sort(vars)
	for _, v := range slices.Compact(vars) {
		list = d.appendBounds(list, v, rangeOf(v), 0, bits)
	}
	return list
}

// KnowNatural adds that a polynomial is not negative.
func (p *Prover) KnowNatural(poly exact.Polynomial) {
	p.goal.Hypotheses = append(p.goal.Hypotheses, linearize.Hypothesis{Poly: p.polynomial(poly)})
}

// KnowZero adds that a polynomial is zero.
func (p *Prover) KnowZero(poly exact.Polynomial) {
	p.goal.Hypotheses = append(p.goal.Hypotheses, linearize.Hypothesis{Poly: p.polynomial(poly), Equality: true})
}

// HasHypotheses reports whether p knows more than linear facts.
func (p *Prover) HasHypotheses() bool { return len(p.goal.Hypotheses) > 0 }

// Proves is true only if a polynomial is not negative wherever all that p knows holds.
func (p *Prover) Proves(poly exact.Polynomial) bool {
	if p.meter.Steps += stepsPerProof; p.meter.OverBudget() {
		return false
	}
	p.meter.stats.HandelmanGoals++
	p.goal.Claim = p.polynomial(poly)
	_, ok := linearize.Prove(p.goal, 0)
	return ok
}

// Linearize returns linear bounds on the result of a product that does not wrap, given facts about its factors.
// They come from a parametric linear program over products of those facts.
func Linearize(fn *ir.Func, meter *Meter, facts Facts, a *ir.Arith, rangeOf func(ir.Var) interval.Interval) ir.Conj {
	d := dimensions(fn.Vars)
	known := polyhedra.New(d.relationsAndRanges(facts, a.Y.AppendVars(a.X.AppendVars(nil)), rangeOf, smallBits)...)
	excess := d.polynomial(a.Dst.Expr().Polynomial().Sub(a.X.Polynomial().Mul(a.Y.Polynomial())))
	var cuts []exact.Constraint
	for _, guard := range []exact.Polynomial{excess, excess.Neg()} {
		meter.Steps += stepsPerProof
		meter.stats.Linearizations++
		// At its limit the method still returns sound cuts.
		result, _ := linearize.Handelman{MaxSteps: maxRegions}.Linearize(context.Background(), known, guard)
		for _, cut := range result.Cuts {
			cuts = append(cuts, cut.Form.AtLeastZero())
		}
	}
	isSteep := func(c exact.Constraint) bool { return steepness(c).Cmp(exact.NewInt(maxCutCoefficient)) > 0 }
	return d.conj(polyhedra.New(cuts...).Relax(isSteep))
}
