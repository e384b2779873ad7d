package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A ghost is a variable that the source does not have, put into single assignment form on demand.
type ghost struct {
	*lowerer
	limits  interval.Interval
	initial ir.Expr

	// changes lists the instructions that assign to it, and next gives the new value, for use at their point.
	changes []ssa.Instruction
	next    func(change ssa.Instruction, at memory.Point) ir.Expr

	known map[memory.Point]ir.Expr // at the start of a block, and after a change
}

// at returns the value of g at a point.
func (g *ghost) at(p memory.Point) ir.Expr {
	start := memory.Point{Block: p.Block}
	for _, change := range g.changes {
		if change.Block() == p.Block && start.Index <= g.graph.Before(change).Index && g.graph.Before(change).Index < p.Index {
			start = g.graph.Before(change).Next()
		}
	}
	e, ok := g.known[start]
	switch b := p.Block; {
	case ok:
	case start.Index > 0:
		e = g.next(b.Instrs[start.Index-1], memory.Point{Block: b, Index: start.Index - 1})
	case b.Idom() == nil:
		e = g.initial
	case g.changesOnTheWay(b):
		e = g.merge(b, g.limits, func(pred int) ir.Expr { return g.at(memory.End(b.Preds[pred])) })
	default:
		e = g.at(memory.End(b.Idom()))
	}
	g.known[start] = e
	return e
}

// changesOnTheWay reports whether g may change between the immediate dominator of b and b.
func (g *ghost) changesOnTheWay(b *ssa.BasicBlock) bool {
	seen := map[*ssa.BasicBlock]bool{b.Idom(): true}
	for work := slices.Clone(b.Preds); len(work) > 0; work = work[1:] {
		if !seen[work[0]] {
			seen[work[0]], work = true, append(work, work[0].Preds...)
		}
	}
	return slices.ContainsFunc(g.changes, func(change ssa.Instruction) bool { return change.Block() != b.Idom() && seen[change.Block()] })
}
