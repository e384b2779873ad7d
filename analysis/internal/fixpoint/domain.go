package fixpoint

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// A state is the integer points that lie both in a box and in a polyhedron. It is immutable.
//
// A variable enters the polyhedron, with its small bounds, only once it is related to another.
// Large bounds stay in the box, since a hull over them has useless faces with huge coefficients.
type state struct {
	box  box
	poly polyhedra.Polyhedron
}

// A domain holds what the operations on states share. Without relations, polyhedra stay the whole space.
type domain struct {
	fn         *ir.Func
	relational bool
	solver     polyhedra.Solver
	stats      Stats
	steps      int
	budget     int
}

func (d *domain) top() state { return state{box: box{vars: d.fn.Vars}} }

func (d *domain) overBudget() bool { return d.steps+stepsPerBasis*d.solver.Stats.Steps > d.budget }

// spend charges for one operation on p.
func (d *domain) spend(p polyhedra.Polyhedron) { d.steps += 4 + p.NumConstraints() }

// dimension puts quotients first, so that equalities are solved for the other variables
// and rounding sees the quotients' coefficients.
func (d *domain) dimension(v ir.Var) exact.Var {
	if d.fn.Vars[v].Quotient {
		return exact.Var(v)
	}
	return exact.Var(int(v) + len(d.fn.Vars))
}

func (d *domain) variable(x exact.Var) ir.Var { return ir.Var(int(x) % len(d.fn.Vars)) }

func (d *domain) affine(e ir.Expr) exact.Affine {
	terms := make([]exact.Term, 0, 8)
	for _, t := range e.Terms {
		terms = append(terms, exact.Term{Coeff: exact.NewInt(t.Coeff).Rat(), Var: d.dimension(t.Var)})
	}
	return exact.NewAffine(e.Const.Exact().Rat(), terms...)
}

func (d *domain) constraint(c ir.Constraint) exact.Constraint {
	return exact.Constraint{Form: d.affine(c.Expr), Equality: c.Relation == ir.Zero}
}

// conj returns the constraints of p, less those beyond the limits of an expression.
func conj(p polyhedra.Polyhedron, variable func(exact.Var) ir.Var) ir.Conj {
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
			c.Terms, ok = append(c.Terms, ir.Term{Var: variable(x), Coeff: n}), ok && fits
		}
		slices.SortFunc(c.Terms, func(a, b ir.Term) int { return int(a.Var - b.Var) })
		if ok && c.WithinLimits() {
			list = append(list, c)
		}
	}
	return list
}

func (d *domain) related(s state, v ir.Var) bool { return s.poly.Mentions(d.dimension(v)) }

func (d *domain) anyRelated(s state, e ir.Expr) bool {
	return slices.ContainsFunc(e.Terms, func(t ir.Term) bool { return d.related(s, t.Var) })
}

