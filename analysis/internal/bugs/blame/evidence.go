package blame

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// evidence is a case, with what the rules ask of it worked out.
type evidence struct {
	Case
	goal   *run.Form // without the marks that do not tell one number from another
	events []run.Event
	tests  []test // the latest first

	own     atoms // all that the goal is computed from
	bounds  atoms // what ends the loops whose variables are among those
	basis   atoms // both
	decided atoms // all that the branches on the way went by
	latest  atoms // those that the branches of the last call went by
	path    atoms // those of them that a real run may not find so
}

// atoms is a set of them that holds the sources of each.
type atoms []*run.Atom

func closure(forms ...*run.Form) atoms { return slices.Collect(run.Atoms(forms...)) }

func (s atoms) where(chosen func(*run.Atom) bool) (some atoms) {
	for _, a := range s {
		if chosen(a) {
			some = append(some, a)
		}
	}
	return some
}

func (s atoms) some(chosen func(*run.Atom) bool) bool { return slices.ContainsFunc(s, chosen) }

func (s atoms) ofKind(kind run.AtomKind) atoms {
	return s.where(func(a *run.Atom) bool { return a.Kind == kind })
}

// leaves returns the atoms that are parts of the input.
func (s atoms) leaves() atoms {
	return s.where(func(a *run.Atom) bool { return a.Node != nil && a.Kind != run.Spare })
}

// sources returns all that some atoms are computed from.
func (s atoms) sources() atoms {
	var forms []*run.Form
	for _, a := range s {
		forms = append(forms, a.Sources...)
	}
	return closure(forms...)
}

func (s atoms) isEmpty() bool { return len(s.leaves()) == 0 }

func (s atoms) nodes() (nodes []*run.Node) {
	for _, a := range s.leaves() {
		if !slices.Contains(nodes, a.Node) {
			nodes = append(nodes, a.Node)
		}
	}
	return nodes
}

func (s atoms) from(origin run.Origin) atoms {
	return s.leaves().where(func(a *run.Atom) bool { return a.Node.Origin == origin })
}

func (s atoms) has(origin run.Origin) bool { return len(s.from(origin)) > 0 }

func (s atoms) isMadeUp() bool { return s.has(run.Private) || s.has(run.Guess) }

func (s atoms) hasWrapped() bool { return len(s.ofKind(run.Wrapped))+len(s.ofKind(run.Overflowed)) > 0 }

// overlaps reports whether two sets rest on the same part of the input, or one on a part of the other's.
func (s atoms) overlaps(other atoms) bool {
	nodes := other.nodes()
	return slices.ContainsFunc(s.nodes(), func(n *run.Node) bool {
		return slices.ContainsFunc(nodes, func(k *run.Node) bool { return holds(k, n) || holds(n, k) })
	})
}

// holds reports whether n lies within outer. What a reader or a method gives does not lie within that.
func holds(outer, n *run.Node) bool {
	for ; n != outer; n = n.Parent {
		if n.Parent == nil || n.Step.Kind == run.ToOutcome || n.Step.Kind == run.ToContent {
			return false
		}
	}
	return true
}

// identity returns a form without the marks that only say what has happened to a number, and without spare capacity.
func identity(f *run.Form) *run.Form {
	return f.Without(func(a *run.Atom) bool {
		return a.Kind == run.Wrapped || a.Kind == run.Overflowed || a.Kind == run.Spare
	})
}

func gather(c Case) *evidence {
	whole := c.Break.Goal.Form()
	e := &evidence{Case: c, goal: identity(whole), events: c.Trace.Events[:c.Break.After], own: closure(whole)}
	var deciding, latest, bounding []*run.Form
	outermost := c.Break.Frame
	for outermost.Call != nil {
		outermost = outermost.Caller
	}
	rounds := e.own.ofKind(run.Round)
	for i := range slices.Backward(e.events) {
		event := &e.events[i]
		if event.Kind != run.Branch && event.Kind != run.Decision && event.Kind != run.Implied {
			continue
		}
		deciding = append(deciding, event.Plus, event.Minus)
		if event.Frame.IsUnder(outermost) {
			latest = append(latest, event.Plus, event.Minus)
		}
		if t, ok := e.testOf(i); ok && len(e.tests) < maxTests {
			e.tests = append(e.tests, t)
		}
		if len(rounds) > 0 && isLoopTest(event.At) && (countsRounds(event.Plus, rounds) || countsRounds(event.Minus, rounds)) {
			bounding = append(bounding, event.Plus, event.Minus)
		}
	}
	e.bounds, e.decided = closure(bounding...), closure(deciding...)
	e.path, e.latest = e.decided.where(isTelling), closure(latest...)
	e.basis = closure(append(bounding, whole)...)
	return e
}

