package blame

import (
	"go/constant"
	"go/token"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A test is a comparison that the code has made on the way, in a function that has not returned or in a predicate that one called.
type test struct {
	*run.Event
	index    int
	form     *run.Form
	value    int64
	relation run.Relation
	frame    *run.Frame // on the stack
}

// maxTests is how many tests before a check the rules look at.
const maxTests = 200

func (e *evidence) testOf(index int) (test, bool) {
	event := &e.events[index]
	_, isBranch := event.At.(*ssa.If)
	if !isBranch && !isExtreme(event.At) || event.Frame.Function == nil {
		return test{}, false
	}
	t := test{Event: event, index: index, value: event.Value, relation: event.Relation, frame: event.Frame}
	for !e.Break.Frame.IsUnder(t.frame) {
		isSearch := isLoopTest(event.At) && t.frame == event.Frame
		if t.frame.Call == nil || !isPredicate(t.frame.Function) && !isSearch {
			return test{}, false
		}
		t.frame = t.frame.Caller
	}
	t.form = identity(event.Form())
	return t, t.form != nil
}

func isExtreme(at ssa.Instruction) bool {
	call, ok := at.(*ssa.Call)
	if !ok {
		return false
	}
	builtin, ok := call.Call.Value.(*ssa.Builtin)
	return ok && (builtin.Name() == "min" || builtin.Name() == "max")
}

// isPredicate reports whether a function answers yes or no, alone or as an error beside what it has fetched.
func isPredicate(fn *ssa.Function) bool {
	if fn == nil {
		return false
	}
	switch results := fn.Signature.Results(); results.Len() {
	case 1:
		return gotype.Boolean(results.At(0).Type().Underlying()) || run.IsError(results.At(0).Type())
	case 2:
		return run.IsText(results.At(0).Type()) && run.IsError(results.At(1).Type())
	}
	return false
}

// isLoopTest reports whether an instruction is the condition of a for statement, or a part of one.
func isLoopTest(at ssa.Instruction) bool {
	branch, ok := at.(*ssa.If)
	if !ok {
		return false
	}
	b := branch.Block()
	isOfLoop := func(name string) bool { return strings.HasPrefix(name, "for.") || strings.HasPrefix(name, "range") }
	entersBody := isOfLoop(b.Succs[0].Comment) && strings.HasSuffix(b.Succs[0].Comment, ".body")
	return entersBody || b.Comment == "for.loop"
}

func (t test) atoms() atoms { return closure(t.Event.Form()) }

func (t test) isLoop() bool { return isLoopTest(t.At) }

// isRange reports whether a test is the one that a range statement makes.
func isRange(t test) bool {
	return t.isLoop() && t.comparison() != nil && !t.comparison().Pos().IsValid()
}

// sides returns the forms that the test has shown not to be negative, each with the value that it has.
func (t test) sides() []bound {
	opposite := run.Combine(-1, t.form, 0, nil)
	switch {
	case t.relation == run.Zero:
		return []bound{{t.form, 0}, {opposite, 0}}
	case t.relation == run.NonNegative:
		return []bound{{t.form, t.value}}
	case t.isAboveLeast() && t.value > 0:
		return []bound{{t.form, t.value - 1}}
	case t.isAboveLeast():
		return []bound{{opposite, -t.value - 1}}
	}
	return nil
}

// isAboveLeast reports whether a test has found a number to differ from the least that it can be, as a length from zero.
func (t test) isAboveLeast() bool {
	k := t.constant()
	if k == nil || k.Value == nil || k.Value.Kind() != constant.Int {
		return false
	}
	measured, isCall := t.comparison().X.(*ssa.Call)
	isSize := isCall && measured.Call.Value.Name() == "len" || gotype.Unsigned(k.Type().Underlying())
	a := t.form.Sole()
	return isSize && constant.Sign(k.Value) == 0 || a != nil && t.value > 0 && a.Value-t.value == a.Limits.Lo
}

// A bound is a form that is not negative, and by how much.
type bound struct {
	form  *run.Form
	slack int64
}

// controls reports whether the other way of a test does not lead to the check.
func (e *evidence) controls(t test) bool {
	branch, ok := t.At.(*ssa.If)
	if !ok || t.frame != t.Frame {
		return ok
	}
	target := e.Break.At
	for f := e.Break.Frame; f != t.frame; f = f.Caller {
		target = f.Call
	}
	seen := map[*ssa.BasicBlock]bool{branch.Block(): true}
	for pending := []*ssa.BasicBlock{branch.Block().Succs[1-t.Part]}; len(pending) > 0; pending = pending[1:] {
		if b := pending[0]; b == target.Block() && b != branch.Block() {
			return false
		} else if !seen[b] {
			seen[b], pending = true, append(pending, b.Succs...)
		}
	}
	return true
}

// comparison returns the one that a test goes by, or nil.
func (t test) comparison() *ssa.BinOp {
	if branch, ok := t.At.(*ssa.If); ok {
		compared, _ := branch.Cond.(*ssa.BinOp)
		return compared
	}
	return nil
}

// hasConstant reports whether the source compares with a constant.
func (t test) hasConstant() bool { return t.constant() != nil }

func (t test) constant() *ssa.Const {
	compared := t.comparison()
	if compared == nil {
		return nil
	} else if k, ok := compared.Y.(*ssa.Const); ok {
		return k
	}
	k, _ := compared.X.(*ssa.Const)
	return k
}

// cite returns a contradiction with a test.
func (t test) cite(detail Detail) Cause {
	pos := t.At.Pos()
	if branch, ok := t.At.(*ssa.If); ok {
		pos = conditionPos(branch)
	}
	return Cause{Rule: Contradiction, Detail: detail, Pos: pos, Frame: t.frame, IsLoop: t.isLoop(), Passed: t.Part == 0}
}

// conditionPos returns the position of the condition of a branch. That of a range statement has none, but its body does.
func conditionPos(branch *ssa.If) token.Pos {
	if pos := branch.Cond.Pos(); pos.IsValid() {
		return pos
	}
	for _, instr := range branch.Block().Succs[0].Instrs {
		if _, isPhi := instr.(*ssa.Phi); !isPhi && instr.Pos().IsValid() {
			return instr.Pos()
		}
	}
	return token.NoPos
}
