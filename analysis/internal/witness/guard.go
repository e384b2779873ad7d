package witness

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp/simplex"
)

// maxGap is by how much a guard may miss and still be taken for an attempt to guard this check.
const maxGap = 300

// A premise is a constraint of the path, and the test that it comes from, if any.
type premise struct {
	ir.Constraint
	test *event
}

// margins returns by how much the goal holds, on the side of it that the tests may have tried to keep.
// It is negative in this run.
func (q *inquiry) margins() []ir.Expr {
	if q.goal.Relation == ir.NonNegative {
		return []ir.Expr{q.goal.Expr}
	}
	if q.eval(q.goal.Expr).Sign() > 0 {
		return []ir.Expr{q.goal.Neg()}
	} else if q.goal.Relation == ir.Zero {
		return []ir.Expr{q.goal.Expr}
	}
	return []ir.Expr{q.goal.Plus(-1), q.goal.Neg().Plus(-1)}
}

// oneSided returns the side of a disequality that this run is on.
func (m *machine) oneSided(c ir.Constraint) ir.Constraint {
	if c.Relation != ir.NonZero {
		return c
	} else if m.eval(c.Expr).Sign() > 0 {
		return ir.Less(ir.Expr{}, c.Expr)
	}
	return ir.Less(c.Expr, ir.Expr{})
}

// premises returns the definitions and controlling tests that are linked to the goal.
func (q *inquiry) premises() (linked []premise) {
	var rest []premise
	for i := range q.trace {
		e := &q.trace[i]
		for _, k := range e.holds {
			if e.kind == definition && (len(k.Terms) != 1 || q.atom(k.Terms[0].Var).class != free) {
				rest = append(rest, premise{q.oneSided(k), nil})
			} else if e.kind == guard && q.isAboutRound(*e) && (k.Relation != ir.NonZero || isLoopTest(e.instr) || q.isAtEdge(k.Expr)) {
				rest = append(rest, premise{q.oneSided(k), e})
			}
		}
	}
	vars := q.goal.AppendVars(nil)
	for i := 0; i < len(vars) && len(linked) < maxConstraints/2; i++ {
		add := func(p premise) {
			linked = append(linked, p)
			for _, t := range p.Terms {
				if !slices.Contains(vars, t.Var) {
					vars = append(vars, t.Var)
				}
			}
		}
		// Where a loop starts is the code's own doing, like a test. Spare capacity is what a test of cap forgets.
		switch a, v := q.atom(vars[i]), vars[i].Expr(); {
		case a.loop != nil && a.loop.trend != 0:
			distance, _ := v.Sub(a.loop.first.sym).Scale(interval.FromInt64(int64(a.loop.trend)))
			add(premise{ir.Constraint{Expr: distance}, &event{frame: a.loop.frame}})
		case a.node != nil && a.node.step.kind == toSpare:
			add(premise{ir.LessEq(v, ir.Expr{Const: a.value}), nil})
		}
		rest = slices.DeleteFunc(rest, func(p premise) bool {
			if p.Coeff(vars[i]) != 0 && (p.test == nil || q.controls(*p.test)) {
				add(p)
			}
			return p.Coeff(vars[i]) != 0
		})
	}
	return linked
}

// isAtEdge reports whether the types allow e to differ from zero on one side only, so that to test for that sets a bound.
func (m *machine) isAtEdge(e ir.Expr) bool {
	r := m.rangeOf(e)
	return (r.Lo.Sign() == 0 || r.Hi.Sign() == 0) && e.Const.Sign() == 0
}

// isAboutRound reports whether a test, if it is that of a loop with a counter, bears on the goal through that counter.
func (q *inquiry) isAboutRound(e event) bool {
	counters := slices.DeleteFunc(e.holds.AppendVars(nil), func(v ir.Var) bool { return q.atom(v).loop == nil })
	return !isLoopTest(e.instr) || len(counters) == 0 || slices.ContainsFunc(counters, func(v ir.Var) bool {
		return slices.Contains(q.involved, v) || slices.ContainsFunc(q.counters(), func(r *round) bool { return r.first.sym.Coeff(v) != 0 })
	})
}

func affine(e ir.Expr, vars *[]ir.Var) exact.Affine {
	terms := make([]exact.Term, len(e.Terms))
	for i, t := range e.Terms {
		if !slices.Contains(*vars, t.Var) {
			*vars = append(*vars, t.Var)
		}
		terms[i] = exact.Term{Coeff: exact.NewInt(t.Coeff).Rat(), Var: exact.Var(slices.Index(*vars, t.Var))}
	}
	return exact.NewAffine(e.Const.Exact().Rat(), terms...)
}

