// Package decimal turns the floating-point numbers of a search into short rationals for a proof.
package decimal

import (
	"math"
	"math/big"
	"strconv"
)

// Round returns the finite number x with the given number of significant digits.
func Round(x float64, digits int) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', digits-1, 64))
	return r
}

// Near returns the decimal with the fewest digits that is within a distance of the finite number x.
func Near(x, distance float64) *big.Rat {
	if math.Abs(x) <= distance {
		return new(big.Rat)
	}
	var buffer [32]byte
	for digits := 1; digits < 17; digits++ {
		y, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], x, 'e', digits-1, 64)), 64)
		if math.Abs(x-y) <= distance {
			return Round(x, digits)
		}
	}
	return Round(x, 17)
}

// Fraction returns the first convergent of the continued fraction of the finite number x that is within a distance of it.
func Fraction(x, distance float64) *big.Rat {
	num, den, oldNum, oldDen := 1.0, 0.0, 0.0, 1.0
	for rest := x; max(math.Abs(num), den) < 1<<26 && math.Abs(rest) < 1<<26; {
		whole := math.Floor(rest)
		num, den, oldNum, oldDen = whole*num+oldNum, whole*den+oldDen, num, den
		if math.Abs(x-num/den) <= distance {
			return big.NewRat(int64(num), int64(den))
		}
		rest = 1 / (rest - whole)
	}
	return Near(x, distance)
}

// Float returns the finite number nearest to r.
func Float(r *big.Rat) float64 {
	x, _ := r.Float64()
	return min(max(x, -math.MaxFloat64), math.MaxFloat64)
}
