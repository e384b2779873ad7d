package coq

import (
	"cmp"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// A boundModule is the module for a certificate of polyan bound. Its proofs name facts by what they say, and
// the nodes of all their restatements of the problem are in one graph, numbered from 1.
type boundModule struct {
	problem *inequality.Problem

	definitions strings.Builder
	defined     map[string]string // the name of each term
	letTrees    map[*inequality.Expr]string

	nodes   []string
	numbers map[string]int                // of each of nodes
	graphs  map[*inequality.Problem]graph // the problem, and its restatements
}

// AddBound adds a theorem for each claim in a certificate of polyan bound. After an error the file is as it was.
func (f *File) AddBound(name string, certificate io.Reader) error {
	problem, proofs, err := inequality.Read(certificate)
	if err != nil {
		return err
	}
	m := &boundModule{
		problem: problem, defined: map[string]string{}, letTrees: map[*inequality.Expr]string{},
		numbers: map[string]int{}, graphs: map[*inequality.Problem]graph{},
	}
	goals := make([]string, len(proofs))
	for i, proof := range proofs {
		r := replay{boundModule: m}
		if err := r.step(problem.Cell(i), proof, false); err != nil {
			return fmt.Errorf("goal %d, at %d:%d of the problem, cannot be exported: %w", i, problem.Goals[i].Line, problem.Goals[i].Column, err)
		}
		goals[i] = m.define("p", r.String())
	}
	var theorems strings.Builder
	for i, sentence := range problem.Statements() {
		claim := problem.Claims[i]
		theorem, err := m.statement(claim)
		if err != nil {
			return fmt.Errorf("the claim in line %d cannot be exported: %w", claim.Line, err)
		}
		tree, argument := m.define("c", theorem.tree), m.define("p", m.argument(claim.Cases, goals))
		fmt.Fprintf(&theorems, "\n%s\nTheorem line_%d :%s.\nProof. replay %d%%Z nodes %s %s. Qed.\n",
			comment(sentence), claim.Line, theorem.text, claim.Variables, tree, argument)
	}
	graph := "Definition nodes : list node := [\n  " + strings.Join(m.nodes, ";\n  ") + "].\n"
	f.addModule("Bound "+name, bounds, "R_scope", m.definitions.String()+graph+theorems.String())
	return nil
}

// define gives a term a name that starts with a letter for its kind, unless it has one.
func (m *boundModule) define(letter, term string) string {
	name, ok := m.defined[term]
	if !ok {
		name = letter + strconv.Itoa(len(m.defined))
		m.defined[term] = name
		fmt.Fprintf(&m.definitions, "Definition %s := %s.\n", name, term)
	}
	return name
}

// argument returns the proof of a claim from those of its goals, for some cases that are alike so far.
func (m *boundModule) argument(cases [][]inequality.Step, goals []string) string {
	g := m.graph(m.problem)
	var opening, closing []string
	step := func(open, close string) { opening, closing = append(opening, "("+open+" "), append(closing, close+")") }
	last := "Evident"
	for at := 0; len(cases) > 0 && at < len(cases[0]); at++ {
		switch s := cases[0][at]; s.Kind {
		case inequality.Show:
			step("Have "+g.fact(m.problem.Goals[s.Goal].Fact)+" "+goals[s.Goal], "")
		case inequality.Assume:
			step("Decide "+g.fact(s.Fact), " Evident")
			if len(s.Magnitude.Terms) > 0 {
				step("Magnitude "+g.node(s.Magnitude.Terms[0].Node), "")
			}
		case inequality.End:
			step("Decide "+g.fact(s.Fact), " Evident")
			step(m.beyondEnd(s), "")
		case inequality.Test:
			branches := map[bool][][]inequality.Step{}
			for _, c := range cases {
				branches[c[at].Holds] = append(branches[c[at].Holds], c[at+1:])
			}
			last, cases = apply("Decide", g.fact(s.Fact), m.argument(branches[true], goals), m.argument(branches[false], goals)), nil
		}
	}
	slices.Reverse(closing)
	return strings.Join(opening, "") + last + strings.Join(closing, "")
}

// beyondEnd returns the start of a proof that has the side of the box which lies just outside an irrational end.
func (m *boundModule) beyondEnd(s inequality.Step) string {
	g, v := m.graph(m.problem), m.problem.Variables[s.Variable]
	node, one := v.Node, big.NewRat(1, 1)
	side := inequality.Form{Const: v.Hi, Terms: []inequality.Term{{Coeff: new(big.Rat).Neg(one), Node: node}}}
	if s.Holds {
		side = inequality.Form{Const: new(big.Rat).Neg(v.Lo), Terms: []inequality.Term{{Coeff: one, Node: node}}}
	}
	gap := apply("Combine", "0", "[]", "0", list([]string{pair(rational(one), g.fact(s.Fact))}))
	return "Have " + g.fact(inequality.Fact{Form: side}) + " " + apply(m.focus(m.problem.Constants(side.Less(one, s.Fact.Form))), gap)
}

// A graph has the number in the module of each node of a problem.
type graph struct {
	module  *boundModule
	numbers []int
}

func (m *boundModule) graph(p *inequality.Problem) graph {
	g, ok := m.graphs[p]
	if ok {
		return g
	}
	g.module = m
	for _, n := range p.Nodes {
		text := g.operation(n)
		if m.numbers[text] == 0 {
			m.nodes = append(m.nodes, text)
			m.numbers[text] = len(m.nodes)
		}
		g.numbers = append(g.numbers, m.numbers[text])
	}
	m.graphs[p] = g
	return g
}

func function(op inequality.Op) string {
	return map[inequality.Op]string{
		inequality.Sqrt: "Sqrt", inequality.Exp: "Exp", inequality.Log: "Ln",
		inequality.Sin: "Sin", inequality.Cos: "Cos", inequality.Atan: "Atan",
	}[op]
}

func (g graph) operation(n inequality.Node) string {
	args := make([]string, len(n.Args))
	for i, arg := range n.Args {
		args[i] = g.node(arg)
	}
	operands := strings.Join(args, " ")
	switch n.Op {
	case inequality.Var:
		return fmt.Sprint("Input ", n.N)
	case inequality.Pi:
		return "HalfTurn"
	case inequality.Sum:
		return "Sum " + g.form(n.Form)
	case inequality.Mul:
		a, b := g.numbers[n.Args[0]], g.numbers[n.Args[1]]
		return fmt.Sprintf("Product %d %d", min(a, b), max(a, b))
	case inequality.Div:
		return "Quotient " + operands
	case inequality.Pow:
		return fmt.Sprintf("Power %s %d", operands, n.N)
	case inequality.Max, inequality.Abs:
		return fmt.Sprintf("Maximum %t %s", n.Op == inequality.Abs, operands)
	case inequality.Remainder:
		return fmt.Sprintf("Remainder %s %d %s", function(n.Function), n.N, operands)
	}
	return "Apply " + function(n.Op) + " " + operands
}

// node writes a number where Coq knows that it is a node, and typedNode anywhere.
func (g graph) node(node int) string      { return strconv.Itoa(g.numbers[node]) }
func (g graph) typedNode(node int) string { return g.node(node) + "%positive" }

func (g graph) form(f inequality.Form) string {
	byNumber := func(a, b inequality.Term) int { return cmp.Compare(g.numbers[a.Node], g.numbers[b.Node]) }
	sorted := slices.SortedFunc(slices.Values(f.Terms), byNumber)
	terms := make([]string, len(sorted))
	for i, t := range sorted {
		terms[i] = pair(g.typedNode(t.Node), rational(t.Coeff))
	}
	return g.module.define("f", "Form "+rational(f.Const)+" "+list(terms))
}

func (g graph) fact(f inequality.Fact) string {
	relation := map[inequality.Relation]string{
		inequality.NonNegative: "NonNegative", inequality.Positive: "Positive", inequality.Zero: "Null", inequality.NonZero: "NonNull",
	}[f.Relation]
	return apply("Fact", relation, g.form(f.Form))
}

func rational(k *big.Rat) string { return apply("Qmake", integer(k.Num()), k.Denom().String()) }

func pair(items ...string) string { return "(" + strings.Join(items, ", ") + ")" }
