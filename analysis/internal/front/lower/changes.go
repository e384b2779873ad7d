package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A change is a value of a record, by its address, whose invariant may not hold for the moment.
type change struct {
	record *memory.Record
	base   *memory.Node
}

// changes follows the values that a function is changing, from a store until other code may see them.
type changes struct {
	open   map[memory.Point][]change // just before each instruction
	ending map[memory.Point][]change
	fields map[*memory.Record][]int // that the function stores to; wholeValue stands for all
}

const wholeValue = -1

func (c changes) stores(r *memory.Record, field int) bool {
	return slices.Contains(c.fields[r], field) || slices.Contains(c.fields[r], wholeValue)
}

// A Write is a store to a value of a record: its address, and the field or -1 for all.
type Write struct {
	Record *memory.Record
	Base   ssa.Value
	Field  int
}

// Written returns what an instruction changes, from the innermost struct outward.
// A whole value that is stored meets the invariant already, unless it is a zero that need not.
func Written(m *memory.Package, instr ssa.Instruction) (writes []Write) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		if r := m.RecordOf(gotype.Pointee(instr.Type())); r != nil && r.ChecksZero(instr) {
			return []Write{{r, instr, wholeValue}}
		}
	case *ssa.Store:
		if _, isZero := instr.Val.(*ssa.Const); isZero && m.RecordOf(instr.Val.Type()) != nil && m.RecordOf(instr.Val.Type()).ChecksZero(instr.Addr) {
			writes = append(writes, Write{m.RecordOf(instr.Val.Type()), instr.Addr, wholeValue})
		}
		if r := m.NestedLiteral(instr.Val); r != nil {
			writes = append(writes, Write{r, instr.Addr, wholeValue})
		}
		for addr, ok := instr.Addr.(*ssa.FieldAddr); ok; addr, ok = addr.X.(*ssa.FieldAddr) {
			if r := m.RecordOf(gotype.Pointee(addr.X.Type())); r != nil {
				writes = append(writes, Write{r, addr.X, addr.Field})
			}
		}
	}
	return writes
}

// A start is the beginning of a change by a store to a field.
type start struct {
	change
	field int
}

// changesBy returns the changes that an instruction starts, as far as they are to a field of some clause.
func (l *lowerer) changesBy(instr ssa.Instruction) (starts []start) {
	for _, w := range Written(l.Memory, instr) {
		if slices.ContainsFunc(l.Invariants[w.Record], func(c *Clause) bool { return c.SpeaksOf(w.Field) }) {
			starts = append(starts, start{change{w.Record, l.graph.Of(w.Base)}, w.Field})
		}
	}
	return starts
}

func (l *lowerer) findChanges() {
	l.changes = changes{map[memory.Point][]change{}, map[memory.Point][]change{}, map[*memory.Record][]int{}}
	if len(l.Invariants) == 0 || !slices.ContainsFunc(l.source.Blocks, func(b *ssa.BasicBlock) bool {
		return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool { return l.changesBy(instr) != nil })
	}) {
		return
	}
	entering := make([][]change, len(l.source.Blocks))
	for again := true; again; {
		again = false
		for _, b := range l.source.DomPreorder() {
			leaving := l.followChanges(b, entering[b.Index])
			for _, succ := range b.Succs {
				for _, c := range leaving {
					if c.outlasts(succ) && !slices.Contains(entering[succ.Index], c) {
						entering[succ.Index], again = append(entering[succ.Index], c), true
					}
				}
			}
		}
	}
}

// outlasts reports whether the address of c still stands for the same value after an edge into succ.
func (c change) outlasts(succ *ssa.BasicBlock) bool {
	return succ != c.base.At.Block && c.base.At.Dominates(memory.Point{Block: succ})
}

// diesWithItsName reports whether nothing can look at the value once the function has no name for it.
func (l *lowerer) diesWithItsName(c change) bool {
	_, isVariable := c.base.Value.(*ssa.Alloc)
	return isVariable && l.graph.StaysPrivate(c.base)
}

// followChanges returns the changes that go on after b, on each edge that they outlast.
//
// Soundness (rule 11): a change is dropped without an obligation only on an edge after which its value is gone.
func (l *lowerer) followChanges(b *ssa.BasicBlock, open []change) []change {
	for i, instr := range b.Instrs {
		starts := l.changesBy(instr)
		if at := (memory.Point{Block: b, Index: i}); len(open) > 0 {
			l.changes.open[at] = open
			var ending, rest []change
			for _, c := range open {
				// Two values that are changed at once may be one and the same, so that neither could be shown right.
				overlaps := slices.ContainsFunc(starts, func(s start) bool {
					return s.change != c && s.record == c.record && l.mayBeSame(c, s.base, instr)
				})
				losesName := at == memory.End(b) && slices.ContainsFunc(b.Succs, func(succ *ssa.BasicBlock) bool { return !c.outlasts(succ) })
				if overlaps || losesName && !l.diesWithItsName(c) || l.exposes(instr, c) {
					ending = append(ending, c)
				} else {
					rest = append(rest, c)
				}
			}
			l.changes.ending[at], open = ending, rest
		}
		for _, s := range starts {
			if !slices.Contains(open, s.change) {
				open = append(slices.Clip(open), s.change)
			}
			if !l.changes.stores(s.record, s.field) {
				l.changes.fields[s.record] = append(l.changes.fields[s.record], s.field)
			}
		}
	}
	return open
}

// mayBeSame reports whether, at an instruction, addr may be the address of the value being changed.
func (l *lowerer) mayBeSame(c change, addr *memory.Node, instr ssa.Instruction) bool {
	return c.base.Root() == addr.Root() || !l.graph.IsPrivate(c.base, instr) && !l.graph.IsPrivate(addr, instr)
}

func (l *lowerer) isChanging(in instance) bool {
	return gotype.StructOf(in.base.Type) == nil && slices.ContainsFunc(l.changes.open[in.at], func(c change) bool {
		return c.record == in.record && l.mayBeSame(c, in.base, in.at.Block.Instrs[in.at.Index])
	})
}
