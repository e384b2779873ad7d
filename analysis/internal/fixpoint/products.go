package fixpoint

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// isPolynomial reports whether a polynomial says all about a, or nearly all.
func isPolynomial(a *ir.Arith) bool {
	return a.Op == ir.Mul && !a.X.IsConst() && !a.Y.IsConst() || (a.Op == ir.Quo || a.Op == ir.Rem) && !a.Y.IsConst()
}

// keepDefinitions finds, for each check, the products and quotients near its goal that are computed on
// every path to it, and makes the check keep their variables. A variable does not change until its
// definition comes again, so those definitions still hold there.
func keepDefinitions(fn *ir.Func, order *ir.Order) (definitions map[int][]ir.Stmt) {
	if !slices.ContainsFunc(order.Blocks, func(b *ir.Block) bool {
		return slices.ContainsFunc(b.Stmts, func(s ir.Stmt) bool { a, ok := s.(*ir.Arith); return ok && isPolynomial(a) })
	}) {
		return nil
	}
	definitions, parents := map[int][]ir.Stmt{}, order.Dominators()
	for _, b := range order.Blocks {
		for i, s := range b.Stmts {
			check, ok := s.(*ir.Check)
			if !ok || len(definitions) >= maxNonlinearChecks {
				continue
			}
			earlier := b.Stmts[:i:i]
			for d := parents[b.Index]; d != nil && len(earlier) < maxStatementsSearched; d = parents[d.Index] {
				earlier = slices.Concat(d.Stmts, earlier)
			}
			kept := *check
			if definitions[check.ID], kept.With = chooseDefinitions(fn, check, earlier); kept.With != nil {
				b.Stmts[i] = &kept
			}
		}
	}
	return definitions
}

func chooseDefinitions(fn *ir.Func, check *ir.Check, earlier []ir.Stmt) (chosen []ir.Stmt, vars []ir.Var) {
	earlier = slices.DeleteFunc(slices.Clone(earlier), func(s ir.Stmt) bool {
		switch s := s.(type) {
		case *ir.Arith:
			return !isPolynomial(s)
		case *ir.Define:
			return !fn.Vars[s.Vars[0]].Quotient
		}
		return len(ir.Defs(s)) == 0
	})
	isArith := func(s ir.Stmt) bool { _, ok := s.(*ir.Arith); return ok }
	if !slices.ContainsFunc(earlier, isArith) {
		return nil, nil
	}
	vars = ir.AppendUses(nil, check)
	distances, taken := fn.Distances(vars), map[ir.Stmt]bool{}
	take := func(s ir.Stmt) {
		if taken[s] = len(taken) < maxDefinitions; taken[s] {
			vars = append(ir.AppendUses(vars, s), ir.Defs(s)...)
		}
	}
	for d := range maxProductDistance + 1 {
		for _, s := range slices.Backward(earlier) {
			if isArith(s) && distances[ir.Defs(s)[0]] == d {
				take(s)
			}
		}
	}
	if len(taken) == 0 {
		return nil, nil
	}
	// Sums and divisions by constants carry products to the goal, and to the tests before it.
	for _, s := range slices.Concat(earlier, reversed(earlier)) {
		isProduct := func(v ir.Var) bool {
			return slices.ContainsFunc(earlier, func(t ir.Stmt) bool { return taken[t] && slices.Contains(ir.Defs(t), v) })
		}
		if !isArith(s) && !taken[s] && (slices.Contains(vars, ir.Defs(s)[0]) || slices.ContainsFunc(ir.AppendUses(nil, s), isProduct)) {
			take(s)
		}
	}
	slices.Sort(vars)
	return slices.DeleteFunc(earlier, func(s ir.Stmt) bool { return !taken[s] }), slices.Concat(check.With, slices.Compact(vars))
}

func reversed(list []ir.Stmt) []ir.Stmt {
	list = slices.Clone(list)
	slices.Reverse(list)
	return list
}

// A polynomialState is a state together with the definitions that are known not to wrap in it.
type polynomialState struct {
	*pass
	state     state
	goal      linearize.Goal
	exact     []ir.Var // their results
	divisions []*ir.Arith
}

func (p *pass) withDefinitions(s state, definitions []ir.Stmt, vars []ir.Var) *polynomialState {
	s, _ = p.reduce(s)
	ps := &polynomialState{pass: p, state: s, goal: linearize.Goal{Constraints: s.poly.Constraints(), Integral: true}}
	vars = slices.Clone(vars) // the order of a check's own list matters
	for _, x := range s.poly.Vars() {
		vars = append(vars, p.variable(x))
	}
	slices.Sort(vars)
	for _, v := range slices.Compact(vars) {
		ps.goal.Constraints = p.appendBounds(ps.goal.Constraints, s, v, 0, 62)
	}
	for _, d := range definitions {
		switch d := d.(type) {
		case *ir.Wrap:
			if p.mayWrap.Has(d.Dst) {
				ps.define(d.Dst, ps.polynomial(d.Src), s.box.eval(d.Src), d.Type)
			}
		case *ir.Arith:
			ps.arith(d)
		}
	}
	return ps
}

func (ps *polynomialState) polynomial(e ir.Expr) exact.Polynomial { return ps.affine(e).Polynomial() }

func (ps *polynomialState) know(p exact.Polynomial, equality bool) {
	ps.goal.Hypotheses = append(ps.goal.Hypotheses, linearize.Hypothesis{Poly: p, Equality: equality})
}

