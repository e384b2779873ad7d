package polyhedra

import (
	"context"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
)

// Project returns p with vars eliminated: the points that differ from one of p only in vars.
func (s *Solver) Project(ctx context.Context, p Polyhedron, vars ...exact.Var) (Polyhedron, error) {
	touched, rest := p.partition(vars)
	if len(touched) == 0 {
		return p, nil
	}
	for _, f := range touched {
		var columns []int
		for i, v := range f.vars {
			if slices.Contains(vars, v) {
				columns = append(columns, i+1)
			}
		}
		if len(columns) == len(f.vars) {
			continue
		}
		work := merge(f.vars, []*factor{f})
		if err := s.eliminate(ctx, work, columns); err != nil {
			return Polyhedron{}, err
		}
		rest = work.split(rest)
	}
	return product(rest), nil
}

// An Assignment gives a variable a new value.
type Assignment struct {
	Var   exact.Var
	Value exact.Affine
}

// Assign returns the image of p under simultaneous assignments to distinct variables.
func (s *Solver) Assign(ctx context.Context, p Polyhedron, assignments ...Assignment) (Polyhedron, error) {
	if p.empty || len(assignments) == 0 {
		return p, nil
	}
	vars := make([]exact.Var, 0, 8)
	for _, a := range assignments {
		vars = appendVars(append(vars, a.Var), a.Value)
	}
	touched, rest := p.partition(vars)
	vars = varsOf(touched, vars)

	// The new values get columns of their own at the end, and then move to the emptied old ones.
	width := len(vars) + 1
	equations := make([]exact.Constraint, len(assignments))
	for i, a := range assignments {
		vars = append(vars, vars[len(vars)-1]+1)
		equations[i] = a.Value.EqualsZero()
	}
	work := merge(vars, touched, equations...)
	columns := make([]int, len(assignments))
	for i, a := range assignments {
		r := work.Equalities[len(work.Equalities)-len(assignments)+i]
		clear(r)
		r[width+i] = r.Fill(a.Value, work.column).Neg()
		columns[i] = work.column(a.Var)
	}
	if err := s.eliminate(ctx, work, slices.Clone(columns)); err != nil {
		return Polyhedron{}, err
	}
	for _, rows := range [][]tableau.Row{work.Equalities, work.Inequalities} {
		for j, r := range rows {
			for i, column := range columns {
				r[column] = r[width+i]
			}
			rows[j] = r[:width]
		}
	}
	work.vars, work.Width = vars[:width-1], width
	work.Solve()
	return product(work.split(rest)), nil
}

// eliminate clears columns from the minimal system f, and leaves it solved and minimal.
func (s *Solver) eliminate(ctx context.Context, f *factor, columns []int) error {
	columns = slices.DeleteFunc(columns, func(column int) bool { return s.substitute(f, column) })
	f.Solve()
	for len(columns) > 0 {
		best, growth := 0, 0
		for i, column := range columns {
			if g := fourierMotzkinGrowth(f.Inequalities, column); i == 0 || g < growth {
				best, growth = i, g
			}
		}
		if growth > maxFourierMotzkinGrowth {
			return s.projectByPLP(ctx, f, columns)
		}
		s.Stats.FourierMotzkin++
		f.fourierMotzkin(columns[best])
		columns = slices.Delete(columns, best, best+1)
	}
	return nil
}

// substitute eliminates a column through an equality, if one mentions it.
// That maps the solutions one to one, so the inequalities stay irredundant.
func (s *Solver) substitute(f *factor, column int) bool {
	i := slices.IndexFunc(f.Equalities, func(r tableau.Row) bool { return !r[column].IsZero() })
	if i < 0 {
		return false
	}
	s.Stats.Substitutions++
	pivot := f.Equalities[i]
	f.Equalities = slices.Delete(f.Equalities, i, i+1)
	for _, rows := range [][]tableau.Row{f.Equalities, f.Inequalities} {
		for _, r := range rows {
			r.Cancel(pivot, column)
		}
	}
	return true
}

// maxFourierMotzkinGrowth is how many rows a Fourier-Motzkin step may add before parametric LP takes over.
const maxFourierMotzkinGrowth = 4

func fourierMotzkinGrowth(rows []tableau.Row, column int) int {
	var count [3]int
	for _, r := range rows {
		count[r[column].Sign()+1]++
	}
	return count[0]*count[2] - count[0] - count[2]
}

func (f *factor) fourierMotzkin(column int) {
	var bySign [3][]tableau.Row
	for _, r := range f.Inequalities {
		i := r[column].Sign() + 1
		bySign[i] = append(bySign[i], r)
	}
	f.Inequalities = bySign[1]
	for _, upper := range bySign[0] {
		for _, lower := range bySign[2] {
			r := slices.Clone(upper)
			r.Cancel(lower, column)
			f.Inequalities = append(f.Inequalities, r)
		}
	}
	if len(f.Inequalities) > len(bySign[1]) {
		f.DropRedundant()
	}
}

// projectByPLP finds the facets among the combinations of inequalities in which columns cancel.
func (s *Solver) projectByPLP(ctx context.Context, f *factor, columns []int) (err error) {
	s.Stats.ProjectionsPLP++
	p := farkasProgram{
		rows:      append(slices.Clone(f.Inequalities), truth(f.Width)),
		equations: tableau.NewRows(len(columns), len(f.Inequalities)+2),
	}
	p.inner, _ = tableau.Interior(f.Inequalities, f.Width)
	for i, column := range columns {
		for j, r := range f.Inequalities {
			p.equations[i][j+1] = r[column]
		}
	}
	f.Inequalities, err = s.facets(ctx, p)
	return err
}

// truth returns the row 1 >= 0.
func truth(width int) tableau.Row {
	r := make(tableau.Row, width)
	r[0] = exact.NewInt(1)
	return r
}

// distinct sorts reduced rows and drops repeats.
func distinct(rows []tableau.Row) []tableau.Row {
	slices.SortFunc(rows, tableau.Compare)
	return slices.CompactFunc(rows, func(a, b tableau.Row) bool { return tableau.Compare(a, b) == 0 })
}
