package linearize

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/cone"
	"github.com/polyan/polyan/plp"
)

// Handelman is the method that adds products of the polyhedron's constraints to the guard until its
// nonlinear terms cancel. A parametric linear program finds, for each region of the polyhedron,
// the least affine form that can be had that way. The polyhedron need not be bounded.
//
// It takes every product that shares a monomial with the guard or with another product taken. If
// they are too many it takes only products with the bounds of variables. If they cannot cancel
// the terms it adds squares, and then products of a higher degree. Short of steps, it adds the
// cuts of the other two methods.
type Handelman struct {
	// Elevation is how far above the degree of the guard the first products go.
	Elevation int

	// MaxSteps limits the products, and the regions of the parametric linear program; 0 stands for DefaultSteps.
	MaxSteps int
}

// Linearize implements [Method].
func (h Handelman) Linearize(ctx context.Context, p polyhedra.Polyhedron, guard exact.Polynomial) (Result, error) {
	h.MaxSteps = cmp.Or(h.MaxSteps, DefaultSteps)
	return linearize(ctx, p, guard, func(d *derivation) (study, bool, error) {
		limited, err := h.study(ctx, d)
		if err != nil || !limited {
			return d, false, err
		}
		// The regions that were reached lie together. The other methods' cuts are sums of products too, and cover the rest.
		intervalize(d)
		if b, fits := (Bernstein{MaxSteps: h.MaxSteps}).fit(guard); fits {
			_, _, err = b.study(ctx, d)
		}
		return d, true, err
	})
}

func (h Handelman) study(ctx context.Context, d *derivation) (limited bool, err error) {
	guard := d.withoutConstants()
	linear, _ := guard.Affine()
	facts := slices.Clone(d.facts)
	for i, f := range facts {
		if i == d.guard || f.Poly.Degree() > 1 {
			facts[i] = Hypothesis{}
		}
	}
	s := newStock(linkedTo(guard.Sub(linear.Polynomial()), facts), guard)
	domain := slices.Clone(s.factors)
	system, ok, limited := h.choose(s)
	if ok {
		err = h.cut(ctx, d, s, system, domain)
	}
	if errors.Is(err, plp.ErrLimit) {
		return true, nil
	}
	return limited, err
}

// A selection is products, and the system in which they are to cancel terms.
type selection struct {
	cone.System
	products []product
}

// choose returns products that can cancel the nonlinear terms of the stock's claim.
func (h Handelman) choose(s *stock) (_ selection, ok, limited bool) {
	target, vars := s.claim().Neg(), multipliedVars(s.claim())
	solvable := func(c *chooser) (selection, bool) {
		nonlinear := slices.DeleteFunc(slices.Clone(c.products), func(p product) bool { return p.free || p.poly.Degree() < 2 })
		system, ok := combine(nonlinear, target, 2)
		if ok {
			_, ok = system.Solve()
		}
		return selection{system, nonlinear}, ok
	}
	for elevation := h.Elevation; elevation >= 0; elevation-- {
		c := newChooser(s.factors, target, h.MaxSteps)
		if c.saturate(elevation, vars); c.exhausted() {
			limited, elevation = true, min(elevation, c.raised)
		} else if system, ok := solvable(c); ok {
			return system, true, limited
		} else {
			break
		}
	}
	linear := newLinearPart(s.facts, vars)
	linear.contradiction()
	s.addLimits(linear, vars)
	s.addSquares(squaresFor(target)...)
	s.addVariableSquares(vars)
	c := newChooser(s.factors, target, h.MaxSteps)
	for stage := 0; ; stage++ {
		grew := c.next(stage, vars)
		if system, ok := solvable(c); ok {
			return system, true, limited
		}
		// One degree more that does not help is taken as a sign that no bound exists.
		if !grew || c.raised > 0 {
			return selection{}, false, limited || c.raised == 0 && c.exhausted()
		}
	}
}

// cut minimizes the claim plus the products, whose variables are the parameters, over the domain.
func (h Handelman) cut(ctx context.Context, d *derivation, s *stock, system selection, domain []factor) error {
	var vars []exact.Var // the variable of each parameter
	parametric := func(p exact.Polynomial) exact.Affine {
		form, _ := p.Affine()
		return renamed(form, func(v exact.Var) exact.Var {
			if !slices.Contains(vars, v) {
				vars = append(vars, v)
			}
			return exact.Var(slices.Index(vars, v))
		})
	}
	var problem plp.Problem
	for _, j := range system.Kept {
		problem.Costs = append(problem.Costs, parametric(system.products[j].poly))
	}
	for _, e := range system.Equations() {
		problem.Constraints = append(problem.Constraints, e.EqualsZero())
	}
	for _, f := range domain {
		if !f.equality {
			problem.Domain = append(problem.Domain, parametric(f.poly))
		}
	}
	var regions []plp.Region
	var err error
	if len(system.Kept) == 0 {
		regions = []plp.Region{{}} // the equalities alone made the guard affine
	} else {
		// A region of a large program counts as several steps.
		size := (len(problem.Constraints) + len(vars)) * (len(problem.Costs) + len(problem.Domain))
		problem.MaxSteps = max(h.MaxSteps/(1+size/400), min(h.MaxSteps, 8))
		regions, err = plp.Solve(ctx, problem)
	}
	linear, _ := s.claim().Affine()
	guard := d.facts[d.guard].Poly
	for _, r := range regions {
		form := linear.Add(renamed(r.Optimum, func(parameter exact.Var) exact.Var { return vars[parameter] }))
		var weights []cone.Weight
		for j, value := range r.Solution {
			if value.Sign() != 0 {
				weights = append(weights, cone.Weight{Generator: system.Kept[j], Value: value})
			}
		}
		d.adopt(form, s.proof(system.products, weights, form.Polynomial().Sub(guard)), len(s.facts))
	}
	return err
}

// adopt adds the cut form, given a proof of form - guard from the first n facts.
func (d *derivation) adopt(form exact.Affine, proof Proof, n int) {
	shift := len(d.facts) - n
	for _, lemma := range proof.Lemmas {
		poly, _ := lemma.expand(d.facts)
		d.lemma(poly, func() Sum { return lemma })
	}
	for _, p := range proof.Sum.Products {
		for i, fact := range p.Facts {
			if fact >= n {
				p.Facts[i] += shift
			}
		}
	}
	d.cut(form, func() Sum { return proof.Sum })
}

func renamed(f exact.Affine, name func(exact.Var) exact.Var) exact.Affine {
	terms := make([]exact.Term, 0, f.NumTerms())
	for v, k := range f.Terms() {
		terms = append(terms, exact.Term{Coeff: k, Var: name(v)})
	}
	return exact.NewAffine(f.Const(), terms...)
}
