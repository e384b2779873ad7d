package directives

import "cases/directives/shapes"

//polyan:ensures n == min(len(s), 8) //check:proved
func head(s []byte) (n int) { return min(len(s), 8) }

func Head(s []byte) []byte { return s[:head(s)] } //check:proved

//polyan:ensures !ok || 0 <= i && i < len(s) //check:unproved
func sloppyFind(s []int, x int) (i int, ok bool) {
	for i < len(s) && s[i] != x {
		i++
	}
	return i, true
}

func SloppyFind(s []int) int {
	if i, ok := sloppyFind(s, 7); ok {
		return s[i] //check:unproved
	}
	return 0
}

// A deferred call changes the result after the return statement.
//
//polyan:ensures n == 0 //check:unproved
func late() (n int) {
	defer func() { n = 5 }()
	return 0
}

func Late(a [2]int) int { return a[late()] } //check:unproved

// A recovered panic returns zeros.
//
//polyan:ensures result > 0 //check:unproved
func recovers(f func()) int {
	defer func() { _ = recover() }()
	f()
	return 1
}

func Recovers(f func()) int { return 6 / recovers(f) } //check:unproved

// A parameter means its value on entry.
//
//polyan:ensures result <= n //check:unproved
func grows(n int) int {
	n = 9
	return n
}

func Grows(a [3]int) int { return a[max(grows(2), 0)] } //check:unproved

// Each relies on the other, and one is wrong.
//
//polyan:ensures result >= 0 //check:unproved
func ping(n int) int { return pong(n - 1) }

//polyan:ensures result >= 0 //check:unproved
func pong(n int) int {
	if n < 0 {
		return n
	}
	return ping(n)
}

func Ping(n int) []int { return make([]int, ping(n)) } //check:unproved

// A Sizer has two bodies here, which both keep the promise.
type Sizer interface {
	//polyan:ensures 0 <= n && n <= limit || limit < 0
	Size(limit int) (n int)
}

type Half struct{}

func (Half) Size(limit int) int { return limit / 2 } //check:proved

type None struct{}

func (None) Size(int) int { return 0 } //check:proved

func Sized(z Sizer, s []byte) []byte { return s[:z.Size(len(s))] } //check:proved

// A Picker has a body that does not, by way of an embedded field.
type Picker interface {
	//polyan:ensures 0 <= result && result < 4
	Pick() int
	Name() string
}

type wild struct{ n int }

func (w wild) Pick() int { return w.n } //check:unproved

type named struct{ wild }

func (named) Name() string { return "" }

func Wild(n int) Picker { return named{wild{n}} }

func Picked(p Picker, a [4]int) int { return a[p.Pick()] } //check:unproved

func Imported(c shapes.Chooser, s []int) int {
	if len(s) == 0 {
		return 0
	}
	return s[c.Choose(len(s))] //check:proved
}

func ImportedArea(w, h int) int {
	if w < 1 || w > 100 || h < 1 || h > 100 {
		return 0
	}
	return int(shapes.Pixels(w, h)[w*h-1]) //check:proved
}

func ImportedLie(a [4]int) int { return a[shapes.Lie()] } //check:unproved

type Loose struct{ N int }

func (l Loose) Measure() int { return l.N } //check:unproved

func ImportedInterface(m shapes.Measurer) []int { return make([]int, m.Measure()) } //check:unproved

type Counter struct{ n int }

//polyan:requires c.n < 100
//polyan:ensures c.n == old(c.n)+1 //check:proved
func (c *Counter) Up() { c.n++ }

//polyan:requires c.n < 100
//polyan:ensures c.n == old(c.n) //check:fails
func (c *Counter) Stay() { c.n++ }

// A product in a postcondition is that of mathematics.
//
//polyan:ensures result == w*h //check:unproved
func area(w, h int) int { return w * h }

func Area(w, h int) []byte {
	if w < 0 || h < 0 {
		return nil
	}
	return make([]byte, area(w, h)) //check:unproved
}
