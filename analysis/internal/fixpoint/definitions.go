package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// isPolynomial reports whether a polynomial says all about a, or nearly all.
func isPolynomial(a *ir.Arith) bool {
	isProduct, isDivision := a.Op == ir.Mul && !a.X.IsConst(), a.Op == ir.Quo || a.Op == ir.Rem
	return (isProduct || isDivision) && !a.Y.IsConst()
}

func hasPolynomial(b *ir.Block) bool {
	return slices.ContainsFunc(b.Stmts, func(s ir.Stmt) bool {
		a, ok := s.(*ir.Arith)
		return ok && isPolynomial(a)
	})
}

// keepDefinitions finds, for each check, at most so many of the products and quotients near its goal that are computed on
// every path to it, and makes the check keep their variables. A variable does not change until its
// definition comes again, so those definitions still hold there.
func keepDefinitions(fn *ir.Func, order *ir.Order, most int) (definitions map[int][]ir.Stmt) {
	if !slices.ContainsFunc(order.Blocks, hasPolynomial) {
		return nil
	}
	definitions, parents := map[int][]ir.Stmt{}, order.Dominators()
	for _, b := range order.Blocks {
		for i, s := range b.Stmts {
			check, ok := s.(*ir.Check)
			if !ok || len(definitions) >= maxNonlinearChecks {
				continue
			}
			earlier := b.Stmts[:i:i]
			for d := parents[b.Index]; d != nil && len(earlier) < maxStatementsSearched; d = parents[d.Index] {
				earlier = slices.Concat(d.Stmts, earlier)
			}
			kept := *check
			if definitions[check.ID], kept.With = chooseDefinitions(fn, check, earlier, most); kept.With != nil {
				b.Stmts[i] = &kept
			}
		}
	}
	return definitions
}

func chooseDefinitions(fn *ir.Func, check *ir.Check, earlier []ir.Stmt, most int) (chosen []ir.Stmt, vars []ir.Var) {
	earlier = slices.DeleteFunc(slices.Clone(earlier), func(s ir.Stmt) bool {
		switch s := s.(type) {
		case *ir.Arith:
			return !isPolynomial(s)
		case *ir.Define:
			return !fn.Vars[s.Vars[0]].Quotient
		}
		return len(ir.Defs(s)) == 0
	})
	isArith := func(s ir.Stmt) bool { _, ok := s.(*ir.Arith); return ok }
	if !slices.ContainsFunc(earlier, isArith) {
		return nil, nil
	}
	vars = ir.AppendUses(nil, check)
	distances, taken := fn.Distances(vars), map[ir.Stmt]bool{}
	take := func(s ir.Stmt) {
		if taken[s] = len(taken) < most; taken[s] {
			vars = append(ir.AppendUses(vars, s), ir.Defs(s)...)
		}
	}
	for d := range maxProductDistance + 1 {
		for _, s := range slices.Backward(earlier) {
			if isArith(s) && distances[ir.Defs(s)[0]] == d {
				take(s)
			}
		}
	}
	if len(taken) == 0 {
		return nil, nil
	}
	// Sums and divisions by constants carry products to the goal, and to the tests before it.
	for _, s := range slices.Concat(earlier, reversed(earlier)) {
		isProduct := func(v ir.Var) bool {
			return slices.ContainsFunc(earlier, func(t ir.Stmt) bool { return taken[t] && slices.Contains(ir.Defs(t), v) })
		}
		if !isArith(s) && !taken[s] && (slices.Contains(vars, ir.Defs(s)[0]) || slices.ContainsFunc(ir.AppendUses(nil, s), isProduct)) {
			take(s)
		}
	}
	slices.Sort(vars)
	return slices.DeleteFunc(earlier, func(s ir.Stmt) bool { return !taken[s] }), slices.Concat(check.With, slices.Compact(vars))
}

func reversed(list []ir.Stmt) []ir.Stmt {
	list = slices.Clone(list)
	slices.Reverse(list)
	return list
}

// flowingVars returns the variables that are moved along an edge, after which the definition of a product is of no use.
func flowingVars(fn *ir.Func) ir.VarSet {
	flowing := fn.NewVarSet()
	for _, b := range fn.Blocks {
		for _, e := range b.Succs {
			for _, m := range e.Moves {
				for _, t := range m.Src.Terms {
					flowing.Add(t.Var)
				}
			}
		}
	}
	return flowing
}
