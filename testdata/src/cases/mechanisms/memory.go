// Package mechanisms holds, for each way of carrying facts, code that it proves and code to which it must not apply.
package mechanisms

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"sort"
	"strings"
)

var (
	widths   = [...]uint8{1, 2, 3, 3}
	patched  = [...]uint8{1, 2, 3, 3}
	shared   = []uint8{1, 2, 3, 3}
	gappy    = [4]int{0: 1, 2: 5}
	trailing = [][]int{{1}, {2}, nil}
	offsets  = [...]uint8{0, 3, 6, 11}
	unsorted = [...]uint8{0, 6, 3, 11}
	release  = "v1.2.3"
	groups   = regexp.MustCompile(`(a)(b)?`)
	replaced = regexp.MustCompile(`(a)(b)?`)
)

func Table(out *[4]int, i uint8) int { return out[widths[i%4]] } //check:proved

func Local(out *[4]int, i uint8) int {
	steps := []int{1, 2, 3}
	return out[steps[i%3]] //check:proved
}

func LocalLate(i uint8) int {
	var steps [2]int
	n := 10 / steps[i%2] //check:unproved
	steps[0], steps[1] = 1, 2
	return n
}

func Patch() { patched[0] = 9 }

func Patched(out *[4]int, i uint8) int { return out[patched[i%4]] } //check:unproved

func Share() []uint8 { return shared }

func SharedLength() uint8 { return shared[3] } //check:proved

func Shared(out *[4]int) int { return out[shared[0]] } //check:unproved

func Gappy(i uint8) int { return 10 / gappy[i%4] } //check:unproved

func Trailing(i uint8) int { return trailing[i%3][0] } //check:unproved

func Name(i uint8) string {
	if i >= 3 {
		return ""
	}
	return "onetwothree"[offsets[i]:offsets[i+1]] //check:proved
}

func Jumbled(i uint8) string {
	if i >= 3 {
		return ""
	}
	return "onetwothree"[unsorted[i]:unsorted[i+1]] //check:unproved
}

// Release indexes a string that the linker may set.
func Release() byte { return release[5] } //check:unproved

func Group(s string) string {
	if m := groups.FindStringSubmatch(s); m != nil {
		return m[2] //check:proved
	}
	return ""
}

func Replace() error { return replaced.UnmarshalText([]byte("a")) }

func Replaced(s string) string {
	if m := replaced.FindStringSubmatch(s); m != nil {
		return m[2] //check:unproved
	}
	return ""
}

func Keys(m map[int]bool) []int {
	keys, n := make([]int, len(m)), 0
	for k := range m {
		keys[n] = k //check:proved
		n++
	}
	return keys
}

func KeysAfter(m map[int]bool, between func()) []int {
	keys, n := make([]int, len(m)), 0
	between()
	for k := range m {
		keys[n] = k //check:unproved
		n++
	}
	return keys
}

func Read(r io.Reader, buf []byte) []byte {
	n, _ := r.Read(buf)
	return buf[:n] //check:proved
}

// A Counter has a method with the name of that of io.Reader, but not its form.
type Counter interface{ Read([]byte) int }

func Miscount(c Counter, buf []byte) []byte { return buf[:c.Read(buf)] } //check:unproved

func Found(s, sub string) string {
	if i := strings.Index(s, sub); i >= 0 {
		return s[i+len(sub):] //check:proved
	}
	return ""
}

// FoundEmpty forgets that the empty string is found even in the empty string.
func FoundEmpty(s, sub []byte) byte {
	if i := bytes.Index(s, sub); i >= 0 {
		return s[i] //check:unproved
	}
	return 0
}

type List struct{ Items []int }

func (l *List) Sort() {
	sort.Slice(l.Items, func(i, j int) bool {
		return l.Items[i] < l.Items[j] //check:proved
	})
}

func (l *List) SortAndShrink() {
	sort.Slice(l.Items, func(i, j int) bool {
		less := l.Items[i] < l.Items[j] //check:unproved
		l.Items = nil
		return less
	})
}

func Reversed(s []int) (sum int) {
	for i := range slices.Backward(s) {
		sum += s[i] //check:proved
	}
	return sum
}

func ReversedAndShrunk(s []int) (sum int) {
	for i := range slices.All(s) {
		sum += s[i] //check:unproved
		s = nil
	}
	return sum
}