// appendBounds appends the bounds of v that have from least to most bits.
func (d *domain) appendBounds(list []exact.Constraint, s state, v ir.Var, least, most int) []exact.Constraint {
	r := s.box.get(v)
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

// appendEntering appends the small bounds of those variables of e that are not yet in the polyhedron.
func (d *domain) appendEntering(list []exact.Constraint, s state, e ir.Expr) []exact.Constraint {
	for _, t := range e.Terms {
		if !d.related(s, t.Var) {
			list = d.appendBounds(list, s, t.Var, 0, smallBits)
		}
	}
	return list
}

func (d *domain) constrain(s state, list []exact.Constraint) (state, bool) {
	if len(list) > 0 {
		d.spend(s.poly)
		s.poly = s.poly.Constrain(list...).Tighten()
	}
	return s, !s.poly.IsEmpty()
}

// assume narrows s to the constraints, and returns false if nothing is left.
func (d *domain) assume(s state, constraints ...ir.Constraint) (state, bool) {
	d.steps++
	relations, narrowed := make(ir.Conj, 0, 4), edit{box: s.box}
	for _, c := range constraints {
		if c.Relation == ir.NonZero {
			// A disequality helps only by moving a bound that it touches.
			above, below := ir.Less(ir.Expr{}, c.Expr), ir.Less(c.Expr, ir.Expr{})
			switch {
			case s.box.entails(c):
				continue
			case d.entails(s, below.Not()):
				c = above
			case d.entails(s, above.Not()):
				c = below
			default:
				continue
			}
		}
		implied, ok := s.box.entails(c), true
		if !implied {
			ok = narrowed.assume(c)
		}
		if s.box = narrowed.box; !ok {
			return s, false
		}
		if d.relational && !implied && (len(c.Terms) > 1 || c.Const.BitLen() <= smallBits) {
			relations = append(relations, c)
		}
	}
	list := make([]exact.Constraint, 0, 8)
	for _, c := range relations {
		if len(c.Terms) > 1 || d.anyRelated(s, c.Expr) {
			list = append(d.appendEntering(list, s, c.Expr), d.constraint(c))
		}
	}
	return d.constrain(s, list)
}

// entails reports whether c holds throughout s, by the box or by the polyhedron.
func (d *domain) entails(s state, c ir.Constraint) bool {
	switch {
	case s.box.entails(c):
		return true
	case !d.anyRelated(s, c.Expr):
		return false
	case c.Relation == ir.NonZero:
		return d.entails(s, ir.Less(ir.Expr{}, c.Expr)) || d.entails(s, ir.Less(c.Expr, ir.Expr{}))
	case c.Relation == ir.Zero:
		return d.entails(s, ir.Constraint{Expr: c.Expr}) && d.entails(s, ir.Constraint{Expr: c.Neg()})
	}
	// Variables outside the polyhedron are independent of the rest, so they take their worst value.
	e := ir.Expr{Terms: make([]ir.Term, 0, 8), Const: c.Const}
	for _, t := range c.Terms {
		if d.related(s, t.Var) {
			e.Terms = append(e.Terms, t)
		} else {
			e.Const = e.Const.Add(s.box.get(t.Var).Scale(t.Coeff).Lo)
		}
	}
	d.steps += 2
	return s.poly.Entails(d.affine(e).AtLeastZero())
}

// bounds returns the range of e, using the polyhedron together with the bounds of up to the given size.
// It is empty if they contradict each other.
func (d *domain) bounds(s state, e ir.Expr, bits int) interval.Interval {
	r := s.box.eval(e)
	if r.IsPoint() || !d.anyRelated(s, e) {
		return r
	}
	dimensions := make([]exact.Var, len(e.Terms))
	for i, t := range e.Terms {
		dimensions[i] = d.dimension(t.Var)
	}
	given := d.appendEntering(nil, s, e)
	for _, x := range s.poly.Linked(dimensions...) {
		given = d.appendBounds(given, s, d.variable(x), smallBits+1, bits)
	}
	d.spend(s.poly)
	exactly := s.poly.Bounds(d.affine(e), given...)
	if exactly.Empty {
		return interval.Of(0, -1)
	}
	if lo, ok := interval.FromExact(exactly.Min.Ceil()); ok && exactly.HasMin {
		r.Lo = r.Lo.Max(lo)
	}
	if hi, ok := interval.FromExact(exactly.Max.Floor()); ok && exactly.HasMax {
		r.Hi = r.Hi.Min(hi)
	}
	return r
}

// proves is entails with more effort: it tries to refute the negation, with rounding and all bounds.
func (d *domain) proves(s state, c ir.Constraint) bool {
	if d.entails(s, c) {
		return true
	}
	if !d.anyRelated(s, c.Expr) {
		_, possible := (&domain{fn: d.fn}).assume(state{box: s.box}, c.Not())
		return !possible
	}
	if c.Relation == ir.Zero {
		return d.proves(s, ir.Constraint{Expr: c.Expr}) && d.proves(s, ir.Constraint{Expr: c.Neg()})
	}
	// A goal with a large constant, as for overflow, may need the large bounds that the polyhedron lacks.
	if c.Relation == ir.NonNegative && c.Const.BitLen() > smallBits {
		if r := d.bounds(s, c.Expr, allBits); r.IsEmpty() || r.Lo.Sign() >= 0 {
			return true
		}
	}
	s, possible := d.assume(s, c.Not())
	if possible {
		_, possible = d.reduce(s)
	}
	return !possible
}

// reduce carries bounds along the constraints of the polyhedron, and returns false if that leaves nothing.
func (d *domain) reduce(s state) (state, bool) {
	constraints, narrowed := conj(s.poly, d.variable), edit{box: s.box}
	for range 2 {
		for _, c := range constraints {
			if !narrowed.assume(c) {
				return s, false
			}
		}
	}
	return state{narrowed.box, s.poly}, true
}

// forget drops all that s says about the chosen variables.
func (d *domain) forget(s state, drop func(ir.Var) bool) state {
	s.box = s.box.without(drop)
	if s.poly.NumConstraints() == 0 {
		return s
	}
	dropped := slices.DeleteFunc(s.poly.Vars(), func(x exact.Var) bool { return !drop(d.variable(x)) })
	s.poly = d.project(s.poly, dropped)
	return s
}

func (d *domain) project(p polyhedra.Polyhedron, dimensions []exact.Var) polyhedra.Polyhedron {
	if len(dimensions) == 0 {
		return p
	}
	d.spend(p)
	if size := p.NumConstraints(); size <= maxRowsOverBudget || !d.overBudget() {
		before := d.solver.Stats.Steps
		projected, err := d.solver.Project(context.Background(), p, dimensions...)
		// A step of the solver takes longer the more rows there are.
		if d.steps += (d.solver.Stats.Steps - before) * max(size-maxRowsOverBudget, 0) * stepsPerBasis; err == nil {
			return projected
		}
	}
	d.stats.WeakProjections++
	return polyhedra.New(slices.DeleteFunc(p.Constraints(), func(c exact.Constraint) bool {
		return slices.ContainsFunc(dimensions, func(x exact.Var) bool { return c.Form.Coeff(x).Sign() != 0 })
	})...)
}

// assign makes all moves at once, and returns false if a value cannot be in its variable's range.
func (d *domain) assign(s state, moves ...ir.Move) (state, bool) {
	d.steps++
	before, moved := s, edit{box: s.box}
	var assignments []polyhedra.Assignment
	var entering []exact.Constraint
	var replaced []exact.Var
	for i, m := range moves {
		r := before.box.eval(m.Src).Meet(d.fn.Vars[m.Dst].Range)
		if r.IsEmpty() {
			return s, false
		}
		moved.set(m.Dst, r, len(moves)-1-i)
		if d.relational && !m.Src.IsConst() {
			entering = d.appendEntering(entering, before, m.Src)
			assignments = append(assignments, polyhedra.Assignment{Var: d.dimension(m.Dst), Value: d.affine(m.Src)})
		} else if d.relational {
			replaced = append(replaced, d.dimension(m.Dst))
		}
	}
	if s.box = moved.box; len(assignments) > 0 {
		d.spend(s.poly)
		s.poly = s.poly.Constrain(entering...)
		assigned, err := d.solver.Assign(context.Background(), s.poly, assignments...)
		if err == nil {
			s.poly = assigned
		} else {
			for _, a := range assignments {
				replaced = append(replaced, a.Var)
			}
		}
	}
	s.poly = d.project(s.poly, slices.DeleteFunc(replaced, func(x exact.Var) bool { return !s.poly.Mentions(x) }))
	return s, !s.poly.IsEmpty()
}
