package linearize

import (
	"context"
	"math/big"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp"
)

// An axis is one side of a box.
type axis struct {
	variable exact.Var
	span
	degree, stride       int
	lowerFact, upperFact int
}

// index returns the position along a of the control point with the given number.
func (a axis) index(point int) int { return point / a.stride % (a.degree + 1) }

// A controlNet is the nonlinear terms of a guard in the Bernstein basis of a box.
type controlNet struct {
	d      *derivation
	linear exact.Affine // the other terms
	axes   []axis
	coeffs []exact.Rat
}

func newControlNet(d *derivation, guard exact.Polynomial, vars []exact.Var, spans map[exact.Var]span, elevation int) controlNet {
	net, size := controlNet{d: d}, 1
	net.linear, _ = guard.Affine()
	unit := guard.Sub(net.linear.Polynomial())
	for _, v := range vars {
		a := axis{v, spans[v], degreeIn(guard, v) + elevation, size, d.limit(spans[v].lower), d.limit(spans[v].upper)}
		net.axes, size = append(net.axes, a), size*(a.degree+1)
		unit = unit.Substitute(v, v.Polynomial().Scale(a.width()).Add(a.lower.value.Polynomial()))
	}
	net.coeffs = make([]exact.Rat, size)
	for m, k := range unit.Terms() {
		point := 0
		for _, a := range net.axes {
			n := m.Exponent(a.variable)
			point, k = point+n*a.stride, k.Quo(binomial(a.degree, n))
		}
		net.coeffs[point] = k
	}
	// Repeated running sums apply Pascal's triangle along each axis.
	for _, a := range net.axes {
		for from := range a.degree {
			for point := size - 1; point >= 0; point-- {
				if a.index(point) > from {
					net.coeffs[point] = net.coeffs[point].Add(net.coeffs[point-a.stride])
				}
			}
		}
	}
	return net
}

func binomial(n, k int) exact.Rat {
	return exact.IntFromBig(new(big.Int).Binomial(int64(n), int64(k))).Rat()
}

// cut adds a cut for each upper face of the hull of the control points.
//
// Soundness: an affine form is its own Bernstein expansion, with its values at the control points
// as coefficients. If those are no less than the guard's, the difference is a sum of basis polynomials.
func (net controlNet) cut(ctx context.Context, maxSteps int) error {
	// The parameters are coordinates in the unit cube. The decision variables are how far the plane
	// is above the first control point, and the positive and negative part of each slope.
	problem := plp.Problem{Costs: []exact.Affine{exact.Form(1)}, MaxSteps: maxSteps}
	for i := range net.axes {
		t := exact.NewAffine(exact.Rat{}, exact.Term{Coeff: one(), Var: exact.Var(i)})
		problem.Costs = append(problem.Costs, t, t.Neg())
		problem.Domain = append(problem.Domain, t, exact.Form(1).Sub(t))
	}
	gaps := make([]exact.Affine, len(net.coeffs))
	for point, coeff := range net.coeffs {
		terms := []exact.Term{{Coeff: one()}}
		for i, a := range net.axes {
			t := exact.NewRat(int64(a.index(point)), int64(a.degree))
			terms = append(terms, exact.Term{Coeff: t, Var: exact.Var(2*i + 1)}, exact.Term{Coeff: t.Neg(), Var: exact.Var(2*i + 2)})
		}
		if gaps[point] = exact.NewAffine(net.coeffs[0].Sub(coeff), terms...); !net.sunken(point) {
			problem.Constraints = append(problem.Constraints, gaps[point].AtLeastZero())
		}
	}
	regions, err := plp.Solve(ctx, problem)
	for _, r := range regions {
		form := net.linear.Add(exact.NewAffine(net.coeffs[0].Add(r.Optimum.Const())))
		for i, a := range net.axes {
			form = form.Add(a.lower.form.Scale(r.Optimum.Coeff(exact.Var(i)).Quo(a.width())))
		}
		net.d.cut(form, func() (sum Sum) {
			for point, gap := range gaps {
				if gap := gap.Eval(r.Solution); gap.Sign() != 0 {
					sum.Products = append(sum.Products, net.basis(point, gap))
				}
			}
			return sum
		})
	}
	return err
}

// sunken reports whether a control point is no higher than the line through two neighbours, and so no vertex of the hull.
func (net controlNet) sunken(point int) bool {
	return slices.ContainsFunc(net.axes, func(a axis) bool {
		c := net.coeffs
		return a.index(point)%a.degree != 0 && c[point].Add(c[point]).Cmp(c[point-a.stride].Add(c[point+a.stride])) <= 0
	})
}

// basis returns k times the basis polynomial of a control point.
func (net controlNet) basis(point int, k exact.Rat) Product {
	p := Product{Coeff: k}
	for _, a := range net.axes {
		n := a.index(point)
		p.Coeff = p.Coeff.Mul(binomial(a.degree, n))
		for range a.degree {
			p.Coeff = p.Coeff.Quo(a.width())
		}
		p.Facts = slices.Concat(p.Facts, slices.Repeat([]int{a.lowerFact}, n), slices.Repeat([]int{a.upperFact}, a.degree-n))
	}
	return p
}
