package memory

import (
	"go/token"
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// maxWork limits the instructions and blocks that the loads of one function may look at. Later loads are unknown.
const maxWork = 2_000_000

// Load returns what is at the address at a point, which the address's definition dominates.
func (g *Graph) Load(addr *Node, at Point) *Node { return g.load(addr, at, nil) }

// MapLength returns the length of the map m when an instruction runs, or nil if the order of evaluation leaves it open.
func (g *Graph) MapLength(m *Node, instr ssa.Instruction) *Node {
	addr := g.intern(Node{Kind: lengthAddr, Type: types.NewPointer(types.Typ[types.Int]), At: m.At, Base: m})
	if slices.ContainsFunc(g.callsBeside(instr), func(call ssa.Instruction) bool { return g.mayWrite(call, g.cellAt(addr)) }) {
		return nil
	}
	return g.Load(addr, g.Before(instr))
}

// IsMapLength reports whether n is a result of [Graph.MapLength].
func (n *Node) IsMapLength() bool {
	return (n.Kind == Content || n.Kind == Merge) && n.Base.Kind == lengthAddr
}

// load is Load for an instruction, if not nil, which the compiler may run later than go/ssa does.
func (g *Graph) load(addr *Node, at Point, instr *ssa.UnOp) *Node {
	t := gotype.Pointee(addr.Type)
	switch gotype.Core(t).(type) {
	case *types.Struct, *types.Array:
		n := &Node{Kind: Snapshot, Type: t, At: at, Base: addr}
		if instr != nil {
			n.Value = instr
		}
		return n
	}
	c := g.cellAt(addr)
	if instr != nil && slices.ContainsFunc(g.callsBeside(instr), func(call ssa.Instruction) bool { return g.mayWrite(call, c) }) {
		// The value is that before the call or that after it. It is neither for sure.
		return &Node{Kind: Value, Type: t, At: at.Next()}
	}
	var visited []*ssa.BasicBlock
	n := g.searchBlock(c, at)
	for b := at.Block; n == nil; {
		if n = c.atStart[b]; n != nil {
			break
		}
		visited = append(visited, b)
		switch {
		case b.Idom() == nil || g.work > maxWork:
			n = g.content(addr, Point{b, 0})
		case len(b.Preds) > 1 && g.writtenOnTheWay(c, b):
			n = g.intern(Node{Kind: Merge, Type: t, At: Point{b, 0}, Base: addr})
		default:
			b = b.Idom()
			n = g.searchBlock(c, Point{b, len(b.Instrs)})
		}
	}
	for _, b := range visited {
		c.atStart[b] = n
	}
	return n
}

func (g *Graph) content(addr *Node, at Point) *Node {
	return g.intern(Node{Kind: Content, Type: gotype.Pointee(addr.Type), At: at, Base: addr})
}

// searchBlock returns what c holds at a point, or nil if that is what it held at the start of the block.
func (g *Graph) searchBlock(c *cell, at Point) *Node {
	born := c.addr.At
	writers := g.fn.writers[at.Block.Index]
	earlier, _ := slices.BinarySearch(writers, at.Index)
	for _, i := range slices.Backward(writers[:earlier]) {
		if born.Block == at.Block && i < born.Index {
			break
		}
		instr := at.Block.Instrs[i]
		if !g.mayWrite(instr, c) {
			continue
		}
		if store, ok := instr.(*ssa.Store); ok && g.work <= maxWork {
			if n := g.stored(store, c.addr); n != nil {
				return n
			} else if !g.mayWrite(instr, c) { // it knows more now that the address has a node
				continue
			}
		}
		return g.content(c.addr, Point{at.Block, i + 1})
	}
	if born.Block != at.Block {
		return nil
	}
	if _, fresh := c.root.Value.(*ssa.Alloc); fresh && c.root.Kind == Value && c.root.At == born {
		return g.zero(gotype.Pointee(c.addr.Type))
	}
	return g.content(c.addr, born)
}

// stored returns what store surely puts at addr, or nil.
func (g *Graph) stored(store *ssa.Store, addr *Node) *Node {
	// The compiler may have made a store of the initializer before the code that precedes it.
	if isInitializer(g.fn.Function) && g.pkg.mayBeSeenEarly(store) {
		return nil
	}
	if g.Of(store.Addr) == addr {
		return g.Of(store.Val)
	}
	if addr.Kind == FieldAddr {
		if whole := g.stored(store, addr.Base); whole != nil {
			return g.Field(whole, addr.Field)
		}
	}
	return nil
}

// writtenOnTheWay reports whether c may be written between the immediate dominator of b and b.
func (g *Graph) writtenOnTheWay(c *cell, b *ssa.BasicBlock) bool {
	seen := map[*ssa.BasicBlock]bool{b.Idom(): true}
	for work := slices.Clone(b.Preds); len(work) > 0; {
		block := work[len(work)-1]
		if work = work[:len(work)-1]; seen[block] {
			continue
		}
		g.work++
		seen[block], work = true, append(work, block.Preds...)
		if slices.ContainsFunc(g.fn.writers[block.Index], func(i int) bool { return g.mayWrite(block.Instrs[i], c) }) {
			return true
		}
	}
	return false
}

// callsBeside returns the calls that go/ssa makes after a load, but that may come first.
//
// Soundness (rule 15): a load that such a call may change has no known value.
func (g *Graph) callsBeside(load ssa.Instruction) []ssa.Instruction {
	at := g.Before(load)
	if load.Pos().IsValid() {
		return g.callsAround(load.Pos(), at)
	}
	// An implicit load, such as that of a receiver, belongs to the expression before it or to the one after.
	before, after := firstPos(slices.Backward(at.Block.Instrs[:at.Index])), firstPos(slices.All(at.Block.Instrs[at.Index:]))
	return append(g.callsAround(before, at), g.callsAround(after, at)...)
}

func firstPos(instrs iter.Seq2[int, ssa.Instruction]) token.Pos {
	for _, instr := range instrs {
		if pos := instr.Pos(); pos.IsValid() {
			return pos
		}
	}
	return token.NoPos
}

// callsAround returns the calls that may come before or after the operation at pos, and that are still to be made at a point.
func (g *Graph) callsAround(pos token.Pos, at Point) (calls []ssa.Instruction) {
	for _, pos := range g.pkg.sites.Swapped(pos) {
		if call := g.fn.calls[pos]; call != nil {
			calls = append(calls, call)
		}
	}
	isDone := func(call ssa.Instruction) bool { return call != nil && g.Before(call).Dominates(at) }
	region := g.pkg.sites.RegionAt(pos)
	for region != nil && isDone(g.fn.calls[region.Own]) {
		region = region.Parent
	}
	if region != nil {
		for _, pos := range region.Calls {
			if call := g.fn.calls[pos]; call != nil && !isDone(call) {
				calls = append(calls, call)
			}
		}
	}
	return calls
}
