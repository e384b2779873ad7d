package traps

var postponed func() bool

// postpone keeps the body of a loop, which stays able to run because the iterator never returns.
func postpone(yield func() bool) {
	postponed = yield
	panic("later")
}

// FirstLater runs the body of its loop once the slice is gone.
func FirstLater(s []int) (first int) {
	defer func() {
		_, s = recover(), nil
		postponed()
	}()
	if len(s) > 0 {
		for range postpone {
			first = s[0] //check:unproved
		}
	}
	return first
}
