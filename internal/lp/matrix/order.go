package matrix

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Compare orders row i of m and row j of other lexicographically, from the given column on.
func (m *Matrix) Compare(i int, other *Matrix, j, from int) int {
	a := m.Row(i)
	b := other.Row(j)[:len(a)]
	for k := from; k < len(a); k++ {
		if a[k] != b[k] {
			return cmp.Compare(a[k], b[k])
		} else if marked(a[k]) {
			if order := m.Entry(i, k).Cmp(other.Entry(j, k)); order != 0 {
				return order
			}
		}
	}
	return 0
}

// Cmp returns the sign of e - other.
func (e Entry) Cmp(other Entry) int {
	if e.cell != other.cell || e.magnitude == nil {
		return cmp.Compare(e.cell, other.cell)
	}
	return e.magnitude.Cmp(other.magnitude) * sign(e.cell)
}

func sign(cell int64) int { return int(cell>>63) | int(uint64(-cell)>>63) }

// Equal reports whether two matrices of one width have the same rows.
func (m *Matrix) Equal(other *Matrix) bool {
	if !slices.Equal(m.cells, other.cells) {
		return false
	}
	for i := 0; m.wide != nil && i < m.rows; i++ {
		if m.Compare(i, other, i, 0) != 0 {
			return false
		}
	}
	return true
}

// Sort puts the rows in lexicographic order and drops repeats.
func (m *Matrix) Sort() { m.SortFunc(func(i, j int) int { return m.Compare(i, m, j, 0) }) }

// SortFunc orders the rows by a comparison of their present indexes, and keeps one of those that tie.
func (m *Matrix) SortFunc(compare func(i, j int) int) {
	sorted := 1
	for sorted < m.rows && compare(sorted-1, sorted) < 0 {
		sorted++
	}
	if sorted >= m.rows {
		return
	}
	order := make([]int, 0, 32)
	for i := range m.rows {
		order = append(order, i)
	}
	slices.SortFunc(order, compare)
	order = slices.CompactFunc(order, func(i, j int) bool { return compare(i, j) == 0 })
	cells := append(make([]int64, 0, 128), m.cells...)
	for n, i := range order {
		copy(m.Row(n), cells[i*m.width:])
	}
	if m.wide != nil {
		magnitudes := slices.Clone(m.wide.magnitudes)
		for n, i := range order {
			for k, cell := range m.Row(n) {
				if marked(cell) {
					m.putMagnitude(n*m.width+k, magnitudes[i*m.width+k])
				}
			}
		}
	}
	m.truncate(len(order))
}

// AppendKey appends bytes that identify a row among those of its width.
func (m *Matrix) AppendKey(key []byte, i int) []byte {
	for column, cell := range m.Row(i) {
		key = binary.AppendVarint(key, cell)
		if marked(cell) {
			key = append(m.Entry(i, column).magnitude.Append(key, 16), ' ')
		}
	}
	return key
}
