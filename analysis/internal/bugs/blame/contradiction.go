package blame

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

func sameForm(a, b *run.Form) bool { return slices.Equal(a.All(), b.All()) }

func negated(f *run.Form) *run.Form { return run.Combine(-1, f, 0, nil) }

// margins returns the forms that must not be negative for the goal to hold, on either side of a divisor's zero.
func (e *evidence) margins() []bound {
	switch goal := e.Break.Goal; {
	case e.goal == nil:
		return nil
	case goal.Relation == run.NonZero:
		return []bound{{e.goal, -1}, {negated(e.goal), -1}}
	case goal.Relation == run.Zero && goal.Value > 0:
		return []bound{{negated(e.goal), -goal.Value}}
	default:
		return []bound{{e.goal, goal.Value}}
	}
}

// ignoredTest applies if a test has found just what breaks the check, and the code goes on.
func ignoredTest(e *evidence) Cause {
	for _, t := range e.tests {
		// A loop over nothing tests nothing, unless the goal is about its own variable.
		if t.isLoop() && len(e.own.ofKind(run.Round)) == 0 || isExtreme(t.At) || e.isSpecialCase(t) || t.frame != t.Frame && !t.isLoop() {
			continue
		}
		for _, margin := range e.margins() {
			isFound := slices.ContainsFunc(t.sides(), func(side bound) bool {
				return sameForm(side.form, negated(margin.form)) && side.slack+margin.slack == -1
			})
			// Only a test of its sign shows that the code expects a negative number.
			isUnexpected := (e.basis.hasNegative() || e.isLowerBound()) && !t.hasConstant()
			if isFound && !isUnexpected && e.isPlain(t) && !leavesToRuntime(t) {
				cause := t.cite(IgnoredTest)
				cause.NeedsCallers = t.isLoop() // they may have put something there that stops the loop
				return cause
			}
		}
	}
	return Cause{}
}

// isSpecialCase reports whether a caller has only asked for one size, on its way to something else.
func (e *evidence) isSpecialCase(t test) bool {
	return t.relation == run.Zero && t.frame != e.Break.Frame && !e.controls(t) && t.atoms().some(func(a *run.Atom) bool { return a.Value > 0 })
}

// leavesToRuntime reports whether the other way of a test panics, so that this one is evidently left to panic by itself.
func leavesToRuntime(t test) bool {
	other := t.At.Block().Succs[1-t.Part]
	return slices.ContainsFunc(append([]*ssa.BasicBlock{other}, other.Succs...), func(b *ssa.BasicBlock) bool {
		_, panics := b.Instrs[len(b.Instrs)-1].(*ssa.Panic)
		return panics
	})
}

// weakTest applies if one test, or two together, bound how far the goal can be missed, but not to zero.
func weakTest(e *evidence) Cause {
	for _, margin := range e.margins() {
		for _, t := range e.tests {
			for _, side := range t.sides() {
				if cause := e.tooWeak(t, side, margin); cause.Rule != "" {
					return cause
				}
			}
		}
	}
	if len(e.basis.ofKind(run.Round)) == 0 && len(e.goal.All()) < 2 || e.basis.isMadeUp() || e.Break.Goal.Relation != run.NonNegative {
		return Cause{}
	}
	return e.weakPair()
}

