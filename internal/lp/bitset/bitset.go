// Package bitset holds sets of small numbers, and tables of such sets, in flat storage.
package bitset

import (
	"math/bits"
	"slices"
)

// A Set has a bit for each number below its capacity. Operands have one length.
type Set []uint64

// Words returns the length of a Set that can hold the numbers below n.
func Words(n int) int { return n/64 + 1 }

// Add puts i into s.
func (s Set) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// AddShifted puts i+offset into s for each i in other, which may have any length.
func (s Set) AddShifted(other Set, offset int) {
	for k, word := range other {
		for ; word != 0; word &= word - 1 {
			s.Add(offset + 64*k + bits.TrailingZeros64(word))
		}
	}
}

// Remove takes i out of s.
func (s Set) Remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// Has reports whether i is in s.
func (s Set) Has(i int) bool { return s[i>>6]>>(i&63)&1 != 0 }

// Len returns how many numbers are in s.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// Within reports whether other has all of s.
func (s Set) Within(other Set) bool {
	for k, word := range s {
		if word&^other[k] != 0 {
			return false
		}
	}
	return true
}

// Intersect takes out of s what other lacks.
func (s Set) Intersect(other Set) {
	for k := range s {
		s[k] &= other[k]
	}
}

// A List is a sequence of sets of one length.
type List struct {
	words, n int
	all      []uint64
}

// NewList returns an empty list of sets of the given length, with room for some.
func NewList(words, capacity int) List {
	return List{words: words, all: make([]uint64, 0, words*capacity)}
}

// Reset is NewList in the storage of l.
func (l *List) Reset(words, capacity int) {
	*l = List{words: words, all: slices.Grow(l.all[:0], words*capacity)}
}

// Len returns the number of sets.
func (l *List) Len() int { return l.n }

// At returns a set, which is valid until the next Append.
func (l *List) At(i int) Set { return l.all[i*l.words:][:l.words] }

// Append adds a copy of s, or the empty set if s is nil, and returns it as At does.
func (l *List) Append(s Set) Set {
	if cap(l.all)-len(l.all) < l.words {
		l.all = append(make([]uint64, 0, 3*len(l.all)+l.words), l.all...)
	}
	for k := range l.words {
		var word uint64
		if s != nil {
			word = s[k]
		}
		l.all = append(l.all, word)
	}
	l.n++
	return l.At(l.n - 1)
}

// Supersets appends the indexes of the sets that have all of s.
func (l *List) Supersets(s Set, indexes []int) []int {
	first := s[0]
	for i, at := 0, 0; at < len(l.all); i, at = i+1, at+l.words {
		if first&^l.all[at] == 0 && s.Within(l.At(i)) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// HasSuperset reports whether one of the first n sets, other than two of them, has all of s.
func (l *List) HasSuperset(s Set, n, except, alsoExcept int) bool {
	// The fullest word of s rules out the most.
	probe := 0
	for k := 1; k < len(s); k++ {
		if bits.OnesCount64(s[k]) > bits.OnesCount64(s[probe]) {
			probe = k
		}
	}
	for i := range n {
		if s[probe]&^l.all[i*l.words+probe] == 0 && i != except && i != alsoExcept && s.Within(l.At(i)) {
			return true
		}
	}
	return false
}

// Transpose returns, for each number below n, the set of the indexes of the sets that have it.
func (l *List) Transpose(n int) List {
	words := Words(l.n)
	t := List{words, n, make([]uint64, words*n, 2*words*n)}
	for i := range l.n {
		for k, word := range l.At(i) {
			for ; word != 0; word &= word - 1 {
				t.At(64*k + bits.TrailingZeros64(word)).Add(i)
			}
		}
	}
	return t
}

// Filter keeps the chosen sets, in order.
func (l *List) Filter(keep func(i int) bool) {
	n := 0
	for i := range l.n {
		if keep(i) {
			copy(l.At(n), l.At(i))
			n++
		}
	}
	l.n, l.all = n, l.all[:n*l.words]
}

// Clear removes all sets.
func (l *List) Clear() { l.n, l.all = 0, l.all[:0] }

// A Table numbers distinct sets in the order in which it meets them.
type Table struct {
	sets  List
	slots []int32 // an open-addressed hash table of numbers plus one, at most half full
}

// NewTable returns an empty table of sets of the given length, with room for some.
func NewTable(words, capacity int) Table {
	return Table{NewList(words, capacity), make([]int32, 2<<bits.Len(uint(capacity)))}
}

// Reset is NewTable in the storage of t.
func (t *Table) Reset(words, capacity int) {
	t.sets.Reset(words, capacity)
	t.slots = append(t.slots[:0], make([]int32, 2<<bits.Len(uint(capacity)))...)
}

// At returns the set with a number, which is valid until the next Intern.
func (t *Table) At(number int) Set { return t.sets.At(number) }

// List returns the sets by number. It shares their storage.
func (t *Table) List() List { return t.sets }

// Intern returns the number of s, and whether s is new.
func (t *Table) Intern(s Set) (number int, isNew bool) {
	slot := t.find(s)
	if *slot != 0 {
		return int(*slot) - 1, false
	}
	t.sets.Append(s)
	*slot = int32(t.sets.n)
	if 2*t.sets.n > len(t.slots) {
		t.slots = make([]int32, 4*len(t.slots))
		for i := range t.sets.n {
			*t.find(t.sets.At(i)) = int32(i + 1)
		}
	}
	return t.sets.n - 1, true
}

func (t *Table) find(s Set) *int32 {
	var hash uint64
	for _, word := range s {
		hash = (hash ^ word ^ word>>29) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	for ; ; hash++ {
		slot := &t.slots[hash&uint64(len(t.slots)-1)]
		if *slot == 0 || slices.Equal(t.sets.At(int(*slot)-1), s) {
			return slot
		}
	}
}
