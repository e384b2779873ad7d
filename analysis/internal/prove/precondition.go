package prove

import (
	"maps"
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// Limits on what counts as a simple condition.
const (
	maxPreconditions     = 4
	maxPreconditionTerms = 3
	maxPreconditionBits  = 24
)

// survivalConditions returns simple constraints on the parameters without which a function does not return.
func survivalConditions(returns *summary.Relation) (conditions ir.Conj) {
	if returns == nil {
		return nil
	}
	isSimple := func(c ir.Constraint) bool {
		return !c.IsConst() && len(c.Terms) <= maxPreconditionTerms && c.Const.BitLen() <= maxPreconditionBits &&
			!slices.ContainsFunc(c.Terms, func(t ir.Term) bool {
				place := returns.Places[t.Var]
				return place.Root != summary.Param || place.Path.Derefs() > 0
			})
	}
	inputs := *returns
	inputs.Cases = nil
	for _, c := range returns.Cases {
		inputs.Cases = append(inputs.Cases, slices.DeleteFunc(summary.Inequalities(c), func(k ir.Constraint) bool { return !isSimple(k) }))
	}
	// A condition may hold in a case only by way of the results.
	for _, c := range inputs.Cases {
		for _, k := range c {
			if inputs.Cases = []ir.Conj{conditions}; !inputs.Entails(k) && returns.Entails(k) {
				conditions = append(conditions, k)
			}
		}
	}
	return conditions[:min(len(conditions), maxPreconditions)]
}

// inferPreconditions finds, for each check that is not proved, the conditions that would prove it.
// They are necessary too, so that a call which breaks one is sure to panic.
func (p *Package) inferPreconditions(f *Function, conditions ir.Conj) {
	if len(conditions) == 0 || !f.hasUnproved() {
		return
	}
	returns := *f.current.Returns
	requirement := func(c ir.Conj) summary.Requirement {
		returns.Cases = []ir.Conj{c}
		trimmed := returns.Trimmed()
		r := summary.Requirement{Formula: summary.Formula{Places: trimmed.Places, Holds: trimmed.Cases}}
		for _, k := range trimmed.Cases[0] {
			r.Broken = append(r.Broken, ir.Conj{k.Not()})
		}
		r.Text = summary.Spell(trimmed.Cases[0], func(v ir.Var) summary.Name { return lower.NameOf(f.Function, trimmed.Places[v]) })
		return r
	}
	provedBy := func(c ir.Conj) func(Verdict) bool {
		lowered := p.Lower(f.Function, lower.Options{Preconditions: []summary.Requirement{requirement(c)}})
		result := p.analyze(f, lowered, f.unproved(lowered), none)
		return func(v Verdict) bool { return !v.Proved && result.Checks[v.ID].Proved }
	}
	safe := provedBy(conditions)
	if !slices.ContainsFunc(f.Verdicts, safe) {
		return
	}
	needs := map[int][]int{} // by verdict, the conditions
	for i := range conditions {
		safeWithout := func(Verdict) bool { return false }
		if len(conditions) > 1 {
			safeWithout = provedBy(slices.Delete(slices.Clone(conditions), i, i+1))
		}
		for k, v := range f.Verdicts {
			if safe(v) && !safeWithout(v) {
				needs[k] = append(needs[k], i)
			}
		}
	}
	// Of two conditions that can stand in for one another neither is needed, but to drop both may lose the proof.
	var kept ir.Conj
	for i, c := range conditions {
		if len(needing(f, needs, i)) > 0 {
			kept = append(kept, c)
		}
	}
	if len(kept) > 0 && len(kept) < len(conditions) {
		safe = provedBy(kept)
		maps.DeleteFunc(needs, func(k int, _ []int) bool { return !safe(f.Verdicts[k]) })
	}
	s := *f.current
	for i := range conditions {
		if verdicts := needing(f, needs, i); len(verdicts) > 0 {
			state(&s, requirement(conditions[i:i+1]), verdicts)
		}
	}
	f.current = &s
}

// needing returns the verdicts of f that need a condition.
func needing(f *Function, needs map[int][]int, condition int) (verdicts []*Verdict) {
	for k := range f.Verdicts {
		if slices.Contains(needs[k], condition) {
			verdicts = append(verdicts, &f.Verdicts[k])
		}
	}
	return verdicts
}

// state adds a precondition to a summary, and to the verdicts that need it. If none of those is a check that the
// search for bugs looks at, it is a mere caution, so that the reports do not depend on whether panics are checked.
func state(s *summary.Summary, r summary.Requirement, verdicts []*Verdict) {
	isOrdinary := func(v *Verdict) bool { return v.Site.Kind != site.Panic && !v.IsCautious() }
	first := slices.IndexFunc(verdicts, isOrdinary)
	r.Cautious, r.OfPanic = first < 0, !slices.ContainsFunc(verdicts, func(v *Verdict) bool { return !v.IsOfPanic() })
	cause := verdicts[max(first, 0)]
	r.Position = cause.Instr.Parent().Prog.Fset.Position(cause.Site.Pos)
	if r.Cautious {
		s.Cautions = append(s.Cautions, r)
	} else {
		s.Requires = append(s.Requires, r)
	}
	for _, v := range verdicts {
		v.Needs = append(v.Needs, r)
	}
}

// IsCautious reports whether v is of a call that may succeed although it breaks the precondition, or then panics on purpose.
func (v Verdict) IsCautious() bool { return v.Requirement != nil && v.Requirement.Cautious }

// IsOfPanic reports whether v is of an explicit panic, or of a precondition that only avoids one.
func (v Verdict) IsOfPanic() bool {
	return v.Site.Kind == site.Panic || v.Requirement != nil && v.Requirement.OfPanic
}
