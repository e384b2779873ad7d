package traps

import (
	"crypto/subtle"
	"hash/maphash"
)

// AfterIntrinsics calls functions whose Go source only panics, but which the compiler replaces.
func AfterIntrinsics(table *[4]int, i, j int) int {
	subtle.ConstantTimeByteEq(1, 2)
	first := table[i] //check:unknown
	maphash.Comparable(maphash.MakeSeed(), table)
	return first + table[j] //check:unknown
}

var thrown = []int{1}

func throw(s []int) { panic(s) }

func catchAndClear() {
	defer func() { clear(recover().([]int)) }()
	throw(thrown)
}

// DivideByThrown reads a table that has been written through the value of a panic.
func DivideByThrown(n int) int {
	catchAndClear()
	return n / thrown[0] //check:unproved
}

// A Visitor is a function that calls itself with 9.
type Visitor func(int) int

// Visit calls v.
func (v Visitor) Visit() int { return v(9) }

func visited(i int) int {
	return [4]int{}[i] //check:unproved
}

// VisitAs calls an unexported function directly, and as the receiver of a method of a type parameter.
func VisitAs[F interface {
	~func(int) int
	Visit() int
}]() int {
	return visited(1) + F(visited).Visit()
}

var rows = [2]*[2]int{{-3, -2}, {}}

// ShiftAcrossRows reads a table whose values ascend, but not within one array.
func ShiftAcrossRows(i, j int) int {
	if i < 0 || i >= j || j >= 2 {
		return 0
	}
	low := rows[j][i]
	high := rows[i][j]
	return 1 << (high - low) //check:unproved
}
