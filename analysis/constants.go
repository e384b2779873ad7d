package analysis

import (
	"go/ast"
	"go/constant"
	"go/types"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// repairFoldedConstants redoes the conversions that go/ssa folds although they are no constants of the
// language. It takes the length of an array that a call returns for a constant, and only changes its type.
func repairFoldedConstants(fn *ssa.Function, info *types.Info, sizes types.Sizes, sites *site.Table) {
	folded, repaired := map[ast.Expr]constant.Value{}, map[ast.Expr]bool{}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			ref, ok := instr.(*ssa.DebugRef)
			if !ok {
				continue
			}
			call, isCall := ref.Expr.(*ast.CallExpr)
			if !isCall || len(call.Args) == 0 {
				continue
			}
			last := ast.Unparen(call.Args[len(call.Args)-1])
			switch c, isConst := ref.X.(*ssa.Const); {
			case !isConst || c.Value == nil:
				// For make, go/ssa has already put the wrong capacity in the type of an array.
				if _, isSlice := ref.X.(*ssa.Slice); isSlice && repaired[last] {
					sites.NoteMisread(call)
				}
			case info.Types[call.Fun].IsBuiltin():
				folded[call] = c.Value
			case folded[last] != nil:
				right := converted(folded[last], c.Type().Underlying(), sizes)
				repaired[call] = repaired[last] || right.ExactString() != c.Value.ExactString()
				c.Value, folded[call] = right, right
			}
		}
	}
}

// converted returns the conversion of a whole number or a string to a basic type.
func converted(v constant.Value, t types.Type, sizes types.Sizes) constant.Value {
	switch whole := constant.ToInt(v); {
	case whole.Kind() != constant.Int:
		return v
	case gotype.Integer(t):
		return wrapped(whole, t, sizes)
	case gotype.String(t):
		if n, exact := constant.Int64Val(whole); exact && n == int64(rune(n)) {
			return constant.MakeString(string(rune(n)))
		}
		return constant.MakeString(string(utf8.RuneError))
	case t == types.Typ[types.Float32]:
		rounded, _ := constant.Float32Val(v)
		return constant.MakeFloat64(float64(rounded))
	case t == types.Typ[types.Float64]:
		rounded, _ := constant.Float64Val(v)
		return constant.MakeFloat64(rounded)
	}
	return v
}

// wrapped returns the conversion of an integer to the integer type t.
func wrapped(v constant.Value, t types.Type, sizes types.Sizes) constant.Value {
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
