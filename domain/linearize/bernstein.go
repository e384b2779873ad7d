package linearize

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp"
)

// Bernstein is the method that expands the guard in the Bernstein basis of a box around the polyhedron,
// and cuts by the upper faces of the hull of its control points. It cuts nothing unless every variable
// that occurs in a product is bounded.
type Bernstein struct {
	// Elevation is added to the degree of the basis in each variable.
	Elevation int

	// Splits is how many times in succession the box is halved. The result is the hull of up to 2^Splits parts.
	Splits int

	// MaxSteps limits the Bernstein coefficients of all the parts together, and the regions of each
	// parametric linear program; 0 stands for DefaultSteps. Splits and then Elevation are lowered to fit.
	MaxSteps int
}

// Linearize implements [Method].
func (b Bernstein) Linearize(ctx context.Context, p polyhedra.Polyhedron, guard exact.Polynomial) (Result, error) {
	b.MaxSteps = cmp.Or(b.MaxSteps, DefaultSteps)
	return linearize(ctx, p, guard, func(d *derivation) (study, bool, error) {
		fitted, fits := b.fit(guard)
		if !fits {
			return d, true, nil
		}
		s, limited, err := fitted.study(ctx, d)
		return s, limited || fitted.Elevation < b.Elevation || fitted.Splits < b.Splits, err
	})
}

// fit lowers the refinements until the coefficients are within the budget.
func (b Bernstein) fit(guard exact.Polynomial) (Bernstein, bool) {
	size := func(elevation, splits int) float64 {
		n := float64(int64(1) << min(splits, 62))
		for _, v := range multipliedVars(guard) {
			n *= float64(degreeIn(guard, v) + elevation + 1)
		}
		return n
	}
	fitted := Bernstein{MaxSteps: b.MaxSteps}
	for fitted.Elevation < b.Elevation && size(fitted.Elevation+1, 0) <= float64(b.MaxSteps) {
		fitted.Elevation++
	}
	for fitted.Splits < b.Splits && size(fitted.Elevation, fitted.Splits+1) <= float64(b.MaxSteps) {
		fitted.Splits++
	}
	return fitted, size(0, 0) <= float64(b.MaxSteps)
}

// halves is a study on each side of a hyperplane.
type halves struct {
	form         exact.Affine
	above, below study
	hull         polyhedra.Polyhedron
}

func (h halves) enclosure() polyhedra.Polyhedron { return h.hull }

func (h halves) prove(form exact.Affine) Proof {
	return Proof{Cases: &Cases{h.form, h.above.prove(form), h.below.prove(form)}}
}

func (b Bernstein) study(ctx context.Context, d *derivation) (s study, limited bool, err error) {
	given, original := d.facts, d.guard
	guard := d.withoutConstants()
	vars := multipliedVars(guard)
	spans, _ := d.spans(vars)
	if len(vars) == 0 || slices.ContainsFunc(vars, func(v exact.Var) bool { return !spans[v].bounded() }) {
		return d, false, nil
	}
	if b.Splits > 0 {
		v := slices.MaxFunc(vars, func(v, w exact.Var) int { return spans[v].width().Cmp(spans[w].width()) })
		h := halves{form: spans[v].lower.form.Sub(spans[v].upper.form)}
		b.Splits--
		half := func(form exact.Affine) study {
			s, short, failure := b.study(ctx, newDerivation(append(given, Hypothesis{Poly: form.Polynomial()}), original))
			limited, err = limited || short, cmp.Or(err, failure)
			return s
		}
		if h.above, h.below = half(h.form), half(h.form.Neg()); err != nil {
			return nil, false, err
		}
		solver := polyhedra.Solver{MaxSteps: b.MaxSteps}
		if h.hull, err = solver.Hull(ctx, h.above.enclosure(), h.below.enclosure()); !errors.Is(err, polyhedra.ErrLimit) {
			return h, limited, err
		}
		limited = true
	}
	err = newControlNet(d, guard, vars, spans, b.Elevation).cut(ctx, b.MaxSteps)
	if errors.Is(err, plp.ErrLimit) {
		return d, true, nil
	}
	return d, limited, err
}

func degreeIn(p exact.Polynomial, v exact.Var) (degree int) {
	for m := range p.Terms() {
		degree = max(degree, m.Exponent(v))
	}
	return degree
}
