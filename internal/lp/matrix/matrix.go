// Package matrix holds dense integer matrices whose entries have any size.
//
// Entries lie side by side in machine words, where the garbage collector need not look. One that
// outgrows its word leaves a mark of the right sign there, and only work on it goes through math/big.
//
// A row is usually an affine form, with its constant in column 0. A point is written
// the same way, with its positive denominator in column 0.
package matrix

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/exact"
)

const (
	limit = 1 << 62       // a cell holds magnitudes below this, so two products add up within 128 bits
	mark  = math.MaxInt64 // with a sign, the cell of a larger entry
)

// A Matrix is a list of rows of one width. Goroutines may share one that none of them changes,
// except that Cross and the products use its scratch space.
type Matrix struct {
	rows, width int
	cells       []int64
	wide        *wideStore // nil until an entry or a product needs it
}

// An Entry is the value of a cell.
type Entry struct {
	cell      int64
	magnitude *big.Int // if cell is a mark; never modified
}

// One returns the entry 1.
func One() Entry { return Entry{cell: 1} }

func (e Entry) neg() Entry { return Entry{-e.cell, e.magnitude} }

func (e Entry) abs() Entry { return Entry{max(e.cell, -e.cell), e.magnitude} }

func marked(cell int64) bool { return uint64(cell+limit) > 2*limit }

// New returns a matrix without rows that has room for the given number.
func New(width, capacity int) Matrix {
	return Matrix{width: width, cells: make([]int64, 0, width*capacity)}
}

// NewPair is two calls of New with one allocation.
func NewPair(width, first, second int) (Matrix, Matrix) {
	cells := make([]int64, width*(first+second))
	return Matrix{width: width, cells: cells[: 0 : width*first]}, Matrix{width: width, cells: cells[width*first:][:0]}
}

// Reset removes all rows and sets the width, keeping the storage.
func (m *Matrix) Reset(width int) { m.rows, m.width, m.cells = 0, width, m.cells[:0] }

// Grow makes room for more rows.
func (m *Matrix) Grow(rows int) { m.cells = slices.Grow(m.cells, rows*m.width) }

// Len returns the number of rows.
func (m *Matrix) Len() int { return m.rows }

// Width returns the number of columns.
func (m *Matrix) Width() int { return m.width }

// Row returns the cells of a row, for reading. Each has the sign of its entry,
// and the same value unless that is 2^62 or more in magnitude.
func (m *Matrix) Row(i int) []int64 { return m.cells[i*m.width:][:m.width] }

// Cell returns Row(i)[column].
func (m *Matrix) Cell(i, column int) int64 { return m.cells[i*m.width+column] }

// Entry returns the value of a cell.
func (m *Matrix) Entry(i, column int) Entry { return m.get(i*m.width + column) }

// SetEntry changes a cell.
func (m *Matrix) SetEntry(i, column int, e Entry) { m.put(i*m.width+column, e) }

func (m *Matrix) get(at int) Entry {
	if cell := m.cells[at]; !marked(cell) {
		return Entry{cell: cell}
	}
	return Entry{m.cells[at], m.wide.magnitudes[at]}
}

func (m *Matrix) put(at int, e Entry) {
	m.cells[at] = e.cell
	if e.magnitude != nil {
		m.putMagnitude(at, e.magnitude)
	}
}

// At returns an entry as a number.
func (m *Matrix) At(i, column int) exact.Int {
	e := m.Entry(i, column)
	switch {
	case e.magnitude == nil:
		return exact.NewInt(e.cell)
	case e.cell < 0:
		return exact.IntFromBig(e.magnitude).Neg()
	}
	return exact.IntFromBig(e.magnitude)
}

// Set changes an entry to a number.
func (m *Matrix) Set(i, column int, n exact.Int) { m.SetEntry(i, column, entryOf(n)) }

func entryOf(n exact.Int) Entry {
	if small, ok := n.Int64(); ok && -limit < small && small < limit {
		return Entry{cell: small}
	}
	magnitude := n.Big()
	return Entry{int64(n.Sign()) * mark, magnitude.Abs(magnitude)}
}

