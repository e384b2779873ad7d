// Package lattice changes the basis of the integer points.
package lattice

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// A Basis is n vectors whose integer combinations are all integer vectors of length n.
// It is only ever changed by swaps and by adding a multiple of one vector to another, which keep it so.
type Basis [][]exact.Rat

// Standard returns the unit vectors.
func Standard(n int) Basis {
	b := make(Basis, n)
	for k := range b {
		b[k] = make([]exact.Rat, n)
		b[k][k] = exact.NewRat(1, 1)
	}
	return b
}

// Dot returns the inner product of two vectors.
func Dot(a, b []exact.Rat) (sum exact.Rat) {
	for k, x := range a {
		if x.Sign() != 0 {
			sum = sum.Add(x.Mul(b[k]))
		}
	}
	return sum
}

// Subtract takes a multiple of src from dst.
func Subtract(dst []exact.Rat, times exact.Rat, src []exact.Rat) {
	for k, x := range src {
		if x.Sign() != 0 {
			dst[k] = dst[k].Sub(times.Mul(x))
		}
	}
}

// Round returns a nearest integer.
func Round(x exact.Rat) exact.Rat { return x.Add(exact.NewRat(1, 2)).Floor().Rat() }

// Echelon returns a basis in which all but the first rank vectors are orthogonal to the given rows of length n.
func Echelon(rows [][]exact.Rat, n int) (b Basis, rank int) {
	b = Standard(n)
	for _, row := range rows {
		rest := b[rank:]
		values := make([]exact.Rat, len(rest))
		for k := range rest {
			values[k] = Dot(row, rest[k])
		}
		// This is Euclid's algorithm on the values.
		for least := leastNonZero(values); least >= 0; least = leastNonZero(values) {
			rest[0], rest[least], values[0], values[least] = rest[least], rest[0], values[least], values[0]
			for k := 1; k < len(rest); k++ {
				if times := Round(values[k].Quo(values[0])); times.Sign() != 0 {
					Subtract(rest[k], times, rest[0])
					values[k] = values[k].Sub(times.Mul(values[0]))
				}
			}
			if leastNonZero(values[1:]) < 0 {
				rank++
				break
			}
		}
	}
	return b, rank
}

func leastNonZero(values []exact.Rat) (least int) {
	least = -1
	for k, x := range values {
		if x.Sign() != 0 && (least < 0 || x.Mul(x).Cmp(values[least].Mul(values[least])) < 0) {
			least = k
		}
	}
	return least
}

// Reduced returns a basis whose vectors have small products with the given n independent ones of length n, as in Lenstra,
// Lenstra and Lovász, "Factoring polynomials with rational coefficients". It stops early if proceed returns false.
func Reduced(measures [][]exact.Rat, proceed func() bool) Basis {
	n := len(measures)
	b := Standard(n)
	overlaps, lengths := orthogonalize(measures)
	for k := 1; k < n && proceed(); {
		for j := k - 1; j >= 0; j-- {
			if times := Round(overlaps[k][j]); times.Sign() != 0 {
				Subtract(b[k], times, b[j])
				Subtract(overlaps[k], times, overlaps[j])
			}
		}
		mu := overlaps[k][k-1]
		swapped := lengths[k].Add(mu.Mul(mu).Mul(lengths[k-1]))
		if swapped.Cmp(lengths[k-1].Mul(exact.NewRat(3, 4))) >= 0 {
			k++
			continue
		}
		after := mu.Mul(lengths[k-1]).Quo(swapped)
		lengths[k-1], lengths[k] = swapped, lengths[k-1].Mul(lengths[k]).Quo(swapped)
		b[k-1], b[k] = b[k], b[k-1]
		for j := range k - 1 {
			overlaps[k-1][j], overlaps[k][j] = overlaps[k][j], overlaps[k-1][j]
		}
		overlaps[k][k-1] = after
		for _, later := range overlaps[k+1:] {
			second := later[k-1].Sub(mu.Mul(later[k]))
			later[k-1], later[k] = later[k].Add(after.Mul(second)), second
		}
		k = max(k-1, 1)
	}
	return b
}

// orthogonalize is the Gram-Schmidt process on the columns of a matrix. Each is the sum of orthogonal
// vectors, weighted by its overlaps. Their squared lengths are returned too.
func orthogonalize(rows [][]exact.Rat) (overlaps Basis, lengths []exact.Rat) {
	overlaps = Standard(len(rows))
	var orthogonal [][]exact.Rat
	for k := range rows {
		column := make([]exact.Rat, len(rows))
		for i, row := range rows {
			column[i] = row[k]
		}
		rest := slices.Clone(column)
		for j, earlier := range orthogonal {
			overlaps[k][j] = Dot(column, earlier).Quo(lengths[j])
			Subtract(rest, overlaps[k][j], earlier)
		}
		orthogonal, lengths = append(orthogonal, rest), append(lengths, Dot(rest, rest))
	}
	return overlaps, lengths
}
