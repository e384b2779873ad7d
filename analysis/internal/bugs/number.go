package bugs

import (
	"go/token"
	"go/types"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

func (m *machine) binary(v *ssa.BinOp, x, y value) value {
	switch v.Op {
	case token.EQL:
		return m.equal(x, y)
	case token.NEQ:
		b := m.equal(x, y)
		b.is = !b.is
		return b
	case token.LSS:
		return m.less(x, y, true)
	case token.LEQ:
		return m.less(x, y, false)
	case token.GTR:
		return m.less(y, x, true)
	case token.GEQ:
		return m.less(y, x, false)
	}
	switch x := x.(type) {
	case text:
		return m.concatenate(x, as[text](y))
	case float:
		return m.floatBinary(v, x, as[float](y))
	}
	return m.arithmetic(v.Op, as[integer](x), as[integer](y), v.Type())
}

// wrap reduces x into the type t.
func (m *machine) wrap(x integer, t types.Type) integer {
	limits := m.limits(t)
	if limits.Includes(m.rangeOf(x.sym)) {
		return x
	}
	width := limits.Hi.Sub(limits.Lo).BitLen()
	offset := x.n.Sub(limits.Lo).Shr(width).Mul(interval.Pow2(width))
	reduced := x.sub(exactly(offset))
	// Data can be anything. Other numbers wrap only a small type, or by falling below an unsigned zero.
	isData := m.anyOfClass(x.sym.AppendVars(nil), data)
	rises, falls := isData || width <= 16, isData || width <= 16 || limits.Lo.Sign() == 0
	if offset.Sign() > 0 && rises || offset.Sign() < 0 && falls && (isData || x.n.BitLen() <= 17) {
		reduced.marks |= wrappedNarrow
	} else if offset.Sign() != 0 {
		reduced.marks |= wrappedWide
	}
	e := event{kind: shape, instr: m.top().instr, holds: ir.Within(reduced.sym, limits), taken: offset.Sign() + 3}
	if r := m.rangeOf(m.expand(x.sym)); offset.Sign() != 0 {
		e.flips = []wish{{goal: ir.Within(x.sym, limits)}}
	} else {
		if falls && r.Lo.Less(limits.Lo) {
			e.flips = append(e.flips, wish{goal: ir.Conj{e.holds[0].Not()}})
		}
		if rises && limits.Hi.Less(r.Hi) {
			e.flips = append(e.flips, wish{goal: ir.Conj{e.holds[1].Not()}})
		}
	}
	if offset.Sign() != 0 || e.flips != nil {
		m.note(e)
	}
	return reduced
}

func (m *machine) arithmetic(op token.Token, x, y integer, t types.Type) integer {
	switch op {
	case token.QUO, token.REM:
		m.check(condition{ir.Constraint{Expr: y.sym, Relation: ir.NonZero}, y.marks})
	case token.SHL, token.SHR:
		m.check(ascending(y)...)
	}
	result, ok := m.linear(op, x, y, m.limits(t))
	if !ok {
		result = m.nonlinear(op, x, y, m.limits(t))
	}
	if result.marks |= x.marks | y.marks; op == token.REM && result.n.Sign() < 0 {
		result.marks |= negativeRemainder
	}
	m.checkFits(result, t)
	return m.wrap(result, t)
}

func scale(x integer, k interval.Int) (integer, bool) {
	sym, ok := x.sym.Scale(k)
	if !ok {
		return x, false
	}
	return integer{x.n.Mul(k), sym, x.marks}, true
}

// linear returns the result of an operation before it is reduced, if that is linear in atoms.
func (m *machine) linear(op token.Token, x, y integer, limits interval.Interval) (integer, bool) {
	if x.sym.IsConst() && (op == token.MUL || op == token.AND) {
		x, y = y, x
	}
	k, isSmall := y.n.Int64()
	isSmall = isSmall && y.sym.IsConst() && 0 <= k && k <= 1<<32
	switch {
	case op == token.ADD:
		return x.add(y), true
	case op == token.SUB:
		return x.sub(y), true
	case op == token.MUL && y.sym.IsConst():
		return scale(x, y.n)
	case op == token.SHL && isSmall && k <= 32:
		return scale(x, interval.Pow2(int(k)))
	case op == token.SHR && isSmall && k <= 32:
		return m.floor(x, 1<<k, limits), true
	case op == token.QUO && isSmall:
		return m.truncate(x, k, limits), true
	case op == token.REM && isSmall:
		multiple, ok := scale(m.truncate(x, k, limits), y.n)
		return x.sub(multiple), ok
	case op == token.AND && isSmall && k&(k+1) == 0:
		multiple, ok := scale(m.floor(x, k+1, limits), y.n.Plus(1))
		return x.sub(multiple), ok
	case op == token.REM && y.n.Sign() > 0:
		return m.remainder(x, y)
	case op == token.OR && (m.fitsBelow(x.sym, y.sym) || m.fitsBelow(y.sym, x.sym)):
		return x.add(y), true
	}
	return x, false
}

// fitsBelow reports whether low has bits only below those of high.
func (m *machine) fitsBelow(low, high ir.Expr) bool {
	r := m.rangeOf(low)
	bits := r.Hi.BitLen()
	return r.Lo.Sign() >= 0 && bits < 62 && high.Const.Shr(bits).Mul(interval.Pow2(bits)) == high.Const &&
		!slices.ContainsFunc(high.Terms, func(t ir.Term) bool { return t.Coeff%(1<<bits) != 0 })
}

// floor returns x/d rounded down.
func (m *machine) floor(x integer, d int64, limits interval.Interval) integer {
	r := m.rangeOf(x.sym).Meet(limits.Join(interval.Point(x.n)))
	if r = (interval.Interval{Lo: r.Lo.Floor(d), Hi: r.Hi.Floor(d)}); r.IsPoint() {
		return exactly(r.Lo)
	}
	q := m.newAtom(atom{class: defined, value: x.n.Floor(d), limits: r, sources: x.sym.AppendVars(nil)})
	multiple, _ := scale(q, interval.FromInt64(d))
	m.define(ir.Within(x.sym.Sub(multiple.sym), interval.Of(0, d-1))...)
	return q
}

// truncate returns x/d rounded toward zero.
func (m *machine) truncate(x integer, d int64, limits interval.Interval) integer {
	if m.rangeOf(x.sym).Meet(limits).Lo.Sign() < 0 {
		natural := m.test(ir.LessEq(ir.Expr{}, x.sym), 0)
		m.note(event{kind: shape, instr: m.top().instr, holds: natural.holds, flips: natural.flips, taken: max(x.n.Sign(), -1) >> 1})
	}
	if x.n.Sign() < 0 {
		return integer{}.sub(m.floor(integer{}.sub(x), d, limits))
	}
	return m.floor(x, d, limits)
}

// remainder returns x % y for a positive y. That is linear for as long as the quotient stays the same.
func (m *machine) remainder(x, y integer) (integer, bool) {
	q := x.n.Quo(y.n)
	multiple, ok := scale(y, q)
	if !ok {
		return x, false
	}
	r, small := x.sub(multiple), ir.Conj{ir.Less(x.sym, y.sym), ir.Less(y.sym.Neg(), x.sym)}
	e := event{kind: shape, instr: m.top().instr, holds: small}
	if q.Sign() != 0 {
		e.flips, e.taken, e.holds = []wish{{goal: small}, {goal: ir.Conj{ir.Less(ir.Expr{Const: y.n}, y.sym)}, blind: true}}, 1, ir.Conj{ir.LessEq(ir.Expr{}, r.sym), ir.Less(r.sym, y.sym)}
	}
	if q.Sign() < 0 {
		e.holds = ir.Conj{ir.LessEq(r.sym, ir.Expr{}), ir.Less(y.sym.Neg(), r.sym)}
	}
	m.note(e)
	return r, true
}

// nonlinear returns the result of an operation as a new atom.
func (m *machine) nonlinear(op token.Token, x, y integer, limits interval.Interval) integer {
	a, b, z := x.n.Exact().Big(), y.n.Exact().Big(), new(big.Int)
	switch count := uint(min(y.n.Min(interval.FromInt64(64)).Exact().Big().Uint64(), 64)); op {
	case token.SHL:
		z.Lsh(a, count)
	case token.SHR:
		z.Rsh(a, count)
	default:
		map[token.Token]func(a, b *big.Int) *big.Int{token.MUL: z.Mul, token.QUO: z.Quo, token.REM: z.Rem,
			token.AND: z.And, token.OR: z.Or, token.XOR: z.Xor, token.AND_NOT: z.AndNot}[op](a, b)
	}
	whole, size := new(big.Int).Set(z), limits.Hi.Sub(limits.Lo).Plus(1).Exact().Big()
	z.Add(z.Mod(z.Sub(z, limits.Lo.Exact().Big()), size), limits.Lo.Exact().Big())
	n, _ := interval.FromExact(exact.IntFromBig(z))
	result, sources := exactly(n), sourcesOf(x, y)
	if len(sources) == 0 {
		return result
	}
	result = m.newAtom(atom{class: computed, value: n, limits: limits, sources: sources})
	if isData := m.anyOfClass(sources, data); whole.Cmp(z) != 0 && (isData || op == token.SHL && y.n.BitLen() <= 7 || size.BitLen() <= 17) {
		result.marks = wrappedNarrow
	} else if whole.Cmp(z) != 0 {
		result.marks = wrappedWide
	}
	fixed := ir.Equal(y.sym, ir.Expr{Const: y.n})
	if product, ok := x.sym.Scale(y.n); ok && op == token.MUL && result.marks == 0 {
		m.note(event{kind: pin, holds: ir.Conj{fixed, ir.Equal(result.sym, product)}})
		m.wishForWrap(x, y, limits)
	} else if multiple, ok := result.sym.Scale(y.n); ok && op == token.QUO && y.n.Sign() > 0 && x.n.Sign() >= 0 {
		m.note(event{kind: pin, holds: append(ir.Within(x.sym.Sub(multiple), interval.Interval{Hi: y.n.Plus(-1)}), fixed)})
	} else if op == token.AND && y.sym.IsConst() {
		m.note(event{kind: pin, holds: ir.Conj{ir.Equal(result.sym, x.sym)}})
	}
	return result
}

// wishForWrap asks for factors from the data whose product wraps to a negative number, or to zero.
func (m *machine) wishForWrap(x, y integer, limits interval.Interval) {
	e, width := event{kind: shape, instr: m.top().instr}, limits.Hi.Sub(limits.Lo).BitLen()
	at := func(x integer, n interval.Int) ir.Constraint { return ir.Equal(x.sym, ir.Expr{Const: n}) }
	xData, yData := m.anyOfClass(sourcesOf(x), data), m.anyOfClass(sourcesOf(y), data)
	if xData && yData {
		root := interval.Pow2(width / 2)
		e.flips = []wish{{goal: ir.Conj{at(x, root.Plus(-1)), at(y, root.Plus(-1))}}, {goal: ir.Conj{at(x, root), at(y, root)}}}
	}
	if yData {
		x, y = y, x
	}
	if xData || yData {
		e.flips = append(e.flips, wish{goal: ir.Conj{at(x, interval.Pow2(width-2)), at(y, interval.FromInt64(2))}})
	}
	m.note(e)
}

// lookedUp returns an element of a table as a number that depends on its index.
func (m *machine) lookedUp(element, index integer) integer {
	if sources := m.expand(index.sym).AppendVars(nil); element.sym.IsConst() && len(sources) > 0 {
		return m.newAtom(atom{class: computed, value: element.n, limits: interval.Signed(64).Join(interval.Unsigned(64)), sources: sources})
	}
	return element
}
