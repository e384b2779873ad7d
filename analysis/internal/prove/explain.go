package prove

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// Limits on an explanation.
const (
	maxCasesShown     = 3
	maxReasonDistance = 3
)

// An Explanation says, in the names of the source, what is known at a check or before an instruction.
type Explanation struct {
	Site  *site.Site // nil for the instruction
	Known [][]string // alternatives, of which there are none in dead code

	// Proof has, for each alternative, those of its facts that imply the goal. It is nil if they do not.
	Proof [][]string

	// Reasons names what is assumed near the goal, of callers, callees, types and tables.
	Reasons []string
}

// Explain describes the chosen checks of f, and the point before an instruction unless that is nil.
func (p *Package) Explain(f *Function, chosen func(*site.Site) bool, viewed ssa.Instruction) (list []Explanation) {
	p.run(f, "explanations", func() {
		options := p.Options(f)
		options.Explained, options.Viewed = chosen, viewed
		lowered := p.Lower(f.Function, options)
		result := p.analyzeAsJudged(f, lowered.IR.Asking(none, all))
		for _, v := range lowered.Views {
			e := explain(v, result.Probes[v.Probe])
			if v.Check >= 0 {
				e.Site, e.Reasons = lowered.Checks[v.Check].Site, reasons(lowered.IR, lowered.Checks[v.Check].Goal)
			}
			list = append(list, e)
		}
	})
	return list
}

func explain(v *lower.View, invariant fixpoint.Invariant) (e Explanation) {
	space := fixpoint.NewSpace(v.Ranges)
	spell := func(c ir.Conj) (facts []string) {
		for _, k := range c {
			facts = append(facts, summary.Spell(ir.Conj{k}, func(x ir.Var) summary.Name { return v.Names[x] }))
		}
		return facts
	}
	provable := v.Goal != nil
	// Alternatives are shown only where they may matter.
	cases := space.Merge(invariant.Values(), maxCasesShown)
	if hull := space.Merge(cases, 1); v.Check < 0 || provable && space.Entails(hull, v.Goal...) {
		cases = hull
	}
	for _, c := range cases {
		// That a number is less than some huge one is rarely what anybody wants to know.
		shown := slices.DeleteFunc(slices.Clone(c), func(k ir.Constraint) bool { return k.Const.BitLen() > 48 })
		e.Known = append(e.Known, spell(needed(shown, func(rest ir.Conj, k ir.Constraint) bool { return space.Entails([]ir.Conj{rest}, k) })))
		if provable = provable && space.Entails([]ir.Conj{c}, v.Goal...); provable {
			e.Proof = append(e.Proof, spell(needed(c, func(rest ir.Conj, _ ir.Constraint) bool { return space.Entails([]ir.Conj{rest}, v.Goal...) })))
		}
	}
	if !provable {
		e.Proof = nil
	}
	return e
}

// needed drops one constraint after another, the largest constants first, if the rest make it superfluous.
func needed(c ir.Conj, superfluous func(rest ir.Conj, k ir.Constraint) bool) ir.Conj {
	order := slices.Clone(c)
	slices.SortStableFunc(order, func(a, b ir.Constraint) int { return b.Const.Abs().Cmp(a.Const.Abs()) })
	for _, k := range order {
		rest := slices.DeleteFunc(slices.Clone(c), func(other ir.Constraint) bool { return other.Relation == k.Relation && other.Equal(k.Expr) })
		if superfluous(rest, k) {
			c = rest
		}
	}
	return c
}

func reasons(fn *ir.Func, goal ir.Conj) (list []string) {
	distances := fn.Distances(goal.AppendVars(nil))
	for _, b := range fn.Blocks {
		for _, s := range b.Stmts {
			if a, ok := s.(*ir.Assume); ok && a.Reason != "" && !slices.Contains(list, a.Reason) &&
				slices.ContainsFunc(ir.AppendUses(nil, a), func(v ir.Var) bool { return 0 <= distances[v] && distances[v] <= maxReasonDistance }) {
				list = append(list, a.Reason)
			}
		}
	}
	return list
}
