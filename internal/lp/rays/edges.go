package rays

import (
	"math/bits"
	"slices"

	"github.com/polyan/polyan/internal/lp/bitset"
)

// An edge joins a ray at which a row is negative to one at which it is positive.
type edge struct{ below, above int32 }

// An edgeFinder finds the edges that a row crosses. The ends of an edge share at least dimension-2 zeros.
// It halves the sources again and again, and for each part keeps only the candidates that could
// share so many with a member, in the spirit of Terzer and Stelling's bit pattern trees.
type edgeFinder struct {
	neighbourhood
	need    int
	proceed func() bool
	edges   []edge
	work    int64 // that the sweep has not counted yet

	some, each []uint64 // the rows that are zero at some, and at each, ray of a part
	votes      []int32
	ranked     []int32
	maximal    []uint64
}

func (f *edgeFinder) find(s *sweep, row int, proceed func() bool) (edges []edge, ok bool) {
	f.gather(s, row)
	f.need, f.proceed, f.edges = s.dimension-2, proceed, f.edges[:0]
	if ok = true; len(f.sources) > 0 {
		ok = f.divide(f.sources, 0, len(f.sources))
	}
	s.work, f.work = s.work+f.work, 0
	return f.edges, ok
}

// divide finds the edges at a group of rays. The candidates are the records from the given
// place on, which were last narrowed down for a group of the given length.
func (f *edgeFinder) divide(group []uint64, from, narrowedFor int) bool {
	end := len(f.records)
	defer func() { f.records = f.records[:end] }()
	for {
		if len(group) == f.stride || 3*len(group) <= 2*narrowedFor {
			from, narrowedFor = f.narrow(group, from), len(group)
		}
		if len(group) == f.stride {
			f.connect(group, f.records[from:])
			return f.proceed()
		}
		part, rest := f.split(group)
		if !f.divide(part, from, narrowedFor) {
			return false
		}
		group = rest
	}
}

// narrow appends the records, from the given place on, that may suit a member of a group. It returns where they start.
func (f *edgeFinder) narrow(group []uint64, from int) (start int) {
	stride, need := f.stride, f.need
	f.some, f.each = append(f.some[:0], group[1:stride]...), append(f.each[:0], group[1:stride]...)
	some, each, most := f.some, f.each, 0
	for at := 0; at < len(group); at += stride {
		zeros := bitset.Set(group[at+1 : at+stride])
		most = max(most, zeros.Len())
		for k, word := range zeros {
			some[k] |= word
			each[k] &= word
		}
	}
	spare := most - need // how many zeros of a member a candidate may lack

	start = len(f.records)
	f.records = slices.Grow(f.records, start-from)
	in, out, n := f.records[from:start], f.records[start:2*start-from], 0
	if stride == 2 {
		n = narrowShort(out, in, some[0], each[0], need, spare)
	} else {
		n = narrowLong(out, in, some, each, need, spare)
	}
	f.work += int64(len(in) + len(group))
	f.records = f.records[:start+n]
	return start
}

// narrowShort is narrowLong for sets of one word. It copies first and decides later, since a branch would be a coin toss.
func narrowShort(out, in []uint64, some, each uint64, need, spare int) (n int) {
	for at := 1; at < len(in); at += 2 {
		zeros := in[at]
		out[n+1], out[n] = zeros, in[at-1]
		shortfall := (bits.OnesCount64(zeros&some) - need) | (spare - bits.OnesCount64(each&^zeros))
		n += 2 &^ (shortfall >> (bits.UintSize - 1))
	}
	return n
}

// narrowLong copies the records that have need of some, and all but spare of each. It returns their length.
func narrowLong(out, in, some, each []uint64, need, spare int) (n int) {
	stride := len(some) + 1
	each = each[:len(some)]
	for at := 0; at < len(in); at += stride {
		zeros, copied := in[at+1:][:len(some)], out[n+1:][:len(some)]
		shared, lacking := 0, 0
		for k, word := range zeros {
			copied[k] = word
			shared += bits.OnesCount64(word & some[k])
			lacking += bits.OnesCount64(each[k] &^ word)
		}
		out[n] = in[at]
		n += stride &^ (((shared - need) | (spare - lacking)) >> (bits.UintSize - 1))
	}
	return n
}

// sampleSize is about how many members of a group choose the row that splits it.
const sampleSize = 12

