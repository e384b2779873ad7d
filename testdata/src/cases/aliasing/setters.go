package aliasing

import "reflect"

// The setters of package reflect store through raw pointers, whose types say nothing of what they change.

// Emptied has its slice cut by a value that was made before the test.
func Emptied(list []int) int {
	handle := reflect.ValueOf(&list).Elem()
	if len(list) == 0 {
		return 0
	}
	handle.SetLen(0)
	return list[0] //check:unproved
}

// Cleared has its map emptied in the same way.
func Cleared(counts map[string]int, total int) int {
	handle := reflect.ValueOf(counts)
	if len(counts) == 0 {
		return 0
	}
	handle.Clear()
	return total / len(counts) //check:unproved
}
