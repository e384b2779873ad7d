package prove

import (
	"go/types"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// sortingContext returns what package sort establishes for f, if nothing else calls it.
//
// Soundness (rule 23): sort passes indexes below what Len returned, unless that wraps when it takes one off.
// Each type that takes f to sort has the same Len, and the size that it returns is one that f can name and nothing changes.
func (p *Package) sortingContext(f *Function) []summary.Relation {
	if !f.sorts || f.Taken || len(f.Users) > 0 || p.host.External(f.Function) {
		return nil
	}
	var length *Function
	var sorted []types.Type
	for _, t := range p.Memory.SortedTypes() {
		if method, _ := p.sortMethod(t, f.Name()); method != f {
			continue
		} else if method, _ = p.sortMethod(t, library.SortLength); length != nil && method != length {
			return nil
		} else {
			length, sorted = method, append(sorted, t)
		}
	}
	if length == nil || length.Summary.Returns == nil {
		return nil
	}
	returns := length.Summary.Returns
	for r, result := range returns.Places {
		if result.Root != summary.Result || !returns.Entails(ir.Less(ir.Expr{Const: returns.Ranges[r].Lo}, ir.Var(r).Expr())) {
			continue
		}
		for n, place := range returns.Places {
			if place.Root != summary.Param || place.After || !returns.Entails(ir.LessEq(ir.Var(r).Expr(), ir.Var(n).Expr())) {
				continue
			}
			own, ok := p.pathFrom(f, sorted[0], place.Path)
			differs := func(t types.Type) bool { other, ok := p.pathFrom(f, t, place.Path); return !ok || other != own }
			if !ok || slices.ContainsFunc(sorted[1:], differs) {
				continue
			}
			place.Path = own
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

// sortMethod returns a method of a type that is sorted, and the path from a value of the type to what its receiver is or points to.
func (p *Package) sortMethod(t types.Type, name string) (method *Function, path summary.Path) {
	found, fields, _ := types.LookupFieldOrMethod(t, false, p.SSA.Pkg, name)
	for i, field := range fields {
		if pointee := gotype.Pointee(t); pointee != nil {
			t, path = pointee, path.Then(summary.Deref)
		}
		if i < len(fields)-1 {
			t, path = gotype.StructOf(t).Field(field).Type(), path.Then(min(field, summary.Deref-1))
		}
	}
	return p.byValue[p.SSA.Prog.FuncValue(found.(*types.Func))], path
}

// pathFrom turns a path from the receiver of Len into one from the receiver of f, both of them methods of t.
// It fails if there is none, or if what it leads to may change during the sort.
func (p *Package) pathFrom(f *Function, t types.Type, fromLength summary.Path) (_ summary.Path, ok bool) {
	through := func(method *Function) string {
		if gotype.Pointee(method.Signature.Recv().Type()) != nil {
			return string(summary.Path("").Then(summary.Deref))
		}
		return ""
	}
	length, toLength := p.sortMethod(t, library.SortLength)
	_, toOwn := p.sortMethod(t, f.Name())
	inside, ok := strings.CutPrefix(string(fromLength), through(length))
	rest, isBelow := strings.CutPrefix(string(toLength)+inside, string(toOwn))
	return summary.Path(through(f) + rest), ok && isBelow && p.isFixed(t, toLength+summary.Path(inside))
}

// isFixed reports whether a path from a value of type t always leads to the same: behind a pointer it takes only frozen fields.
func (p *Package) isFixed(t types.Type, path summary.Path) bool {
	isCopy, isFixed := true, true
	for _, step := range []byte(path) {
		if step == summary.Deref && isFixed {
			t, isCopy, isFixed = gotype.Pointee(t), false, false
		} else if s := gotype.StructOf(t); step < summary.Deref-1 {
			t, isFixed = s.Field(int(step)).Type(), isCopy || p.Memory.NeverChanges(s, int(step))
		} else {
			return false
		}
	}
	return isFixed
}

// defineAll adds a variable for each range to fn, and returns what defines them.
func defineAll(fn *ir.Func, ranges []interval.Interval) (stmts []ir.Stmt, values []ir.Expr) {
	for _, r := range ranges {
		v := fn.NewVar(ir.VarInfo{Range: r})
		stmts, values = append(stmts, &ir.Define{Vars: []ir.Var{v}}), append(values, v.Expr())
	}
	return stmts, values
}

// claimSorting claims the context of f by a function that does what package sort does: it calls length, and then f
// with two indexes below the result. The variables are the places of that result and of the size in length's summary.
func (p *Package) claimSorting(f, length *Function, context summary.Relation, result, size ir.Var) {
	if p.host.Claim == nil {
		return
	}
	returns, fn := *length.Summary.Returns, &ir.Func{Name: "(package sort, for " + f.String() + ")", NumProbes: 1}
	define, values := defineAll(fn, slices.Concat(returns.Ranges, context.Ranges[1:]))
	i, j := values[len(values)-2], values[len(values)-1]
	called := &ir.Assume{Cases: returns.Cases}
	chosen := &ir.Assume{Reason: "model of sort.Sort", Cases: []ir.Conj{
		{ir.LessEq(ir.Expr{}, i), ir.Less(i, result.Expr()), ir.LessEq(ir.Expr{}, j), ir.Less(j, result.Expr())},
		{ir.LessEq(result.Expr(), ir.Expr{Const: returns.Ranges[result].Lo})},
	}}
	probe := &ir.Probe{Values: []ir.Expr{size.Expr(), i, j}}
	fn.NewBlock().Stmts = append(define, called, chosen, probe)
	cited, _ := lower.InstanceOf(lower.SummaryName(length.Function), returns, lower.ValuesOf(returns.Places, values))
	a := p.argument(&lower.Function{IR: fn, Citations: map[ir.Stmt]lower.Instance{called: cited}}, none, all)
	p.claim(lower.ContextName(f.Function), context, false, []probed{{a, probe, context.Places}})
}
