package traps

type reader interface{ read() int }

type tooEarly struct{}

func (tooEarly) read() int {
	return late[0] //check:unproved
}

func readEarly() (failure any) {
	defer func() { failure = recover() }()
	reader(tooEarly{}).read()
	return nil
}

var initializer = readEarly

// EarlyFailure is the panic of a method that ran, through a function value, before late had its initial value.
var EarlyFailure = initializer()

var late = make([]int, 4)
