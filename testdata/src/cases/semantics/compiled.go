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
