// Package linearize reasons about polynomials over polyhedra.
//
// A [Method] encloses the points of a polyhedron that meet a polynomial guard in a smaller
// polyhedron. From the cheapest to the most precise they are [Interval], [Bernstein] and
// [Handelman]. [Prove] only asks whether a polynomial can be negative, which costs much less.
// Every answer comes with a [Proof] that has been checked in exact arithmetic.
//
// See Maréchal and Périn, "A Linearization Technique for Multivariate Polynomials Using
// Convex Polyhedra Based on Handelman-Krivine's Theorem".
package linearize

import (
	"context"
	"fmt"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// A Method replaces a polynomial guard by affine constraints.
type Method interface {
	// Linearize returns a polyhedron inside p that holds every point of p at which guard >= 0.
	// The assignment of a polynomial g to a new variable z is the two guards z - g and g - z.
	Linearize(ctx context.Context, p polyhedra.Polyhedron, guard exact.Polynomial) (Result, error)
}

// A Result is a linearized guard.
type Result struct {
	Polyhedron polyhedra.Polyhedron // the given one, constrained by the cuts
	Cuts       []Cut

	// Limited says that the method ran out of steps, and with more might have cut deeper.
	Limited bool
}

// A Cut says that Form is at least 0. Proof is for the goal whose constraints are those of the
// given polyhedron, whose one hypothesis is guard >= 0, and whose claim is Form.
type Cut struct {
	Form  exact.Affine
	Proof Proof
}

// A study is what a method has found out about a polyhedron and a guard.
type study interface {
	// enclosure returns a polyhedron that holds the points that meet the guard.
	enclosure() polyhedra.Polyhedron
	// prove shows that a form, which is not negative on the enclosure, is not negative at those points.
	prove(form exact.Affine) Proof
}

// linearize runs a method, unless the guard is affine already, and checks what it finds.
func linearize(ctx context.Context, p polyhedra.Polyhedron, guard exact.Polynomial,
	method func(*derivation) (s study, limited bool, err error),
) (r Result, err error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	goal := Goal{Constraints: p.Constraints(), Hypotheses: []Hypothesis{{Poly: guard}}}
	d := newDerivation(goal.facts(), len(goal.Constraints))
	s := study(d)
	if guard.Degree() > 1 && !p.IsEmpty() {
		if s, r.Limited, err = method(d); err != nil {
			return Result{}, err
		}
	}
	var cuts []exact.Constraint
	for _, c := range s.enclosure().Constraints() {
		forms := []exact.Affine{c.Form}
		if c.Equality {
			forms = append(forms, c.Form.Neg())
		}
		for _, form := range forms {
			if err := ctx.Err(); err != nil {
				return Result{}, err
			}
			if p.Entails(form.AtLeastZero()) {
				continue
			}
			proof := s.prove(form)
			goal.Claim = form.Polynomial()
			if err := proof.Check(goal); err != nil {
				return Result{}, fmt.Errorf("internal error in the proof of %v >= 0: %w", form, err)
			}
			r.Cuts, cuts = append(r.Cuts, Cut{form, proof}), append(cuts, form.AtLeastZero())
		}
	}
	r.Polyhedron = p.Constrain(cuts...)
	return r, nil
}
