package inequality

import (
	"errors"
	"fmt"
	"math/big"
)

// This file restates a target with fewer quotients or roots, so that a bound that is attained may follow
// from an identity of polynomials. The new target needs new nodes, and so belongs to a copy of the problem.

// Problem returns the problem whose nodes the cell has.
func (c *Cell) Problem() *Problem { return c.problem }

// widened returns c in a problem with the further nodes that build makes. It is fit only for [Cell.with].
func (c *Cell) widened(build func(*builder)) (next *Cell, err error) {
	defer catch(&err)
	b := newBuilder(c.problem.Source, c.problem.Version)
	b.Variables = c.problem.Variables
	for _, n := range c.problem.Nodes {
		b.intern(token{line: n.Line, column: n.Column}, n)
	}
	build(&b)
	wider := *c.context
	wider.problem = b.Problem
	return &Cell{&wider, c.box}, nil
}

// restated returns c with the form that build makes as its target. That may only add and multiply defined nodes.
func (c *Cell) restated(build func(*builder) Form) (*Cell, error) {
	target := Fact{Relation: c.target.Relation}
	wider, err := c.widened(func(b *builder) { target.Form = limited(token{}, build(b)) })
	if err != nil {
		return nil, err
	}
	wider.defined = wider.problem.Reach(target)
	for node, was := range c.defined {
		wider.defined[node] = wider.defined[node] || was
	}
	return wider.with(target, c.facts), nil
}

// Square is for a target g - l in which g or l is a positive multiple of the given square root.
// It returns c with the target g >= 0, and c with g*g - l*l in the place of g - l.
//
// Soundness: if g >= 0 and g*g >= l*l, then g >= |l| >= l; and likewise if the second is strict.
func (c *Cell) Square(root int) (sign, squares *Cell, err error) {
	k := c.target.Form.Coefficient(root)
	if k.Sign() == 0 || c.problem.Nodes[root].Op != Sqrt || c.target.Relation == NonZero {
		return nil, nil, fmt.Errorf("node %d is not a square root on one side of an inequality", root)
	}
	greater := atom(root).scale(k)
	rest := c.target.Form.minus(greater)
	if k.Sign() < 0 {
		greater = rest
	}
	squares, err = c.restated(func(b *builder) Form {
		difference := b.FormOf(b.Nodes[root].Args[0]).scale(k).scale(k).minus(b.mul(token{}, rest, rest))
		return difference.scale(integer(int64(k.Sign())))
	})
	return c.with(Fact{Form: greater}, c.facts), squares, err
}

// A fraction has a denominator that is positive at every point that meets the facts.
type fraction struct{ num, den Form }

func whole(f Form) fraction { return fraction{f, constant(integer(1))} }

// Clear returns c with the numerator of its target, once sums, products, powers and quotients are over one
// denominator. A quotient stays as it is unless interval arithmetic shows the sign of its divisor.
//
// Soundness: the denominator is positive, so the numerator has the sign of the target.
func (c *Cell) Clear() (*Cell, error) {
	e, _ := c.Enclose(0)
	if e.empty {
		return nil, errors.New("no point meets the facts")
	}
	cleared := false
	next, err := c.restated(func(b *builder) Form {
		f := fractions{b, e, map[int]fraction{}}
		for node, needed := range c.problem.Reach(c.target) {
			if needed {
				f.of[node] = f.node(node)
			}
		}
		target := f.form(c.target.Form)
		cleared = !target.den.isConstant()
		return target.num
	})
	if err == nil && !cleared {
		return nil, errors.New("there is no denominator to clear")
	}
	return next, err
}

// fractions has the value of each node so far.
type fractions struct {
	*builder
	enclosure *Enclosure
	of        map[int]fraction
}

func (f fractions) times(x, y Form) Form { return limited(token{}, f.mul(token{}, x, y)) }

func (f fractions) form(form Form) fraction {
	sum := whole(constant(form.Const))
	for _, t := range form.Terms {
		x := f.of[t.Node]
		if difference := x.den.minus(sum.den); difference.isConstant() && difference.Const.Sign() == 0 {
			sum.num = sum.num.plus(t.Coeff, x.num)
		} else {
			sum = fraction{f.times(sum.num, x.den).plus(t.Coeff, f.times(x.num, sum.den)), f.times(sum.den, x.den)}
		}
	}
	return sum
}

func (f fractions) node(node int) fraction {
	switch n := f.Nodes[node]; n.Op {
	case Sum:
		return f.form(n.Form)
	case Mul:
		x, y := f.of[n.Args[0]], f.of[n.Args[1]]
		return fraction{f.times(x.num, y.num), f.times(x.den, y.den)}
	case Pow:
		x, exponent := f.of[n.Args[0]], big.NewInt(int64(n.N))
		return fraction{f.power(token{}, x.num, exponent), f.power(token{}, x.den, exponent)}
	case Div:
		x, y := f.of[n.Args[0]], f.of[n.Args[1]]
		if sign := integer(int64(f.enclosure.DivisorSign(node))); sign.Sign() != 0 {
			return fraction{f.times(x.num, y.den).scale(sign), f.times(x.den, y.num).scale(sign)}
		}
	}
	return whole(atom(node))
}

// DivisorSign returns the sign of the divisor of a quotient, which an earlier goal says is not zero, or 0 if it may be either.
func (e *Enclosure) DivisorSign(quotient int) int {
	switch divisor := e.rangeAt(e.cell.problem.Nodes[quotient].Args[1]); {
	case divisor.Lo >= 0:
		return 1
	case divisor.Hi <= 0:
		return -1
	}
	return 0
}
