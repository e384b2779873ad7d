package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// This file ties a branch to an earlier one with the same test. A polyhedron cannot say that two numbers differ,
// but it can keep a flag.

// A test is the condition of a branch.
type test struct {
	block *ssa.BasicBlock
	ir.Constraint
	flag *ir.Expr // that it holds, once a later branch repeats it
}

// noteTest is told of the branch at the end of b, whose edges have their guards.
//
// Soundness: the flag is defined by the first test, whose variables have not changed where it dominates.
func (l *lowerer) noteTest(b *ssa.BasicBlock) {
	edges := l.block(b).Succs
	if len(edges[0].Guard) != 1 || len(edges[1].Guard) != 1 || !l.uses(lemma.Paths) {
		return
	}
	c := edges[0].Guard[0]
	if c.IsConst() || !c.Not().Same(edges[1].Guard[0]) || len(c.Terms) == 1 && l.IR.IsFlag(c.Terms[0].Var) {
		return
	}
	decides := func(succ *ssa.BasicBlock) bool { return len(succ.Preds) == 1 && succ.Dominates(b) }
	for _, first := range l.tests[firstVar(c.Expr)] {
		isRepeated := first.Same(c) || first.Same(c.Not())
		if !isRepeated || !first.block.Dominates(b) {
			continue
		} else if slices.ContainsFunc(first.block.Succs, decides) || !l.asksAfter(memory.Point{Block: b, Index: len(b.Instrs) - 2}) || !l.isThorough() {
			return
		}
		if first.flag == nil {
			first.flag = new(l.flag(memory.End(first.block), []ir.Conj{{first.Constraint}}, []ir.Conj{{first.Not()}}))
			l.addGuards(first.block, isSet(*first.flag))
		}
		if first.Same(c) {
			l.addGuards(b, isSet(*first.flag))
		} else {
			l.addGuards(b, isSet(*first.flag).not())
		}
		return
	}
	if l.tests == nil {
		l.tests = map[ir.Var][]*test{}
	}
	if v := firstVar(c.Expr); len(l.tests[v]) < maxTestsOfOne {
		l.tests[v] = append(l.tests[v], &test{block: b, Constraint: c})
	}
}

// maxTestsOfOne limits the tests of one variable that are remembered.
const maxTestsOfOne = 32

func (l *lowerer) addGuards(b *ssa.BasicBlock, c condition) {
	edges := l.block(b).Succs
	edges[0].Guard, edges[1].Guard = slices.Concat(edges[0].Guard, c.ifTrue), slices.Concat(edges[1].Guard, c.ifFalse)
}
