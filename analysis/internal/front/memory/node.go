// Package memory works out which loads see which stores, and what a call may write.
//
// A [Graph] names the values of a function by [Node]s, such that two go/ssa values with one node are
// equal. A load gets the node of the value last stored, or else of a version of the cell that lasts
// until something may write to it. That puts memory into single assignment form, on demand.
//
// The rules that comments cite by number are those of docs/memory.md.
package memory

import (
	"go/constant"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Point is the moment just before an instruction.
type Point struct {
	Block *ssa.BasicBlock
	Index int
}

// Next returns the moment just after the instruction at p.
func (p Point) Next() Point { return Point{p.Block, p.Index + 1} }

// End returns the moment before b's last instruction.
func End(b *ssa.BasicBlock) Point { return Point{b, len(b.Instrs) - 1} }

// Dominates reports whether every path to q passes p. The start of the function dominates all.
func (p Point) Dominates(q Point) bool {
	if p.Block == q.Block {
		return p.Index <= q.Index
	}
	return p.Block.Dominates(q.Block) || p.Block.Index == 0 && p.Index == 0
}

// A Kind says how a node gets its value.
type Kind uint8

// The kinds of node.
const (
	Value      Kind = iota // the go/ssa value Value
	Zero                   // the zero value
	Content                // whatever is at the address Base at the point At
	Merge                  // what is at the address Base at the start of a block, which depends on the way there
	Snapshot               // the struct or array at the address Base at the point At
	Field                  // a field of the struct or tuple Base
	FieldAddr              // the address of a field of what Base points to
	IndexAddr              // the address of the element Index of Base
	Element                // the element Index of the string or array Base
	lengthAddr             // the address of the length of the map Base, as if it had one
	computed               // an index, by its operator and operands
)

// A Node is a value. It is defined at the point At, and does not change until that point comes again.
type Node struct {
	Kind        Kind
	Type        types.Type
	At          Point
	Value       ssa.Value // also the load that took a Snapshot, if any
	Base, Index *Node
	Field       int
}

type nodeKey struct {
	kind        Kind
	at          Point
	base, index *Node
	field       int
}

// A Graph holds the nodes of one function.
type Graph struct {
	// Spared are taken to write nothing, for an explanation. No proof may rest on a graph that has any.
	Spared []ssa.Instruction

	pkg       *Package
	fn        *function
	values    map[ssa.Value]*Node
	nodes     map[nodeKey]*Node
	constants map[int64]*Node
	indexes   map[*Node]*Node // of sums, which would otherwise be walked anew at each link of a chain
	cells     map[*Node]*cell
	tables    map[*ssa.Alloc]*table
	families  map[ssa.Value]*Family
	work      int

	keepsReceiver *bool // whether the method never hands its receiver out, once that is known
}

// Graph returns a new graph of fn, a function of the package.
func (p *Package) Graph(fn *ssa.Function) *Graph {
	return &Graph{pkg: p, fn: p.functions[fn], values: map[ssa.Value]*Node{}, nodes: map[nodeKey]*Node{},
		constants: map[int64]*Node{}, indexes: map[*Node]*Node{}, cells: map[*Node]*cell{}, tables: map[*ssa.Alloc]*table{}}
}

// Entry returns the start of the function.
func (g *Graph) Entry() Point { return Point{g.fn.Blocks[0], 0} }

// Before returns the point of an instruction.
func (g *Graph) Before(instr ssa.Instruction) Point { return g.fn.before(instr) }

func (g *Graph) intern(n Node) *Node {
	key := nodeKey{n.Kind, n.At, n.Base, n.Index, n.Field}
	if g.nodes[key] == nil {
		created := n
		g.nodes[key] = &created
	}
	return g.nodes[key]
}

// Of returns the node of v.
func (g *Graph) Of(v ssa.Value) *Node {
	n := g.values[v]
	if n == nil {
		n = g.resolve(v)
		g.values[v] = n
	}
	return n
}

func (g *Graph) resolve(v ssa.Value) *Node {
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value == nil {
			return g.zero(v.Type())
		}
	case *ssa.ChangeType:
		// A change to or from a type parameter can be a real conversion.
		if gotype.Core(v.Type()) != nil && gotype.Core(v.X.Type()) != nil && types.IsInterface(gotype.Core(v.Type())) == types.IsInterface(gotype.Core(v.X.Type())) {
			return g.Of(v.X)
		}
	case *ssa.ChangeInterface:
		if !gotype.IsParam(v.X.Type()) {
			return g.Of(v.X)
		}
	case *ssa.Field:
		return g.Field(g.Of(v.X), v.Field)
	case *ssa.Extract:
		return g.Field(g.Of(v.Tuple), v.Index)
	case *ssa.FieldAddr:
		return g.FieldAddr(g.Of(v.X), v.Field)
	case *ssa.IndexAddr:
		if gotype.PointsToMixed(v.X.Type()) {
			break
		}
		base, index := g.Of(v.X), g.index(g.Of(v.Index))
		return g.intern(Node{Kind: IndexAddr, Type: v.Type(), At: later(base.At, index.At), Base: base, Index: index})
	case *ssa.Index:
		// A value of a type parameter may be a slice or a pointer, whose elements can change.
		if base, index := g.Of(v.X), g.index(g.Of(v.Index)); gotype.All(v.X.Type(), gotype.Value) {
			return g.intern(Node{Kind: Element, Type: v.Type(), At: later(base.At, index.At), Base: base, Index: index})
		}
	case *ssa.UnOp:
		if v.Op == token.MUL && gotype.Pointee(v.X.Type()) != nil {
			return g.load(g.Of(v.X), g.Before(v), v)
		}
	}
	n := &Node{Kind: Value, Type: v.Type(), At: g.Entry(), Value: v}
	if phi, ok := v.(*ssa.Phi); ok {
		n.At = Point{phi.Block(), 0}
	} else if instr, ok := v.(ssa.Instruction); ok {
		n.At = g.Before(instr).Next()
	}
	return n
}

