package numeric

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// A Polyhedron is the integer points that lie both in a box and in a convex polyhedron. It is immutable.
//
// A variable enters the polyhedron, with its small bounds, only once it is related to another.
// Large bounds stay in the box, since a hull over them has useless faces with huge coefficients.
type Polyhedron struct {
	box  Box
	poly polyhedra.Polyhedron
}

func (s Polyhedron) ranges() Box { return s.box }

// Polyhedra is the domain of boxes with polyhedra. Its hulls and projections are parametric linear programs.
type Polyhedra struct {
	dimensions
	*Meter
}

// NewPolyhedra returns the domain over the variables that fn has now.
func NewPolyhedra(fn *ir.Func, meter *Meter) Domain[Polyhedron] { return &Polyhedra{fn.Vars, meter} }

func (d *Polyhedra) Top() Polyhedron { return Polyhedron{box: Box{vars: d.dimensions}} }

func (d *Polyhedra) related(s Polyhedron, v ir.Var) bool { return s.poly.Mentions(d.dimension(v)) }

func (d *Polyhedra) anyRelated(s Polyhedron, e ir.Expr) bool {
	return slices.ContainsFunc(e.Terms, func(t ir.Term) bool { return d.related(s, t.Var) })
}

// appendEntering appends the small bounds of those variables of e that are not yet in the polyhedron.
func (d *Polyhedra) appendEntering(list []exact.Constraint, s Polyhedron, e ir.Expr) []exact.Constraint {
	for _, t := range e.Terms {
		if !d.related(s, t.Var) {
			list = d.appendBounds(list, t.Var, s.box.get(t.Var), 0, smallBits)
		}
	}
	return list
}

func (d *Polyhedra) constrain(s Polyhedron, list []exact.Constraint) (Polyhedron, bool) {
	if len(list) > 0 {
		d.spend(s.poly)
		s.poly = s.poly.Constrain(list...).Tighten()
	}
	return s, !s.poly.IsEmpty()
}

func (d *Polyhedra) Assume(s Polyhedron, constraints ir.Conj) (Polyhedron, bool) {
	d.Steps++
	relations, narrowed := make(ir.Conj, 0, 4), edit{Box: s.box}
	for _, c := range constraints {
		if s.box.entails(c) {
			continue
		}
		c, useful := convex(c, func(c ir.Constraint) bool { return d.entails(s, c) })
		if !useful {
			continue
		} else if !narrowed.assume(c) {
			return s, false
		}
		if s.box = narrowed.Box; len(c.Terms) > 1 || IsSmall(c.Const) {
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

func (d *Polyhedra) Clamp(s Polyhedron, e ir.Expr, r interval.Interval) (_ Polyhedron, ok bool) {
	s.box, ok = s.box.clamp(e, r)
	return s, ok
}

func (d *Polyhedra) Meet(a, b Polyhedron) (s Polyhedron, ok bool) {
	if s.box, ok = a.box.meet(b.box); !ok {
		return s, false
	}
	d.spend(a.poly)
	if s.poly = a.poly; !b.poly.Includes(a.poly) {
		s.poly = a.poly.Meet(b.poly)
	}
	return d.restoreBounds(s), !s.poly.IsEmpty()
}

// Reduce carries bounds along the constraints of the polyhedron.
func (d *Polyhedra) Reduce(s Polyhedron) (Polyhedron, bool) {
	constraints, narrowed := d.conj(s.poly), edit{Box: s.box}
	for range 2 {
		for _, c := range constraints {
			if !narrowed.assume(c) {
				return s, false
			}
		}
	}
	return Polyhedron{narrowed.Box, s.poly}, true
}

func (d *Polyhedra) Forget(s Polyhedron, chosen func(ir.Var) bool) Polyhedron {
	s.box = s.box.without(chosen)
	if s.poly.NumConstraints() == 0 {
		return s
	}
	dropped := slices.DeleteFunc(s.poly.Vars(), func(x exact.Var) bool { return !chosen(d.variable(x)) })
	s.poly = d.project(s.poly, dropped)
	return s
}

// project eliminates some dimensions. If that costs too much, it drops the constraints that mention them.
func (d *Polyhedra) project(p polyhedra.Polyhedron, dropped []exact.Var) polyhedra.Polyhedron {
	if len(dropped) == 0 {
		return p
	}
	d.spend(p)
	if size := p.NumConstraints(); size <= maxRowsOverBudget || !d.OverBudget() {
		before := d.solver.Stats.Steps
		projected, err := d.solver.Project(context.Background(), p, dropped...)
		// A region for each row has been paid for. One takes longer the more rows there are.
		d.Steps += d.chargeRegions(before, size) * max(size-maxRowsOverBudget, 0) * stepsPerRegion
		if err == nil {
			return projected
		}
	}
	d.stats.WeakProjections++
	return polyhedra.New(slices.DeleteFunc(p.Constraints(), func(c exact.Constraint) bool {
		return slices.ContainsFunc(dropped, func(x exact.Var) bool { return c.Form.Coeff(x).Sign() != 0 })
	})...)
}

func (d *Polyhedra) Assign(s Polyhedron, moves []ir.Move) (Polyhedron, bool) {
	d.Steps++
	moved, ok := s.box.assign(moves)
	if !ok {
		return s, false
	}
	var assignments []polyhedra.Assignment
	var entering []exact.Constraint
	var replaced []exact.Var // their old values go, and only the box has the new ones
	for _, m := range moves {
		if m.Src.IsConst() {
			replaced = append(replaced, d.dimension(m.Dst))
			continue
		}
		entering = d.appendEntering(entering, s, m.Src)
		assignments = append(assignments, polyhedra.Assignment{Var: d.dimension(m.Dst), Value: d.affine(m.Src)})
	}
	if s.box = moved; len(assignments) > 0 {
		d.spend(s.poly)
		s.poly = s.poly.Constrain(entering...)
		before := d.solver.Stats.Steps
		assigned, err := d.solver.Assign(context.Background(), s.poly, assignments...)
		if d.chargeRegions(before, s.poly.NumConstraints()); err == nil {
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
