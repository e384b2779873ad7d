package rays

import (
	"math/bits"
	"slices"

	"github.com/polyan/polyan/internal/lp/bitset"
)

// A neighbourhood holds the rays that may share an edge with one that a row removes. Edges are sought from the
// sources, which are the removed rays or, if those are many more, the ones at which the row is positive. The
// other side has the targets. A record has a ray's tag and then its zeros, among rows that include all zeros of a source.
type neighbourhood struct {
	stride    int // the length of a record
	records   []uint64
	sources   []uint64 // a copy of their records
	fromAbove bool     // whether the row is positive at the sources

	members []member
	blocks  []int32    // where those rows lie
	rows    bitset.Set // those rows; empty between uses
	shared  []int32    // by slot, how many zeros it shares with the removed rays; 0 between uses
	place   []int32    // by slot, its index in members, plus one; 0 between uses
	seen    []int32
}

// A member is a ray with the sign of the row there.
type member struct {
	slot int32
	sign int8
}

// A tag is a ray's slot, doubled, plus 1 for a target.
func tagOf(slot int32, target bool) uint64 {
	if target {
		return uint64(slot)<<1 | 1
	}
	return uint64(slot) << 1
}

func slotOf(tag uint64) int32 { return int32(tag >> 1) }

func isTarget(tag uint64) bool { return tag&1 != 0 }

// manySources is the number from which it pays to prepare: to take the other side, and to close the gaps between rows.
const manySources = 8

// gather collects the neighbourhood for a row, and takes the removed rays out of the sweep's index.
func (n *neighbourhood) gather(s *sweep, row int) {
	if n.rows == nil {
		n.rows = make(bitset.Set, len(s.cutting))
	}
	grown := len(s.rays) - len(n.shared)
	n.shared, n.place = append(n.shared, make([]int32, grown)...), append(n.place, make([]int32, grown)...)
	n.members, n.blocks = n.members[:0], n.blocks[:0]
	for slot := s.doomed[row]; slot != none; slot = s.rays[slot].sibling {
		n.add(member{slot, -1})
	}
	removed := len(n.members)
	n.includeZeros(s, -1)
	above := n.findOthers(s, row)
	sourceSign, sources := int8(-1), removed
	if n.fromAbove = removed >= manySources && 2*above < removed; n.fromAbove {
		sourceSign, sources = 1, above
		n.includeZeros(s, 1)
	}
	n.fill(s, removed, sources >= manySources)

	n.sources = n.sources[:0]
	for i, m := range n.members {
		record := n.records[i*n.stride:][:n.stride]
		if record[0], n.place[m.slot] = tagOf(m.slot, m.sign == -sourceSign), 0; m.sign == sourceSign {
			n.sources = append(n.sources, record...)
		}
	}
}

func (n *neighbourhood) add(m member) {
	n.members = append(n.members, m)
	n.place[m.slot] = int32(len(n.members))
}

// includeZeros adds the rows that are zero at a member with the given sign.
func (n *neighbourhood) includeZeros(s *sweep, sign int8) {
	for _, m := range n.members {
		if m.sign != sign {
			continue
		}
		for _, p := range s.rays[m.slot].zeros {
			if n.rows[p.block] == 0 {
				n.blocks = append(n.blocks, p.block)
			}
			n.rows[p.block] |= p.rows
		}
	}
}

// mask returns the rows of a block that records have.
func (n *neighbourhood) mask(s *sweep, block int32) uint64 { return n.rows[block] & s.cutting[block] }

// findOthers adds each ray that shares enough zeros with the removed ones to leave an edge.
// It returns at how many of those the row is positive.
func (n *neighbourhood) findOthers(s *sweep, row int) (above int) {
	n.seen = n.seen[:0]
	for _, block := range n.blocks {
		mask := n.mask(s, block)
		for _, t := range s.touching[block] {
			if both := t.rows & mask; both != 0 {
				if n.shared[t.ray] == 0 {
					n.seen = append(n.seen, t.ray)
				}
				n.shared[t.ray] += int32(bits.OnesCount64(both))
			}
		}
	}
	if s.dimension <= 2 {
		// The two rays of a plane cone span an edge without sharing a row.
		n.seen = n.seen[:0]
		for slot, r := range s.rays {
			if r.death != none {
				n.seen = append(n.seen, int32(slot))
			}
		}
	}
	for _, slot := range n.seen {
		if int(n.shared[slot]) >= s.dimension-2 && n.place[slot] == 0 {
			n.add(member{slot, 1})
			above++
		}
		n.shared[slot] = 0
	}
	for _, t := range s.touching[row>>6] {
		if place := n.place[t.ray]; place != 0 && t.rows>>(row&63)&1 != 0 {
			n.members[place-1].sign = 0
			above--
		}
	}
	return above
}

// fill makes the records, without their tags, and takes the first few members out of the sweep's index.
func (n *neighbourhood) fill(s *sweep, removed int, mayPack bool) {
	rows := 0
	for _, block := range n.blocks {
		rows += bits.OnesCount64(n.mask(s, block))
	}
	packed := mayPack && bitset.Words(rows) < len(n.blocks)
	if n.stride = 1 + max(len(n.blocks), 1); packed {
		n.stride = 1 + bitset.Words(rows)
	}
	n.records = slices.Grow(n.records[:0], len(n.members)*n.stride)[:len(n.members)*n.stride]
	clear(n.records)

	offset := 0
	for _, block := range n.blocks {
		mask, kept := n.mask(s, block), s.touching[block][:0]
		for _, t := range s.touching[block] {
			place := int(n.place[t.ray])
			if place == 0 || place > removed {
				kept = append(kept, t)
			}
			if at := (place-1)*n.stride + 1; place != 0 && packed {
				pack(n.records[at:], offset, t.rows&mask, mask)
			} else if place != 0 {
				n.records[at+offset/64] = t.rows & mask
			}
		}
		s.work += 6 * int64(len(s.touching[block]))
		s.touching[block], n.rows[block] = kept, 0
		if packed {
			offset += bits.OnesCount64(mask)
		} else {
			offset += 64
		}
	}
}

// pack adds members, a part of mask, to a set in which those of mask are numbered from offset on.
func pack(set bitset.Set, offset int, members, mask uint64) {
	for ; members != 0; members &= members - 1 {
		lower := members&-members - 1
		set.Add(offset + bits.OnesCount64(mask&lower))
	}
}
