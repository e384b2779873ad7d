package prove

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// IsExported reports whether the name of f is.
func (f *Function) IsExported() bool { return f.Object() != nil && f.Object().Exported() }

// markImportable finds the functions that other packages can call by name. To miss one only costs them its summary.
func (p *Package) markImportable() {
	visible := gotype.VisibleTypes(p.SSA.Pkg)
	for _, f := range p.Functions {
		if f.Importable = f.IsExported(); f.Importable && f.Signature.Recv() != nil {
			receiver := types.Unalias(f.Signature.Recv().Type())
			if pointer, ok := receiver.(*types.Pointer); ok {
				receiver = types.Unalias(pointer.Elem())
			}
			named, ok := receiver.(*types.Named)
			f.Importable = ok && visible[named.Obj()]
		}
	}
}

// worthSummarizing returns the functions whose summaries something can use. Unless checks are judged, those are the
// importable ones and what goes into their summaries, which so come out the same either way.
func (p *Package) worthSummarizing(judging bool) map[*Function]bool {
	worth := map[*Function]bool{}
	var demand func(*Function)
	demand = func(f *Function) {
		isHeeded := f.recursive || f.IsExported() || len(f.Users) > 0 && !isUnheeded(f)
		if worth[f] || !isHeeded {
			return
		}
		if worth[f] = true; !isPlain(f) {
			for _, used := range f.uses {
				demand(used)
			}
		}
	}
	for _, f := range p.Functions {
		if judging || f.Importable {
			demand(f)
		}
	}
	return worth
}

// isUnheeded reports whether nothing could profit from a summary of f, as with the cases of a large
// dispatch: its callers have none and return at once, and no parameter could have a precondition.
func isUnheeded(f *Function) bool {
	return !f.followed && !f.Taken && !slices.ContainsFunc(f.Users, func(user *Function) bool { return !isPlain(user) }) &&
		!slices.ContainsFunc(f.Params, func(v *ssa.Parameter) bool { return gotype.Pointee(v.Type()) == nil })
}

// usedBy returns the functions that the chosen ones use, directly or not, and the chosen ones that are recursive.
func (p *Package) usedBy(chosen func(*Function) bool) map[*Function]bool {
	used := map[*Function]bool{}
	var mark func(*Function)
	mark = func(f *Function) {
		for _, g := range f.uses {
			if !used[g] {
				used[g] = true
				mark(g)
			}
		}
	}
	for _, f := range p.Functions {
		if chosen(f) {
			mark(f)
		}
	}
	return used
}
