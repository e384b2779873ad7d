package lower

import (
	"go/constant"
	"go/token"
	"math/big"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// integer returns an expression that is congruent to the integer n. If the type of n can have
// several sizes, it is equal to n.
func (l *lowerer) integer(n *memory.Node) (ir.Expr, bool) {
	r, oneSize := l.modulus(n.Type)
	// Within a shift count, the compiler takes an operation without a type to be signed or not, by its constants.
	oneSize = oneSize && !gotype.Untyped(n.Type)
	switch v := n.Value.(type) {
	case *ssa.Const:
		return constantExpr(v.Value)
	case *ssa.Call:
		if !isBuiltin(v) {
			return l.computedResult(v, n)
		}
		return l.integerBuiltin(v, n.At)
	case *ssa.Convert:
		return l.convert(v.X, n)
	case *ssa.MultiConvert:
		return l.convert(v.X, n)
	case *ssa.ChangeType:
		return l.convert(v.X, n)
	case *ssa.UnOp:
		// Soundness: in two's complement, ^x is -x-1.
		if oneSize && v.Op == token.SUB {
			return l.congruent(v.X).Neg(), true
		} else if oneSize && v.Op == token.XOR {
			return l.congruent(v.X).Neg().Plus(-1), true
		}
	case *ssa.BinOp:
		if oneSize {
			return l.binary(v, r, n.At), true
		}
	}
	return ir.Expr{}, false
}

func constantExpr(value constant.Value) (e ir.Expr, ok bool) {
	switch n := constant.Val(constant.ToInt(value)).(type) {
	case int64:
		return ir.Const(n), true
	case *big.Int:
		e.Const, ok = interval.FromExact(exact.IntFromBig(n))
	}
	return e, ok && e.Const.BitLen() <= 64
}

func (l *lowerer) congruent(v ssa.Value) ir.Expr { return l.measure(l.graph.Of(v), number) }

// convert returns the conversion of x to the type of n.
//
// Soundness: an integer conversion extends the sign and then truncates, which is to reduce the value.
func (l *lowerer) convert(x ssa.Value, n *memory.Node) (ir.Expr, bool) {
	if !gotype.All(x.Type(), gotype.Integer) {
		return l.fromFloat(x, n)
	}
	r, oneSize := l.modulus(n.Type)
	if !oneSize {
		e := l.observe(x, n.At)
		return e, interval.Of(0, 127).Includes(l.rangeOf(e))
	}
	// Reducing into the source type first changes nothing if that is at least as wide.
	if from, ok := l.modulus(x.Type()); ok && !from.Hi.Sub(from.Lo).Less(r.Hi.Sub(r.Lo)) && from.Lo.Sign() == 0 && r.Lo.Sign() == 0 {
		return l.wrap(l.congruent(x), r, n.At), true
	}
	return l.wrap(l.observe(x, n.At), r, n.At), true
}

func (l *lowerer) binary(v *ssa.BinOp, r interval.Interval, at memory.Point) ir.Expr {
	if e, ok := l.linear(v); ok {
		l.unreduced[v] = true
		return e
	}
	x, y := l.observe(v.X, at), l.observe(v.Y, at)
	op := ir.And
	switch v.Op {
	case token.ADD, token.SUB:
		if v.Op == token.SUB {
			y = y.Neg()
		}
		if sum := x.Add(y); sum.WithinLimits() {
			l.unreduced[v] = true
			return sum
		}
		return l.define(at, r, nil)
	case token.MUL:
		op = ir.Mul
	case token.QUO, token.REM:
		if d, ok := smallPositive(y); ok {
			quotient, remainder := l.divide(x, d, r.Lo.Sign() == 0, r, at)
			return choose(v.Op == token.QUO, quotient, remainder)
		}
		op = choose(v.Op == token.QUO, ir.Quo, ir.Rem)
	case token.SHL:
		op = ir.Shl
	case token.SHR:
		// Soundness: a right shift divides by a power of two, rounding down.
		if k, ok := smallPositive(y); ok && k <= maxShift {
			quotient, _ := l.divide(x, 1<<k, true, r, at)
			return quotient
		}
		op = ir.Shr
	case token.AND, token.AND_NOT:
		if v.Op == token.AND_NOT {
			y = complement(y, r)
		}
		if e, ok := l.mask(x, y, r, at); ok {
			return e
		} else if e, ok := l.mask(y, x, r, at); ok {
			return e
		}
	case token.OR, token.XOR:
		op = choose(v.Op == token.OR, ir.Or, ir.Xor)
		if e, ok := l.withLowBits(op, x, y, r, at); ok {
			return e
		}
	}
	result := l.arith(op, x, y, r, l.isWide(v.Type()), at)
	l.operations[result.Terms[0].Var] = v
	return result
}

func (l *lowerer) arith(op ir.Op, x, y ir.Expr, r interval.Interval, wide bool, at memory.Point) ir.Expr {
	if op == ir.Mul && firstVar(y) < firstVar(x) {
		x, y = y, x // so that both orders share one result
	}
	return l.share(at, byte(op), []ir.Expr{x, y, {Const: r.Hi}}, func() []ir.Var {
		result := l.newVar(r)
		l.emit(at, &ir.Arith{Dst: result, Op: op, X: x, Y: y, Type: r, Overflow: wide && (op == ir.Mul || op == ir.Shl)})
		return []ir.Var{result}
	})[0].Expr()
}

func choose[T ir.Expr | ir.Conj | []ir.Conj | ir.Op | summary.Measure | interval.Interval](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

// complement returns ^e for a value in r: all its bits flipped.
func complement(e ir.Expr, r interval.Interval) ir.Expr { return ir.Expr{Const: r.Lo.Add(r.Hi)}.Sub(e) }

// maxShift keeps the power of two of a shift or mask within the limits of a coefficient.
const maxShift = ir.MaxCoeffBits - 8

// linear returns the operations that need no reduced operands.
func (l *lowerer) linear(v *ssa.BinOp) (e ir.Expr, ok bool) {
	switch v.Op {
	case token.ADD:
		e = l.congruent(v.X).Add(l.congruent(v.Y))
		return e, e.WithinLimits()
	case token.SUB:
		e = l.congruent(v.X).Sub(l.congruent(v.Y))
		return e, e.WithinLimits()
	case token.MUL:
		if x, y := l.congruent(v.X), l.congruent(v.Y); y.IsConst() {
			return x.Scale(y.Const)
		} else if x.IsConst() {
			return y.Scale(x.Const)
		}
	case token.SHL:
		// Soundness: a left shift multiplies by a power of two.
		if _, isConst := v.Y.(*ssa.Const); isConst {
			if k, ok := l.congruent(v.Y).Const.Int64(); ok && 0 <= k && k <= maxShift {
				return l.congruent(v.X).Scale(interval.Pow2(int(k)))
			}
		}
	}
	return e, false
}

func smallPositive(e ir.Expr) (int64, bool) {
	n, ok := e.Const.Int64()
	return n, ok && e.IsConst() && 0 < n && n <= 1<<maxShift
}

// mask returns x & y if y is a constant that keeps only low bits, or all but low bits.
//
// Soundness: the low k bits are the remainder of dividing by 2^k, rounding down.
func (l *lowerer) mask(x, y ir.Expr, r interval.Interval, at memory.Point) (ir.Expr, bool) {
	if d, ok := smallPositive(y.Plus(1)); ok && d&(d-1) == 0 {
		_, low := l.divide(x, d, true, r, at)
		return low, true
	}
	if d, ok := smallPositive(complement(y, r).Plus(1)); ok && d&(d-1) == 0 {
		high, _ := l.divide(x, d, true, r, at)
		return high.Scale(interval.FromInt64(d))
	}
	return ir.Expr{}, false
}

// withLowBits returns x | y or x ^ y if y is a small constant of low bits.
//
// Soundness: the high bits of x stay, and its low bits are all set or all flipped.
func (l *lowerer) withLowBits(op ir.Op, x, y ir.Expr, r interval.Interval, at memory.Point) (ir.Expr, bool) {
	d, ok := smallPositive(y.Plus(1))
	if !ok || d&(d-1) != 0 || d > 1<<12 {
		return ir.Expr{}, false
	}
	high, low := l.divide(x, d, true, r, at)
	e, ok := high.Scale(interval.FromInt64(d))
	return e.Add(choose(op == ir.Or, y, y.Sub(low))), ok
}

// divide returns the quotient and remainder of x, a value in r, by the positive constant d.
//
// Soundness: x = d*q + m with |m| < d, where m is not negative when rounding down, and otherwise
// has the sign of x.
func (l *lowerer) divide(x ir.Expr, d int64, roundDown bool, r interval.Interval, at memory.Point) (quotient, remainder ir.Expr) {
	r = r.Meet(l.rangeOf(x))
	roundDown = roundDown || r.Lo.Sign() >= 0
	quotients, remainders := interval.Quo(r, interval.Of(d, d)), interval.Of(1-d, d-1)
	if roundDown {
		quotients, remainders = interval.Interval{Lo: r.Lo.Floor(d), Hi: r.Hi.Floor(d)}, interval.Of(0, d-1)
	}
	if quotients.IsPoint() || r.IsEmpty() {
		return ir.Expr{Const: quotients.Lo}, x.Sub(ir.Expr{Const: quotients.Lo.Mul(interval.FromInt64(d))})
	}
	vars := l.share(at, 'd', []ir.Expr{x, ir.Const(d), {Const: remainders.Lo}}, func() []ir.Var {
		q, m := l.IR.NewVar(ir.VarInfo{Range: quotients, Quotient: true}), l.newVar(remainders)
		identity := ir.Equal(x, ir.Expr{Terms: []ir.Term{{Var: q, Coeff: d}, {Var: m, Coeff: 1}}})
		cases := []ir.Conj{{identity}}
		if zero := (ir.Expr{}); !roundDown {
			cases = []ir.Conj{
				{ir.LessEq(zero, x), ir.LessEq(zero, m.Expr()), ir.LessEq(zero, q.Expr()), identity},
				{ir.Less(x, zero), ir.LessEq(m.Expr(), zero), ir.LessEq(q.Expr(), zero), identity},
			}
		}
		l.emit(at, &ir.Define{Vars: []ir.Var{q, m}, Cases: cases})
		l.dividends[m] = division{x, q}
		if d > 1<<16 {
			l.dividends[q] = division{x, m}
		}
		return []ir.Var{q, m}
	})
	return vars[0].Expr(), vars[1].Expr()
}

// A division is where a remainder came from, or a quotient by a divisor too large for a polyhedron.
type division struct {
	dividend ir.Expr
	other    ir.Var // of its two results
}

// keepCongruence is told of a test for equality. If that is of one result of a division, what it
// shows about the dividend lasts only as long as the other is remembered.
func (l *lowerer) keepCongruence(tested ir.Expr) {
	for _, t := range tested.Terms {
		if d, ok := l.dividends[t.Var]; ok {
			for _, owner := range d.dividend.Terms {
				info := &l.IR.Vars[owner.Var]
				info.Companions = append(info.Companions, d.other)
			}
		}
	}
}

func (l *lowerer) integerBuiltin(call *ssa.Call, at memory.Point) (ir.Expr, bool) {
	args := call.Call.Args
	switch name := memory.BuiltinName(call); name {
	case "len", "cap":
		if !gotype.All(args[0].Type(), gotype.Indexed) {
			return l.changingLength(call, at), true
		} else if name == "cap" {
			return l.known(l.capacityOf(args[0]), l.slotRange(args[0].Type(), length), at), true
		}
		return l.lengthOf(args[0]), true
	case "copy":
		return l.extreme(l.lengthOf(args[0]), l.lengthOf(args[1]), true, at), true
	case "min", "max":
		e := l.observe(args[0], at)
		for _, arg := range args[1:] {
			e = l.extreme(e, l.observe(arg, at), name == "min", at)
		}
		return e, true
	}
	return ir.Expr{}, false
}

// extreme returns the lesser or the greater of x and y.
func (l *lowerer) extreme(x, y ir.Expr, lesser bool, at memory.Point) ir.Expr {
	r := l.rangeOf(x).Join(l.rangeOf(y)).Meet(l.termRange(nil, number))
	return l.define(at, r, func(z ir.Expr) []ir.Conj {
		return []ir.Conj{
			{ir.LessEq(x, y), ir.Equal(z, choose(lesser, x, y))},
			{ir.Less(y, x), ir.Equal(z, choose(lesser, y, x))},
		}
	})
}
