package tableau

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// A Row is a dense affine form with integer coefficients; the constant is at index 0.
// A point is written the same way, with its positive denominator at index 0.
type Row []exact.Int

// NewRows returns n zero rows of the given width in one allocation.
func NewRows(n, width int) []Row {
	cells := make(Row, n*width)
	rows := make([]Row, n)
	for i := range rows {
		rows[i] = cells[i*width : (i+1)*width : (i+1)*width]
	}
	return rows
}

// Fill sets the zero row r to scale*f for the least positive integer scale that clears
// the denominators. The coefficient of v goes to index column(v).
func (r Row) Fill(f exact.Affine, column func(exact.Var) int) (scale exact.Int) {
	scale = f.Const().Den()
	for _, k := range f.Terms() {
		if !k.IsInt() {
			scale = scale.Mul(k.Den().Div(scale.GCD(k.Den())))
		}
	}
	scaled := func(k exact.Rat) exact.Int {
		if scale.IsOne() {
			return k.Num()
		}
		return k.Num().Mul(scale.Div(k.Den()))
	}
	r[0] = scaled(f.Const())
	for v, k := range f.Terms() {
		r[column(v)] = scaled(k)
	}
	return scale
}

// Numbered is the column function for variables numbered from 0 without gaps.
func Numbered(v exact.Var) int { return int(v) + 1 }

// Affine returns r as a form in which index i belongs to variable(i).
func (r Row) Affine(variable func(column int) exact.Var) exact.Affine {
	var buffer [8]exact.Term
	terms := buffer[:0]
	for i := 1; i < len(r); i++ {
		if !r[i].IsZero() {
			terms = append(terms, exact.Term{Coeff: r[i].Rat(), Var: variable(i)})
		}
	}
	return exact.NewAffine(r[0].Rat(), terms...)
}

// Content returns the greatest common divisor of the entries.
func (r Row) Content() exact.Int {
	var g exact.Int
	for i := len(r) - 1; i >= 0 && !g.IsOne(); i-- {
		if !r[i].IsZero() {
			g = r[i].GCD(g)
		}
	}
	return g
}

// Reduce divides r by its content.
func (r Row) Reduce() {
	if g := r.Content(); !g.IsZero() && !g.IsOne() {
		for i := range r {
			r[i] = r[i].Div(g)
		}
	}
}

// Negate flips the sign of every entry.
func (r Row) Negate() {
	for i := range r {
		r[i] = r[i].Neg()
	}
}

// Combine sets r to a*x + b*y. It may be x or y itself.
func (r Row) Combine(a exact.Int, x Row, b exact.Int, y Row) {
	for i := range r {
		r[i] = exact.MulAdd(a, x[i], b, y[i])
	}
}

// Cancel clears r[column] by adding a multiple of pivot to a positive multiple of r.
func (r Row) Cancel(pivot Row, column int) {
	if r[column].IsZero() {
		return
	}
	a, b := pivot[column], r[column].Neg()
	if a.Sign() < 0 {
		a, b = a.Neg(), b.Neg()
	}
	r.Combine(a, r, b, pivot)
	r.Reduce()
}

// Dot returns the inner product, whose sign is that of the form r at the point p.
func (r Row) Dot(p Row) exact.Int {
	var sum exact.Int
	for i := range r {
		sum = sum.Add(r[i].Mul(p[i]))
	}
	return sum
}

// Last returns the highest index with a non-zero entry, or -1.
func (r Row) Last() int {
	i := len(r) - 1
	for i >= 0 && r[i].IsZero() {
		i--
	}
	return i
}

// Compare orders rows of one width lexicographically.
func Compare(a, b Row) int { return slices.CompareFunc(a, b, exact.Int.Cmp) }

// Proportion returns the sign of k if a = k*b, and false if there is no such k. The row b is not zero.
func Proportion(a, b Row) (sign int, ok bool) {
	last := b.Last()
	for i := range a {
		if a[i].IsZero() && b[i].IsZero() {
			continue
		}
		if a[i].Mul(b[last]).Cmp(b[i].Mul(a[last])) != 0 {
			return 0, false
		}
	}
	return a[last].Sign() * b[last].Sign(), true
}
