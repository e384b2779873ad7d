package bugs

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// maxGap is by how much a guard may miss and still be taken for an attempt to guard this check.
const maxGap = 300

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

// weakGuard applies if the tests by themselves bound how far the goal can be missed, and do better than none.
func (q *inquiry) weakGuard() Rule {
	premises := q.premises()
	definitions := slices.DeleteFunc(slices.Clone(premises), func(p premise) bool { return p.test != nil })
	if len(definitions) == len(premises) || len(q.principals) == 0 && (!q.hasExplicitTest(premises) || q.isChosenFromOutside()) || q.isStriding() {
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
	if !q.anyOfClass(q.involved, computed) || len(q.principals) == 0 || len(q.ofClass(unsure)) > 0 || q.hasNegativeArgument() {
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

// wholeFraction applies if an index is a fraction of the length, and a test lets that fraction be the whole.
func (q *inquiry) wholeFraction() Rule {
	lengths := slices.DeleteFunc(q.ofClass(free), func(v ir.Var) bool { return !q.atom(v).isLength || q.goal.Coeff(v) <= 0 })
	index := q.goal.Expr
	for _, length := range lengths {
		if index = index.Sub(length.Expr()); q.atom(length).value.Sign() == 0 || !slices.Contains(q.closure(index.AppendVars(nil)), length) {
			return 0
		}
	}
	shares := slices.DeleteFunc(slices.Clone(q.principals), func(v ir.Var) bool { return slices.Contains(lengths, v) })
	if !q.ByOne || len(shares) == 0 || len(q.ofClass(unsure)) > 0 || !q.anyOfClass(index.AppendVars(nil), computed) {
		return 0
	}
	for _, e := range slices.Backward(q.trace) {
		isLimit := e.marks&equalFloats != 0 || len(lengths) == 1 && len(shares) == 1 &&
			len(e.holds) == 1 && e.holds[0].Relation == ir.NonNegative && e.holds[0].Coeff(shares[0]) < 0 && q.eval(e.holds[0].Expr).Sign() == 0
		if e.kind == guard && isLimit && isSubset(q.principalsOf(e.vars()), shares) {
			q.cite(e)
			return WeakGuard
		}
	}
	return 0
}
