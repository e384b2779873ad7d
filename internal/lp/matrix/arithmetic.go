package matrix

import (
	"math/bits"

	"github.com/polyan/polyan/exact"
)

func abs(n int64) uint64 { return uint64(max(n, -n)) }

// envelope returns a number with the bits of all magnitudes: none exceeds 2 to its length.
// It reaches limit exactly if there is a mark.
func envelope(cells []int64) (e uint64) {
	for ; len(cells) >= 4; cells = cells[4:] {
		a, b, c, d := cells[0], cells[1], cells[2], cells[3]
		e |= uint64((a ^ a>>63) | (b ^ b>>63) | (c ^ c>>63) | (d ^ d>>63))
	}
	for _, cell := range cells {
		e |= uint64(cell ^ cell>>63)
	}
	return e
}

// A divisor divides exactly by multiplying, as in Jebelean, "An algorithm for exact division".
type divisor struct {
	Entry
	shift   uint  // the number of factors 2
	inverse int64 // of the odd part, modulo 2^64; like shift, it means nothing if the entry is wide
}

func divisorOf(d Entry) divisor {
	shift := uint(bits.TrailingZeros64(uint64(d.cell)))
	return divisor{d, shift, inverseOf(d.cell >> (shift & 63))}
}

// inverseOf returns the inverse of an odd number modulo 2^64.
func inverseOf(odd int64) int64 {
	if odd == 1 {
		return 1
	}
	// This is right in 5 bits, and each Newton step doubles that.
	inverse := 3*odd ^ 2
	for range 4 {
		inverse *= 2 - odd*inverse
	}
	return inverse
}

// A combination is the map from x and y to (a*x + b*y)/d, for cases in which d is positive and divides.
type combination struct {
	a, b Entry
	d    divisor
	ys   uint64 // the envelope of the ys
}

// combine applies c to n cells of m from at on, as x, and as many of src, as y.
func (m *Matrix) combine(at int, src *Matrix, from, n int, c *combination) {
	xs, ys := m.cells[at:][:n], src.cells[from:][:n]
	a, b, d, shift := c.a.cell, c.b.cell, uint64(c.d.cell), c.d.shift&63
	small := abs(a)|abs(b)|d < limit
	if e := envelope(xs); small && e|c.ys < limit {
		size := max(bits.Len64(abs(a))+bits.Len64(e), bits.Len64(abs(b))+bits.Len64(c.ys)) + 2 - bits.Len64(d)
		if size+int(shift) <= 62 {
			combineWrapping(xs, ys, a*c.d.inverse, b*c.d.inverse, shift)
			return
		}
	}
	for k, x := range xs {
		if y := ys[k]; x|y == 0 {
			continue
		} else if small && !marked(x) && !marked(y) {
			sum := mul128(a, x).add(mul128(b, y))
			// Below this bound the quotient is under limit, whatever its sign.
			if top := int64(sum.high<<2 | sum.low>>62); -int64(d) < top && top < int64(d) {
				xs[k] = int64(sum.shiftRight(shift).low) * c.d.inverse
				continue
			}
		}
		m.put(at+k, m.store().apply(c, m.get(at+k), src.get(from+k)))
	}
}

// combineWrapping is right if the results fit before the shift, even though the products wrap.
func combineWrapping(xs, ys []int64, a, b int64, shift uint) {
	for k, y := range ys[:len(xs)] {
		xs[k] = (a*xs[k] + b*y) >> (shift & 63)
	}
}

// Combine sets row i to a times itself plus b times row j of src.
func (m *Matrix) Combine(i int, a Entry, src *Matrix, j int, b Entry) {
	m.combine(i*m.width, src, j*src.width, m.width, &combination{a, b, divisor{One(), 0, 1}, envelope(src.Row(j))})
}

// Cancel clears a column of row i by adding a multiple of row j of src to a positive multiple
// of it. If that changes the row, it is reduced too.
func (m *Matrix) Cancel(i int, src *Matrix, j, column int) {
	if m.Cell(i, column) == 0 {
		return
	}
	a, b := src.Entry(j, column), m.Entry(i, column).neg()
	if a.cell < 0 {
		a, b = a.neg(), b.neg()
	}
	m.Combine(i, a, src, j, b)
	m.Reduce(i)
}

// Reduce divides a row by the greatest common divisor of its entries.
func (m *Matrix) Reduce(i int) {
	row := m.Row(i)
	if m.wide != nil && envelope(row) >= limit {
		if !hasUnit(row) {
			m.reduceWide(i)
		}
	} else if g := content(row); g > 1 {
		d := divisorOf(Entry{cell: int64(g)})
		for k := range row {
			row[k] = row[k] >> (d.shift & 63) * d.inverse
		}
	}
}

