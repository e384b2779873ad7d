package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// A polynomialState is a state together with the definitions that are known not to wrap in it.
type polynomialState[S any] struct {
	*pass[S]
	state     S
	prover    *numeric.Prover
	unwrapped []ir.Var // the results of those definitions
	divisions []*ir.Arith
}

func (p *pass[S]) withDefinitions(s S, definitions []ir.Stmt, vars []ir.Var) *polynomialState[S] {
	if reduced, ok := p.domain.Reduce(s); ok {
		s = reduced
	}
	ps := &polynomialState[S]{pass: p, state: s}
	ps.prover = numeric.NewProver(p.fn, p.meter, p.domain.Describe(s), vars, func(v ir.Var) interval.Interval { return ps.glance(v.Expr()) })
	for _, d := range definitions {
		switch d := d.(type) {
		case *ir.Wrap:
			if p.mayWrap.Has(d.Dst) {
				ps.define(d.Dst, d.Src.Polynomial(), ps.glance(d.Src), d.Type)
			}
		case *ir.Arith:
			ps.arith(d)
		}
	}
	return ps
}

func (ps *polynomialState[S]) glance(e ir.Expr) interval.Interval {
	return ps.domain.Bounds(ps.state, e, numeric.Glance)
}

func (ps *polynomialState[S]) shows(c ir.Constraint) bool {
	switch {
	case ps.domain.Entails(ps.state, c, numeric.Thorough):
		return true
	case !ps.prover.HasHypotheses():
		return false
	case c.Relation == ir.NonZero:
		return ps.shows(ir.Less(ir.Expr{}, c.Expr)) || ps.shows(ir.Less(c.Expr, ir.Expr{}))
	}
	return ps.prover.Proves(c.Polynomial()) && (c.Relation != ir.Zero || ps.prover.Proves(c.Neg().Polynomial()))
}

// define adds that v equals a value, which lies in r, if that can be shown to be within limits.
func (ps *polynomialState[S]) define(v ir.Var, value exact.Polynomial, r, limits interval.Interval) {
	constant := func(n interval.Int) exact.Polynomial { return ir.Expr{Const: n}.Polynomial() }
	if r.Lo.Less(limits.Lo) && !ps.prover.Proves(value.Sub(constant(limits.Lo))) {
		return
	} else if limits.Hi.Less(r.Hi) && !ps.prover.Proves(constant(limits.Hi).Sub(value)) {
		return
	}
	ps.prover.KnowZero(v.Expr().Polynomial().Sub(value))
	ps.unwrapped = append(ps.unwrapped, v)
}

// arith adds the definition of a product or a quotient.
//
// Soundness: for x >= 0 and y >= 1, x - (x/y)*y is x%y, and lies from 0 to y-1.
func (ps *polynomialState[S]) arith(a *ir.Arith) {
	x, y, z := a.X.Polynomial(), a.Y.Polynomial(), a.Dst.Expr().Polynomial()
	if a.Op == ir.Mul {
		r := product(ps.glance(a.X).Meet(a.Type), ps.glance(a.Y).Meet(a.Type))
		if a.Exact || !ps.mayWrap.Has(a.Dst) {
			r = a.Type
		}
		ps.define(a.Dst, x.Mul(y), r, a.Type)
		if a.Exact {
			// The prover leaves out bounds this large, but this one shows that equal products do not wrap either.
			ps.prover.KnowNatural(ir.Expr{Const: a.Type.Hi}.Polynomial().Sub(z))
		}
		return
	}
	if !ps.shows(ir.LessEq(ir.Expr{}, a.X)) || !ps.shows(ir.Less(ir.Expr{}, a.Y)) {
		return
	}
	remainder := z
	if a.Op == ir.Quo {
		remainder = x.Sub(z.Mul(y))
		ps.prover.KnowNatural(z)
	}
	ps.prover.KnowNatural(remainder)
	ps.prover.KnowNatural(a.Y.Plus(-1).Polynomial().Sub(remainder))
	for _, other := range ps.divisions {
		if other.Op != a.Op && other.X.Equal(a.X) && other.Y.Equal(a.Y) {
			quotient, rest := z, other.Dst.Expr().Polynomial()
			if a.Op == ir.Rem {
				quotient, rest = rest, z
			}
			ps.prover.KnowZero(x.Sub(quotient.Mul(y)).Sub(rest))
		}
	}
	ps.divisions = append(ps.divisions, a)
}

// byProducts returns those of the missing parts of a check that the definitions do not show either.
func (p *pass[S]) byProducts(check *ir.Check, union []S, missing []int) (left []int) {
	for _, s := range union {
		if len(left) == len(missing) {
			break
		}
		ps := p.withDefinitions(s, p.definitions[check.ID], check.With)
		if check.Fits && slices.Contains(ps.unwrapped, check.With[0]) {
			continue
		}
		for _, i := range missing {
			if !slices.Contains(left, i) && !ps.shows(check.Goal[i]) {
				left = append(left, i)
			}
		}
	}
	slices.Sort(left)
	return left
}

// linearized returns linear facts about a product that does not wrap, from how its factors are related.
// They are Handelman's bounds, and cost too much unless the product flows along an edge and its factors have few variables.
func (p *pass[S]) linearized(s S, a *ir.Arith) ir.Conj {
	vars := a.Y.AppendVars(a.X.AppendVars(nil))
	if !p.flowing.Has(a.Dst) || len(vars) > maxLinearizedVars || p.meter.OverBudget() {
		return nil
	}
	factors := p.domain.Forget(s, func(v ir.Var) bool { return !slices.Contains(vars, v) })
	rangeOf := func(v ir.Var) interval.Interval { return p.domain.Bounds(factors, v.Expr(), numeric.Glance) }
	return numeric.Linearize(p.fn, p.meter, p.domain.Describe(factors), a, rangeOf)
}
