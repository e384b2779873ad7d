package coq

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// A replay writes the proof of one goal. Beside each step it puts the choices that polyan's checker makes
// there, such as which nodes to evaluate, so that Coq need not make them.
type replay struct {
	*boundModule
	strings.Builder
}

// A branch is a part of a proof. It is in focus if Coq already has the nodes and the box of its cell.
type branch struct {
	cell    *inequality.Cell
	proof   inequality.Proof
	inFocus bool
}

// focus returns the step that gives Coq the nodes and the box of a cell.
func (m *boundModule) focus(c *inequality.Cell) string {
	g := m.graph(c.Problem())
	var scope, box []string
	for _, node := range c.Nodes() {
		var limits []string
		for _, f := range c.Limits(node) {
			limits = append(limits, g.fact(f))
		}
		scope = append(scope, pair(g.typedNode(node), list(limits)))
		if n := c.Problem().Nodes[node]; n.Op == inequality.Var {
			lo, hi := c.Range(n.N)
			box = append(box, pair(g.typedNode(node), pair(rational(lo), rational(hi))))
		}
	}
	return "Focus " + m.define("s", list(scope)+" : scope") + " " + m.define("b", list(box)+" : box")
}

// then writes a step and its branches, unless there has been an error in making their cells.
func (r *replay) then(name string, err error, head func() string, branches ...branch) error {
	if err != nil {
		return fmt.Errorf("the step %s: %w", name, err)
	}
	r.WriteString("\n(" + head())
	for _, b := range branches {
		if err := r.step(b.cell, b.proof, b.inFocus); err != nil {
			return err
		}
	}
	r.WriteString(")")
	return nil
}

func needsFocus(proof inequality.Proof) bool {
	switch proof.(type) {
	case *inequality.Split, *inequality.Clear, *inequality.Combination, *inequality.Squares:
		return true
	}
	return false
}

func (r *replay) step(c *inequality.Cell, proof inequality.Proof, inFocus bool) error {
	if !inFocus && needsFocus(proof) {
		return r.then("", nil, func() string { return r.focus(c) }, branch{c, proof, true})
	}
	g := r.graph(c.Problem())
	switch s := proof.(type) {
	case *inequality.Split:
		below, above, err := c.Split(s.Variable, s.At)
		head := func() string {
			return "Split " + g.node(r.problem.Variables[s.Variable].Node) + " " + rational(s.At)
		}
		return r.then("split", err, head, branch{below, s.Below, true}, branch{above, s.Above, true})
	case *inequality.Cases:
		above, below, err := c.Cases(s.Form)
		head := func() string { return "Decide " + g.fact(inequality.Fact{Form: s.Form}) }
		return r.then("cases", err, head, branch{cell: above, proof: s.Above}, branch{cell: below, proof: s.Below})
	case *inequality.Lemma:
		lemma, rest, err := c.Lemma(s.Form, s.Apart)
		head := func() string { return "Have " + g.fact(lemma.Target()) }
		return r.then("lemma", err, head, branch{cell: lemma, proof: s.Proof}, branch{cell: rest, proof: s.Then})
	case *inequality.Square:
		sign, squares, err := c.Square(s.Root)
		head := func() string { return "Root " + g.node(s.Root) + " " + rational(c.Target().Form.Coefficient(s.Root)) }
		return r.then("root", err, head, branch{cell: sign, proof: s.Sign}, branch{cell: squares, proof: s.Squares})
	case *inequality.Clear:
		return r.clear(c, s)
	case *inequality.Expand:
		next, err := c.Expand(s.Node, s.Terms, s.About)
		return r.then("expand", err, func() string { return "" }, branch{cell: next, proof: s.Proof})
	case *inequality.Anchor:
		next, err := c.Anchor(s.Fact)
		return r.then("anchor", err, func() string { return "" }, branch{next, s.Proof, inFocus})
	case *inequality.Combination:
		return r.leaf("combine", c, s.Order, s.Sign, func(e *inequality.Enclosure) (string, error) { return r.combination(c, e, s) })
	case *inequality.Squares:
		return r.leaf("squares", c, s.Order, s.Sign, func(e *inequality.Enclosure) (string, error) { return r.squares(c, e, s) })
	}
	return fmt.Errorf("the step %T has no counterpart in Coq", proof)
}

