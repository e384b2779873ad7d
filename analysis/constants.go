package analysis

import (
	"go/ast"
	"go/constant"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// wrapFoldedConstants repairs the conversions that go/ssa folds although they are no constants of the
// language. It takes the length of an array that a call returns for a constant, and never wraps that.
func wrapFoldedConstants(fn *ssa.Function, info *types.Info, sizes types.Sizes) {
	folded := map[ast.Expr]constant.Value{}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			ref, ok := instr.(*ssa.DebugRef)
			if !ok {
				continue
			}
			c, isConst := ref.X.(*ssa.Const)
			call, isCall := ref.Expr.(*ast.CallExpr)
			if !isConst || !isCall || c.Value == nil {
				continue
			}
			if info.Types[call.Fun].IsBuiltin() {
				folded[call] = c.Value
			} else if operand := folded[ast.Unparen(call.Args[0])]; operand != nil {
				c.Value = wrapped(operand, c.Type().Underlying(), sizes)
				folded[call] = c.Value
			}
		}
	}
}

// wrapped returns the conversion of an integer to a basic type.
func wrapped(v constant.Value, t types.Type, sizes types.Sizes) constant.Value {
	if !gotype.Integer(t) {
		return v
	}
	n, exact := constant.Int64Val(v)
	if !exact {
		large, _ := constant.Uint64Val(v)
		n = int64(large)
	}
	unused := 64 - 8*sizes.Sizeof(t)
	if gotype.Unsigned(t) {
		return constant.MakeUint64(uint64(n) << unused >> unused)
	}
	return constant.MakeInt64(n << unused >> unused)
}
