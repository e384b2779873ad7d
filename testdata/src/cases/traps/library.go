package traps

import (
	"hash"
	"slices"
	"sort"
)

// A Catcher is a hash that stops a panic.
type Catcher struct{ hash.Hash32 }

// Sum32 is meant to be deferred.
func (Catcher) Sum32() uint32 {
	_ = recover()
	return 0
}

func sumAtEnd(h hash.Hash32, stop bool) (n int) {
	defer h.Sum32()
	if stop {
		panic("stop")
	}
	return 1
}

// DivideByCaught divides by what a function returns if a method that has a model recovers.
func DivideByCaught(h hash.Hash32, stop bool) int {
	return 10 / sumAtEnd(h, stop) //check:unproved
}

// claimed has whatever length it is given.
type claimed struct{ n int }

func (c claimed) Len() int           { return c.n }
func (c claimed) Less(i, j int) bool { return len(make([]int, c.n)) > 0 } //check:unproved
func (c claimed) Swap(i, j int)      {}

// IsClaimedSorted has package sort count down from n-1, which may wrap.
func IsClaimedSorted(n int) bool { return sort.IsSorted(claimed{n}) }

// unsortable has the methods of sort.Interface by name only.
type unsortable []int

func (u unsortable) Len() int               { return len(u) }
func (u unsortable) Less(v unsortable) bool { return len(u) < len(v) }
func (u unsortable) Swap()                  {}

// FirstOfUnsortable boxes one for nothing.
func FirstOfUnsortable(s []int) int {
	_ = any(unsortable(s))
	return s[0] //check:unproved
}

type rack[T any] struct {
	slots []T
	used  int
}

func (r *rack[T]) put(v T) int {
	r.used = 1
	r.slots[0] = v
	return 10 / r.used //check:unproved
}

func (r *rack[T]) search(compare func(T, []T) int) {
	slots := r.slots
	_, _ = slices.BinarySearchFunc(slots, slots, compare)
}

type bay struct{ rack rack[bay] }

// PutInLentSlot moves a rack into its own slot, which it reaches as the target of a search.
func PutInLentSlot() int {
	r := &rack[bay]{slots: make([]bay, 1)}
	r.search(func(_ bay, slots []bay) int {
		slots[0].rack = *r
		r = &slots[0].rack
		return 0
	})
	return r.put(bay{})
}
