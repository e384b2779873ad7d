package exact

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// A Var names a variable by a non-negative number. It prints as x0, x1 and so on.
type Var int

// String returns the variable's name.
func (v Var) String() string { return "x" + strconv.Itoa(int(v)) }

// A Term is a multiple of a variable.
type Term struct {
	Coeff Rat
	Var   Var
}

// An Affine is a constant plus a sum of terms.
type Affine struct {
	constant Rat
	terms    []Term // by increasing variable, without zero coefficients
}

// NewAffine returns the sum of constant and terms, which may come in any order and repeat variables.
func NewAffine(constant Rat, terms ...Term) Affine {
	if len(terms) == 0 {
		return Affine{constant: constant}
	}
	sorted, tidy := make([]Term, len(terms)), true
	for i := range terms {
		sorted[i] = terms[i]
		tidy = tidy && !terms[i].Coeff.num.IsZero() && (i == 0 || terms[i-1].Var < terms[i].Var)
	}
	if tidy {
		return Affine{constant, sorted}
	}
	slices.SortFunc(sorted, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	sum := sorted[:0]
	for _, t := range sorted {
		if last := len(sum) - 1; last >= 0 && sum[last].Var == t.Var {
			t.Coeff = t.Coeff.Add(sum[last].Coeff)
			sum = sum[:last]
		}
		if t.Coeff.Sign() != 0 {
			sum = append(sum, t)
		}
	}
	return Affine{constant, sum}
}

// Form returns constant + coeffs[0]*x0 + coeffs[1]*x1 + ....
func Form(constant int64, coeffs ...int64) Affine {
	terms := make([]Term, len(coeffs))
	for i, c := range coeffs {
		terms[i] = Term{NewInt(c).Rat(), Var(i)}
	}
	return NewAffine(NewInt(constant).Rat(), terms...)
}

// Const returns the constant of f.
func (f Affine) Const() Rat { return f.constant }

// NumTerms returns how many variables have a non-zero coefficient.
func (f Affine) NumTerms() int { return len(f.terms) }

// Terms yields each variable with its non-zero coefficient, in increasing order.
func (f Affine) Terms() iter.Seq2[Var, Rat] {
	return func(yield func(Var, Rat) bool) {
		for _, t := range f.terms {
			if !yield(t.Var, t.Coeff) {
				return
			}
		}
	}
}

// Coeff returns the coefficient of v.
func (f Affine) Coeff(v Var) Rat {
	i, found := slices.BinarySearchFunc(f.terms, v, func(t Term, v Var) int { return cmp.Compare(t.Var, v) })
	if !found {
		return Rat{}
	}
	return f.terms[i].Coeff
}

// Add returns f + g.
func (f Affine) Add(g Affine) Affine {
	sum := Affine{constant: f.constant.Add(g.constant)}
	a, b := f.terms, g.terms
	if len(a) == 0 {
		a, b = b, a
	}
	if len(b) == 0 {
		sum.terms = a
		return sum
	}
	sum.terms = make([]Term, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if a[0].Var > b[0].Var {
			a, b = b, a
		}
		t := a[0]
		if a = a[1:]; t.Var == b[0].Var {
			t.Coeff, b = t.Coeff.Add(b[0].Coeff), b[1:]
		}
		if t.Coeff.Sign() != 0 {
			sum.terms = append(sum.terms, t)
		}
	}
	sum.terms = append(append(sum.terms, a...), b...)
	return sum
}

// Sub returns f - g.
func (f Affine) Sub(g Affine) Affine { return f.Add(g.Neg()) }

// Neg returns -f.
func (f Affine) Neg() Affine { return f.Scale(NewRat(-1, 1)) }

// Scale returns k * f.
func (f Affine) Scale(k Rat) Affine {
	if k.Sign() == 0 {
		return Affine{}
	}
	terms := make([]Term, len(f.terms))
	for i, t := range f.terms {
		terms[i] = Term{t.Coeff.Mul(k), t.Var}
	}
	return Affine{f.constant.Mul(k), terms}
}

// Eval returns f at the point whose coordinate v is point[v]. Missing coordinates are 0.
func (f Affine) Eval(point []Rat) Rat {
	sum := f.constant
	for _, t := range f.terms {
		if int(t.Var) < len(point) {
			sum = sum.Add(t.Coeff.Mul(point[t.Var]))
		}
	}
	return sum
}

// Equal reports whether f and g are the same form.
func (f Affine) Equal(g Affine) bool {
	return f.constant.Cmp(g.constant) == 0 && slices.EqualFunc(f.terms, g.terms, func(a, b Term) bool {
		return a.Var == b.Var && a.Coeff.Cmp(b.Coeff) == 0
	})
}

// String returns f in the manner of "2*x0 - x3 + 1/2".
func (f Affine) String() string {
	var b strings.Builder
	write := func(k Rat, name string) {
		switch {
		case k.Sign() < 0 && b.Len() == 0:
			b.WriteString("-")
		case k.Sign() < 0:
			b.WriteString(" - ")
		case b.Len() > 0:
			b.WriteString(" + ")
		}
		switch size := strings.TrimPrefix(k.String(), "-"); {
		case name == "":
			b.WriteString(size)
		case size == "1":
			b.WriteString(name)
		default:
			b.WriteString(size + "*" + name)
		}
	}
	for _, t := range f.terms {
		write(t.Coeff, t.Var.String())
	}
	if f.constant.Sign() != 0 || b.Len() == 0 {
		write(f.constant, "")
	}
	return b.String()
}
