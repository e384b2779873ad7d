package bugs

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// isTruncation reports whether instr names a conversion that is evidently meant to cut off bits: of
// a value that is masked or shifted out, or of one whose higher bits are shifted out elsewhere.
func isTruncation(instr ssa.Instruction) bool {
	ref, ok := instr.(*ssa.DebugRef)
	if !ok {
		return false
	}
	conversion, ok := ref.X.(ssa.Instruction)
	if !ok {
		return false
	}
	x := *conversion.Operands(nil)[0]
	return isBitwise(x, 3) || x.Referrers() != nil && slices.ContainsFunc(*x.Referrers(), func(use ssa.Instruction) bool {
		shift, ok := use.(*ssa.BinOp)
		return ok && shift.Op == token.SHR && shift.X == x
	})
}

func isBitwise(v ssa.Value, depth int) bool {
	switch v := v.(type) {
	case *ssa.BinOp:
		return slices.Contains([]token.Token{token.SHR, token.SHL, token.AND, token.AND_NOT, token.OR, token.XOR}, v.Op)
	case *ssa.Convert:
		return isBitwise(v.X, depth)
	case *ssa.Phi:
		return depth > 0 && slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { return isBitwise(edge, depth-1) })
	}
	return false
}

// expectsPanic reports whether the name of fn says that it panics on bad input, or fn is a closure that
// is handed to a function which is there to see it panic.
func (f *finder) expectsPanic(fn *prove.Function) bool {
	if rest, ok := strings.CutPrefix(fn.Name(), "Must"); ok && (rest == "" || token.IsExported(rest)) {
		return true
	}
	return fn.Parent() != nil && f.isPassedTo(fn, func(call *ssa.Call, _ int) bool {
		callee, _ := f.Memory.Callee(call.Common())
		return callee != nil && (f.defersRecover(callee) || f.Of(callee) == nil && strings.Contains(callee.Name(), "Panic"))
	})
}

// isPassedTo reports whether the closure fn is a chosen argument of a call.
func (f *finder) isPassedTo(fn *prove.Function, chosen func(call *ssa.Call, argument int) bool) bool {
	for _, b := range fn.Parent().Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(*ssa.Call); ok {
				i := slices.IndexFunc(call.Call.Args, func(arg ssa.Value) bool { g, _ := memory.FunctionOf(arg); return g == fn.Function })
				if i >= 0 && chosen(call, i) {
					return true
				}
			}
		}
	}
	return false
}

func (f *finder) defersRecover(fn *ssa.Function) bool {
	return fn.Recover != nil && slices.ContainsFunc(fn.AnonFuncs, func(g *ssa.Function) bool { return f.Of(g) != nil && !f.Of(g).Summary.NoRecover })
}

// recovers reports whether the program expects a panic here: a function on the stack has deferred one that recovers.
func (m *machine) recovers() bool {
	return slices.ContainsFunc(m.frames, func(f *frame) bool {
		return slices.ContainsFunc(f.deferred, func(d deferredCall) bool {
			fn := m.search.Of(as[reference](d.callee).function)
			return fn != nil && !fn.Summary.NoRecover
		})
	})
}

// soundsFinal reports whether the name of a callee that is not run says that it ends the program.
func soundsFinal(call *ssa.CallCommon) bool {
	name := call.Value.Name()
	if load, ok := call.Value.(*ssa.UnOp); call.IsInvoke() {
		name = call.Method.Name()
	} else if field := fieldRead(call.Value); field != nil {
		name = gotype.StructOf(gotype.Pointee(field.X.Type())).Field(field.Field).Name()
	} else if ok {
		name = load.X.Name()
	}
	return call.Signature().Results().Len() == 0 && slices.ContainsFunc([]string{"fatal", "panic", "exit", "abort", "usage", "die", "throw", "fail"}, func(word string) bool {
		return strings.HasPrefix(strings.ToLower(name), word)
	})
}

// isFailureWithoutError reports whether a return such as "return -1, ctx.Err()" is evidently one
// of failure, although the code that was not run has been taken to give no error.
func isFailureWithoutError(ret *ssa.Return, results tuple) bool {
	last := len(results) - 1
	if last < 1 || !isError(ret.Results[last].Type()) {
		return false
	}
	_, isCall := ret.Results[last].(*ssa.Call)
	err := as[reference](results[last])
	return isCall && !err.present.is && err.node != nil && !slices.ContainsFunc(ret.Results[:last], func(v ssa.Value) bool {
		_, isConstant := v.(*ssa.Const)
		return !isConstant
	})
}
