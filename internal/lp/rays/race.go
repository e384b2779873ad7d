package rays

import (
	"math/rand/v2"
	"slices"

	"github.com/polyan/polyan/internal/lp/matrix"
)

// A race tries several orders of the rows. The cones on the way can be exponentially larger in one order than in
// another, and none is best for all, as Avis, Bremner and Seidel show in "How good are convex hull algorithms?".
// The order that has done best so far leads, and each of the others gets a small share of the work.
type race struct {
	cone    Cone
	proceed func(Progress) bool

	runners []*runner // the leader first
	entered int       // how many orders have been tried
	settled int64     // the work of all runners but the one that is moving
}

// A runner is a sweep with its record.
type runner struct {
	*sweep
	workAt []int64 // when each row came next
	raysAt []int
	peak   int
}

// These constants affect only time.
const (
	orders       = 4
	soloWork     = 1 << 20 // what the first order may take before it has rivals
	leadersShare = 12      // its work over that of each rival
)

func (r *race) run() (winner *sweep, ok bool) {
	if !r.enter() {
		return nil, false
	}
	for {
		leader := r.runners[0]
		if leader.finished() {
			return leader.sweep, true
		}
		if !r.move(leader) {
			return nil, false
		}
		if leader.finished() || leader.work < soloWork {
			continue
		}
		if r.entered < orders && leader.work > leadersShare*leader.workAt[0] && !r.enter() {
			return nil, false
		}
		for i, rival := range r.runners[1:] {
			for rival.wantsTurn(leader) {
				if !r.move(rival) {
					return nil, false
				}
			}
			if rival.beats(leader) {
				r.runners[0], r.runners[i+1] = rival, leader
				break
			}
		}
	}
}

// enter starts the next order.
func (r *race) enter() bool {
	order := rowOrder(r.cone.Inequalities, r.entered)
	r.entered++
	f, ok := newFrame(r.cone, order, func() bool { return r.proceed(Progress{Work: r.settled}) })
	if !ok {
		return false
	}
	if slices.ContainsFunc(r.runners, func(other *runner) bool { return slices.Equal(other.origin, f.order) }) {
		return true
	}
	s := newSweep(r.cone.Inequalities, &f)
	next := &runner{sweep: s, workAt: make([]int64, 0, len(order)+1), raysAt: make([]int, 0, len(order)+1)}
	next.record()
	r.runners, r.settled = append(r.runners, next), r.settled+s.work
	return true
}

// move applies one row.
func (r *race) move(moving *runner) bool {
	r.settled -= moving.work
	ok := moving.advance(func() bool {
		return r.proceed(Progress{r.settled + moving.work + moving.edges.work, r.runners[0].peak, r.runners[0].next})
	})
	r.settled += moving.work
	moving.record()
	return ok && r.proceed(Progress{r.settled, r.runners[0].peak, r.runners[0].next})
}

func (r *runner) record() {
	r.workAt, r.raysAt, r.peak = append(r.workAt, r.work), append(r.raysAt, r.alive), max(r.peak, r.alive)
}

// wantsTurn reports whether a rival is within its share even if its next row costs twice as much as the last.
func (r *runner) wantsTurn(leader *runner) bool {
	last := len(r.workAt) - 1
	likely := 2 * (r.workAt[last] - r.workAt[max(last-1, 0)])
	return !r.finished() && (r.work+likely)*leadersShare < leader.work
}

// beats reports whether a rival has come further than the leader for less, or did clearly better as far as it has come.
func (r *runner) beats(leader *runner) bool {
	if r.finished() || r.next > leader.next {
		return r.finished() || r.work < leader.work
	}
	last := len(r.workAt) - 1
	return r.work < leader.workAt[last] && 3*r.alive < 2*leader.raysAt[last]
}

// rowOrder returns one of the orders. The lexicographic ones suit rows with much
// symmetry, and a shuffled one suits rows that are mostly redundant.
func rowOrder(rows *matrix.Matrix, which int) []int {
	order := make([]int, rows.Len())
	for i := range order {
		order[i] = i
	}
	switch which {
	case 0:
		slices.SortFunc(order, func(i, j int) int { return rows.Compare(i, rows, j, 0) })
	case 1:
		slices.SortFunc(order, func(i, j int) int { return rows.Compare(j, rows, i, 0) })
	case 2:
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	case 3:
		slices.SortFunc(order, func(i, j int) int { return compareFromEnd(rows.Row(i), rows.Row(j)) })
	}
	return order
}

func compareFromEnd(a, b []int64) int {
	k := len(a) - 1
	for k > 0 && a[k] == b[k] {
		k--
	}
	return slices.Compare(a[k:k+1], b[k:k+1])
}
