package sos

import (
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/cone"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// A bound that is attained leaves no margin for rounding errors, so its certificate must be an identity.

func toExact(p inequality.Polynomial) (sum exact.Polynomial) {
	for m, k := range p {
		vars := make([]exact.Var, len(m))
		for i := range vars {
			vars[i] = exact.Var(m[i])
		}
		sum = sum.Add(exact.NewMonomial(vars...).Times(exact.RatFromBig(k)))
	}
	return sum
}

func fromExact(p exact.Polynomial) inequality.Polynomial {
	poly := inequality.Polynomial{}
	for m, k := range p.Terms() {
		var factors []byte
		for v, n := range m.Powers() {
			factors = append(factors, slices.Repeat([]byte{byte(v)}, n)...)
		}
		poly[inequality.Monomial(factors)] = k.Big()
	}
	return poly
}

// Identity looks for products that add up to exactly sign times the target, less the given ones, by one linear
// program over products of constraints and squares of affine forms, those of roots among them. If it finds
// that the constraints contradict each other instead, the sign that it returns is 0.
func Identity(l *inequality.Lifting, sign int, given []inequality.Product, roots []inequality.Polynomial) (_ int, products []inequality.Product, ok bool) {
	const maxSteps = 300
	goal := linearize.Goal{Claim: toExact(l.Target).Scale(exact.NewRat(int64(sign), 1))}
	for _, c := range l.Constraints {
		goal.Hypotheses = append(goal.Hypotheses, linearize.Hypothesis{Poly: toExact(c.Poly), Equality: c.Relation == inequality.Zero})
	}
	for _, root := range roots {
		goal.Hypotheses = append(goal.Hypotheses, linearize.Hypothesis{Poly: toExact(root).Pow(2)})
	}
	for _, p := range given {
		goal.Claim = goal.Claim.Sub(expand(l, p).Scale(exact.RatFromBig(p.Weight)))
	}
	proof, ok := linearize.Prove(goal, maxSteps)
	if !ok {
		return 0, nil, false
	}
	products = flatten(l, roots, proof)
	for _, p := range products {
		goal.Claim = goal.Claim.Sub(expand(l, p).Scale(exact.RatFromBig(p.Weight)))
	}
	if !goal.Claim.IsZero() {
		return 0, products, true
	}
	return sign, append(products, given...), true
}

// flatten multiplies out the lemmas of a proof, which are sums of constraints.
func flatten(l *inequality.Lifting, roots []inequality.Polynomial, proof linearize.Proof) (products []inequality.Product) {
	var distribute func(weight exact.Rat, facts, done []int, root exact.Polynomial, zero bool)
	distribute = func(weight exact.Rat, facts, done []int, root exact.Polynomial, zero bool) {
		switch {
		case len(facts) == 0 && zero:
			products = append(products, inequality.Product{Weight: weight.Big(), Constraints: done, Poly: fromExact(root.Pow(2))})
		case len(facts) == 0:
			products = append(products, inequality.Product{Weight: weight.Big(), Constraints: done, Poly: fromExact(root)})
		case facts[0] < len(l.Constraints):
			zero = zero || l.Constraints[facts[0]].Relation == inequality.Zero
			distribute(weight, facts[1:], append(slices.Clip(done), facts[0]), root, zero)
		case facts[0] < len(l.Constraints)+len(roots):
			distribute(weight, facts[1:], done, root.Mul(toExact(roots[facts[0]-len(l.Constraints)])), zero)
		default:
			lemma := proof.Lemmas[facts[0]-len(l.Constraints)-len(roots)]
			for _, p := range lemma.Products {
				distribute(weight.Mul(p.Coeff), slices.Concat(p.Facts, facts[1:]), done, root, zero)
			}
			for _, m := range lemma.Multiples {
				distribute(weight.Mul(m.By.Coeff(exact.Monomial{})), append([]int{m.Fact}, facts[1:]...), done, root, zero)
			}
		}
	}
	for _, p := range proof.Sum.Products {
		root := exact.NewRat(1, 1).Polynomial()
		for _, form := range p.Squares {
			root = root.Mul(form.Polynomial())
		}
		distribute(p.Coeff, p.Facts, nil, root, false)
	}
	for _, m := range proof.Sum.Multiples {
		products = append(products, inequality.Product{Weight: big.NewRat(1, 1), Constraints: []int{m.Fact}, Poly: fromExact(m.By)})
	}
	return products
}

func isEquality(l *inequality.Lifting, p inequality.Product) bool {
	return slices.ContainsFunc(p.Constraints, func(i int) bool { return l.Constraints[i].Relation == inequality.Zero })
}

// expand returns a product without its weight.
func expand(l *inequality.Lifting, p inequality.Product) exact.Polynomial {
	product := exact.NewRat(1, 1).Polynomial()
	if p.Poly != nil {
		if product = toExact(p.Poly); !isEquality(l, p) {
			product = product.Pow(2)
		}
	}
	for _, i := range p.Constraints {
		product = product.Mul(toExact(l.Constraints[i].Poly))
	}
	return product
}

// maxCandidates limits the linear program of Sharpen.
const maxCandidates = 600

// Sharpen tries to turn a solution whose bound is about 0 into an identity. All its squares vanish where the bound is
// attained, and the space that they span often has a basis of simple fractions. A linear program weights squares from it.
// The work is about its floating-point operations.
func (s Solution) Sharpen() (_ []inequality.Product, work float64, ok bool) {
	if s.Least < -1e-5*s.target.scale {
		return nil, 0, false
	}
	for _, tolerance := range []float64{1e-5, 1e-3} {
		candidates := []inequality.Product{{}}
		for k, m := range s.squares {
			for _, root := range rationalRoots(decompose(s.point.Blocks[k], tolerance), m.basis, tolerance) {
				candidates = append(candidates, inequality.Product{Constraints: m.constraints, Poly: fromExact(root)})
			}
		}
		for _, m := range s.signed {
			for _, monomial := range m.basis {
				candidates = append(candidates, inequality.Product{Constraints: m.constraints, Poly: inequality.Polynomial{monomial: big.NewRat(1, 1)}})
			}
		}
		if len(candidates) > maxCandidates {
			continue
		}
		work += 4 * math.Pow(float64(len(candidates)), 3)
		if products, ok := s.weigh(candidates); ok {
			return products, work, true
		}
	}
	return nil, work, false
}

// rationalRoots returns the reduced echelon basis of the span of some squares' roots, the sums and differences
// of its pairs, and the roots themselves moved into that span.
func rationalRoots(squares []square, basis []inequality.Monomial, tolerance float64) (roots []exact.Polynomial) {
	fraction := func(x float64) exact.Rat { return exact.RatFromBig(decimal.Fraction(x, tolerance)) }
	echelon, polys := make([][]float64, len(squares)), make([]exact.Polynomial, len(squares))
	for i, sq := range slices.Backward(squares) {
		echelon[i] = slices.Clone(sq.coeffs)
		var moved exact.Polynomial
		for j := i + 1; j < len(squares); j++ {
			floats.AddScaled(echelon[i], -sq.coeffs[squares[j].pivot], echelon[j])
			moved = moved.Add(polys[j].Scale(fraction(sq.coeffs[squares[j].pivot])))
		}
		for j, c := range echelon[i] {
			polys[i] = polys[i].Add(toExact(inequality.Polynomial{basis[j]: fraction(c).Big()}))
		}
		if roots = append(roots, polys[i]); !moved.IsZero() {
			roots = append(roots, polys[i].Add(moved))
		}
		for _, other := range polys[i+1 : min(i+4, len(polys))] {
			roots = append(roots, polys[i].Add(other), polys[i].Sub(other))
		}
	}
	return roots
}

// weigh finds weights under which the candidates add up to the target.
func (s Solution) weigh(candidates []inequality.Product) (products []inequality.Product, ok bool) {
	generators := make([]cone.Generator, len(candidates))
	for j, p := range candidates {
		generators[j] = cone.Generator{Poly: expand(s.lifting, p), Free: isEquality(s.lifting, p)}
	}
	system, ok := cone.New(generators, toExact(s.lifting.Target).Scale(exact.NewRat(int64(s.sign), 1)), 0)
	if !ok {
		return nil, false
	}
	weights, ok := system.Solve()
	for _, w := range weights {
		candidates[w.Generator].Weight = w.Value.Big()
		products = append(products, candidates[w.Generator])
	}
	return products, ok
}