// countsRounds reports whether a form has a variable of the same run of a loop as one of some marks.
func countsRounds(f *run.Form, rounds atoms) bool {
	const mostVariables = 24
	return slices.ContainsFunc(f.All(), func(t run.Term) bool {
		return t.Atom.Kind == run.Round && rounds.some(func(r *run.Atom) bool {
			distance := r.ID - t.Atom.ID
			return r.At != nil && t.Atom.At != nil && r.At.Block() == t.Atom.At.Block() && max(distance, -distance) <= mostVariables
		})
	})
}

// isTelling leaves out what any real run would find too: that a call has not failed, or that a pointer is not nil.
func isTelling(a *run.Atom) bool {
	if a.Kind != run.Presence || a.Node == nil || a.Steer != nil {
		return true
	}
	return run.IsError(a.Node.Type) == (a.Value != 0)
}

func (e *evidence) isPathMadeUp() bool { return e.path.isMadeUp() }

// isOnCallers reports whether the callers of the function could rule the failure out.
func (e *evidence) isOnCallers() bool {
	isTheirs := func(a *run.Atom) bool {
		// A program mostly looks at its command line and environment once, at the start.
		top := a.Node.Top()
		isRead := a.Node.Origin == run.Data && (a.Node.Within(run.ToContent) != nil || a.Node.Within(run.ToOutcome) != nil)
		return a.Node.IsPartOf(e.Arguments) && !isRead || top.Step.Kind == run.ToSetting
	}
	if e.basis.isEmpty() {
		return e.path.leaves().some(isTheirs)
	}
	return e.basis.leaves().some(isTheirs)
}

// isHuge reports whether it has taken a number that wraps an int, and that no data has supplied.
func (e *evidence) isHuge() bool {
	hasWrapped := e.NeedsWrap || len(e.own.ofKind(run.Overflowed)) > 0 || slices.ContainsFunc(e.tests, func(t test) bool {
		return len(t.atoms().ofKind(run.Overflowed)) > 0 && t.atoms().overlaps(e.basis)
	})
	return hasWrapped && !e.own.some(isData)
}

// isOnBareNumbers reports whether the goal rests on numbers that were passed in, other than an index beside its list.
// What range such a number has is rarely said by a test.
func (e *evidence) isOnBareNumbers() bool {
	numbers := e.own.from(run.Argument).ofKind(run.Number)
	isHeld := func(a *run.Atom) bool { return a.Node.Step.Kind != run.ToParameter }
	return len(numbers) > 0 && (len(e.own.ofKind(run.Length)) == 0 || numbers.some(isHeld))
}

// mayHaveRoom reports whether the code extends a slice into capacity that the run has not given it, and a real one may have.
func (e *evidence) mayHaveRoom() bool {
	isExtended := slices.ContainsFunc(e.tests, func(t test) bool {
		return t.relation == run.NonNegative && !t.isLoop() && sameForm(t.form, negated(e.goal)) && e.controls(t)
	})
	return e.OnCapacity && (e.goal == nil && e.path.isMadeUp() || e.basis.isMadeUp() || isExtended)
}

// isData reports whether an atom is the content of a text, or a part of the input that comes from outside.
func isData(a *run.Atom) bool {
	return a.Kind == run.Byte || a.Kind == run.Parsed || a.Node != nil && (a.Node.Origin == run.Data && a.Kind != run.Spare || isOfPacket(a.Node))
}

// isOfPacket reports whether n is an element of a long array of bytes that the caller gives.
func isOfPacket(n *run.Node) bool {
	const longestName = 64 // shorter arrays are addresses, keys and hashes
	if n.Step.Kind != run.ToElement || n.Origin != run.Argument {
		return false
	}
	array, ok := n.Parent.Type.Underlying().(*types.Array)
	return ok && array.Len() > longestName && types.Identical(array.Elem(), types.Typ[types.Byte])
}

// mayBeChecked reports whether the path went by something made up that had the very values of the goal to go on:
// code that was not run and was given them, or a limit that the package keeps.
func (e *evidence) mayBeChecked() bool {
	real := e.basis.leaves().where(func(a *run.Atom) bool { return !a.Node.Origin.IsMadeUp() || a.Node.Origin == run.Private })
	for _, event := range e.events {
		if event.Kind != run.Branch && event.Kind != run.Decision {
			continue
		}
		for _, t := range slices.Concat(event.Plus.All(), event.Minus.All()) {
			a := t.Atom
			isAnswer := a.Node != nil && a.Node.Origin != run.Argument && len(a.Sources) > 0 && !slices.Contains(e.basis, a)
			isRejection := isAnswer && run.IsError(a.Node.Type) && a.Value != 0
			if isAnswer && !isRejection && !e.basis.leaves().some(isOfSameCall(a)) && closure(a.Sources...).overlaps(real) {
				return true
			}
		}
	}
	return slices.ContainsFunc(e.tests, e.isPrivateLimit) || e.comparesCommandLines() || e.hasWaited()
}

