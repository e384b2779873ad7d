package inequality

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// This file lets a lifting be exact at a point where a bound is attained. A function becomes its Taylor
// polynomial about that point, with exact coefficients and a remainder that vanishes there.

// MaxExpansion is the most terms that a series may have before its remainder.
const MaxExpansion = 12

// A local is how the liftings of a cell are to be made. It is immutable.
type local struct {
	expansions map[int]expansion // by node
	anchors    map[int]Form      // by the node of a variable: a form in it and constants, that is not negative
}

// An expansion has the nodes of a series: its remainder, the function at its point, and for a sine or cosine the other there.
type expansion struct{ remainder, value, other int }

func (l local) isUsed() bool { return len(l.expansions)+len(l.anchors) > 0 }

// roots returns facts that mention the nodes which a lifting will need.
func (l local) roots() (roots []Fact) {
	for node, x := range l.expansions {
		for _, needed := range []int{node, x.remainder, x.value, x.other} {
			roots = append(roots, Fact{Form: atom(needed)})
		}
	}
	for _, f := range l.anchors {
		roots = append(roots, Fact{Form: f})
	}
	return roots
}

// Expand returns c with a function that liftings replace by so many terms of its series about a constant, and a remainder.
func (c *Cell) Expand(node, terms int, about Form) (*Cell, error) {
	p := c.problem
	if node < 0 || node >= len(c.places) || c.places[node] < 0 || p.Nodes[node].Op < Sqrt || p.Nodes[node].Op > Atan {
		return nil, fmt.Errorf("node %d is not a smooth function in this goal", node)
	} else if err := c.admit(about); err != nil {
		return nil, err
	}
	op, isConstant := p.Nodes[node].Op, func(f Form) bool { return len(p.known(Fact{Form: f}).variables) == 0 }
	needsPositive := op == Log || op == Sqrt
	switch {
	case terms < 1 || terms > MaxExpansion:
		return nil, fmt.Errorf("a series must have from 1 to %d terms", MaxExpansion)
	case isConstant(atom(node)) || !isConstant(about):
		return nil, errors.New("a series must be of a function that varies, and about a constant")
	case (needsPositive || op == Atan) && !about.isConstant(), needsPositive && about.Const.Sign() <= 0:
		return nil, errors.New("this series must be about a rational at which its function is smooth")
	}
	var x expansion
	wider, err := c.widened(func(b *builder) {
		point := b.node(token{}, about)
		at := func(op Op) int { return b.intern(token{}, Node{Op: op, Args: []int{point}}).Terms[0].Node }
		x.value = at(op)
		if x.other = x.value; op == Sin || op == Cos {
			x.other = at(Sin + Cos - op)
		}
		x.remainder = b.intern(token{}, Node{Op: Remainder, Function: op, N: terms, Args: []int{point, p.Nodes[node].Args[0]}}).Terms[0].Node
	})
	if err != nil {
		return nil, err
	}
	wider.local.expansions = with(c.local.expansions, node, x)
	return wider.with(c.target, c.facts), nil
}

func with[V any](old map[int]V, key int, value V) map[int]V {
	m := map[int]V{}
	maps.Copy(m, old)
	m[key] = value
	return m
}

// Anchor returns c with one of [Cell.Facts], which is linear in one variable and has constants besides, as the
// coordinate of liftings in the place of that variable. A face of the cube is then exactly where the fact is tight.
func (c *Cell) Anchor(fact int) (*Cell, error) {
	if fact < 0 || fact >= len(c.linked) {
		return nil, fmt.Errorf("there is no fact %d", fact)
	}
	f := c.facts[c.linked[fact]]
	varying := slices.DeleteFunc(slices.Clone(f.Form.Terms), func(t Term) bool {
		return len(c.problem.known(Fact{Form: atom(t.Node)}).variables) == 0
	})
	if len(varying) != 1 || c.problem.Nodes[varying[0].Node].Op != Var {
		return nil, fmt.Errorf("fact %d is not a multiple of a variable plus a constant", fact)
	}
	next := *c.context
	next.local.anchors = with(c.local.anchors, varying[0].Node, f.Form)
	return &Cell{&next, c.box}, nil
}

