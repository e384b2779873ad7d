package bugs

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// laterTest returns the position of a test that asks, after a check, just what a part of that has taken for granted.
// A run that breaks the check never comes to it.
func laterTest(t *target, part int) token.Pos {
	lowered := t.owner.Lowered
	if t.Parts == nil || t.Optional || lowered == nil {
		return token.NoPos
	}
	for _, b := range lowered.IR.Blocks[1:] {
		source := lowered.Source(b)
		branch, isBranch := source.Instrs[len(source.Instrs)-1].(*ssa.If)
		if !isBranch || !t.Instr.Block().Dominates(source) || branch.Cond.Pos() <= t.Site.Pos {
			continue
		}
		for _, e := range b.Succs {
			if len(e.Guard) > 0 && negates(e.Guard[len(e.Guard)-1], t.Check.Goal[part]) {
				return branch.Cond.Pos()
			}
		}
	}
	return token.NoPos
}

// negates reports whether a test says just that a goal is broken.
func negates(test, goal ir.Constraint) bool {
	either := func(e ir.Expr) bool { return test.Equal(e) || test.Equal(e.Neg()) }
	switch {
	case goal.IsConst():
		return false
	case goal.Relation == ir.NonZero:
		isNotPositive := test.Relation == ir.NonNegative && len(test.Terms) == 1 && test.Terms[0].Coeff < 0
		return either(goal.Expr) && (test.Relation == ir.Zero || isNotPositive)
	case test.Relation == ir.Zero:
		return either(goal.Plus(1))
	}
	return test.Relation == ir.NonNegative && test.Equal(goal.Not().Expr)
}
