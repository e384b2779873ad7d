// Package tableau is the simplex kernel under the LP, parametric LP and polyhedra packages.
//
// It keeps a dictionary in the sense of Chvátal, "Linear Programming": each basic variable
// is an affine form in the non-basic ones, which stand at zero. Rows are fraction-free.
// On large problems floating point proposes bases and points, and exact arithmetic judges them.
package tableau

import (
	"math"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// A Kind is the restriction on a variable.
type Kind int32

// The restrictions.
const (
	Free        Kind = iota // none; objectives are free rows
	NonNegative             // at least zero
	Zero                    // exactly zero; once non-basic, its column is dead
	Auxiliary               // none, and nobody asks for its value: once basic, its row is dropped
)

func (k Kind) unrestricted() bool { return k == Free || k == Auxiliary }

// A Tableau is a linear system solved for its basic variables. Variables are numbered in
// order of creation: first those given to New, then one for each row added.
type Tableau struct {
	// Cells has a row for each basic variable: the constant, a coefficient for
	// each non-basic variable, and the positive denominator.
	Cells matrix.Matrix

	Rule   Rule
	Pivots int

	// Done, once closed, cuts every search short. Their results then mean nothing.
	Done <-chan struct{}

	det       matrix.Entry
	basic     []int32 // the variable of each row
	nonbasic  []int32 // the variable of each column; index 0, the constant, is unused
	variables []variable
}

type variable struct {
	place int32 // its row, its negated column, or dropped
	kind  Kind
}

const dropped = math.MinInt32

// New returns a tableau over n variables of the given kind, with room for the given number of rows.
func New(n int, kind Kind, rows int) *Tableau {
	t := new(Tableau)
	t.reserve(n, rows, n+rows)
	t.Reset(n, kind, matrix.One())
	return t
}

func (t *Tableau) reserve(columns, rows, variables int) {
	labels := make([]int32, columns+1+rows)
	t.nonbasic, t.basic = labels[:0:columns+1], labels[columns+1:][:0]
	t.variables = make([]variable, 0, variables)
	t.Cells = matrix.New(columns+2, rows)
}

// Reset starts again with n variables and no rows. The rows to come are taken over the denominator scale,
// which is 1 unless they are minors from an elimination that reached that determinant.
func (t *Tableau) Reset(n int, kind Kind, scale matrix.Entry) {
	t.Cells.Reset(n + 2)
	t.det, t.basic, t.nonbasic, t.variables = scale, t.basic[:0], append(t.nonbasic[:0], 0), t.variables[:0]
	for v := range int32(n) {
		t.nonbasic = append(t.nonbasic, v)
		t.variables = append(t.variables, variable{-(v + 1), kind})
	}
}

// AddRow defines a new variable by a row of src, which has no more columns than t has. It must precede all pivots.
func (t *Tableau) AddRow(src *matrix.Matrix, i int, kind Kind) int {
	return t.name(t.Cells.AppendRow(src, i), kind)
}

// AddColumns is AddRow for the given columns of the row.
func (t *Tableau) AddColumns(src *matrix.Matrix, i int, columns []int, kind Kind) int {
	return t.name(t.Cells.AppendColumns(src, i, columns), kind)
}

// AddForm is AddRow for scale*f, with the least positive integer scale that clears
// the denominators. The coefficient of v goes to column(v).
func (t *Tableau) AddForm(f exact.Affine, column func(exact.Var) int, kind Kind) (variable int, scale exact.Int) {
	scale = t.Cells.AppendForm(f, column)
	return t.name(t.Cells.Len()-1, kind), scale
}

// Define is AddRow at any basis. The variables given to New must not have been dropped.
func (t *Tableau) Define(src *matrix.Matrix, i int, kind Kind) int {
	row := t.Cells.Append()
	for k, cell := range src.Row(i) {
		if cell != 0 && (k == 0 || t.variables[k-1].place < 0) {
			column := 0
			if k > 0 {
				column = -t.Place(k - 1)
			}
			t.Cells.SetEntry(row, column, src.Entry(i, k))
		}
	}
	t.Cells.Combine(row, t.det, &t.Cells, row, matrix.Entry{})
	for v, cell := range src.Row(i)[1:] {
		if at := t.Place(v); cell != 0 && at >= 0 {
			t.Cells.Level(at, t.det)
			t.Cells.Combine(row, matrix.One(), &t.Cells, at, src.Entry(i, v+1))
		}
	}
	return t.name(row, kind)
}

func (t *Tableau) name(row int, kind Kind) int {
	t.Cells.SetEntry(row, len(t.nonbasic), t.det)
	t.basic = append(t.basic, int32(len(t.variables)))
	t.variables = append(t.variables, variable{int32(row), kind})
	return len(t.variables) - 1
}

// skip uses up the number of a variable without defining it.
func (t *Tableau) skip() { t.variables = append(t.variables, variable{dropped, Free}) }

// Drop forgets a basic variable.
func (t *Tableau) Drop(v int) {
	row, last := t.Place(v), len(t.basic)-1
	t.Cells.Remove(row)
	t.basic[row] = t.basic[last]
	t.variables[t.basic[row]].place = int32(row)
	t.basic = t.basic[:last]
	t.variables[v] = variable{dropped, Free}
}

// Undo forgets the newest variable, which must be basic, and frees its number.
func (t *Tableau) Undo() {
	t.Drop(len(t.variables) - 1)
	t.variables = t.variables[:len(t.variables)-1]
}

// Kind returns the restriction on a variable.
func (t *Tableau) Kind(v int) Kind { return t.variables[v].kind }

// SetKind changes the restriction on a variable.
func (t *Tableau) SetKind(v int, kind Kind) { t.variables[v].kind = kind }

// Clone returns an independent copy.
func (t *Tableau) Clone() *Tableau {
	c := &Tableau{Rule: t.Rule, Done: t.Done, det: t.det,
		basic: slices.Clone(t.basic), nonbasic: slices.Clone(t.nonbasic), variables: slices.Clone(t.variables)}
	c.Cells.Reset(t.Cells.Width())
	c.Cells.AppendAll(&t.Cells)
	return c
}

// Place returns the row of a basic variable, or the negated column of a non-basic one.
func (t *Tableau) Place(v int) int { return int(t.variables[v].place) }

// Basic returns the variable of a row.
func (t *Tableau) Basic(row int) int { return int(t.basic[row]) }

// NonBasic returns the variable of a column.
func (t *Tableau) NonBasic(column int) int { return int(t.nonbasic[column]) }

// Columns returns the number of columns, with the constant and without the denominator.
func (t *Tableau) Columns() int { return len(t.nonbasic) }

// Determinant returns that of the basis, over which [matrix.Matrix.Level] puts a row.
func (t *Tableau) Determinant() matrix.Entry { return t.det }

func (t *Tableau) rowKind(row int) Kind { return t.variables[t.basic[row]].kind }

func (t *Tableau) columnKind(column int) Kind { return t.variables[t.nonbasic[column]].kind }

// Value returns the variable's value in the current basic solution.
func (t *Tableau) Value(v int) exact.Rat {
	if t.Place(v) < 0 {
		return exact.Rat{}
	}
	return t.ratio(t.Place(v), 0)
}

// Rate returns how fast a variable changes as another rises, which is 0 if the other is basic.
func (t *Tableau) Rate(v, other int) exact.Rat {
	switch {
	case t.Place(other) >= 0:
		return exact.Rat{}
	case v == other:
		return exact.NewRat(1, 1)
	case t.Place(v) < 0:
		return exact.Rat{}
	}
	return t.ratio(t.Place(v), -t.Place(other))
}

func (t *Tableau) ratio(row, column int) exact.Rat {
	if t.Cells.Cell(row, column) == 0 {
		return exact.Rat{}
	}
	return exact.Fraction(t.Cells.At(row, column), t.Cells.At(row, len(t.nonbasic)))
}

// Pivot exchanges the variables of a row and a column. If it drops the row, the last one takes its place.
func (t *Tableau) Pivot(row, column int) {
	t.Pivots++
	t.det = t.Cells.Pivot(row, column, t.det)
	entering, leaving := t.nonbasic[column], t.basic[row]
	t.basic[row], t.nonbasic[column] = entering, leaving
	t.variables[entering].place, t.variables[leaving].place = int32(row), int32(-column)
	if t.variables[entering].kind == Auxiliary {
		t.Drop(int(entering))
	}
}

// MoveTo pivots until the chosen variables are the non-basic ones, or as far as they are independent.
func (t *Tableau) MoveTo(chosen func(v int) bool) {
	for column := 1; column < len(t.nonbasic) && !closed(t.Done); column++ {
		if t.columnKind(column) == Zero || chosen(t.NonBasic(column)) {
			continue
		}
		for row := range t.basic {
			if t.Cells.Cell(row, column) != 0 && chosen(t.Basic(row)) {
				t.Pivot(row, column)
				break
			}
		}
	}
}

// Eliminate pivots a column on the simplest restricted row that depends on it, if there is one.
// That may leave the basic solution infeasible.
func (t *Tableau) Eliminate(column int) {
	best, least := -1, int64(0)
	for row := range t.basic {
		cell := t.Cells.Cell(row, column)
		if size := max(cell, -cell); size != 0 && t.rowKind(row) == NonNegative && (best < 0 || size < least) {
			best, least = row, size
		}
	}
	if best >= 0 {
		t.Pivot(best, column)
	}
}

func closed(done <-chan struct{}) bool {
	if done == nil {
		return false
	}
	select {
	case <-done:
		return true
	default:
		return false
	}
}
