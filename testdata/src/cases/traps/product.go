package traps

// Area multiplies two numbers that nothing relates or bounds from above.
func Area(w, h int) int {
	if w <= 0 || h <= 0 {
		return 0
	}
	return w * h //check:unproved overflow
}

// SignBit shifts by a count whose power of two is not an int64.
func SignBit(s []int, x int64) int64 {
	bit := x << 63           //check:unproved overflow
	return bit + int64(s[0]) //check:unknown
}
