package polyhedra

import (
	"errors"
	"fmt"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/proof/claim"
	"github.com/polyan/polyan/plp/simplex"
)

// CertifyEmptiness returns a certificate that no point meets the constraints, or else of a point that does.
// Package cert and "polyan verify" check it without a solver, as they do those of the other Certify functions.
func CertifyEmptiness(constraints ...exact.Constraint) ([]byte, error) {
	if s := simplex.Solve(simplex.Problem{Constraints: constraints}); s.Status != simplex.Infeasible {
		return claim.File(claim.Example("not empty", s.Point, claim.Halves(constraints...)))
	}
	return certifyCover("empty", Empty(), constraints)
}

// CertifyInclusion returns a certificate that p includes q, or else of a point of q that is not in p.
func CertifyInclusion(p, q Polyhedron) ([]byte, error) {
	certificate, err := certifyCover("included", p, q.Constraints())
	if outside, ok := errors.AsType[*escape](err); ok {
		violation := exact.NewAffine(outside.face.Eval(outside.point)).Sub(outside.face)
		return claim.File(claim.Example("not included", outside.point, append(claim.Halves(q.Constraints()...), violation)))
	}
	return certificate, err
}

// CertifyProjection returns a certificate that projection, which must not mention vars, includes p. That makes it
// safe to use in place of the projection of p; the certificate does not show that it is the least such polyhedron.
func CertifyProjection(p, projection Polyhedron, vars ...exact.Var) ([]byte, error) {
	if i := slices.IndexFunc(vars, projection.Mentions); i >= 0 {
		return nil, fmt.Errorf("cannot certify: the projection still mentions %v", vars[i])
	}
	return certifyCover(fmt.Sprint("projection along ", vars), projection, p.Constraints())
}

// CertifyHull returns a certificate that hull includes p and q. It does not show that hull is the least such polyhedron.
func CertifyHull(p, q, hull Polyhedron) ([]byte, error) {
	return certifyCover("hull", hull, p.Constraints(), q.Constraints())
}

// An escape is a point at which a face of a polyhedron is negative.
type escape struct {
	point []exact.Rat
	face  exact.Affine
}

func (e *escape) Error() string {
	return fmt.Sprintf("cannot certify: %v does not hold at the point %v", e.face.AtLeastZero(), e.point)
}

// certifyCover certifies that outer includes each of some sets.
func certifyCover(label string, outer Polyhedron, sets ...[]exact.Constraint) ([]byte, error) {
	faces, cases := claim.Halves(outer.Constraints()...), make([][]claim.Condition, len(sets))
	for i, constraints := range sets {
		cases[i] = claim.Conditions(constraints...)
	}
	var outside *escape
	covered := claim.Implication(label, cases, faces, func(scope claim.Scope, set int, facts []claim.Fact, face int, denial exact.Polynomial) string {
		problem := simplex.Problem{Objective: faces[face], Constraints: sets[set]}
		s := simplex.Solve(problem)
		switch {
		case s.Status == simplex.Infeasible:
			denial = exact.Polynomial{}
		case s.Status == simplex.Unbounded:
			problem.Constraints = append(slices.Clip(sets[set]), faces[face].Add(exact.Form(1)).Neg().AtLeastZero())
			outside = &escape{simplex.Solve(problem).Point, faces[face]}
		case s.Value.Sign() < 0:
			outside = &escape{s.Point, faces[face]}
		}
		return scope.Contradiction(claim.Combine(facts, s.Multipliers).Add(denial))
	})
	if outside != nil {
		return nil, outside
	}
	return claim.File(covered)
}
