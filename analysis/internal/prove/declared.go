package prove

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// This file says how the writers have fared with the clauses that directives state. Those are assumed throughout,
// even if a writer breaks one: it is for the host to start again without it.

// An Upkeep is what has been shown about one writer and the declared clauses that it could break.
type Upkeep struct {
	Writer  *Function
	Clauses []*lower.Clause
	Failed  []*lower.Clause
	Refuted []*lower.Clause // of those, the ones that it breaks whenever it gets that far

	// These are nil if the writer could not be analysed.
	Lowered *lower.Function
	Result  *fixpoint.Result
}

func isDeclared(c *lower.Clause) bool { return c.Declared }

func declared(clauses []*lower.Clause) []*lower.Clause {
	return slices.DeleteFunc(slices.Clone(clauses), func(c *lower.Clause) bool { return !c.Declared })
}

// addDeclared puts the declared clauses in the place of guesses that are the same.
func (p *Package) addDeclared() {
	for _, c := range p.host.Invariants {
		others := slices.DeleteFunc(p.Invariants[c.Record], func(guess *lower.Clause) bool { return !guess.Declared && guess.Sized == nil && guess.Same(c) })
		p.Invariants[c.Record] = append(others, c)
	}
}

// giveUp returns the guesses among some clauses that w fails to keep, and notes the declared ones.
func (w *writer) giveUp(clauses []*lower.Clause) (guesses []*lower.Clause) {
	for _, c := range slices.Clone(clauses) {
		if !c.Declared {
			guesses = append(guesses, c)
			continue
		}
		w.breached = append(w.breached, c)
		w.failed = slices.DeleteFunc(w.failed, func(k *lower.Clause) bool { return k == c })
	}
	return guesses
}

// insistOnDeclared returns a costlier result for the obligations of a writer, if that leaves fewer of the declared ones open.
func (p *Package) insistOnDeclared(lowered *lower.Function, result *fixpoint.Result) *fixpoint.Result {
	countOpen := func(r *fixpoint.Result) (n int) {
		for _, o := range lowered.Obligations {
			if o.Declared && !r.Checks[o.Check.ID].Proved {
				n++
			}
		}
		return n
	}
	isObligation := func(id int) bool { return lowered.Checks[id].Site == nil }
	for _, analyze := range []func(*ir.Func) *fixpoint.Result{p.host.Fixpoint.Insist, p.host.Fixpoint.Scrutinize} {
		if countOpen(result) == 0 {
			break
		} else if other := analyze(lowered.IR.Asking(isObligation, none)); countOpen(other) < countOpen(result) {
			result = other
		}
	}
	return result
}

func (p *Package) listUpkeep(writers []*writer) {
	for _, w := range writers {
		if clauses := declared(p.atRisk(w)); len(clauses) > 0 {
			p.Upkeep = append(p.Upkeep, Upkeep{w.Function, clauses, w.breached, declared(w.refuted), w.lowered, w.result})
		}
	}
}

// Culprit returns the last write before the first place where a clause is not shown, or else the first write that bears on it.
func (p *Package) Culprit(u Upkeep, c *lower.Clause) ssa.Instruction {
	writes := func(instr ssa.Instruction) bool {
		return instr.Pos().IsValid() && slices.ContainsFunc(lower.Written(p.Memory, instr), func(w lower.Write) bool {
			return w.Record == c.Record && c.SpeaksOf(w.Field)
		})
	}
	if u.Lowered != nil {
		for _, o := range u.Lowered.Obligations {
			if o.Clause == c && !u.Result.Checks[o.Check.ID].Proved {
				if write := lastBefore(u.Lowered.Checks[o.Check.ID].Instr, writes); write != nil {
					return write
				}
			}
		}
	}
	for _, b := range u.Writer.Blocks {
		if i := slices.IndexFunc(b.Instrs, writes); i >= 0 {
			return b.Instrs[i]
		}
	}
	return nil
}

// lastBefore returns the nearest chosen instruction on some way to another, or nil.
func lastBefore(end ssa.Instruction, chosen func(ssa.Instruction) bool) ssa.Instruction {
	seen := map[*ssa.BasicBlock]bool{}
	for work := []*ssa.BasicBlock{end.Block()}; len(work) > 0; work = work[1:] {
		instrs := work[0].Instrs
		if len(seen) == 0 {
			instrs = instrs[:slices.Index(instrs, end)]
		}
		for _, instr := range slices.Backward(instrs) {
			if chosen(instr) {
				return instr
			}
		}
		for _, pred := range work[0].Preds {
			if !seen[pred] {
				seen[pred], work = true, append(work, pred)
			}
		}
	}
	return nil
}
