package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A cell is a place in memory that holds neither a struct nor an array.
type cell struct {
	addr, root *Node
	object     *object // the variable that it is in, if known
	atStart    map[*ssa.BasicBlock]*Node

	classes  []Class // the writes that can reach it
	wild     bool    // its type is a type parameter, so any write can
	stable   bool    // no call of unknown code can change it
	confiner Class   // if not 0, the confined struct without which no other code can reach it
	generic  bool    // it lies in a value of one of the function's type parameters only if a pointer leads there
}

// Root returns what an address was derived from by selecting fields and elements.
func (n *Node) Root() *Node {
	for n.Kind == FieldAddr || n.Kind == IndexAddr {
		n = n.Base
	}
	return n
}

func (g *Graph) objectOf(root *Node) *object {
	if root.Kind != Value {
		return nil
	}
	return g.pkg.objectOf(root.Value)
}

func (g *Graph) cellAt(addr *Node) *cell {
	if c := g.cells[addr]; c != nil {
		return c
	}
	c := &cell{addr: addr, root: addr.Root(), atStart: map[*ssa.BasicBlock]*Node{}}
	c.object, g.cells[addr] = g.objectOf(c.root), c
	t := gotype.Pointee(addr.Type)
	c.wild = gotype.Core(t) == nil
	switch {
	case addr.Kind == lengthAddr:
		c.classes = []Class{mapLengths}
	case c.object != nil && !c.object.open:
		c.classes, c.wild = []Class{c.object.class}, false
		c.stable = len(c.object.writers) == 0 && !g.pkg.isSetLate(c.object, addr) && (!c.object.writtenLate || c.object.owner == g.fn.Function)
	case addr.Kind == FieldAddr:
		owner := gotype.Pointee(addr.Base.Type)
		s := gotype.StructOf(owner)
		c.classes, c.confiner = []Class{g.pkg.fieldClass(s, addr.Field)}, g.pkg.confinerOf(addr)
		if g.pkg.isAddressed(s, addr.Field) {
			c.classes = append(c.classes, shapeClass(throughPointer, t))
		} else {
			c.stable, c.generic = g.pkg.isFrozen(s, addr.Field), g.usesAllTypeParams(owner)
		}
	case addr.Kind == IndexAddr:
		c.classes = []Class{shapeClass(element, t), shapeClass(throughPointer, t)}
	case c.object != nil:
		c.classes = []Class{c.object.class, shapeClass(throughPointer, t)}
	default:
		c.classes = []Class{shapeClass(addressed, t)}
	}
	return c
}

// usesAllTypeParams reports whether each type parameter of the function is an argument of t that its
// fields use. No type parameter can then be t itself.
func (g *Graph) usesAllTypeParams(t types.Type) bool {
	s := gotype.StructOf(t)
	for param := range g.fn.TypeParams().TypeParams() {
		if !mentions(s, param) {
			return false
		}
	}
	return g.fn.TypeParams().Len() > 0
}

func mentions(t types.Type, param *types.TypeParam) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return mentions(f.Type(), param) })
	case *types.Named:
		return slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), func(arg types.Type) bool { return mentions(arg, param) })
	case *types.TypeParam:
		return t == param
	case interface{ Elem() types.Type }:
		return mentions(t.Elem(), param)
	}
	return false
}

// mayWrite reports whether an instruction can change c.
//
// Soundness (rules 1 to 7, and 19): the answer is no only for a store to another part of one variable or to another variable,
// for a variable or a confined struct that no other code can reach, and for writes of which none is of a class of c.
func (g *Graph) mayWrite(instr ssa.Instruction, c *cell) bool {
	if g.work++; g.work > maxWork {
		return true
	}
	if slices.Contains(g.Spared, instr) {
		return false
	}
	if store, ok := instr.(*ssa.Store); ok {
		// The store may lie ahead in a loop, and its address may depend on the very load in question.
		base := baseOf(store.Addr)
		root := g.values[base]
		if root == nil && (g.pkg.objectOf(base) != nil || isParameter(base)) {
			root = g.Of(base)
		}
		if root == c.root {
			return !diverge(store.Addr, c.addr)
		}
		other := g.pkg.objectOf(base)
		if other != nil && (c.object != nil || g.isPrivate(other, instr) || other.owner == g.fn.Function && c.root.Kind == Value && isParameter(c.root.Value)) ||
			c.object != nil && c.object.owner == g.fn.Function && isParameter(base) {
			return false
		}
	}
	if c.object != nil && g.isPrivate(c.object, instr) {
		return false
	}
	if c.confiner != 0 && g.pkg.isOutOfReach(c.confiner, instr) {
		return false
	}
	w := g.fn.writesOf(instr)
	if w.Unknown && g.sparesReceiver(instr, c) {
		return false
	}
	if w.Unknown && !c.stable {
		return true
	}
	if c.object == nil || c.object.open {
		overwritten := w.Params != 0 && (!c.generic || w.Overlay) && c.addr.Kind != lengthAddr
		if overwritten && !c.stable || c.wild && len(w.Classes) > 0 {
			return true
		}
	}
	return slices.ContainsFunc(c.classes, w.has)
}

// MayChange reports whether the instruction at a point can write to the cell at addr.
func (g *Graph) MayChange(addr *Node, at Point) bool {
	return g.mayWrite(at.Block.Instrs[at.Index], g.cellAt(addr))
}

// IsPrivate reports whether, at an instruction, the address addr is in a variable that no other function can reach.
func (g *Graph) IsPrivate(addr *Node, instr ssa.Instruction) bool {
	o := g.objectOf(addr.Root())
	return o != nil && g.isPrivate(o, instr)
}

// StaysPrivate reports whether the address addr is in a variable that no other function can ever reach.
func (g *Graph) StaysPrivate(addr *Node) bool {
	o := g.objectOf(addr.Root())
	return o != nil && o.owner == g.fn.Function && len(o.publishers) == 0
}

// isPrivate reports whether, at an instruction, only this function has the address of o.
func (g *Graph) isPrivate(o *object, instr ssa.Instruction) bool {
	return o.owner == g.fn.Function && !g.fn.isPublished(o, g.Before(instr))
}

func isParameter(v ssa.Value) bool {
	_, ok := v.(*ssa.Parameter)
	return ok
}

// diverge reports whether two addresses with one root lead to different parts of it.
func diverge(a ssa.Value, b *Node) bool {
	// A step is a field, a constant index, or -1.
	index := func(v ssa.Value) int64 {
		if c, ok := v.(*ssa.Const); ok {
			return c.Int64()
		}
		return -1
	}
	var x, y []int64
	for base := baseOf(a); a != base; {
		if field, ok := a.(*ssa.FieldAddr); ok {
			x, a = append(x, int64(field.Field)), field.X
		} else {
			x, a = append(x, index(a.(*ssa.IndexAddr).Index)), a.(*ssa.IndexAddr).X
		}
	}
	for root := b.Root(); b != root; b = b.Base {
		if b.Kind == FieldAddr {
			y = append(y, int64(b.Field))
		} else {
			y = append(y, index(b.Index.Value))
		}
	}
	for i := 1; i <= min(len(x), len(y)); i++ {
		if p, q := x[len(x)-i], y[len(y)-i]; p != q && p >= 0 && q >= 0 {
			return true
		}
	}
	return false
}
