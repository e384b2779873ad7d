package traps

type divisor struct{ n int }

// Overwritten stores a zero over what it first put in a local array.
func Overwritten(i int) int {
	var a [2]divisor
	a[0].n, a[1].n = 5, 5
	a[0] = divisor{}
	return 10 / a[i&1].n //check:unproved
}

// SetOnOnePath points to a variable that only one branch fills in.
func SetOnOnePath(i int) int {
	var d divisor
	if i > 0 {
		d.n = 1
	}
	a := [1]*divisor{&d}
	return 10 / a[i&0].n //check:unproved
}

// SetAfterCopy fills in a variable once the array has its copy.
func SetAfterCopy(i int) int {
	var row [1]int
	a := row
	row[0] = 1
	return 10 / a[i&0] //check:unproved
}

// SharedRow clears a row by its other name.
func SharedRow(i int) int {
	row := []int{1, 2}
	a := [1][]int{row}
	clear(row)
	return 10 / a[i&0][i&1] //check:unproved
}
