package lower

import (
	"go/constant"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A condition is what follows from a boolean being true, and from it being false.
type condition struct{ ifTrue, ifFalse ir.Conj }

func exactlyWhen(c ir.Constraint) condition { return condition{ir.Conj{c}, ir.Conj{c.Not()}} }

func (c condition) not() condition { return condition{c.ifFalse, c.ifTrue} }

func isSet(flag ir.Expr) condition { return exactlyWhen(ir.Less(ir.Expr{}, flag)) }

// condition translates the boolean n for use at a point.
func (l *lowerer) condition(n *memory.Node, at memory.Point) condition {
	if c, ok := l.conditionByRule(n, at); ok {
		return c
	}
	return isSet(l.measure(n, number))
}

func (l *lowerer) conditionByRule(n *memory.Node, at memory.Point) (condition, bool) {
	if step := stringStep(n); step != nil {
		c := l.cursorOf(step)
		return condition{ir.Conj{ir.LessEq(c.next, c.length)}, ir.Conj{ir.LessEq(c.length, c.offset)}}, true
	}
	if c, ok := l.mapStep(n); ok || n.Kind != memory.Value {
		return c, ok
	}
	switch v := n.Value.(type) {
	case *ssa.Const:
		if constant.BoolVal(v.Value) {
			return isSet(ir.Const(1)), true
		}
		return isSet(ir.Const(0)), true
	case *ssa.UnOp:
		if v.Op == token.NOT {
			return l.condition(l.graph.Of(v.X), at).not(), true
		}
	case *ssa.BinOp:
		switch v.Op {
		case token.EQL:
			return l.equality(v.X, v.Y, at)
		case token.NEQ:
			c, ok := l.equality(v.X, v.Y, at)
			return c.not(), ok
		}
		if gotype.All(v.X.Type(), gotype.Integer) {
			x, y := l.observe(v.X, at), l.observe(v.Y, at)
			if v.Op == token.GTR || v.Op == token.LEQ {
				x, y = y, x
			}
			if v.Op == token.GEQ || v.Op == token.LEQ {
				return exactlyWhen(ir.LessEq(y, x)), true
			}
			return exactlyWhen(ir.Less(x, y)), true
		}
	}
	return condition{}, false
}

// equality translates x == y.
//
// Soundness: equal strings have one length, and only the empty string has none. A nil slice is empty.
func (l *lowerer) equality(x, y ssa.Value, at memory.Point) (condition, bool) {
	if _, ok := x.(*ssa.Const); ok {
		x, y = y, x
	}
	switch t := x.Type(); {
	case gotype.All(t, gotype.Integer) || gotype.All(t, gotype.Boolean):
		c := ir.Equal(l.observe(x, at), l.observe(y, at))
		l.keepCongruence(c.Expr)
		return exactlyWhen(c), true
	case gotype.All(t, gotype.String):
		a, b := l.lengthOf(x), l.lengthOf(y)
		if b.Equal(ir.Expr{}) {
			return exactlyWhen(ir.LessEq(a, b)), true
		}
		return condition{ifTrue: ir.Conj{ir.Equal(a, b)}}, true
	case gotype.All(t, gotype.Nilable) && l.graph.Of(y).Kind == memory.Zero:
		c := isSet(l.measure(l.graph.Of(x), nonNil)).not()
		if gotype.All(t, gotype.Slice) {
			c.ifTrue = append(c.ifTrue, ir.LessEq(l.lengthOf(x), ir.Expr{}))
		}
		return c, true
	}
	return condition{}, false
}

// boolean returns n as 0 or 1.
func (l *lowerer) boolean(n *memory.Node) (ir.Expr, bool) {
	c, ok := l.conditionByRule(n, n.At)
	if !ok {
		return ir.Expr{}, false
	}
	if _, isConst := n.Value.(*ssa.Const); isConst {
		return c.ifTrue[0].Plus(1), true
	}
	return l.flag(n.At, []ir.Conj{c.ifTrue}, []ir.Conj{c.ifFalse}), true
}

// flag returns a variable that is 1 in the first cases and 0 in the second, which between them cover everything.
func (l *lowerer) flag(at memory.Point, ifTrue, ifFalse []ir.Conj) ir.Expr {
	return l.define(at, interval.Of(0, 1), func(flag ir.Expr) (cases []ir.Conj) {
		for _, c := range ifTrue {
			cases = append(cases, slices.Concat(isSet(flag).ifTrue, c))
		}
		for _, c := range ifFalse {
			cases = append(cases, slices.Concat(isSet(flag).ifFalse, c))
		}
		return cases
	})
}
