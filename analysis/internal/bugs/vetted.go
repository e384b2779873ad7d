package bugs

import (
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// vettedFields tells the fields of which some values may be rejected: those on whose value or length
// a function of the package returns an error, and those of other packages, whose code is not at hand.
func (f *finder) vettedFields() func(*types.Var) bool {
	vetted := sync.OnceValue(func() map[*types.Var]bool {
		fields := map[*types.Var]bool{}
		for _, fn := range f.program {
			for _, b := range fn.Blocks {
				branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If)
				if !ok || !slices.ContainsFunc(b.Succs, isFailure) {
					continue
				}
				if compared, ok := branch.Cond.(*ssa.BinOp); ok {
					fields[fieldBehind(compared.X)], fields[fieldBehind(compared.Y)] = true, true
				}
			}
		}
		return fields
	})
	return func(field *types.Var) bool { return field.Pkg() != f.SSA.Pkg || vetted()[field.Origin()] }
}

// fieldBehind returns the field that v is the value or the length of, or nil.
func fieldBehind(v ssa.Value) *types.Var {
	switch v := v.(type) {
	case *ssa.UnOp:
		return fieldBehind(v.X)
	case *ssa.Convert:
		return fieldBehind(v.X)
	case *ssa.Call:
		if v.Call.Value.Name() == "len" {
			return fieldBehind(v.Call.Args[0])
		}
	case *ssa.Field:
		if fields := gotype.StructOf(v.X.Type()); fields != nil {
			return fields.Field(v.Field).Origin()
		}
	case *ssa.FieldAddr:
		if fields := gotype.StructOf(gotype.Pointee(v.X.Type())); fields != nil {
			return fields.Field(v.Field).Origin()
		}
	}
	return nil
}
