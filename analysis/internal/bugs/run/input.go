package run

import (
	"cmp"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// An Origin says who chooses a part of the input.
type Origin uint8

// The origins.
const (
	Argument   Origin = iota // the caller: an argument, an exported field, or what a callback returns
	Data                     // the outside world: it is read, received or parsed
	Documented               // a library function, whose callers must handle each result that it may give
	Private                  // nobody: it is unexported state that was made up
	Guess                    // nobody: it is the result of code that was not run
)

// IsMadeUp reports whether a real program may be unable to bring about a value of this origin.
func (o Origin) IsMadeUp() bool { return o >= Private }

// A Node is a part of the input. Nodes form trees, which grow as runs look deeper, and outlive the runs.
type Node struct {
	Type   types.Type // invalid for a node that only groups others
	Parent *Node
	Step   Step
	Origin Origin

	// Least is added to the length of a list.
	Least int64

	// Choices lists the types that an interface has been asked to have. Setting k+1 stands for Choices[k].
	Choices []types.Type

	// IsText says that the setting is text. IsRead and IsWritten say what any run has done
	// with its bytes; an interface is read by calling a method.
	IsText, IsRead, IsWritten bool

	// HoldsInput says that the node is a private field, but that the package puts its input there as it comes.
	HoldsInput bool

	id       int32
	depth    int
	isNil    bool // by default
	children map[Step]*Node
	fields   []*Node

	run   int // in which it had the value
	value Value
}

// A Step leads from a node to a part of it.
type Step struct {
	Kind  StepKind
	Index int
	Name  string
	At    ssa.Instruction
	Type  types.Type // if steps that are otherwise alike lead to values of several
}

// A StepKind is a sort of step.
type StepKind uint8

// The kinds of step.
const (
	ToParameter StepKind = iota // counting the receiver, and then the free variables
	ToField
	ToElement // of a list or map, or of several results
	ToKey
	ToPointee
	ToDynamic // the value in an interface, by the index of its type
	ToSpare
	ToContent // the text in a stream
	ToOutcome // what an instruction brings about the Index-th time
	ToSetting // of the process, or a package variable, by name
	ToChoice  // among the ways to build a value
	ToCall    // the arguments of a call that helps to build one
)

// NewTree returns the root of a new tree.
func (p *Program) NewTree(origin Origin) *Node {
	p.nodes++
	return &Node{Type: types.Typ[types.Invalid], Origin: origin, id: p.nodes}
}

// Child returns the part of n that a step leads to. If that is new, it gets the given type and origin.
func (p *Program) Child(n *Node, step Step, t types.Type, origin Origin) *Node {
	child := n.children[step]
	if child == nil {
		p.nodes++
		child = &Node{Type: cmp.Or[types.Type](t, types.Typ[types.Invalid]), Parent: n, Step: step, Origin: origin, id: p.nodes, depth: n.depth + 1}
		if n.children == nil {
			n.children = map[Step]*Node{}
		}
		n.children[step] = child
		p.world.Describe(child)
	}
	return child
}

// Find returns the part of n that a step leads to, or nil if no run has come to it.
func (n *Node) Find(step Step) *Node {
	if n == nil {
		return nil
	}
	return n.children[step]
}

// Field returns the one that n is, or nil.
func (n *Node) Field() *types.Var {
	if n.Step.Kind != ToField {
		return nil
	}
	return n.Parent.Type.Underlying().(*types.Struct).Field(n.Step.Index).Origin()
}

// Name returns that of the field or package variable that n is, or "".
func (n *Node) Name() string {
	if field := n.Field(); field != nil {
		return field.Name()
	}
	return n.Step.Name[strings.LastIndex(n.Step.Name, ".")+1:]
}

// Top returns the node that a parameter, an outcome or a setting of the process is, of which n is a part.
func (n *Node) Top() *Node {
	for n.depth > 1 {
		n = n.Parent
	}
	return n
}

// Within returns n or the nearest node above it that a step of some kind leads to, or nil.
func (n *Node) Within(kind StepKind) *Node {
	for ; n.Parent != nil; n = n.Parent {
		if n.Step.Kind == kind {
			return n
		}
	}
	return nil
}

// IsPartOf reports whether n is outer or lies within it.
func (n *Node) IsPartOf(outer *Node) bool {
	for n.depth > outer.depth {
		n = n.Parent
	}
	return n == outer
}

func (n *Node) settingFor(present bool) int64 {
	if present == n.isNil {
		return 1
	}
	return 0
}

// IsNil reports whether a setting makes a pointer, function or interface nil.
func (n *Node) IsNil(s Setting) bool { return n.isNil != (s.N != 0) && !n.hasChoice(s) }

// Chosen returns the type that a setting gives to the value in an interface, or nil.
func (n *Node) Chosen(s Setting) types.Type {
	if n.hasChoice(s) {
		return n.Choices[s.N-firstChoice]
	}
	return nil
}

// firstChoice is the setting that stands for the first of the Choices. Setting 1 turns the default of nil around.
const firstChoice = 2

func (n *Node) hasChoice(s Setting) bool {
	return s.N >= firstChoice && s.N-firstChoice < int64(len(n.Choices))
}

// A Setting is the value of a node: a number, a length, or a choice. A text is Text and then N zero bytes.
type Setting struct {
	N    int64
	Text string
}

// An Input has the settings that are not zero. It is immutable.
type Input []Entry

// An Entry is the setting of one node.
type Entry struct {
	Node *Node
	Setting
}

func (in Input) search(n *Node) (int, bool) {
	return slices.BinarySearchFunc(in, n.id, func(e Entry, id int32) int { return cmp.Compare(e.Node.id, id) })
}

// Of returns the setting of n, which may be nil.
func (in Input) Of(n *Node) Setting {
	if n != nil {
		if i, found := in.search(n); found {
			return in[i].Setting
		}
	}
	return Setting{}
}

// With returns the input in which n has another setting.
func (in Input) With(n *Node, s Setting) Input {
	i, found := in.search(n)
	rest := in[i:]
	if found {
		rest = rest[1:]
	}
	if s == (Setting{}) {
		return slices.Concat(in[:i], rest)
	}
	return slices.Concat(in[:i], Input{{n, s}}, rest)
}

// Hash returns a number that differs for different inputs, but for chance.
func (in Input) Hash() uint64 {
	const prime = 1099511628211
	h := uint64(len(in))
	for _, e := range in {
		h = ((h^uint64(e.Node.id))*prime ^ uint64(e.N)) * prime
		for i := range len(e.Text) {
			h = (h ^ uint64(e.Text[i]) ^ 256) * prime
		}
		h ^= h >> 29
	}
	return h
}

// An Edit changes the setting of a node.
type Edit struct {
	node     *Node
	kind     editKind
	n        int64
	from, to int
	text     string
}

type editKind uint8

// Edits are made in this order, so that the offsets of splices are those of the old text.
const (
	resize editKind = iota
	splice
	set
)

// Set returns the edit that gives a number or a choice to a node.
func Set(n *Node, value int64) Edit { return Edit{node: n, kind: set, n: value} }

// Resize returns the edit that cuts or extends a text, list or map at its end.
func Resize(n *Node, length int64) Edit { return Edit{node: n, kind: resize, n: length} }

// Splice returns the edit that replaces a stretch of a text.
func Splice(n *Node, from, to int, text string) Edit {
	return Edit{node: n, kind: splice, from: from, to: to, text: text}
}

// Text returns what a splice puts in.
func (e Edit) Text() string { return e.text }

// Limits on the texts of an input.
const (
	maxFiller  = 300 // more than this many bytes are added as zeros, which take no memory
	maxWritten = 1 << 16
)

// Edited returns the input after some edits.
func (in Input) Edited(edits []Edit) Input {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(b.from, a.from)) })
	for _, e := range edits {
		in = in.With(e.node, e.applied(in.Of(e.node)))
	}
	return in
}

