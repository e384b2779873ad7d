package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// simplify rewrites the function with what the finished interval pass has shown, to give polyhedra fewer
// dimensions: ranges get tighter, and constants and values that cannot wrap are substituted.
func (p *pass[S]) simplify() {
	p.fn.Vars = slices.Clone(p.fn.Vars) // the states of this pass keep the old ranges
	values := map[ir.Var]ir.Expr{}
	lookup := func(v ir.Var) (ir.Expr, bool) { e, ok := values[v]; return e, ok }
	for v, r := range p.ranges {
		// A dead variable, or one in dead code, was never given a range.
		if !r.IsEmpty() {
			p.fn.Vars[v].Range = r
			if r.IsPoint() {
				values[ir.Var(v)] = ir.Expr{Const: r.Lo}
			}
		}
	}
	// An expression that would grow too large keeps its variables, and with them their definitions.
	substitute := func(e ir.Expr) ir.Expr {
		if simpler, ok := e.Substitute(lookup); ok {
			return simpler
		}
		return e
	}
	for _, b := range p.order.Blocks {
		if len(p.entries[b.Index]) == 0 {
			b.Stmts = nil
		}
		b.Stmts = slices.DeleteFunc(b.Stmts, p.isSettled)
		for i, stmt := range b.Stmts {
			b.Stmts[i] = ir.MapStmt(stmt, substitute)
			switch s := b.Stmts[i].(type) {
			case *ir.Wrap:
				if _, constant := values[s.Dst]; !constant && !p.mayWrap.Has(s.Dst) {
					values[s.Dst] = s.Src
				}
			case *ir.Arith:
				if !hasLinearFacts(s.Op) {
					b.Stmts[i] = &ir.Define{Vars: []ir.Var{s.Dst}}
				}
			}
		}
		for i, e := range b.Succs {
			if len(p.exits[b.Index][i]) == 0 {
				e.Close()
			}
			e.Guard = e.Guard.Map(substitute)
			for j, m := range e.Moves {
				e.Moves[j].Src = substitute(m.Src)
			}
		}
	}
}

func (p *pass[S]) isSettled(stmt ir.Stmt) bool {
	check, ok := stmt.(*ir.Check)
	return ok && p.result.Checks[check.ID].Proved
}
