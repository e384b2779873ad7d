package mechanisms

import (
	"iter"
	"os"
)

func clamp(i, n int) int { return max(0, min(i, n-1)) }

func Clamped(s []int, i int) int {
	if len(s) == 0 {
		return 0
	}
	return s[clamp(i, len(s))] //check:proved
}

func ClampedEmpty(s []int, i int) int { return s[clamp(i, len(s))] } //check:unproved

func within(s []int, i int) bool { return 0 <= i && i < len(s) }

func Predicate(s []int, i int) int {
	if within(s, i) {
		return s[i] //check:proved
	}
	return s[i] //check:unproved
}

func size(b []byte) (int, error) {
	if len(b) == 0 || int(b[0]) >= len(b) {
		return 300, os.ErrInvalid
	}
	return int(b[0]), nil
}

func Sized(b []byte) byte {
	n, err := size(b)
	if err != nil {
		return b[n] //check:unproved
	}
	return b[n] //check:proved
}

func depth(s []int) int {
	if len(s) == 0 {
		return 0
	}
	return 1 + depth(s[1:])
}

func Depth(s []int) []int { return s[depth(s):] } //check:proved

func double(s []int) int {
	if len(s) == 0 {
		return 0
	}
	return 2 + double(s[1:])
}

func Double(s []int) []int { return s[double(s):] } //check:unproved

func search(s []int, low, high, x int) int {
	if low >= high {
		return low
	}
	middle := low + (high-low)/2
	if s[middle] < x { //check:proved
		return search(s, middle+1, high, x)
	}
	return search(s, low, middle, x)
}

func Search(s []int, x int) int { return search(s, 0, len(s), x) }

func runAway(s []int, i int) int {
	if s[i] == 0 { //check:unproved
		return runAway(s, i+1)
	}
	return i
}

func RunAway(s []int) int {
	if len(s) == 0 {
		return 0
	}
	return runAway(s, 0)
}

func quit() { os.Exit(1) }

func Quits(s []int) int {
	if len(s) == 0 {
		quit()
	}
	return s[0] //check:proved
}

func quitSoftly() {
	defer func() { _ = recover() }()
	panic("quit")
}

func QuitsSoftly(s []int) int {
	if len(s) == 0 {
		quitSoftly()
	}
	return s[0] //check:unproved
}

func (l *List) grow() { l.Items = append(l.Items, 0) }

func (l *List) Grown() int {
	l.grow()
	return l.Items[0] //check:proved
}

func (l *List) GrownBeside(other *List) int {
	other.grow()
	return l.Items[0] //check:unproved
}

type head struct{}

func (head) first(s []int) int { return s[0] } //check:unproved

func Direct() int { return head{}.first([]int{1}) }

func Dynamic(s []int) int { return interface{ first([]int) int }(head{}).first(s) }

func (head) second(s []int) int { return s[1] } //check:unproved

func DirectSecond() int { return head{}.second([]int{1, 2}) }

func Bound() func([]int) int { return head{}.second }

func (l *List) later() int { return l.Items[0] } //check:unproved

func (l *List) Deferred() {
	if len(l.Items) > 0 {
		defer l.later()
		l.Items = nil
	}
}

func upTo(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

func Iterated(s []int) (sum int) {
	for i := range upTo(len(s)) {
		sum += s[i] //check:proved
	}
	return sum
}

func Overrun(s []int) (sum int) {
	for i := range upTo(len(s) + 1) {
		sum += s[i] //check:unproved
	}
	return sum
}

func Captured(s []int) func() int {
	if len(s) == 0 {
		return nil
	}
	return func() int { return s[0] } //check:proved
}

func CapturedAndChanged(s []int) func() int {
	if len(s) == 0 {
		return nil
	}
	f := func() int { return s[0] } //check:unproved
	s = nil
	return f
}

// Interrupted leaves its index too high if the visitor panics.
func Interrupted(s []int, visit func()) func() int {
	if len(s) == 0 {
		return nil
	}
	i := 0
	return func() int {
		x := s[i] //check:unproved
		i++
		visit()
		if i >= len(s) {
			i = 0
		}
		return x
	}
}

// Declared relies on its directive.
//
//polyan:requires 0 <= i && i+n <= len(s) && n >= 0
func Declared(s []int, i, n int) []int {
	//polyan:assert i <= len(s)
	return s[i : i+n] //check:proved
}

func CallsDeclared(s []int) []int {
	if len(s) < 2 {
		return nil
	}
	return Declared(s, 1, 1) //check:proved
}

func MiscallsDeclared(s []int) []int {
	if len(s) < 2 {
		return nil
	}
	return Declared(s, 1, 2) //check:fails
}

//polyan:requires len(s) > 0
func unchecked(s []int) int { return s[0] } //check:unproved

func Unchecked() func([]int) int { return unchecked }

// Contradicted has a check that is false, behind tests of something else that cannot both pass.
func Contradicted(n int) byte {
	var none []byte
	if n > 0 && -n > 0 {
		return none[0] //check:proved
	}
	return 0
}
