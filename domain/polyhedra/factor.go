package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/tableau"
)

// A factor is a system whose column i+1 belongs to vars[i].
//
// Inside a Polyhedron it is canonical and never changes: solved, minimal, connected, with sorted
// inequalities. Operations work on a private copy from merge, and end with split.
type factor struct {
	vars []exact.Var // increasing
	tableau.System
}

func (f *factor) has(v exact.Var) bool { return slices.Contains(f.vars, v) }

func (f *factor) column(v exact.Var) int {
	i, _ := slices.BinarySearch(f.vars, v)
	return i + 1
}

func (f *factor) variable(column int) exact.Var { return f.vars[column-1] }

func (f *factor) equal(g *factor) bool {
	same := func(a, b tableau.Row) bool { return tableau.Compare(a, b) == 0 }
	return f == g || slices.Equal(f.vars, g.vars) &&
		slices.EqualFunc(f.Equalities, g.Equalities, same) && slices.EqualFunc(f.Inequalities, g.Inequalities, same)
}

// merge copies factors and constraints into one system over vars, which holds all their variables.
func merge(vars []exact.Var, factors []*factor, constraints ...exact.Constraint) *factor {
	equalities, total := 0, len(constraints)
	for _, f := range factors {
		equalities += len(f.Equalities)
		total += len(f.Equalities) + len(f.Inequalities)
	}
	for _, c := range constraints {
		if c.Equality {
			equalities++
		}
	}
	rows := tableau.NewRows(total, len(vars)+1)
	m := &factor{vars, tableau.System{Width: len(vars) + 1, Equalities: rows[:equalities:equalities], Inequalities: rows[equalities:]}}
	nextEquality, nextInequality := m.Equalities, m.Inequalities
	for _, f := range factors {
		nextEquality = m.embed(nextEquality, f, f.Equalities)
		nextInequality = m.embed(nextInequality, f, f.Inequalities)
	}
	for _, c := range constraints {
		next := &nextInequality
		if c.Equality {
			next = &nextEquality
		}
		(*next)[0].Fill(c.Form, m.column)
		*next = (*next)[1:]
	}
	return m
}

// embed writes rows of from to the start of the zero rows dst, and returns the rest of dst.
func (f *factor) embed(dst []tableau.Row, from *factor, rows []tableau.Row) []tableau.Row {
	for i, r := range rows {
		dst[i][0] = r[0]
	}
	for j, v := range from.vars {
		column := f.column(v)
		for i, r := range rows {
			dst[i][column] = r[j+1]
		}
	}
	return dst[len(rows):]
}

// split appends the connected parts of the solved, minimal system f to factors. It uses f up.
func (f *factor) split(factors []*factor) []*factor {
	// group[column] is the least column linked to it, or 0 if no row mentions it.
	group := make([]int, f.Width)
	for _, rows := range [][]tableau.Row{f.Equalities, f.Inequalities} {
		for _, r := range rows {
			link(group, r)
		}
	}
	if f.Width > 1 && !slices.ContainsFunc(group[1:], func(g int) bool { return g != 1 }) {
		slices.SortFunc(f.Inequalities, tableau.Compare)
		return append(factors, f)
	}
	columns := make([]int, 0, f.Width)
	for leader := 1; leader < f.Width; leader++ {
		if group[leader] != leader {
			continue
		}
		columns = append(columns[:0], 0)
		for column := leader; column < f.Width; column++ {
			if group[column] == leader {
				columns = append(columns, column)
			}
		}
		part := f.restrict(columns, func(r tableau.Row) bool { return group[r.Last()] == leader })
		slices.SortFunc(part.Inequalities, tableau.Compare)
		factors = append(factors, part)
	}
	return factors
}

// link puts the columns that r mentions into one group.
func link(group []int, r tableau.Row) {
	leader := 0
	for column := 1; column < len(r); column++ {
		if r[column].IsZero() {
			continue
		}
		if group[column] == 0 {
			group[column] = column
		}
		if leader == 0 {
			leader = group[column]
		} else if other := group[column]; other != leader {
			from, to := max(other, leader), min(other, leader)
			for i := from; i < len(group); i++ {
				if group[i] == from {
					group[i] = to
				}
			}
			leader = to
		}
	}
}

// restrict copies the chosen rows of f, keeping only columns, which starts with 0.
func (f *factor) restrict(columns []int, chosen func(tableau.Row) bool) *factor {
	pick := func(rows []tableau.Row) []tableau.Row {
		n := 0
		for _, r := range rows {
			if chosen(r) {
				n++
			}
		}
		picked := tableau.NewRows(n, len(columns))[:0]
		for _, r := range rows {
			if chosen(r) {
				picked = picked[:len(picked)+1]
				for i, column := range columns {
					picked[len(picked)-1][i] = r[column]
				}
			}
		}
		return picked
	}
	vars := make([]exact.Var, len(columns)-1)
	for i, column := range columns[1:] {
		vars[i] = f.variable(column)
	}
	return &factor{vars, tableau.System{Width: len(columns), Equalities: pick(f.Equalities), Inequalities: pick(f.Inequalities)}}
}

// minimize returns the product of rest and the system f, which it uses up.
func (f *factor) minimize(rest []*factor) Polyhedron {
	if !f.FindEqualities() {
		return Empty()
	}
	f.DropRedundant()
	return product(f.split(rest))
}
