package lower

import (
	"go/ast"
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
// Soundness (rule 12): other code runs only at an instruction that may leave, and cannot reach a private variable.
func (l *lowerer) exposes(instr ssa.Instruction, c change) bool {
	if v, ok := instr.(ssa.Value); ok && l.Memory.NestedLiteral(v) == c.record {
		return false // the store that follows starts a change of the copy
	}
	if load, ok := instr.(*ssa.UnOp); ok && load.Op == token.MUL && l.mayHold(load.Type(), c.record) && l.mayBeSame(c, l.graph.Of(load.X), instr) {
		return true
	}
	// A function that recovers goes on with its variables as the panic has left them.
	if l.graph.IsPrivate(c.base, instr) && l.source.Recover == nil {
		return false
	}
	if call, ok := instr.(*ssa.Call); ok && slices.Contains([]string{"append", "copy"}, memory.BuiltinName(call)) && l.mayHold(elementOf(call.Call.Args[0].Type()), c.record) {
		return true
	}
	return l.mayLeaveAt(instr, func(addr ssa.Value) bool { return l.graph.Of(addr).Root() == c.base.Root() })
}

// mayHold reports whether a value of type t may have one of a record in it.
func (l *lowerer) mayHold(t types.Type, r *memory.Record) bool {
	return gotype.HasParam(t) || slices.Contains(l.Memory.Records(t), r)
}

// elementOf returns the type of the elements of the slice t, or t itself if it may be several.
func elementOf(t types.Type) types.Type {
	if slice, ok := gotype.Core(t).(*types.Slice); ok {
		return slice.Elem()
	}
	return t
}

// mayLeaveAt is mayLeave for the compiled program, which may work out a part of a parallel assignment
// after the store before instr (rule 13). Calls are surely made before any store.
func (l *lowerer) mayLeaveAt(instr ssa.Instruction, valid func(ssa.Value) bool) bool {
	at := l.graph.Before(instr)
	if leaves := mayLeave(instr, valid); leaves || at.Index == 0 {
		return leaves
	}
	store, ok := at.Block.Instrs[at.Index-1].(*ssa.Store)
	if !ok || l.Sites.AfterStore(store.Pos()) == nil {
		return false
	}
	for b := at.Block; b != nil; b = b.Idom() {
		for _, other := range b.Instrs {
			isIn := func(e ast.Expr) bool { return e.Pos() <= other.Pos() && other.Pos() < e.End() }
			switch other.(type) {
			case *ssa.Call:
			case *ssa.SliceToArrayPointer, *ssa.MultiConvert: // these have no position
				return true
			default:
				if slices.ContainsFunc(l.Sites.AfterStore(store.Pos()), isIn) && mayLeave(other, valid) {
					return true
				}
			}
		}
	}
	return false
}

// mayLeave reports whether an instruction can panic, return, call or wait. The function valid, if set, knows addresses that are not nil.
func mayLeave(instr ssa.Instruction, valid func(ssa.Value) bool) bool {
	invalid := func(addr ssa.Value) bool {
		switch addr.(type) {
		case *ssa.Alloc, *ssa.FreeVar, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
			return false
		}
		return valid == nil || !valid(addr)
	}
	switch instr := instr.(type) {
	case *ssa.DebugRef, *ssa.Phi, *ssa.Jump, *ssa.If, *ssa.Alloc, *ssa.Convert, *ssa.ChangeType, *ssa.Field, *ssa.Extract,
		*ssa.MakeInterface, *ssa.ChangeInterface, *ssa.MakeClosure, *ssa.MakeMap, *ssa.Range, *ssa.Next:
		return false
	case *ssa.BinOp:
		return mayPanic(instr)
	case *ssa.UnOp:
		return instr.Op == token.ARROW || instr.Op == token.MUL && invalid(instr.X)
	case *ssa.FieldAddr:
		return invalid(instr.X)
	case *ssa.IndexAddr:
		array := gotype.ArrayOf(instr.X.Type().Underlying())
		index, isConst := instr.Index.(*ssa.Const)
		return array == nil || !isConst || index.Value == nil || !isBelow(index, array.Len()) || invalid(instr.X)
	case *ssa.Slice:
		isWhole := instr.Low == nil && instr.High == nil
		return !isWhole || !gotype.All(instr.X.Type(), gotype.Sequence) && invalid(instr.X)
	case *ssa.Store:
		return invalid(instr.Addr)
	case *ssa.Call:
		if memory.BuiltinName(instr) == "append" {
			return !gotype.HasSize(elementOf(instr.Type())) // otherwise memory runs out before the length does
		}
		return !slices.Contains([]string{"len", "cap", "min", "max", "copy", "println"}, memory.BuiltinName(instr))
	}
	return true
}

func isBelow(index *ssa.Const, length int64) bool {
	n, exact := constant.Int64Val(constant.ToInt(index.Value))
	return exact && 0 <= n && n < length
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
