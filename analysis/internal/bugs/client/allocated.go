package client

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// allocatedBy returns the types of which some functions make values, also as parts of others.
func (c *Catalogue) allocatedBy(functions []*ssa.Function) map[*types.TypeName]bool {
	allocated := map[*types.TypeName]bool{}
	var add func(types.Type)
	add = func(t types.Type) {
		name := c.nameOf(t)
		if gotype.Pointee(t) != nil || name != nil && allocated[name] {
			return
		}
		allocated[name] = true
		switch t := t.Underlying().(type) {
		case *types.Array:
			add(t.Elem())
		case *types.Struct:
			for field := range t.Fields() {
				add(field.Type())
			}
		}
	}
	for _, fn := range functions {
		for result := range fn.Signature.Results().Variables() {
			add(result.Type())
		}
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				switch instr := instr.(type) {
				case *ssa.Alloc:
					if !isSpilledParameter(instr) {
						add(gotype.Pointee(instr.Type()))
					}
				case *ssa.MakeSlice:
					add(cmp.Or[types.Type](gotype.ElementOfSlice(instr.Type()), types.Typ[types.Invalid]))
				}
			}
		}
	}
	return allocated
}

func isSpilledParameter(variable *ssa.Alloc) bool {
	return slices.ContainsFunc(variable.Parent().Params, func(p *ssa.Parameter) bool { return p.Pos() == variable.Pos() })
}
