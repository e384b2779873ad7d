package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// Contains reports whether a point is in p. Its coordinates are as for [exact.Affine.Eval].
func (p Polyhedron) Contains(point []exact.Rat) bool {
	return !slices.ContainsFunc(p.Constraints(), func(c exact.Constraint) bool { return !c.Holds(point) })
}

// Entails reports whether every point of p meets c.
func (p Polyhedron) Entails(c exact.Constraint) bool {
	if p.empty {
		return true
	}
	f := p.around(appendVars(make([]exact.Var, 0, 16), c.Form))
	if f == nil {
		return false
	}
	row := matrix.New(f.Width(), 1)
	row.AppendForm(c.Form, f.column)
	return f.entails(&row, c.Equality)
}

// around returns a solved, minimal system, not to be modified, of all that p says about vars.
// It returns nil if p leaves one of them free.
func (p Polyhedron) around(vars []exact.Var) *factor {
	touched := p.touching(vars, make([]*factor, 0, 8))
	switch {
	case slices.ContainsFunc(vars, func(v exact.Var) bool { return !mentions(touched, v) }):
		return nil
	case len(touched) == 1:
		return touched[0]
	}
	return merge(varsOf(touched, nil), touched)
}

// entails reports whether the minimal system f implies that all rows are zero, or at least zero. It uses them up.
func (f *factor) entails(rows *matrix.Matrix, equality bool) bool {
	for j := range f.Equalities.Len() {
		column := f.Equalities.Last(j)
		for i := range rows.Len() {
			rows.Cancel(i, &f.Equalities, j, column)
		}
	}
	holds := true
	rows.Filter(func(i int) (open bool) {
		if last := rows.Last(i); equality || last <= 0 {
			holds = holds && (last < 0 || !equality && rows.Cell(i, 0) > 0)
			return false
		}
		for j := range f.Inequalities.Len() {
			if rows.Compare(i, &f.Inequalities, j, 1) == 0 {
				holds = holds && rows.Entry(i, 0).Cmp(f.Inequalities.Entry(j, 0)) >= 0
				return false
			}
		}
		return true
	})
	return holds && (rows.Len() == 0 || tableau.Implies(&f.Inequalities, rows))
}

// Includes reports whether every point of q is in p.
func (p Polyhedron) Includes(q Polyhedron) bool {
	if p.empty || q.empty {
		return q.empty
	}
	for _, f := range p.factors {
		if slices.ContainsFunc(q.factors, f.equal) {
			continue
		}
		inner := q.around(f.vars)
		if inner == nil || inner.Equalities.Len() < f.Equalities.Len() {
			return false
		}
		outer := merge(inner.vars, []*factor{f})
		if !inner.entails(&outer.Equalities, true) || !inner.entails(&outer.Inequalities, false) {
			return false
		}
	}
	return true
}

// A Range is the set of values that a form takes on a polyhedron.
type Range struct {
	Empty          bool // there are no points, and the other fields are unset
	HasMin, HasMax bool
	Min, Max       exact.Rat
}

// Bounds returns the range of f over the points of p that also meet the given constraints.
// It is cheaper than constraining p first.
func (p Polyhedron) Bounds(f exact.Affine, given ...exact.Constraint) Range {
	if p.empty {
		return Range{Empty: true}
	}
	vars := appendVars(make([]exact.Var, 0, 32), f)
	for _, c := range given {
		vars = appendVars(vars, c.Form)
	}
	touched := p.touching(vars, make([]*factor, 0, 8))
	s := merge(varsOf(touched, vars), touched, given...)
	t := tableau.New(len(s.vars), tableau.Auxiliary, s.Inequalities.Len()+s.Equalities.Len()+1)
	for i := range s.Inequalities.Len() {
		t.AddRow(&s.Inequalities, i, tableau.NonNegative)
	}
	for i := range s.Equalities.Len() {
		t.AddRow(&s.Equalities, i, tableau.Zero)
	}
	objective, scale := t.AddForm(f, s.column, tableau.Free)
	if _, ok := t.MakeFeasible(); !ok {
		return Range{Empty: true}
	}
	var bounds Range
	if _, bounds.HasMin = t.Optimize(objective, -1); bounds.HasMin {
		bounds.Min = t.Value(objective).Quo(scale.Rat())
	}
	if _, bounds.HasMax = t.Optimize(objective, 1); bounds.HasMax {
		bounds.Max = t.Value(objective).Quo(scale.Rat())
	}
	return bounds
}

// IsBounded reports whether each of vars has a least and a greatest value on p, or p is empty.
func (p Polyhedron) IsBounded(vars []exact.Var) bool {
	return p.empty || !slices.ContainsFunc(vars, func(v exact.Var) bool {
		r := p.Bounds(formOf(v))
		return !r.HasMin || !r.HasMax
	})
}

func formOf(v exact.Var) exact.Affine {
	return exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: v})
}
