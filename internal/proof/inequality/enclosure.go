package inequality

import (
	"fmt"
	"math"
	"math/big"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
	"github.com/polyan/polyan/internal/proof/inequality/internal/taylor"
)

// MaxModelVariables is how many variables a cell may have for an order above 0.
const MaxModelVariables = taylor.MaxVariables

// An Enclosure bounds the value of each node of a cell, at the points that meet the cell's facts.
type Enclosure struct {
	cell   *Cell
	empty  bool                // there are no such points
	ranges []interval.Interval // in the order of the cell's nodes
	space  *taylor.Space       // nil for order 0
	models []taylor.Model

	flattened []int
}

func (e *Enclosure) rangeAt(node int) interval.Interval { return e.ranges[e.cell.places[node]] }
func (e *Enclosure) modelAt(node int) taylor.Model      { return e.models[e.cell.places[node]] }

// IsEmpty reports whether the enclosure shows that no point meets the facts.
func (e *Enclosure) IsEmpty() bool { return e.empty }

// Flattened returns the nodes whose polynomials were worse than their ranges, and so were given up.
func (e *Enclosure) Flattened() []int { return e.flattened }

// Enclose evaluates the nodes by interval arithmetic. If order is above 0 it also approximates each
// by a polynomial of that degree with a bounded error, and fails if those have too many monomials.
func (c *Cell) Enclose(order int) (*Enclosure, error) {
	e := &Enclosure{cell: c, ranges: make([]interval.Interval, len(c.nodes))}
	if order > 0 {
		if e.space = c.problem.space(len(c.vars), order); e.space == nil {
			return nil, fmt.Errorf("order %d is too high for %d variables", order, len(c.vars))
		}
		e.models = make([]taylor.Model, len(e.ranges))
	}
	nextVar := 0
	for place, i := range c.nodes {
		n := &c.problem.Nodes[i]
		x := e.evaluate(i, nextVar)
		if limit, ok := c.limits[i]; ok {
			x = x.Meet(limit.values)
		}
		if order > 0 && !x.IsEmpty() {
			m := e.model(i, nextVar, x)
			x = x.Meet(e.space.Range(m))
			if _, radius := x.Center(); !x.IsEmpty() && m.Error > radius {
				m, e.flattened = taylor.Constant(x), append(e.flattened, i)
			}
			e.models[place] = m
		}
		if e.ranges[place], e.empty = x, x.IsEmpty(); e.empty {
			break
		}
		if n.Op == Var {
			nextVar++
		}
	}
	return e, nil
}

func (p *Problem) space(vars, order int) *taylor.Space {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	key := [2]int{vars, order}
	if _, ok := p.spaces[key]; !ok {
		if p.spaces == nil {
			p.spaces = map[[2]int]*taylor.Space{}
		}
		p.spaces[key], _ = taylor.NewSpace(vars, order)
	}
	return p.spaces[key]
}

// argument returns the range of the last operand of a node, within the domain of the operation.
//
// Soundness: earlier goals say that it is in that domain at every point that meets the facts.
func (e *Enclosure) argument(n *Node) interval.Interval {
	x := e.rangeAt(n.Args[len(n.Args)-1])
	op := n.Op
	if op == Remainder {
		op = n.Function
	}
	if op == Log && x.Hi <= 0 || op == Div && x.Magnitude() == 0 {
		return interval.Interval{Lo: 1, Hi: 0}
	}
	if op == Sqrt || op == Log {
		return x.Meet(interval.NonNegative())
	}
	return x
}

// evaluate returns the range of a node from those of its operands. A variable has the given place in the box.
func (e *Enclosure) evaluate(node, place int) interval.Interval {
	n := &e.cell.problem.Nodes[node]
	switch n.Op {
	case Var:
		return e.cell.box[place].roundLo.Hull(e.cell.box[place].roundHi)
	case Pi:
		return interval.Pi()
	case Sum:
		return e.rangeOf(e.cell.sums[node])
	}
	first, x := e.rangeAt(n.Args[0]), e.argument(n)
	switch {
	case x.IsEmpty():
		return x
	case n.Op == Mul:
		return first.Mul(x).Meet(e.entropy(n.Args[0], n.Args[1])).Meet(e.entropy(n.Args[1], n.Args[0]))
	case n.Op == Remainder:
		return remainder(n, first.Hull(x))
	case n.Op == Div:
		return first.Div(x)
	case n.Op == Pow:
		return x.Pow(n.N)
	case n.Op == Max:
		return first.Max(e.rangeAt(n.Args[1]))
	case n.Op == Abs:
		return first.Max(e.rangeAt(n.Args[1])).Meet(interval.NonNegative())
	}
	value, _ := smooth(n.Op)
	return value(x)
}

