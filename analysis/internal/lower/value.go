package lower

import (
	"encoding/binary"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/memory"
	"github.com/polyan/polyan/domain/interval"
)

// A measure is one of the numbers that describe a value.
type measure uint8

const (
	number measure = iota // an integer, modulo the size of its type; a boolean as 0 or 1
	length
	spare  // capacity less length, which unlike the capacity is independent of the length
	nonNil // 0 or 1
)

type slot struct {
	node *memory.Node
	measure
}

// maxLengthBits bounds lengths on 64-bit targets: no machine has that much memory.
const maxLengthBits = 56

func (l *lowerer) intRange() interval.Interval { return l.basicRange(types.Typ[types.Int]) }

func (l *lowerer) basicRange(t types.Type) interval.Interval {
	bits := 8 * int(l.Sizes.Sizeof(types.Default(t)))
	if gotype.Unsigned(t) {
		return interval.Unsigned(bits)
	}
	return interval.Signed(bits)
}

// slotRange returns all that a measure of a value of type t can be.
func (l *lowerer) slotRange(t types.Type, m measure) interval.Interval {
	r := interval.Of(0, -1)
	for _, term := range gotype.Terms(t) {
		r = r.Join(l.termRange(term, m))
	}
	if r.IsEmpty() {
		return l.termRange(nil, m)
	}
	return r
}

func (l *lowerer) termRange(t types.Type, m measure) interval.Interval {
	switch {
	case m == nonNil || m == number && gotype.Boolean(t):
		return interval.Of(0, 1)
	case m == number && gotype.Integer(t):
		return l.basicRange(t)
	case m == number:
		return interval.Signed(64).Join(interval.Unsigned(64))
	}
	if array := gotype.ArrayOf(t); array != nil && m == length {
		return interval.Of(array.Len(), array.Len())
	} else if array != nil || gotype.String(t) && m == spare {
		return interval.Interval{}
	}
	r := interval.Interval{Hi: l.intRange().Hi}
	if s, ok := t.(*types.Slice); gotype.String(t) || ok && gotype.HasSize(s.Elem()) {
		r.Hi = r.Hi.Min(interval.Pow2(maxLengthBits).Plus(-1))
	}
	return r
}

// modulus returns the range that arithmetic of type t wraps into, and false if t can have several.
func (l *lowerer) modulus(t types.Type) (r interval.Interval, ok bool) {
	r = l.slotRange(t, number)
	return r, gotype.All(t, func(term types.Type) bool { return gotype.Integer(term) && l.basicRange(term) == r })
}

// measure returns a measure of n. An integer is right only modulo the size of its type; see observe.
func (l *lowerer) measure(n *memory.Node, m measure) ir.Expr {
	s := slot{n, m}
	e, ok := l.values[s]
	if !ok {
		firstNew := ir.Var(len(l.IR.Vars))
		e = l.translate(n, m)
		l.values[s] = e
		if len(e.Terms) == 1 && e.Terms[0].Var >= firstNew && e.Equal(e.Terms[0].Var.Expr()) {
			l.origins[e.Terms[0].Var] = s
		}
	}
	return e
}

func (l *lowerer) translate(n *memory.Node, m measure) ir.Expr {
	r := l.slotRange(n.Type, m)
	switch {
	case r.IsPoint():
		return ir.Expr{Const: r.Lo}
	case n.Kind == memory.Zero && r.Has(interval.Int{}) && (m != length || gotype.All(n.Type, gotype.Sequence)):
		return ir.Expr{}
	case n.IsMerged() && (m != spare || l.usesCap):
		return l.merged(n, m, r)
	}
	if e, ok := l.byRule(n, m); ok {
		return e
	}
	return l.define(n.At, r, nil)
}

