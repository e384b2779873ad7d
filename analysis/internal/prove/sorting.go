package prove

import (
	"go/types"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// sortingContext returns what package sort establishes for f, if nothing else calls it.
//
// Soundness: sort passes indexes below what Len returned, unless that wraps when it takes one off,
// and a receiver that is passed by value stays the same.
func (p *Package) sortingContext(f *Function) []summary.Relation {
	if !f.sorts || f.Taken || len(f.Users) > 0 || p.host.External(f.Function) {
		return nil
	}
	method, _, _ := types.LookupFieldOrMethod(f.Signature.Recv().Type(), false, p.SSA.Pkg, library.SortLength)
	length := p.byValue[p.SSA.Prog.FuncValue(method.(*types.Func))]
	if length == nil || length.Summary.Returns == nil {
		return nil
	}
	returns := length.Summary.Returns
	for r, result := range returns.Places {
		if result.Root != summary.Result || !returns.Entails(ir.Less(ir.Expr{Const: returns.Ranges[r].Lo}, ir.Var(r).Expr())) {
			continue
		}
		for n, place := range returns.Places {
			if place.Root != summary.Param || place.Path.Derefs() > 0 || !returns.Entails(ir.LessEq(ir.Var(r).Expr(), ir.Var(n).Expr())) {
				continue
			}
			context := summary.Relation{Places: []summary.Place{place, {Root: summary.Param, Index: 1}, {Root: summary.Param, Index: 2}}}
			var inRange ir.Conj
			for v, place := range context.Places {
				if context.Ranges = append(context.Ranges, p.PlaceRange(f.Function, place)); v > 0 {
					inRange = append(inRange, ir.LessEq(ir.Expr{}, ir.Var(v).Expr()), ir.Less(ir.Var(v).Expr(), ir.Var(0).Expr()))
				}
			}
			context.Cases = []ir.Conj{inRange}
			return []summary.Relation{context}
		}
	}
	return nil
}
