package prove

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// These limits trade precision for time.
const (
	maxSummaryCases    = 4
	maxHelperBlocks    = 5  // of a function such as clamp, which gets a few more
	maxSummaryBlocks   = 80 // of a function whose results are described
	maxVerdictBlocks   = 30 // of one that returns no more than booleans and errors
	maxRefreshedBlocks = 20 // of one that is described again, under the type invariants
	maxSurvivalBlocks  = 8  // of one without results, of which only its return tells anything
	maxRecursiveGroup  = 4  // of functions whose summaries are found by iteration
	maxRecursiveRounds = 5
)

// bottomUp finds summaries, and if judging also first verdicts, without context or type invariants.
func (p *Package) bottomUp(judging bool) {
	worth := p.worthSummarizing(judging)
	for _, level := range p.levels {
		inParallel(level, func(g group) {
			if g[0].recursive {
				p.summarizeRecursive(g, worth)
			}
			for _, f := range g {
				if summarize := !f.recursive && worth[f]; summarize || judging {
					p.firstPass(f, summarize, judging)
				}
				f.Summary = *f.current
				p.claimSummary(f, f.IsExported())
			}
		})
	}
}

func (p *Package) firstPass(f *Function, summarize, judging bool) {
	var lowered *lower.Function
	if summarize && !isPlain(f) {
		p.run(f, "summaries", func() {
			lowered = p.Lower(f.Function, lower.Options{Summarize: true, Hinting: judging})
			f.current = p.summarize(f, lowered)
			f.hasOutputs = slices.ContainsFunc(lowered.Exits.Places, isOutput)
		})
	}
	var candidates ir.Conj
	if summarize && f.current.Requires == nil && !f.broken {
		candidates = survivalConditions(f.current.Returns)
	}
	if !judging && candidates == nil || !p.hasQuestions(f) {
		return
	}
	p.run(f, "checks", func() {
		// The summary must hold for a caller that breaks a directive, and be the same whether or not checks are judged.
		if lowered == nil || f.trusted != nil || p.usesNeedy(f) {
			lowered = p.Lower(f.Function, lower.Options{Preconditions: f.trusted, Needs: p.needsOf, Hinting: judging})
		}
		if f.Touched, f.hasty = lowered.Touched, lowered.Hasty; len(lowered.Checks) > 0 {
			p.commit(f, lowered, p.host.Fixpoint.Analyze(lowered.IR.Asking(all, none)))
		}
		p.inferPreconditions(f, candidates)
		if judging {
			p.noteWishes(f, lowered)
		}
	})
}

// isPlain reports whether f is too large to be described, and has no callback. A verdict such as
// "it worked" says little about numbers if there are many ways to it.
func isPlain(f *Function) bool {
	limit := maxVerdictBlocks
	for result := range f.Signature.Results().Variables() {
		if !gotype.All(result.Type(), gotype.Boolean) && !types.IsInterface(result.Type()) {
			limit = maxSummaryBlocks
		}
	}
	return len(f.Blocks) > limit && !slices.ContainsFunc(f.Params, func(v *ssa.Parameter) bool {
		_, isCallback := v.Type().Underlying().(*types.Signature)
		return isCallback
	})
}

// hasQuestions reports whether f may have a check, or is asked what it passes on.
func (p *Package) hasQuestions(f *Function) bool {
	return f.hasSites || p.usesNeedy(f) || p.Duties[f.Function] != nil || slices.ContainsFunc(f.Blocks, func(b *ssa.BasicBlock) bool {
		return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
			call, ok := instr.(ssa.CallInstruction)
			if !ok {
				return false
			}
			callee := p.Callee(call.Common())
			return callee.Requires != nil || callee.Cautions != nil
		})
	})
}

func isOutput(p summary.Place) bool { return p.After }

// summarize returns the summary of f with what a translation shows about its returns and callbacks.
func (p *Package) summarize(f *Function, lowered *lower.Function) *summary.Summary {
	s := *f.current
	s.Returns, s.Callbacks = nil, nil
	exits, callbacks := p.answer(f, lowered)
	if exits = exits.Trimmed(); !exits.SaysNothing() {
		s.Returns = &exits
	}
	s.Callbacks, s.Value = callbacks, lowered.Value
	return &s
}

