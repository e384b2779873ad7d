package traps

// Area multiplies two numbers that nothing relates or bounds from above.
func Area(w, h int) int {
	if w <= 0 || h <= 0 {
		return 0
	}
	return w * h //check:unproved overflow
}
