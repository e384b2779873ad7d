package site

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// optInSite returns the site of an operation that gives a surprising result, or that panics on purpose.
func (f finder) optInSite(n ast.Node) *Site {
	switch n := n.(type) {
	case *ast.CallExpr:
		return f.optInCall(n)
	case *ast.BinaryExpr:
		return f.overflowSite(n.Op, n.OpPos, n.X, n.Y)
	case *ast.UnaryExpr:
		if n.Op == token.SUB && f.isVariable(n) {
			return f.overflowSite(n.Op, n.OpPos, n.X, nil)
		}
	case *ast.IncDecStmt:
		return f.overflowSite(token.ADD, n.TokPos, n.X, nil)
	case *ast.AssignStmt:
		if n.Tok != token.ASSIGN && n.Tok != token.DEFINE {
			return f.overflowSite(n.Tok+token.ADD-token.ADD_ASSIGN, n.TokPos, n.Lhs[0], n.Rhs[0])
		}
	}
	return nil
}

func (f finder) optInCall(call *ast.CallExpr) *Site {
	if s := f.panicSite(call); s != nil || len(call.Args) != 1 {
		return s
	} else if f.info.Types[call.Fun].IsType() && f.wanted(Conversion) && f.mayChange(f.info.TypeOf(call.Args[0]), f.info.TypeOf(call)) {
		return &Site{Kind: Conversion, Pos: call.Lparen, Subject: call.Args[0]}
	} else if !f.wanted(Float) {
		return nil
	}
	fn := typeutil.StaticCallee(f.info, call)
	if fn == nil {
		return nil
	}
	if _, _, checked := library.MathOf(fn).Domain(); checked {
		return &Site{Kind: Float, Pos: call.Lparen, Subject: call.Args[0]}
	}
	return nil
}

func (f finder) overflowSite(op token.Token, pos token.Pos, x, y ast.Expr) *Site {
	mayWrap := op == token.ADD || op == token.SUB || op == token.MUL || op == token.SHL ||
		op == token.QUO && (f.isVariable(y) || f.info.Types[y].Value.String() == "-1")
	if mayWrap && f.wanted(Overflow) && gotype.All(f.info.TypeOf(x), gotype.Signed) {
		return &Site{Kind: Overflow, Pos: pos, Subject: x}
	}
	return nil
}

// mayChange reports whether a conversion is between integers, and some value does not survive it.
func (f finder) mayChange(from, to types.Type) bool {
	if !gotype.All(from, gotype.Integer) || !gotype.All(to, gotype.Integer) || types.Identical(from, to) {
		return false
	}
	return gotype.Some(from, func(x types.Type) bool {
		return gotype.Some(to, func(y types.Type) bool {
			room := f.sizes.Sizeof(y) - f.sizes.Sizeof(types.Default(x))
			return room < 0 || gotype.Signed(x) && gotype.Unsigned(y) || room == 0 && gotype.Signed(x) != gotype.Signed(y)
		})
	})
}
