package fixpoint

import (
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
)

// Evidence is what one pass believes about a function. A certificate takes none of it on trust.
type Evidence struct{ pass *record }

// Operands are the ranges that the operands of the [ir.Arith] that sets Dst had on one path.
type Operands struct {
	Dst  ir.Var
	X, Y interval.Interval
}

// Fit reports whether a, given such operands, has a result that does not wrap.
func (o Operands) Fit(a *ir.Arith) bool { return a.Type.Includes(evaluate(a.Op, o.X, o.Y)) }

// Evidence returns the function as it was given to [Analyze], and what each pass found, in order.
// The passes may speak of further variables, which r.Func defines.
func (r *Result) Evidence() (original *ir.Func, passes []Evidence) {
	for _, p := range r.passes {
		passes = append(passes, Evidence{p})
	}
	return r.original, passes
}

// Entry returns the invariant at the start of a block as cases, of which there are none if it is unreachable.
func (e Evidence) Entry(block int) []numeric.Facts { return e.pass.entry(block) }

// IsLinear reports whether every invariant of the pass is.
func (e Evidence) IsLinear() bool { return !e.pass.scrutiny }

// Range returns the values that v is given, or an empty interval if the pass does not say.
func (e Evidence) Range(v ir.Var) interval.Interval { return e.pass.ranges[v] }

// Fits reports whether the pass reached the [ir.Wrap] that sets v, and found that it changes nothing.
func (e Evidence) Fits(v ir.Var) bool { return !e.Range(v).IsEmpty() && !e.pass.mayWrap.Has(v) }

// Operands lists the ranges by which the pass bounded nonlinear operations.
func (e Evidence) Operands() []Operands { return e.pass.operands }

// DropEvidence frees what only [Result.Evidence] needs. The answers stay.
func (r *Result) DropEvidence() {
	r.original = nil
	for _, p := range r.passes {
		p.entry, p.ranges, p.operands = nil, nil, nil
	}
}

// SkimWithEvidence is [Analyzer.Skim] for a certificate, which needs [Result.Evidence].
func (a Analyzer) SkimWithEvidence(fn *ir.Func) *Result {
	original := fn.Clone()
	result := analyze(fn, a.Options, skimming)
	result.original = original
	return result
}
