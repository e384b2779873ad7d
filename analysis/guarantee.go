package analysis

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/hazard"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file decides which checks the directives require to be proved.

const (
	certainRule      = "certain"
	restsOnWithdrawn = "; it would follow from a directive that is not proved"
)

// isGuaranteed reports whether a //polyan:proved covers a position.
func (a *packageAnalysis) isGuaranteed(pos token.Pos) bool {
	return slices.ContainsFunc(a.source.proved, func(r reach) bool { return r.start <= pos && pos <= r.end })
}

// vouches reports whether the facts have to say what each function may break.
func (a *packageAnalysis) vouches() bool {
	m := a.pass.Module
	isStandard := (m == nil || m.Path == "" || m.Path == "std") && library.IsStandard(a.pass.Pkg.Path())
	return !a.options.NoProvedImporters && !isStandard
}

// hasSites reports whether a kind is judged at all, if only for the sake of a guarantee.
func (a *packageAnalysis) hasSites(k site.Kind) bool {
	return a.wants(k) || k == site.Panic && (a.vouches() || a.source.proved != nil)
}

// lists reports whether the result has the checks of a kind at a position.
func (a *packageAnalysis) lists(kind Kind, pos token.Pos) bool {
	return a.options.Checks.has(kind) || a.isGuaranteed(pos) && (kind == Panic || defaultKinds().has(kind))
}

func (a *packageAnalysis) findHazards() {
	if !a.vouches() && a.source.proved == nil {
		return
	}
	judged := provedSites(a.proofs)
	a.hazards = hazard.Find(a.proofs, hazard.Host{
		Own:          func(f *prove.Function) hazard.Risk { return a.ownRisk(f, judged) },
		IsGuaranteed: func(f *prove.Function) bool { return f.Syntax() != nil && a.isGuaranteed(f.Syntax().Pos()) },
		Imported: func(fn *types.Func) (hazard.Risk, bool) {
			if fact := a.importedFact(fn); fact != nil && fact.IsJudged {
				return fact.Risk, true
			}
			return hazard.Risk{}, false
		},
	})
}

// ownRisk describes the first check of f that can panic, or that the proofs of another package rely on, and is not proved.
func (a *packageAnalysis) ownRisk(f *prove.Function, judged map[*site.Site]bool) (risk hazard.Risk) {
	if f.IsBroken() {
		check := "the code of " + f.String() + ", which could not be analysed"
		return hazard.Risk{Called: check, Passed: check}
	}
	note := func(s *site.Site, isAvoidable bool) {
		if s.Kind != site.Panic && (s.Kind == site.Assert || !defaultKinds().has(Kind(s.Kind))) {
			return
		}
		check := source(s.Node) + " in " + s.Function
		if risk.Passed = cmp.Or(risk.Passed, check); !isAvoidable {
			risk.Called = cmp.Or(risk.Called, check)
		}
	}
	for _, v := range f.Verdicts {
		if !v.Proved {
			note(v.Site, v.Needs != nil)
		}
	}
	for _, s := range f.Touched {
		if _, isJudged := judged[s]; !isJudged {
			note(s, false)
		}
	}
	for _, c := range a.breaches {
		if f.Syntax() != nil && f.Syntax().Pos() <= c.Pos && c.Pos < f.Syntax().End() && c.Related == nil {
			risk.Called = cmp.Or(risk.Called, "an invariant of another package, in "+c.Function)
		}
	}
	if risk.Passed = cmp.Or(risk.Passed, risk.Called); f.ReliesOnCallers() {
		risk.Passed = cmp.Or(risk.Passed, hazard.Unchecked(f.Summary.Requires[0].Text, f.String()))
	}
	return risk
}

// addHazards adds a check for each call in guaranteed code that may lead to one which is not proved.
func (a *packageAnalysis) addHazards(checks map[*site.Site]Check) {
	made := map[token.Pos]*site.Site{}
	add := func(pos token.Pos, message string) {
		if !pos.IsValid() {
			pos = a.source.proved[0].start
		}
		if made[pos] == nil {
			made[pos] = cmp.Or(a.sites.At(pos, site.Call), a.siteAt(pos, site.Call))
		}
		s := made[pos]
		if old, ok := checks[s]; a.isGuaranteed(pos) && (!ok || old.Verdict == Proved) {
			checks[s] = Check{Pos: pos, Start: s.Node.Pos(), End: s.Node.End(), Kind: Call, Verdict: Unknown, Function: s.Function, Message: message}
		}
	}
	for _, f := range a.proofs.Functions {
		if f.IsBroken() {
			add(f.Pos(), f.String()+" could not be analysed")
		}
		for _, h := range a.hazards.Hazards(f) {
			add(h.Pos(), "this may run "+h.Callee+", and nothing proves "+h.Check)
		}
	}
}

// describeStated finishes the check of a directive's condition.
func (a *packageAnalysis) describeStated(v prove.Verdict, c Check) Check {
	if v.IsRefuted() {
		c.Verdict, c.Rule = Fails, certainRule
		c.Message = a.describer(v).operation() + " is false whenever it is reached"
	}
	if v.Site.Stated.Directive.Name == summary.Ensures && !v.Proved {
		c.Message = strings.Replace(c.Message, "whenever it is reached", "at a return", 1)
		c.Required = true
		c.Related = append(c.Related, analysis.RelatedInformation{Pos: endOf(v.Instr), Message: "it is not shown at this return"})
	}
	return c
}

// statedName returns what a message calls the condition of a directive.
func statedName(s *site.Stated) string {
	noun := map[string]string{summary.Assert: "assertion", summary.Assume: "assumption", summary.Ensures: "postcondition"}[s.Directive.Name]
	return "the " + noun + " " + shorten(s.Text)
}

// require marks a check that is not proved although a directive asks for that.
func (a *packageAnalysis) require(c Check, s *site.Site) Check {
	if c.Verdict == Proved {
		return c
	}
	if a.hopedFor[s] && c.Verdict != Fails {
		c.Message += restsOnWithdrawn
	}
	if a.isGuaranteed(c.Pos) && !c.Required {
		c.Required, c.Message = true, c.Message+" ("+summary.Prefix+summary.Proved+")"
	}
	return c
}

// unjudged returns the verdict of a site that has no check.
func (a *packageAnalysis) unjudged(s *site.Site) prove.Verdict {
	v := prove.Verdict{Check: lower.Check{Site: s}}
	v.Proved = !a.touched[s]
	return v
}