func smooth(op Op) (value func(interval.Interval) interval.Interval, series interval.Series) {
	switch op {
	case Sqrt:
		return interval.Interval.Sqrt, interval.SqrtSeries
	case Exp:
		return interval.Interval.Exp, interval.ExpSeries
	case Log:
		return interval.Interval.Log, interval.LogSeries
	case Sin:
		return interval.Interval.Sin, interval.SinSeries
	case Cos:
		return interval.Interval.Cos, interval.CosSeries
	case Atan:
		return interval.Interval.Atan, interval.AtanSeries
	}
	panic(fmt.Sprintf("operation %d is not a smooth function", op))
}

// greater returns the operand of a maximum that is the greater all over the cell, if one is.
func (e *Enclosure) greater(n *Node) (node int, ok bool) {
	if difference := e.rangeAt(n.Args[2]); difference.Lo < 0 {
		return n.Args[1], difference.Hi <= 0
	}
	return n.Args[0], true
}

// model returns the polynomial approximation of a node whose values are in x.
func (e *Enclosure) model(node, place int, x interval.Interval) taylor.Model {
	half := interval.Point(0.5)
	switch n := &e.cell.problem.Nodes[node]; n.Op {
	case Var:
		s := e.cell.box[place]
		return taylor.Variable(place, half.Mul(s.roundHi.Add(s.roundLo)), half.Mul(s.roundHi.Sub(s.roundLo)))
	case Pi, Remainder:
		return taylor.Constant(x)
	case Sum:
		return e.modelOf(e.cell.sums[node])
	case Mul:
		return e.space.Mul(e.modelAt(n.Args[0]), e.modelAt(n.Args[1]))
	case Div:
		return e.space.Mul(e.modelAt(n.Args[0]), e.space.Compose(interval.InverseSeries, e.modelAt(n.Args[1]), e.argument(n)))
	case Pow:
		return e.space.Pow(e.modelAt(n.Args[0]), n.N)
	case Max, Abs:
		return e.maxModel(n)
	default:
		_, series := smooth(n.Op)
		return e.space.Compose(series, e.modelAt(n.Args[0]), e.argument(n))
	}
}

// maxModel bounds b + max(d, 0), for the difference d = a - b, by the chord of its second term.
//
// Soundness: for a slope s in [0, 1], max(d, 0) - s*d is not negative, and being convex is greatest at an end.
func (e *Enclosure) maxModel(n *Node) taylor.Model {
	if greater, ok := e.greater(n); ok {
		return e.modelAt(greater)
	}
	d := e.rangeAt(n.Args[2])
	if !d.IsFinite() {
		return taylor.Constant(interval.Whole())
	}
	slope := interval.Point(min(d.Hi/(d.Hi-d.Lo), 1))
	rest := interval.Point(1).Sub(slope)
	gap := interval.Interval{Hi: max(rest.Mul(d).Hi, slope.Mul(d.Neg()).Hi)}
	return taylor.Sum(gap, []interval.Interval{slope, rest}, []taylor.Model{e.modelAt(n.Args[0]), e.modelAt(n.Args[1])})
}

func (e *Enclosure) rangeOf(f roundedForm) interval.Interval {
	sum := f.constant
	for i, node := range f.nodes {
		sum = sum.Add(f.coeffs[i].Mul(e.rangeAt(node)))
	}
	return sum
}

func (e *Enclosure) modelOf(f roundedForm) taylor.Model {
	models := make([]taylor.Model, len(f.nodes))
	for i, node := range f.nodes {
		models[i] = e.modelAt(node)
	}
	return taylor.Sum(f.constant, f.coeffs, models)
}

// Range encloses a form in the cell's nodes. If no point meets the facts, lo may be above hi.
func (e *Enclosure) Range(f Form) (lo, hi float64) {
	if e.empty {
		return math.Inf(1), math.Inf(-1)
	}
	x := e.rangeOf(f.rounded())
	return x.Lo, x.Hi
}

// Evaluate encloses a form at a point, which has a value for each variable and at which the form is defined.
func (p *Problem) Evaluate(f Form, point []*big.Rat) (lo, hi float64) {
	c := p.newCell(Fact{Form: f}, nil)
	for i, v := range c.vars {
		c.box[i] = newSide(point[v], point[v])
	}
	e, _ := c.Enclose(0)
	return e.Range(f)
}

// A Shape is roughly how a form varies over a cell whose sides are scaled to [-1, 1]. It guides a search, and proves nothing.
type Shape struct {
	Value  float64   // at the center
	Slopes []float64 // there, for each of [Cell.Variables]
	Bends  []float64 // the size of the nonlinear terms in each of them
	Error  float64   // of the polynomial
}

// Shape describes a form in the cell's nodes. It needs a cell that is not known to be empty.
func (e *Enclosure) Shape(f Form) (s Shape) {
	if e.space == nil {
		s.Value, s.Error = e.rangeOf(f.rounded()).Center()
		s.Slopes, s.Bends = make([]float64, len(e.cell.vars)), make([]float64, len(e.cell.vars))
		return s
	}
	m := e.modelOf(f.rounded())
	s.Value, s.Slopes, s.Bends = e.space.Shape(m)
	s.Error = m.Error
	return s
}
