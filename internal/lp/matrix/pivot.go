package matrix

import "math/bits"

// This file treats a matrix as a dictionary: each row defines a variable, as the other columns
// over the positive denominator in the last one.
//
// Elimination follows Bareiss, "Sylvester's identity and multistep integer-preserving Gaussian
// elimination": over the determinant of the basis every entry is a minor of the original matrix, so all
// divisions are exact and no gcd is needed. A row that a pivot does not touch keeps its older denominator.

// Level rewrites a row over det, the determinant of the present basis.
func (m *Matrix) Level(i int, det Entry) {
	if den := m.Entry(i, m.width-1); den.Cmp(det) != 0 {
		m.combine(i*m.width, m, i*m.width, m.width, &combination{a: det, d: divisorOf(den)})
	}
}

// Pivot exchanges the variables of a row and a column, and returns the new determinant.
func (m *Matrix) Pivot(row, column int, det Entry) Entry {
	m.Level(row, det)
	last, start := m.width-1, row*m.width
	pivot := m.get(start + column)
	m.put(start+column, det.neg())
	if pivot.cell > 0 {
		m.Negate(row)
	}
	det = pivot.abs()
	m.put(start+last, det)

	width, cells, ys := m.width, m.cells, m.cells[start:][:last]
	c := combination{a: det, ys: envelope(ys)}

	// If many rows change, one bound on all entries shows for most that the results fit, however the products wrap.
	all, changing := uint64(limit), 0
	for at := column; at < len(cells); at += width {
		changing += int(uint64(cells[at]|-cells[at]) >> 63)
	}
	if (changing-1)*(width+32) > len(cells) {
		all = envelope(cells)
	}
	size := bits.Len64(all) + bits.Len64(c.ys|uint64(det.cell)) + 2
	var fits bool
	var a int64
	for at := 0; at < len(cells); at += width {
		xs := cells[at:][:width]
		b := xs[column]
		if b == 0 || at == start {
			continue
		}
		if xs[last] != c.d.cell || all >= limit {
			if den := m.get(at + last); den != c.d.Entry {
				c.d = divisorOf(den)
			}
			a, fits = det.cell*c.d.inverse, all < limit && size-bits.Len64(uint64(c.d.cell))+int(c.d.shift) <= 62
		}
		if fits {
			xs[column], xs[last] = 0, det.cell
			combineWrapping(xs[:last], ys, a, b*c.d.inverse, c.d.shift)
			continue
		}
		c.b, xs[column] = m.get(at+column), 0
		m.combine(at, m, start, last, &c)
		m.put(at+last, det)
	}
	return det
}
