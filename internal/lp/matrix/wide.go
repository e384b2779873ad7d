package matrix

import "math/big"

// A wideStore holds the entries that do not fit their cells, and the space to compute with them.
type wideStore struct {
	magnitudes []*big.Int // by cell; meaningful where the cell is a mark

	left, right, sum, term, rest big.Int
	divisor                      divisor128 // the last one used

	// Results are cut from these, which saves two allocations each.
	headers []big.Int
	words   []big.Word
	made    int
}

func (m *Matrix) store() *wideStore {
	if m.wide == nil {
		m.wide = new(wideStore)
	}
	return m.wide
}

func (m *Matrix) putMagnitude(at int, magnitude *big.Int) {
	w := m.store()
	if at >= len(w.magnitudes) {
		w.magnitudes = append(w.magnitudes, make([]*big.Int, cap(m.cells)-len(w.magnitudes))...)
	}
	w.magnitudes[at] = magnitude
}

// size returns the magnitude of e, not to be modified, using scratch for a small one.
func (e Entry) size(scratch *big.Int) *big.Int {
	if e.magnitude != nil {
		return e.magnitude
	}
	return scratch.SetUint64(abs(e.cell))
}

// product sets z to a*b.
func (w *wideStore) product(z *big.Int, a, b Entry) *big.Int {
	z.Mul(a.size(&w.left), b.size(&w.right))
	if a.cell^b.cell < 0 {
		z.Neg(z)
	}
	return z
}

// mulAdd returns a*x + b*y in scratch space.
func (w *wideStore) mulAdd(a, x, b, y Entry) *big.Int {
	return w.sum.Add(w.product(&w.sum, a, x), w.product(&w.term, b, y))
}

// quotient returns n/d for a positive d that divides n.
func (w *wideStore) quotient(n *big.Int, d Entry) Entry {
	if d.cell != 1 {
		n, _ = w.term.QuoRem(n, d.size(&w.left), &w.rest)
	}
	if n.BitLen() <= 62 {
		return Entry{cell: n.Int64()}
	}
	return w.keep(n.Sign(), n.Bits())
}

// keep returns a wide entry with a copy of the digits.
func (w *wideStore) keep(sign int, digits []big.Word) Entry {
	w.made++
	batch := min(w.made, 64)
	if len(w.headers) == 0 {
		w.headers = make([]big.Int, batch)
	}
	if len(w.words) < len(digits) {
		w.words = make([]big.Word, batch*len(digits))
	}
	copy(w.words, digits)
	magnitude := w.headers[0].SetBits(w.words[:len(digits):len(digits)])
	w.headers, w.words = w.headers[1:], w.words[len(digits):]
	return Entry{int64(sign) * mark, magnitude}
}

// reduceWide is Reduce for a row with a mark in it.
func (m *Matrix) reduceWide(i int) {
	w := m.wide
	var content big.Int
	for column, cell := range m.Row(i) {
		if cell == 0 {
			continue
		}
		size := m.Entry(i, column).size(&w.left)
		if content.Sign() != 0 {
			w.term.QuoRem(size, &content, &w.rest)
			size = &w.rest
		}
		if size.Sign() != 0 && content.GCD(nil, nil, &content, size).BitLen() == 1 {
			return
		}
	}
	d := w.quotient(&content, One())
	for column := range m.width {
		m.SetEntry(i, column, w.quotient(w.product(&w.sum, m.Entry(i, column), One()), d))
	}
}

// dot returns an inner product in scratch space.
func (w *wideStore) dot(m *Matrix, i int, points *Matrix, j int) *big.Int {
	w.sum.SetUint64(0)
	for column := range points.width {
		w.sum.Add(&w.sum, w.product(&w.term, m.Entry(i, column), points.Entry(j, column)))
	}
	return &w.sum
}