// least returns the least integer that e can be under some premises, and if typed within the types
// of its atoms. It also returns the tests on which that rests.
func (q *inquiry) least(e ir.Expr, premises []premise, typed bool) (least int64, tests []*event, bounded bool) {
	var vars []ir.Var
	p := simplex.Problem{Objective: affine(e, &vars)}
	for _, k := range premises {
		p.Constraints = append(p.Constraints, exact.Constraint{Form: affine(k.Expr, &vars), Equality: k.Relation == ir.Zero})
	}
	for _, v := range vars {
		for _, k := range ir.Within(v.Expr(), q.atom(v).limits) {
			if typed && k.Const.BitLen() <= 17 {
				p.Constraints = append(p.Constraints, affine(k.Expr, &vars).AtLeastZero())
			}
		}
	}
	q.search.work += 4 * len(p.Constraints)
	solution := simplex.Solve(p)
	if solution.Status != simplex.Optimal {
		return 0, nil, false
	}
	for i, k := range premises {
		if k.test != nil && solution.Multipliers[i].Sign() != 0 {
			tests = append(tests, k.test)
		}
	}
	least, bounded = solution.Value.Ceil().Int64()
	return least, tests, bounded
}

// weakGuard applies if the tests by themselves bound how far the goal can be missed, and do better than none.
func (q *inquiry) weakGuard() Rule {
	premises := q.premises()
	definitions := slices.DeleteFunc(slices.Clone(premises), func(p premise) bool { return p.test != nil })
	if len(definitions) == len(premises) || len(q.principals) == 0 && !q.hasExplicitTest(premises) || q.isStriding() {
		return 0
	}
	for _, margin := range q.margins() {
		least, tests, bounded := q.least(margin, premises, false)
		if !bounded || least < -maxGap || len(tests) == 0 {
			continue
		}
		typed, _, _ := q.least(margin, premises, true)
		if untested, _, bounded := q.least(margin, definitions, true); bounded && untested >= typed && !q.isShortened(tests) {
			continue
		}
		// The last test is the nearest. The start of a loop has no instruction.
		tests = slices.DeleteFunc(tests, func(e *event) bool { return e.instr == nil })
		if len(tests) == 0 && len(q.principals) > 0 && !q.isPrivate() && len(q.counters()) == 1 {
			return FirstStep
		} else if len(tests) == 0 || q.isPrivate() && !q.isPlain(tests) {
			continue
		}
		last := slices.MaxFunc(tests, func(a, b *event) int { return q.indexOf(a) - q.indexOf(b) })
		if q.cite(*last); q.isShortened(tests) || q.isChangedSince(last) {
			return StaleGuard
		}
		q.Tighten = least == -1 && last.frame == q.top() && len(last.holds) == 1 && last.holds[0].Relation == ir.NonNegative && q.cures(margin, premises, last)
		return WeakGuard
	}
	return q.edgeOfGuard()
}

// isShortened reports whether the goal is about what a call has made of something that was tested before.
func (q *inquiry) isShortened(tests []*event) bool {
	return slices.ContainsFunc(q.goal.Terms, func(t ir.Term) bool { return q.atom(t.Var).maker != nil && q.atom(t.Var).class == defined }) &&
		slices.ContainsFunc(tests, func(e *event) bool { return e.instr != nil && !isLoopTest(e.instr) })
}

// staleGuard applies if a test before a loop is just enough for the first round, and the data decides on more.
func (q *inquiry) staleGuard() Rule {
	rounds := q.counters()
	if len(rounds) != 1 || rounds[0].advances == 0 || q.goal.Relation != ir.NonNegative || q.isPrivate() ||
		slices.ContainsFunc(q.loopTests(rounds[0], true), q.dependsOnArgument) {
		return 0
	}
	first, _ := q.goal.Substitute(func(v ir.Var) (ir.Expr, bool) { return rounds[0].first.sym, q.atom(v).loop != nil })
	for _, e := range q.trace {
		if e.kind == guard && len(e.holds) == 1 && e.frame == rounds[0].frame && !isLoopTest(e.instr) && q.oneSided(e.holds[0]).Equal(first) && q.controls(e) {
			q.cite(e)
			return StaleGuard
		}
	}
	return 0
}

