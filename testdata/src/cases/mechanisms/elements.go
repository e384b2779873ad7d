package mechanisms

import "slices"

// Corner fills every row of its table with the same length.
func Corner(a, b string) int {
	table := make([][]int, len(a)+1)
	for i := range table {
		table[i] = make([]int, len(b)+1)
	}
	for i := range len(a) {
		for j := range len(b) {
			table[i+1][j+1] = max(table[i][j+1], table[i+1][j]) + 1 //check:proved
		}
	}
	return table[len(a)][len(b)] //check:proved
}

// CornerUnfilled leaves out the first row.
func CornerUnfilled(a, b string) int {
	table := make([][]int, len(a)+1)
	for i := 1; i < len(table); i++ {
		table[i] = make([]int, len(b)+1)
	}
	return table[0][len(b)] //check:unproved
}

// CornerLent lets a callback at its rows.
func CornerLent(a, b string, visit func([][]int)) int {
	table := make([][]int, len(a)+1)
	for i := range table {
		table[i] = make([]int, len(b)+1)
	}
	visit(table)
	return table[0][len(b)] //check:unproved
}

// Jagged makes each row as long as the number of the moment.
func Jagged(sizes []uint8) (sum int) {
	var rows [][]int
	for _, size := range sizes {
		rows = append(rows, make([]int, int(size)+1))
		sum += rows[0][size] //check:unproved
	}
	return sum
}

// Odd collects indexes, and uses them later.
func Odd(s []int) (sum int) {
	var picked []int
	for i, x := range s {
		if x%2 != 0 {
			picked = append(picked, i)
		}
	}
	slices.Reverse(picked)
	for _, i := range picked {
		sum += s[i] //check:proved
	}
	return sum
}

// OddShifted changes its indexes through another slice.
func OddShifted(s []int) (sum int) {
	var picked []int
	for i := range s {
		picked = append(picked, i)
	}
	alias := picked[:]
	for k := range alias {
		alias[k]++
	}
	for _, i := range picked {
		sum += s[i] //check:unproved
	}
	return sum
}

// Spare looks beyond what it has appended.
func Spare(w uint8) int {
	rows := make([][]int, 0, 2)
	rows = append(rows, make([]int, int(w)+1))
	return rows[:2][1][0] //check:unproved
}
