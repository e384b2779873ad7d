package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// This file says which instructions may let a value be seen while it is being changed.

// exposes reports whether an instruction copies the value being changed, or lets other code look at it.
//
// Soundness (rule 12): only a private variable, and the instructions that are listed as harmless, keep it unseen.
func (l *lowerer) exposes(instr ssa.Instruction, c change) bool {
	if load, ok := instr.(*ssa.UnOp); ok && load.Op == token.MUL && l.mayHold(load.Type(), c.record) {
		return l.mayBeSame(c, l.graph.Of(load.X), instr) || l.mayInterrupt(instr, c)
	}
	if l.isHidden(c, instr) {
		return false
	}
	switch instr := instr.(type) {
	case *ssa.DebugRef, *ssa.Phi, *ssa.Jump, *ssa.If, *ssa.Alloc, *ssa.Store, *ssa.UnOp, *ssa.BinOp, *ssa.Extract,
		*ssa.Field, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Slice, *ssa.SliceToArrayPointer, *ssa.Lookup, *ssa.MapUpdate, *ssa.Range, *ssa.Next,
		*ssa.Convert, *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.TypeAssert,
		*ssa.MakeClosure, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan, *ssa.Defer:
	case *ssa.Index:
		// In generic code this loads from a slice.
		if l.mayHold(instr.Type(), c.record) {
			return true
		}
	case *ssa.Call:
		if !l.isBlind(instr, c.record) {
			return true
		}
	default:
		return true
	}
	return l.Memory.RunsUnknownCode(instr) || l.mayInterrupt(instr, c)
}

// isHidden reports whether the value is in a variable that no other code can reach, even after a panic.
func (l *lowerer) isHidden(c change, instr ssa.Instruction) bool {
	return l.graph.IsPrivate(c.base, instr) && l.source.Recover == nil
}

// mayInterrupt reports whether an instruction may panic, and so leave the value as it is to whoever recovers.
func (l *lowerer) mayInterrupt(instr ssa.Instruction, c change) bool {
	isInValue := func(addr ssa.Value) bool { return l.graph.Of(addr).Root() == c.base.Root() }
	return !l.isHidden(c, instr) && mayLeave(instr, isInValue)
}

// mayHold reports whether a value of type t may have one of a record in it.
func (l *lowerer) mayHold(t types.Type, r *memory.Record) bool {
	return gotype.HasParam(t) || slices.Contains(l.Memory.Records(t), r)
}

// isBlind reports whether a call, unless it runs unknown code, surely does not look at a value of a record.
// A function of another package cannot name the type, so it takes a callback, an interface or a type argument.
func (l *lowerer) isBlind(call *ssa.Call, r *memory.Record) bool {
	switch callee, closure := l.Memory.Callee(call.Common()); {
	case memory.BuiltinName(call) == "len":
		return true
	case isBuiltin(call):
	case callee == nil:
		return false
	case callee.Pkg == l.SSA:
		return !l.Reaches(callee, r)
	case closure != nil, memory.Declared(callee) == nil, callee.TypeParams().Len() > 0:
		return false
	}
	return !slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool {
		_, isFunc := gotype.Core(arg.Type()).(*types.Signature)
		return isFunc || types.IsInterface(arg.Type()) || l.mayHold(contents(arg.Type()), r)
	})
}

// contents returns what t points to or is a collection of, or else t.
func contents(t types.Type) types.Type {
	if container, ok := gotype.Core(t).(interface{ Elem() types.Type }); ok {
		return container.Elem()
	}
	return t
}

// Mentioned returns the records that some value in fn holds, points to or is a collection of, and those
// that fn lends to generic code. If it uses generic code whose type arguments do not show, anything is set.
func Mentioned(m *memory.Package, fn *ssa.Function) (records []*memory.Record, anything bool) {
	seen, operands := map[types.Type]bool{}, make([]*ssa.Value, 0, 16)
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			for _, v := range instr.Operands(operands[:0]) {
				if *v != nil && !seen[(*v).Type()] {
					seen[(*v).Type()] = true
					records = append(records, m.Records(contents((*v).Type()))...)
				}
				if used, ok := (*v).(*ssa.Function); ok {
					for _, t := range used.TypeArgs() {
						records = append(records, m.Records(t)...)
					}
					isWrapper := used.Parent() == nil && used.Origin() == nil && (memory.Declared(used) == nil || len(used.FreeVars) > 0)
					anything = anything || isWrapper
				}
			}
		}
	}
	return records, anything || fn.TypeParams().Len() > 0
}

// mayLeave reports whether an instruction can panic or call. The function valid, if set, knows addresses that are not nil.
func mayLeave(instr ssa.Instruction, valid func(ssa.Value) bool) bool {
	invalid := func(addr ssa.Value) bool {
		switch addr.(type) {
		case *ssa.Alloc, *ssa.FreeVar, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
			return false
		}
		return valid == nil || !valid(addr)
	}
	switch instr := instr.(type) {
	case *ssa.DebugRef, *ssa.Phi, *ssa.Jump, *ssa.If, *ssa.Alloc, *ssa.Convert, *ssa.ChangeType, *ssa.Field, *ssa.Extract, *ssa.MakeInterface, *ssa.MakeClosure:
		return false
	case *ssa.BinOp:
		return mayPanic(instr)
	case *ssa.UnOp:
		return instr.Op == token.ARROW || instr.Op == token.MUL && invalid(instr.X)
	case *ssa.FieldAddr:
		return invalid(instr.X)
	case *ssa.Store:
		return invalid(instr.Addr)
	case *ssa.Call:
		if memory.BuiltinName(instr) == "append" {
			return !gotype.HasSize(contents(instr.Type())) // otherwise memory runs out before the length does
		}
		return !slices.Contains([]string{"len", "cap", "min", "max", "copy"}, memory.BuiltinName(instr))
	}
	return true
}

func mayPanic(op *ssa.BinOp) bool {
	y, isConst := op.Y.(*ssa.Const)
	switch op.Op {
	case token.QUO, token.REM, token.SHL, token.SHR:
		// go/ssa has a constant for a variable that is never set, too.
		return !isConst || y.Value == nil || constant.Sign(y.Value) <= 0
	case token.EQL, token.NEQ:
		// Interfaces of one type panic if that cannot be compared.
		_, ofBasic := op.X.Type().Underlying().(*types.Basic)
		return !isConst && !ofBasic
	}
	return false
}
