package rays

import (
	"math/bits"

	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// A sweep is double description of a pointed cone, under way. The order of its rows is fixed, so a
// new ray can look ahead to the row that will remove it, and a row has to visit only the rays nearby.
type sweep struct {
	rows      signer
	origin    []int      // where each row came from
	next      int        // the first row that has not been applied
	cutting   bitset.Set // the applied rows that removed a ray; the others add nothing to the description
	dimension int
	lines     matrix.Matrix

	// A ray has a slot in each of these. The last column of coordinates is scratch space.
	coordinates matrix.Matrix
	rays        []ray
	free        []int32

	doomed   []int32   // for each row, the first of the rays that it removes; last come those that stay
	touching [][]touch // for each block of rows, the rays at which one of them is zero
	alive    int
	work     int64 // see [Progress]

	edges edgeFinder
}

const none = -1

// A ray knows the rows that are zero at it, up to the first that is negative.
type ray struct {
	zeros   []patch // by increasing block
	death   int32   // the first negative row, or the number of rows; none if the slot is free
	sibling int32   // the next ray with that death
}

// A patch is the part of a set of rows that lies in one block of 64.
type patch struct {
	block int32
	rows  uint64
}

// A touch is a patch of a ray, filed under its block.
type touch struct {
	ray  int32
	rows uint64
}

// newSweep starts from the simplicial cone of a frame.
func newSweep(inequalities *matrix.Matrix, f *frame) *sweep {
	n, d := len(f.order), f.rays.Len()
	s := &sweep{
		rows: newSigner(inequalities, f.order), origin: f.order, next: d, dimension: d, lines: f.lines, work: f.work,
		cutting: make(bitset.Set, bitset.Words(n)), touching: make([][]touch, bitset.Words(n)),
		coordinates: matrix.New(f.rays.Width(), 4*d), rays: make([]ray, 0, 4*d), doomed: make([]int32, n+1),
	}
	for row := range s.doomed {
		s.doomed[row] = none
	}
	for i := range d {
		s.cutting.Add(i)
		slot := s.allocate()
		s.coordinates.CopyRow(int(slot), &f.rays, i)
		for row := range d {
			if row != i {
				s.rays[slot].addZero(row)
			}
		}
		s.admit(slot, d)
	}
	return s
}

func (r *ray) addZero(row int) {
	block, bit := int32(row>>6), uint64(1)<<(row&63)
	if last := len(r.zeros) - 1; last >= 0 && r.zeros[last].block == block {
		r.zeros[last].rows |= bit
	} else {
		r.zeros = append(r.zeros, patch{block, bit})
	}
}

// zeroRows yields the members of r.zeros.
func (r *ray) zeroRows(yield func(int) bool) {
	for _, p := range r.zeros {
		for rest := p.rows; rest != 0; rest &= rest - 1 {
			if !yield(64*int(p.block) + bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}

func (s *sweep) allocate() (slot int32) {
	s.alive++
	if last := len(s.free) - 1; last >= 0 {
		slot, s.free = s.free[last], s.free[:last]
		return slot
	}
	s.rays = append(s.rays, ray{})
	return int32(s.coordinates.Append())
}

// admit tries the rows from the given one on at a new ray, and files it.
func (s *sweep) admit(slot int32, from int) {
	r := &s.rays[slot]
	death := s.rows.firstNegative(&s.coordinates, int(slot), from, r)
	r.death, r.sibling, s.doomed[death] = int32(death), s.doomed[death], slot
	for _, p := range r.zeros {
		s.touching[p.block] = append(s.touching[p.block], touch{slot, p.rows})
	}
	s.work += int64((death - from + 1) * s.coordinates.Width())
}

func (s *sweep) finished() bool { return s.next == len(s.origin) }

// advance applies the next row. It calls proceed now and then, and leaves s useless if that returns false.
func (s *sweep) advance(proceed func() bool) bool {
	row := s.next
	if s.next++; s.doomed[row] == none {
		return true
	}
	edges, ok := s.edges.find(s, row, proceed)
	for i := 0; ok && i < len(edges); i++ {
		if i == 0 || edges[i-1].below != edges[i].below {
			s.evaluate(edges[i].below, row)
		}
		s.cross(edges[i], row)
		ok = proceed()
	}
	for slot := s.doomed[row]; slot != none; slot = s.rays[slot].sibling {
		s.rays[slot].zeros, s.rays[slot].death = s.rays[slot].zeros[:0], none
		s.free = append(s.free, slot)
		s.alive--
	}
	s.cutting.Add(row)
	return ok && proceed()
}

// evaluate puts the value of a row at a ray in its last column.
func (s *sweep) evaluate(slot int32, row int) {
	s.coordinates.Set(int(slot), s.coordinates.Width()-1, s.coordinates.Dot(int(slot), &s.rows.exact, row))
}

// cross adds the ray at which a row is zero on an edge, whose lower end has been evaluated.
func (s *sweep) cross(e edge, row int) {
	s.evaluate(e.above, row)
	slot := s.allocate()
	s.coordinates.CopyRow(int(slot), &s.coordinates, int(e.below))
	s.coordinates.Cancel(int(slot), &s.coordinates, int(e.above), s.coordinates.Width()-1)
	s.work += combinationCost(&s.coordinates, int(slot))

	// No earlier row is negative at either end, so it is zero between them exactly if it is at both.
	r := &s.rays[slot]
	r.zeros = intersect(r.zeros, s.rays[e.below].zeros, s.rays[e.above].zeros)
	r.addZero(row)
	s.admit(slot, row+1)
}

// combinationCost estimates the work that went into a row.
func combinationCost(m *matrix.Matrix, i int) int64 {
	if m.Bits(i) > 62 {
		return 300 * int64(m.Width())
	}
	return 200 + 10*int64(m.Width())
}

// intersect appends what two sets have in common. It may write over the start of either.
func intersect(dst, a, b []patch) []patch {
	for len(a) > 0 && len(b) > 0 {
		if a[0].block > b[0].block {
			a, b = b, a
		}
		if both := a[0].rows & b[0].rows; a[0].block == b[0].block && both != 0 {
			dst = append(dst, patch{a[0].block, both})
		}
		a = a[1:]
	}
	return dst
}