func (l *lowerer) byRule(n *memory.Node, m measure) (ir.Expr, bool) {
	switch {
	case n.Kind == memory.Field && m == number:
		return l.iterationResult(n)
	case n.Kind == memory.FieldAddr || n.Kind == memory.IndexAddr:
		return ir.Const(1), m == nonNil
	case n.Kind != memory.Value:
		return ir.Expr{}, false
	case m == nonNil:
		switch n.Value.(type) {
		case *ssa.Alloc, *ssa.Global, *ssa.Function, *ssa.MakeClosure, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
			return ir.Const(1), true
		case *ssa.MakeInterface:
			// A type parameter may stand for an interface, which may be nil.
			return ir.Const(1), !gotype.IsParam(n.Value.(*ssa.MakeInterface).X.Type())
		}
		return ir.Expr{}, false
	case m != number:
		return l.sequence(n, m)
	case gotype.All(n.Type, gotype.Boolean):
		return l.boolean(n)
	case gotype.All(n.Type, gotype.Integer):
		return l.integer(n)
	}
	return ir.Expr{}, false
}

// merged returns a variable that each edge into the block of n sets.
func (l *lowerer) merged(n *memory.Node, m measure, r interval.Interval) ir.Expr {
	v, b := l.newVar(r), n.At.Block
	l.unfilled = append(l.unfilled, func() {
		for i, pred := range b.Preds {
			src := l.exactly(l.graph.Input(n, i), m, memory.End(pred))
			edge := l.edge(b, i)
			edge.Moves = append(edge.Moves, ir.Move{Dst: v, Src: src})
		}
	})
	return v.Expr()
}

// exactly returns the true value of a measure of n, for use at a point.
func (l *lowerer) exactly(n *memory.Node, m measure, at memory.Point) ir.Expr {
	e := l.measure(n, m)
	if r, ok := l.modulus(n.Type); ok && m == number {
		return l.wrap(e, r, at)
	}
	return e
}

// observe returns the true value of the integer v, for use at a point.
//
// Soundness: +, - and * commute with reduction modulo the size of the type, so one reduction at
// the end gives what Go computes. Doing it at the use lets the guards before that help.
func (l *lowerer) observe(v ssa.Value, at memory.Point) ir.Expr {
	return l.exactly(l.graph.Of(v), number, at)
}

func (l *lowerer) lengthOf(v ssa.Value) ir.Expr { return l.measure(l.graph.Of(v), length) }

func (l *lowerer) capacityOf(v ssa.Value) ir.Expr {
	return l.lengthOf(v).Add(l.measure(l.graph.Of(v), spare))
}

// wrap returns e reduced into the range r of an integer type.
func (l *lowerer) wrap(e ir.Expr, r interval.Interval, at memory.Point) ir.Expr {
	if r.Includes(l.rangeOf(e)) {
		return e
	}
	if e.IsConst() {
		width := r.Hi.Sub(r.Lo).BitLen()
		return ir.Expr{Const: e.Const.Sub(e.Const.Sub(r.Lo).Shr(width).Mul(interval.Pow2(width)))}
	}
	return l.share(at, 'w', []ir.Expr{e, {Const: r.Hi}}, func() []ir.Var {
		v := l.newVar(r)
		l.emit(at, &ir.Wrap{Dst: v, Src: e, Type: r})
		return []ir.Var{v}
	})[0].Expr()
}

type sharedResult struct {
	at   memory.Point
	vars []ir.Var
}

// share returns the variables of an operation that has already been done on every path to a point, or else does it.
func (l *lowerer) share(at memory.Point, op byte, operands []ir.Expr, compute func() []ir.Var) []ir.Var {
	key := append(make([]byte, 0, 64), op)
	for _, e := range operands {
		low, _ := e.Const.Int64()
		high, _ := e.Const.Shr(64).Int64()
		key = binary.AppendVarint(binary.AppendVarint(append(key, byte(len(e.Terms))), low), high)
		for _, t := range e.Terms {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(t.Var)), t.Coeff)
		}
	}
	for _, earlier := range l.shared[string(key)] {
		if earlier.at.Dominates(at) {
			return earlier.vars
		}
	}
	vars := compute()
	l.shared[string(key)] = append(l.shared[string(key)], sharedResult{at, vars})
	return vars
}
