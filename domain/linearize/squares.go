package linearize

import "github.com/polyan/polyan/exact"

// completeSquares returns the forms whose squares cancel, one variable after another,
// the positive quadratic terms of p. If p is a sum of squares of affine forms, it is a
// sum of positive multiples of these squares and a constant.
func completeSquares(p exact.Polynomial) (forms []exact.Affine) {
	for range p.Vars() {
		form, weight, ok := leadingSquare(p)
		if !ok {
			break
		}
		forms = append(forms, form)
		p = p.Sub(form.Polynomial().Pow(2).Scale(weight))
	}
	return forms
}

// leadingSquare returns weight * form^2 that takes some variable out of the terms of p up to degree 2.
func leadingSquare(p exact.Polynomial) (form exact.Affine, weight exact.Rat, ok bool) {
	for _, v := range p.Vars() {
		weight = p.Coeff(exact.NewMonomial(v, v))
		if weight.Sign() <= 0 {
			continue
		}
		// The derivative by v, over twice the weight.
		var derivative exact.Polynomial
		for m, k := range p.Terms() {
			if rest, divides := m.Quo(exact.NewMonomial(v)); divides && m.Degree() <= 2 {
				derivative = derivative.Add(rest.Times(k.Mul(exact.NewRat(int64(m.Exponent(v)), 2)).Quo(weight)))
			}
		}
		form, _ = derivative.Affine()
		return form, weight, true
	}
	return form, weight, false
}

// squaresFor returns affine forms whose squares may help to write p as a sum of products.
func squaresFor(p exact.Polynomial) []exact.Affine {
	if p.Degree() < 2 {
		return nil
	}
	linear, _ := p.Affine()
	// Linear terms may be better left to the constraints than drawn into the squares.
	return append(completeSquares(p), completeSquares(p.Sub(linear.Polynomial()))...)
}
