package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// formatsPlainValues reports whether a call only makes a text out of numbers and strings.
//
// Soundness (rule 6): package fmt runs other code only through the methods of its operands, and these have none.
func formatsPlainValues(call *ssa.CallCommon) bool {
	callee := call.StaticCallee()
	if callee == nil || !library.OnlyFormats(callee.Object()) {
		return false
	}
	operands := call.Args[len(call.Args)-1]
	if _, isNil := operands.(*ssa.Const); isNil {
		return true
	}
	list, ok := operands.(*ssa.Slice)
	if !ok || len(usesBeyond(list, isDebugRef)) != 1 {
		return false
	}
	array, ok := list.X.(*ssa.Alloc)
	return ok && !slices.ContainsFunc(usesBeyond(array, isDebugRef), func(use ssa.Instruction) bool {
		element, ok := use.(*ssa.IndexAddr)
		return use != list && (!ok || slices.ContainsFunc(usesBeyond(element, isDebugRef), storesMoreThanPlain))
	})
}

func storesMoreThanPlain(use ssa.Instruction) bool {
	store, ok := use.(*ssa.Store)
	if !ok {
		return true
	}
	boxed, ok := store.Val.(*ssa.MakeInterface)
	if !ok || gotype.IsParam(boxed.X.Type()) {
		return true
	}
	named, isNamed := types.Unalias(boxed.X.Type()).(*types.Named)
	return !isScalar(boxed.X.Type().Underlying()) || isNamed && named.NumMethods() > 0
}