func hasUnit(cells []int64) bool {
	for _, cell := range cells {
		if cell == 1 || cell == -1 {
			return true
		}
	}
	return false
}

func content(cells []int64) (g uint64) {
	if hasUnit(cells) {
		return 1
	}
	for k := len(cells) - 1; k >= 0 && g != 1; k-- {
		if n := abs(cells[k]); g == 0 {
			g = n
		} else if n %= g; n != 0 {
			g = gcd(g, n)
		}
	}
	return g
}

// gcd is Stein's binary algorithm, for positive numbers.
func gcd(a, b uint64) uint64 {
	twos := bits.TrailingZeros64(a | b)
	a >>= bits.TrailingZeros64(a) & 63
	b >>= bits.TrailingZeros64(b) & 63
	for a != b {
		difference := int64(a - b)
		a, b = abs(difference)>>(bits.TrailingZeros64(uint64(difference))&63), min(a, b)
	}
	return a << twos
}

// SlopeContent returns the greatest common divisor of a row's entries after the constant.
func (m *Matrix) SlopeContent(i int) exact.Int {
	if slope := m.Row(i)[1:]; m.wide == nil || envelope(slope) < limit {
		return exact.NewInt(int64(content(slope)))
	}
	var g exact.Int
	for column := 1; column < m.width; column++ {
		g = g.GCD(m.At(i, column))
	}
	return g
}

// Cross returns the sign of the determinant of rows i and j in columns c and d.
func (m *Matrix) Cross(i, j, c, d int) int {
	i, j = i*m.width, j*m.width
	ic, id, jc, jd := m.cells[i+c], m.cells[i+d], m.cells[j+c], m.cells[j+d]
	if m.wide == nil || !marked(ic) && !marked(id) && !marked(jc) && !marked(jd) {
		return mul128(ic, jd).add(mul128(-id, jc)).sign()
	}
	if left, right := sign(ic)*sign(jd), sign(id)*sign(jc); left != right || left == 0 {
		return sign(int64(left - right))
	}
	return m.wide.mulAdd(m.get(i+c), m.get(j+d), m.get(i+d).neg(), m.get(j+c)).Sign()
}

// Proportional reports whether row i is a positive multiple of row j, which is not zero.
func (m *Matrix) Proportional(i, j int) bool {
	a, b := m.Row(i), m.Row(j)
	for k := range a {
		if sign(a[k]) != sign(b[k]) {
			return false
		}
	}
	last := m.Last(j)
	for k := range last {
		if a[k] != 0 && m.Cross(i, j, k, last) != 0 {
			return false
		}
	}
	return true
}

// dot multiplies row j of points with the start of row i, if that can be done within 128 bits.
func (m *Matrix) dot(i int, points *Matrix, j int) (sum int128, ok bool) {
	point := points.Row(j)
	row := m.Row(i)[:len(point)]
	a, b := envelope(row), envelope(point)
	if a|b >= limit || bits.Len64(a)+bits.Len64(b)+bits.Len(uint(len(row))) > 126 {
		return sum, false
	}
	for k, cell := range row {
		sum = sum.add(mul128(cell, point[k]))
	}
	return sum, true
}

// SignsAt appends the sign of every row at the first of points, which have the same width.
func (m *Matrix) SignsAt(points *Matrix, signs []int8) []int8 {
	point := points.Row(0)
	narrow := bits.Len64(envelope(m.cells))+bits.Len64(envelope(point))+bits.Len(uint(m.width)) <= 62
	for i := range m.rows {
		if narrow {
			var sum int64
			for k, cell := range m.Row(i)[:len(point)] {
				sum += cell * point[k]
			}
			signs = append(signs, int8(sign(sum)))
		} else if sum, ok := m.dot(i, points, 0); ok {
			signs = append(signs, int8(sum.sign()))
		} else {
			signs = append(signs, int8(m.store().dot(m, i, points, 0).Sign()))
		}
	}
	return signs
}

// Dot returns the inner product of row j of points with the start of row i.
func (m *Matrix) Dot(i int, points *Matrix, j int) exact.Int {
	if sum, ok := m.dot(i, points, j); ok && int64(sum.high) == int64(sum.low)>>63 {
		return exact.NewInt(int64(sum.low))
	}
	return exact.IntFromBig(m.store().dot(m, i, points, j))
}