func (e *evidence) tooWeak(t test, side, margin bound) Cause {
	// A loop that the data alone ends carries on from where a test before it was enough.
	isOwnLoop := slices.ContainsFunc(side.form.All(), func(term run.Term) bool { return term.Atom.Kind == run.Round && margin.form.Coeff(term.Atom) != 0 })
	isStale := (!t.isLoop() || isOwnLoop) && len(e.bounds.leaves().where(func(a *run.Atom) bool { return !e.own.overlaps(atoms{a}) })) == 0
	withoutRounds := margin.form.Without(func(a *run.Atom) bool { return a.Kind == run.Round && side.form.Coeff(a) == 0 })
	isScanned := slices.ContainsFunc(margin.form.All(), func(term run.Term) bool {
		return term.Atom.Kind == run.Round && !countsRounds(side.form, atoms{term.Atom})
	})
	isMatch := sameForm(side.form, margin.form) || (isStale || isRange(t) && !isScanned) && sameForm(side.form, withoutRounds)
	isAtEdge := side.slack == 0 || e.Break.Goal.Relation != run.NonZero
	// A limit that the run has computed matches any other, unless the source states it.
	isByChance := e.isLowerBound() && (t.Plus == nil || t.Minus == nil) || !t.form.Varies()
	isUnexpected := (e.basis.hasNegative() || isByChance) && !t.hasConstant()
	// The test with which a range over a number starts says nothing of what the loop gathers.
	isOfRange := isRange(t) && t.hasConstant()
	if t.relation == run.Zero && t.Kind == run.Branch && e.Break.Goal.Relation == run.NonZero && leavesToRuntime(t) {
		return Cause{}
	}
	if !isMatch || e.isSpecialCase(t) || !isAtEdge || isOfRange || isUnexpected || t.frame != t.Frame && t.isLoop() || !e.isPlain(t) {
		return Cause{}
	}
	if e.hasWrapped(t) {
		return t.cite(WrappedTest)
	}
	cause := t.cite(WeakTest)
	if !t.isLoop() && (!sameForm(side.form, margin.form) || e.isRepeated(t)) {
		cause.Detail, cause.NeedsCallers = OutrunTest, true
	}
	// A loop says little of a scan within it or within a callee, which may rely on a sentinel.
	isHandedOn := t.frame != e.Break.Frame && e.own.some(isText)
	cause.NeedsCallers = cause.NeedsCallers || t.isLoop() && (isScanned || isHandedOn)
	// A list that is not empty often has a size that the callers see to.
	cause.NeedsCallers = cause.NeedsCallers || asksForAny(t) && !isText(t.form.Sole())
	isByOne := margin.slack-side.slack == -1 && sameForm(side.form, margin.form)
	cause.Tighten = isByOne && t.Frame == e.Break.Frame && t.relation == run.NonNegative && t.Kind == run.Branch && !e.isRepeated(t)
	return cause
}

func (e *evidence) hasWrapped(t test) bool { return t.atoms().hasWrapped() || e.own.hasWrapped() }

// maxPaired is how many tests are tried in pairs.
const maxPaired = 24

func (e *evidence) weakPair() Cause {
	near := e.tests[:min(len(e.tests), maxPaired)]
	for i, t := range near {
		for _, side := range t.sides() {
			rest := run.Combine(1, e.goal, -1, side.form)
			for _, u := range near[i+1:] {
				if !slices.ContainsFunc(u.sides(), func(other bound) bool { return sameForm(other.form, rest) }) || t.frame != t.Frame || u.frame != u.Frame {
					continue
				} else if t.isLoop() && !u.isLoop() && e.controls(u) {
					return u.cite(WeakTest)
				} else if !t.isLoop() && e.controls(t) && e.controls(u) {
					return t.cite(WeakTest)
				}
			}
		}
	}
	return Cause{}
}

// isRepeated reports whether the check has been passed since a test.
func (e *evidence) isRepeated(t test) bool {
	return slices.ContainsFunc(e.events[t.index:], func(event run.Event) bool { return event.At == e.Break.At && int(event.Part) == e.Break.Part })
}

