package inequality

import (
	"math/big"
	"slices"
)

// A SpecialValue says why a function of a constant has an exact value. The zero value is for a rational one.
type SpecialValue struct {
	Root         *big.Rat // of a square
	QuarterTurns *big.Int // the angle
	EighthTurn   bool     // it is the arc tangent of 1

	// If M is not 0, the operand to the power M is that of the node Logarithm to the power N.
	Logarithm, M, N int
}

// maxLogPower limits the powers by which two logarithms are compared.
const maxLogPower = 8

// special returns the exact value of a function of a constant, in terms of the nodes that have been lifted.
func (l *lifter) special(node int) (value Form, why SpecialValue, ok bool) {
	n := &l.problem.Nodes[node]
	if n.Op < Sqrt || n.Op > Atan {
		return value, why, false
	}
	x := l.problem.FormOf(n.Args[0])
	pi := slices.IndexFunc(l.problem.Nodes, func(n Node) bool { return n.Op == Pi })
	if k, offset, ok := x.inTermsOf(atom(pi)); ok && offset.Sign() == 0 && (n.Op == Sin || n.Op == Cos) {
		return quarterTurns(n.Op, k.Add(k, k))
	} else if !x.isConstant() {
		return value, why, false
	}
	isZero, isOne := x.Const.Sign() == 0, x.Const.Cmp(integer(1)) == 0
	switch {
	case isZero && (n.Op == Exp || n.Op == Cos):
		return constant(integer(1)), why, true
	case isZero && (n.Op == Sin || n.Op == Atan), isOne && n.Op == Log:
		return constant(integer(0)), why, true
	case isOne && n.Op == Atan && l.values[pi] != nil:
		return atom(pi).scale(big.NewRat(1, 4)), SpecialValue{EighthTurn: true}, true
	case n.Op == Sqrt && x.Const.Sign() >= 0:
		root := new(big.Rat).SetFrac(new(big.Int).Sqrt(x.Const.Num()), new(big.Int).Sqrt(x.Const.Denom()))
		return constant(root), SpecialValue{Root: root}, new(big.Rat).Mul(root, root).Cmp(x.Const) == 0
	case n.Op == Log && x.Const.Sign() > 0:
		return l.logarithm(x.Const)
	}
	return value, why, false
}

func quarterTurns(op Op, turns *big.Rat) (value Form, why SpecialValue, ok bool) {
	phase := new(big.Int).Mod(turns.Num(), big.NewInt(4)).Int64()
	if op == Cos {
		phase++
	}
	return constant(integer([]int64{0, 1, 0, -1, 0}[phase])), SpecialValue{QuarterTurns: turns.Num()}, turns.IsInt()
}

// logarithm returns that of q as a multiple of one that has been lifted. If q^m = r^n, then m*log(q) = n*log(r).
func (l *lifter) logarithm(q *big.Rat) (value Form, why SpecialValue, ok bool) {
	power := func(x *big.Rat, n int) *big.Rat {
		e := big.NewInt(int64(max(n, -n)))
		result := new(big.Rat).SetFrac(new(big.Int).Exp(x.Num(), e, nil), new(big.Int).Exp(x.Denom(), e, nil))
		if n < 0 {
			result.Inv(result)
		}
		return result
	}
	for _, d := range l.Definitions {
		other := &l.problem.Nodes[d.Node]
		if other.Op != Log || d.Why.Kind == ByValue {
			continue
		}
		r := l.problem.FormOf(other.Args[0])
		for m := 1; m <= maxLogPower && r.isConstant() && r.Const.Sign() > 0; m++ {
			for n := -maxLogPower; n <= maxLogPower; n++ {
				if power(q, m).Cmp(power(r.Const, n)) == 0 {
					return atom(d.Node).scale(big.NewRat(int64(n), int64(m))), SpecialValue{Logarithm: d.Node, M: m, N: n}, true
				}
			}
		}
	}
	return value, why, false
}
