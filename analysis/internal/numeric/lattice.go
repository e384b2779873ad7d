package numeric

import (
	"cmp"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A lattice is a system of linear congruences with one modulus, in the echelon form of Howell, "Spans in the
// module (Z_m)^s". In that form a row follows from the system exactly if the pivots reduce it to zero, and the rows
// without the first variables say all that it does about the others.
type lattice struct {
	modulus int64
	rows    []row // by increasing first variable, whose coefficient divides the modulus
}

// A row is a sum that is a multiple of the modulus. It is immutable.
// Its coefficients are positive and less than the modulus, and its constant is that of the variable unit.
type row []ir.Term

const (
	unit ir.Var = 1<<29 - 1 // stands for 1, and comes after every variable
	gone ir.Var = -1 << 29  // is added to a variable, to put it first and project it away
)

// rowOf returns factor*e.
func (l lattice) rowOf(e ir.Expr, factor int64) row {
	constant, _ := e.Const.Sub(e.Const.Floor(l.modulus).Mul(interval.FromInt64(l.modulus))).Int64()
	return l.combine(nil, factor, append(slices.Clip(e.Terms), ir.Term{Var: unit, Coeff: constant}))
}

// combine returns a + k*b.
func (l lattice) combine(a row, k int64, b row) (sum row) {
	for len(a)+len(b) > 0 {
		var t ir.Term
		fromA, fromB := a.leads(b), b.leads(a)
		if fromA {
			t, a = a[0], a[1:]
		}
		if fromB {
			t, b = ir.Term{Var: b[0].Var, Coeff: t.Coeff + k%l.modulus*(b[0].Coeff%l.modulus)}, b[1:]
		}
		if t.Coeff = (t.Coeff%l.modulus + l.modulus) % l.modulus; t.Coeff != 0 {
			sum = append(sum, t)
		}
	}
	return sum
}

// leads reports whether r has a first variable, and other has no earlier one.
func (r row) leads(other row) bool {
	return len(r) > 0 && (len(other) == 0 || r[0].Var <= other[0].Var)
}

func (l lattice) pivot(v ir.Var) (int, bool) {
	return slices.BinarySearchFunc(l.rows, v, func(r row, v ir.Var) int { return cmp.Compare(r[0].Var, v) })
}

// with returns l and some more rows.
//
// Soundness: each row that it makes is an integer combination of others, and of multiples of the modulus.
func (l lattice) with(rows ...row) lattice {
	l.rows = slices.Clone(l.rows)
	for _, r := range rows {
		for len(r) > 0 {
			v := r[0].Var
			i, found := l.pivot(v)
			if !found {
				l.rows = slices.Insert(l.rows, i, row{{Var: v, Coeff: l.modulus}})
			}
			// Euclid's algorithm leaves the common divisor in the pivot, and a row without v to go on with.
			for {
				if r = l.combine(r, -(r[0].Coeff / l.rows[i][0].Coeff), l.rows[i]); len(r) == 0 || r[0].Var != v {
					break
				}
				l.rows[i], r = r, l.rows[i]
			}
		}
	}
	return l
}

// isEmpty reports whether a row says that a constant is a multiple of the modulus which is none.
func (l lattice) isEmpty() bool { return len(l.rows) > 0 && l.rows[len(l.rows)-1][0].Var == unit }

// value returns the remainder that r has at every solution, if there is one.
func (l lattice) value(r row) (remainder int64, ok bool) {
	for len(r) > 0 && r[0].Var != unit {
		i, found := l.pivot(r[0].Var)
		if !found || r[0].Coeff%l.rows[i][0].Coeff != 0 {
			return 0, false
		}
		r = l.combine(r, -(r[0].Coeff / l.rows[i][0].Coeff), l.rows[i])
	}
	if len(r) == 0 {
		return 0, true
	}
	return r[0].Coeff, true
}

func (l lattice) includes(other lattice) bool {
	return !slices.ContainsFunc(l.rows, func(r row) bool {
		remainder, ok := other.value(r)
		return !ok || remainder != 0
	})
}

func (r row) renamed(name func(ir.Var) ir.Var) row { return ir.Expr{Terms: r}.Rename(name).Terms }

func (l lattice) mentions(chosen func(ir.Var) bool) bool {
	return slices.ContainsFunc(l.rows, func(r row) bool {
		return slices.ContainsFunc(r, func(t ir.Term) bool { return t.Var != unit && chosen(t.Var) })
	})
}

// projected returns what rows say without their variables that are gone.
func (l lattice) projected(rows []row) lattice {
	l = lattice{modulus: l.modulus}.with(rows...)
	l.rows = slices.DeleteFunc(l.rows, func(r row) bool { return r[0].Var < 0 })
	return l
}

// assign forgets the chosen variables, but for what the moves, which set some of them, say of their new values.
func (l lattice) assign(chosen func(ir.Var) bool, moves []ir.Move) lattice {
	if len(moves) == 0 && !l.mentions(chosen) {
		return l
	}
	old := func(v ir.Var) ir.Var {
		if v != unit && chosen(v) {
			return v + gone
		}
		return v
	}
	var rows []row
	for _, r := range l.rows {
		rows = append(rows, r.renamed(old))
	}
	for _, m := range moves {
		rows = append(rows, l.combine(l.rowOf(m.Src, 1).renamed(old), -1, row{{Var: m.Dst, Coeff: 1}}))
	}
	return l.projected(rows)
}

// join returns the rows that follow from both, by Zassenhaus's algorithm: a combination in which
// the copies that are gone cancel is one of the rows of l, and the negation of one of the rows of other.
func (l lattice) join(other lattice) lattice {
	away := func(v ir.Var) ir.Var { return v + gone }
	var rows []row
	for _, r := range l.rows {
		rows = append(rows, append(r.renamed(away), r...))
	}
	for _, r := range other.rows {
		rows = append(rows, r.renamed(away))
	}
	return l.projected(rows)
}

// congruence returns a row with the least modulus that says the same.
func (l lattice) congruence(r row) (c Congruence) {
	divisor := l.modulus
	for _, t := range r {
		divisor = ir.GCD(divisor, t.Coeff)
	}
	c.Modulus = interval.FromInt64(l.modulus / divisor)
	for _, t := range r {
		if t.Coeff > l.modulus/2 {
			t.Coeff -= l.modulus
		}
		if t.Coeff /= divisor; t.Var == unit {
			c.Const = interval.FromInt64(t.Coeff)
		} else {
			c.Terms = append(c.Terms, t)
		}
	}
	return c
}
