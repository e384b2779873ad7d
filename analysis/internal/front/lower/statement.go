package lower

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// This file decides from where on a check counts as passed.

// A placedStep is an instruction that does a step.
type placedStep struct {
	*site.Step
	at memory.Point
}

// findSteps lists the steps of each statement. Those of one block are in order.
func (l *lowerer) findSteps() {
	l.steps, l.pending = map[ast.Node][]placedStep{}, map[memory.Point][]ir.Conj{}
	for _, b := range l.source.Blocks {
		for i, instr := range b.Instrs {
			step, at := l.stepOfInstruction(instr), memory.Point{Block: b, Index: i}
			if step == nil {
				continue
			}
			if _, isStore := instr.(*ssa.Store); isStore && l.Sites.AfterStore(instr.Pos()) != nil {
				at = at.Next() // where what it has stored may be seen after a panic
			}
			l.steps[step.Statement] = append(l.steps[step.Statement], placedStep{step, at})
		}
	}
}

func (l *lowerer) stepOfInstruction(instr ssa.Instruction) *site.Step {
	switch instr := instr.(type) {
	case *ssa.Phi: // it has the position of a declaration
		return nil
	case *ssa.DebugRef:
		// A conversion to an array has no position, and is known by the reference that follows it.
		if call, ok := instr.Expr.(*ast.CallExpr); ok && l.Sites.At(call.Lparen, site.Slice) != nil {
			return l.Sites.StepAt(call.Lparen)
		}
		return nil
	}
	return l.Sites.StepAt(instr.Pos())
}

// passedAt returns the point from which the check of s, which is made at a point, may be relied on, if there is one.
//
// Soundness (rule 13): each step of the statement that can come after that point is one that needs the check to have passed.
func (l *lowerer) passedAt(s *site.Site, at memory.Point) (passed memory.Point, ok bool) {
	if s == nil || s.Step == nil || s.Phantom {
		return at, false
	}
	passed = at
	for _, other := range slices.Backward(l.steps[s.Step.Statement]) {
		switch {
		case other.at.Dominates(passed), other.MayRelyOn(s.Step):
		case other.at.Block == at.Block:
			passed = other.at
		default:
			return at, false
		}
	}
	return passed, true
}

// An askedCheck is one that has been translated.
type askedCheck struct {
	*site.Site
	goal
	at memory.Point
}

// unlessRepeated returns the constraints of a goal, or none if its statement has just asked the very same.
//
// Soundness (rule 13): the two checks test the same numbers, and would panic with one message on one line. No run can tell which
// of them the compiler has kept, so the first answers for both. Nothing else may rely on either any sooner for that.
func (l *lowerer) unlessRepeated(s *site.Site, g goal, at memory.Point) ir.Conj {
	if s == nil || s.Phantom || s.Step == nil || g.optional || len(g.parts) == 0 {
		return g.constraints
	}
	line := func(s *site.Site) int { return l.SSA.Prog.Fset.PositionFor(s.Pos, false).Line }
	for _, first := range l.asked[s.Step.Statement] {
		isSame := first.Kind == s.Kind && slices.Equal(first.parts, g.parts) && slices.EqualFunc(first.constraints, g.constraints, ir.Constraint.Same)
		if isSame && first.at.Dominates(at) && line(first.Site) == line(s) {
			return g.constraints.Map(func(ir.Expr) ir.Expr { return ir.Const(1) })
		}
	}
	if l.asked == nil {
		l.asked = map[ast.Node][]askedCheck{}
	}
	if len(l.asked[s.Step.Statement]) < maxRepeatsSought {
		l.asked[s.Step.Statement] = append(l.asked[s.Step.Statement], askedCheck{s, g, at})
	}
	return g.constraints
}

// maxRepeatsSought limits the checks of one statement that later ones are compared with.
const maxRepeatsSought = 16

// hasPassedAtOnce reports whether the result of the operation at s, done at a point, exists only if its check has passed.
func (l *lowerer) hasPassedAtOnce(s *site.Site, at memory.Point) bool {
	passed, ok := l.passedAt(s, at)
	return ok && passed == at
}

// isNeededBy reports whether a step that takes the result of s comes no later than a point.
func (l *lowerer) isNeededBy(s *site.Site, at memory.Point) bool {
	return slices.ContainsFunc(l.steps[s.Step.Statement], func(other placedStep) bool {
		return other.Step != s.Step && other.at.Dominates(at) && other.MayRelyOn(s.Step)
	})
}

// assumeLater keeps the goal of a check until the instruction at a point has been translated.
func (l *lowerer) assumeLater(passed memory.Point, goal ir.Conj) {
	l.pending[passed] = append(l.pending[passed], goal)
}

// releaseAssumptions assumes the goals that were waiting for the instruction at a point. They hold only after
// it, so that whatever is asked at that point covers the runs in which it panics.
func (l *lowerer) releaseAssumptions(at memory.Point) {
	for _, goal := range l.pending[at] {
		l.emit(at.Next(), &ir.Assume{Cases: []ir.Conj{goal}})
	}
	delete(l.pending, at)
}
