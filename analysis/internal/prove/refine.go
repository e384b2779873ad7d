package prove

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// refine judges the checks that are left once more, supposing that int and int64 do not wrap.
func (p *Package) refine(f *Function) {
	suspects := map[int][]ir.Var{}
	var all []ir.Var
	for _, v := range f.Verdicts {
		// That an operation does not wrap unless it wraps would be no news.
		if !v.Proved && v.Site.Kind != site.Overflow {
			suspects[v.ID] = v.Overflows()
			all = append(all, suspects[v.ID]...)
		}
	}
	if len(all) == 0 {
		return
	}
	p.run(f, "wrapping", func() {
		result := p.supposing(f, all, func(id int) bool { return len(suspects[id]) > 0 })
		for i, v := range f.Verdicts {
			if v.Proved || len(suspects[v.ID]) == 0 || !result.Checks[v.ID].Proved {
				continue
			}
			// The proof may rest on what was supposed for another check, since that can rule out a path.
			named := f.Lowered.IR.OverflowsBefore(v.ID, all)
			if len(named) > len(suspects[v.ID]) && p.supposing(f, suspects[v.ID], func(id int) bool { return id == v.ID }).Checks[v.ID].Proved {
				named = suspects[v.ID]
			}
			var operations []ssa.Instruction
			for _, suspect := range named {
				operations = append(operations, f.Lowered.OperationsOf(suspect)...)
			}
			for _, product := range f.Lowered.RequiredProducts {
				if slices.Contains(named, product.Var) && !slices.Contains(f.Verdicts[i].WrapsIn, product.Requirement) {
					f.Verdicts[i].WrapsIn = append(f.Verdicts[i].WrapsIn, product.Requirement)
				}
			}
			slices.SortFunc(operations, func(a, b ssa.Instruction) int { return int(a.Pos() - b.Pos()) })
			f.Verdicts[i].Wraps = slices.Compact(operations)
		}
	})
}

// supposing judges some checks as if the operations that set some variables did not wrap.
func (p *Package) supposing(f *Function, exact []ir.Var, asked func(id int) bool) *fixpoint.Result {
	supposed := f.Lowered.IR.Asking(asked, none)
	supposed.SupposeExact(exact)
	result := p.host.Fixpoint.Analyze(supposed)
	p.host.Analysed(f.Function, result, nil, nil)
	return result
}