// clear first shows the sign of each divisor that the step relies on.
func (r *replay) clear(c *inequality.Cell, s *inequality.Clear) error {
	cleared, err := c.Clear()
	if err != nil {
		return fmt.Errorf("the step clear: %w", err)
	}
	p, g := c.Problem(), r.graph(c.Problem())
	e, _ := c.Enclose(0)
	var nodes []string
	opened := 0
	for node, needed := range p.Reach(c.Target()) {
		switch n := p.Nodes[node]; {
		case needed && (n.Op == inequality.Sum || n.Op == inequality.Mul || n.Op == inequality.Pow):
			nodes = append(nodes, pair(g.typedNode(node), rational(new(big.Rat))))
		case needed && n.Op == inequality.Div && e.DivisorSign(node) != 0:
			sign := big.NewRat(int64(e.DivisorSign(node)), 1)
			signed := inequality.Form{Const: new(big.Rat), Terms: []inequality.Term{{Coeff: sign, Node: n.Args[1]}}}
			fmt.Fprintf(r, "\n(Have %s (Combine 0 [] 0 [])", g.fact(inequality.Fact{Form: signed}))
			nodes, opened = append(nodes, pair(g.typedNode(node), rational(sign))), opened+1
		}
	}
	defer r.WriteString(strings.Repeat(")", opened))
	return r.then("clear", nil, func() string { return "Clear " + list(nodes) }, branch{cell: cleared, proof: s.Proof})
}

// leaf writes a step that ends a proof. In Coq it shows a sign, from which the target is then evident.
func (r *replay) leaf(name string, c *inequality.Cell, order, sign int, write func(*inequality.Enclosure) (string, error)) error {
	e, err := c.Enclose(order)
	if err != nil {
		return fmt.Errorf("the step %s: %w", name, err)
	}
	g := r.graph(c.Problem())
	text := apply("Combine", enclosure(g, e, order), "0", "[]")
	if e.IsEmpty() {
		sign = 0
	} else if text, err = write(e); err != nil {
		return fmt.Errorf("the step %s: %w", name, err)
	}
	if sign != 1 || c.Target().Relation == inequality.NonZero {
		text = apply("Have", g.fact(inequality.Fact{Form: signedTarget(c, sign), Relation: inequality.Positive}), text, "Evident")
	}
	r.WriteString(" " + text)
	return nil
}

func signedTarget(c *inequality.Cell, sign int) inequality.Form {
	return inequality.Form{Const: new(big.Rat)}.Less(big.NewRat(int64(-sign), 1), c.Target().Form)
}

// enclosure returns the arguments from which Coq makes the same enclosure.
func enclosure(g graph, e *inequality.Enclosure, order int) string {
	var flats []string
	for _, node := range e.Flattened() {
		flats = append(flats, g.typedNode(node))
	}
	return strconv.Itoa(max(order, 0)) + " " + list(flats)
}

func (r *replay) combination(c *inequality.Cell, e *inequality.Enclosure, s *inequality.Combination) (string, error) {
	g, facts, form := r.graph(c.Problem()), c.Facts(), signedTarget(c, s.Sign)
	var multiples []string
	for _, m := range s.Multipliers {
		if m.Fact < 0 || m.Fact >= len(facts) {
			return "", fmt.Errorf("there is no fact %d", m.Fact)
		}
		multiples, form = append(multiples, pair(rational(m.By), g.fact(facts[m.Fact]))), form.Less(m.By, facts[m.Fact].Form)
	}
	return apply("Combine", enclosure(g, e, s.Order), strconv.Itoa(e.BernsteinDegree(form)), list(multiples)), nil
}
