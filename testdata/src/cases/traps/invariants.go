package traps

import "math"

// A Padded has two cells more than its sides give, unless it is zero.
type Padded struct {
	pads       []int
	rows, cols int
}

// NewPadded adds the two by way of wrapping.
func NewPadded(rows, cols int) *Padded {
	return &Padded{make([]int, rows*cols-math.MaxInt-math.MaxInt), rows, cols}
}

func (p *Padded) spare() int { return p.pads[p.rows*p.cols] } //check:unproved

// SpareOfEmpty is also called on the zero value.
func (p *Padded) SpareOfEmpty() int {
	if p.rows == 0 && p.cols == 0 {
		return p.spare()
	}
	return 0
}

// A Scroll has a place that is not negative, but for a moment.
type Scroll struct {
	text  []int
	place int
}

// Rest asks for that invariant.
func (s *Scroll) Rest() []int { return s.text[s.place:] }

// Load starts over.
func (s *Scroll) Load(text []int) { s.text, s.place = text, 0 }

// room looks at a scroll only in its directive.
//
//polyan:requires s.place == n
func room(s *Scroll, n int) []int {
	return make([]int, n) //check:unproved
}

// Rewind calls it in that moment.
func (s *Scroll) Rewind() {
	s.place = -1
	room(s, -1)
	s.place = 0
}

// A Quota has room for all that it holds.
type Quota struct {
	held  []int
	quota int
}

// Hold keeps that so.
func (q *Quota) Hold(s []int) { q.held, q.quota = s, len(s) }

// Unused relies on it.
func (q *Quota) Unused() []int { return make([]int, q.quota-len(q.held)) } //check:proved

// A FixedQuota has fields of the same names, but holds something from the start.
type FixedQuota[A [2]int | [4]int] struct {
	held  A
	quota int
}

// Unused is that of a Quota.
func (q *FixedQuota[A]) Unused() []int { return make([]int, q.quota-len(q.held)) } //check:unproved