// isPlain reports whether a test can be blamed although what it tests has been made up. That may have invariants
// which no test shows, so the test has to speak of a definite size, and be the last word before the check.
func (e *evidence) isPlain(t test) bool {
	if !e.basis.isMadeUp() {
		return true
	} else if t.hasConstant() && t.constant().IsNil() || e.hasWrapped(t) || e.basis.has(run.Data) || e.basis.from(run.Private).some(isNegative) {
		return false
	}
	if _, isCut := e.Break.At.(*ssa.Slice); isCut && t.isLoop() {
		return false // it takes a list with an element twice, which the package may never make
	}
	isLastWord := !slices.ContainsFunc(e.events[t.index+1:], func(event run.Event) bool {
		others := closure(event.Plus, event.Minus).where(isTelling).leaves().where(func(a *run.Atom) bool { return !e.basis.overlaps(atoms{a}) })
		return event.Kind == run.Branch && others.isMadeUp() || !e.Break.Frame.IsUnder(event.Frame) && !isPredicate(event.Frame.Function)
	})
	// A list that the run has made may be as short as it is only because of what was made up.
	isOfMadeList := e.Break.Part > 0 && e.Break.Goal.Plus == nil && !hasFixedLength(e.Break.At)
	return isLastWord && !isOfMadeList && t.Frame == e.Break.Frame && t.comparison() != nil && !e.isRepeated(t) && !asksForAny(t) && e.controls(t) != e.isAgainst(t)
}

func hasFixedLength(at ssa.Instruction) bool {
	indexed := *at.Operands(nil)[0]
	_, isConstant := indexed.(*ssa.Const)
	load, isLoad := indexed.(*ssa.UnOp)
	if isLoad {
		_, isConstant = load.X.(*ssa.Global)
	}
	return isConstant || gotype.Some(indexed.Type(), func(t types.Type) bool { return gotype.ArrayOf(t) != nil })
}

// isAgainst reports whether a test has come out against the goal.
func (e *evidence) isAgainst(t test) bool {
	return t.relation == run.NonNegative && sameForm(t.form, negated(e.goal)) && !t.isLoop() && !e.controls(t)
}

// asksForAny reports whether a test has only found that a list is not empty.
func asksForAny(t test) bool {
	a := t.form.Sole()
	return a != nil && a.Kind == run.Length && slices.ContainsFunc(t.sides(), func(side bound) bool {
		return side.form.Coeff(a) > 0 && a.Value-side.slack == 1 && t.relation != run.Zero
	})
}

// isInPairs reports whether a loop takes several elements at a time of a list, which is then evidently made of such groups.
// That is not so for a text that comes from outside.
func (e *evidence) isInPairs(t test) bool {
	compared := t.comparison()
	isOfGoal := sameForm(t.form, e.goal.Without(func(a *run.Atom) bool { return a.Kind == run.Round && t.form.Coeff(a) == 0 }))
	if compared == nil || !t.isLoop() || isRange(t) || !isOfGoal || !e.basis.isMadeUp() && !e.own.leaves().some(func(a *run.Atom) bool { return !a.Node.IsText }) {
		return false
	}
	phi, ok := compared.X.(*ssa.Phi)
	return !ok && e.basis.isMadeUp() || ok && !slices.ContainsFunc(phi.Edges, stepsByOne)
}

// stepsByOne reports whether a value is another plus or less 1.
func stepsByOne(v ssa.Value) bool {
	sum, ok := v.(*ssa.BinOp)
	if !ok {
		return false
	}
	stride, ok := sum.Y.(*ssa.Const)
	return ok && stride.Value != nil && constant.Compare(stride.Value, token.EQL, constant.MakeInt64(1))
}

const maxSlack = 256

// wrongTest applies if a test relates just the numbers of the goal, but the wrong way, or is of an object that the code has no other use for.
func wrongTest(e *evidence) Cause {
	leaves := e.basis.leaves()
	if e.basis.isMadeUp() || e.basis.hasNegative() || len(leaves) == 0 || e.Break.Goal.Relation != run.NonNegative || e.isSettingTooSmall() {
		return Cause{}
	}
	for _, t := range e.tests {
		if t.isLoop() || t.Frame != t.frame || t.relation == run.NonZero && len(t.sides()) == 0 {
			continue
		}
		tested := t.atoms()
		isNear := t.value < maxSlack // it is no test against a limit far away
		isRelated := len(leaves) > 1 && isNear && t.relation == run.NonNegative && !leaves.some(func(a *run.Atom) bool { return t.form.Coeff(a) == 0 })
		// A clamp speaks for the code's care only together with a test of the numbers themselves.
		if isRelated && !tested.isMadeUp() && (e.controls(t) || e.areAllGuarded(leaves.ofKind(run.Number))) || t.Frame == e.Break.Frame && e.isOfAnother(t) {
			return t.cite(WrongTest)
		}
	}
	return Cause{}
}

