package lower

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file reads a small callee with its arguments. A summary must cover all arguments, so it loses
// a product that might wrap, and a quotient by what is a constant only at the call.

// Limits on a helper.
const (
	maxHelperSize  = 60 // in instructions
	maxHelperDepth = 2
)

// helperOf returns the callee of a call if it is straight-line code of the package that has such arithmetic.
func (l *lowerer) helperOf(call *ssa.Call, depth int) *ssa.Function {
	fn, ok := call.Call.Value.(*ssa.Function)
	if !ok || depth >= maxHelperDepth || !l.Memory.Has(fn) || len(fn.Blocks) != 1 || fn.TypeParams().Len() > 0 || memory.ModelOf(call.Common()) != nil {
		return nil
	}
	body := fn.Blocks[0].Instrs
	if _, returns := body[len(body)-1].(*ssa.Return); !returns {
		return nil
	}
	size, isWorthIt := 0, false
	for _, instr := range body {
		if l.Sites.Misread(instr.Pos()) {
			return nil
		}
		switch instr := instr.(type) {
		case *ssa.DebugRef:
			continue
		case *ssa.Alloc:
			if instr.Heap {
				return nil // what is found out about its address is not safe to share between goroutines
			}
		case *ssa.BinOp:
			_, byConstant := instr.Y.(*ssa.Const)
			divides := slices.Contains([]token.Token{token.QUO, token.REM, token.SHR, token.AND, token.AND_NOT}, instr.Op)
			isWorthIt = isWorthIt || gotype.All(instr.Type(), gotype.Integer) && (instr.Op == token.MUL || instr.Op == token.SHL || divides && !byConstant)
		case *ssa.Call:
			isWorthIt = isWorthIt || l.helperOf(instr, depth+1) != nil
		}
		if size++; size > maxHelperSize {
			return nil
		}
	}
	if !isWorthIt {
		return nil
	}
	return fn
}

// helperResult returns a measure of n if that is what a helper returns.
//
// Soundness (rule 22): the callee has one path, and has come to its end. Its values are translated by the
// usual rules, just after the call, with its parameters and what they lead to taken from before the call.
func (l *lowerer) helperResult(n *memory.Node, m summary.Measure) (ir.Expr, bool) {
	whole, index := n, 0
	if n.Kind == memory.Field {
		whole, index = n.Base, n.Field
	}
	call, ok := whole.Value.(*ssa.Call)
	isMeasured := m == number && gotype.All(n.Type, gotype.Integer) || m == length && gotype.All(n.Type, gotype.Sequence)
	if !ok || whole.Kind != memory.Value || !isMeasured || (n != whole) != (call.Call.Signature().Results().Len() > 1) {
		return ir.Expr{}, false
	}
	fn := l.helperOf(call, l.helperDepth)
	if fn == nil {
		return ir.Expr{}, false
	}
	c := l.callSite(call)
	if c.Summary.Value != nil || !c.runsHere() || !l.isThorough() {
		return ir.Expr{}, false
	}
	inner := l.newLowerer(fn, l.IR, Options{Thorough: true})
	inner.caller, inner.helperDepth, inner.dividends = &c, l.helperDepth+1, l.dividends
	end := memory.End(fn.Blocks[0])
	e := inner.exactly(inner.graph.Of(end.Block.Instrs[end.Index].(*ssa.Return).Results[index]), m, end)
	for v := range inner.operations {
		l.operations[v] = call
	}
	return e, true
}

// fromCaller returns a measure of n if the function is read as a helper, and n is there on entry.
func (l *lowerer) fromCaller(n *memory.Node, m summary.Measure) (ir.Expr, bool) {
	if l.caller == nil || !hasMeasure(n, m) {
		return ir.Expr{}, false
	}
	p, ok := l.placeOf(n)
	if p.Measure = m; !ok {
		return ir.Expr{}, false
	}
	return l.caller.value(p), true
}
