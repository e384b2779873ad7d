package polyhedra

import (
	"context"
	"slices"

	"github.com/polyan/polyan/exact"
)

// Project returns p with vars eliminated: the points that differ from one of p only in vars.
func (s *Solver) Project(ctx context.Context, p Polyhedron, vars ...exact.Var) (Polyhedron, error) {
	if !slices.ContainsFunc(vars, p.Mentions) {
		return p, nil
	}
	touched, rest := p.partition(vars, make([]*factor, 0, 8))
	columns := make([]int, 0, 16)
	for _, f := range touched {
		columns = columns[:0]
		for i, v := range f.vars {
			if slices.Contains(vars, v) {
				columns = append(columns, i+1)
			}
		}
		if len(columns) == len(f.vars) {
			continue
		}
		work := merge(f.vars, []*factor{f})
		if err := s.project(ctx, work, columns); err != nil {
			return Polyhedron{}, err
		}
		rest = work.split(rest)
	}
	return product(rest), nil
}

// project clears columns, a list that it uses up, from the minimal system f. It leaves f solved and minimal.
func (s *Solver) project(ctx context.Context, f *factor, columns []int) error {
	e := elimination{Solver: s, ctx: ctx, system: &f.System}
	columns = e.substitute(columns)
	var err error
	if s.Method == Automatic {
		err = e.byForecast(columns)
	} else {
		err = e.run(columns, false)
	}
	if e.walked {
		s.Stats.ProjectionsPLP++
	}
	s.Stats.Steps += e.steps
	return err
}

// An Assignment gives a variable a new value.
type Assignment struct {
	Var   exact.Var
	Value exact.Affine
}

// Assign returns the image of p under an affine map, given as simultaneous assignments to distinct variables.
func (s *Solver) Assign(ctx context.Context, p Polyhedron, assignments ...Assignment) (Polyhedron, error) {
	if p.empty || len(assignments) == 0 {
		return p, nil
	}
	vars := make([]exact.Var, 0, 32)
	for _, a := range assignments {
		vars = appendVars(append(vars, a.Var), a.Value)
	}
	touched, rest := p.partition(vars, make([]*factor, 0, 8))
	all := varsOf(touched, vars)

	// The new values get columns of their own at the end, and then move to the emptied old ones.
	width := len(all) + 1
	work := mergeWithRoom(all, touched, len(assignments), len(assignments), 0)
	columns := make([]int, 0, 16)
	for i, a := range assignments {
		scale := work.Equalities.AppendForm(a.Value, work.column)
		work.Equalities.Set(work.Equalities.Len()-1, width+i, scale.Neg())
		columns = append(columns, work.column(a.Var))
	}
	if err := s.project(ctx, work, columns); err != nil {
		return Polyhedron{}, err
	}
	for _, kind := range bothKinds() {
		rows := work.Rows(kind)
		for k, a := range assignments {
			column := work.column(a.Var)
			for i := range rows.Len() {
				rows.SetEntry(i, column, rows.Entry(i, width+k))
			}
		}
		rows.Narrow(width)
	}
	work.Solve()
	return product(work.split(rest)), nil
}

// Preimage returns the points that the assignments, made as by [Solver.Assign], take into p.
func (p Polyhedron) Preimage(assignments ...Assignment) Polyhedron {
	if p.empty {
		return p
	}
	vars := make([]exact.Var, len(assignments))
	for i, a := range assignments {
		vars[i] = a.Var
	}
	touched, rest := p.partition(vars, nil)
	constraints := product(touched).Constraints()
	for i, c := range constraints {
		for _, a := range assignments {
			constraints[i].Form = constraints[i].Form.Add(a.Value.Sub(formOf(a.Var)).Scale(c.Form.Coeff(a.Var)))
		}
	}
	return product(rest).Constrain(constraints...)
}
