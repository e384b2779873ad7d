package inequality

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// A Cell is something to prove: a target, on the points of a box at which some facts hold.
// It is never modified, nor may be what its methods return.
type Cell struct {
	*context
	box []side // for each of context.vars
}

type side struct {
	lo, hi           *big.Rat
	roundLo, roundHi interval.Interval
}

// A context is what the cells of one target and one list of facts have in common.
type context struct {
	problem *Problem
	target  Fact
	facts   []Fact
	defined []bool // the nodes that the goal may take to be defined

	// Only the nodes of the target, and of the facts that variables link to it, are evaluated.
	nodes, vars   []int
	linked        []int // numbers of facts
	roundedTarget roundedForm
	sums          map[int]roundedForm
	limits        map[int]interval.Interval // what the facts say of single nodes
	outer         []side                    // the box, for each variable of the problem, when the context was made
}

// Cell returns what has to be proved for the goal with the given number.
func (p *Problem) Cell(goal int) *Cell {
	g := p.Goals[goal]
	return p.newCell(g.Fact, p.Assumptions[:g.Assumptions])
}

func (p *Problem) newCell(target Fact, facts []Fact) *Cell {
	root := &Cell{context: &context{problem: p, defined: p.reach(append([]Fact{target}, facts...)...)}}
	for _, v := range p.Variables {
		root.outer = append(root.outer, side{v.Lo, v.Hi, interval.Around(v.Lo), interval.Around(v.Hi)})
	}
	return root.with(target, facts)
}

// reach marks the nodes that the values of facts depend on.
func (p *Problem) reach(facts ...Fact) []bool {
	marked := make([]bool, len(p.Nodes))
	mark := func(f Form) {
		for _, t := range f.Terms {
			marked[t.Node] = true
		}
	}
	for _, f := range facts {
		mark(f.Form)
	}
	for i, n := range slices.Backward(p.Nodes) {
		if marked[i] {
			mark(n.Form)
			for _, arg := range n.Args {
				marked[arg] = true
			}
		}
	}
	return marked
}

// with returns a cell that has the box of c, and another target and facts.
func (c *Cell) with(target Fact, facts []Fact) *Cell {
	p := c.problem
	next := &Cell{context: &context{
		problem: p, target: target, facts: slices.Clip(facts), defined: c.defined, outer: slices.Clone(c.outer),
		roundedTarget: target.Form.rounded(), sums: map[int]roundedForm{}, limits: map[int]interval.Interval{},
	}}
	for i, v := range c.vars {
		next.outer[v] = c.box[i]
	}
	for i, live := range next.link() {
		if !live {
			continue
		}
		next.nodes = append(next.nodes, i)
		switch n := p.Nodes[i]; n.Op {
		case Var:
			next.vars, next.box = append(next.vars, n.N), append(next.box, next.outer[n.N])
		case Sum:
			next.sums[i] = n.Form.rounded()
		}
	}
	for _, i := range next.linked {
		next.limit(facts[i])
	}
	return next
}

// link chooses the facts that bear on the target, and returns the nodes of both. Leaving out a fact is sound.
func (c *context) link() (live []bool) {
	p := c.problem
	live = p.reach(c.target)
	reached := make([][]bool, len(c.facts))
	for i, f := range c.facts {
		reached[i] = p.reach(f)
	}
	var variables []int
	for i, n := range p.Nodes {
		if n.Op == Var {
			variables = append(variables, i)
		}
	}
	all := !slices.ContainsFunc(variables, func(v int) bool { return live[v] })
	for grew := true; grew; {
		grew = false
		for i, nodes := range reached {
			if nodes == nil || !all && !slices.ContainsFunc(variables, func(v int) bool { return live[v] && nodes[v] }) {
				continue
			}
			for node, marked := range nodes {
				live[node] = live[node] || marked
			}
			c.linked, reached[i], grew = append(c.linked, i), nil, true
		}
	}
	slices.Sort(c.linked)
	return live
}

// limit bounds the nodes that are a multiple of a fact plus a constant.
func (c *context) limit(f Fact) {
	values := interval.NonNegative()
	if f.Relation == Zero {
		values = interval.Point(0)
	}
	for _, node := range c.nodes {
		form := c.problem.Nodes[node].Form
		if len(f.Form.Terms) == 1 && f.Form.Terms[0].Node == node {
			form = atom(node)
		}
		if k, offset, ok := form.inTermsOf(f.Form); ok {
			x := interval.Around(k).Mul(values).Add(interval.Around(offset))
			if known, ok := c.limits[node]; ok {
				x = x.Meet(known)
			}
			c.limits[node] = x
		}
	}
}

// Target returns what is to be proved.
func (c *Cell) Target() Fact { return c.target }

// Facts returns what may be assumed: the facts that chains of shared variables link to the target.
func (c *Cell) Facts() []Fact {
	facts := make([]Fact, len(c.linked))
	for i, number := range c.linked {
		facts[i] = c.facts[number]
	}
	return facts
}

// Nodes returns, in increasing order, the nodes that the target and [Cell.Facts] depend on.
func (c *Cell) Nodes() []int { return c.nodes }

// Variables returns, in increasing order, the variables among [Cell.Nodes].
func (c *Cell) Variables() []int { return c.vars }

// Range returns the side of the box along a variable.
func (c *Cell) Range(variable int) (lo, hi *big.Rat) {
	s := c.outer[variable]
	if i, ok := slices.BinarySearch(c.vars, variable); ok {
		s = c.box[i]
	}
	return s.lo, s.hi
}

// Split returns the parts of c in which one of its variables is at most, and at least, a value in its range.
func (c *Cell) Split(variable int, at *big.Rat) (below, above *Cell, err error) {
	i, ok := slices.BinarySearch(c.vars, variable)
	if !ok || at.Cmp(c.box[i].lo) < 0 || at.Cmp(c.box[i].hi) > 0 {
		return nil, nil, fmt.Errorf("variable %d cannot be split at %s", variable, formatNumber(at))
	}
	below, above = &Cell{c.context, slices.Clone(c.box)}, &Cell{c.context, slices.Clone(c.box)}
	rounded := interval.Around(at)
	below.box[i].hi, below.box[i].roundHi = at, rounded
	above.box[i].lo, above.box[i].roundLo = at, rounded
	return below, above, nil
}

// Cases returns c with the fact f >= 0, and c with the fact -f >= 0.
func (c *Cell) Cases(f Form) (above, below *Cell, err error) {
	if err := c.admit(f); err != nil {
		return nil, nil, err
	}
	return c.assuming(f), c.assuming(f.neg()), nil
}

// Lemma returns c with the target f >= 0, and c with that as a fact.
func (c *Cell) Lemma(f Form) (lemma, then *Cell, err error) {
	if err := c.admit(f); err != nil {
		return nil, nil, err
	}
	return c.with(Fact{Form: f}, c.facts), c.assuming(f), nil
}

func (c *Cell) assuming(f Form) *Cell { return c.with(c.target, append(c.facts, Fact{Form: f})) }

// admit refuses a form that is not in normal form, or that might be undefined.
func (c *Cell) admit(f Form) error {
	if len(c.facts) >= 2*maxStatements {
		return errors.New("too many facts")
	}
	last := -1
	for _, t := range f.Terms {
		if t.Node <= last || t.Node >= len(c.defined) || !c.defined[t.Node] || t.Coeff.Sign() == 0 || c.problem.Nodes[t.Node].Op == Sum {
			return fmt.Errorf("node %d cannot be a term here", t.Node)
		}
		last = t.Node
	}
	return nil
}
