// Package reports holds the wording of findings, and loops that must not be reported.
package reports

func tooFar(s []int) (sum int) {
	for i := 0; i <= len(s); i++ {
		sum += s[i] // want `^s\[i\] is out of range when i == len\(s\)`
	}
	return sum
}

func fromTheEnd(s []int) (sum int) {
	for i := len(s); i >= 0; i-- {
		sum += s[i] // want `^s\[i\] is out of range when i == len\(s\)`
	}
	return sum
}

func ahead(s []int) (sum int) {
	for i := range len(s) {
		sum += s[i+1] // want `^s\[i\+1\] is out of range when i == len\(s\)-1; for example ahead\(\[\]int{0`
	}
	return sum
}

func behind(s []int) (sum int) {
	for i := range s {
		sum += s[i-1] // want `^s\[i-1\] is out of range .*i == 0`
	}
	return sum
}

func downToZero(total int) (sum int) {
	for parts := 9; parts >= 0; parts-- {
		sum += total / parts // want `^total / parts divides by zero when parts == 0`
	}
	return sum
}

func last(s []int) int {
	return s[len(s)] // want `^s\[len\(s\)\] is out of range whenever it is reached`
}

func inverted(n int) []int {
	if n >= 0 {
		return nil
	}
	return make([]int, n) // want `^make\(\[\]int, n\) has an invalid size whenever it is reached: n is negative`
}

func short() [4]byte {
	b := make([]byte, 3)
	return [4]byte(b) // want `^\[4\]byte\(b\) converts a slice that is too short whenever it is reached: len\(b\) < 4`
}

// Copy has an evident precondition.
func Copy(dst, src []int) {
	for i := range src {
		dst[i] = src[i]
	}
}

// Unevaluated ranges over an array's length alone, so Go never indexes.
func Unevaluated() (n int) {
	var rows [][3]int
	for i := range rows[0] {
		n += i
	}
	return n
}
