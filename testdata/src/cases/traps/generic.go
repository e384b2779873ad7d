package traps

import "unsafe"

// Regrow slices beyond the length, which only a slice allows.
func Regrow[T string | []byte](s T) T {
	if len(s) < 4 {
		return s
	}
	head := s[:2]
	return head[:4] //check:unproved
}

// AfterSizeof names an element without reading it.
func AfterSizeof[T any](s []T) T {
	_ = unsafe.Sizeof(s[0])
	return s[0] //check:unproved
}

func firstOf[T any](s []T) T { return s[0] }

// AfterAlignof names a call without making it.
func AfterAlignof[T any](s []T) T {
	_ = unsafe.Alignof(firstOf(s))
	return s[0] //check:unproved
}

// An applier is a function that calls itself with other arguments than its method gets.
type applier func(int, int) int

func (a applier) Apply(int) int { return a(9, 9) }

func applyToZero[F interface {
	~func(int, int) int
	Apply(int) int
}](f F) int {
	return f.Apply(0)
}

// ThroughMethod has a closure called by a method of its type.
func ThroughMethod() int {
	return applyToZero(applier(func(_, i int) int {
		return [4]int{}[i] //check:unproved
	}))
}

// ClearFirst writes to what may be the elements of s.
func ClearFirst[T []int | [1]int](x T, s []int) int {
	s[0] = 1
	x[0] = 0
	first := s[0]
	return 10 / first //check:unproved
}

// Replaced indexes a variable that gets shorter.
func Replaced[T []int | [8]int](x, y T) int {
	x[5] = 0
	x = y
	return x[5] //check:unproved
}

// ReadTwice reads what may not be a string.
func ReadTwice[T *[1]byte | string](x T, p *[1]byte) byte {
	if x[0] == 0 {
		return 0
	}
	p[0] = 0
	first := x[0]
	return 10 / first //check:unproved
}

// Counted has no more items than its count, unless they are an array.
type Counted[T any] struct {
	items T
	count int
}

// Fill gives c some items.
func Fill(c *Counted[[]int], n uint8) { c.items, c.count = make([]int, n), int(n) }

// Spread visits a place for each item of a slice.
func Spread(c *Counted[[]int], places []int) {
	for i := 0; c.count <= len(places) && i < len(c.items); i++ {
		places[i]++
	}
}

// SpreadAny is Spread for an array too.
func SpreadAny[T [4]int | []int](c *Counted[T], places []int) {
	for i := 0; c.count <= len(places) && i < len(c.items); i++ {
		places[i]++ //check:unproved
	}
}

type inferred struct{ cells []int }

// Infer hands out a type that its signature names only in a constraint.
func Infer[P *inferred](n uint8) P { return &inferred{make([]int, n)} }

// AfterOverwrite lets its caller overwrite what Infer returned.
func AfterOverwrite[P *inferred](p P, meddle func()) int {
	x := (*inferred)(p)
	if len(x.cells) < 4 {
		return 0
	}
	meddle()
	return x.cells[3] //check:unproved
}