// Append adds a row of zeros and returns its index.
func (m *Matrix) Append() int {
	n := len(m.cells)
	if n+m.width > cap(m.cells) {
		m.cells = append(make([]int64, 0, 2*n+2*m.width), m.cells...)
	}
	m.cells = m.cells[:n+m.width]
	clear(m.cells[n:])
	m.rows++
	return m.rows - 1
}

// AppendRow adds a copy of a row of src, cut or padded to the width of m, and returns its index.
func (m *Matrix) AppendRow(src *Matrix, j int) int {
	i := m.Append()
	m.copyCells(i*m.width, src, j*src.width, min(m.width, src.width))
	return i
}

// CopyRow replaces row i by a copy of a row of src, which has the same width.
func (m *Matrix) CopyRow(i int, src *Matrix, j int) { m.copyCells(i*m.width, src, j*m.width, m.width) }

// AppendAll adds copies of all rows of src, which has the same width.
func (m *Matrix) AppendAll(src *Matrix) {
	at := len(m.cells)
	m.rows, m.cells = m.rows+src.rows, slices.Grow(m.cells, len(src.cells))[:at+len(src.cells)]
	m.copyCells(at, src, 0, len(src.cells))
}

// AppendColumns adds a row that starts with the given columns of a row of src, and returns its index.
func (m *Matrix) AppendColumns(src *Matrix, j int, columns []int) int {
	i := m.Append()
	to, from := m.Row(i)[:len(columns)], src.Row(j)
	for k, column := range columns {
		if to[k] = from[column]; marked(to[k]) {
			m.SetEntry(i, k, src.Entry(j, column))
		}
	}
	return i
}

// AppendSpread adds a row that has entry k of a row of src in columns[k], and returns its index.
func (m *Matrix) AppendSpread(src *Matrix, j int, columns []int) int {
	i := m.Append()
	to, from := m.Row(i), src.Row(j)[:len(columns)]
	for k, column := range columns {
		if to[column] = from[k]; marked(from[k]) {
			m.SetEntry(i, column, src.Entry(j, k))
		}
	}
	return i
}

func (m *Matrix) copyCells(at int, src *Matrix, from, n int) {
	copy(m.cells[at:at+n], src.cells[from:from+n])
	if src.wide != nil {
		for k, cell := range src.cells[from : from+n] {
			if marked(cell) {
				m.putMagnitude(at+k, src.wide.magnitudes[from+k])
			}
		}
	}
}

// Remove deletes a row by moving the last one into its place.
func (m *Matrix) Remove(i int) {
	m.copyCells(i*m.width, m, (m.rows-1)*m.width, m.width)
	m.truncate(m.rows - 1)
}

func (m *Matrix) truncate(rows int) { m.rows, m.cells = rows, m.cells[:rows*m.width] }

// Filter keeps the chosen rows, in order. Row i is still in its place when keep(i) is called.
func (m *Matrix) Filter(keep func(i int) bool) {
	n := 0
	for i := range m.rows {
		if keep(i) {
			if n != i {
				m.copyCells(n*m.width, m, i*m.width, m.width)
			}
			n++
		}
	}
	m.truncate(n)
}

// Narrow keeps the first columns of every row.
func (m *Matrix) Narrow(width int) {
	for i := 1; i < m.rows; i++ {
		for k := range width {
			m.put(i*width+k, m.get(i*m.width+k))
		}
	}
	m.width = width
	m.truncate(m.rows)
}

// Last returns the highest column in which a row is not zero, or -1.
func (m *Matrix) Last(i int) int {
	row := m.Row(i)
	column := len(row) - 1
	for column >= 0 && row[column] == 0 {
		column--
	}
	return column
}

// UsedColumns appends 0, and then every other column in which some row is not zero.
func (m *Matrix) UsedColumns(columns []int) []int {
	columns = append(columns, 0)
	for column := 1; column < m.width; column++ {
		for at := column; at < len(m.cells); at += m.width {
			if m.cells[at] != 0 {
				columns = append(columns, column)
				break
			}
		}
	}
	return columns
}

// Negate flips the signs of a row.
func (m *Matrix) Negate(i int) {
	row := m.Row(i)
	for k := range row {
		row[k] = -row[k]
	}
}
