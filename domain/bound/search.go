package bound

import (
	"container/heap"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// A search is a branch and bound for the target of one cell. It works in rounds, whose parts are
// examined in parallel and then taken up in a fixed order, so that the outcome is always the same.
type search struct {
	*session
	examiner
	hunter *hunter
	root   *part
	queue  queue
	stuck  []*part // open, and too small to split
	parts  int
	credit int         // the steps that the dearer methods may still take
	costs  map[int]int // of each of the dearer methods, by level
}

// firstQuota is how many steps the cheap methods get before any other is tried.
const firstQuota = 256

// search returns a proof for a cell, or else a lower bound on its target.
func (s *session) search(cell *inequality.Cell, h *hunter) (inequality.Proof, float64) {
	b := &search{session: s, examiner: newExaminer(cell), hunter: h, root: &part{cell: cell, open: 1}, costs: map[int]int{}}
	s.Boxes++
	if b.visit([]*part{b.root}); !b.over() {
		h.scatter()
	}
	for quota := firstQuota; !b.over(); quota += quota / 2 {
		if quota == firstQuota && h.best.touches() {
			b.strengthen(quota)
		}
		b.branch(quota)
		for _, reduce := range []func(){b.separate, b.dualize, func() { b.distinguish(true) }, b.restate} {
			if quota == firstQuota && !b.over() {
				reduce()
			}
		}
		if quota > caseQuota && quota <= caseQuota*3/2 && !b.over() {
			b.distinguish(false)
		}
		b.strengthen(quota)
		// A claim that is false beyond doubt, or at a point that cannot be split off, gets no long search.
		if quota > 16*firstQuota && (len(b.stuck) > 0 || h.best.value < -1e-9*h.best.size) {
			break
		}
	}
	if b.root.open > 0 {
		return nil, b.root.bound()
	}
	return b.root.assemble(), 0
}

func (b *search) over() bool {
	return b.root.open == 0 || b.hunter.counterexample != nil || b.exhausted()
}

// branch splits the parts with the lowest bounds for some steps.
func (b *search) branch(quota int) {
	batch := max(2, min(64, quota/b.cost/16))
	if b.Method == Squares {
		batch = 2
	}
	for end := b.Steps + quota; b.Steps < end && len(b.queue) > 0 && len(b.stuck) == 0 && !b.over(); {
		var parts []*part
		for len(b.queue) > 0 && len(parts) < batch {
			switch p := heap.Pop(&b.queue).(*part); {
			case p.isClosed():
			case p.split():
				p.below.open, p.above.open = 1, 1
				p.record(1, 0)
				parts = append(parts, p.below, p.above)
				b.Boxes++
			default:
				b.stuck = append(b.stuck, p)
			}
		}
		if b.visit(parts); len(parts) > 0 {
			near := boxOf(parts[0].cell.Box())
			b.hunter.offer(b.completed(near), near)
		}
	}
}

// completed returns the center of a part's box, with the best values so far for the variables that are not the search's.
func (b *search) completed(near box) []float64 {
	center := near.center()
	if b.hunter.best.point == nil {
		return center
	}
	x := append([]float64(nil), b.hunter.best.point...)
	for _, v := range b.root.cell.Variables() {
		x[v] = center[v]
	}
	return x
}

// visit examines new parts, and queues those that remain open.
func (b *search) visit(parts []*part) {
	efforts := make([]Work, len(parts))
	inParallel(len(parts), func(i int) {
		p := parts[i]
		b.examine(p, b.Method != Squares, true)
		if p.proof == nil && b.Method == Squares {
			efforts[i] = b.relaxUpTo(p, b.MaxOrder)
		}
	})
	for i, p := range parts {
		b.parts++
		p.number = b.parts
		efforts[i].Steps += b.cost
		if b.settle(p, efforts[i]); p.proof == nil {
			heap.Push(&b.queue, p)
		}
	}
}

// conclude ends the search with a proof from other searches, whose boxes have been counted.
func (b *search) conclude(proof inequality.Proof) {
	b.root.proof = proof
	b.Boxes--
	b.settle(b.root, Work{})
}

// settle accounts for work on a part, and for its proof if it now has one.
func (b *search) settle(p *part, effort Work) {
	b.Steps, b.Relaxations = b.Steps+effort.Steps, b.Relaxations+effort.Relaxations
	if p.record(0, effort.Steps); p.proof != nil {
		p.record(-p.open, 0)
		b.Boxes -= p.leaves() - 1
		p.below, p.above = nil, nil
	}
	if b.Progress != nil {
		b.Progress(Progress{b.line, b.Work, b.root.open})
	}
}

// record adds to the counts of a part and of those around it.
func (p *part) record(open, spent int) {
	for ; p != nil; p = p.parent {
		p.open, p.spent = p.open+open, p.spent+spent
	}
}

func (p *part) isClosed() bool {
	for ; p != nil && p.proof == nil; p = p.parent {
	}
	return p != nil
}

func (p *part) leaves() int {
	if p.below == nil {
		return 1
	}
	return p.below.leaves() + p.above.leaves()
}

// bound returns the best lower bound known for a part.
func (p *part) bound() float64 {
	switch {
	case p.proof != nil:
		return math.Max(p.least, 0)
	case p.below == nil:
		return p.least
	}
	return max(p.least, min(p.below.bound(), p.above.bound()))
}

func (p *part) assemble() inequality.Proof {
	if p.proof != nil {
		return p.proof
	}
	return &inequality.Split{Variable: p.variable, At: p.at, Below: p.below.assemble(), Above: p.above.assemble()}
}

func inParallel(n int, do func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := next.Add(1); i <= int64(n); i = next.Add(1) {
			do(int(i) - 1)
		}
	}
	var others sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}
