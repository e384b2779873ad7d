package traps

import "slices"

// ReceiveIndex notes at the old index that it has got a new one.
func ReceiveIndex(c chan int) int {
	var got [4]bool
	i := 0
	select {
	case i, got[i] = <-c:
	default:
	}
	return [4]int{}[i] //check:unproved
}

// RangeIndex stores at the new index.
func RangeIndex(s []int) {
	var values [4]int
	i := 9
	for i, values[i] = range slices.All([]int{1}) {
		s[3]++ //check:unproved
	}
}

// RangeTurning turns the dial for the second target before it reads it for the first.
func RangeTurning(d *Dial) {
	var keys, values [4]int
	d.At = 0
	for keys[d.At],//check:unproved
	values[d.turn()] = range []int{1} {
		break
	}
}
