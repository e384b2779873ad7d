package prove

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// maxTagValues limits how often one function is judged again for a value of a tag.
const maxTagValues = 8

// followTags judges the checks that lie behind a test of a tag once more, on only those earlier paths that agree with it.
func (p *Package) followTags(f *Function) {
	if f.Lowered == nil || !f.hasUnproved() || slices.Contains(p.Without, lemma.Paths) {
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
		for _, c := range f.Lowered.Checks {
			if !open[c.Site] {
				continue
			}
			tests := tags.Before(f.Lowered.BlockOf(c))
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
			} else if bySite[s] != nil && len(attempts) < maxTagValues {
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
