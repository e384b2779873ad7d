package tableau

import (
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/matrix"
)

// A Row is a dense affine form with integer coefficients; the constant is at index 0.
type Row []exact.Int

// Fill sets r as [matrix.Matrix.AppendForm] sets a row.
func (r Row) Fill(f exact.Affine, column func(exact.Var) int) (scale exact.Int) {
	m := matrix.New(len(r), 1)
	scale = m.AppendForm(f, column)
	for k := range r {
		r[k] = m.At(0, k)
	}
	return scale
}

// Numbered is [matrix.Numbered].
func Numbered(v exact.Var) int { return matrix.Numbered(v) }

// Add is [Tableau.AddRow] for a Row.
func (t *Tableau) Add(r Row, kind Kind) int {
	row := t.Cells.Append()
	for k, n := range r {
		t.Cells.Set(row, k, n)
	}
	return t.name(row, kind)
}
