package inequality

import (
	"errors"
	"fmt"
	"slices"
)

// This file restates a target with fewer quotients or roots, so that a bound that is attained may follow
// from an identity of polynomials. The new target needs new nodes, and so belongs to a copy of the problem.

// Problem returns the problem whose nodes the cell has.
func (c *Cell) Problem() *Problem { return c.problem }

// restated returns c with the form that build makes as its target. That may only add and multiply defined nodes.
func (c *Cell) restated(build func(*builder) Form) (next *Cell, err error) {
	defer catch(&err)
	b := newBuilder(c.problem.Source)
	b.Variables = c.problem.Variables
	for _, n := range c.problem.Nodes {
		b.intern(token{line: n.Line, column: n.Column}, n)
	}
	target := Fact{limited(token{}, build(&b)), c.target.Relation}
	defined := b.reach(target)
	for node, was := range c.defined {
		defined[node] = defined[node] || was
	}
	wider := *c.context
	wider.problem, wider.defined = b.Problem, defined
	return (&Cell{&wider, c.box}).with(target, c.facts), nil
}

// Square is for a target g - l in which g or l is a positive multiple of the given square root.
// It returns c with the target g >= 0, and c with g*g - l*l in the place of g - l.
//
// Soundness: if g >= 0 and g*g >= l*l, then g >= |l| >= l; and likewise if the second is strict.
func (c *Cell) Square(root int) (sign, squares *Cell, err error) {
	at := slices.IndexFunc(c.target.Form.Terms, func(t Term) bool { return t.Node == root })
	if at < 0 || c.problem.Nodes[root].Op != Sqrt || c.target.Relation == NonZero {
		return nil, nil, fmt.Errorf("node %d is not a square root on one side of an inequality", root)
	}
	k := c.target.Form.Terms[at].Coeff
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
		for node, needed := range c.problem.reach(c.target) {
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
		x, exponent := f.of[n.Args[0]], constant(integer(int64(n.N)))
		return fraction{f.power(site{}, x.num, exponent), f.power(site{}, x.den, exponent)}
	case Div:
		x, y, divisor := f.of[n.Args[0]], f.of[n.Args[1]], f.enclosure.ranges[n.Args[1]]
		// An earlier goal says that the divisor is not zero.
		if divisor.Lo >= 0 {
			return fraction{f.times(x.num, y.den), f.times(x.den, y.num)}
		} else if divisor.Hi <= 0 {
			return fraction{f.times(x.num, y.den).neg(), f.times(x.den, y.num).neg()}
		}
	}
	return whole(atom(node))
}
