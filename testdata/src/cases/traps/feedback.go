package traps

import "math"

// Feedback converts a float that depends on the same conversion in the round before.
func Feedback(rounds int) (sum byte) {
	level := 0.0
	for range rounds {
		step := int(math.Floor(level))
		sum += "abc"[step] //check:unproved
		level = float64(step+1) * 2
	}
	return sum
}
