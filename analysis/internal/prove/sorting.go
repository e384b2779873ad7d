package prove

import (
	"go/types"
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/lower"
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
			p.claimSorting(f, length, context, ir.Var(r), ir.Var(n))
			return []summary.Relation{context}
		}
	}
	return nil
}

// claimSorting claims the context of f by a function that does what package sort does: it calls length, and then f
// with two indexes below the result. The variables are the places of that result and of the size in length's summary.
func (p *Package) claimSorting(f, length *Function, context summary.Relation, result, size ir.Var) {
	if p.host.Claim == nil {
		return
	}
	returns, fn := *length.Summary.Returns, &ir.Func{Name: "(package sort, for " + f.String() + ")", NumProbes: 1}
	define, values := new(ir.Define), []ir.Expr{}
	for _, r := range slices.Concat(returns.Ranges, context.Ranges[1:]) {
		v := fn.NewVar(ir.VarInfo{Range: r})
		define.Vars, values = append(define.Vars, v), append(values, v.Expr())
	}
	i, j := values[len(values)-2], values[len(values)-1]
	called := &ir.Assume{Cases: returns.Cases}
	chosen := &ir.Assume{Reason: "model of sort.Sort", Cases: []ir.Conj{
		{ir.LessEq(ir.Expr{}, i), ir.Less(i, result.Expr()), ir.LessEq(ir.Expr{}, j), ir.Less(j, result.Expr())},
		{ir.LessEq(result.Expr(), ir.Expr{Const: returns.Ranges[result].Lo})},
	}}
	probe := &ir.Probe{Values: []ir.Expr{size.Expr(), i, j}}
	fn.NewBlock().Stmts = []ir.Stmt{define, called, chosen, probe}
	cited, _ := lower.InstanceOf(lower.SummaryName(length.Function), returns, lower.ValuesOf(returns.Places, values))
	a := p.argument(&lower.Function{IR: fn, Citations: map[ir.Stmt]lower.Instance{called: cited}}, none, all)
	p.claim(lower.ContextName(f.Function), context, false, []probed{{a, probe, context.Places}})
}
