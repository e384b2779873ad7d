// Package tableau is the exact simplex kernel under the LP, parametric LP and polyhedra packages.
//
// It keeps a dictionary in the sense of Chvátal, "Linear Programming": each basic variable
// is an affine form in the non-basic ones, which stand at zero. Rows are fraction-free,
// each with its own denominator.
package tableau

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// A Kind is the restriction on a variable.
type Kind uint8

// The restrictions.
const (
	Free        Kind = iota // none; objectives are free rows
	NonNegative             // at least zero
	Zero                    // exactly zero; once non-basic, its column is dead
)

// A Tableau is a linear system solved for its basic variables. Variables are numbered in
// order of creation: first those given to New, then one for each call of Add.
type Tableau struct {
	rows     []Row // constant, then a coefficient for each column, then the positive denominator
	basic    []int // the variable of each row
	nonbasic []int // the variable of each column; index 0, the constant, is unused
	kinds    []Kind
	place    []int // for each variable its row, or its negated column
	spare    Row   // room for rows still to be added
}

// New returns a tableau over n variables of the given kind, with room for the given number of rows.
func New(n int, kind Kind, rows int) *Tableau {
	indexes := make([]int, n+1+rows+n+rows)
	t := &Tableau{
		rows:     make([]Row, 0, rows),
		nonbasic: indexes[: n+1 : n+1],
		basic:    indexes[n+1 : n+1 : n+1+rows],
		place:    indexes[n+1+rows : n+1+rows+n],
		kinds:    make([]Kind, n, n+rows),
		spare:    make(Row, rows*(n+2)),
	}
	for v := range n {
		t.nonbasic[v+1], t.place[v], t.kinds[v] = v, -(v + 1), kind
	}
	return t
}

// Add defines a new variable as the form r, which it copies. It must precede all pivots.
func (t *Tableau) Add(r Row, kind Kind) (variable int) {
	width := len(t.nonbasic) + 1
	row := t.spare[:width:width]
	t.spare = t.spare[width:]
	copy(row, r)
	row[width-1] = exact.NewInt(1)
	variable = len(t.kinds)
	t.place = append(t.place, len(t.rows))
	t.rows = append(t.rows, row)
	t.basic = append(t.basic, variable)
	t.kinds = append(t.kinds, kind)
	return variable
}

// SetKind changes the restriction on a variable.
func (t *Tableau) SetKind(variable int, kind Kind) { t.kinds[variable] = kind }

// Clone returns an independent copy.
func (t *Tableau) Clone() *Tableau {
	rows := NewRows(len(t.rows), len(t.nonbasic)+1)
	for i, r := range t.rows {
		copy(rows[i], r)
	}
	return &Tableau{rows: rows, basic: slices.Clone(t.basic), nonbasic: slices.Clone(t.nonbasic),
		kinds: slices.Clone(t.kinds), place: slices.Clone(t.place)}
}

// Value returns the variable's value in the current basic solution.
func (t *Tableau) Value(variable int) exact.Rat {
	if t.place[variable] < 0 {
		return exact.Rat{}
	}
	r := t.rows[t.place[variable]]
	return exact.Fraction(r[0], r[len(r)-1])
}

// Rate returns how fast a variable changes as another rises, which is 0 if the other is basic.
func (t *Tableau) Rate(variable, other int) exact.Rat {
	switch {
	case t.place[other] >= 0:
		return exact.Rat{}
	case variable == other:
		return exact.NewRat(1, 1)
	case t.place[variable] < 0:
		return exact.Rat{}
	}
	r := t.rows[t.place[variable]]
	return exact.Fraction(r[-t.place[other]], r[len(r)-1])
}

// pivot exchanges the basic variable of a row with the non-basic variable of a column.
func (t *Tableau) pivot(row, column int) {
	p := t.rows[row]
	last := len(p) - 1
	p[column], p[last] = p[last].Neg(), p[column].Neg()
	if p[last].Sign() < 0 {
		p.Negate()
	}
	den := p[last]
	for i, r := range t.rows {
		factor := r[column]
		if i == row || factor.IsZero() {
			continue
		}
		r[column] = exact.Int{}
		r[:last].Combine(den, r, factor, p)
		r[last] = r[last].Mul(den)
		r.Reduce()
	}
	t.basic[row], t.nonbasic[column] = t.nonbasic[column], t.basic[row]
	t.place[t.basic[row]], t.place[t.nonbasic[column]] = row, -column
}
