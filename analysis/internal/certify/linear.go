package certify

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// A system decides whether atoms have a rational solution, as they come and go.
//
// Each atom has a slack variable, equal to its form. The rows give the basic variables in terms of the others,
// which are 0. Pivots follow Bland's rule, as in Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)".
type system struct {
	rows   []row
	slacks []slack
	pivots int
}

type row struct {
	basic exact.Var
	value exact.Affine
}

type slack struct {
	atom   *formula
	active bool // once it is not, the variable is free
}

// firstSlack is past all columns.
const firstSlack exact.Var = 1 << 30

// assume adds an atom.
func (s *system) assume(f *formula) {
	value := f.form
	for _, r := range s.rows {
		if r.basic < firstSlack {
			value = replace(value, r)
		}
	}
	s.rows = append(s.rows, row{firstSlack + exact.Var(len(s.slacks)), value})
	s.slacks = append(s.slacks, slack{f, true})
}

func replace(f exact.Affine, r row) exact.Affine {
	if coeff := f.Coeff(r.basic); coeff.Sign() != 0 {
		return f.Add(r.value.Sub(variable(r.basic)).Scale(coeff))
	}
	return f
}

// retract drops all atoms but the first n.
func (s *system) retract(n int) {
	for i := n; i < len(s.slacks); i++ {
		s.slacks[i].active = false
	}
	s.dropIdleRows()
}

func (s *system) dropIdleRows() {
	s.rows = slices.DeleteFunc(s.rows, func(r row) bool { return r.basic >= firstSlack && s.isFree(r.basic) })
}

func (s *system) isFree(x exact.Var) bool { return x < firstSlack || !s.slacks[x-firstSlack].active }

// solve moves to a solution, or returns a sum of atoms that is a negative constant.
func (s *system) solve() (contradiction []product) {
	for {
		broken := -1
		for i, r := range s.rows {
			if !s.isFree(r.basic) && r.value.Const().Sign() < 0 && (broken < 0 || r.basic < s.rows[broken].basic) {
				broken = i
			}
		}
		if broken < 0 {
			return nil
		}
		entering, ok := s.entering(s.rows[broken].value)
		if !ok {
			return s.farkas(s.rows[broken])
		}
		s.pivot(broken, entering)
	}
}

// entering chooses a variable that can raise f. A free one never leaves the basis again, so it comes first.
func (s *system) entering(f exact.Affine) (entering exact.Var, ok bool) {
	for x, coeff := range f.Terms() {
		if s.isFree(x) {
			return x, true
		} else if !ok && coeff.Sign() > 0 {
			entering, ok = x, true
		}
	}
	return entering, ok
}

func (s *system) pivot(i int, entering exact.Var) {
	s.pivots += len(s.rows)
	old := s.rows[i]
	factor := exact.NewRat(-1, 1).Quo(old.value.Coeff(entering))
	s.rows[i] = row{entering, old.value.Sub(variable(old.basic)).Scale(factor).Add(variable(entering))}
	for j := range s.rows {
		if j != i {
			s.rows[j].value = replace(s.rows[j].value, s.rows[i])
		}
	}
	s.dropIdleRows()
}

// farkas reads a contradiction off a row that is negative and cannot rise.
func (s *system) farkas(r row) (sum []product) {
	for x, weight := range variable(r.basic).Sub(r.value).Terms() {
		sum = append(sum, product{weight, []*formula{s.slacks[x-firstSlack].atom}})
	}
	return sum
}
