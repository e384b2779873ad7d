package rays

import (
	"math/bits"
	"slices"

	"github.com/polyan/polyan/internal/lp/bitset"
)

// A neighbourhood holds the rays that may share an edge with one that a row removes. A record
// has a ray's tag and then the set of its zeros, among the rows that are zero at a removed ray.
type neighbourhood struct {
	stride  int      // the length of a record
	records []uint64 // first those of the removed rays
	removed int

	blocks []int32    // where those rows lie
	rows   bitset.Set // those rows; empty between uses
	shared []int32    // by slot, how many of them are zero; 0 between uses
	place  []int32    // by slot, where the record starts, plus one; 0 between uses
	seen   []int32
}

// A tag is a ray's slot, doubled, plus 1 if the row is positive there.
func tagOf(slot int32, positive bool) uint64 {
	if positive {
		return uint64(slot)<<1 | 1
	}
	return uint64(slot) << 1
}

func slotOf(tag uint64) int32 { return int32(tag >> 1) }

func isPositive(tag uint64) bool { return tag&1 != 0 }

// packFrom is the number of removed rays from which it pays to close the gaps between the rows of a record.
const packFrom = 8

// gather collects the neighbourhood for a row, and takes the removed rays out of the sweep's index.
func (n *neighbourhood) gather(s *sweep, row int) {
	if n.rows == nil {
		n.rows = make(bitset.Set, len(s.cutting))
	}
	grown := len(s.rays) - len(n.shared)
	n.shared, n.place = append(n.shared, make([]int32, grown)...), append(n.place, make([]int32, grown)...)
	rows := n.findRows(s, row)
	packed := n.removed >= packFrom && bitset.Words(rows) < len(n.blocks)
	if n.stride = 1 + max(len(n.blocks), 1); packed {
		n.stride = 1 + bitset.Words(rows)
	}
	n.findRays(s, row)

	offset := 0
	for _, block := range n.blocks {
		mask, kept := n.rows[block], s.touching[block][:0]
		for _, t := range s.touching[block] {
			if at := int(n.place[t.ray]); at != 0 {
				if packed {
					pack(n.records[at:], offset, t.rows&mask, mask)
				} else {
					n.records[at+offset/64] = t.rows & mask
				}
				if at < n.removed*n.stride {
					continue
				}
			}
			kept = append(kept, t)
		}
		s.work += 6 * int64(len(s.touching[block]))
		s.touching[block], n.rows[block] = kept, 0
		if packed {
			offset += bits.OnesCount64(mask)
		} else {
			offset += 64
		}
	}
	for at := 0; at < len(n.records); at += n.stride {
		n.place[slotOf(n.records[at])] = 0
	}
}

// findRows sets the rows that are zero at a removed ray, and counts them.
func (n *neighbourhood) findRows(s *sweep, row int) (count int) {
	n.blocks, n.removed = n.blocks[:0], 0
	for slot := s.doomed[row]; slot != none; slot = s.rays[slot].sibling {
		n.removed++
		for _, p := range s.rays[slot].zeros {
			if n.rows[p.block] == 0 {
				n.blocks = append(n.blocks, p.block)
			}
			n.rows[p.block] |= p.rows
		}
	}
	for _, block := range n.blocks {
		n.rows[block] &= s.cutting[block]
		count += bits.OnesCount64(n.rows[block])
	}
	return count
}

// findRays makes an empty record for each ray at which enough of the rows are zero to leave an edge.
func (n *neighbourhood) findRays(s *sweep, row int) {
	n.records, n.seen = n.records[:0], n.seen[:0]
	for slot := s.doomed[row]; slot != none; slot = s.rays[slot].sibling {
		n.addRecord(tagOf(slot, false))
	}
	for _, block := range n.blocks {
		mask := n.rows[block]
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
			n.addRecord(tagOf(slot, true))
		}
		n.shared[slot] = 0
	}
	for _, t := range s.touching[row>>6] {
		if at := n.place[t.ray]; at != 0 && t.rows>>(row&63)&1 != 0 {
			n.records[at-1] = tagOf(t.ray, false)
		}
	}
}

func (n *neighbourhood) addRecord(tag uint64) {
	at := len(n.records)
	n.records = slices.Grow(n.records, n.stride)[:at+n.stride]
	clear(n.records[at:])
	n.records[at], n.place[slotOf(tag)] = tag, int32(at+1)
}

// pack adds members, a part of mask, to a set in which those of mask are numbered from offset on.
func pack(set bitset.Set, offset int, members, mask uint64) {
	for ; members != 0; members &= members - 1 {
		lower := members&-members - 1
		set.Add(offset + bits.OnesCount64(mask&lower))
	}
}
