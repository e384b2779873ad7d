package numeric

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// dimensions translates between the variables of a function and those of the exact libraries.
type dimensions []ir.VarInfo

// dimension puts quotients first, so that equalities are solved for the other variables
// and rounding sees the quotients' coefficients.
func (d dimensions) dimension(v ir.Var) exact.Var {
	if d[v].Quotient {
		return exact.Var(v)
	}
	return exact.Var(int(v) + len(d))
}

func (d dimensions) variable(x exact.Var) ir.Var { return ir.Var(int(x) % len(d)) }

func (d dimensions) affine(e ir.Expr) exact.Affine {
	terms := make([]exact.Term, 0, 8)
	for _, t := range e.Terms {
		terms = append(terms, exact.Term{Coeff: exact.NewInt(t.Coeff).Rat(), Var: d.dimension(t.Var)})
	}
	return exact.NewAffine(e.Const.Exact().Rat(), terms...)
}

// polynomial renames the variables of p, which are those of the function, to their dimensions.
func (d dimensions) polynomial(p exact.Polynomial) (renamed exact.Polynomial) {
	for monomial, coeff := range p.Terms() {
		var factors []exact.Var
		for v, power := range monomial.Powers() {
			factors = append(factors, slices.Repeat([]exact.Var{d.dimension(ir.Var(v))}, power)...)
		}
		renamed = renamed.Add(exact.NewMonomial(factors...).Times(coeff))
	}
	return renamed
}

func (d dimensions) constraint(c ir.Constraint) exact.Constraint {
	return exact.Constraint{Form: d.affine(c.Expr), Equality: c.Relation == ir.Zero}
}

// conj returns the constraints of p, less those beyond the limits of an expression.
func (d dimensions) conj(p polyhedra.Polyhedron) ir.Conj {
	constraints, size := p.Constraints(), 0
	for _, k := range constraints {
		size += k.Form.NumTerms()
	}
	list, terms := make(ir.Conj, 0, len(constraints)), make([]ir.Term, size)
	for _, k := range constraints {
		var c ir.Constraint
		c.Terms, terms = terms[:0:k.Form.NumTerms()], terms[k.Form.NumTerms():]
		if k.Equality {
			c.Relation = ir.Zero
		}
		var ok bool
		c.Const, ok = interval.FromExact(k.Form.Const().Num())
		for x, coeff := range k.Form.Terms() {
			n, fits := coeff.Num().Int64()
			c.Terms, ok = append(c.Terms, ir.Term{Var: d.variable(x), Coeff: n}), ok && fits
		}
		slices.SortFunc(c.Terms, func(a, b ir.Term) int { return int(a.Var - b.Var) })
		if ok && c.WithinLimits() {
			list = append(list, c)
		}
	}
	return list
}

// appendBounds appends those ends of r, the range of v, that have from least to most bits.
func (d dimensions) appendBounds(list []exact.Constraint, v ir.Var, r interval.Interval, least, most int) []exact.Constraint {
	for i, limit := range [2]interval.Int{r.Lo, r.Hi} {
		if n := limit.BitLen(); least <= n && n <= most {
			sign := exact.NewInt(int64(1 - 2*i))
			form := exact.NewAffine(limit.Exact().Mul(sign.Neg()).Rat(), exact.Term{Coeff: sign.Rat(), Var: d.dimension(v)})
			if r.IsPoint() {
				return append(list, form.EqualsZero())
			}
			list = append(list, form.AtLeastZero())
		}
	}
	return list
}
