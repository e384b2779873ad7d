package prove

import (
	"slices"
	"sync"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// Limits on judging a function again for the values of its tags.
const (
	maxTagBlocks   = 600 // summed over the attempts
	maxTagDistance = 3   // from a goal to a variable that a tag chooses
)

// followTags judges the checks that lie behind a test of a tag once more, on only those earlier paths that agree with it.
func (p *Package) followTags(f *Function) {
	if f.Lowered == nil || !f.hasUnproved() || len(f.Blocks) > maxTagBlocks || slices.Contains(p.Without, lemma.Paths) {
		return
	}
	p.run(f, "paths", func() {
		type attempt struct {
			tests ir.Conj
			sites map[*site.Site]bool
		}
		var attempts []attempt
		tags, open, bySite := f.Lowered.IR.Tags(), f.openSites(), map[*site.Site]ir.Conj{}
		var sites []*site.Site
		links := sync.OnceValue(f.Lowered.IR.Links)
		for _, c := range f.Lowered.Checks {
			if !open[c.Site] {
				continue
			}
			distances := sync.OnceValue(func() []int { return links().Distances(c.Goal.AppendVars(nil)) })
			tests := tags.Before(f.Lowered.BlockOf(c), func(v ir.Var) bool { return 0 <= distances()[v] && distances()[v] <= maxTagDistance })
			if known, ok := bySite[c.Site]; !ok {
				bySite[c.Site], sites = tests, append(sites, c.Site)
			} else if !slices.EqualFunc(known, tests, ir.Constraint.Same) {
				bySite[c.Site] = nil
			}
		}
		for _, s := range sites {
			i := slices.IndexFunc(attempts, func(a attempt) bool { return slices.EqualFunc(a.tests, bySite[s], ir.Constraint.Same) })
			if i >= 0 {
				attempts[i].sites[s] = true
			} else if bySite[s] != nil && (len(attempts)+1)*len(f.Blocks) <= maxTagBlocks {
				attempts = append(attempts, attempt{bySite[s], map[*site.Site]bool{s: true}})
			}
		}
		for _, a := range attempts {
			p.retry(f, a.sites, func(fn *ir.Func) *fixpoint.Result {
				tags.Suppose(fn, a.tests, lemma.Paths.Says("a later test on the way to the check"))
				return p.host.Fixpoint.Analyze(fn)
			})
		}
	})
}
