// Package blame says whether a check that a run has broken is a bug, and what causes it.
//
// That a function panics on some arguments is no bug by itself: Pop of an empty stack has an evident
// precondition. A bug needs a cause in the code. Each cause is a rule, a pure function of the run's trace.
package blame

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// A Rule is the name of a cause.
type Rule string

// The rules.
const (
	Certain       Rule = "certain"       // the check fails whenever it is reached, or in a round that its loop always comes to
	Contradiction Rule = "contradiction" // the code tests the quantity, but not so as to make the check safe
	Result        Rule = "result"        // a documented result is not handled
	Data          Rule = "data"          // the value is read, received or parsed
	Computed      Rule = "computed"      // the code itself makes the bad number
	Promise       Rule = "promise"       // a function that takes any text panics on some
	Sequence      Rule = "sequence"      // ordinary calls leave state that a later one trips over
)

// A Detail tells apart the ways in which a rule applies.
type Detail uint8

// The details.
const (
	NoDetail Detail = iota

	Always    // certain
	FirstStep // of a loop
	LastStep

	WeakTest    // contradiction: it bounds the quantity, but not enough
	OutrunTest  // it was enough for the first round of a loop
	WrappedTest // it is defeated by a number that wraps
	IgnoredTest // it finds the fault, and the code goes on
	WrongTest   // it is the wrong way round, or of another object
	LateTest    // it comes after the use

	Operand // data: it is one of an interpreter

	ZeroQuotient // computed
	NegativeSize

	HasError // promise: the function has an error for bad input
	HasLook  // it has looked at the text before
)

// A Cause is a rule that applies, and where.
type Cause struct {
	Rule   Rule
	Detail Detail
	Pos    token.Pos  // of the test, or of the call or operation that makes the number
	Frame  *run.Frame // the outermost that it takes to see the cause, if that is known

	// NeedsCallers says that the code is often right all the same, so that a run from outside has to bear the cause out.
	NeedsCallers bool

	// These describe a test. Passed is its value. Tighten says that making it stricter by one cures the bug.
	IsLoop, Passed, Tighten bool
}

// A Case is a broken check, with what is known of the function that its run has started with.
type Case struct {
	Trace *run.Trace
	Break run.Break

	Function  *ssa.Function
	Arguments *run.Node // the root of their tree

	IsExported  bool // callers outside the package can call it
	IsPublic    bool // and the run has built its arguments as they would
	IsInternal  bool // those are of its own module, and know more than its signature
	AllowsPanic bool // its documentation says that it panics
	OnCapacity  bool // the goal is that a bound is within the capacity of a slice
	NeedsWrap   bool // the check is safe unless an int or int64 wraps

	// IsSpoilt says that earlier calls have changed an argument, and that the check is safe on one that has just been made.
	IsSpoilt bool
	IsBare   bool // the receiver is as a constructor without arguments has made it

	LaterTest token.Pos // one that asks, after the check, just what that has taken for granted
}

// A Judgement is what the rules make of a case.
type Judgement struct {
	Cause // without a rule if none applies

	// Excuse says why no rule applies.
	Excuse Excuse

	// IsPublic says that a program outside the package can do just what the run has done.
	IsPublic bool

	// OnCallers says that it is up to the function's callers whether this can happen, and OnState
	// that it takes unexported state, or the result of code that was not run, which has been made up.
	OnCallers, OnState bool

	HasWrapped bool // a number of the goal has
	OnNegative bool // the caller has passed such a number

	// Nodes are the parts of the input that the goal rests on. Deciding are those that the path does.
	Nodes, Deciding []*run.Node
}

// An Excuse is a reason not to report a check that a run has broken.
type Excuse uint8

// The excuses.
const (
	Precondition Excuse = iota // the caller has asked for it
	MadeUpState
	MadeUpResult
	MaybeChecked // by code that was not run
	HugeArgument
)

// rules lists the causes that a trace can show, in the order in which they are tried.
func rules() []func(*evidence) Cause {
	return []func(*evidence) Cause{
		ignoredTest, unhandledResult, weakTest, inputData, wrongTest, lateTest, testedArguments,
		longText, zeroOperand, zeroQuotient, negativeSize, brokenPromise, ownNumbers, leftState, bareValue,
	}
}

// Judge finds the cause of a case.
func Judge(c Case) Judgement {
	e := gather(c)
	j := Judgement{
		IsPublic: c.IsPublic && !e.basis.isMadeUp() && !e.isPathMadeUp(), OnCallers: e.isOnCallers(), OnState: e.basis.isMadeUp(),
		Nodes: e.basis.nodes(), Deciding: e.decided.nodes(), HasWrapped: e.own.hasWrapped(), OnNegative: e.basis.hasNegative(),
	}
	switch {
	case e.isHuge():
		j.Excuse, j.IsPublic = HugeArgument, j.IsPublic && c.NeedsWrap
		return j
	case e.mayBeChecked():
		j.Excuse, j.IsPublic = MaybeChecked, false
		return j
	case e.basis.has(run.Guess) || e.basis.isEmpty() && e.path.has(run.Guess):
		j.Excuse = MadeUpResult
	case e.basis.has(run.Private) || e.basis.isEmpty() && e.path.has(run.Private):
		j.Excuse = MadeUpState
	}
	if slices.ContainsFunc(e.tests, e.isInPairs) || e.mayHaveRoom() || e.basis.from(run.Guess).some(isCompiledIn) {
		return j
	}
	for _, rule := range rules() {
		if j.Cause = rule(e); j.Rule != "" {
			if c.AllowsPanic && (j.IsLoop || j.Detail == OutrunTest) {
				j.Cause = Cause{} // such a test is there to end a scan, and promises nothing
				continue
			}
			j.NeedsCallers = j.NeedsCallers || e.path.hasNegative() || j.Rule == Contradiction && e.isOnBareNumbers()
			break
		}
	}
	return j
}
