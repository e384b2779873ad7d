package matrix_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/testing/seeded"
)

// drawRows returns a matrix and its entries, which lie near powers of two up to a size chosen for the whole case.
func drawRows(t *rapid.T, rows, width int) (*matrix.Matrix, [][]*big.Int) {
	most := rapid.SampledFrom([]int{2, 15, 21, 31, 33, 42, 62, 64, 124, 130}).Draw(t, "bits")
	m, entries := matrix.New(width, 0), make([][]*big.Int, rows)
	for i := range rows {
		m.Append()
		for k := range width {
			n := new(big.Int).Lsh(big.NewInt(rapid.Int64Range(-1, 1).Draw(t, "sign")), uint(most-rapid.IntRange(0, most).Draw(t, "less")))
			entries[i] = append(entries[i], n.Add(n, big.NewInt(rapid.Int64Range(-2, 2).Draw(t, "offset"))))
			m.Set(i, k, exact.IntFromBig(n))
		}
	}
	return &m, entries
}

func wantRow(t *rapid.T, m *matrix.Matrix, i int, want []*big.Int) {
	t.Helper()
	for k, n := range want {
		if cell := m.Cell(i, k); m.At(i, k).Big().Cmp(n) != 0 || big.NewInt(cell).Sign() != n.Sign() || n.BitLen() <= 62 && cell != n.Int64() {
			t.Fatalf("entry %d, %d is %v in the cell %d, want %v", i, k, m.At(i, k), cell, n)
		}
	}
}

func mulAdd(a, x, b, y *big.Int) *big.Int {
	return new(big.Int).Add(new(big.Int).Mul(a, x), new(big.Int).Mul(b, y))
}

func TestRowOperationsAgreeWithBig(t *testing.T) {
	seeded.Check(t, 4000, func(t *rapid.T) {
		m, e := drawRows(t, 3, 3)
		dot := mulAdd(big.NewInt(1), mulAdd(e[0][0], e[1][0], e[0][1], e[1][1]), e[0][2], e[1][2])
		cross := mulAdd(e[0][1], e[1][2], new(big.Int).Neg(e[0][2]), e[1][1])
		if m.Dot(0, m, 1).Big().Cmp(dot) != 0 || int(m.SignsAt(m, nil)[1]) != dot.Sign() || m.Cross(0, 1, 1, 2) != cross.Sign() {
			t.Fatalf("the products of %v are not %v and %v", e, dot, cross)
		}
		if got, want := m.Compare(0, m, 1, 0), slices.CompareFunc(e[0], e[1], (*big.Int).Cmp); got != want {
			t.Fatalf("Compare = %d, want %d", got, want)
		}

		m.Combine(0, m.Entry(2, 0), m, 1, m.Entry(2, 1))
		content := new(big.Int)
		for k := range e[0] {
			e[0][k] = mulAdd(e[2][0], e[0][k], e[2][1], e[1][k])
			content.GCD(nil, nil, content, e[0][k])
		}
		wantRow(t, m, 0, e[0])
		if m.Reduce(0); content.Sign() != 0 {
			for _, n := range e[0] {
				n.Quo(n, content)
			}
		}
		wantRow(t, m, 0, e[0])

		m.AppendRow(m, 1)
		m.Sort()
		slices.SortFunc(e, func(a, b []*big.Int) int { return slices.CompareFunc(a, b, (*big.Int).Cmp) })
		e = slices.CompactFunc(e, func(a, b []*big.Int) bool { return slices.CompareFunc(a, b, (*big.Int).Cmp) == 0 })
		if m.Narrow(2); m.Len() != len(e) {
			t.Fatalf("%d rows after sorting, want %d", m.Len(), len(e))
		}
		for i := range e {
			wantRow(t, m, i, e[i][:2])
		}
	})
}

func TestPivotsAgreeWithRationals(t *testing.T) {
	const size = 4
	seeded.Check(t, 2000, func(t *rapid.T) {
		m, entries := drawRows(t, size, size+1)
		var want [size][size]big.Rat
		for i := range size {
			m.SetEntry(i, size, matrix.One())
			for k := range size {
				want[i][k].SetInt(entries[i][k])
			}
		}
		det := matrix.One()
		for range 6 {
			row, column := rapid.IntRange(0, size-1).Draw(t, "row"), rapid.IntRange(0, size-1).Draw(t, "column")
			if want[row][column].Sign() == 0 {
				continue
			}
			det = m.Pivot(row, column, det)
			factor := new(big.Rat).Inv(&want[row][column])
			want[row][column].SetInt64(-1)
			for k := range size {
				want[row][k].Neg(want[row][k].Mul(&want[row][k], factor))
			}
			for i := range size {
				if i != row {
					factor.Set(&want[i][column])
					want[i][column].SetInt64(0)
				}
				for k := range size {
					if i != row {
						want[i][k].Add(&want[i][k], new(big.Rat).Mul(factor, &want[row][k]))
					}
					if got := exact.Fraction(m.At(i, k), m.At(i, size)); m.Cell(i, size) <= 0 || got.Big().Cmp(&want[i][k]) != 0 {
						t.Fatalf("entry %d, %d is %v, want %v", i, k, got, &want[i][k])
					}
				}
			}
		}
	})
}

func TestFloatsKeepProportions(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		m, e := drawRows(t, 1, 2)
		got := make([]float64, 2)
		if m.Floats(0, got); e[0][1].Sign() == 0 {
			return
		}
		if want, _ := new(big.Rat).SetFrac(e[0][0], e[0][1]).Float64(); got[1] > 0 != (e[0][1].Sign() > 0) || math.Abs(got[0]/got[1]-want) > math.Abs(want)*1e-14 {
			t.Fatalf("%v became %v", e, got)
		}
	})
}
