package matrix

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/polyan/polyan/exact"
)

// AppendForm adds the row scale*f, for the least positive integer scale that clears the denominators.
// The coefficient of v goes to column(v).
func (m *Matrix) AppendForm(f exact.Affine, column func(exact.Var) int) (scale exact.Int) {
	i := m.Append()
	scale = f.Const().Den()
	m.Set(i, 0, f.Const().Num())
	for v, k := range f.Terms() {
		m.Set(i, column(v), k.Num())
		if !k.IsInt() {
			scale = scale.Mul(k.Den().Div(scale.GCD(k.Den())))
		}
	}
	if !scale.IsOne() {
		m.Set(i, 0, f.Const().Num().Mul(scale.Div(f.Const().Den())))
		for v, k := range f.Terms() {
			m.Set(i, column(v), k.Num().Mul(scale.Div(k.Den())))
		}
	}
	return scale
}

// Numbered is the column of a variable when variables are numbered from 0 without gaps.
func Numbered(v exact.Var) int { return int(v) + 1 }

// WidthOf returns the width of a row that holds f in [Numbered] columns.
func WidthOf(f exact.Affine) int {
	width := 1
	for v := range f.Terms() {
		width = Numbered(v) + 1
	}
	return width
}

// Form returns a row as the affine form in which column k+1 belongs to vars[k]. It ignores later columns.
func (m *Matrix) Form(i int, vars []exact.Var) exact.Affine {
	terms := make([]exact.Term, 0, 8)
	for k, cell := range m.Row(i)[1:][:len(vars)] {
		if cell != 0 {
			terms = append(terms, exact.Term{Coeff: m.At(i, k+1).Rat(), Var: vars[k]})
		}
	}
	return exact.NewAffine(m.At(i, 0).Rat(), terms...)
}

// Bits returns about the length of the largest entry of a row after the constant.
func (m *Matrix) Bits(i int) int { return bits.Len64(envelope(m.Row(i)[1:])) }

// Floats fills dst with an approximation of a positive multiple of the start of a row.
func (m *Matrix) Floats(i int, dst []float64) {
	row := m.Row(i)[:len(dst)]
	if m.wide == nil || envelope(row) < limit {
		for k, cell := range row {
			dst[k] = float64(cell)
		}
		return
	}
	excess := 0
	for k := range row {
		if e := m.Entry(i, k); e.magnitude != nil {
			excess = max(excess, e.magnitude.BitLen()-62)
		}
	}
	for k, cell := range row {
		fraction, exponent := float64(cell), 0
		if marked(cell) {
			fraction, exponent = leading(m.Entry(i, k).magnitude.Bits())
			fraction *= float64(sign(cell))
		}
		dst[k] = math.Ldexp(fraction, exponent-excess)
	}
}

// leading approximates a number as fraction * 2^exponent.
func leading(digits []big.Word) (fraction float64, exponent int) {
	first := max(0, len(digits)-3)
	for k := len(digits) - 1; k >= first; k-- {
		fraction = float64(fraction*(1<<bits.UintSize)) + float64(digits[k])
	}
	return fraction, first * bits.UintSize
}

// AppendRounded adds the point nearest to x whose denominator is 2^precision,
// and reports false instead if a cell cannot hold that.
func (m *Matrix) AppendRounded(x []float64, precision int) bool {
	if precision < 0 || precision > 60 {
		return false
	}
	i := m.Append()
	row := m.Row(i)
	row[0] = 1 << precision
	for k := range x {
		rounded := math.RoundToEven(x[k] * float64(row[0]))
		if !(math.Abs(rounded) < limit) {
			m.truncate(i)
			return false
		}
		row[k+1] = int64(rounded)
	}
	return true
}