// isSettingTooSmall reports whether a size or a divisor fails on a number that the caller has put in a field.
// A test that holds the input against such a limit takes the limit itself for sound.
func (e *evidence) isSettingTooSmall() bool {
	isSetting := func(a *run.Atom) bool { return isCount(a) && a.Node.Step.Kind == run.ToField }
	return (e.isLowerBound() || e.Break.Goal.Relation == run.NonZero) && e.own.from(run.Argument).some(isSetting)
}

// guardOf returns the first test that rejects some values of an atom, or nil.
func (e *evidence) guardOf(a *run.Atom) *test {
	for i, t := range slices.Backward(e.tests) {
		if !t.isLoop() && t.Frame == t.frame && slices.Contains(t.atoms(), a) && e.controls(t) {
			return &e.tests[i]
		}
	}
	return nil
}

func (e *evidence) areAllGuarded(s atoms) bool {
	return len(s) > 0 && !s.some(func(a *run.Atom) bool { return e.guardOf(a) == nil })
}

func (e *evidence) isOfAnother(t test) bool {
	return slices.ContainsFunc(t.sides(), func(side bound) bool {
		swapped := run.Combine(1, side.form, -1, e.goal).All()
		isSwap := len(swapped) == 2 && swapped[0].Coeff == -swapped[1].Coeff && len(side.form.All()) == len(e.goal.All())
		return isSwap && isParameterLength(swapped[0].Atom) && isParameterLength(swapped[1].Atom) &&
			side.slack == 0 && e.Break.Goal.Value == -1 && e.controls(t) && measuresInVain(t.comparison())
	})
}

func isParameterLength(a *run.Atom) bool {
	return a.Kind == run.Length && a.Node.Step.Kind == run.ToParameter
}

// measuresInVain reports whether a comparison takes the length of a parameter that is used for nothing else.
func measuresInVain(compared *ssa.BinOp) bool {
	isLength := func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		return ok && call.Call.Value.Name() == "len"
	}
	return compared != nil && slices.ContainsFunc([]ssa.Value{compared.X, compared.Y}, func(operand ssa.Value) bool {
		call, ok := operand.(*ssa.Call)
		if !ok || !isLength(call) {
			return false
		}
		param, ok := call.Call.Args[0].(*ssa.Parameter)
		return ok && !slices.ContainsFunc(*param.Referrers(), func(use ssa.Instruction) bool {
			_, isDebug := use.(*ssa.DebugRef)
			return !isDebug && !isLength(use)
		})
	})
}

// lateTest applies if a later test asks just what the check has taken for granted.
func lateTest(e *evidence) Cause {
	if !e.LaterTest.IsValid() || e.basis.has(run.Guess) {
		return Cause{}
	}
	return Cause{Rule: Contradiction, Detail: LateTest, Pos: e.LaterTest, Frame: e.Break.Frame}
}

// testedArguments applies to a goal that is not linear, if the code has rejected some values of each number in it, and lets these through.
func testedArguments(e *evidence) Cause {
	isLinear := !slices.ContainsFunc(e.goal.All(), func(t run.Term) bool { return t.Atom.Kind == run.Derived || t.Atom.Kind == run.Quotient })
	if isLinear && len(e.own.ofKind(run.Wrapped)) == 0 || e.basis.isEmpty() || e.basis.isMadeUp() || e.basis.hasNegative() {
		return Cause{}
	}
	leaves := e.basis.leaves()
	if !e.areAllGuarded(leaves) || e.isSettingTooSmall() {
		return Cause{}
	}
	cited := e.guardOf(append(leaves.ofKind(run.Number), leaves...)[0])
	cause := cited.cite(WeakTest)
	if cause.NeedsCallers = true; e.hasWrapped(*cited) {
		cause.Detail = WrappedTest
	}
	return cause
}
