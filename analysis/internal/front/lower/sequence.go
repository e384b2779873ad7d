package lower

import (
	"cmp"
	"go/constant"
	"go/token"
	"go/types"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// sequence returns the length or spare capacity of the string or slice n.
//
// Soundness: each rule is the length that the language specification gives the result. The result
// exists only if the operation did not panic, so that length is in range.
func (l *lowerer) sequence(n *memory.Node, m summary.Measure) (ir.Expr, bool) {
	known := func(e ir.Expr) (ir.Expr, bool) { return l.checkedSize(n, e, l.slotRange(n.Type, m)), true }
	switch v := n.Value.(type) {
	case *ssa.Const:
		if v.Value.Kind() == constant.String && m == length {
			return ir.Const(int64(len(constant.StringVal(v.Value)))), true
		}
	case *ssa.MakeSlice:
		before := l.graph.Before(v)
		if m == spare {
			return known(l.observe(v.Cap, before).Sub(l.observe(v.Len, before)))
		}
		return known(l.observe(v.Len, before))
	case *ssa.Slice:
		before := l.graph.Before(v)
		high := l.bound(v.High, before, func() ir.Expr { return l.lengthOf(v.X) })
		if m == spare && !gotype.All(n.Type, gotype.Slice) {
			break // it may be a string, which has nothing to spare
		} else if m == spare {
			return known(l.bound(v.Max, before, func() ir.Expr { return l.capacityOf(v.X) }).Sub(high))
		}
		return known(high.Sub(l.bound(v.Low, before, func() ir.Expr { return ir.Expr{} })))
	case *ssa.BinOp:
		if v.Op == token.ADD && m == length {
			return known(l.lengthOf(v.X).Add(l.lengthOf(v.Y)))
		}
	case *ssa.Call:
		switch args := v.Call.Args; memory.BuiltinName(v) {
		case "append":
			if m == length {
				return known(l.lengthOf(args[0]).Add(l.lengthOf(args[1])))
			}
		case "Slice", "String": // of package unsafe
			if m == spare {
				return ir.Expr{}, true
			}
			return known(l.observe(args[1], n.At))
		}
	case *ssa.Convert:
		return l.convertedLength(v.X, n, m)
	case *ssa.MultiConvert:
		return l.convertedLength(v.X, n, m)
	case *ssa.ChangeType:
		return l.convertedLength(v.X, n, m)
	}
	return ir.Expr{}, false
}

// checkedSize returns e, a measure of the result n of an operation, which lies in r only if the operation's check has passed.
func (l *lowerer) checkedSize(n *memory.Node, e ir.Expr, r interval.Interval) ir.Expr {
	s := cmp.Or(l.Sites.At(n.Value.Pos(), site.Slice), l.Sites.At(n.Value.Pos(), site.Make))
	if s == nil || !e.WithinLimits() || r.Includes(l.rangeOf(e)) {
		return l.known(e, r, n.At)
	}
	at := l.graph.Before(n.Value.(ssa.Instruction))
	passed, passes := l.passedAt(s, at)
	if passes && passed == at {
		return l.known(e, r, n.At)
	} else if passes && !l.isNeededBy(s, passed) {
		size := l.define(n.At, r, nil)
		l.emit(passed.Next(), &ir.Assume{Cases: []ir.Conj{{ir.Equal(size, e)}}, About: size.AppendVars(nil)})
		return size
	}
	return l.define(n.At, r, func(z ir.Expr) []ir.Conj {
		return []ir.Conj{{ir.Equal(z, e)}, {ir.Less(e, ir.Expr{Const: r.Lo})}, {ir.Less(ir.Expr{Const: r.Hi}, e)}}
	})
}

func (l *lowerer) bound(v ssa.Value, at memory.Point, byDefault func() ir.Expr) ir.Expr {
	if v == nil {
		return byDefault()
	}
	return l.observe(v, at)
}

// known returns e, which is in r from a point on, in a form that lets intervals see that.
func (l *lowerer) known(e ir.Expr, r interval.Interval, at memory.Point) ir.Expr {
	switch {
	case !e.WithinLimits():
		return l.define(at, r, nil)
	case r.Includes(l.rangeOf(e)):
		return e
	}
	// A value in r is its own reduction into a type that includes r.
	v := l.newVar(r)
	l.emit(at, &ir.Wrap{Dst: v, Src: e, Type: ir.AnyValue()})
	return v.Expr()
}

func elementsOf(kind types.BasicKind) func(types.Type) bool {
	return func(t types.Type) bool {
		s, ok := t.(*types.Slice)
		return ok && gotype.All(s.Elem(), func(e types.Type) bool { return types.Identical(e, types.Typ[kind]) })
	}
}

// convertedLength returns the length of a conversion of x. A rune takes from one to four bytes.
func (l *lowerer) convertedLength(x ssa.Value, n *memory.Node, m summary.Measure) (ir.Expr, bool) {
	bytes := func(t types.Type) bool { return gotype.String(t) || elementsOf(types.Byte)(t) }
	runes, r := elementsOf(types.Rune), l.slotRange(n.Type, length)
	encodes := func(bytes, runes ir.Expr) []ir.Conj {
		most, ok := runes.Scale(interval.FromInt64(utf8.UTFMax))
		if !ok {
			return nil
		}
		return []ir.Conj{{ir.LessEq(runes, bytes), ir.LessEq(bytes, most)}}
	}
	switch from := x.Type(); {
	case m != length:
	case gotype.All(from, bytes) && gotype.All(n.Type, bytes), gotype.All(from, gotype.Slice) && gotype.All(n.Type, gotype.Slice):
		return l.lengthOf(x), true
	case gotype.All(from, gotype.String) && gotype.All(n.Type, runes):
		return l.define(n.At, r, func(z ir.Expr) []ir.Conj { return encodes(l.lengthOf(x), z) }), true
	case gotype.All(from, runes) && gotype.All(n.Type, gotype.String):
		return l.define(n.At, r, func(z ir.Expr) []ir.Conj { return encodes(z, l.lengthOf(x)) }), true
	case gotype.All(from, gotype.Integer) && gotype.All(n.Type, gotype.String):
		return l.define(n.At, interval.Of(1, utf8.UTFMax), nil), true
	}
	return ir.Expr{}, false
}

// A cursor is the hidden state of a range over a string, at one step.
type cursor struct{ offset, next, length ir.Expr }

// cursorOf returns the cursor of a step over a string.
//
// Soundness: the offset starts at 0, and each round moves it past a rune of one to four bytes.
func (l *lowerer) cursorOf(step *ssa.Next) cursor {
	if c, ok := l.cursors[step]; ok {
		return c
	}
	loop, head := step.Iter.(*ssa.Range), step.Block()
	offsets := l.slotRange(loop.X.Type(), length)
	offsets.Hi = offsets.Hi.Plus(utf8.UTFMax)
	c := cursor{length: l.lengthOf(loop.X)}
	if head != loop.Block() {
		c.offset = l.newVar(offsets).Expr()
	}
	c.next = l.define(l.graph.Before(step), offsets, func(next ir.Expr) []ir.Conj {
		return []ir.Conj{{ir.Less(c.offset, next), ir.LessEq(next, c.offset.Plus(utf8.UTFMax))}}
	})
	for i, pred := range head.Preds {
		if !c.offset.IsConst() {
			edge := l.edge(head, i)
			edge.Moves = append(edge.Moves, ir.Move{Dst: c.offset.Terms[0].Var, Src: choose(head.Dominates(pred), c.next, ir.Expr{})})
		}
	}
	l.cursors[step] = c
	return c
}

func stringStep(n *memory.Node) *ssa.Next {
	if n.Kind == memory.Field && n.Base.Kind == memory.Value {
		if step, ok := n.Base.Value.(*ssa.Next); ok && step.IsString {
			return step
		}
	}
	return nil
}

// iterationResult returns the offset or the rune that a range over a string yields.
func (l *lowerer) iterationResult(n *memory.Node) (ir.Expr, bool) {
	switch step := stringStep(n); {
	case step != nil && n.Field == 1:
		return l.cursorOf(step).offset, true
	case step != nil && n.Field == 2:
		return l.define(n.At, interval.Of(0, utf8.MaxRune), nil), true
	}
	return ir.Expr{}, false
}
