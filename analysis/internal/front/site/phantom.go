package site

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// isPhantom reports whether the compiled program may skip the check of s, which stack leads to. Nothing relies on one (rule 16).
func (f finder) isPhantom(s *Site, stack []ast.Node) bool {
	return f.isUnevaluated(stack) || f.isUnusedRange(s.Node, stack) || f.hasNoSize(s.Node, stack) || s.Kind == Shift && mayBeDiscarded(stack)
}

// isUnusedRange reports whether n is in the operand of a range over an array whose elements are not used.
func (f finder) isUnusedRange(n ast.Node, stack []ast.Node) bool {
	for _, parent := range slices.Backward(stack) {
		if loop, ok := parent.(*ast.RangeStmt); ok && loop.X == n {
			isArray := func(t types.Type) bool { return gotype.ArrayOf(t) != nil }
			return (loop.Value == nil || isBlank(loop.Value)) && gotype.Some(f.info.TypeOf(loop.X), isArray)
		}
		if _, ok := parent.(ast.Expr); !ok {
			break
		}
		n = parent
	}
	return false
}

func isBlank(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == "_"
}

// hasNoSize reports whether n is, or is in, an access to a part of an array that may take up no memory.
// The compiler has nothing to load or store there, and may drop the check along with the access.
func (f finder) hasNoSize(n ast.Node, stack []ast.Node) bool {
	inArray := false
	for i := len(stack) - 1; i >= 0; n, i = stack[i], i-1 {
		switch e := n.(type) {
		case *ast.IndexExpr:
			inArray = inArray || gotype.Some(f.info.TypeOf(e.X), gotype.Array)
		case *ast.SelectorExpr:
		case ast.Expr:
			continue
		default:
			return false
		}
		if inArray && !gotype.HasSize(f.info.TypeOf(n.(ast.Expr))) {
			return true
		}
	}
	return false
}

// mayBeDiscarded reports whether stack leads into a composite literal or the value of a package variable.
// The compiler takes a shift to have no effect, and drops it there if it is for a blank field or a variable that nothing needs.
func mayBeDiscarded(stack []ast.Node) bool {
	for _, parent := range slices.Backward(stack) {
		switch parent.(type) {
		case *ast.CompositeLit:
			return true
		case ast.Stmt:
			return false
		}
	}
	return true
}

// isUnevaluated reports whether stack leads into unsafe.Sizeof or the like. Of a type parameter that is no constant.
func (f finder) isUnevaluated(stack []ast.Node) bool {
	return slices.ContainsFunc(stack, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && slices.Contains([]string{"Sizeof", "Alignof", "Offsetof"}, f.builtinName(call))
	})
}

// builtinName returns the name of the built-in function, of package unsafe or not, that call is of, or "".
func (f finder) builtinName(call *ast.CallExpr) string {
	if f.info.Types[call.Fun].IsBuiltin() {
		if builtin := typeutil.Callee(f.info, call); builtin != nil {
			return builtin.Name()
		}
	}
	return ""
}
