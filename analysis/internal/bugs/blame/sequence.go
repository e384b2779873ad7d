package blame

import (
	"cmp"
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// leftState applies if earlier calls with ordinary arguments have left what breaks the check, and
// the caller had no reason to look: the state is out of all range, the call is safe on a new value, the
// function tests other state and so seems to look after itself, or options that can each be left out depend on one another.
func leftState(e *evidence) Cause {
	leaves := e.basis.leaves()
	isOfEarlierCall := func(a *run.Atom) bool { return a.Node.Within(run.ToCall) != nil && a.Node.Origin == run.Argument }
	if !e.IsPublic || e.AllowsPanic || e.isPathMadeUp() || leaves.hasNegative() || len(leaves.where(isOfEarlierCall)) < len(leaves) {
		return Cause{}
	}
	kept := e.own.ofKind(run.Kept)
	// A constant -1 is how an iterator says that it has not started.
	isOutOfRange := len(leaves) > 0 && kept.some(func(a *run.Atom) bool { return a.Value < 0 })
	// Not to move a cursor past the end is up to the caller.
	isPastEnd := !e.isLowerBound() && len(closure(e.Break.Goal.Minus).ofKind(run.Kept)) > 0
	isSpoilt := e.IsSpoilt && len(kept) > 0 && !isPastEnd && !e.own.leaves().some(isCount) && !e.decided.hasNegative()
	needsOption := len(leaves) > 0 && !leaves.some(isNotOfOption) && len(e.bounds) > 0
	if isOutOfRange || isSpoilt || len(kept) > 0 && e.testsOtherState() || needsOption {
		return Cause{Rule: Sequence, Frame: e.Break.Frame}
	}
	return Cause{}
}

// minFields is how many a struct has that is more than a container.
const minFields = 6

// bareValue applies if a method panics on what a constructor without arguments has just made. For a container
// that is the precondition of not being empty, but nobody would think of it for one list among many fields.
func bareValue(e *evidence) Cause {
	receiver := e.Function.Signature.Recv()
	if !e.IsBare || !e.basis.isEmpty() || e.AllowsPanic || e.isPathMadeUp() || len(e.own.ofKind(run.Kept)) == 0 || !e.path.areOrdinary() {
		return Cause{}
	}
	if fields := gotype.StructOf(cmp.Or(gotype.Pointee(receiver.Type()), receiver.Type())); fields == nil || fields.NumFields() < minFields {
		return Cause{}
	}
	return Cause{Rule: Sequence, Frame: e.Break.Frame}
}

// testsOtherState reports whether the check is guarded by a comparison of numbers that earlier calls have left, other than its own.
func (e *evidence) testsOtherState() bool {
	return slices.ContainsFunc(e.tests, func(t test) bool {
		tested := t.atoms()
		isOfState := len(tested.ofKind(run.Kept)) > 0 && !tested.some(func(a *run.Atom) bool { return slices.Contains(e.own, a) })
		return isOfState && t.Frame == e.Break.Frame && t.relation == run.NonNegative && !t.isLoop() && e.controls(t)
	})
}

func isNotOfOption(a *run.Atom) bool {
	built := a.Node.Within(run.ToCall).Parent
	return built.Step.Kind != run.ToElement || !isOptions(built.Parent)
}
