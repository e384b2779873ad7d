package prove

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// guessForCopies adds, for each store of one field in another, that the source meets the clauses of the target.
// A saved position can be restored only if it is in range too.
func (p *Package) guessForCopies(g guesses) {
	for _, f := range p.Functions {
		for _, b := range f.Blocks {
			for _, instr := range b.Instrs {
				store, ok := instr.(*ssa.Store)
				if !ok {
					continue
				}
				load, isLoad := store.Val.(*ssa.UnOp)
				target, isField := store.Addr.(*ssa.FieldAddr)
				if !isLoad || !isField || load.Op != token.MUL {
					continue
				}
				if source, ok := load.X.(*ssa.FieldAddr); ok && source.X == target.X {
					g.copyClauses(p.Memory.RecordOf(gotype.Pointee(target.X.Type())), target.Field, source.Field)
				}
			}
		}
	}
}

func (g guesses) copyClauses(r *memory.Record, target, source int) {
	for _, c := range g[r] {
		if c.Sized != nil || c.Operations != nil || !c.SpeaksOf(target) || c.SpeaksOf(source) {
			continue
		}
		guarded := true
		renamed := c.Holds.Rename(func(v ir.Var) ir.Var {
			part, m := lower.FieldOf(v)
			path := r.Parts[part].Path
			if path[0] != target {
				return v
			}
			part = r.PartAt(slices.Concat([]int{source}, path[1:]))
			guarded = guarded && part >= 0 && r.Guards(part)
			return lower.FieldVar(part, m)
		})
		if guarded {
			g.add(r, renamed)
		}
	}
}
