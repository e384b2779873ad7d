package bugs

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// negates reports whether a test says just that a goal is broken.
func negates(test, goal ir.Constraint) bool {
	either := func(e ir.Expr) bool { return test.Equal(e) || test.Equal(e.Neg()) }
	switch {
	case goal.IsConst():
		return false
	case goal.Relation == ir.NonZero:
		return test.Relation == ir.Zero && either(goal.Expr) || test.Relation == ir.NonNegative && either(goal.Expr) && len(test.Terms) == 1 && test.Terms[0].Coeff < 0
	case goal.Relation == ir.Zero:
		return test.Relation == ir.NonZero && either(goal.Expr)
	case test.Relation == ir.Zero:
		return either(goal.Plus(1))
	}
	return test.Relation == ir.NonNegative && test.Equal(goal.Not().Expr)
}

func (q *inquiry) ignoredTest() Rule {
	for i, e := range slices.Backward(q.trace) {
		if e.kind != guard || len(e.holds) != 1 || !negates(e.holds[0], q.goal.Constraint) {
			continue
		}
		// A loop over nothing tests nothing: its counter only happens to match the index.
		if isLoopTest(e.instr) && q.roundsOf(e) == 1 && (e.frame.returned || !slices.ContainsFunc(q.goal.Terms, func(t ir.Term) bool { return q.atom(t.Var).loop != nil })) {
			continue
		}
		// A search of private state from its end may be sure to find something.
		if isLoopTest(e.instr) && q.isPrivate() && len(e.holds[0].Terms) == 1 {
			continue
		}
		branch, ok := e.instr.(*ssa.If)
		if !ok || q.hasNegativeArgument() && !comparesWithConstant(branch) || q.isPrivate() && (q.isRepaired(branch, e.taken) || q.isChosenPrivately(i)) {
			continue
		}
		// A test in some callee has purposes of its own. Beside an explicit panic, one may leave a case to the runtime's.
		if (!e.frame.returned || isLoopTest(branch) && len(e.holds[0].Terms) > 1) && !mayPanicNext(branch.Block().Succs[1-e.taken]) {
			q.cite(e)
			return IgnoredTest
		}
	}
	return 0
}

func mayPanicNext(b *ssa.BasicBlock) bool {
	return slices.ContainsFunc(append([]*ssa.BasicBlock{b}, b.Succs...), func(b *ssa.BasicBlock) bool {
		_, panics := b.Instrs[len(b.Instrs)-1].(*ssa.Panic)
		return panics
	})
}

func (q *inquiry) wrongGuard() Rule {
	premises := q.premises()
	for i, p := range premises {
		if p.test == nil || p.test.frame.returned || isLoopTest(p.test.instr) || p.Relation != ir.NonNegative {
			continue
		}
		if _, isBranch := p.test.instr.(*ssa.If); !isBranch || len(p.Terms) < 2 {
			continue
		}
		mirrored := slices.Clone(premises)
		mirrored[i].Expr = p.Neg()
		if least, tests, bounded := q.least(q.margins()[0], mirrored, false); bounded && -1 <= least && least <= 0 && len(tests) > 1 && slices.Contains(tests, p.test) && q.areLengths(p.Expr) {
			q.cite(*p.test)
			return WrongGuard
		}
	}
	for _, e := range slices.Backward(q.trace) {
		if e.kind != guard || len(e.holds) != 1 || e.frame != q.top() || isLoopTest(e.instr) || q.goal.Relation != ir.NonNegative || len(q.goal.Terms) == 1 && slices.ContainsFunc(q.nodes, func(n *node) bool { return n.step.kind != toArgument }) {
			continue
		}
		test := q.oneSided(e.holds[0])
		difference := test.Sub(q.goal.Expr)
		if test.Relation == ir.NonNegative && len(difference.Terms) == 2 && difference.Const.Sign() == 0 && len(test.Terms) == len(q.goal.Terms) &&
			difference.Terms[0].Coeff == -difference.Terms[1].Coeff && q.areLengths(difference) && q.controls(e) && measuresInVain(e.instr) {
			q.cite(e)
			return WrongGuard
		}
	}
	return 0
}