// split divides a group of several rays by whether some row is zero, as evenly as it can. The smaller part comes first.
func (f *edgeFinder) split(group []uint64) (smaller, larger []uint64) {
	stride, n := f.stride, len(group)/f.stride
	if n <= 3 {
		return group[:stride], group[stride:]
	}
	f.votes = append(f.votes[:0], make([]int32, 64*stride)...)
	voters := int32(0)
	for at := 0; at < len(group); at += stride * max(1, n/sampleSize) {
		voters++
		for k := 1; k < stride; k++ {
			for word := group[at+k]; word != 0; word &= word - 1 {
				f.votes[64*k+bits.TrailingZeros64(word)]++
			}
		}
	}
	best, balance := 0, int32(0)
	for row, votes := range f.votes {
		if b := votes * (voters - votes); b > balance {
			best, balance = row, b
		}
	}
	middle := 0
	for at := 0; at < len(group); at += stride {
		if bitset.Set(group[at:]).Has(best) {
			for k := range stride {
				group[middle+k], group[at+k] = group[at+k], group[middle+k]
			}
			middle += stride
		}
	}
	f.work += int64(len(f.votes) + 2*len(group))
	if middle == 0 || middle == len(group) {
		middle = n / 2 * stride
	}
	if 2*middle > len(group) {
		return group[middle:], group[:middle]
	}
	return group[:middle], group[middle:]
}

// connect finds the edges from one source, given all rays that share enough zeros with it.
//
// Soundness: the zeros that two rays share define the least face that holds both. So
// that face is an edge exactly if no other ray shares more, in the sense of inclusion.
func (f *edgeFinder) connect(own, candidates []uint64) {
	stride, zeros := f.stride, bitset.Set(own[1:])
	size := zeros.Len()
	if size == f.need+1 {
		// These zeros are independent, so any that are enough define an edge.
		for at := 0; at < len(candidates); at += stride {
			if isTarget(candidates[at]) {
				f.addEdge(own[0], candidates[at])
			}
		}
		return
	}
	f.maximal = f.maximal[:0]
	larger, level := 0, size // maximal[:larger] are the sets with more than level members
	for _, at := range f.rank(own, candidates) {
		tag, shared := candidates[at], bitset.Set(candidates[at+1:][:stride-1])
		if n := shared.Len(); n < level {
			larger, level = len(f.maximal), n
		}
		if f.covered(shared, f.maximal[:larger]) {
			continue
		}
		if f.maximal = append(f.maximal, shared...); isTarget(tag) {
			f.addEdge(own[0], tag)
		}
	}
}

func (f *edgeFinder) addEdge(source, target uint64) {
	e := edge{below: slotOf(source), above: slotOf(target)}
	if f.fromAbove {
		e.below, e.above = e.above, e.below
	}
	f.edges = append(f.edges, e)
}

// rank cuts the candidates down to the zeros that they share with a ray, and returns
// their places by falling number of those. It leaves out the ones that cannot matter.
func (f *edgeFinder) rank(own, candidates []uint64) []int32 {
	stride, zeros := f.stride, bitset.Set(own[1:])
	size := zeros.Len()
	starts := append(f.votes[:0], make([]int32, size+2)...)
	matters := func(at int) (lacking int, ok bool) {
		n := bitset.Set(candidates[at+1 : at+stride]).Len()
		return size - n, candidates[at] != own[0] && (n > f.need || isTarget(candidates[at]))
	}
	for at := 0; at < len(candidates); at += stride {
		bitset.Set(candidates[at+1 : at+stride]).Intersect(zeros)
		if lacking, ok := matters(at); ok {
			starts[lacking+1]++
		}
	}
	for k := 1; k < len(starts); k++ {
		starts[k] += starts[k-1]
	}
	f.votes, f.ranked = starts, append(f.ranked[:0], make([]int32, starts[size+1])...)
	for at := 0; at < len(candidates); at += stride {
		if lacking, ok := matters(at); ok {
			f.ranked[starts[lacking]] = int32(at)
			starts[lacking]++
		}
	}
	f.work += int64(6*len(candidates) + size)
	return f.ranked
}

// covered reports whether one of the sets in a list has all of set.
func (f *edgeFinder) covered(set bitset.Set, list []uint64) bool {
	// The fullest word rules out the most.
	probe := 0
	for k := 1; k < len(set); k++ {
		if bits.OnesCount64(set[k]) > bits.OnesCount64(set[probe]) {
			probe = k
		}
	}
	word := set[probe]
	for at := probe; at < len(list); at += len(set) {
		if word&^list[at] == 0 && set.Within(list[at-probe:]) {
			f.work += int64(at / len(set))
			return true
		}
	}
	f.work += int64(len(list) / len(set))
	return false
}
