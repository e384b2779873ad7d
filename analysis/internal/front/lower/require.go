package lower

import (
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// require checks a precondition of the callee.
func (c callSite) require(s *site.Site, r *summary.Requirement) {
	values := c.evaluateRequirement(r, c.value, c.at)
	g := goal{optional: true}
	holds, whole := c.instantiate(r.Holds, values)
	if len(holds) == 1 && whole {
		g.constraints = holds[0]
	} else {
		broken, _ := c.instantiate(r.Broken, values)
		g.constraints = isSet(c.flag(c.at, holds, broken)).ifTrue
	}
	c.check(s, g, c.at)
	added := &c.Checks[len(c.Checks)-1]
	added.Requirement, added.Callee = r, c.Callee.Function
}

// evaluateRequirement is evaluate for a precondition. It notes the products, which may wrap though no code computes them.
func (l *lowerer) evaluateRequirement(r *summary.Requirement, value func(summary.Place) ir.Expr, at memory.Point) []ir.Expr {
	values := l.evaluate(r.Formula, value, at)
	for i, p := range r.Places {
		if p.Root == summary.Computed && r.Operations[p.Index].Op == ir.Mul {
			l.RequiredProducts = append(l.RequiredProducts, RequiredProduct{values[i].Terms[0].Var, r})
		}
	}
	return values
}

// A RequiredProduct is a variable that holds a product of a precondition.
type RequiredProduct struct {
	ir.Var
	*summary.Requirement
}

// evaluate returns the value of each place of a formula.
func (l *lowerer) evaluate(f summary.Formula, value func(summary.Place) ir.Expr, at memory.Point) []ir.Expr {
	values := make([]ir.Expr, len(f.Places))
	operand := func(e ir.Expr) ir.Expr {
		if e, ok := e.Substitute(func(v ir.Var) (ir.Expr, bool) { return values[v], true }); ok {
			return l.wrap(e, l.intRange(), at)
		}
		return l.define(at, l.intRange(), nil)
	}
	for i, p := range f.Places {
		if p.Root != summary.Computed {
			values[i] = value(p)
			continue
		}
		op := f.Operations[p.Index]
		x, y := operand(op.X), operand(op.Y)
		if d, ok := smallPositive(y); ok && op.Op != ir.Mul {
			quotient, remainder := l.divide(x, d, false, l.intRange(), at)
			values[i] = choose(op.Op == ir.Quo, quotient, remainder)
			l.keepCongruence(remainder)
		} else {
			values[i] = l.arith(op.Op, x, y, l.intRange(), true, at)
		}
	}
	return values
}

// assumeRequirement assumes a precondition of the function itself.
func (l *lowerer) assumeRequirement(r summary.Requirement) {
	entry := l.graph.Entry()
	values := l.evaluateRequirement(&r, func(p summary.Place) ir.Expr { return l.valueOf(l.own(p, entry), p.Measure, entry) }, entry)
	l.rely(entry, "precondition "+r.Text+" of "+l.IR.Name, r.Holds, values, nil)
}
