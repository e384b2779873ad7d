package bugs

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// certain returns a finding if the invariants show that a check fails whenever it is reached, or in
// a round that its loop always comes to. That round may be beyond the limits of a run.
func certain(t *target) *Finding {
	outcome := t.Outcome
	if outcome.Goal == nil || t.Optional || t.Wraps != nil || outcome.IsCoarse {
		return nil
	}
	for l := outcome.Order.LoopOf(outcome.Block); l != nil; l = l.Parent {
		for _, step := range certainSteps(t.owner.Lowered, outcome.Order, l, outcome.Block) {
			if bug := violation(t, outcome.Invariant.Given(step.when...)); bug != nil {
				bug.Detail, bug.Pos, bug.IsLoop = step.detail, step.test, true
				return bug
			}
		}
	}
	return violation(t, outcome.Invariant)
}

// violation returns the part of a goal that is false throughout an invariant which is not empty.
func violation(t *target, invariant fixpoint.Invariant) *Finding {
	if invariant.Given().Unreachable() {
		return nil
	}
	for _, part := range t.Missing {
		if c := t.Outcome.Goal[part]; invariant.Proves(c.Not()) {
			byOne := c.Relation == ir.NonNegative && invariant.Proves(ir.Constraint{Expr: c.Plus(1)})
			return &Finding{Check: t.Verdict, Cause: blame.Cause{Rule: blame.Certain, Detail: blame.Always}, Part: part, ByOne: byOne}
		}
	}
	return nil
}

// A certainStep is a round that a loop always comes to.
type certainStep struct {
	detail blame.Detail
	when   ir.Conj
	test   token.Pos
}

// certainSteps returns the first and last rounds of l, if b runs in every round and only a counter decides on that.
func certainSteps(fn *lower.Function, order *ir.Order, l *ir.Loop, b *ir.Block) (steps []certainStep) {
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
			steps = append(steps, certainStep{blame.LastStep, ir.Conj{{Expr: margin, Relation: ir.Zero}}, test})
		}
	}
	if len(entries) == 1 {
		first := certainStep{detail: blame.FirstStep, test: test}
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