// halfClamped applies if the code validates an argument, and clamps a sum of it to a length, but not the argument itself.
func (q *inquiry) halfClamped() Rule {
	if len(q.goal.Terms) != 2 || q.goal.Relation != ir.NonNegative || q.isPrivate() {
		return 0
	}
	for _, e := range slices.Backward(q.trace) {
		if e.kind != guard || len(e.holds) != 1 || e.frame != q.top() || isLoopTest(e.instr) || len(e.holds[0].Terms) != 3 {
			continue
		}
		_, isBranch := e.instr.(*ssa.If)
		if size := e.holds[0].Add(q.goal.Expr); len(size.Terms) == 1 && size.Terms[0].Coeff > 0 && (!isBranch || !q.controls(e)) &&
			slices.ContainsFunc(q.premises(), func(p premise) bool {
				return p.test != nil && len(p.Terms) == 1 && p.Terms[0].Coeff > 0 && q.goal.Coeff(p.Terms[0].Var) < 0
			}) {
			q.cite(e)
			return WrongGuard
		}
	}
	return 0
}

// isPlain reports whether a single test is meant to guard the check, and speaks of nothing else.
func (q *inquiry) isPlain(tests []*event) bool {
	e := tests[0]
	return len(tests) == 1 && isSubset(q.principalsOf(e.vars()), q.principals) && (!e.frame.returned || isLoopTest(e.instr))
}

// isChangedSince reports whether the goal is about a variable in memory that has been stored to since a test of it.
func (q *inquiry) isChangedSince(test *event) bool {
	return q.goal.marks&viaMemory != 0 && !isLoopTest(test.instr) && slices.ContainsFunc(q.stores, func(s stored) bool {
		return s.after > q.indexOf(test) && slices.ContainsFunc(s.vars, func(v ir.Var) bool { return q.goal.Coeff(v) != 0 })
	})
}

func (q *inquiry) indexOf(e *event) int {
	for i := range q.trace {
		if &q.trace[i] == e {
			return i
		}
	}
	return -1
}

func (q *inquiry) hasExplicitTest(premises []premise) bool {
	return slices.ContainsFunc(premises, func(p premise) bool { return p.test != nil && p.test.instr != nil })
}

// cures reports whether the margin is safe once a test is stricter by one.
func (q *inquiry) cures(margin ir.Expr, premises []premise, test *event) bool {
	least, _, bounded := q.least(margin, append(slices.Clip(premises), premise{ir.Constraint{Expr: test.holds[0].Plus(-1)}, nil}), true)
	return bounded && least >= 0
}

// edgeOfGuard is weakGuard for a goal that is not linear: all its numbers are tested, against one
// another if there are several, and the run is at the very edge of what one test allows.
func (q *inquiry) edgeOfGuard() Rule {
	if !q.anyOfClass(q.involved, computed) || len(q.principals) == 0 || len(q.ofClass(unsure)) > 0 {
		return 0
	}
	var edge *event
	var tested []ir.Var
	for i, e := range q.trace {
		if e.kind != guard || len(e.holds) != 1 || e.sources != nil || e.frame.returned || !q.concerns(e) || !q.controls(e) {
			continue
		}
		if vars := q.principalsOf(e.vars()); len(vars) > 1 || len(q.principals) == 1 {
			tested = append(tested, vars...)
			if e.holds[0].Relation == ir.NonNegative && q.eval(e.holds[0].Expr).Sign() == 0 {
				edge = &q.trace[i]
			}
		}
	}
	if edge == nil || slices.ContainsFunc(q.principals, func(v ir.Var) bool { return !slices.Contains(tested, v) }) {
		return 0
	}
	q.cite(*edge)
	return WeakGuard
}

// negates reports whether a test says just that a goal is broken.
func negates(test, goal ir.Constraint) bool {
	either := func(e ir.Expr) bool { return test.Equal(e) || test.Equal(e.Neg()) }
	switch {
	case goal.IsConst():
		return false
	case goal.Relation == ir.NonZero:
		return test.Relation == ir.Zero && either(goal.Expr) || test.Relation == ir.NonNegative && either(goal.Expr) && len(test.Terms) == 1 && test.Terms[0].Coeff < 0
	case goal.Relation == ir.Zero:
		return test.Relation == ir.NonZero && either(goal.Expr)
	case test.Relation == ir.Zero:
		return either(goal.Plus(1))
	}
	return test.Relation == ir.NonNegative && test.Equal(goal.Not().Expr)
}

func (q *inquiry) ignoredTest() Rule {
	for _, e := range slices.Backward(q.trace) {
		if e.kind != guard || len(e.holds) != 1 || !negates(e.holds[0], q.goal.Constraint) {
			continue
		}
		// A loop over nothing tests nothing: its counter only happens to match the index.
		if isLoopTest(e.instr) && q.roundsOf(e) == 1 && (e.frame.returned || !slices.ContainsFunc(q.goal.Terms, func(t ir.Term) bool { return q.atom(t.Var).loop != nil })) {
			continue
		}
		// A search of private state from its end may be sure to find something.
		if isLoopTest(e.instr) && q.isPrivate() && len(e.holds[0].Terms) == 1 {
			continue
		}
		// A test in some callee has purposes of its own. Beside an explicit panic, one may leave a case to the runtime's.
		if branch, ok := e.instr.(*ssa.If); ok && (!e.frame.returned || isLoopTest(branch) && len(e.holds[0].Terms) > 1) && !mayPanicNext(branch.Block().Succs[1-e.taken]) {
			q.cite(e)
			return IgnoredTest
		}
	}
	return 0
}

