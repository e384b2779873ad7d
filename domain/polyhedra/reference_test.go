package polyhedra_test

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp/simplex"
)

// This file is a plain reference that shares no code with the operations under test.

type system []exact.Constraint

func variable(v exact.Var) exact.Affine {
	return exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: v})
}

func (s system) entails(c exact.Constraint) bool {
	if c.Equality {
		return s.entails(c.Form.AtLeastZero()) && s.entails(c.Form.Neg().AtLeastZero())
	}
	least := simplex.Solve(simplex.Problem{Objective: c.Form, Constraints: s})
	return least.Status == simplex.Infeasible || least.Status == simplex.Optimal && least.Value.Sign() >= 0
}

func (s system) isEmpty() bool { return s.entails(exact.Form(-1).AtLeastZero()) }

func (s system) includes(inner system) bool {
	return !slices.ContainsFunc(s, func(c exact.Constraint) bool { return !inner.entails(c) })
}

func (s system) without(i int) system { return slices.Concat(s[:i], s[i+1:]) }

// eliminate is Fourier-Motzkin elimination.
func (s system) eliminate(vars ...exact.Var) system {
	for _, v := range vars {
		cancel := func(c exact.Constraint, by exact.Affine) exact.Constraint {
			c.Form = c.Form.Sub(by.Scale(c.Form.Coeff(v).Quo(by.Coeff(v))))
			return c
		}
		pivot := slices.IndexFunc(s, func(c exact.Constraint) bool { return c.Equality && c.Form.Coeff(v).Sign() != 0 })
		var next system
		for _, c := range s {
			switch sign := c.Form.Coeff(v).Sign(); {
			case pivot >= 0:
				next = append(next, cancel(c, s[pivot].Form))
			case sign == 0:
				next = append(next, c)
			case sign > 0:
				for _, d := range s {
					if d.Form.Coeff(v).Sign() < 0 {
						next = append(next, cancel(c, d.Form))
					}
				}
			}
		}
		s = next
		for i := len(s) - 1; i >= 0; i-- {
			if s.without(i).entails(s[i]) {
				s = s.without(i)
			}
		}
	}
	return s
}

// hull projects the points y + z with y in k*a and z in (1-k)*b, over n variables.
func hull(a, b system, n exact.Var) system {
	if a.isEmpty() {
		return b
	} else if b.isEmpty() {
		return a
	}
	k := variable(2 * n)
	rest := exact.Form(1).Sub(k)
	return blend(system{k.AtLeastZero(), rest.AtLeastZero()}, a, k, b, rest, n)
}

func sum(a, b system, n exact.Var) system { return blend(nil, a, exact.Form(1), b, exact.Form(1), n) }

func blend(lifted, a system, k exact.Affine, b system, rest exact.Affine, n exact.Var) system {
	lift := func(s system, weight exact.Affine, coordinate func(exact.Var) exact.Affine) {
		for _, c := range s {
			f := weight.Scale(c.Form.Const())
			for v, coeff := range c.Form.Terms() {
				f = f.Add(coordinate(v).Scale(coeff))
			}
			lifted = append(lifted, exact.Constraint{Form: f, Equality: c.Equality})
		}
	}
	lift(a, k, func(v exact.Var) exact.Affine { return variable(n + v) })
	lift(b, rest, func(v exact.Var) exact.Affine { return variable(v).Sub(variable(n + v)) })
	for v := n; v <= 2*n; v++ {
		lifted = lifted.eliminate(v)
	}
	return lifted
}
