package traps

// The compiler drops these shifts, and their checks with them.

// A Spacer has a field that holds nothing.
type Spacer struct{ _ int }

// AfterBlankField shifts for a blank field.
func AfterBlankField(n int) (Spacer, []int) {
	spacer := Spacer{1 << n}
	return spacer, make([]int, n) //check:unproved
}

var lookup = map[int]int{0: -1}

func failureToMake(n int) (failure any) {
	defer func() { failure = recover() }()
	return make([]int, n) //check:unproved
}

// MakeFailure follows a shift for a blank variable.
var (
	count       = lookup[0]
	_           = 1 << count
	MakeFailure = failureToMake(count)
)
