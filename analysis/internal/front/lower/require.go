package lower

import (
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// require checks a precondition of the callee.
func (c callSite) require(s *site.Site, r *summary.Requirement) {
	c.check(s, c.goalOf(r.Formula, c.evaluateRequirement(r, c.value, c.at), c.at), c.at)
	added := &c.Checks[len(c.Checks)-1]
	added.Requirement, added.Callee = r, c.Callee.Function
}

// goalOf returns the goal that a formula holds of some values.
func (l *lowerer) goalOf(f summary.Formula, values []ir.Expr, at memory.Point) goal {
	holds, whole := l.instantiate(f.Holds, values)
	if len(holds) == 1 && whole {
		return goal{optional: true, constraints: holds[0]}
	}
	broken, _ := l.instantiate(f.Broken, values)
	return goal{optional: true, constraints: isSet(l.flag(at, holds, broken)).ifTrue}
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
	substituted := func(e ir.Expr) (ir.Expr, bool) {
		return e.Substitute(func(v ir.Var) (ir.Expr, bool) { return values[v], true })
	}
	factor := func(e ir.Expr) ir.Expr {
		if e, ok := substituted(e); ok {
			return l.wrap(e, l.intRange(), at)
		}
		return l.define(at, l.intRange(), nil)
	}
	for i, p := range f.Places {
		if p.Root != summary.Computed {
			values[i] = value(p)
			continue
		}
		if op := f.Operations[p.Index]; op.Op == ir.Mul {
			values[i] = l.arith(ir.Mul, factor(op.X), factor(op.Y), l.intRange(), true, at)
		} else if x, ok := substituted(op.X); ok {
			values[i] = l.divideExactly(op.Op, x, op.Y, at)
		} else {
			values[i] = l.define(at, l.termRange(nil, number), nil)
		}
	}
	return values
}

// divideExactly returns the quotient or remainder of x, which does not wrap, by a constant. If that is beyond the rules, it can be anything.
func (l *lowerer) divideExactly(op ir.Op, x, divisor ir.Expr, at memory.Point) ir.Expr {
	r, anything := l.rangeOf(x), l.termRange(nil, number)
	if d, ok := smallPositive(divisor); ok && anything.Includes(interval.Quo(r, interval.Of(d, d))) {
		quotient, remainder := l.divide(x, d, false, r, at)
		l.keepCongruence(remainder)
		return choose(op == ir.Quo, quotient, remainder)
	}
	if r = r.Join(l.rangeOf(divisor)); l.intRange().Includes(r.Join(r.Scale(-1))) {
		return l.arith(op, x, divisor, l.intRange(), true, at)
	}
	return l.define(at, anything, nil)
}

// assumeRequirement assumes a precondition of the function itself.
func (l *lowerer) assumeRequirement(r summary.Requirement) {
	entry := l.graph.Entry()
	values := l.evaluateRequirement(&r, func(p summary.Place) ir.Expr { return l.valueOf(l.own(p, entry), p.Measure, entry) }, entry)
	l.rely(entry, "precondition "+r.Text+" of "+l.IR.Name, r.Holds, values, nil)
}
