package prove

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// Listing returns the IR of f, under all that may be assumed in it, with its invariants.
func (p *Package) Listing(f *Function) (text string) {
	p.run(f, "explanations", func() {
		options := p.Options(f)
		options.Explained = func(*site.Site) bool { return true }
		lowered := p.Lower(f.Function, options)
		nameVariables(lowered)
		result := p.host.Fixpoint.Analyze(lowered.IR.Asking(all, none))
		if slices.ContainsFunc(result.Checks, fixpoint.Outcome.DependsOnLoop) {
			result = p.host.Fixpoint.Scrutinize(lowered.IR.Asking(all, none))
		}
		text = result.Listing(func(id int) string {
			s := lowered.Checks[id].Site
			at := p.SSA.Prog.Fset.Position(s.Pos)
			return fmt.Sprintf("%s at %d:%d", s.Kind, at.Line, at.Column)
		})
	})
	return text
}

// nameVariables gives variables the names that the source has for them at some check.
func nameVariables(lowered *lower.Function) {
	views := map[int]*lower.View{}
	for _, v := range lowered.Views {
		views[v.Probe] = v
	}
	for _, b := range lowered.IR.Blocks {
		for _, s := range b.Stmts {
			probe, ok := s.(*ir.Probe)
			if !ok || views[probe.ID] == nil {
				continue
			}
			for k, name := range views[probe.ID].Names {
				if v, ok := probe.Values[k].AsVar(); ok {
					lowered.IR.Vars[v].Name = cmp.Or(lowered.IR.Vars[v].Name, name.String())
				}
			}
		}
	}
}