// remainder encloses the remainder of a series, for a point and an operand that are both in x.
//
// Soundness: by Taylor's theorem it is that coefficient of the series about some point between the two.
// The function is smooth there unless an end is 0, and then the enclosure has no bounds.
func remainder(n *Node, x interval.Interval) interval.Interval {
	_, series := smooth(n.Function)
	return series(x, n.N+1)[n.N]
}

// liftingOrder returns the nodes in an order in which each comes after those that its polynomial needs.
func (c *Cell) liftingOrder() []int {
	if !c.local.isUsed() {
		return c.nodes
	}
	var constants, remainders, others []int
	for _, node := range c.nodes {
		switch {
		case c.problem.Nodes[node].Op == Remainder:
			remainders = append(remainders, node)
		case len(c.problem.known(Fact{Form: atom(node)}).variables) == 0:
			constants = append(constants, node)
		default:
			others = append(others, node)
		}
	}
	return slices.Concat(constants, remainders, others)
}

// locally returns the polynomial of a node that is anchored, expanded, or a constant with a special value.
func (l *lifter) locally(node int) (_ *Recipe, _ Reason, ok bool) {
	local := l.Enclosure.cell.local
	if !local.isUsed() {
		return nil, Reason{}, false
	}
	if f, ok := local.anchors[node]; ok {
		k := f.Coefficient(node)
		distance := l.fresh(f, 1, interval.Interval{Hi: max(l.rangeOf(f.rounded()).Hi, 0)})
		return l.number(integer(0)).plus(new(big.Rat).Inv(k), distance.minus(l.form(f.Less(k, atom(node))))), Reason{}, true
	}
	if x, ok := local.expansions[node]; ok {
		return l.series(x), Reason{Kind: BySeries, Node: x.remainder}, true
	}
	if f, why, ok := l.special(node); ok {
		return l.form(f), Reason{Kind: ByValue, Node: node, Value: why}, true
	}
	return nil, Reason{}, false
}

// series evaluates a Taylor polynomial and its remainder by Horner's rule.
func (l *lifter) series(x expansion) *Recipe {
	n := &l.problem.Nodes[x.remainder]
	offset := l.values[n.Args[1]].plain.minus(l.values[n.Args[0]].plain)
	sum := l.values[x.remainder].plain
	for _, c := range slices.Backward(exactSeries(n.Function, l.problem.FormOf(n.Args[0]).Const, x, n.N)) {
		sum = l.form(c).plus(integer(1), l.times(offset, sum))
	}
	return sum
}

// exactSeries returns the first Taylor coefficients of a function. The point matters only where it must be rational.
func exactSeries(op Op, point *big.Rat, x expansion, terms int) []Form {
	coeffs := []Form{atom(x.value)}
	slope := atom(x.other)
	if op == Cos {
		slope = slope.neg()
	}
	// before and spiral are the last two coefficients of the derivative of the arc tangent.
	modulus := new(big.Rat).Add(integer(1), new(big.Rat).Mul(point, point))
	before, spiral := constant(integer(0)), constant(new(big.Rat).Inv(modulus))
	for k := int64(1); k < int64(terms); k++ {
		var next Form
		switch last := coeffs[k-1]; {
		case op == Exp:
			next = last.scale(big.NewRat(1, k))
		case (op == Sin || op == Cos) && k == 1:
			next = slope
		case op == Sin || op == Cos:
			next = coeffs[k-2].scale(big.NewRat(-1, k*(k-1)))
		case op == Sqrt:
			next = last.scale(big.NewRat(3-2*k, 2*k)).scale(new(big.Rat).Inv(point))
		case op == Log && k == 1:
			next = constant(new(big.Rat).Inv(point))
		case op == Log:
			next = last.scale(big.NewRat(1-k, k)).scale(new(big.Rat).Inv(point))
		case op == Atan:
			next = spiral.scale(big.NewRat(1, k))
			before, spiral = spiral, before.plus(new(big.Rat).Add(point, point), spiral).scale(new(big.Rat).Inv(modulus)).neg()
		}
		coeffs = append(coeffs, next)
	}
	return coeffs
}
