// Package witness decides which unproved checks are bugs in the code at hand.
package witness

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/lower"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A Cause says why a check is a bug.
type Cause struct {
	Rule Rule
	Part int // the constraint of the goal that is violated

	// ByOne says that the constraint misses by the least amount.
	ByOne bool

	// Pos is the test of the loop, for FirstStep and LastStep, if it has a position.
	Pos token.Pos
}

// A Rule is a kind of cause.
type Rule uint8

// The rules.
const (
	Always    Rule = iota // the check fails whenever it is reached
	FirstStep             // it fails in the first round of a loop
	LastStep              // it fails in the last round of a loop
)

// Blame returns the cause of an unproved check, or nil if the fault may lie elsewhere or there may be none.
func Blame(fn *lower.Function, v prove.Verdict) *Cause {
	outcome := v.Outcome
	if outcome.Proved || outcome.Goal == nil || v.Optional {
		return nil
	}
	for l := outcome.Order.LoopOf(outcome.Block); l != nil; l = l.Parent {
		for _, step := range certainSteps(fn, outcome.Order, l, outcome.Block) {
			if cause := violation(outcome, outcome.Invariant.Given(step.when...)); cause != nil {
				cause.Rule, cause.Pos = step.rule, step.test
				return cause
			}
		}
	}
	return violation(outcome, outcome.Invariant)
}

// violation returns the part of a goal that is false throughout an invariant which is not empty.
func violation(outcome fixpoint.Outcome, invariant fixpoint.Invariant) *Cause {
	if invariant.Given().Unreachable() {
		return nil
	}
	for _, part := range outcome.Missing {
		if c := outcome.Goal[part]; invariant.Proves(c.Not()) {
			return &Cause{Part: part, ByOne: c.Relation == ir.NonNegative && invariant.Proves(ir.Constraint{Expr: c.Plus(1)})}
		}
	}
	return nil
}

// A step is a round that a loop always comes to.
type step struct {
	rule Rule
	when ir.Conj
	test token.Pos
}

// certainSteps returns the first and last rounds of l, if b runs in every round and only a counter decides on that.
func certainSteps(fn *lower.Function, order *ir.Order, l *ir.Loop, b *ir.Block) (steps []step) {
	if !order.IsNatural(l) {
		return nil
	}
	var entries []*ir.Edge
	for _, e := range l.Head.Preds {
		if !order.Holds(l, e.From) {
			entries = append(entries, e)
		} else if !fn.Source(b).Dominates(fn.Source(e.From)) {
			return nil
		}
	}
	counters := order.Counters(l)
	var test token.Pos
	for _, block := range l.Blocks {
		stay := slices.IndexFunc(block.Succs, func(e *ir.Edge) bool { return order.Holds(l, e.To) })
		if len(block.Succs) != 2 || order.Holds(l, block.Succs[1-stay].To) {
			continue
		}
		after := fn.Source(b).Dominates(fn.Source(block))
		guard := block.Succs[stay].Guard
		if len(guard) != 1 || guard[0].Relation != ir.NonNegative || !countsDown(l, counters, guard[0].Expr) {
			if !after {
				return nil
			}
			continue
		}
		source := fn.Source(block).Instrs
		test = source[len(source)-1].(*ssa.If).Cond.Pos()
		margin := guard[0].Expr
		if after {
			margin = margin.Plus(1)
		}
		if fallsByOne(counters, margin) {
			steps = append(steps, step{LastStep, ir.Conj{{Expr: margin, Relation: ir.Zero}}, test})
		}
	}
	if len(entries) == 1 {
		first := step{rule: FirstStep, test: test}
		for _, m := range entries[0].Moves {
			if slices.ContainsFunc(counters, func(c ir.Counter) bool { return c.Var == m.Dst }) {
				first.when = append(first.when, ir.Equal(m.Dst.Expr(), m.Src))
			}
		}
		steps = append(steps, first)
	}
	return steps
}

// countsDown reports whether e holds a counter, and nothing else that l changes.
func countsDown(l *ir.Loop, counters []ir.Counter, e ir.Expr) bool {
	isCounter := func(v ir.Var) bool {
		return slices.ContainsFunc(counters, func(c ir.Counter) bool { return c.Var == v })
	}
	changes := func(v ir.Var) bool { return e.Coeff(v) != 0 && !isCounter(v) }
	for _, b := range l.Blocks {
		for _, s := range b.Stmts {
			if slices.ContainsFunc(ir.Defs(s), changes) {
				return false
			}
		}
		for _, edge := range b.Preds {
			if slices.ContainsFunc(edge.Moves, func(m ir.Move) bool { return changes(m.Dst) }) {
				return false
			}
		}
	}
	return slices.ContainsFunc(e.AppendVars(nil), isCounter)
}

// fallsByOne reports whether every way round the loop lowers e by exactly 1, so that it cannot skip a value.
func fallsByOne(counters []ir.Counter, e ir.Expr) bool {
	for edge := range counters[0].Steps {
		var change int64
		for _, c := range counters {
			change += e.Coeff(c.Var) * c.Steps[edge]
		}
		if change != -1 {
			return false
		}
	}
	return true
}
