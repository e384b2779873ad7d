package prove

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// maxWriterSize limits the instructions of a function that is analysed to show that, or of its callers.
const maxWriterSize = 3000

// A writer is a function that stores to fields of records.
type writer struct {
	*Function
	fields []lower.Write // without their bases

	done    bool
	failed  []*lower.Clause // that it may break unless its callers see to it
	refuted []*lower.Clause // that it is sure to break
	need    *lower.Need     // that would help with those
	assumed []*lower.Clause
	shown   *Argument // why it keeps the others

	// These are for declared clauses, which are not dropped.
	breached []*lower.Clause
	lowered  *lower.Function
	result   *fixpoint.Result
}

// inferInvariants keeps the greatest set of guessed clauses that every writer keeps if it may
// assume them all (Flanagan and Leino, "Houdini, an Annotation Assistant for ESC/Java").
func (p *Package) inferInvariants() {
	if p.host.ForeignWriters {
		return
	}
	p.Invariants = p.guessClauses()
	p.addDeclared()
	writers := p.findWriters()
	drop := func(clauses []*lower.Clause) {
		for _, c := range clauses {
			if p.Invariants[c.Record] = slices.DeleteFunc(p.Invariants[c.Record], func(k *lower.Clause) bool { return k == c }); len(p.Invariants[c.Record]) == 0 {
				delete(p.Invariants, c.Record)
			}
			for _, w := range writers {
				w.done = w.done && !slices.Contains(w.assumed, c)
				w.failed = slices.DeleteFunc(w.failed, func(k *lower.Clause) bool { return k == c })
			}
		}
	}
	drop(slices.DeleteFunc(p.unwrittenClauses(writers), isDeclared))
	// Callers cost more, so they are asked only once nothing else changes.
	for next := 0; ; next++ {
		i := slices.IndexFunc(slices.Concat(writers[next%(len(writers)+1):], writers), func(w *writer) bool { return !w.done })
		if i >= 0 {
			next = (next%(len(writers)+1) + i) % len(writers)
			if w := writers[next]; !p.tryWriter(w, nil) && w.need == nil {
				drop(w.giveUp(w.failed))
			} else {
				drop(w.giveUp(w.refuted))
			}
		} else if i = slices.IndexFunc(writers, func(w *writer) bool { return len(w.failed) > 0 }); i >= 0 {
			p.tryWithCallers(writers[i])
			drop(writers[i].giveUp(writers[i].failed))
		} else if impossible := p.impossibleClauses(); impossible != nil {
			drop(impossible)
		} else {
			break
		}
	}
	p.listUpkeep(writers)
	p.claimInvariants(writers)
	for r, clauses := range p.Invariants {
		p.Invariants[r] = lower.Strongest(clauses)
	}
}

// findWriters lists the small ones first, since they rule out guesses most cheaply.
func (p *Package) findWriters() (writers []*writer) {
	for _, f := range p.Functions {
		w := &writer{Function: f}
		for _, b := range f.Blocks {
			for _, instr := range b.Instrs {
				for _, write := range lower.Written(p.Memory, instr) {
					if write.Base = nil; p.Invariants[write.Record] != nil && !slices.Contains(w.fields, write) {
						w.fields = append(w.fields, write)
					}
				}
			}
		}
		if w.fields != nil {
			writers = append(writers, w)
		}
	}
	slices.SortStableFunc(writers, func(a, b *writer) int { return a.size - b.size })
	return writers
}

// unwrittenClauses returns those about a field that no function sets. If it is of any use, something else does.
func (p *Package) unwrittenClauses(writers []*writer) (clauses []*lower.Clause) {
	written := map[lower.Write]bool{}
	for _, w := range writers {
		for _, field := range w.fields {
			written[field] = true
		}
	}
	for r, list := range p.Invariants {
		clauses = append(clauses, slices.DeleteFunc(slices.Clone(list), func(c *lower.Clause) bool {
			return !slices.ContainsFunc(c.Fields(), func(field int) bool { return !written[lower.Write{Record: r, Field: field}] })
		})...)
	}
	return clauses
}

// atRisk returns the clauses about the fields that w stores to.
func (p *Package) atRisk(w *writer) (clauses []*lower.Clause) {
	for _, field := range w.fields {
		for _, c := range p.Invariants[field.Record] {
			if !slices.Contains(clauses, c) && c.SpeaksOf(field.Field) {
				clauses = append(clauses, c)
			}
		}
	}
	return clauses
}

// tryWriter reports whether w keeps all clauses, in a context.
func (p *Package) tryWriter(w *writer, context []summary.Relation) bool {
	w.done, w.failed, w.refuted, w.need, w.assumed = true, p.atRisk(w), nil, nil, nil
	w.breached, w.lowered, w.result = nil, nil, nil
	if len(w.failed) == 0 || w.size > maxWriterSize {
		return len(w.failed) == 0
	}
	p.run(w.Function, "invariants", func() {
		multiplies, isAsked := slices.ContainsFunc(w.failed, (*lower.Clause).Multiplies), slices.ContainsFunc(w.failed, isDeclared)
		options := lower.Options{Context: context, Invariants: p.Invariants, Obliged: true, Thorough: multiplies || isAsked}
		if isAsked {
			options.Preconditions = w.trusted
		}
		lowered := p.Lower(w.Function.Function, options)
		isObligation := func(id int) bool { return lowered.Checks[id].Site == nil }
		var result *fixpoint.Result
		if options.Thorough {
			// Only a full analysis reasons about products.
			result = p.host.Fixpoint.Analyze(lowered.IR.Asking(isObligation, none))
			p.host.Analysed(w.Function.Function, result, nil, nil)
		} else {
			result = p.analyze(w.Function, lowered, isObligation, none)
		}
		if isAsked {
			result = p.insistOnDeclared(lowered, result)
			w.lowered, w.result = lowered, result
		}
		w.shown = p.argument(lowered, isObligation, none)
		var failed []*lower.Clause
		var goals []ir.Var
		for _, o := range lowered.Obligations {
			for _, op := range o.Operations {
				if !slices.Contains(o.Sized.Operations, op) {
					o.Sized.Operations = append(o.Sized.Operations, op)
				}
			}
			if !result.Checks[o.Check.ID].Proved {
				failed, goals = append(failed, o.Clause), o.Check.Goal.AppendVars(goals)
				if outcome := result.Checks[o.Check.ID]; len(outcome.Goal) == 1 && !o.Check.Fits && outcome.Invariant.Proves(outcome.Goal[0].Not()) {
					w.refuted = append(w.refuted, o.Clause)
				}
			}
		}
		w.failed, w.assumed = failed, lowered.Assumed
		if inputs := lowered.Inputs(goals, maxNeededPlaces); !w.Open && len(inputs) > 0 {
			w.need = &lower.Need{Function: w.Function.Function}
			for _, in := range inputs {
				w.need.Places = append(w.need.Places, in.Place)
			}
		}
	})
	return len(w.failed) == 0
}

// impossibleClauses returns those of the records that never are zero, unless some value is found that meets them all.
//
// Soundness (rule 10): the clauses are assumed even behind a nil pointer, where a contradiction would prove anything.
func (p *Package) impossibleClauses() (clauses []*lower.Clause) {
	for r, list := range p.Invariants {
		everywhere := slices.DeleteFunc(slices.Clone(list), func(c *lower.Clause) bool { return c.OnUse })
		if r.NeverZero && !p.CanBeMet(everywhere) {
			clauses = append(clauses, slices.DeleteFunc(everywhere, isDeclared)...)
		}
	}
	return clauses
}
