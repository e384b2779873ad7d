package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// maxGuardsOfPanic is how many of the tests on the way to a panic are tried as its cause.
const maxGuardsOfPanic = 4

// checkPanics asks, once all edges have their guards, that no explicit panic is reached.
//
// Soundness: the goal is false, or else it is the opposite of each test that leads straight to the panic.
func (l *lowerer) checkPanics() {
	if !l.Sites.HasPanics() {
		return
	}
	for _, b := range l.source.Blocks {
		for i, instr := range b.Instrs {
			s := l.Sites.PanicOf(instr)
			if s == nil {
				continue
			}
			if !l.isEnteredByTests(b) {
				l.check(s, l.unreached(b, ir.False()), memory.Point{Block: b, Index: i})
				continue
			}
			for k, pred := range b.Preds {
				g := l.unreached(pred)
				g.with, g.constraints = g.constraints.AppendVars(nil), ir.Conj{l.edge(b, k).Guard[0].Not()}
				l.check(s, g, memory.End(pred))
			}
		}
	}
}

// isEnteredByTests reports whether several tests lead to b, as those of a || b do, and no assumption stands in it.
func (l *lowerer) isEnteredByTests(b *ssa.BasicBlock) bool {
	for k := range b.Preds {
		if len(l.edge(b, k).Guard) == 0 {
			return false
		}
	}
	return len(b.Preds) > 1 && !slices.ContainsFunc(b.Instrs, l.Sites.IsDirective)
}

// unreached returns a goal with the opposites of the last tests on the way to b. They name the variables that matter.
func (l *lowerer) unreached(b *ssa.BasicBlock, first ...ir.Constraint) goal {
	g := goal{optional: true, constraints: first}
	for ; b != nil && len(g.constraints) <= maxGuardsOfPanic; b = b.Idom() {
		if len(b.Preds) != 1 {
			continue
		}
		for _, test := range l.edge(b, 0).Guard {
			g.constraints = append(g.constraints, test.Not())
		}
	}
	return g
}
