package sos

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/domain/bound/internal/sdp"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// A Solution is the best that the solver reached.
type Solution struct {
	*Relaxation
	point sdp.Point

	// Least is about the bound that Products gives.
	Least float64
}

// Solve stops as soon as the bound is safely above 0, or is known well enough and is not.
func (r *Relaxation) Solve(ctx context.Context) (s Solution, ok bool) {
	best := math.Inf(-1)
	for p := range r.problem.Iterates() {
		// On the cube no monomial exceeds 1, so the residual is the most that the missed rows can cost.
		least, most := r.constantOfTarget-p.Primal-p.Residual, r.constantOfTarget-p.DualValue
		if least > best {
			best, s, ok = least, Solution{r, p, least * r.target.scale}, true
		}
		if least > 1e-9*(1+math.Abs(p.Primal)) || p.DualResidual < 1e-4 && most < -1e-5 && least > 1.1*most || ctx.Err() != nil {
			break
		}
	}
	return s, ok
}

// Minimizer returns a polynomial's value at the first moments, which is where the relaxation is weakest.
func (s Solution) Minimizer(p inequality.Polynomial) (sum float64) {
	rounded := newPolynomial(p)
	for _, t := range rounded.terms {
		for i := range len(t.monomial) {
			moment := 0.0
			if row, ok := s.rows[t.monomial[i:i+1]]; ok {
				moment = -s.point.Dual[row]
			}
			t.coeff *= min(max(moment, -1), 1)
		}
		sum += t.coeff
	}
	return sum * rounded.scale
}

// A square is weight times the square of a polynomial, whose largest coefficient is 1 and is at pivot.
type square struct {
	weight float64
	coeffs []float64
	pivot  int
}

// decompose writes a Gram matrix as a sum of squares, the heaviest first, and leaves out those below a weight.
func decompose(gram *mat.Dense, negligible float64) (squares []square) {
	rest, size := mat.DenseCopyOf(gram), gram.RawMatrix().Rows
	for range size {
		var s square
		for i := range size {
			if rest.At(i, i) > s.weight {
				s.weight, s.pivot = rest.At(i, i), i
			}
		}
		if s.weight <= negligible {
			break
		}
		s.coeffs = floats.ScaleTo(make([]float64, size), 1/s.weight, rest.RawRowView(s.pivot))
		for i, c := range s.coeffs {
			floats.AddScaled(rest.RawRowView(i), -c*s.weight, s.coeffs)
		}
		squares = append(squares, s)
	}
	return squares
}

// Products returns the solution in rational numbers, rounded as far as the margin of the bound allows.
func (s Solution) Products() (products []inequality.Product) {
	size := float64(len(s.rows)) * (1 + math.Abs(s.point.Primal))
	grain := min(max(s.Least/s.target.scale/size/100, 1e-15), 1e-4)
	add := func(m multiplier, weight float64, coeffs []float64) {
		poly := inequality.Polynomial{}
		for i, c := range coeffs {
			if rounded := decimal.Near(c, grain); rounded.Sign() != 0 {
				poly[m.basis[i]] = rounded
			}
		}
		if weight *= s.target.scale / m.product.scale; len(poly) > 0 && weight <= math.MaxFloat64 {
			products = append(products, inequality.Product{Weight: decimal.Near(weight, weight*grain), Constraints: m.constraints, Poly: poly})
		}
	}
	for k, m := range s.squares {
		for _, sq := range decompose(s.point.Blocks[k], grain/100) {
			add(m, sq.weight, sq.coeffs)
		}
	}
	free := s.point.Free
	for _, m := range s.signed {
		add(m, 1, free[:len(m.basis)])
		free = free[len(m.basis):]
	}
	return products
}
