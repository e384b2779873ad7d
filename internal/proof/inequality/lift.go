package inequality

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// The limits of a lifting.
const (
	maxLifted = 256
	maxDegree = 64
	maxTerms  = 5000
)

// A Lifting restates a cell with polynomials alone, in variables that range over [-1, 1]: one for each
// variable of the cell, and one for each other value that is no polynomial of a low enough degree.
// Every point of the cell that meets its facts gives a point that meets the constraints.
type Lifting struct {
	Variables int
	Target    Polynomial

	// Constraints begins with 1+t >= 0 and 1-t >= 0 for each variable t in turn.
	Constraints []Constraint

	// Values has the polynomial for each node of the cell.
	Values map[int]Polynomial

	Derivation

	cell *Cell
}

// A Constraint says that a polynomial is in a relation to zero.
type Constraint struct {
	Poly     Polynomial
	Relation Relation
	Recipe   *Recipe // nil for an edge of the cube
	Why      Reason
}

// A ControlPoint is where the parabolas that bound an exponential, logarithm, sine, cosine or arc tangent touch it.
type ControlPoint struct {
	Node int
	At   *big.Rat // a value of the node's operand
}

// A value is a power of a node: its polynomial and range, and the variable that stands for it, once it has one.
type value struct {
	node, power   int
	plain, lifted *Recipe
	within        interval.Interval
}

type lifter struct {
	*Enclosure
	Lifting
	problem *Problem
	degree  int
	values  map[int]*value
	err     error // the first; what is computed after it has no meaning
}

// Lift returns the lifting whose polynomials have at most the given degree, from 2 up.
// It fails if a value has no finite bounds, or the polynomials would be too large.
func (e *Enclosure) Lift(degree int, points []ControlPoint) (*Lifting, error) {
	if e.empty || degree < 2 || degree > maxDegree {
		return nil, fmt.Errorf("there is no lifting of degree %d", degree)
	}
	l := lifter{Enclosure: e, problem: e.cell.problem, degree: degree, values: map[int]*value{}}
	l.Lifting = Lifting{Values: map[int]Polynomial{}, cell: e.cell}
	for _, node := range e.cell.liftingOrder() {
		recipe, why := l.node(node)
		if l.define(node, recipe, why); l.err != nil {
			return nil, l.err
		}
	}
	for _, p := range points {
		l.parabolas(p)
	}
	for _, f := range e.cell.Facts() {
		l.require(l.form(f.Form), f.Relation, Reason{Kind: ByFact, Fact: f})
	}
	l.Target = l.form(e.cell.target.Form).Poly
	var cube []Constraint
	for v := range l.Variables {
		for _, sign := range []int64{1, -1} {
			edge := Polynomial{"": integer(1), Monomial([]byte{byte(v)}): integer(sign)}
			cube = append(cube, Constraint{Poly: edge, Why: Reason{Kind: ByEdge}})
		}
	}
	l.Constraints = append(cube, l.Constraints...)
	return &l.Lifting, l.err
}

func (l *lifter) fail(message string) *Recipe {
	if l.err == nil {
		l.err = errors.New(message)
	}
	return l.number(integer(0))
}

func (l *lifter) define(node int, r *Recipe, why Reason) {
	l.Values[node], l.Definitions = r.Poly, append(l.Definitions, Definition{node, r, why})
	l.values[node] = &value{node: node, power: 1, plain: l.form(atom(node)), within: l.rangeAt(node)}
}

func (l *lifter) require(r *Recipe, relation Relation, why Reason) {
	l.Constraints = append(l.Constraints, Constraint{r.Poly, relation, r, why})
}

// between returns a new variable for a power of a form, scaled to run from lo to hi.
func (l *lifter) between(f Form, power int, lo, hi *big.Rat) *Recipe {
	r, variable := &Recipe{Poly: scalar(lo), Kind: OfCoordinate, Index: len(l.Coordinates)}, -1
	if lo.Cmp(hi) != 0 {
		if l.Variables == maxLifted {
			return l.fail("the lifting has too many variables")
		}
		variable = l.Variables
		l.Variables++
		t := Monomial([]byte{byte(variable)})
		r.Poly = Polynomial{}.plus(big.NewRat(1, 2), Polynomial{"": new(big.Rat).Add(hi, lo), t: new(big.Rat).Sub(hi, lo)})
	}
	l.Coordinates = append(l.Coordinates, Coordinate{f, power, lo, hi, variable})
	return r
}

func (l *lifter) fresh(f Form, power int, x interval.Interval) *Recipe {
	if !x.IsFinite() {
		return l.fail("a value has no finite bounds")
	}
	return l.between(f, power, new(big.Rat).SetFloat64(x.Lo), new(big.Rat).SetFloat64(x.Hi))
}