func mayPanicNext(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(append([]*ssa.BasicBlock{b}, b.Succs...), func(b *ssa.BasicBlock) bool {
		_, panics := b.Instrs[len(b.Instrs)-1].(*ssa.Panic)
		return panics
	})
}

func (q *inquiry) wrongGuard() Rule {
	premises := q.premises()
	for i, p := range premises {
		if p.test == nil || p.test.frame.returned || isLoopTest(p.test.instr) || p.Relation != ir.NonNegative {
			continue
		}
		if _, isBranch := p.test.instr.(*ssa.If); !isBranch || len(p.Terms) < 2 {
			continue
		}
		mirrored := slices.Clone(premises)
		mirrored[i].Expr = p.Neg()
		if least, tests, bounded := q.least(q.margins()[0], mirrored, false); bounded && -1 <= least && least <= 0 && len(tests) > 1 && slices.Contains(tests, p.test) && q.areLengths(p.Expr) {
			q.cite(*p.test)
			return WrongGuard
		}
	}
	for _, e := range slices.Backward(q.trace) {
		if e.kind != guard || len(e.holds) != 1 || e.frame != q.top() || isLoopTest(e.instr) || q.goal.Relation != ir.NonNegative || len(q.goal.Terms) == 1 && slices.ContainsFunc(q.nodes, func(n *node) bool { return n.step.kind != toArgument }) {
			continue
		}
		test := q.oneSided(e.holds[0])
		difference := test.Sub(q.goal.Expr)
		if test.Relation == ir.NonNegative && len(difference.Terms) == 2 && difference.Const.Sign() == 0 && len(test.Terms) == len(q.goal.Terms) &&
			difference.Terms[0].Coeff == -difference.Terms[1].Coeff && q.areLengths(difference) && q.controls(e) && measuresInVain(e.instr) {
			q.cite(e)
			return WrongGuard
		}
	}
	return 0
}

func (q *inquiry) areLengths(e ir.Expr) bool {
	return !slices.ContainsFunc(e.Terms, func(t ir.Term) bool { a := q.atom(t.Var); return !a.isLength && a.adjust == nil })
}

// measuresInVain reports whether a test takes the length of something that the function never looks into.
func measuresInVain(test ssa.Instruction) bool {
	branch, ok := test.(*ssa.If)
	if !ok {
		return false
	}
	comparison, ok := branch.Cond.(*ssa.BinOp)
	if !ok {
		return false
	}
	for _, operand := range []ssa.Value{comparison.X, comparison.Y} {
		if call, ok := operand.(*ssa.Call); ok && call.Call.Value.Name() == "len" {
			return !isLookedInto(call.Call.Args[0], test.Parent())
		}
	}
	return false
}

func isLookedInto(v ssa.Value, fn *ssa.Function) bool {
	same := func(w *ssa.Value) bool {
		x, y := fieldRead(v), fieldRead(*w)
		return *w == v || x != nil && y != nil && x.Field == y.Field && x.X.Type() == y.X.Type()
	}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr.(type) {
			case *ssa.Index, *ssa.IndexAddr, *ssa.Slice, *ssa.Range:
				if same(instr.Operands(nil)[0]) {
					return true
				}
			}
		}
	}
	return false
}

func fieldRead(v ssa.Value) *ssa.FieldAddr {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		addr, _ := load.X.(*ssa.FieldAddr)
		return addr
	}
	return nil
}

// lateGuard applies if a later test asks just what the check has already taken for granted.
func (q *inquiry) lateGuard() Rule {
	t, lowered := q.lead.target, q.lead.target.owner.Lowered
	if t.Parts == nil || t.Optional {
		return 0
	}
	for _, b := range lowered.IR.Blocks[1:] {
		source := lowered.Source(b)
		for _, e := range b.Succs {
			if t.Instr.Block().Dominates(source) && len(e.Guard) > 0 && negates(e.Guard[len(e.Guard)-1], t.Check.Goal[q.Part]) {
				q.Cause = source.Instrs[len(source.Instrs)-1].(*ssa.If).Cond.Pos()
				if q.Cause > t.Site.Pos {
					return LateGuard
				}
			}
		}
	}
	q.Cause = token.NoPos
	return 0
}