func (p *Package) answer(f *Function, lowered *lower.Function) (exits summary.Relation, callbacks []summary.Callback) {
	if mayBeIntrinsic(f.Function) {
		return summary.Relation{Cases: []ir.Conj{nil}}, nil
	}
	limit := maxSummaryBlocks
	if !slices.ContainsFunc(lowered.Exits.Places, isOutput) {
		limit = maxSurvivalBlocks
	}
	described := len(f.Blocks) <= limit && len(lowered.Exits.Places) > 0
	var asked []int
	if described {
		asked = lowered.Exits.ProbeIDs()
	}
	for _, q := range lowered.Callbacks {
		if len(q.Places) > 0 && len(f.Blocks) <= maxSummaryBlocks {
			asked = append(asked, q.ProbeIDs()...)
		}
	}
	result := &fixpoint.Result{Probes: make([]fixpoint.Invariant, lowered.IR.NumProbes)}
	if len(asked) > 0 {
		result = p.analyze(f, lowered, none, func(id int) bool { return slices.Contains(asked, id) })
	}
	// That a function never returns is found without a fixpoint, but shown with one.
	f.answered = p.argument(lowered, none, func(id int) bool {
		return slices.Contains(asked, id) || len(exits.Cases) == 0 && slices.Contains(lowered.Exits.ProbeIDs(), id)
	})
	if described {
		cases := maxSummaryCases
		if len(f.Blocks) <= maxHelperBlocks {
			cases += 2
		}
		exits = relation(lowered.Exits, result, cases)
	} else if lowered.IR.MayReach(lowered.Exits.ProbeIDs()) {
		exits.Cases = []ir.Conj{nil}
	}
	for param := summary.Yield; param < len(f.Params); param++ {
		if q := lowered.Callbacks[param]; q != nil {
			callbacks = append(callbacks, summary.Callback{Param: param, Relation: relation(q, result, 2).Trimmed()})
		}
	}
	return exits, callbacks
}

// mayBeIntrinsic reports whether fn is an internal function of the standard library that only panics.
// The compiler replaces the calls of some such functions by code that returns.
func mayBeIntrinsic(fn *ssa.Function) bool {
	_, panics := fn.Blocks[0].Instrs[len(fn.Blocks[0].Instrs)-1].(*ssa.Panic)
	return panics && library.IsInternal(fn.Pkg.Pkg.Path())
}

func relation(q *lower.Question, result *fixpoint.Result, n int) summary.Relation {
	var cases []ir.Conj
	for _, probe := range q.Probes {
		cases = append(cases, result.Probes[probe.ID].Values()...)
	}
	return summary.Relation{Places: q.Places, Ranges: q.Ranges}.With(cases, n)
}

// summarizeRecursive starts from functions that never return, and weakens that until it is inductive.
// Failing that, it describes each function once, knowing nothing of those that come later.
func (p *Package) summarizeRecursive(g group, worth map[*Function]bool) {
	install := func(f *Function, returns *summary.Relation) {
		s := *f.current
		s.Returns, f.current = returns, &s
	}
	isLeftOut := func(f *Function) bool { return !worth[f] || isPlain(f) }
	if len(g) <= maxRecursiveGroup && !slices.ContainsFunc(g, isLeftOut) {
		for _, f := range g {
			install(f, new(summary.Relation))
		}
		for round := range maxRecursiveRounds {
			stable := true
			for _, f := range g {
				ok := p.run(f, "summaries", func() {
					exits, _ := p.answer(f, p.Lower(f.Function, lower.Options{Summarize: true}))
					if weaker, changed := weaken(*f.current.Returns, exits, round); changed {
						install(f, &weaker)
						stable = false
					}
				})
				stable = stable && ok
			}
			if stable {
				for _, f := range g {
					if trimmed := f.current.Returns.Trimmed(); trimmed.SaysNothing() {
						install(f, nil)
					} else {
						install(f, &trimmed)
					}
				}
				return
			}
		}
		for _, f := range g {
			install(f, nil)
		}
	}
	for _, f := range slices.DeleteFunc(slices.Clone(g), isLeftOut) {
		p.run(f, "summaries", func() { f.current = p.summarize(f, p.Lower(f.Function, lower.Options{Summarize: true})) })
	}
}

// weaken returns a relation that includes both old and next, and whether old did not.
func weaken(old, next summary.Relation, round int) (summary.Relation, bool) {
	old, next.Cases = old.Extended(next)
	switch {
	case old.Includes(next.Cases):
		return old, false
	case round < 2:
		return old.With(slices.Concat(old.Cases, next.Cases), maxSummaryCases), true
	}
	hull := old.With(old.Cases, 1)
	old.Cases = []ir.Conj{hull.Common(next.Cases)}
	return old, true
}

// refreshSummaries describes again the functions about which the type invariants say more.
func (p *Package) refreshSummaries() {
	if len(p.Invariants) == 0 {
		return
	}
	wanted := p.usedBy(func(f *Function) bool { return f.hasUnproved() || p.usesNeedy(f) })
	for _, level := range p.levels {
		inParallel(level, func(g group) {
			for _, f := range g {
				f.stale = p.host.Invariants != nil || f.hints.reads(p.Invariants) || slices.ContainsFunc(f.uses, func(used *Function) bool { return used.current.Returns != used.Summary.Returns })
				if !f.stale || !wanted[f] || f.recursive || !f.hasOutputs || len(f.Blocks) > maxRefreshedBlocks {
					continue
				}
				p.run(f, "summaries", func() {
					s := p.summarize(f, p.Lower(f.Function, lower.Options{Summarize: true, Invariants: p.Invariants}))
					if s.Returns != nil && (f.current.Returns == nil || !s.Returns.Equal(*f.current.Returns)) {
						f.current = s
						p.claimSummary(f, false)
					}
				})
			}
		})
	}
}