func (g *Graph) zero(t types.Type) *Node { return &Node{Kind: Zero, Type: t, At: g.Entry()} }

// later returns the later of two points that both dominate a third.
func later(p, q Point) Point {
	if p.Dominates(q) {
		return q
	}
	return p
}

// index returns one node for all the ways in which the function computes the same index.
func (g *Graph) index(n *Node) *Node {
	combine := func(op token.Token, x, y ssa.Value) *Node {
		a, b := g.index(g.Of(x)), g.index(g.Of(y))
		basic, ok := n.Type.Underlying().(*types.Basic)
		if !ok {
			return n
		}
		return g.intern(Node{Kind: computed, Type: n.Type, At: later(a.At, b.At), Base: a, Index: b, Field: int(op)<<8 | int(basic.Kind())})
	}
	if n.Kind != Value {
		return n
	}
	switch v := n.Value.(type) {
	case *ssa.Const:
		if k, ok := constant.Int64Val(constant.ToInt(v.Value)); ok {
			if g.constants[k] == nil {
				g.constants[k] = n
			}
			return g.constants[k]
		}
	case *ssa.BinOp:
		if known := g.indexes[n]; known != nil {
			return known
		}
		if g.work++; g.work < maxWork && (v.Op == token.ADD || v.Op == token.SUB || v.Op == token.AND) && gotype.All(v.Type(), gotype.Integer) {
			g.indexes[n] = combine(v.Op, v.X, v.Y)
			return g.indexes[n]
		}
	case *ssa.Convert:
		if gotype.All(v.X.Type(), gotype.Integer) {
			return combine(token.LPAREN, v.X, v.X)
		}
	case *ssa.Call:
		if b, ok := v.Call.Value.(*ssa.Builtin); ok && b.Name() == "len" && gotype.All(v.Call.Args[0].Type(), gotype.Sequence) {
			operand := g.Of(v.Call.Args[0])
			return g.intern(Node{Kind: computed, Type: n.Type, At: operand.At, Base: operand})
		}
	}
	return n
}

// Field returns a field of the struct or tuple n.
func (g *Graph) Field(n *Node, i int) *Node {
	var t types.Type
	if tuple, ok := n.Type.(*types.Tuple); ok {
		t = tuple.At(i).Type()
	} else {
		t = gotype.StructOf(n.Type).Field(i).Type()
	}
	switch n.Kind {
	case Zero:
		return g.zero(t)
	case Snapshot:
		load, _ := n.Value.(*ssa.UnOp)
		return g.load(g.FieldAddr(n.Base, i), n.At, load)
	}
	return g.intern(Node{Kind: Field, Type: t, At: n.At, Base: n, Field: i})
}

// FieldAddr returns the address of a field of the struct that p points to.
func (g *Graph) FieldAddr(p *Node, i int) *Node {
	if n := g.nodes[nodeKey{kind: FieldAddr, at: p.At, base: p, field: i}]; n != nil {
		return n
	}
	t := gotype.StructOf(gotype.Pointee(p.Type)).Field(i).Type()
	return g.intern(Node{Kind: FieldAddr, Type: types.NewPointer(t), At: p.At, Base: p, Field: i})
}

// IsMerged reports whether n takes one of several values at the start of the block n.At.Block.
func (n *Node) IsMerged() bool {
	_, isPhi := n.Value.(*ssa.Phi)
	return n.Kind == Merge || n.Kind == Value && isPhi || n.Kind == Field && n.Base.IsMerged()
}

// Input returns the value that the merged node n takes when its block is entered from a predecessor.
func (g *Graph) Input(n *Node, pred int) *Node {
	switch n.Kind {
	case Merge:
		return g.Load(n.Base, End(n.At.Block.Preds[pred]))
	case Field:
		return g.Field(g.Input(n.Base, pred), n.Field)
	}
	return g.Of(n.Value.(*ssa.Phi).Edges[pred])
}
