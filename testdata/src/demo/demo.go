// Package demo has one loop that polyan proves safe, and one bug.
package demo

// Reverse is safe because i+j stays len(s)-1.
func Reverse(s []int) {
	for i, j := 0, len(s)-1; i < j; i, j = i+1, j-1 {
		s[i], s[j] = s[j], s[i]
	}
}

// Sum runs one step too far.
func Sum(s []int) (sum int) {
	for i := 0; i <= len(s); i++ {
		sum += s[i]
	}
	return sum
}
