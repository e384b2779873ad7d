package rays

import (
	"math"
	"math/bits"

	"github.com/polyan/polyan/internal/lp/matrix"
)

// A signer finds the signs of rows at a ray: in one word if that is enough,
// else in floating point if the error cannot matter, and else with numbers of any size.
type signer struct {
	exact   matrix.Matrix
	room    int       // the bits that a ray may have for all sums to fit in a word
	rounded []float64 // the rows; made when first needed
	largest []float64 // the magnitudes in each of their columns
	point   []float64
}

func newSigner(rows *matrix.Matrix, order []int) signer {
	s, widest := signer{exact: matrix.New(rows.Width(), len(order))}, 0
	for _, i := range order {
		widest = max(widest, length(s.exact.Row(s.exact.AppendRow(rows, i))))
	}
	s.room = 62 - widest - bits.Len(uint(rows.Width()))
	return s
}

// length returns the bits of the largest cell, which are more than 62 if it stands for a larger entry.
func length(cells []int64) int {
	var all int64
	for _, cell := range cells {
		all |= max(cell, -cell)
	}
	return bits.Len64(uint64(all))
}

// firstNegative returns the first row, from the given one on, that is negative at a row of points, or
// else the number of rows. It tells r of those on the way that are zero.
func (s *signer) firstNegative(points *matrix.Matrix, at, from int, r *ray) int {
	point, n := points.Row(at)[:s.exact.Width()], s.exact.Len()
	if length(point) > s.room {
		return s.firstNegativeWide(points, at, from, r)
	}
	for row := from; row < n; row++ {
		var sum int64
		for k, cell := range s.exact.Row(row)[:len(point)] {
			sum += cell * point[k]
		}
		if sum < 0 {
			return row
		} else if sum == 0 {
			r.addZero(row)
		}
	}
	return n
}

// underflow exceeds all that a sum can lose to entries too small for a float64, since no entry is above 2^63.
const underflow = 1e-280

// firstNegativeWide is firstNegative for sums that may not fit in a word.
//
// Soundness: a rounded entry is off by at most 4 parts in 2^53, and each of the w products and sums adds one
// part. So the sum is off by less than w+9 parts of the sum of the magnitudes, and the margin is twice that.
func (s *signer) firstNegativeWide(points *matrix.Matrix, at, from int, r *ray) int {
	if s.rounded == nil {
		s.round()
	}
	width, n := s.exact.Width(), s.exact.Len()
	point, margin := s.point, float64(width+9)*0x1p-52
	points.Floats(at, point)
	doubt := func(row []float64) float64 {
		size := 0.0
		for k, x := range row {
			size += math.Abs(x * point[k])
		}
		return margin*size + underflow
	}
	mostDoubt := doubt(s.largest)
	for row := from; row < n; row++ {
		rounded, sum := s.rounded[row*width:][:len(point)], 0.0
		for k, x := range rounded {
			sum += x * point[k]
		}
		if sum > mostDoubt {
			continue
		}
		if math.Abs(sum) <= doubt(rounded) {
			sum = float64(points.Dot(at, &s.exact, row).Sign())
		}
		if sum < 0 {
			return row
		} else if sum == 0 {
			r.addZero(row)
		}
	}
	return n
}

func (s *signer) round() {
	width := s.exact.Width()
	s.rounded, s.largest, s.point = make([]float64, s.exact.Len()*width), make([]float64, width), make([]float64, width)
	for row := range s.exact.Len() {
		rounded := s.rounded[row*width:][:width]
		s.exact.Floats(row, rounded)
		for k, x := range rounded {
			s.largest[k] = max(s.largest[k], math.Abs(x))
		}
	}
}
