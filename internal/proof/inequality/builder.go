package inequality

import (
	"fmt"
	"math/big"
)

// A builder makes one node for each distinct operation. The order in which it numbers them is
// part of the format of certificates.
type builder struct {
	*Problem
	numbers    map[string]int
	conditions map[int]Goal // for each node that is not defined everywhere
	partial    []int        // such nodes that have been asked for
}

// A site is where an operation is written, and its text.
type site struct {
	token
	operation string
}

func newBuilder(source string, version int) builder {
	return builder{Problem: &Problem{Source: source, Version: version}, numbers: map[string]int{}, conditions: map[int]Goal{}}
}

func (b *builder) intern(at token, n Node) Form {
	key := fmt.Sprint(n.Op, n.Args, n.N, n.Function)
	if n.Op == Sum {
		key = formatForm(n.Form)
	}
	number, ok := b.numbers[key]
	if !ok {
		if len(b.Nodes) == maxNodes {
			at.fail("more than the limit of %d distinct operations", maxNodes)
		}
		n.Line, n.Column = at.line, at.column
		number, b.numbers[key], b.Nodes = len(b.Nodes), len(b.Nodes), append(b.Nodes, n)
	}
	return atom(number)
}

// node returns the number of a node whose value is f.
func (b *builder) node(at token, f Form) int {
	if k, rest := f.content(); k.Cmp(integer(1)) != 0 || len(rest.Terms) != 1 || f.Const.Sign() != 0 {
		f = b.intern(at, Node{Op: Sum, Form: f})
	}
	return f.Terms[0].Node
}

// content splits a multiple of one node into both. Any other form is 1 times itself.
func (f Form) content() (*big.Rat, Form) {
	if len(f.Terms) == 1 && f.Const.Sign() == 0 {
		return f.Terms[0].Coeff, atom(f.Terms[0].Node)
	}
	return integer(1), f
}

func (b *builder) require(at site, result Form, condition Fact) Form {
	node := result.Terms[0].Node
	if _, ok := b.conditions[node]; !ok {
		b.conditions[node] = Goal{Fact: condition, Operation: at.operation, Line: at.line, Column: at.column}
	}
	b.partial = append(b.partial, node)
	return result
}

func (b *builder) mul(at token, x, y Form) Form {
	if x.isConstant() {
		return y.scale(x.Const)
	} else if y.isConstant() {
		return x.scale(y.Const)
	}
	j, x := x.content()
	k, y := y.content()
	u, v := b.node(at, x), b.node(at, y)
	product := Node{Op: Mul, Args: []int{min(u, v), max(u, v)}}
	if u == v {
		product = Node{Op: Pow, Args: []int{u}, N: 2}
	}
	return b.intern(at, product).scale(new(big.Rat).Mul(j, k))
}

func (b *builder) div(at site, x, y Form) Form {
	if y.isConstant() && y.Const.Sign() != 0 {
		return x.scale(new(big.Rat).Inv(y.Const))
	}
	k, x := x.content()
	quotient := b.intern(at.token, Node{Op: Div, Args: []int{b.node(at.token, x), b.node(at.token, y)}})
	return b.require(at, quotient, Fact{Form: y, Relation: NonZero}).scale(k)
}

// power takes an exponent that is not negative.
func (b *builder) power(at token, base Form, n *big.Int) Form {
	k, rest := base.content()
	if base.isConstant() {
		k = base.Const
	}
	if !base.isConstant() && n.Cmp(big.NewInt(maxExponent)) > 0 {
		at.fail("the exponent is above the limit of %d", maxExponent)
	} else if n.Cmp(big.NewInt(int64(2*maxBits/bits(k)))) > 0 {
		at.fail("a constant needs more than the limit of %d bits", maxBits)
	}
	k = new(big.Rat).SetFrac(new(big.Int).Exp(k.Num(), n, nil), new(big.Int).Exp(k.Denom(), n, nil))
	switch {
	case base.isConstant() || n.Sign() == 0:
		return constant(k)
	case n.Int64() == 1:
		return base
	}
	return b.intern(at, Node{Op: Pow, Args: []int{b.node(at, rest)}, N: int(n.Int64())}).scale(k)
}

func (b *builder) apply(at site, op Op, x Form) Form {
	result := b.intern(at.token, Node{Op: op, Args: []int{b.node(at.token, x)}})
	switch op {
	case Sqrt:
		return b.require(at, result, Fact{Form: x})
	case Log:
		return b.require(at, result, Fact{Form: x, Relation: Positive})
	}
	return result
}

func (b *builder) abs(at token, x Form) Form { return b.max(at, Abs, x, x.neg()) }

func (b *builder) max(at token, op Op, x, y Form) Form {
	difference := x.minus(y)
	switch {
	case !difference.isConstant():
		return b.intern(at, Node{Op: op, Args: []int{b.node(at, x), b.node(at, y), b.node(at, difference)}})
	case difference.Const.Sign() < 0:
		return y
	}
	return x
}