func (ps *polynomialState) claims(p exact.Polynomial) bool {
	if ps.steps += stepsPerProof; ps.overBudget() {
		return false
	}
	ps.goal.Claim = p
	_, ok := linearize.Prove(ps.goal, 0)
	ps.stats.HandelmanGoals++
	return ok
}

func (ps *polynomialState) shows(c ir.Constraint) bool {
	switch {
	case ps.proves(ps.state, c):
		return true
	case len(ps.goal.Hypotheses) == 0:
		return false
	case c.Relation == ir.NonZero:
		return ps.shows(ir.Less(ir.Expr{}, c.Expr)) || ps.shows(ir.Less(c.Expr, ir.Expr{}))
	}
	return ps.claims(ps.polynomial(c.Expr)) && (c.Relation != ir.Zero || ps.claims(ps.polynomial(c.Neg())))
}

// define adds that v equals a value, which lies in r, if that can be shown to be within limits.
func (ps *polynomialState) define(v ir.Var, value exact.Polynomial, r, limits interval.Interval) {
	constant := func(n interval.Int) exact.Polynomial { return n.Exact().Rat().Polynomial() }
	if (!r.Lo.Less(limits.Lo) || ps.claims(value.Sub(constant(limits.Lo)))) && (!limits.Hi.Less(r.Hi) || ps.claims(constant(limits.Hi).Sub(value))) {
		ps.know(ps.polynomial(v.Expr()).Sub(value), true)
		ps.exact = append(ps.exact, v)
	}
}

// arith adds the definition of a product or a quotient.
//
// Soundness: for x >= 0 and y >= 1, x - (x/y)*y is x%y, and lies from 0 to y-1.
func (ps *polynomialState) arith(a *ir.Arith) {
	x, y, z := ps.polynomial(a.X), ps.polynomial(a.Y), ps.polynomial(a.Dst.Expr())
	if a.Op == ir.Mul {
		r := product(ps.state.box.eval(a.X).Meet(a.Type), ps.state.box.eval(a.Y).Meet(a.Type))
		if a.Exact || !ps.mayWrap.Has(a.Dst) {
			r = a.Type
		}
		ps.define(a.Dst, x.Mul(y), r, a.Type)
		return
	}
	if !ps.shows(ir.LessEq(ir.Expr{}, a.X)) || !ps.shows(ir.Less(ir.Expr{}, a.Y)) {
		return
	}
	remainder := z
	if a.Op == ir.Quo {
		remainder = x.Sub(z.Mul(y))
		ps.know(z, false)
	}
	ps.know(remainder, false)
	ps.know(y.Sub(remainder).Sub(ps.polynomial(ir.Const(1))), false)
	for _, other := range ps.divisions {
		if other.Op != a.Op && other.X.Equal(a.X) && other.Y.Equal(a.Y) {
			quotient, rest := z, ps.polynomial(other.Dst.Expr())
			if a.Op == ir.Rem {
				quotient, rest = rest, z
			}
			ps.know(x.Sub(quotient.Mul(y)).Sub(rest), true)
		}
	}
	ps.divisions = append(ps.divisions, a)
}

// byProducts returns those of the missing parts of a check that the definitions do not show either.
func (p *pass) byProducts(check *ir.Check, union []state, missing []int) (left []int) {
	for _, s := range union {
		if len(left) == len(missing) {
			break
		}
		ps := p.withDefinitions(s, p.definitions[check.ID], check.With)
		for _, i := range missing {
			if !slices.Contains(left, i) && !(check.Fits && slices.Contains(ps.exact, check.With[0])) && !ps.shows(check.Goal[i]) {
				left = append(left, i)
			}
		}
	}
	slices.Sort(left)
	return left
}

// linearized returns linear facts about a product that does not wrap, from how its factors are related.
// Intervalization has had its turn; these are Handelman's bounds, where there are few enough variables.
func (p *pass) linearized(s state, a *ir.Arith) ir.Conj {
	vars := a.Y.AppendVars(a.X.AppendVars(nil))
	dimensions := make([]exact.Var, len(vars))
	for i, v := range vars {
		dimensions[i] = p.dimension(v)
	}
	if !p.flowing.Has(a.Dst) || len(vars) > maxLinearizedVars || p.overBudget() {
		return nil
	}
	known := p.withBounds(s, dimensions)
	known = p.project(known, slices.DeleteFunc(known.Vars(), func(x exact.Var) bool { return slices.Contains(dimensions, x) }))
	excess := p.affine(a.Dst.Expr()).Polynomial().Sub(p.affine(a.X).Polynomial().Mul(p.affine(a.Y).Polynomial()))
	var cuts []exact.Constraint
	for _, guard := range []exact.Polynomial{excess, excess.Neg()} {
		p.steps += stepsPerProof
		p.stats.Linearizations++
		result, _ := linearize.Handelman{MaxSteps: maxBases}.Linearize(context.Background(), known, guard)
		for _, cut := range result.Cuts {
			cuts = append(cuts, cut.Form.AtLeastZero())
		}
	}
	gentle := polyhedra.New(cuts...).Relax(func(c exact.Constraint) bool { return steepness(c).Cmp(exact.NewInt(maxCutCoefficient)) > 0 })
	return conj(gentle, p.variable)
}

// flowingProducts returns the products that are moved along an edge, after which their definitions are of no use.
func flowingProducts(fn *ir.Func) ir.VarSet {
	flowing := fn.NewVarSet()
	for _, b := range fn.Blocks {
		for _, e := range b.Succs {
			for _, m := range e.Moves {
				for _, t := range m.Src.Terms {
					flowing.Add(t.Var)
				}
			}
		}
	}
	return flowing
}
