package fixpoint

import (
	"github.com/polyan/polyan/analysis/internal/ir"
)

// answer records what union, the final invariant before stmt, says about it.
func (p *pass[S]) answer(b *ir.Block, stmt ir.Stmt, union []S) {
	switch stmt := stmt.(type) {
	case *ir.Check:
		outcome := Outcome{Proved: true}
		if missing := p.missing(stmt, union); len(missing) > 0 {
			outcome = Outcome{Order: p.order, Block: b, Goal: stmt.Goal, Missing: missing,
				Invariant: p.invariant(union), IsCoarse: !p.relational, pass: p.record, id: stmt.ID}
		}
		p.result.Checks[stmt.ID] = outcome
	case *ir.Probe:
		asked := union
		if stmt.Given != nil {
			asked = nil
			for _, s := range union {
				asked = p.cases(asked, s, stmt.Given)
			}
		}
		invariant := p.invariant(asked)
		invariant.values, invariant.scratch = stmt.Values, p.result.scratch
		p.result.Probes[stmt.ID] = invariant
	}
}

// missing returns the parts of a goal that union does not show.
func (p *pass[S]) missing(check *ir.Check, union []S) (missing []int) {
	if check.Fits && !p.mayWrap.Has(check.With[0]) {
		return nil
	}
	asked := len(check.Goal) - check.Premises
	if check.Premises > 0 {
		union = p.meeting(union, check.Goal[asked:])
	}
	for i, c := range check.Goal[:asked] {
		if !p.allEntail(union, c) {
			missing = append(missing, i)
		}
	}
	if len(missing) > 0 && (p.definitions[check.ID] != nil || p.quadratic) {
		return p.byProducts(check, union, missing)
	}
	return missing
}
