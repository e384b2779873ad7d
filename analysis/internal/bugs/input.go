package bugs

import (
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A class says what it shows about the code if some value of a number breaks a check.
type class uint8

const (
	free       class = iota // nothing: it is an argument, or state, that may be subject to a precondition
	data                    // it is read or parsed from input data, and so can be anything
	documented              // a callee's documentation announces it
	unsure                  // it stands in for what code that was not run would have computed
	computed                // it follows from its sources, but not linearly
	defined                 // it follows from its sources, by linear constraints
	counter                 // it is a variable of a loop, in one round
)

// A node is a part of the input: of an argument, a package variable, or the outcome of a call that is not run.
// The nodes of a search form trees, which grow as runs look at more.
type node struct {
	t      types.Type
	parent *node
	step   step
	class  class
	hidden bool            // it is behind an unexported field, or in a package variable
	maker  ssa.Instruction // the call that it is an outcome of
	depth  int             // the pointers on the way to it

	children map[step]*node
}

// A step leads from a node to a part of it.
type step struct {
	kind  stepKind
	index int
	instr ssa.Node
	t     types.Type
	name  string
}

type stepKind uint8

const (
	toArgument stepKind = iota
	toGlobal
	toOutcome
	toField
	toElement
	toPointee
	toSpare
	toKey
	toDynamic
	toCommandLine
	toEnvironment
)

func (n *node) child(s step, t types.Type) *node {
	if n == nil {
		return nil
	}
	if c := n.children[s]; c != nil {
		return c
	}
	c := &node{t: t, parent: n, step: s, class: n.class, hidden: n.hidden || s.kind == toGlobal, maker: n.maker, depth: n.depth}
	if s.kind == toPointee || s.kind == toDynamic {
		c.depth++
	}
	if n.class == documented && n.t != nil && s.kind == toElement {
		c.class = unsure // only how many there are is documented
	}
	if n.children == nil {
		n.children = map[step]*node{}
	}
	n.children[s] = c
	return c
}

func (n *node) field(i int, t types.Type) *node {
	c := n.child(step{kind: toField, index: i}, t)
	if n != nil {
		s := gotype.StructOf(n.t)
		c.hidden = c.hidden || s != nil && i < s.NumFields() && !s.Field(i).Exported()
	}
	return c
}

// asserted returns what n holds if that is of type t. Each spelling of a type is another value.
func (n *node) asserted(t types.Type) *node {
	for s, child := range n.children {
		if s.kind == toDynamic && types.Identical(s.t, t) {
			return child
		}
	}
	return n.child(step{kind: toDynamic, t: t}, t)
}

// root returns the argument, package variable or outcome that n is a part of.
func (n *node) root() *node {
	for n.parent.parent != nil {
		n = n.parent
	}
	return n
}

// A setting is the value of a node: a number, length or flag, or else the content of a string or of bytes.
type setting struct {
	n    interval.Int
	text string
}

// An input gives values to nodes. The others have a default, which is mostly zero.
type input map[*node]setting

// An edit replaces a piece of the content of a node.
type edit struct {
	node           *node
	offset, length int
	with           string
}

// A wish describes how to change an input: by edits, or else so that the atoms meet a goal.
type wish struct {
	goal  ir.Conj
	edits []edit
	blind bool // the path so far is not kept
}

// An atom is a number on which those of a run depend linearly.
type atom struct {
	class   class
	value   interval.Int
	limits  interval.Interval // of its type
	sources []ir.Var
	maker   ssa.Instruction

	node     *node
	isLength bool
	isByte   bool // of the content of node, at index
	index    int

	adjust func(to int64) []edit // for a result of a function that was run
	loop   *round                // for a counter
}

func (m *machine) newAtom(a atom) integer {
	if len(m.atoms) > maxAtoms {
		abandon()
	}
	m.atoms = append(m.atoms, a)
	return integer{n: a.value, sym: ir.Var(len(m.atoms) - 1).Expr()}
}

func hasContent(t types.Type) bool {
	s, isSlice := t.(*types.Slice)
	return gotype.String(t) || isSlice && types.Identical(s.Elem().Underlying(), types.Typ[types.Byte])
}

// replace returns the edit that puts something else in the place of a piece of t, if t is part of the input.
func (t text) replace(from, to int, with string) []edit {
	if t.node == nil {
		return nil
	}
	return []edit{{t.node, t.offset + from, to - from, t.lead + with}}
}

// changed returns the input of the run with some atoms set, and edits made.
func (m *machine) changed(values map[ir.Var]interval.Int, edits []edit) input {
	next, lengths := maps.Clone(m.input), map[*node]int{}
	var bytes []edit
	for _, v := range slices.Sorted(maps.Keys(values)) {
		a := m.atoms[v]
		n, _ := values[v].Int64()
		switch {
		case values[v] == a.value:
		case a.adjust != nil:
			edits = append(slices.Clip(edits), a.adjust(n)...)
		case a.isByte:
			bytes = append(bytes, edit{a.node, a.index, 1, string([]byte{byte(n)})})
		case a.node != nil && hasContent(m.core(a.node.t)):
			lengths[a.node] = int(n)
		case a.node != nil:
			next[a.node] = setting{n: values[v]}
		}
	}
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b edit) int { return b.offset - a.offset })
	for _, e := range append(bytes, edits...) {
		s := next[e.node].text
		next[e.node] = setting{text: s[:min(e.offset, len(s))] + e.with + s[min(e.offset+e.length, len(s)):]}
	}
	for n, length := range lengths {
		s, filler := next[n].text, "a"
		if gotype.Slice(m.core(n.t)) {
			filler = "\x00"
		}
		if s += strings.Repeat(filler, max(length-len(s), 0)); !slices.ContainsFunc(edits, func(e edit) bool { return e.node == n }) {
			s = s[:length]
		}
		next[n] = setting{text: s}
	}
	return next
}
