package traps

// A Shelf is given its slots.
type Shelf[T any] struct {
	slots []T
	at    int
}

// Put may overwrite the shelf itself.
func (s *Shelf[T]) Put(v T) T {
	if s.at < 0 || s.at >= len(s.slots) {
		return v
	}
	s.slots[s.at] = v
	return s.slots[s.at] //check:unproved
}

type cupboard struct{ shelf Shelf[cupboard] }

// PutInOwnSlot uses a shelf that lies in one of its slots.
func PutInOwnSlot() {
	slots := make([]cupboard, 1)
	slots[0].shelf.slots = slots
	slots[0].shelf.Put(cupboard{})
}

// A Heap makes its own items, but hands out a pointer to one.
type Heap[T any] struct{ items []T }

// Push adds an item, and returns where it is.
func (h *Heap[T]) Push(v T) *T {
	h.items = append(h.items, v)
	return &h.items[len(h.items)-1]
}

// Pop may clear the heap itself.
func (h *Heap[T]) Pop() {
	if n := len(h.items); n > 0 {
		clear(h.items[n-1:])
		h.items = h.items[:n-1] //check:unproved
	}
}

// A Stack keeps its items to itself.
type Stack[T any] struct {
	items []T
	last  T
}

// Push adds an item.
func (s *Stack[T]) Push(v T) { s.items = append(s.items, v) }

// Items returns a copy.
func (s *Stack[T]) Items() []T {
	items := make([]T, len(s.items))
	copy(items, s.items)
	return items[:len(s.items)] //check:proved
}

// Pop cannot clear the stack itself.
func (s *Stack[T]) Pop() {
	var zero T
	if n := len(s.items); n > 0 {
		s.last = s.items[n-1]   //check:proved
		s.items[n-1] = zero     //check:proved
		s.items = s.items[:n-1] //check:proved
	}
}
