package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// A factor is a system whose column i+1 belongs to vars[i].
//
// Inside a Polyhedron it is canonical and never changes: solved, minimal, connected, with sorted
// inequalities. Operations work on a private copy from merge, and end with split.
type factor struct {
	vars []exact.Var // increasing; never modified, so factors may share it
	tableau.System
}

func (f *factor) has(v exact.Var) bool { return slices.Contains(f.vars, v) }

func (f *factor) column(v exact.Var) int {
	if len(f.vars) < 16 {
		return slices.Index(f.vars, v) + 1
	}
	i, _ := slices.BinarySearch(f.vars, v)
	return i + 1
}

// bothKinds is for loops over equalities and then inequalities.
func bothKinds() [2]bool { return [2]bool{true, false} }

func (f *factor) equal(g *factor) bool {
	return f == g || slices.Equal(f.vars, g.vars) && f.Equalities.Equal(&g.Equalities) && f.Inequalities.Equal(&g.Inequalities)
}

// merge copies factors and constraints into one system over vars, which holds all their variables.
func merge(vars []exact.Var, factors []*factor, constraints ...exact.Constraint) *factor {
	equalities := 0
	for _, c := range constraints {
		if c.Equality {
			equalities++
		}
	}
	m := mergeWithRoom(vars, factors, 0, equalities, len(constraints)-equalities)
	for _, c := range constraints {
		m.Rows(c.Equality).AppendForm(c.Form, m.column)
	}
	return m
}

// mergeWithRoom is merge with some unnamed columns at the end, and room for more rows.
func mergeWithRoom(vars []exact.Var, factors []*factor, columns, equalities, inequalities int) *factor {
	for _, f := range factors {
		equalities += f.Equalities.Len()
		inequalities += f.Inequalities.Len()
	}
	m := &factor{vars, tableau.NewSystem(1+len(vars)+columns, equalities, inequalities)}
	for _, f := range factors {
		m.embed(f)
	}
	return m
}

// embed appends the rows of from, whose variables f has.
func (f *factor) embed(from *factor) {
	if f.Width() == from.Width() {
		f.Equalities.AppendAll(&from.Equalities)
		f.Inequalities.AppendAll(&from.Inequalities)
		return
	}
	columns := append(make([]int, 0, 32), 0)
	for _, v := range from.vars {
		columns = append(columns, f.column(v))
	}
	for _, kind := range bothKinds() {
		dst, src := f.Rows(kind), from.Rows(kind)
		for i := range src.Len() {
			dst.AppendSpread(src, i, columns)
		}
	}
}

// split appends the connected parts of f, which has no constant rows, to factors.
// It uses f up. If f is solved and minimal, the parts are canonical.
func (f *factor) split(factors []*factor) []*factor {
	// group[column] is the least column linked to it, or 0 if no row mentions it.
	group := append(make([]int, 0, 32), make([]int, f.Width())...)
	f.Inequalities.Sort()
	for _, kind := range bothKinds() {
		for i := range f.Rows(kind).Len() {
			link(group, f.Rows(kind).Row(i))
		}
	}
	if len(group) > 1 && !slices.ContainsFunc(group[1:], func(g int) bool { return g != 1 }) {
		return append(factors, f)
	}
	owners := make([]int, 0, 64)
	for _, kind := range bothKinds() {
		for i := range f.Rows(kind).Len() {
			owners = append(owners, group[f.Rows(kind).Last(i)])
		}
	}
	columns := make([]int, 0, 32)
	for leader := 1; leader < len(group); leader++ {
		if group[leader] != leader {
			continue
		}
		columns = append(columns[:0], 0)
		for column := leader; column < len(group); column++ {
			if group[column] == leader {
				columns = append(columns, column)
			}
		}
		factors = append(factors, f.part(columns, owners))
	}
	return factors
}

// link puts the columns that a row mentions into one group.
func link(group []int, row []int64) {
	leader := 0
	for column := 1; column < len(row); column++ {
		if row[column] == 0 {
			continue
		}
		switch other := group[column]; {
		case other == 0 && leader == 0:
			group[column], leader = column, column
		case other == 0:
			group[column] = leader
		case leader == 0:
			leader = other
		case other != leader:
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

// part copies one group, whose columns are listed after a 0. Owners has the group of each equality and inequality.
func (f *factor) part(columns, owners []int) *factor {
	leader, n := columns[1], f.Equalities.Len()
	count := func(owners []int) (rows int) {
		for _, owner := range owners {
			if owner == leader {
				rows++
			}
		}
		return rows
	}
	part := &factor{f.vars[leader-1:][:len(columns)-1], tableau.NewSystem(len(columns), count(owners[:n]), count(owners[n:]))}
	if columns[len(columns)-1]-leader >= len(part.vars) {
		part.vars = make([]exact.Var, len(columns)-1)
		for i, column := range columns[1:] {
			part.vars[i] = f.vars[column-1]
		}
	}
	for i, owner := range owners {
		if owner == leader && i < n {
			part.Equalities.AppendColumns(&f.Equalities, i, columns)
		} else if owner == leader {
			part.Inequalities.AppendColumns(&f.Inequalities, i-n, columns)
		}
	}
	return part
}

// splitFirstFrom is the number of variables from which it pays to find the groups before minimizing.
const splitFirstFrom = 24

// minimize returns the product of rest and the system f, which it uses up.
func (f *factor) minimize(rest []*factor) Polyhedron {
	parts := []*factor{f}
	if len(f.vars) >= splitFirstFrom {
		if !f.Solve() || !f.DropConstants() {
			return Empty()
		}
		parts = f.split(nil)
	}
	for _, part := range parts {
		if !part.Minimize(nil) {
			return Empty()
		}
		rest = part.split(rest)
	}
	return product(rest)
}
