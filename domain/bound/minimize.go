package bound

import (
	"container/heap"
	"context"
	"math"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// minimize returns a lower bound on the target of a cell, which is +Inf if no point meets the facts. It splits the part
// with the lowest bound until that is within a relative tolerance of a value that the hunter has seen, or the steps run out.
func minimize(ctx context.Context, x examiner, cell *inequality.Cell, h *hunter, tolerance float64, maxSteps int) (least float64, steps int) {
	var open queue
	add := func(p *part) {
		x.examine(p, true, false)
		steps += x.cost
		if p.number = steps; p.proof == nil {
			heap.Push(&open, p)
		}
	}
	add(&part{cell: cell})
	for len(open) > 0 {
		p := heap.Pop(&open).(*part)
		if steps >= maxSteps || ctx.Err() != nil {
			return p.least, steps
		}
		near := boxOf(p.cell.Box())
		if h.improve(near.center(), near); p.least >= h.best.value-tolerance*h.best.size || !p.split() {
			return p.least, steps
		}
		add(p.below)
		add(p.above)
	}
	return math.Inf(1), steps
}
