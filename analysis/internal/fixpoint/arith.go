package fixpoint

import (
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// arith bounds a nonlinear result by intervals, and by the linear facts that its operands' signs give.
func (p *pass[S]) arith(out []S, s S, a *ir.Arith) []S {
	x, y := p.operand(s, a.X, a.Type), p.operand(s, a.Y, anyWord())
	if a.Op != ir.Shl && a.Op != ir.Shr {
		y = y.Meet(a.Type)
	}
	if x.IsEmpty() || y.IsEmpty() {
		return out
	}
	if p.recording {
		p.operands = append(p.operands, Operands{a.Dst, x, y})
	}
	r := evaluate(a.Op, x, y)
	if a.Op == ir.Mul && a.X.Equal(a.Y) {
		r.Lo = r.Lo.Max(interval.Int{})
	}
	if r.IsEmpty() || !a.Type.Includes(r) && !a.Exact {
		if p.recording {
			p.mayWrap.Add(a.Dst)
		}
		return append(out, s)
	}
	s, ok := p.domain.Clamp(s, a.Dst.Expr(), r)
	if !ok {
		return out
	} else if !p.relational {
		return append(out, s)
	}
	facts := linearFacts(a, x, y)
	if p.definitions != nil && a.Op == ir.Mul && isPolynomial(a) {
		facts = append(facts, p.linearized(s, a)...)
	}
	if !p.quadratic || a.Op != ir.Mul {
		return p.guard(out, s, facts)
	}
	zero := a.Dst.Expr().Polynomial().Sub(a.X.Polynomial().Mul(a.Y.Polynomial()))
	for _, s := range p.guard(nil, s, facts) {
		out = p.learn(out, s, numeric.Facts{Zeros: []exact.Polynomial{zero}})
	}
	return out
}

// anyWord holds every value of a signed or unsigned 64-bit type.
func anyWord() interval.Interval { return interval.Signed(64).Join(interval.Unsigned(64)) }

// operand returns the range of e, which is known to lie in limits.
func (p *pass[S]) operand(s S, e ir.Expr, limits interval.Interval) interval.Interval {
	return p.domain.Bounds(s, e, numeric.Usual).Meet(limits)
}

func evaluate(op ir.Op, x, y interval.Interval) interval.Interval {
	return [...]func(x, y interval.Interval) interval.Interval{
		ir.Mul: product, ir.Quo: interval.Quo, ir.Rem: interval.Rem, ir.And: interval.And,
		ir.Or: interval.Or, ir.Xor: interval.Xor, ir.Shl: interval.Shl, ir.Shr: interval.Shr,
	}[op](x, y)
}

// product is [interval.Mul], but keeps the sign of a result that may be huge.
func product(x, y interval.Interval) interval.Interval {
	r := interval.Mul(x, y)
	if x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0 {
		r.Lo = r.Lo.Max(interval.Mul(interval.Point(x.Lo), interval.Point(y.Lo)).Lo).Max(interval.Int{})
	}
	return r
}

// hasLinearFacts reports whether linearFacts says anything about op.
func hasLinearFacts(op ir.Op) bool { return op != ir.Xor && op != ir.Or }

// linearFacts relates the result of a, which is defined and does not wrap, to operands in x and y.
func linearFacts(a *ir.Arith, x, y interval.Interval) (facts ir.Conj) {
	z := a.Dst.Expr()
	xNatural, yNatural := x.Lo.Sign() >= 0, y.Lo.Sign() >= 0
	// scaled adds a fact about k*e, if k is small enough to keep the polyhedron simple.
	scaled := func(e ir.Expr, k interval.Int, fact func(ir.Expr) ir.Constraint) {
		if multiple, ok := e.Scale(k); ok && k.BitLen() <= 6 {
			facts = append(facts, fact(multiple))
		}
	}
	atLeast := func(e ir.Expr) ir.Constraint { return ir.LessEq(e, z) }
	atMost := func(e ir.Expr) ir.Constraint { return ir.LessEq(z, e) }
	switch a.Op {
	case ir.Mul:
		// Soundness: multiplying the bounds of one factor by the other, if non-negative, keeps their order.
		// No integer is greater than its square.
		if a.X.Equal(a.Y) && x.Lo.Sign() <= 0 {
			facts = append(facts, atLeast(a.X))
		}
		if xNatural {
			scaled(a.X, y.Lo, atLeast)
			scaled(a.X, y.Hi, atMost)
		}
		if yNatural {
			scaled(a.Y, x.Lo, atLeast)
			scaled(a.Y, x.Hi, atMost)
		}
	case ir.Quo:
		// Soundness: for x >= 0 and y >= 1, z*y <= x, and z >= 0.
		if xNatural && yNatural {
			scaled(z, y.Lo.Max(interval.FromInt64(1)), func(e ir.Expr) ir.Constraint { return ir.LessEq(e, a.X) })
			facts = append(facts, atMost(a.X))
		}
	case ir.Rem:
		// Soundness: a remainder lies between 0 and the dividend, and is smaller in magnitude than the divisor.
		if xNatural {
			facts = append(facts, atMost(a.X))
		}
		if y.Lo.Sign() > 0 {
			facts = append(facts, ir.Less(z, a.Y), ir.Less(a.Y.Neg(), z))
		}
	case ir.And:
		// Soundness: clearing bits cannot raise a non-negative number.
		if xNatural {
			facts = append(facts, atMost(a.X))
		}
		if yNatural {
			facts = append(facts, atMost(a.Y))
		}
	case ir.Shr:
		// Soundness: a right shift divides by at least 1.
		if xNatural {
			facts = append(facts, atMost(a.X))
		}
	case ir.Shl:
		// Soundness: a left shift that does not wrap multiplies by at least 1.
		if xNatural {
			facts = append(facts, atLeast(a.X))
		}
	}
	return facts
}
