// Package language holds a case for each construct of Go that has a rule of its own.
package language

// Compact needs the offsets of a range over a string to rise by at least one.
func Compact(s string) []byte {
	out, n := make([]byte, len(s)), 0 //check:proved
	for i := range s {
		out[n] = s[i] //check:proved
		n++
	}
	return out[:n] //check:proved
}

// Unsigned needs one comparison to rule out both ends.
func Unsigned(s []int, i int) int {
	if uint(i) < uint(len(s)) {
		return s[i] //check:proved
	}
	return 0
}

// Aligned needs a cleared mask to round down to a multiple.
func Aligned(b []byte) (sum byte) {
	for i := 0; i < len(b)&^3; i += 4 {
		sum += b[i+3] //check:proved
	}
	return sum
}

// Flagged needs a boolean to stand for its comparison.
func Flagged(s []int, i int) int {
	inside := i >= 0 && i < len(s)
	if !inside {
		return 0
	}
	return s[i] //check:proved
}

// Initial needs a type parameter that is a string or a slice to have a length.
func Initial[S string | []byte](s S) byte {
	if len(s) == 0 {
		return 0
	}
	return s[0] //check:proved
}

// Grow needs a guard on the capacity.
func Grow(b []byte, n int) []byte {
	if n < 0 || n > cap(b)-len(b) {
		return b
	}
	return b[:len(b)+n] //check:proved
}

// Joined needs the lengths of a sum of strings and of its bytes.
func Joined(a, b string) byte {
	return []byte(a + ":" + b)[len(a)] //check:proved
}

// Dead has a check that go/ssa leaves out.
func Dead(s []int) int {
	return 0
	return s[5] //check:proved
}

// Buffered needs a channel's size to be guarded.
func Buffered(n int) chan int {
	return make(chan int, max(n, 0)) //check:proved
}

// Tangled has a loop with two entries.
func Tangled(s []int, skip bool) int {
	i := 0
	if skip {
		goto step
	}
test:
	if i >= len(s) {
		return 0
	}
	if s[i] == 7 { //check:unproved
		return i
	}
step:
	i--
	goto test
}

// Next adds one in a type that may be narrow.
func Next[T int8 | int64](table *[200]int, code T) int {
	if code < 0 || code > 127 {
		return 0
	}
	return table[code+1] //check:unproved
}

// Ratio divides floats by zero without a panic, so the division shows nothing about what follows.
func Ratio[T int | float64](x T, s []int) int {
	var zero T
	_ = x / zero //check:unproved
	return s[0]  //check:unproved
}

// Unread ranges over the length of an array, so that the first index is never evaluated.
func Unread(rows [][3]int) (n int) {
	for i := range rows[0] {
		n += i
	}
	return n + rows[0][0] //check:unproved
}

func same(n int) int { return n }

// Reordered has its second index evaluated first, along with the call.
func Reordered(s []int, i int) int {
	return s[i] +
		same(s[i]) //check:unproved
}

// Accumulate has the left side of its assignment checked first.
func Accumulate(s []int, i int) {
	s[i] += //check:unproved
		s[i]
}

// Drained reads the length of a map before and after a deletion.
func Drained(m map[int]bool, total int) int {
	if len(m) == 0 {
		return 0
	}
	delete(m, 0)
	return total / len(m) //check:unproved
}

// Deferred has its captured slice cut before the deferred call runs.
func Deferred(s []int) (first int) {
	if len(s) == 0 {
		return 0
	}
	defer func() {
		first = s[0] //check:unproved
	}()
	s = s[:0] //check:proved
	return 0
}

// Yielded has a loop body that cuts the slice that was guarded.
func Yielded(s []int, steps func(func() bool)) int {
	if len(s) == 0 {
		return 0
	}
	for range steps {
		s = nil
	}
	return s[0] //check:unproved
}

// Lockstep needs a counter that only the rounds of the loop tie to its bound.
func Lockstep(out *[8]int) {
	n := 0
	for range 4 {
		out[n] = 1 //check:proved
		n += 2
	}
}
