package tableau

import (
	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/rays"
)

// Explore walks the edges of a feasible tableau. It calls visit with column 0 while t is at a vertex,
// and with a column for each edge there that has no end. A degenerate vertex comes once for each of its
// lexicographically feasible bases. Explore reports whether visit let it finish.
func (t *Tableau) Explore(visit func(column int) bool) bool {
	t.Anchor()
	order := t.Perturb(make(Perturbation, 0, len(t.variables)))
	words, room := bitset.Words(len(t.variables)), 2*len(t.variables)
	key, bases := make(bitset.Set, words), bitset.NewTable(words, room)
	for _, v := range t.nonbasic[1:] {
		key.Add(int(v))
	}
	bases.Intern(key)

	// A basis goes on the stack again from each neighbour, so that the next one is mostly a single pivot away.
	visited := append(make([]bool, 0, room), false)
	for stack := append(make([]int32, 0, room), 0); len(stack) > 0; {
		next := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; visited[next] {
			continue
		}
		visited[next] = true
		copy(key, bases.At(int(next)))
		if t.MoveTo(key.Has); !visit(0) {
			return false
		}
		for column := 1; column < len(t.nonbasic); column++ {
			if t.columnKind(column) != NonNegative {
				continue
			}
			row := t.leaving(column, 1, -1, order)
			if row < 0 {
				if !visit(column) {
					return false
				}
				continue
			}
			key.Remove(t.NonBasic(column))
			key.Add(t.Basic(row))
			neighbour, isNew := bases.Intern(key)
			key.Remove(t.Basic(row))
			key.Add(t.NonBasic(column))
			if isNew {
				visited = append(visited, false)
			}
			if !visited[neighbour] {
				stack = append(stack, int32(neighbour))
			}
		}
	}
	return true
}

// Incidence returns, for every vertex and extreme ray of solvable inequalities, the rows that vanish there.
// The set of a ray also has rows.Len(). It gives up if there are more than limit.
func Incidence(rows *matrix.Matrix, limit int) (sets bitset.List, ok bool) {
	n := rows.Len()
	vanishing := make(bitset.Set, bitset.Words(n+1))
	distinct := bitset.NewTable(len(vanishing), 2*n+2)
	columns := rows.UsedColumns(make([]int, 0, 32))
	t, first := new(Tableau), len(columns)-1
	t.load(rows, matrix.One(), columns, nil, 0)
	t.MakeFeasible()
	credit := degenerateCredit
	ok = t.Explore(func(column int) bool {
		clear(vanishing)
		for k := 1; k < len(t.nonbasic); k++ {
			if k != column && t.NonBasic(k) >= first {
				vanishing.Add(t.NonBasic(k) - first)
			}
		}
		for row := range t.basic {
			if t.Cells.Cell(row, column) == 0 {
				vanishing.Add(t.Basic(row) - first)
			}
		}
		if column != 0 {
			vanishing.Add(n)
		}
		number, isNew := distinct.Intern(vanishing)
		if isNew {
			credit += 2
		} else if column == 0 {
			credit--
		}
		return credit > 0 && number < limit
	})
	if ok || credit > 0 {
		return distinct.List(), ok
	}
	s := System{Equalities: matrix.New(rows.Width(), 0), Inequalities: *rows}
	d, ok := s.cone().Describe(func(p rays.Progress) bool { return p.Rays <= 2*limit })
	if !ok {
		return sets, false
	}
	sets = d.Incidence()
	return sets, sets.Len() <= limit
}
