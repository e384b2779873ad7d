// Package polyhedra implements closed convex polyhedra over the rationals, by constraints alone.
//
// A [Polyhedron] is immutable, safe to share and always minimal: its equalities are independent
// and include the implicit ones, and it has one inequality for each facet. Groups of variables that
// no constraint links are held as separate factors, so an operation pays only for those it touches.
//
// Projection, convex hull and Minkowski sum eliminate variables, by Fourier-Motzkin steps while those are cheap and
// otherwise by parametric linear programming, after Maréchal, Monniaux and Périn, "Scalable Minimizing-Operators
// on Polyhedra via Parametric Linear Programming". Their cost can be exponential, so they belong to a [Solver],
// which can limit, cancel and count them. The methods of Polyhedron need only linear programs.
package polyhedra

import (
	"cmp"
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
		n += f.Equalities.Len() + f.Inequalities.Len()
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
		for _, kind := range bothKinds() {
			for i := range f.Rows(kind).Len() {
				list = append(list, exact.Constraint{Form: f.Rows(kind).Form(i, f.vars), Equality: kind})
			}
		}
	}
	return list
}

// Vars returns the variables that p constrains, in increasing order.
func (p Polyhedron) Vars() []exact.Var { return listVars(p.factors, nil) }

// Mentions reports whether p constrains v.
func (p Polyhedron) Mentions(v exact.Var) bool { return mentions(p.factors, v) }

func mentions(factors []*factor, v exact.Var) bool {
	for _, f := range factors {
		if f.has(v) {
			return true
		}
	}
	return false
}

// Linked returns vars and the variables that the constraints of p link to them, in increasing order.
func (p Polyhedron) Linked(vars ...exact.Var) []exact.Var {
	return listVars(p.touching(vars, make([]*factor, 0, 8)), vars)
}

// String returns the constraints of p in braces.
func (p Polyhedron) String() string {
	var parts []string
	for _, c := range p.Constraints() {
		parts = append(parts, c.String())
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// touching appends the factors that mention one of vars.
func (p Polyhedron) touching(vars []exact.Var, touched []*factor) []*factor {
	for _, f := range p.factors {
		if slices.ContainsFunc(vars, f.has) {
			touched = append(touched, f)
		}
	}
	return touched
}

// partition is touching, and also returns the other factors in a list with room for what replaces the touched.
func (p Polyhedron) partition(vars []exact.Var, buffer []*factor) (touched, rest []*factor) {
	touched = p.touching(vars, buffer)
	rest = make([]*factor, 0, len(p.factors)-len(touched)+2)
	for _, f := range p.factors {
		if !slices.Contains(touched, f) {
			rest = append(rest, f)
		}
	}
	return touched, rest
}

// product returns the polyhedron of factors over disjoint variables, and takes ownership of the list.
func product(factors []*factor) Polyhedron {
	slices.SortFunc(factors, func(a, b *factor) int { return cmp.Compare(a.vars[0], b.vars[0]) })
	return Polyhedron{factors: factors}
}

// varsOf returns the variables of factors together with extra, in increasing order. The list must not be modified.
func varsOf(factors []*factor, extra []exact.Var) []exact.Var {
	if len(factors) == 1 && !slices.ContainsFunc(extra, func(v exact.Var) bool { return !factors[0].has(v) }) {
		return factors[0].vars
	}
	return listVars(factors, extra)
}

// listVars is varsOf in a list of its own.
func listVars(factors []*factor, extra []exact.Var) []exact.Var {
	vars := make([]exact.Var, 0, 32)
	for _, f := range factors {
		vars = append(vars, f.vars...)
	}
	vars = append(vars, extra...)
	slices.Sort(vars)
	vars = slices.Compact(vars)
	return append(make([]exact.Var, 0, len(vars)), vars...)
}

func appendVars(vars []exact.Var, f exact.Affine) []exact.Var {
	for v := range f.Terms() {
		// A repeat does no harm, so only a short list is searched.
		if !slices.Contains(vars[:min(len(vars), 32)], v) {
			vars = append(vars, v)
		}
	}
	return vars
}
