package memory

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/library"
)

// UntouchedResult returns the call that has made a list, and how many elements were selected from that to get the
// slice v, which is 0 or 1. It returns nil unless the function only reads what lies on the way to the elements of v.
func UntouchedResult(v ssa.Value) (call *ssa.Call, depth int) {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		if addr, ok := load.X.(*ssa.IndexAddr); ok {
			v, depth = addr.X, 1
		}
	}
	for tail, ok := v.(*ssa.Slice); ok && tail.High == nil; tail, ok = v.(*ssa.Slice) {
		v = tail.X
	}
	if call, ok := v.(*ssa.Call); ok && isOnlyRead(call, depth) {
		return call, depth
	}
	return nil, 0
}

// isOnlyRead reports whether the elements of a slice stay as they are until the function returns, and theirs down to a depth.
//
// Soundness (rule 21): a use that is not listed counts as a write.
func isOnlyRead(list ssa.Value, depth int) bool {
	return !slices.ContainsFunc(*list.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.BinOp, *ssa.Return:
			return false
		case *ssa.Slice:
			return !isOnlyRead(use, depth)
		case *ssa.IndexAddr:
			return slices.ContainsFunc(usesBeyond(use, isDebugRef), func(access ssa.Instruction) bool {
				load, ok := access.(*ssa.UnOp)
				return !ok || depth > 0 && !isOnlyRead(load, depth-1)
			})
		case *ssa.Call:
			model := ModelOf(use.Common())
			isPure := model != nil && model.Effect == library.Pure && model.Callbacks == nil && returnsBasics(use)
			return !isPure && BuiltinName(use) != "len" && BuiltinName(use) != "cap"
		}
		return true
	})
}
