package site

import (
	"go/ast"
	"go/types"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// optInSite returns the site of an operation that gives a surprising result rather than a panic.
func (f finder) optInSite(n ast.Node) *Site {
	call, ok := n.(*ast.CallExpr)
	if ok && len(call.Args) == 1 && f.info.Types[call.Fun].IsType() && f.wanted(Conversion) &&
		f.mayChange(f.info.TypeOf(call.Args[0]), f.info.TypeOf(call)) {
		return &Site{Kind: Conversion, Pos: call.Lparen, Subject: call.Args[0]}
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
