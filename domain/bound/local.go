package bound

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/domain/bound/internal/sos"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// maxLocalVariables limits the local argument, which has a case for each orthant around its point.
const maxLocalVariables = 5

// A localArgument proves a cell around an isolated point at which its bound is attained. It cuts the cell so that the
// point is at a corner of each part, and puts exact series in the place of functions. The Bernstein coefficients at
// that corner are then exactly 0, and if the cell is small enough, the terms of lowest degree decide the others.
type localArgument struct {
	order   int
	contact map[int]inequality.Form // by variable
	about   []inequality.Expand     // each function, and its operand at the contact
	effort  *Work
}

// locally tries the local argument at a simple point near x.
func (b *search) locally(c *inequality.Cell, x []float64, effort *Work) inequality.Proof {
	if len(c.Variables()) > maxLocalVariables || c.Target().Relation != inequality.NonNegative || b.problem.Version < 2 {
		return nil
	}
	h := b.hunter
	known := h.constants(c, x)
	var tried []float64
	for share := 1e-2; share > 1e-9; share /= 100 {
		l, point := localArgument{order: b.order, contact: map[int]inequality.Form{}, effort: effort}, slices.Clone(x)
		for _, v := range c.Variables() {
			l.contact[v], point[v] = known.recognize(x[v], share*h.box.half(v))
		}
		values := h.at(point)
		if value, size := h.rounded.at(values); !(math.Abs(value) <= 1e-14*max(size, 1)) || slices.Equal(point, tried) {
			continue
		}
		for _, node := range c.Nodes() {
			if n := b.problem.Nodes[node]; n.Op >= inequality.Sqrt && math.Abs(values[n.Args[0]]) < 1e15 {
				about, _ := known.recognize(values[n.Args[0]], 1e-14*(1+math.Abs(values[n.Args[0]])))
				l.about = append(l.about, inequality.Expand{Node: node, About: about})
			}
		}
		if proof := l.orthants(c, c.Variables(), nil); proof != nil {
			return proof
		}
		tried = point
	}
	return nil
}

// A constant is a node without variables, such as pi.
type constant struct {
	node  int
	value float64
}

type constants []constant

func (h *hunter) constants(c *inequality.Cell, x []float64) (all constants) {
	values, varies := h.at(x), map[int]bool{}
	for _, node := range c.Nodes() {
		n := h.problem.Nodes[node]
		varies[node] = n.Op == inequality.Var || slices.ContainsFunc(n.Args, func(arg int) bool { return varies[arg] }) ||
			slices.ContainsFunc(n.Form.Terms, func(t inequality.Term) bool { return varies[t.Node] })
		if size := math.Abs(values[node]); !varies[node] && n.Op != inequality.Sum && size > 1e-9 && size < 1e9 {
			all = append(all, constant{node, values[node]})
		}
	}
	return all
}

// recognize returns the rational, or the rational multiple of a constant, that explains x best among those within a distance.
func (all constants) recognize(x, distance float64) (best inequality.Form, value float64) {
	// Any number is within 1/q^2 of some fraction over q, so only one that is much nearer means something.
	doubt := func(k *big.Rat, unit float64) float64 {
		q, _ := k.Denom().Float64()
		return (math.Abs(decimal.Float(k)*unit-x) + 1e-15*math.Abs(x)) * q * q
	}
	best.Const = decimal.Fraction(x, distance)
	least, value := doubt(best.Const, 1), decimal.Float(best.Const)
	for _, c := range all {
		k := decimal.Fraction(x/c.value, distance/math.Abs(c.value))
		if k.Sign() != 0 && 10*doubt(k, c.value) < least {
			best = inequality.Form{Const: new(big.Rat), Terms: []inequality.Term{{Coeff: k, Node: c.node}}}
			least, value = doubt(k, c.value), decimal.Float(k)*c.value
		}
	}
	return best, value
}

