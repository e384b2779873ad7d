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

	cell *Cell
}

// A Constraint says that a polynomial is in a relation to zero.
type Constraint struct {
	Poly     Polynomial
	Relation Relation
}

// A ControlPoint is where the parabolas that bound an exponential, logarithm, sine, cosine or arc tangent touch it.
type ControlPoint struct {
	Node int
	At   *big.Rat // a value of the node's operand
}

// A value is a polynomial with its range, and the variable that stands for it, once it has one.
type value struct {
	poly, lifted Polynomial
	within       interval.Interval
}

type lifter struct {
	*Enclosure
	Lifting
	degree int
	values map[int]*value
	err    error // the first; what is computed after it has no meaning
}

// Lift returns the lifting whose polynomials have at most the given degree, from 2 up.
// It fails if a value has no finite bounds, or the polynomials would be too large.
func (e *Enclosure) Lift(degree int, points []ControlPoint) (*Lifting, error) {
	if e.empty || degree < 2 || degree > maxDegree {
		return nil, fmt.Errorf("there is no lifting of degree %d", degree)
	}
	l := lifter{Enclosure: e, Lifting: Lifting{Values: map[int]Polynomial{}, cell: e.cell}, degree: degree, values: map[int]*value{}}
	for _, node := range e.cell.nodes {
		l.Values[node] = l.node(node)
		if l.values[node] = (&value{poly: l.Values[node], within: e.ranges[node]}); l.err != nil {
			return nil, l.err
		}
	}
	for _, p := range points {
		l.parabolas(p)
	}
	for _, f := range e.cell.Facts() {
		l.require(l.form(f.Form), f.Relation)
	}
	l.Target = l.form(e.cell.target.Form)
	var cube []Constraint
	for v := range l.Variables {
		t := Monomial([]byte{byte(v)})
		cube = append(cube, Constraint{Poly: Polynomial{"": integer(1), t: integer(1)}}, Constraint{Poly: Polynomial{"": integer(1), t: integer(-1)}})
	}
	l.Constraints = append(cube, l.Constraints...)
	return &l.Lifting, l.err
}

func (l *lifter) fail(message string) Polynomial {
	if l.err == nil {
		l.err = errors.New(message)
	}
	return Polynomial{}
}

func (l *lifter) require(p Polynomial, r Relation) {
	l.Constraints = append(l.Constraints, Constraint{p, r})
}

func (l *lifter) times(p, q Polynomial) Polynomial {
	product, ok := p.times(q)
	if !ok || len(product) > maxTerms {
		return l.fail("the polynomials have too many terms")
	}
	return product
}

func (l *lifter) form(f Form) Polynomial {
	sum := scalar(f.Const)
	for _, t := range f.Terms {
		sum.plus(t.Coeff, l.Values[t.Node])
	}
	return sum
}

// between returns a new variable, scaled to run from lo to hi.
func (l *lifter) between(lo, hi *big.Rat) Polynomial {
	if lo.Cmp(hi) == 0 {
		return scalar(lo)
	}
	if l.Variables == maxLifted {
		return l.fail("the lifting has too many variables")
	}
	t := Monomial([]byte{byte(l.Variables)})
	l.Variables++
	return Polynomial{}.plus(big.NewRat(1, 2), Polynomial{"": new(big.Rat).Add(hi, lo), t: new(big.Rat).Sub(hi, lo)})
}

func (l *lifter) fresh(x interval.Interval) Polynomial {
	if !x.IsFinite() {
		return l.fail("a value has no finite bounds")
	}
	return l.between(new(big.Rat).SetFloat64(x.Lo), new(big.Rat).SetFloat64(x.Hi))
}

// fit returns a polynomial for v of at most the given degree, from 1 up.
func (l *lifter) fit(v *value, degree int) Polynomial {
	if v.poly.degree() <= degree {
		return v.poly
	}
	if v.lifted == nil {
		v.lifted = l.fresh(v.within)
		l.require(v.lifted.minus(v.poly), Zero)
	}
	return v.lifted
}

func (l *lifter) product(a, b *value) Polynomial {
	if a == b {
		return l.times(l.fit(a, l.degree/2), l.fit(a, l.degree/2))
	}
	if a.poly.degree() > b.poly.degree() {
		a, b = b, a
	}
	p := l.fit(a, l.degree/2)
	return l.times(p, l.fit(b, l.degree-p.degree()))
}

func (l *lifter) power(base *value, n int) *value {
	switch {
	case n == 1:
		return base
	case n%2 == 1:
		return &value{poly: l.product(l.power(base, n-1), base), within: base.within.Pow(n)}
	}
	half := l.power(base, n/2)
	return &value{poly: l.product(half, half), within: base.within.Pow(n)}
}

// node returns the polynomial for a node, and adds the constraints that its definition gives.
func (l *lifter) node(node int) Polynomial {
	n := &l.Enclosure.cell.problem.Nodes[node]
	arg := func(i int) *value { return l.values[n.Args[i]] }
	switch n.Op {
	case Var:
		return l.between(l.Enclosure.cell.Range(n.N))
	case Sum:
		return l.form(n.Form)
	case Mul:
		return l.product(arg(0), arg(1))
	case Pow:
		return l.power(arg(0), n.N).poly
	case Max, Abs:
		if greater, ok := l.greater(n); ok {
			return l.Values[greater]
		}
	}
	z := l.fresh(l.ranges[node])
	switch n.Op {
	case Div:
		l.require(l.times(z, l.fit(arg(1), l.degree-1)).minus(arg(0).poly), Zero)
	case Sqrt:
		l.require(l.times(z, z).minus(arg(0).poly), Zero)
	case Max, Abs:
		a, b := z.minus(l.fit(arg(0), l.degree/2)), z.minus(l.fit(arg(1), l.degree/2))
		l.require(a, NonNegative)
		l.require(b, NonNegative)
		l.require(l.times(a, b), Zero)
	}
	return z
}

// parabolas bounds a function from below and above by parabolas that touch it at a control point.
//
// Soundness: Taylor's theorem, with the least and the greatest second derivative on the operand's range.
// What is unknown of the slope goes into the constant.
func (l *lifter) parabolas(p ControlPoint) {
	if l.values[p.Node] == nil || l.Enclosure.cell.problem.Nodes[p.Node].Op <= Sqrt {
		l.fail("a control point is not that of a transcendental function")
		return
	}
	n := &l.Enclosure.cell.problem.Nodes[p.Node]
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
	offset := l.fit(l.values[n.Args[0]], l.degree/2).minus(scalar(p.At))
	square := l.times(offset, offset)
	parabola := func(height, curvature float64) (Polynomial, bool) {
		if math.IsInf(height, 0) || math.IsInf(curvature, 0) || math.IsInf(doubt, 0) {
			return nil, false
		}
		rat := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
		return scalar(rat(height)).plus(rat(slope), offset).plus(rat(curvature), square), true
	}
	if below, ok := parabola(height.Lo, curvature.Lo); ok {
		l.require(l.Values[p.Node].minus(below), NonNegative)
	}
	if above, ok := parabola(height.Hi, curvature.Hi); ok {
		l.require(above.minus(l.Values[p.Node]), NonNegative)
	}
}
