package certify

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// dominators returns the immediate dominator of each block, which is nil for the entry and for those that it
// does not reach. The method is from Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm".
func dominators(fn *ir.Func) []*ir.Block {
	var postorder []*ir.Block
	rank, seen := make([]int, len(fn.Blocks)), make([]bool, len(fn.Blocks))
	var visit func(*ir.Block)
	visit = func(b *ir.Block) {
		seen[b.Index] = true
		for _, e := range b.Succs {
			if !seen[e.To.Index] {
				visit(e.To)
			}
		}
		rank[b.Index], postorder = len(postorder), append(postorder, b)
	}
	visit(fn.Blocks[0])

	parents := make([]*ir.Block, len(fn.Blocks))
	for changed := true; changed; {
		changed = false
		for _, b := range slices.Backward(postorder) {
			var common *ir.Block
			for _, e := range b.Preds {
				other := e.From
				if other.Index != 0 && parents[other.Index] == nil {
					continue
				}
				for common != nil && common != other {
					if rank[common.Index] < rank[other.Index] {
						common = parents[common.Index]
					} else {
						other = parents[other.Index]
					}
				}
				common = other
			}
			changed, parents[b.Index] = changed || parents[b.Index] != common, common
		}
	}
	return parents
}

// leadingToChecks tells for each block whether a check can be reached from it.
func leadingToChecks(fn *ir.Func) []bool {
	leads := make([]bool, len(fn.Blocks))
	var mark func(*ir.Block)
	mark = func(b *ir.Block) {
		if !leads[b.Index] {
			leads[b.Index] = true
			for _, e := range b.Preds {
				mark(e.From)
			}
		}
	}
	for _, b := range fn.Blocks {
		if slices.ContainsFunc(b.Stmts, func(s ir.Stmt) bool { _, ok := s.(*ir.Check); return ok }) {
			mark(b)
		}
	}
	return leads
}
