package client

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// fieldUses lists the fields that a function and those near it look at and change. It only guides the choice of calls.
type fieldUses struct {
	read, written map[*types.Var]bool
}

// maxScanned is how many functions count as near one.
const maxScanned = 40

func (c *Catalogue) usesOf(root *ssa.Function) *fieldUses {
	if c.uses[root] != nil {
		return c.uses[root]
	}
	uses := &fieldUses{map[*types.Var]bool{}, map[*types.Var]bool{}}
	near := []*ssa.Function{root}
	for i := 0; i < min(len(near), maxScanned); i++ {
		near = append(near, near[i].AnonFuncs...)
		for _, b := range near[i].Blocks {
			for _, instr := range b.Instrs {
				if address, ok := instr.(*ssa.FieldAddr); ok {
					uses.add(address)
				} else if callee := staticCallee(instr); callee != nil && !slices.Contains(near, callee) {
					near = append(near, callee)
				}
			}
		}
	}
	c.uses[root] = uses
	return uses
}

func staticCallee(instr ssa.Instruction) *ssa.Function {
	var callee *ssa.Function
	switch instr := instr.(type) {
	case ssa.CallInstruction:
		callee = instr.Common().StaticCallee()
	case *ssa.MakeClosure:
		callee = instr.Fn.(*ssa.Function) // such as a method that is handed to sync.Once
	}
	if callee != nil && callee.Origin() != nil {
		callee = callee.Origin()
	}
	if callee == nil || len(callee.Blocks) == 0 {
		return nil
	}
	return callee
}

func (u *fieldUses) add(address *ssa.FieldAddr) {
	fields := gotype.StructOf(gotype.Pointee(address.X.Type()))
	if fields == nil {
		return
	}
	field := fields.Field(address.Field).Origin()
	for _, use := range *address.Referrers() {
		store, isStore := use.(*ssa.Store)
		if _, isDebug := use.(*ssa.DebugRef); isStore && store.Addr == address {
			u.written[field] = true
		} else if !isDebug {
			u.read[field] = true
		}
		if changesContent(use) {
			u.written[field] = true
		}
	}
}

// changesContent reports whether an instruction loads a map that is then updated.
func changesContent(use ssa.Instruction) bool {
	load, isLoad := use.(*ssa.UnOp)
	return isLoad && slices.ContainsFunc(*load.Referrers(), func(next ssa.Instruction) bool {
		update, ok := next.(*ssa.MapUpdate)
		return ok && update.Map == load
	})
}

// affects counts the fields that one function changes and another looks at.
func (c *Catalogue) affects(writer, reader *ssa.Function) (n int) {
	for field := range c.usesOf(writer).written {
		if c.usesOf(reader).read[field] {
			n++
		}
	}
	return n
}
