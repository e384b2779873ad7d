// Package polyhedra implements closed convex polyhedra over the rationals, by constraints alone.
//
// A [Polyhedron] is immutable, safe to share and always minimal: its equalities are independent
// and include the implicit ones, and it has one inequality for each facet. Groups of variables that
// no constraint links are held as separate factors, so an operation pays only for those it touches.
//
// Projection and convex hull are normalized parametric linear programs, after Maréchal, Monniaux and
// Périn, "Scalable Minimizing-Operators on Polyhedra via Parametric Linear Programming". Their cost can
// be exponential, so they belong to a [Solver], which can limit, cancel and count them.
package polyhedra

import (
	"slices"
	"strings"

	"github.com/polyan/polyan/exact"
)

// A Polyhedron is the set of points that meet some affine constraints. It has no fixed dimension:
// a variable that it does not mention can have any value. The zero value is the whole space.
type Polyhedron struct {
	empty   bool
	factors []*factor // over disjoint variables, ordered by their first
}

// New returns the polyhedron of the points that meet all constraints.
func New(constraints ...exact.Constraint) Polyhedron { return Polyhedron{}.Constrain(constraints...) }

// Empty returns the polyhedron without points.
func Empty() Polyhedron { return Polyhedron{empty: true} }

// IsEmpty reports whether p has no points.
func (p Polyhedron) IsEmpty() bool { return p.empty }

// Equal reports whether p and q hold the same points.
func (p Polyhedron) Equal(q Polyhedron) bool {
	return p.empty == q.empty && slices.EqualFunc(p.factors, q.factors, (*factor).equal)
}

// NumConstraints returns the length of [Polyhedron.Constraints].
func (p Polyhedron) NumConstraints() (n int) {
	if p.empty {
		return 1
	}
	for _, f := range p.factors {
		n += len(f.Equalities) + len(f.Inequalities)
	}
	return n
}

// Constraints returns the minimal constraints of p, with coprime integer coefficients.
// Equal polyhedra give the same list. That of the empty polyhedron is -1 >= 0.
func (p Polyhedron) Constraints() []exact.Constraint {
	if p.empty {
		return []exact.Constraint{exact.Form(-1).AtLeastZero()}
	}
	list := make([]exact.Constraint, 0, p.NumConstraints())
	for _, f := range p.factors {
		for _, r := range f.Equalities {
			list = append(list, r.Affine(f.variable).EqualsZero())
		}
		for _, r := range f.Inequalities {
			list = append(list, r.Affine(f.variable).AtLeastZero())
		}
	}
	return list
}

// Vars returns the variables that p constrains, in increasing order.
func (p Polyhedron) Vars() []exact.Var { return varsOf(p.factors, nil) }

// Mentions reports whether p constrains v.
func (p Polyhedron) Mentions(v exact.Var) bool {
	return slices.ContainsFunc(p.factors, func(f *factor) bool { return f.has(v) })
}

// Linked returns vars and the variables that the constraints of p link to them, in increasing order.
func (p Polyhedron) Linked(vars ...exact.Var) []exact.Var {
	touched, _ := p.partition(vars)
	return varsOf(touched, vars)
}

// String returns the constraints of p in braces.
func (p Polyhedron) String() string {
	var parts []string
	for _, c := range p.Constraints() {
		parts = append(parts, c.String())
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// partition separates the factors that mention one of vars from the rest.
func (p Polyhedron) partition(vars []exact.Var) (touched, rest []*factor) {
	all := make([]*factor, len(p.factors))
	n, m := 0, len(all)
	for _, f := range p.factors {
		if slices.ContainsFunc(vars, f.has) {
			all[n] = f
			n++
		} else {
			m--
			all[m] = f
		}
	}
	return all[:n:n], all[n:]
}

// product returns the polyhedron of factors over disjoint variables, and takes ownership of the list.
func product(factors []*factor) Polyhedron {
	slices.SortFunc(factors, func(a, b *factor) int { return int(a.vars[0] - b.vars[0]) })
	return Polyhedron{factors: factors}
}

// varsOf returns the variables of factors together with extra, in increasing order.
func varsOf(factors []*factor, extra []exact.Var) []exact.Var {
	n := len(extra)
	for _, f := range factors {
		n += len(f.vars)
	}
	vars := append(make([]exact.Var, 0, n), extra...)
	for _, f := range factors {
		vars = append(vars, f.vars...)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

func appendVars(vars []exact.Var, f exact.Affine) []exact.Var {
	for v := range f.Terms() {
		vars = append(vars, v)
	}
	return vars
}