// halfClamped applies if the code validates an argument, and clamps a sum of it to a length, but not the argument itself.
func (q *inquiry) halfClamped() Rule {
	if len(q.goal.Terms) != 2 || q.goal.Relation != ir.NonNegative || q.isPrivate() {
		return 0
	}
	for _, e := range slices.Backward(q.trace) {
		if e.kind != guard || len(e.holds) != 1 || e.frame != q.top() || isLoopTest(e.instr) || len(e.holds[0].Terms) != 3 {
			continue
		}
		_, isBranch := e.instr.(*ssa.If)
		if size := e.holds[0].Add(q.goal.Expr); len(size.Terms) == 1 && size.Terms[0].Coeff > 0 && (!isBranch || !q.controls(e)) &&
			slices.ContainsFunc(q.premises(), func(p premise) bool {
				return p.test != nil && len(p.Terms) == 1 && p.Terms[0].Coeff > 0 && q.goal.Coeff(p.Terms[0].Var) < 0
			}) {
			q.cite(e)
			return WrongGuard
		}
	}
	return 0
}

func (q *inquiry) areLengths(e ir.Expr) bool {
	return !slices.ContainsFunc(e.Terms, func(t ir.Term) bool { a := q.atom(t.Var); return !a.isLength && a.adjust == nil })
}

// measuresInVain reports whether a test takes the length of something that the function never looks into.
func measuresInVain(test ssa.Instruction) bool {
	branch, ok := test.(*ssa.If)
	if !ok {
		return false
	}
	comparison, ok := branch.Cond.(*ssa.BinOp)
	if !ok {
		return false
	}
	for _, operand := range []ssa.Value{comparison.X, comparison.Y} {
		if call, ok := operand.(*ssa.Call); ok && call.Call.Value.Name() == "len" {
			return !isLookedInto(call.Call.Args[0], test.Parent())
		}
	}
	return false
}

func isLookedInto(v ssa.Value, fn *ssa.Function) bool {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr.(type) {
			case *ssa.Index, *ssa.IndexAddr, *ssa.Slice, *ssa.Range:
				if isSamePlace(v, *instr.Operands(nil)[0]) {
					return true
				}
			}
		}
	}
	return false
}

// isSamePlace reports whether two values are one, or are read from the same field or from elements of the same thing.
func isSamePlace(v, w ssa.Value) bool {
	x, _ := addressRead(v).(*ssa.IndexAddr)
	y, _ := addressRead(w).(*ssa.IndexAddr)
	return v == w || isSameField(fieldRead(v), fieldRead(w)) || x != nil && y != nil && isSamePlace(x.X, y.X)
}

func isSameField(x, y *ssa.FieldAddr) bool {
	return x != nil && y != nil && x.Field == y.Field && x.X.Type() == y.X.Type()
}

// addressRead returns the address that v is loaded from, or nil.
func addressRead(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		return load.X
	}
	return nil
}

func fieldRead(v ssa.Value) *ssa.FieldAddr {
	addr, _ := addressRead(v).(*ssa.FieldAddr)
	return addr
}

// lateGuard applies if a later test asks just what the check has already taken for granted.
func (q *inquiry) lateGuard() Rule {
	t, lowered := q.lead.target, q.lead.target.owner.Lowered
	if t.Parts == nil || t.Optional {
		return 0
	}
	for _, b := range lowered.IR.Blocks[1:] {
		source := lowered.Source(b)
		for _, e := range b.Succs {
			if t.Instr.Block().Dominates(source) && len(e.Guard) > 0 && negates(e.Guard[len(e.Guard)-1], t.Check.Goal[q.Part]) {
				q.Cause = source.Instrs[len(source.Instrs)-1].(*ssa.If).Cond.Pos()
				if q.Cause > t.Site.Pos {
					return LateGuard
				}
			}
		}
	}
	q.Cause = token.NoPos
	return 0
}
