package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
)

// findQuestions works out after which points nothing more is asked, so that what calls ensure there
// can be left out. A mistake here only costs precision or time.
func (l *lowerer) findQuestions() {
	if l.Summarize || l.Obliged || l.Supplying != nil || l.Explained != nil || l.Viewed != nil || slices.ContainsFunc(l.needsOf(l.source), func(n *Need) bool { return n.State }) {
		return
	}
	l.asking = make([]int, len(l.source.Blocks))
	var markBefore func(*ssa.BasicBlock)
	markBefore = func(b *ssa.BasicBlock) {
		for _, pred := range b.Preds {
			if l.asking[pred.Index] < len(pred.Instrs) {
				l.asking[pred.Index] = len(pred.Instrs)
				markBefore(pred)
			}
		}
	}
	for _, b := range slices.Backward(l.source.Blocks) {
		for i := len(b.Instrs); i > l.asking[b.Index]; i-- {
			if l.mayAsk(b.Instrs[i-1]) {
				l.asking[b.Index] = i
				markBefore(b)
			}
		}
	}
}

func (l *lowerer) mayAsk(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.DebugRef:
		return l.Sites.Around(instr.Expr) != nil
	case *ssa.MakeClosure:
		return l.Needs != nil
	case ssa.CallInstruction:
		if isBuiltin(instr) {
			break
		}
		isFunction := func(v ssa.Value) bool { fn, _ := memory.FunctionOf(v); return l.needsOf(fn) != nil }
		c := l.Callee(instr.Common())
		isAsked := l.needsOf(c.Function) != nil || l.needsOfTargets(c.Dispatch) != nil || slices.ContainsFunc(instr.Common().Args, isFunction)
		if c.Requires != nil || c.Cautions != nil || isAsked {
			return true
		}
	}
	return l.Sites.Has(instr.Pos()) || l.Sites.PanicOf(instr) != nil || l.isReturnWithDuty(instr)
}

func (l *lowerer) asksAfter(at memory.Point) bool {
	return l.asking == nil || at.Index+1 < l.asking[at.Block.Index]
}
