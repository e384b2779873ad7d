package prove

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
)

// IsBroken reports whether the analysis of f has failed, so that its verdicts may lack some checks.
func (f *Function) IsBroken() bool { return f.broken }

// Shows reports whether f has shown each check that it has at a site.
func (f *Function) Shows(s *site.Site) bool {
	return !f.broken && !slices.ContainsFunc(f.Verdicts, func(v Verdict) bool { return v.Site == s && !v.Proved })
}

// IsRefuted reports whether the check of v is false whenever it is reached, and nothing shows that it is not.
func (v Verdict) IsRefuted() bool {
	if v.Proved || v.IsIndirect || v.Outcome.Goal == nil || v.Invariant.Given().Unreachable() {
		return false
	}
	return slices.ContainsFunc(v.Missing, func(part int) bool { return v.Invariant.Proves(v.Outcome.Goal[part].Not()) })
}

// touchStatements lists the panics and directives of f as touched. No debug reference stands for them, and
// a site that is neither judged nor touched counts as dead code.
func (p *Package) touchStatements(f *Function) {
	if !f.hasSites {
		return
	}
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs {
			if s := p.Sites.PanicOf(instr); s != nil {
				f.Touched = append(f.Touched, s)
			} else if p.Sites.IsDirective(instr) {
				f.Touched = append(f.Touched, p.Sites.At(instr.Pos(), site.Assert))
			}
		}
	}
}

// claimStatements claims the lemmas and postconditions that f has shown, at their checks.
func (p *Package) claimStatements(f *Function) {
	isStated := func(v Verdict) bool { return v.Site.Stated != nil && v.Proved }
	if p.host.Claim == nil || !slices.ContainsFunc(f.Verdicts, isStated) {
		return
	}
	p.run(f, "checks", func() {
		lowered := p.Lower(f.Function, p.Options(f))
		a := p.argument(lowered, func(id int) bool { return lowered.Checks[id].Site.Stated != nil }, none)
		var claims []Claim
		for _, s := range lowered.Statements {
			if !f.Shows(s.Site) {
				continue
			}
			// A postcondition is one fact, with a step at each return. Each part of a lemma is a fact of its own.
			i := slices.IndexFunc(claims, func(c Claim) bool { return c.Name == s.Name && c.Places == s.Places })
			if i < 0 {
				i, claims = len(claims), append(claims, Claim{Fact: s.Fact, Exported: isDuty(p.Duties[f.Function], s.Site)})
			}
			claims[i].Steps = append(claims[i].Steps, Step{a, s.Check, s.Values})
		}
		for _, c := range claims {
			p.host.Claim(c)
		}
	})
}

func isDuty(duties []lower.Duty, s *site.Site) bool {
	return slices.ContainsFunc(duties, func(d lower.Duty) bool { return d.Site == s })
}

// ReliesOnCallers reports whether the body of f assumes a declared precondition.
func (f *Function) ReliesOnCallers() bool { return f.trusted != nil }

// insist judges the checks that a directive asks for once more, with more paths kept apart.
func (p *Package) insist(f *Function) {
	required := map[*site.Site]bool{}
	for _, v := range f.Verdicts {
		if !v.Proved && !v.Site.Stated.IsTrusted() && (v.Site.Stated != nil || p.host.IsGuaranteed(v.Site.Pos)) {
			required[v.Site] = true
		}
	}
	if len(required) > 0 && f.Lowered != nil {
		p.run(f, "directives", func() { f.insisted = p.retry(f, required, p.host.Fixpoint.Insist) })
	}
}