func (e Edit) applied(s Setting) Setting {
	written := int64(len(s.Text))
	switch {
	case e.kind == set:
		return Setting{N: e.n}
	case e.kind == resize && !e.node.IsText:
		return Setting{N: max(e.n-e.node.Least, 0)}
	case e.kind == resize && e.n <= written:
		return Setting{Text: s.Text[:max(e.n, 0)]}
	case e.kind == resize && e.n-written <= maxFiller && s.N == 0:
		return Setting{Text: s.Text + strings.Repeat(e.node.filler(), int(e.n-written))}
	case e.kind == resize:
		return Setting{N: e.n - written, Text: s.Text}
	case e.to > maxWritten || len(s.Text)+len(e.text) > maxWritten:
		return s
	}
	if zeros := max(min(int64(e.to)-written, s.N), int64(e.from)-written); zeros > 0 {
		s = Setting{N: max(s.N-zeros, 0), Text: s.Text + strings.Repeat("\x00", int(zeros))}
	}
	s.Text = s.Text[:min(e.from, len(s.Text))] + e.text + s.Text[min(e.to, len(s.Text)):]
	return s
}

// filler returns the byte that extends the text of n: a letter for a string, and zero for bytes.
func (n *Node) filler() string {
	if _, isString := n.Type.Underlying().(*types.Basic); isString {
		return "a"
	}
	return "\x00"
}