// fit returns a polynomial for v of at most the given degree, from 1 up.
func (l *lifter) fit(v *value, degree int) *Recipe {
	if v.plain.Poly.degree() <= degree {
		return v.plain
	}
	if v.lifted == nil {
		v.lifted = l.fresh(atom(v.node), v.power, v.within)
		l.require(v.lifted.minus(v.plain), Zero, Reason{})
	}
	return v.lifted
}

func (l *lifter) product(a, b *value) *Recipe {
	if a == b {
		return l.times(l.fit(a, l.degree/2), l.fit(a, l.degree/2))
	}
	if a.plain.Poly.degree() > b.plain.Poly.degree() {
		a, b = b, a
	}
	p := l.fit(a, l.degree/2)
	return l.times(p, l.fit(b, l.degree-p.Poly.degree()))
}

func (l *lifter) power(base *value, n int) *value {
	if n == 1 {
		return base
	}
	result := &value{node: base.node, power: n, within: base.within.Pow(n)}
	if n%2 == 1 {
		result.plain = l.product(l.power(base, n-1), base)
	} else {
		half := l.power(base, n/2)
		result.plain = l.product(half, half)
	}
	return result
}

// node returns the polynomial for a node, and adds the constraints that its definition gives.
func (l *lifter) node(node int) (*Recipe, Reason) {
	if recipe, why, ok := l.locally(node); ok {
		return recipe, why
	}
	n, defining := &l.problem.Nodes[node], Reason{Kind: ByOperation, Node: node}
	arg := func(i int) *value { return l.values[n.Args[i]] }
	switch n.Op {
	case Var:
		lo, hi := l.Enclosure.cell.Range(n.N)
		return l.between(atom(node), 1, lo, hi), Reason{}
	case Sum:
		return l.form(n.Form), defining
	case Mul:
		return l.product(arg(0), arg(1)), defining
	case Pow:
		return l.power(arg(0), n.N).plain, defining
	case Max, Abs:
		if greater, ok := l.greater(n); ok {
			return l.values[greater].plain, Reason{Kind: ByChoice, Node: node, First: greater == n.Args[0]}
		}
	}
	z := l.fresh(atom(node), 1, l.rangeAt(node))
	switch n.Op {
	case Div:
		l.require(l.times(z, l.fit(arg(1), l.degree-1)).minus(arg(0).plain), Zero, defining)
	case Sqrt:
		l.require(l.times(z, z).minus(arg(0).plain), Zero, defining)
	case Max, Abs:
		a, b := z.minus(l.fit(arg(0), l.degree/2)), z.minus(l.fit(arg(1), l.degree/2))
		l.require(a, NonNegative, Reason{Kind: ByExcess, Node: node, First: true})
		l.require(b, NonNegative, Reason{Kind: ByExcess, Node: node})
		l.require(l.times(a, b), Zero, defining)
	}
	return z, Reason{}
}

// parabolas bounds a function from below and above by parabolas that touch it at a control point.
//
// Soundness: Taylor's theorem, with the least and the greatest second derivative on the operand's range.
// What is unknown of the slope goes into the constant.
func (l *lifter) parabolas(p ControlPoint) {
	if l.values[p.Node] == nil || l.problem.Nodes[p.Node].Op <= Sqrt || l.problem.Nodes[p.Node].Op > Atan {
		l.fail("a control point is not that of a transcendental function")
		return
	}
	n := &l.problem.Nodes[p.Node]
	at := interval.Around(p.At)
	if !at.IsFinite() || n.Op == Log && at.Lo <= 0 {
		l.fail("a control point is outside the domain of its function")
		return
	}
	_, series := smooth(n.Op)
	x, there := l.argument(n).Hull(at), series(at, 2)
	slope, doubt := there[1].Center()
	height := there[0].Add(interval.Interval{Lo: -doubt, Hi: doubt}.Mul(x.Sub(at)))
	curvature := series(x, 3)[2]
	offset := l.fit(l.values[n.Args[0]], l.degree/2).minus(l.number(p.At))
	square := l.times(offset, offset)
	bound := func(height, curvature float64, below bool) {
		if math.IsInf(height, 0) || math.IsInf(curvature, 0) || math.IsInf(doubt, 0) {
			return
		}
		rat := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
		why := Reason{Kind: ByParabola, Node: p.Node, First: below, Parabola: [4]*big.Rat{p.At, rat(height), rat(slope), rat(curvature)}}
		lesser, greater := l.number(rat(height)).plus(rat(slope), offset).plus(rat(curvature), square), l.values[p.Node].plain
		if !below {
			lesser, greater = greater, lesser
		}
		l.require(greater.minus(lesser), NonNegative, why)
	}
	bound(height.Lo, curvature.Lo, true)
	bound(height.Hi, curvature.Hi, false)
}
