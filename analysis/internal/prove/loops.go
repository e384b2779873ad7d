package prove

import (
	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// scrutinize judges the checks that are left once more, with costlier invariants for the loops that they depend on.
func (p *Package) scrutinize(f *Function) {
	p.run(f, "loops", func() {
		hopeful := map[*site.Site]bool{}
		for _, v := range f.Verdicts {
			if v.DependsOnLoop() {
				hopeful[v.Site] = true
			}
		}
		f.scrutinized = len(hopeful) > 0 && p.retry(f, hopeful, p.host.Fixpoint.Scrutinize)
	})
}

// retry judges the checks of some sites by another analysis of the last translation, and reports whether that has proved any.
func (p *Package) retry(f *Function, hopeful map[*site.Site]bool, analyze func(*ir.Func) *fixpoint.Result) (helped bool) {
	judged := map[int]*site.Site{}
	for id, c := range f.Lowered.Checks {
		if hopeful[c.Site] {
			judged[id] = c.Site
		}
	}
	// A site is proved by one fixpoint that proves all its checks.
	result := analyze(f.Lowered.IR.Asking(func(id int) bool { return judged[id] != nil }, none))
	for id, s := range judged {
		hopeful[s] = hopeful[s] && result.Checks[id].Proved
	}
	for i, v := range f.Verdicts {
		if hopeful[v.Site] {
			f.Verdicts[i].Outcome, f.Verdicts[i].Needs, helped = fixpoint.Outcome{Proved: true}, nil, true
		}
	}
	p.host.Analysed(f.Function, result, f.Lowered, judged)
	return helped
}

// analyzeAsJudged answers the questions of a translation of f with as much effort as its verdicts took.
func (p *Package) analyzeAsJudged(f *Function, fn *ir.Func) *fixpoint.Result {
	if f.scrutinized {
		return p.host.Fixpoint.Scrutinize(fn)
	} else if f.insisted {
		return p.host.Fixpoint.Insist(fn)
	}
	return p.host.Fixpoint.Analyze(fn)
}