// orthants cuts a cell at the contact along some variables. For those before, the contact is at these ends of the cube.
func (l localArgument) orthants(c *inequality.Cell, variables, ends []int) inequality.Proof {
	if len(variables) == 0 {
		return l.corner(c, ends)
	}
	v, contact := variables[0], l.contact[variables[0]]
	rest := func(c *inequality.Cell, end int) inequality.Proof {
		return l.orthants(c, variables[1:], append(slices.Clip(ends), end))
	}
	if len(contact.Terms) > 0 {
		offset := variableForm(c.Problem(), v).Less(big.NewRat(1, 1), contact)
		return anchored(c, offset, func(c *inequality.Cell) inequality.Proof { return rest(c, -1) })
	}
	switch lo, hi := c.Range(v); {
	case contact.Const.Cmp(lo) <= 0:
		return rest(c, -1)
	case contact.Const.Cmp(hi) >= 0:
		return rest(c, 1)
	}
	below, above, _ := c.Split(v, contact.Const)
	step := &inequality.Split{Variable: v, At: contact.Const}
	if step.Below = rest(below, 1); step.Below == nil {
		return nil
	}
	if step.Above = rest(above, -1); step.Above == nil {
		return nil
	}
	return step
}

func variableForm(p *inequality.Problem, v int) inequality.Form {
	return p.FormOf(p.Variables[v].Node)
}

// anchored proves a cell on each side of an irrational contact that its facts allow. The offset is the distance from the contact.
func anchored(c *inequality.Cell, offset inequality.Form, rest func(*inequality.Cell) inequality.Proof) inequality.Proof {
	at := func(c *inequality.Cell, fact int) inequality.Proof {
		if next, err := c.Anchor(fact); err == nil {
			if proof := rest(next); proof != nil {
				return &inequality.Anchor{Fact: fact, Proof: proof}
			}
		}
		return nil
	}
	if fact := slices.IndexFunc(c.Facts(), func(f inequality.Fact) bool { return isMultiple(offset, f.Form) }); fact >= 0 {
		return at(c, fact)
	}
	return inBothCases(c, offset, func(side *inequality.Cell, _ bool) inequality.Proof { return at(side, len(side.Facts())-1) })
}

// corner proves a cell that has the contact at a corner, with ever longer series.
func (l localArgument) corner(c *inequality.Cell, ends []int) inequality.Proof {
	for _, terms := range []int{2, 3, 4, 6, 9} {
		var proof inequality.Proof
		rest, expanded := &proof, c
		for _, step := range l.about {
			step.Terms = terms
			if next, err := expanded.Expand(step.Node, terms, step.About); err == nil {
				*rest, rest, expanded = &step, &step.Proof, next
			}
		}
		e, _ := expanded.Enclose(l.order)
		if outcome, _ := e.Combine(1, nil); outcome.Proved {
			*rest = &inequality.Combination{Order: l.order, Sign: 1}
			return proof
		}
		lifting, err := e.Lift(wholeDegree, nil)
		if err != nil {
			return nil
		}
		l.effort.Steps += identityCost/10 + len(lifting.Target)/4
		step, trial := inequality.Squares{Order: l.order, Degree: wholeDegree, Sign: 1}, part{}
		if !trial.try(lifting, step) {
			step.Products = sos.CornerSquares(lifting, corners(c, lifting, ends))
		}
		if trial.proof != nil || step.Products != nil && trial.try(lifting, step) {
			*rest = trial.proof
			return proof
		}
		if expanded == c || terms >= 4 && len(ends) > 2 {
			break
		}
	}
	return nil
}

// corners returns the end of the cube at which the contact is, for the coordinate of each variable that has one.
func corners(c *inequality.Cell, l *inequality.Lifting, ends []int) (corner []sos.End) {
	for _, x := range l.Coordinates {
		for i, v := range c.Variables() {
			if x.Power == 1 && x.Variable >= 0 && x.Form.Coefficient(c.Problem().Variables[v].Node).Sign() != 0 {
				corner = append(corner, sos.End{Variable: x.Variable, Sign: ends[i]})
			}
		}
	}
	return corner
}
