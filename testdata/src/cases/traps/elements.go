package traps

import "slices"

// AfterTarget lends its slice as the target of a search, whose callback writes to it.
func AfterTarget() int {
	s := []int{1, 2}
	_, _ = slices.BinarySearchFunc([]int{1}, s, func(_ int, target []int) int { target[0] = 9; return 0 })
	return [4]int{}[s[0]] //check:unproved
}

// FilledOnOnePath has an array that looks like that of a literal, even by its name.
func FilledOnOnePath(fill bool) int {
	var slicelit [1]int
	if fill {
		slicelit[0] = 5
	}
	s := slicelit[:]
	return 10 / s[0] //check:unproved
}

// SlicedAgain finds in a new slice what it stored in the last.
func SlicedAgain() (sum int) {
	var makeslice [2]int
	for range 2 {
		s := makeslice[:]
		k := s[0]
		sum += [4]int{}[k] //check:unproved
		s[0], s[1] = 9, 8
	}
	return sum
}

// AfterAssertion speaks of an element that is not there, which does not stop the program.
func AfterAssertion(t []int) []int {
	picked := make([]int, 0)
	//polyan:assert picked[0] > 0 //check:unproved
	k := t[5] //check:unproved
	return append(picked[0:], k, 2)
}
