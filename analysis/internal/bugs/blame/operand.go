package blame

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// zeroOperand applies if code divides by a value that could have any type, or by one that it could as well add or multiply by.
// That is an interpreter or a template's function, whose operands come from the text that it runs.
func zeroOperand(e *evidence) Cause {
	numbers := e.own.leaves()
	isAsGiven := len(numbers) == 1 && len(e.own.ofKind(run.Derived)) == 0
	if e.Break.Goal.Relation != run.NonZero || e.AllowsPanic || !isAsGiven || !isDynamic(numbers[0]) && !isAmongOperators(e.Break.At) {
		return Cause{}
	}
	// What was made up for one call may really be what a test of another has seen.
	isTested := numbers.has(run.Guess) && slices.ContainsFunc(e.tests, func(t test) bool { return t.atoms().from(run.Guess).some(isDynamic) })
	if isTested {
		return Cause{}
	}
	return Cause{Rule: Data, Detail: Operand}
}

// isAmongOperators reports whether other branches of its function add and multiply the operands of a division.
func isAmongOperators(at ssa.Instruction) bool {
	division, ok := at.(*ssa.BinOp)
	if !ok || division.Y.Referrers() == nil {
		return false
	}
	hasSibling := func(op token.Token) bool {
		return slices.ContainsFunc(*division.Y.Referrers(), func(use ssa.Instruction) bool {
			other, ok := use.(*ssa.BinOp)
			isApart := ok && !other.Block().Dominates(division.Block()) && !division.Block().Dominates(other.Block())
			return isApart && other.Op == op && other.X == division.X && other.Y == division.Y
		})
	}
	return hasSibling(token.ADD) && hasSibling(token.MUL)
}

// isDynamic reports whether an atom is a number that has been taken out of an interface.
func isDynamic(a *run.Atom) bool {
	if a.Kind != run.Number {
		return false
	} else if a.Node.Origin != run.Guess {
		return a.Node.Step.Kind == run.ToDynamic
	}
	call, isCall := a.Node.Parent.Step.At.(*ssa.Call)
	return isCall && call.Call.StaticCallee() != nil && library.Unboxes(call.Call.StaticCallee().String())
}
