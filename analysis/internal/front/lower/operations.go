package lower

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// This file computes the products and quotients of a clause of a type invariant.

// substituted puts values for the variables of c, and fails if that grows too large.
func substituted(c ir.Conj, values []ir.Expr) (result ir.Conj, ok bool) {
	ok = true
	return c.Map(func(e ir.Expr) ir.Expr {
		e, fits := e.Substitute(func(v ir.Var) (ir.Expr, bool) { return values[v], true })
		ok = ok && fits
		return e
	}), ok
}

// operate adds the results of the operations of c to values. It calls multiply once those that When speaks of are there.
func (l *lowerer) operate(c *Clause, values []ir.Expr, at memory.Point, multiply func(x, y ir.Expr, when ir.Conj) ir.Expr) bool {
	var early, late []ir.Arith
	for _, op := range c.Operations {
		needsProduct := slices.ContainsFunc(late, func(earlier ir.Arith) bool { return op.X.Coeff(earlier.Dst) != 0 })
		if op.Op == ir.Mul || needsProduct {
			late = append(late, op)
		} else {
			early = append(early, op)
		}
	}
	for _, op := range slices.Concat(early, late) {
		operands, ok := substituted(ir.Conj{{Expr: op.X}, {Expr: op.Y}}, values)
		when, fits := substituted(c.When, values)
		switch {
		case !ok || !fits:
			return false
		case op.Op == ir.Mul:
			values[op.Dst] = multiply(operands[0].Expr, operands[1].Expr, when)
		default:
			values[op.Dst] = l.divideExactly(op.Op, operands[0].Expr, operands[1].Expr, at)
		}
	}
	return true
}

// assumeProduct returns x*y, which a clause says does not wrap where its condition is met. Elsewhere the result is 0.
//
// Soundness: each factor is taken as 0 outside the condition, so only executions that break the clause are stopped.
func (l *lowerer) assumeProduct(x, y ir.Expr, when ir.Conj, at memory.Point) ir.Expr {
	factor := func(e ir.Expr, zeroElsewhere bool) ir.Expr {
		if !zeroElsewhere && l.intRange().Includes(l.rangeOf(e)) {
			return e
		}
		return l.define(at, l.intRange(), func(z ir.Expr) []ir.Conj {
			cases := []ir.Conj{append(slices.Clone(when), ir.Equal(z, e))}
			for _, k := range when {
				cases = append(cases, ir.Conj{k.Not(), ir.Equal(z, ir.Expr{})})
			}
			return cases
		})
	}
	if l.intRange().Includes(l.rangeOf(x)) {
		x, y = y, x
	}
	x, y = factor(x, when != nil), factor(y, false)
	product := l.newVar(l.intRange())
	l.emit(at, &ir.Arith{Dst: product, Op: ir.Mul, X: x, Y: y, Type: l.intRange(), Exact: true})
	return product.Expr()
}

// obligeProduct returns x*y as an int, and the goals that make that the true product.
func (l *lowerer) obligeProduct(x, y ir.Expr, at memory.Point) (ir.Expr, []goal) {
	r := l.intRange()
	product := l.arith(ir.Mul, l.wrap(x, r, at), l.wrap(y, r, at), r, true, at)
	goals := []goal{{constraints: append(ir.Within(x, r), ir.Within(y, r)...)}}
	isAssumed := func(u sharedResult) bool { return u.at.Dominates(at) && product.Equal(u.vars[0].Expr()) }
	if !slices.ContainsFunc(l.unwrapping, isAssumed) {
		goals = append(goals, goal{constraints: ir.Conj{ir.False()}, fits: product.AppendVars(nil)})
	}
	return product, goals
}

// maxRestatements limits the blocks in loops at which one clause with a product is stated.
const maxRestatements = 4

// pointsOfProducts returns where to state a clause with a product and a condition. The head of a loop would merge
// its cases, so it is stated in the loop, in each block that has a check on one of its lengths.
func (l *lowerer) pointsOfProducts(c *Clause, from memory.Point, values []ir.Expr) (points []memory.Point) {
	var lengths []ir.Var
	for _, v := range c.Vars() {
		if _, m := FieldOf(v); m == length {
			lengths = values[v].AppendVars(lengths)
		}
	}
	isNeededAtOnce := l.Obliged || l.Summarize
	for _, check := range l.Checks {
		at := memory.Point{Block: check.Instr.Block()}
		isOnLength := slices.ContainsFunc(check.Goal.AppendVars(nil), func(v ir.Var) bool { return slices.Contains(lengths, v) })
		isCovered := slices.ContainsFunc(points, func(p memory.Point) bool { return p.Dominates(at) })
		switch {
		case !isOnLength || isCovered:
		case at.Block != from.Block && from.Dominates(at) && len(points) < maxRestatements && memory.InLoop(at.Block):
			points = append(points, at)
		default:
			isNeededAtOnce = true
		}
	}
	if isNeededAtOnce || points == nil {
		points = append(points, from)
	}
	return points
}