// hasWaited reports whether the goal rests on what the library says of the world, such as the time, after the code has waited on a channel.
func (e *evidence) hasWaited() bool {
	return e.own.has(run.Documented) && e.path.from(run.Guess).some(isOfChannel)
}

func isOfChannel(a *run.Atom) bool {
	outcome := a.Node.Within(run.ToOutcome)
	if outcome == nil {
		return false
	}
	_, isCall := outcome.Step.At.(ssa.CallInstruction)
	return !isCall
}

// comparesCommandLines reports whether the goal rests both on the command line and on what is left of it without flags.
// A run makes those up apart.
func (e *evidence) comparesCommandLines() bool {
	restsOn := func(setting string) bool {
		return e.basis.leaves().some(func(a *run.Atom) bool { return a.Node.Top().Step.Name == setting })
	}
	return restsOn(library.CommandLine) && restsOn(library.CommandOperands)
}

// isCompiledIn reports whether a guess is of a text in a package variable, which has just one value.
func isCompiledIn(a *run.Atom) bool {
	variable := a.Node.Top()
	return variable.Step.Kind == run.ToSetting && run.IsText(variable.Type)
}

// isOfSameCall tells the other results of the call that has given an atom.
func isOfSameCall(a *run.Atom) func(*run.Atom) bool {
	outcome := a.Node.Within(run.ToOutcome)
	return func(b *run.Atom) bool { return outcome != nil && b.Node.Within(run.ToOutcome) == outcome }
}

// isPrivateLimit reports whether a test holds a number of the goal below one that has been made up, and that the goal lacks.
func (e *evidence) isPrivateLimit(t test) bool {
	var bounds, hasLimit bool
	for _, term := range t.form.All() {
		a := term.Atom
		bounds = bounds || !a.Kind.IsMark() && term.Coeff*e.goal.Coeff(a) > 0
		hasLimit = hasLimit || a.Node != nil && a.Node.Origin.IsMadeUp() && a.Kind != run.Length && !slices.Contains(e.basis, a)
	}
	return bounds && hasLimit && t.relation != run.NonZero
}

// isText reports whether an atom is a part of a text, or of a list of them.
func isText(a *run.Atom) bool {
	return a.Node != nil && (a.Node.IsText || a.Kind == run.Length && isWords(a.Node))
}

func isWords(n *run.Node) bool {
	list := gotype.ElementOfSlice(n.Type)
	return list != nil && gotype.String(list.Underlying())
}

// hasNegative reports whether the caller has passed a negative number.
func (s atoms) hasNegative() bool { return s.from(run.Argument).some(isNegative) }

func isNegative(a *run.Atom) bool { return a.Kind == run.Number && numberOf(a) < 0 }

// isLowerBound reports whether the goal is that an index, a bound or a size is not negative.
func (e *evidence) isLowerBound() bool {
	_, isCall := e.Break.At.(*ssa.Call)
	_, isConversion := e.Break.At.(*ssa.SliceToArrayPointer)
	return e.Break.Part == 0 && e.Break.Goal.Relation == run.NonNegative && !isCall && !isConversion && !e.Break.Fits
}

// numberOf returns the value of an integer or a float of the input.
func numberOf(a *run.Atom) float64 {
	if t := a.Node.Type.Underlying(); a.Kind != run.Number || gotype.Integer(t) || gotype.Boolean(t) {
		return float64(a.Value)
	}
	return run.Value{N: a.Value}.Float()
}

// frameOf returns the frame on the stack whose function has an instruction, or nil.
func (e *evidence) frameOf(at ssa.Instruction) *run.Frame {
	f := e.Break.Frame
	for f != nil && f.Function != at.Parent() {
		f = f.Caller
	}
	return f
}

// madeBy returns a cause that points at the instruction which has made an atom.
func (e *evidence) madeBy(rule Rule, detail Detail, a *run.Atom) Cause {
	cause := Cause{Rule: rule, Detail: detail}
	if a.At != nil {
		cause.Pos, cause.Frame = a.At.Pos(), e.frameOf(a.At)
	}
	return cause
}
