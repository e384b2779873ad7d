package blame

import (
	"go/types"
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// The rules of this file blame a number for where it comes from.

// unhandledResult applies if the goal rests on what a library function has found, and on nothing else but what that was given.
func unhandledResult(e *evidence) Cause {
	results := e.own.where(func(a *run.Atom) bool {
		return a.Kind == run.Result || a.Node != nil && a.Node.Origin == run.Documented && a.Kind != run.Spare
	})
	if len(results) == 0 || e.basis.isEmpty() || e.basis.leaves().some(isOwnMaking) || e.basis.hasNegative() || e.own.some(isNumberRead(results)) {
		return Cause{}
	}
	given := results.sources()
	if e.basis.from(run.Argument).some(func(a *run.Atom) bool { return !given.overlaps(atoms{a}) }) {
		return Cause{}
	}
	cause := e.madeBy(Result, NoDetail, results[0])
	cause.NeedsCallers = e.basis.from(run.Argument).some(func(a *run.Atom) bool { return a.Node.Within(run.ToField) != nil })
	return cause
}

// isOwnMaking reports whether an atom is made up, and no part of a text that the package has only taken from its input.
func isOwnMaking(a *run.Atom) bool { return a.Node.Origin.IsMadeUp() && !a.Node.HoldsInput }

// isNumberRead tells the numbers that are read from a text, other than those that merely lead to some results.
func isNumberRead(results atoms) func(*run.Atom) bool {
	given := results.sources()
	return func(a *run.Atom) bool {
		return (a.Kind == run.Byte || a.Kind == run.Parsed) && !slices.Contains(given, a)
	}
}

// inputData applies if the goal would hold but for a value that is read or parsed.
func inputData(e *evidence) Cause {
	data := e.basis.where(isData)
	if len(data) == 0 || e.AllowsPanic || e.basis.has(run.Guess) || e.basis.hasNegative() {
		return Cause{}
	}
	read := append(data.sources(), data...)
	// How often a loop over another text has gone round is no precondition.
	others := e.basis.leaves().where(func(a *run.Atom) bool {
		return !read.overlaps(atoms{a}) && (slices.Contains(e.own, a) || !isFreeText(a) || !e.own.some(isData))
	})
	// What a package keeps to itself may be of its own making, and a number that is large enough fails any table.
	if read.isMadeUp() || len(others) > 0 && !e.isUnchecked(read) && !e.isNegativeRemainder() {
		return Cause{}
	}
	first := slices.MaxFunc(data, func(a, b *run.Atom) int { return int(min(a.Kind, run.Byte)) - int(min(b.Kind, run.Byte)) })
	if parsed := data.ofKind(run.Parsed); len(parsed) > 0 {
		first = parsed[0]
	}
	return e.madeBy(Data, NoDetail, first)
}

// longText applies if the length of a string that the caller gives is an index or a bound in something of a fixed size.
func longText(e *evidence) Cause {
	length := e.Break.Goal.Minus.Sole()
	isOfText := length != nil && length.Kind == run.Length && length.Node.Origin == run.Argument && gotype.String(length.Node.Type.Underlying())
	if !isOfText || e.Break.Goal.Plus != nil || len(e.basis.leaves()) > 1 || e.AllowsPanic {
		return Cause{}
	}
	return Cause{Rule: Data}
}

// isNegativeRemainder reports whether an index is negative although all that the caller has passed is not.
func (e *evidence) isNegativeRemainder() bool {
	index := e.goal.Sole()
	return e.Break.Part == 0 && index != nil && index.Kind == run.Derived && index.Value < 0 && !e.basis.isMadeUp()
}

// isUnchecked reports whether the goal would hold if some wide numbers that have been read were zero, and no test has looked at them.
func (e *evidence) isUnchecked(read atoms) bool {
	value, isWide := e.Break.Goal.Value, false
	for _, t := range e.goal.All() {
		if a := t.Atom; slices.Contains(read, a) && a.Kind != run.Length && a.Kind != run.Result {
			value -= t.Coeff * a.Value
			isWide = isWide || a.Kind != run.Byte && a.Limits.Hi > math.MaxUint8 || t.Coeff < -math.MaxUint8
		}
	}
	isTested := e.basis.isMadeUp() && slices.ContainsFunc(e.events, func(event run.Event) bool {
		return event.Kind == run.Branch && slices.ContainsFunc(e.goal.All(), func(t run.Term) bool {
			return slices.Contains(read, t.Atom) && event.Form().Coeff(t.Atom)*t.Coeff > 0
		})
	})
	return isWide && !isTested && e.Break.Goal.Relation.Holds(value)
}

// brokenPromise applies if an exported function that takes text shows that it takes any, and the goal rests on nothing else.
func brokenPromise(e *evidence) Cause {
	subject := e.basis.leaves()
	if len(subject) == 0 && e.IsPublic && !e.isPathMadeUp() {
		subject = e.contentTested()
	}
	if !e.IsExported || e.IsInternal || e.AllowsPanic || len(subject) == 0 || subject.some(func(a *run.Atom) bool { return !isFreeText(a) }) {
		return Cause{}
	}
	if isStoredTo(e.Break.At) {
		return Cause{} // the text is a buffer, even if no run has got to write to it
	}
	// What it takes to get here may be a text for which the code that was not run would answer otherwise.
	if e.path.from(run.Guess).some(func(a *run.Atom) bool { return a.Kind == run.Number && e.Trace.Input.Of(a.Node).N > 1 }) {
		return Cause{}
	}
	whole := parameterOf(subject[0].Node)
	if subject.some(func(a *run.Atom) bool { return parameterOf(a.Node) != whole }) {
		return Cause{}
	}
	if run.CanFail(e.Function.Signature) {
		return Cause{Rule: Promise, Detail: HasError, Frame: e.Break.Frame}
	}
	if !e.basis.isEmpty() && e.contentTested().some(func(a *run.Atom) bool { return a.Node.IsPartOf(whole) && (a.Kind != run.Length || a.Value > 0) }) {
		return Cause{Rule: Promise, Detail: HasLook, Frame: e.Break.Frame}
	}
	return Cause{}
}

func isStoredTo(at ssa.Instruction) bool {
	address, ok := at.(*ssa.IndexAddr)
	return ok && slices.ContainsFunc(*address.Referrers(), func(use ssa.Instruction) bool {
		store, ok := use.(*ssa.Store)
		return ok && store.Addr == address
	})
}

// contentTested returns the parts of texts whose content, and not just whose length, a branch of the last call has gone by.
func (e *evidence) contentTested() atoms {
	var forms []*run.Form
	for _, a := range e.latest {
		if a.Kind == run.Byte || a.Node == nil && (a.Kind == run.Result || a.Kind == run.Parsed || a.Kind == run.Derived) {
			forms = append(forms, a.Form())
		}
	}
	return closure(forms...).leaves().where(func(a *run.Atom) bool { return a.Node.IsText })
}

// isFreeText reports whether an atom is of a text that is passed as a parameter, or in a list, and that is not there to be written to.
func isFreeText(a *run.Atom) bool {
	n := a.Node
	if n.Origin == run.Data {
		return true
	} else if n.Step.Kind == run.ToField && n.Origin == run.Argument {
		return n.IsText && !n.IsWritten && isOfItem(n)
	} else if n.Step.Kind == run.ToElement && gotype.ElementOfSlice(n.Parent.Type) != nil {
		if n = n.Parent; n.Step.Kind == run.ToField && n.Origin == run.Argument && isWords(n) && a.Node.IsText {
			return true
		}
	}
	_, isDefined := types.Unalias(n.Type).(*types.Named)
	return isText(a) && n.Origin == run.Argument && n.Step.Kind == run.ToParameter && !a.Node.IsWritten && !isDefined
}

// isOfItem reports whether a field is of an element of a list or map that a struct holds. Those are the parts of a message or a document.
func isOfItem(field *run.Node) bool {
	item := field.Within(run.ToElement)
	return item != nil && item.Parent.Step.Kind == run.ToField
}

// parameterOf returns the innermost parameter that n is a part of, or else the top of its tree.
func parameterOf(n *run.Node) *run.Node {
	if parameter := n.Within(run.ToParameter); parameter != nil {
		return parameter
	}
	return n.Top()
}
