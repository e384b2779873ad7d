package tableau

import "github.com/polyan/polyan/internal/bitset"

// Explore walks the edges of a feasible tableau. It calls visit with column 0 while t is at a vertex,
// and with a column for each edge there that has no end. A degenerate vertex comes once for each of its
// lexicographically feasible bases. Explore reports whether visit let it finish.
func (t *Tableau) Explore(visit func(column int) bool) bool {
	t.Anchor()
	order := t.Perturb(make(Perturbation, 0, len(t.variables)))
	key := make(bitset.Set, bitset.Words(len(t.variables)))
	seen := bitset.NewTable(len(key))
	t.nonbasicSet(key)
	seen.Intern(key)

	// The path holds, for each basis on it, the row and column of the pivot that led there, which also leads back.
	type step struct{ row, column, next int }
	path := append(make([]step, 0, 32), step{})
	for {
		here := &path[len(path)-1]
		column := here.next
		here.next++
		switch {
		case column == len(t.nonbasic) && len(path) == 1:
			return true
		case column == len(t.nonbasic):
			t.Pivot(here.row, here.column)
			path = path[:len(path)-1]
			continue
		case column == 0:
			if !visit(0) {
				return false
			}
			continue
		case column == here.column || t.columnKind(column) != NonNegative:
			continue
		}
		row := t.leaving(column, 1, -1, order)
		if row < 0 {
			if !visit(column) {
				return false
			}
			continue
		}
		t.nonbasicSet(key)
		key.Remove(t.NonBasic(column))
		key.Add(t.Basic(row))
		if _, isNew := seen.Intern(key); isNew {
			t.Pivot(row, column)
			path = append(path, step{row, column, 0})
		}
	}
}

func (t *Tableau) nonbasicSet(set bitset.Set) {
	clear(set)
	for _, v := range t.nonbasic[1:] {
		set.Add(int(v))
	}
}

// Vanishes reports whether a variable is zero at the basic solution, for column 0,
// or else whether it stays the same as that column moves.
func (t *Tableau) Vanishes(v, column int) bool {
	if at := t.Place(v); at < 0 {
		return at != -column
	}
	return t.Cells.Cell(t.Place(v), column) == 0
}
