package tableau

// The rule of this file is that of Dantzig, Orden and Wolfe, "The generalized simplex method for minimizing
// a linear form under linear inequality restraints": each bound is lowered by its own infinitesimal.

// A Perturbation lists the non-negative variables, from the largest infinitesimal to the smallest.
type Perturbation []int32

// Perturb appends to p a perturbation under which the feasible rows are strictly feasible.
func (t *Tableau) Perturb(p Perturbation) Perturbation {
	for _, group := range [][]int32{t.basic, t.nonbasic[1:]} {
		for _, v := range group {
			if t.variables[v].kind == NonNegative {
				p = append(p, v)
			}
		}
	}
	return p
}

// winsTie reports whether row i should leave rather than row j, when both stop a column at once.
func (t *Tableau) winsTie(i, j, column, direction int, order Perturbation) bool {
	for _, v := range order {
		switch at := t.Place(int(v)); {
		case at == i || at == j:
			return at == j
		case at < 0:
			if later := direction * t.Cells.Cross(i, j, -at, column); later != 0 {
				return later < 0
			}
		}
	}
	return t.basic[i] < t.basic[j]
}
