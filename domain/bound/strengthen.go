package bound

import (
	"cmp"
	"slices"
)

// The dearer methods, in the order in which a part meets them: level 0 looks for an identity,
// and each level above it is that order of the Lasserre hierarchy.

// strengthen grants the dearer methods a quota of steps, which they may save up or overdraw.
// It prefers the parts that hold the most open boxes, for the price.
func (b *search) strengthen(quota int) {
	b.credit += quota
	if b.over() {
		return
	}
	var candidates []*part
	var gather func(p *part)
	gather = func(p *part) {
		if p != nil && p.open > 0 && (p == b.root || len(b.stuck) > 0 || 16*p.spent > min(quota, 4096)) {
			candidates = append(candidates, p)
			gather(p.below)
			gather(p.above)
		}
	}
	gather(b.root)
	for !b.over() {
		batch := b.nextBatch(candidates, min(b.credit, b.MaxSteps-b.Steps))
		if len(batch) == 0 {
			break
		}
		efforts := make([]Work, len(batch))
		inParallel(len(batch), func(i int) {
			if p := batch[i]; p.level == 0 {
				efforts[i] = b.identify(p)
			} else {
				efforts[i] = b.relax(p, p.level)
			}
		})
		for i, p := range batch {
			p.level, b.credit = p.level+1, b.credit-efforts[i].Steps
			b.settle(p, efforts[i])
		}
	}
	b.stuck = slices.DeleteFunc(b.stuck, (*part).isClosed)
}

// nextBatch returns the most promising parts of which none lies in another, up to a cost.
func (b *search) nextBatch(candidates []*part, maxCost int) (batch []*part) {
	const size = 4
	var ready []*part
	for _, p := range candidates {
		for p.level <= b.MaxOrder && b.costOf(p.level) == 0 {
			p.level++
		}
		// A part that is nearly finished is left to the cheap methods.
		if p.open > 0 && p.level <= b.MaxOrder && b.costOf(p.level) <= maxCost && !p.isClosed() &&
			(p == b.root || len(b.stuck) > 0 || 4*p.spent >= b.costOf(p.level)) {
			ready = append(ready, p)
		}
	}
	worth := func(p *part) float64 { return float64(p.open) / float64(b.costOf(p.level)) }
	slices.SortStableFunc(ready, func(p, q *part) int { return cmp.Compare(worth(q), worth(p)) })
	for _, p := range ready {
		if len(batch) == size || 4*worth(p) < worth(ready[0]) {
			break
		}
		if b.costOf(p.level) <= maxCost && !slices.ContainsFunc(batch, func(q *part) bool { return p.liesIn(q) || q.liesIn(p) }) {
			batch, maxCost = append(batch, p), maxCost-b.costOf(p.level)
		}
	}
	return batch
}

func (p *part) liesIn(q *part) bool {
	for ; p != nil && p != q; p = p.parent {
	}
	return p != nil
}

// costOf returns about the steps that a level takes on a part, or 0 if it is of no use.
func (b *search) costOf(level int) int {
	switch {
	case level == 0 && (b.hunter.best.touches() || b.hunter.best.point == nil):
		return identityCost
	case level == 0 || b.Method != Automatic:
		return 0
	}
	if _, ok := b.costs[level]; !ok {
		b.costs[level] = b.estimate(level)
	}
	return b.costs[level]
}
