package lower

import (
	"cmp"
	"encoding/binary"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// Short names for the measures. The number of an integer is right only modulo the size of its type.
const (
	number = summary.Number
	length = summary.Length
	spare  = summary.Spare
	nonNil = summary.NonNil
)

type slot struct {
	node    *memory.Node
	measure summary.Measure
}

// maxLengthBits bounds lengths on 64-bit targets: no machine has that much memory.
const maxLengthBits = 56

func (p *Package) intRange() interval.Interval { return p.basicRange(types.Typ[types.Int]) }

func (p *Package) basicRange(t types.Type) interval.Interval {
	bits := 8 * int(p.Sizes.Sizeof(types.Default(t)))
	if gotype.Unsigned(t) {
		return interval.Unsigned(bits)
	}
	return interval.Signed(bits)
}

// slotRange returns all that a measure of a value of type t can be.
func (p *Package) slotRange(t types.Type, m summary.Measure) interval.Interval {
	if !gotype.IsParam(t) {
		return p.termRange(t.Underlying(), m)
	}
	r := interval.Of(0, -1)
	for _, term := range gotype.Terms(t) {
		r = r.Join(p.termRange(term, m))
	}
	if r.IsEmpty() {
		return p.termRange(nil, m)
	}
	return r
}

func (p *Package) termRange(t types.Type, m summary.Measure) interval.Interval {
	switch {
	case m == nonNil || m == number && gotype.Boolean(t):
		return interval.Of(0, 1)
	case m == number && gotype.Integer(t):
		return p.basicRange(t)
	case m == number:
		return interval.Signed(64).Join(interval.Unsigned(64))
	}
	if array := gotype.ArrayOf(t); array != nil && m == length {
		return interval.Of(array.Len(), array.Len())
	} else if array != nil || gotype.String(t) && m == spare {
		return interval.Interval{}
	}
	r := interval.Interval{Hi: p.intRange().Hi}
	if s, ok := t.(*types.Slice); gotype.String(t) || ok && gotype.HasSize(s.Elem()) {
		r.Hi = r.Hi.Min(interval.Pow2(maxLengthBits).Plus(-1))
	}
	return r
}

// modulus returns the range that arithmetic of type t wraps into, and false if t can have several.
func (p *Package) modulus(t types.Type) (r interval.Interval, ok bool) {
	r = p.slotRange(t, number)
	return r, gotype.All(t, func(term types.Type) bool { return gotype.Integer(term) && p.basicRange(term) == r })
}

const maxDepth = 50_000

// measure returns a measure of n. An integer is right only modulo the size of its type; see observe.
func (l *lowerer) measure(n *memory.Node, m summary.Measure) ir.Expr {
	s := slot{n, m}
	e, ok := l.values[s]
	if !ok {
		firstNew := ir.Var(len(l.IR.Vars))
		if l.depth++; l.depth > maxDepth {
			panic("a value is defined by too long a chain of others") // to run out of stack would end the process
		}
		e = l.translate(n, m)
		l.depth--
		l.values[s] = e
		// The variable of len(s) is the length of s, whichever of the two is asked for first.
		if len(e.Terms) == 1 && e.Terms[0].Var >= firstNew && e.Equal(e.Terms[0].Var.Expr()) {
			l.origins = append(l.origins, make([]slot, len(l.IR.Vars)-len(l.origins))...)
			l.origins[e.Terms[0].Var] = cmp.Or(l.origins[e.Terms[0].Var], s)
		}
	}
	return e
}

// originOf returns the measure that the variable v stands for, if there is one.
func (l *lowerer) originOf(v ir.Var) (s slot, ok bool) {
	if 0 <= v && int(v) < len(l.origins) {
		s = l.origins[v]
	}
	return s, s.node != nil
}

func (l *lowerer) translate(n *memory.Node, m summary.Measure) ir.Expr {
	r := l.slotRange(n.Type, m)
	if n.IsMapLength() {
		r.Lo = interval.Int{}
	}
	if e, ok := l.fromCaller(n, m); ok {
		return e
	} else if e, ok := l.fromTable(n, m, r); ok {
		return e
	}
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
	} else if e, ok := l.helperResult(n, m); ok {
		return e
	}
	unknown := l.define(n.At, r, nil)
	l.boundByPool(n, m, unknown)
	return unknown
}

func (l *lowerer) byRule(n *memory.Node, m summary.Measure) (ir.Expr, bool) {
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
		case *ssa.Slice:
			return ir.Const(1), gotype.Pointee(n.Value.(*ssa.Slice).X.Type()) != nil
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
func (l *lowerer) merged(n *memory.Node, m summary.Measure, r interval.Interval) ir.Expr {
	return l.merge(n.At.Block, r, func(pred int) ir.Expr {
		return l.exactly(l.graph.Input(n, pred), m, memory.End(n.At.Block.Preds[pred]))
	})
}

func (l *lowerer) merge(b *ssa.BasicBlock, r interval.Interval, from func(pred int) ir.Expr) ir.Expr {
	v := l.newVar(r)
	l.unfilled = append(l.unfilled, func() {
		for i := range b.Preds {
			src, edge := from(i), l.edge(b, i)
			edge.Moves = append(edge.Moves, ir.Move{Dst: v, Src: src})
		}
	})
	return v.Expr()
}

// exactly returns the true value of a measure of n, for use at a point.
func (l *lowerer) exactly(n *memory.Node, m summary.Measure, at memory.Point) ir.Expr {
	e := l.measure(n, m)
	if r, ok := l.modulus(n.Type); ok && m == number {
		return l.reduce(e, r, n, at)
	}
	return e
}

// reduce is wrap for the value of n. It notes which operations of a signed int or int64 may have wrapped.
func (l *lowerer) reduce(e ir.Expr, r interval.Interval, n *memory.Node, at memory.Point) ir.Expr {
	if !l.isWide(n.Type) || e.IsConst() || r.Includes(l.rangeOf(e)) {
		return l.wrap(e, r, at)
	}
	return l.share(at, 'o', []ir.Expr{e, {Const: r.Hi}}, func() []ir.Var {
		v := l.newVar(r)
		l.emit(at, &ir.Wrap{Dst: v, Src: e, Type: r, Overflow: true})
		l.operations[v] = n.Value
		return []ir.Var{v}
	})[0].Expr()
}

// isWide reports whether t is int or int64, whose arithmetic is rarely meant to wrap.
func (p *Package) isWide(t types.Type) bool {
	return gotype.All(t, func(t types.Type) bool {
		basic, ok := t.(*types.Basic)
		return ok && (basic.Kind() == types.Int || basic.Kind() == types.Int64)
	})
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
