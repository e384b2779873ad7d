package traps

// ShiftByUntyped has a count that is an int, although go/ssa makes it a uint.
func ShiftByUntyped(x int, n uint8) int {
	return x >> (-1 << n) //check:unproved
}

// AfterUntyped has a count that the compiler makes a uint, so that it is not negative.
func AfterUntyped(s []int, n uint8) int {
	if n != 0 {
		return 0
	}
	x := len(s) >> (1<<n - 2)
	return s[x] //check:unproved
}

// HalveUntyped shifts by a huge count, and not by 0.
func HalveUntyped(n uint8) int {
	if n != 0 {
		return 0
	}
	x := 1 >> ((1<<n - 2) / 2)
	return 10 / x //check:unproved
}

func block() (b [300]byte) { return b }

// WrappedLength converts what is no constant, although go/ssa folds it.
func WrappedLength(table *[100]int) int {
	n := int(uint8(len(block())))
	return table[n-250] //check:unproved
}
