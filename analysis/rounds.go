package analysis

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// patientRounds is how many rounds withdraw only the lemmas that fail. Later ones withdraw all of the same function.
const patientRounds = 2

// prove relies on each assertion, postcondition and invariant while it checks them all. If some are not
// proved, it starts again without those.
//
// Soundness: the last round has proved all that it relied on, and each use comes after its check in any run.
func (a *packageAnalysis) prove() {
	for round := 0; ; round++ {
		a.proofs.Prove()
		failed := []bool{a.withdrawLemmas(round >= patientRounds), a.withdrawPostconditions(), a.withdrawInvariants(round > 0)}
		if !slices.Contains(failed, true) || a.options.cancelled() != nil {
			return
		}
		if round == 0 {
			a.hopedFor = provedSites(a.proofs)
		}
		a.startProofs()
	}
}

// reliesOnDirectives reports whether a summary may depend on one, so that even the facts need all checks.
func (a *packageAnalysis) reliesOnDirectives() bool {
	return len(a.lowering.Lemmas) > 0 || len(a.lowering.Duties) > 0 || len(a.source.types) > 0
}

func (a *packageAnalysis) prepareLemmas() {
	a.lowering.Lemmas = map[*site.Site]bool{}
	for _, s := range a.sites.Sites {
		if s.Stated != nil && !s.Stated.IsTrusted() {
			a.lowering.Lemmas[s] = true
		}
	}
}

func (a *packageAnalysis) withdrawLemmas(wholeFunctions bool) (failed bool) {
	for _, f := range a.proofs.Functions {
		lemmas := slices.DeleteFunc(slices.Clone(f.Touched), func(s *site.Site) bool { return !a.lowering.Lemmas[s] })
		isOpen := func(s *site.Site) bool { return !f.Shows(s) }
		if !slices.ContainsFunc(lemmas, isOpen) {
			continue
		}
		for _, s := range lemmas {
			if failed = true; wholeFunctions || isOpen(s) {
				delete(a.lowering.Lemmas, s)
			}
		}
	}
	return failed
}

func provedSites(p *prove.Package) map[*site.Site]bool {
	proved := map[*site.Site]bool{}
	for _, f := range p.Functions {
		for _, v := range f.Verdicts {
			others, seen := proved[v.Site]
			proved[v.Site] = v.Proved && (others || !seen)
		}
	}
	return proved
}
