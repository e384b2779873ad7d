package bugs

import (
	"slices"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// An inquiry looks for the cause of a violation, in the run that has just come to it.
type inquiry struct {
	*machine
	*lead
	goal condition

	involved   []ir.Var // all that the goal depends on
	principals []ir.Var // of those, the ones that are not mere functions of others
	nodes      []*node  // the parts of the input behind them
}

// blame describes a violation, with its cause if it has one.
func (m *machine) blame(t *target, part int, goal condition) *lead {
	q := &inquiry{machine: m, lead: &lead{Bug: Bug{Check: t.Verdict, Part: part}, target: t}, goal: goal}
	for _, f := range m.frames[2:] {
		q.stack = append(q.stack, f.call)
	}
	vars := goal.AppendVars(nil)
	q.involved, q.principals, q.nodes = m.closure(vars), m.principalsOf(vars), m.nodesOf(vars)
	q.ByOne = goal.Relation == ir.NonNegative && m.eval(goal.Expr) == interval.FromInt64(-1)
	q.fromArguments = slices.ContainsFunc(q.nodes, isArgument)
	for _, n := range q.nodes {
		if s := gotype.StructOf(n.parent.t); n.step.kind == toField && s != nil {
			q.fields = append(q.fields, s.Field(n.step.index).Origin())
		}
	}
	if q.isDoubtful() {
		return q.lead
	}
	for _, rule := range []func() Rule{q.wrapped, q.unhandled, q.ignoredTest, q.weakGuard, q.wholeFraction, q.fromInput, q.remainder, q.staleGuard, q.halfClamped, q.wrongGuard, q.lateGuard, q.ownLoop, q.selfMade} {
		if q.Rule = rule(); q.Rule != 0 {
			// Numbers that the code makes may still be chosen by what it is given.
			q.fromArguments = q.fromArguments || len(q.principals) == 0 && q.Rule == IgnoredTest && slices.ContainsFunc(q.trace, func(e event) bool {
				return e.kind == guard && slices.ContainsFunc(q.nodesOf(e.vars()), isArgument)
			})
			q.needsCallers = q.awaitsCallers()
			q.Example = q.example()
			break
		}
	}
	return q.lead
}

func isArgument(n *node) bool { return n.root().step.kind == toArgument }

func (m *machine) principalsOf(vars []ir.Var) (principals []ir.Var) {
	var seen []ir.Var
	for vars = slices.Clone(vars); len(vars) > 0; vars = vars[1:] {
		v := vars[0]
		if slices.Contains(seen, v) {
			continue
		}
		if seen = append(seen, v); m.atoms[v].class < computed {
			principals = append(principals, v)
		} else {
			vars = append(vars, m.atoms[v].sources...)
		}
	}
	return principals
}

// nodesOf returns the parts of the input that some atoms depend on, also by way of calls that were not run.
func (m *machine) nodesOf(vars []ir.Var) (nodes []*node) {
	for _, v := range m.closure(vars) {
		if n := m.atoms[v].node; n != nil && !slices.Contains(nodes, n) {
			nodes = append(nodes, n)
		}
	}
	for i := 0; i < len(nodes); i++ {
		if nodes[i].class == data {
			continue // it can be anything, whatever was passed
		}
		for _, v := range m.closure(m.operands[nodes[i].root()]) {
			if n := m.atoms[v].node; n != nil && !slices.Contains(nodes, n) {
				nodes = append(nodes, n)
			}
		}
	}
	return nodes
}

func (e event) vars() []ir.Var { return append(e.holds.AppendVars(nil), e.sources...) }

func (n *node) isWithin(outer *node) bool {
	for ; n != nil; n = n.parent {
		if n == outer {
			return true
		}
	}
	return false
}

func (q *inquiry) ofClass(c class) []ir.Var {
	return slices.DeleteFunc(slices.Clone(q.principals), func(v ir.Var) bool { return q.atoms[v].class != c })
}

func isSubset(some, all []ir.Var) bool {
	return !slices.ContainsFunc(some, func(v ir.Var) bool { return !slices.Contains(all, v) })
}

// isPrivate reports whether the goal rests on state that may have invariants of its own.
func (q *inquiry) isPrivate() bool {
	return slices.ContainsFunc(q.principals, func(v ir.Var) bool { a := q.atom(v); return a.class == unsure || a.class == free && a.node.hidden })
}

// isStriding reports whether a loop takes several elements at a time, of something other than an argument
// or data. Its type then evidently keeps them in pairs or blocks.
func (q *inquiry) isStriding() bool {
	isState := func(v ir.Var) bool {
		a := q.atom(v)
		return a.class == unsure || a.class == free && a.node.step.kind != toArgument
	}
	return slices.ContainsFunc(q.principals, isState) && slices.ContainsFunc(q.counters(), func(r *round) bool {
		return r.phi != nil && slices.ContainsFunc(r.head.Instrs, func(instr ssa.Instruction) bool {
			phi, ok := instr.(*ssa.Phi)
			return ok && (phi == r.phi || !gotype.Integer(phi.Type())) && slices.ContainsFunc(phi.Edges, func(v ssa.Value) bool { return strides(phi, v) })
		})
	})
}

// strides reports whether next takes the variable of a loop on by a constant other than 1.
func strides(phi *ssa.Phi, next ssa.Value) bool {
	var stride *ssa.Const
	if sum, ok := next.(*ssa.BinOp); ok && sum.X == phi {
		stride, _ = sum.Y.(*ssa.Const)
	} else if rest, ok := next.(*ssa.Slice); ok && phi.Block().Dominates(rest.Block()) {
		stride, _ = rest.Low.(*ssa.Const)
	}
	return stride != nil && stride.Value != nil && stride.Value.String() != "1"
}

func (q *inquiry) atom(v ir.Var) atom { return q.atoms[v] }

// concerns reports whether an event is about the same input as the goal.
func (q *inquiry) concerns(e event) bool {
	return slices.ContainsFunc(q.closure(e.vars()), func(v ir.Var) bool { return slices.Contains(q.involved, v) })
}

// sharesPrincipal is concerns, but not for what merely led to the numbers of the goal.
func (q *inquiry) sharesPrincipal(e event) bool {
	if len(q.principals) == 0 {
		return q.concerns(e)
	}
	return slices.ContainsFunc(q.principalsOf(e.vars()), func(v ir.Var) bool { return slices.Contains(q.principals, v) })
}

func (q *inquiry) wrapped() Rule {
	i := slices.IndexFunc(q.trace, func(e event) bool {
		return e.kind == guard && (e.marks|q.goal.marks)&wrappedNarrow != 0 && len(e.holds) == 1 && e.holds[0].Relation == ir.NonNegative &&
			q.sharesPrincipal(e) && isSubset(q.ofClass(free), q.principalsOf(e.vars())) && q.controls(e)
	})
	if i < 0 || len(q.ofClass(unsure)) > 0 || q.isRecursive() || q.isPrivate() && (q.goal.marks&wrappedNarrow == 0 || q.trace[i].frame.returned) {
		return 0
	}
	q.cite(q.trace[i])
	return Wrapped
}

// remainder applies if numbers that are not negative give a remainder that is.
func (q *inquiry) remainder() Rule {
	if q.goal.marks&negativeRemainder == 0 || q.Part != 0 || len(q.ofClass(unsure)) > 0 || q.hasNegativeArgument() {
		return 0
	}
	return Remainder
}

func (q *inquiry) citeMaker(v ir.Var) {
	if maker := q.atom(v).maker; maker != nil {
		q.Cause = maker.Pos()
	}
}

// unhandled applies if the goal rests on a documented result, and on nothing else but the call's own arguments.
func (q *inquiry) unhandled() Rule {
	results := q.ofClass(documented)
	if len(results) == 0 || len(q.ofClass(unsure)) > 0 || q.isInTest() || q.hasNegativeArgument() || q.isBelowPrivateTable(q.atom(results[0])) {
		return 0
	}
	given := q.nodesOf(results)
	if slices.ContainsFunc(q.ofClass(free), func(v ir.Var) bool { return !slices.Contains(given, q.atom(v).node) }) {
		return 0
	}
	q.citeMaker(results[0])
	return Unhandled
}

// withoutData returns e as it would be if the data in it were zero, and whether it has other atoms too.
func (m *machine) withoutData(e ir.Expr) (rest ir.Expr, mixed bool) {
	e = m.expand(e)
	rest = ir.Expr{Const: e.Const, Terms: slices.DeleteFunc(slices.Clone(e.Terms), func(t ir.Term) bool {
		return !slices.ContainsFunc(m.principalsOf([]ir.Var{t.Var}), func(v ir.Var) bool { return m.atoms[v].class != data })
	})}
	return rest, len(rest.Terms) > 0 && len(rest.Terms) < len(e.Terms)
}

// fromInput applies if it is the data that breaks the goal.
func (q *inquiry) fromInput() Rule {
	read := q.ofClass(data)
	if len(read) == 0 || len(q.ofClass(unsure)) > 0 || q.isInTest() {
		return 0
	}
	onlyBytes := !slices.ContainsFunc(read, func(v ir.Var) bool { return !q.atom(v).isByte })
	if onlyBytes && !slices.ContainsFunc(read, func(v ir.Var) bool { return !q.atom(v).node.hidden }) && !slices.ContainsFunc(q.ofClass(free), func(v ir.Var) bool { return q.atom(v).node == q.atom(read[0]).node }) {
		return 0 // bytes that the package keeps to itself may be a table of its own making
	}
	if others := q.ofClass(free); len(others) > 0 {
		rest, _ := q.withoutData(q.goal.Expr)
		// A table that is passed in to be indexed by a character evidently must have room for any.
		onlyRunes := !slices.ContainsFunc(read, func(v ir.Var) bool { return q.atom(v).limits != interval.Of(0, utf8.MaxRune) })
		isTable := func(v ir.Var) bool {
			if onlyRunes {
				return q.atom(v).isLength && q.atom(v).node.step.kind == toArgument && !slices.Contains(q.nodesOf(read), q.atom(v).node)
			}
			return onlyBytes && (q.atom(v).isLength || !q.atom(v).node.hidden) && q.atom(v).node != q.atom(read[0]).node && (q.atom(v).node.step.kind == toArgument || q.atom(v).node.hidden || q.atom(read[0]).node.step.kind == toField)
		}
		if !q.meets(ir.Constraint{Expr: rest, Relation: q.goal.Relation}) || slices.ContainsFunc(others, isTable) {
			return 0
		}
	}
	q.citeMaker(read[0])
	return FromInput
}

// ownLoop applies if a loop's test and the goal, which depends on the loop, rest on the same input.
func (q *inquiry) ownLoop() Rule {
	if len(q.principals) == 0 || len(q.ofClass(unsure)) > 0 || q.isStriding() || q.hasNegativeArgument() || slices.ContainsFunc(q.ofClass(free), func(v ir.Var) bool { return q.atom(v).node.hidden && !q.atom(v).isLength }) {
		return 0
	}
	for _, r := range q.counters() {
		if r.number == 0 && !r.first.sym.IsConst() {
			continue
		}
		for _, e := range slices.Backward(q.loopTests(r, false)) {
			tested := q.principalsOf(e.vars())
			if len(tested) == len(q.principals) && isSubset(tested, q.principals) && q.controls(e) && q.isInLoop(r) {
				q.cite(e)
				return OwnLoop
			}
		}
	}
	return 0
}

// dependsOnArgument reports whether a test is linear in a number that may be subject to a precondition.
func (q *inquiry) dependsOnArgument(e event) bool {
	return slices.ContainsFunc(e.holds.Map(q.expand).AppendVars(nil), func(v ir.Var) bool {
		a := q.atom(v)
		return a.class == free || a.class == unsure || a.class == defined && a.adjust != nil
	})
}

// selfMade applies if the code produces the numbers, and not merely because of how much it was given.
func (q *inquiry) selfMade() Rule {
	if len(q.principals) > 0 || q.goal.marks&(ofCapacity|wrappedNarrow) != 0 || q.isInTest() {
		return 0
	}
	for _, r := range q.counters() {
		// A variable that keeps step with the loop is as arbitrary as the number of rounds.
		if slices.ContainsFunc(q.loopTests(r, true), q.dependsOnArgument) && (r.advances > 0 || r.number == 0 && !q.isInLoop(r)) {
			return 0
		}
	}
	if q.isChosenFromOutside() {
		return 0
	}
	return SelfMade
}

// isChosenFromOutside reports whether numbers that the code produces may have been picked by what it does not control.
func (q *inquiry) isChosenFromOutside() bool {
	// A callee that looks at a field and answers -1 has found nothing. Any other answer only reports the field.
	isSentinel := q.Part == 0
	for _, e := range q.trace {
		if e.kind != guard {
			continue
		}
		nodes := q.nodesOf(e.vars())
		if slices.ContainsFunc(nodes, func(n *node) bool { return n.class == unsure && n.t != nil && gotype.All(n.t, gotype.Boolean) }) ||
			e.frame.returned && !isSentinel && slices.ContainsFunc(nodes, func(n *node) bool {
				return n.parent.step.kind != toArgument && n.step.kind != toArgument && !q.isGuarded(n)
			}) {
			return true
		}
		q.fromArguments = q.fromArguments || slices.ContainsFunc(nodes, isArgument)
		// A branch that does not guard the check may have chosen the numbers, by state that has invariants of its own.
		selects := e.frame.returned || !q.controls(e)
		if selects && slices.ContainsFunc(nodes, func(n *node) bool { return n.hidden && !q.isGuarded(n) || n.root().step.kind == toOutcome }) ||
			q.goal.marks&viaMemory != 0 && isLoopTest(e.instr) && q.dependsOnArgument(e) && (selects || q.roundsOf(e) > 1) {
			return true
		}
	}
	return false
}

// isGuarded reports whether a test that protects the check looks at n.
func (q *inquiry) isGuarded(n *node) bool {
	return slices.ContainsFunc(q.trace, func(e event) bool {
		return e.kind == guard && !e.frame.returned && slices.Contains(q.nodesOf(e.vars()), n) && q.controls(e)
	})
}
