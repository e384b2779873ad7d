package inequality

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// A Cell is something to prove: a target, on the points of a box at which some facts hold.
// It is never modified, nor may be what its methods return.
type Cell struct {
	*context
	box []*side // for each of context.vars
}

// A context is what the cells of one target and one list of facts have in common.
type context struct {
	problem *Problem
	target  Fact
	facts   []knownFact
	defined []bool // the nodes that the goal may take to be defined
	local   local

	// Only the nodes of the target, and of the facts that variables link to it, are evaluated.
	nodes, vars   []int
	places        []int32 // of each node of the problem in nodes, or -1
	linked        []int   // numbers of facts
	roundedTarget roundedForm
	sums          map[int]roundedForm
	limits        map[int]limit
	outer         []*side // the box, for each variable of the problem, when the context was made
}

type knownFact struct {
	Fact
	variables []int // the nodes of those that it depends on
	isLemma   bool
}

// A limit is what some facts say of a single node.
type limit struct {
	values interval.Interval
	facts  []Fact
}

// Cell returns what has to be proved for the goal with the given number.
func (p *Problem) Cell(goal int) *Cell { return p.newCell(p.Goals[goal].Fact, p.Goals[goal].Given) }

// Constants returns a cell in which to enclose a form that has no variables.
func (p *Problem) Constants(f Form) *Cell { return p.newCell(Fact{Form: f}, nil) }

func (p *Problem) newCell(target Fact, facts []Fact) *Cell {
	root := &Cell{context: &context{problem: p, defined: p.Reach(append([]Fact{target}, facts...)...), outer: p.sides()}}
	known := make([]knownFact, len(facts))
	for i, f := range facts {
		known[i] = p.known(f)
	}
	return root.with(target, known)
}

func (p *Problem) known(f Fact) knownFact {
	k := knownFact{Fact: f}
	for node, marked := range p.Reach(f) {
		if marked && p.Nodes[node].Op == Var {
			k.variables = append(k.variables, node)
		}
	}
	return k
}

// Reach marks the nodes that the values of facts depend on.
func (p *Problem) Reach(facts ...Fact) []bool {
	marked := make([]bool, len(p.Nodes))
	mark := func(f Form) {
		for _, t := range f.Terms {
			marked[t.Node] = true
		}
	}
	for _, f := range facts {
		mark(f.Form)
	}
	for i := len(marked) - 1; i >= 0; i-- {
		if marked[i] {
			mark(p.Nodes[i].Form)
			for _, arg := range p.Nodes[i].Args {
				marked[arg] = true
			}
		}
	}
	return marked
}

// with returns a cell that has the box of c, and another target and facts.
func (c *Cell) with(target Fact, facts []knownFact) *Cell {
	p := c.problem
	next := &Cell{context: &context{
		problem: p, target: target, facts: slices.Clip(facts), defined: c.defined, local: c.local, outer: slices.Clone(c.outer),
		places: make([]int32, len(p.Nodes)), roundedTarget: target.Form.rounded(), sums: map[int]roundedForm{}, limits: map[int]limit{},
	}}
	for i, v := range c.vars {
		next.outer[v] = c.box[i]
	}
	for i, live := range next.link() {
		if next.places[i] = -1; !live {
			continue
		}
		next.places[i], next.nodes = int32(len(next.nodes)), append(next.nodes, i)
		switch n := &p.Nodes[i]; n.Op {
		case Var:
			next.vars, next.box = append(next.vars, n.N), append(next.box, next.outer[n.N])
		case Sum:
			next.sums[i] = n.Form.rounded()
		}
	}
	for _, i := range next.linked {
		next.limit(facts[i].Fact)
	}
	return next
}

// link chooses the facts that bear on the target, and returns the nodes of both. Leaving out a fact is sound.
// Those of the case are always chosen, since it may be that they cannot hold.
func (c *context) link() (live []bool) {
	p := c.problem
	isLinked, used := make([]bool, len(c.facts)), make([]bool, len(p.Nodes))
	own := p.known(c.target).variables
	for _, v := range own {
		used[v] = true
	}
	roots := append(c.local.roots(), c.target)
	for grew := true; grew; {
		grew = false
		for i, f := range c.facts {
			bears := len(own) == 0 || f.IsCase || slices.ContainsFunc(f.variables, func(v int) bool { return used[v] })
			if isLinked[i] || !bears {
				continue
			}
			for _, v := range f.variables {
				used[v] = true
			}
			c.linked, roots, isLinked[i], grew = append(c.linked, i), append(roots, f.Fact), true, true
		}
	}
	slices.Sort(c.linked)
	return p.Reach(roots...)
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
			known, ok := c.limits[node]
			if ok {
				x = x.Meet(known.values)
			}
			c.limits[node] = limit{x, append(slices.Clip(known.facts), f)}
		}
	}
}

// Limits returns the facts that bound a node directly.
func (c *Cell) Limits(node int) []Fact { return c.limits[node].facts }

// Target returns what is to be proved.
func (c *Cell) Target() Fact { return c.target }

// Facts returns what may be assumed: the facts that chains of shared variables link to the target.
func (c *Cell) Facts() []Fact {
	facts := make([]Fact, len(c.linked))
	for i, number := range c.linked {
		facts[i] = c.facts[number].Fact
	}
	return facts
}

// Nodes returns, in increasing order, the nodes that the target and [Cell.Facts] depend on.
func (c *Cell) Nodes() []int { return c.nodes }

// Variables returns, in increasing order, the variables among [Cell.Nodes].
func (c *Cell) Variables() []int { return c.vars }

// Cases returns c with the fact f >= 0, and c with the fact -f >= 0.
func (c *Cell) Cases(f Form) (above, below *Cell, err error) {
	if err := c.admit(f); err != nil {
		return nil, nil, err
	}
	return c.assuming(f, false), c.assuming(f.neg(), false), nil
}

// Lemma returns c with the target f >= 0, and c with that as a fact. A lemma that stands apart is not given
// the earlier ones, which would link all their variables to it.
func (c *Cell) Lemma(f Form, apart bool) (lemma, then *Cell, err error) {
	if err := c.admit(f); err != nil {
		return nil, nil, err
	}
	given := c.facts
	if apart {
		given = slices.DeleteFunc(slices.Clone(given), func(f knownFact) bool { return f.isLemma })
	}
	return c.with(Fact{Form: f}, given), c.assuming(f, true), nil
}

func (c *Cell) assuming(f Form, isLemma bool) *Cell {
	fact := c.problem.known(Fact{Form: f})
	fact.isLemma = isLemma
	facts := slices.Clip(append(c.facts, fact))
	if len(fact.variables) == 0 || slices.ContainsFunc(f.Terms, func(t Term) bool { return c.places[t.Node] < 0 }) {
		return c.with(c.target, facts)
	}
	// A fact about the cell's own nodes links nothing else, and a long chain of lemmas need not find that out each time.
	next := *c.context
	next.facts, next.linked, next.limits = facts, append(slices.Clip(c.linked), len(c.facts)), maps.Clone(c.limits)
	next.limit(fact.Fact)
	return &Cell{&next, c.box}
}

// admit refuses a form that is not in normal form, or that might be undefined.
func (c *Cell) admit(f Form) error {
	if len(c.facts) >= 2*(maxStatements+maxVariables) {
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
