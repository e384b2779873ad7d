package blame

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// isCount tells a number of the input from a truth value, both of which any caller may choose.
func isCount(a *run.Atom) bool {
	return a.Kind == run.Number && !gotype.Boolean(a.Node.Type.Underlying())
}

// areOrdinary reports whether the numbers among some atoms are positive, and their lists not empty.
func (s atoms) areOrdinary() bool {
	return !s.leaves().some(func(a *run.Atom) bool {
		isQuantity := isCount(a) || a.Kind == run.Length && !a.Node.IsText
		return isQuantity && !(numberOf(a) > 0)
	})
}

// zeroQuotient applies if a divisor is itself a quotient of ordinary numbers, which has come out as zero.
func zeroQuotient(e *evidence) Cause {
	quotient := e.goal.Sole()
	if e.Break.Goal.Relation != run.NonZero || quotient == nil || quotient.Kind != run.Quotient || e.AllowsPanic {
		return Cause{}
	}
	isOpen := e.basis.leaves().some(func(a *run.Atom) bool { return !a.Node.Origin.IsMadeUp() })
	// Whatever a package keeps as the dividend, a long enough text or list makes the divisor greater.
	// So does what a loop has gathered, such as the greatest of some widths.
	grows := func(a *run.Atom) bool { return a.Kind == run.Length || a.Kind == run.Round }
	outgrows := len(quotient.Sources) > 1 && closure(quotient.Sources[1]).some(grows)
	if !isOpen && !outgrows || !e.basis.from(run.Argument).areOrdinary() || !e.basis.ofKind(run.Number).areOrdinary() {
		return Cause{}
	}
	cause := e.madeBy(Computed, ZeroQuotient, quotient)
	cause.NeedsCallers = !outgrows
	return cause
}

// negativeSize applies if the code takes the length of a text off a width, and uses what is left as a size or a bound.
func negativeSize(e *evidence) Cause {
	_, isCall := e.Break.At.(*ssa.Call)
	isSize := e.isLowerBound() || isCall && e.Break.Goal.Relation == run.NonNegative && e.Break.Part == 0 && !e.Break.Fits
	if !isSize || e.basis.isMadeUp() || !e.basis.areOrdinary() || e.AllowsPanic {
		return Cause{}
	}
	var takesText bool
	for _, t := range e.goal.All() {
		isLength := t.Atom.Kind == run.Length || t.Atom.Kind == run.Result
		if isUnset := t.Atom.Kind == run.Kept && t.Atom.Value == 0; isLength && t.Coeff > 0 || isUnset {
			return Cause{}
		} else if isLength {
			takesText = takesText || closure(t.Atom.Form()).some(func(a *run.Atom) bool { return a.Node != nil && a.Node.IsText })
		}
	}
	if !takesText {
		return Cause{}
	}
	return Cause{Rule: Computed, Detail: NegativeSize, Frame: e.Break.Frame, NeedsCallers: true}
}

// ownNumbers applies if the code makes the numbers of the goal, and not merely because of how much it was given.
func ownNumbers(e *evidence) Cause {
	if !e.own.isEmpty() || e.own.hasWrapped() || e.OnCapacity && e.goal == nil || e.isPathMadeUp() || e.AllowsPanic || e.path.hasNegative() {
		return Cause{}
	}
	// The callers of an internal package know what form its arguments must have.
	if e.IsInternal && e.path.has(run.Argument) || slices.ContainsFunc(e.events, isShortCopy) {
		return Cause{}
	}
	isOnState := len(e.own.ofKind(run.Kept)) > 0
	if isOnState && len(e.contentTested()) == 0 || (isOnState || len(e.path.ofKind(run.Kept)) > 0) && !e.IsPublic {
		return Cause{}
	}
	for _, t := range e.tests {
		quantities := atoms(nil)
		for _, term := range t.form.All() {
			if a := term.Atom; a.Node != nil && a.Node.Origin == run.Argument && !a.Node.IsText && !isOptions(a.Node) && a.Node.Step.Kind != run.ToElement {
				quantities = append(quantities, a)
			}
		}
		// The mean of no numbers has a precondition, and so has a switch that is given none of its cases.
		isNone := (t.isLoop() || !e.controls(t)) && !quantities.areOrdinary()
		isUnlisted := t.relation == run.NonZero && quantities.some(isCount) && !e.controls(t)
		if isNone || isUnlisted {
			return Cause{}
		}
	}
	if e.bounds.from(run.Argument).some(func(a *run.Atom) bool { return !a.Node.IsText }) && !e.wantsAny() {
		return Cause{}
	}
	return Cause{Rule: Computed, Frame: e.Break.Frame, NeedsCallers: true}
}

// isShortCopy reports whether an event is a copy that has gone by the room in a buffer of the caller's.
func isShortCopy(event run.Event) bool {
	call, ok := event.At.(*ssa.Call)
	if !ok || event.Kind != run.Decision {
		return false
	}
	builtin, ok := call.Call.Value.(*ssa.Builtin)
	return ok && builtin.Name() == "copy" && closure(event.Plus, event.Minus).has(run.Argument)
}

// isOptions reports whether n is a list of functions.
func isOptions(n *run.Node) bool {
	element := gotype.ElementOfSlice(n.Type)
	if element == nil {
		return false
	}
	_, isFunction := element.Underlying().(*types.Signature)
	return isFunction
}

// wantsAny reports whether the check asks no more of what a loop has gathered than that there is some.
func (e *evidence) wantsAny() bool {
	if e.Break.Goal.Relation == run.NonZero {
		return true
	}
	asksMore := slices.ContainsFunc(e.Break.At.Operands(nil), func(operand *ssa.Value) bool {
		k, ok := (*operand).(*ssa.Const)
		return ok && k.Value != nil && gotype.Integer(k.Type().Underlying()) && k.Int64() > 0
	})
	return !asksMore && e.Break.Goal.Value == -1 && !slices.ContainsFunc(e.goal.All(), func(t run.Term) bool { return t.Coeff < 0 })
}
