package prove

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// These limits trade precision for time.
const (
	maxNeededPlaces   = 8
	maxContextCases   = 3
	maxContextChanges = 4 // in a recursive group, after which nothing is assumed
	smallGroup        = 8 // a larger one widens at once
)

func (p *Package) needsOf(fn *ssa.Function) []*lower.Need {
	if f := p.byValue[fn]; f != nil {
		return f.needs
	}
	return nil
}

func (p *Package) usesNeedy(f *Function) bool {
	return slices.ContainsFunc(f.uses, func(g *Function) bool { return g.needs != nil })
}

// noteWishes works out from the questions that f has left what it would like to know.
func (p *Package) noteWishes(f *Function, lowered *lower.Function) {
	var goals [][]ir.Var
	for _, v := range f.Verdicts {
		if !v.Proved {
			goals = append(goals, v.Check.Goal.AppendVars(nil))
		}
	}
	for _, entry := range lowered.Entries {
		goals = append(goals, entry.Vars)
	}
	f.hints = findHints(lowered, goals)
	f.hints.special, f.pools = p.guessSpecial(f, lowered), wantedPools(lowered, goals)
	if f.Open || len(goals) == 0 {
		return
	}
	var places, state []summary.Place
	changes := false
	for _, in := range lowered.Inputs(slices.Concat(goals...), maxNeededPlaces) {
		places = append(places, in.Place)
		if in.Root != summary.FreeVar || in.Path.Derefs() != 1 {
			continue
		}
		if c := p.Memory.CaptureOf(f.FreeVars[in.Index]); !c.ByOthers && (c.Local || !c.ByClosure) {
			state, changes = append(state, in.Place), changes || c.ByClosure
		}
	}
	if places != nil {
		f.needs = []*lower.Need{{Function: f.Function, Places: places}}
	}
	if changes {
		f.needs = append(f.needs, &lower.Need{Function: f.Function, Places: state, State: true})
	}
}

// contextOf returns a relation that includes the cases of a need.
func (p *Package) contextOf(need *lower.Need, cases []ir.Conj) summary.Relation {
	r := summary.Relation{Places: need.Places}
	for _, place := range need.Places {
		r.Ranges = append(r.Ranges, p.PlaceRange(need.Function, place))
	}
	if r.Cases = cases; r.SaysNothing() {
		cases = []ir.Conj{nil}
	}
	return r.With(cases, maxContextCases)
}

// passedBy returns the cases in which a function, which has been analysed, enters another.
func passedBy(user *Function, need *lower.Need) []ir.Conj {
	if user.broken {
		return []ir.Conj{nil}
	}
	return user.entries[need]
}

func entriesOf(lowered *lower.Function, result *fixpoint.Result) map[*lower.Need][]ir.Conj {
	entries := map[*lower.Need][]ir.Conj{}
	for _, e := range lowered.Entries {
		entries[e.Need] = append(entries[e.Need], result.Probes[e.Probe.ID].Values()...)
	}
	return entries
}

// topDown judges the checks that are left, under what the callers establish.
func (p *Package) topDown() {
	for _, level := range slices.Backward(p.levels) {
		inParallel(level, p.judgeGroup)
	}
}

// An entrance is a need with what is known of it so far.
type entrance struct {
	*lower.Need
	owner *Function
	summary.Relation
	changes int
}

// judgeGroup starts from what enters the group from outside, and weakens that until it covers the calls within.
func (p *Package) judgeGroup(g group) {
	var entrances []*entrance
	for _, f := range g {
		for _, need := range f.needs {
			var cases []ir.Conj
			for _, user := range f.Users {
				cases = append(cases, passedBy(user, need)...)
			}
			entrances = append(entrances, &entrance{Need: need, owner: f, Relation: p.contextOf(need, cases)})
		}
	}
	isUnreached := func(f *Function) bool {
		return slices.ContainsFunc(entrances, func(e *entrance) bool { return e.owner == f && len(e.Cases) == 0 })
	}
	commits := map[*Function]func(){}
	pending := slices.Clone(g)
	for slices.Reverse(pending); len(pending) > 0; {
		i := max(slices.IndexFunc(pending, func(f *Function) bool { return !isUnreached(f) }), 0)
		f := pending[i]
		pending, f.Context = slices.Delete(pending, i, i+1), p.sortingContext(f)
		for _, e := range entrances {
			// A function that nothing calls yet is analysed for any arguments.
			if e.owner == f && len(e.Cases) == 0 {
				e.Cases = []ir.Conj{nil}
			}
			if e.owner == f && !e.SaysNothing() {
				f.Context = append(f.Context, e.Trimmed())
			}
		}
		commits[f] = p.judgeInContext(f)
		for _, e := range entrances {
			if (e.owner == f || slices.Contains(f.uses, e.owner)) && e.admit(passedBy(f, e.Need), len(g) > smallGroup) && !slices.Contains(pending, e.owner) {
				pending = append(pending, e.owner)
			}
		}
	}
	for _, e := range entrances {
		users := []*Argument{e.owner.entered}
		for _, user := range e.owner.Users {
			if user != e.owner {
				users = append(users, user.entered)
			}
		}
		p.claimContext(e.Need, e.Relation, users)
	}
	for _, f := range g {
		p.run(f, "checks", commits[f])
	}
}

// admit makes e include more cases, and reports whether it did not already.
func (e *entrance) admit(cases []ir.Conj, hasty bool) bool {
	if len(cases) == 0 || e.Includes(cases) {
		return false
	}
	if len(e.Cases) > 0 {
		e.changes++
	}
	switch {
	case e.changes == 0 || e.changes == 1 && !hasty:
		e.Relation = e.With(slices.Concat(e.Cases, cases), maxContextCases)
	case e.changes < maxContextChanges:
		e.Cases = []ir.Conj{e.With(e.Cases, 1).Common(cases)}
	default:
		e.Cases = []ir.Conj{nil}
	}
	return true
}

// judgeInContext finds what f passes on, and returns a function that records its verdicts, for when its context is final.
func (p *Package) judgeInContext(f *Function) (commit func()) {
	commit = func() {}
	again := f.hasUnproved() && (f.stale || f.hasty || f.Context != nil)
	if !again && !p.usesNeedy(f) && len(f.needs) < 2 {
		return commit
	}
	p.run(f, "contexts", func() {
		options := p.Options(f)
		options.Needs = p.needsOf
		lowered := p.Lower(f.Function, options)
		if len(lowered.Entries) > 0 {
			f.entries, f.entered = entriesOf(lowered, p.analyze(f, lowered, none, all)), p.argument(lowered, none, all)
		}
		if again {
			commit = func() { p.commit(f, lowered, p.host.Fixpoint.Analyze(lowered.IR.Asking(f.unproved(lowered), none))) }
		}
	})
	return commit
}
