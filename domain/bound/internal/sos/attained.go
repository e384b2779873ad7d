package sos

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// An End says that a variable of the cube is 1, or -1.
type End struct{ Variable, Sign int }

// distance returns how far its variable is from an end.
func (e End) distance() exact.Polynomial {
	return exact.NewRat(1, 1).Polynomial().Sub(exact.Var(e.Variable).Polynomial().Scale(exact.NewRat(int64(e.Sign), 1)))
}

// CornerSquares returns squares that vanish at a corner of the cube, and take the negative mixed terms from the
// target's second derivative there. What they leave of it has positive coefficients only. It returns none unless
// that derivative is positive definite in two or more variables.
func CornerSquares(l *inequality.Lifting, corner []End) (squares []inequality.Product) {
	// In shifted, each variable of the corner stands for its distance from there. The others are taken at 0.
	values := map[byte]exact.Polynomial{}
	for _, e := range corner {
		values[byte(e.Variable)] = End{e.Variable, 1}.distance().Scale(exact.NewRat(int64(e.Sign), 1))
	}
	shifted := substituted(l.Target, values)
	// Along a variable in which the target rises, the slope outweighs all else.
	hasSlope := func(e End) bool { return shifted.Coeff(exact.NewMonomial(exact.Var(e.Variable))).Sign() != 0 }
	flat := slices.DeleteFunc(slices.Clone(corner), hasSlope)
	bend := func(i, j int) float64 {
		return decimal.Float(shifted.Coeff(exact.NewMonomial(exact.Var(flat[i].Variable), exact.Var(flat[j].Variable))).Big())
	}
	for kept := 0.5; kept > 1e-4 && len(flat) > 1; kept /= 2 {
		taken := mat.NewSymDense(len(flat), nil)
		for i := range flat {
			taken.SetSym(i, i, (1-kept)*bend(i, i))
			for j := range i {
				taken.SetSym(i, j, bend(i, j)/2-kept*math.Sqrt(bend(i, i)*bend(j, j)))
			}
		}
		var factors mat.Cholesky
		if size := mat.Norm(taken, 1); !(size < 1e300) || math.IsNaN(mat.Sum(taken)) || !factors.Factorize(taken) {
			continue
		}
		for i := range flat {
			var root exact.Polynomial
			for j := i; j < len(flat); j++ {
				root = root.Add(flat[j].distance().Scale(exact.RatFromBig(decimal.Round(factors.RawU().At(i, j), 8))))
			}
			squares = append(squares, inequality.Product{Weight: big.NewRat(1, 1), Poly: fromExact(root)})
		}
		break
	}
	return squares
}

// substituted returns p with a polynomial in the place of each variable, or 0 if it has none.
func substituted(p inequality.Polynomial, values map[byte]exact.Polynomial) (sum exact.Polynomial) {
	for m, k := range p {
		term := exact.RatFromBig(k).Polynomial()
		for _, v := range []byte(m) {
			term = term.Mul(values[v])
		}
		sum = sum.Add(term)
	}
	return sum
}

// maxSubstituted limits the terms of a polynomial that InTermsOf writes out.
const maxSubstituted = 500

// InTermsOf writes the target as a polynomial in some linear constraints, each of which has one variable that those
// before it have not. It returns the terms as products, if no coefficient is negative.
func InTermsOf(l *inequality.Lifting, constraints []int) (products []inequality.Product, ok bool) {
	if len(l.Target) > maxSubstituted {
		return nil, false
	}
	values := map[byte]exact.Polynomial{}
	for i, number := range constraints {
		c := l.Constraints[number].Poly
		monomials := slices.Collect(maps.Keys(c))
		next := slices.IndexFunc(monomials, func(m inequality.Monomial) bool { return len(m) == 1 && values[m[0]].IsZero() })
		if next < 0 {
			return nil, false
		}
		inverse := exact.RatFromBig(new(big.Rat).Inv(c[monomials[next]]))
		values[monomials[next][0]] = exact.Var(i).Polynomial().Sub(substituted(c, values)).Scale(inverse)
	}
	terms := fromExact(substituted(l.Target, values))
	for _, m := range slices.Sorted(maps.Keys(terms)) {
		if terms[m].Sign() < 0 {
			return nil, false
		}
		product := inequality.Product{Weight: terms[m]}
		for _, i := range []byte(m) {
			product.Constraints = append(product.Constraints, constraints[i])
		}
		products = append(products, product)
	}
	return products, true
}
