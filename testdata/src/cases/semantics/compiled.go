package semantics

import "unsafe"

// Spread has a division that 386 makes by a call, ahead of the sum's left side.
func Spread(a, b *[4]int64, i int, d int64) int64 {
	return a[i] + //check:unproved
		b[i]/ //check:unproved
			d
}

// Diagonal has its second index checked first, since the array is a single value.
func Diagonal(i int) int {
	var cell [1][1]int
	cell[ //check:unproved
	i][   //check:unproved
	i] = 1
	return cell[0][0]
}

// View has a length that may be negative.
func View(first *byte, n int) []byte {
	return unsafe.Slice(first, n) //check:unproved
}

// Label has one that cannot be.
func Label(first *byte, n int) string {
	return unsafe.String(first, max(n, 0)) //check:proved
}

// Glyph indexes the two bytes of the rune 300.
func Glyph() (byte, byte) {
	second := string(rune(len(Palette())))[1]      //check:proved
	return second, string(rune(len(Palette())))[2] //check:unproved
}

// Total has a blank in parentheses.
func Total(s []int) (sum int) {
	var k int
	for k, (_) = range s {
		sum += s[k] //check:proved
	}
	return sum
}

// A Tape has a head that is out of range only within a parallel assignment.
type Tape struct {
	cells []int
	head  int
}

// Load starts over.
func (t *Tape) Load(cells []int) { t.cells, t.head = cells, 0 }

// Rewind stores the head before it divides, although go/ssa and the specification do so after.
func (t *Tape) Rewind(speed int) (time int) {
	t.head, time = -1, 60/speed //check:unproved
	t.head = 0
	return time
}

// Ahead can be called once that has panicked.
func (t *Tape) Ahead() []int {
	return t.cells[t.head:] //check:unproved
}

// Dial returns a closure that stores a count before it shifts by it.
func Dial() func(count int) (int, []byte) {
	last := 0
	return func(count int) (mask int, slots []byte) {
		slots = make([]byte, last)   //check:unproved
		last, mask = count, 1<<count //check:unproved
		return mask, slots
	}
}

// A Spindle has a turn that is out of range only between two targets of an assignment.
type Spindle struct {
	marks []int
	turn  int
}

// Load starts over.
func (s *Spindle) Load(marks []int) { s.marks, s.turn = marks, 0 }

// Stop stores the turn before it finds the second target.
func (s *Spindle) Stop(counters []struct{ n int }, i int) {
	s.turn, counters[i].n = -1, 0 //check:unproved
	s.turn = 0
}

// Ahead can be called once that has panicked.
func (s *Spindle) Ahead() []int {
	return s.marks[s.turn:] //check:unproved
}
