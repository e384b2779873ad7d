package scan

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/polyan/polyan/exact"
)

// MaxExponent is the limit on the exponent of a number such as 1e-9.
const MaxExponent = 1_000

// Number reads 12, -3/4, 0.5 or 1.5e-3 exactly, always in decimal.
func Number(word string) (exact.Rat, error) {
	if n, ok := shortDecimal(word); ok {
		return n, nil
	}
	if top, bottom, isFraction := strings.Cut(word, "/"); isFraction {
		num, ok := parseInteger(top)
		den, alsoOK := parseInteger(bottom)
		switch {
		case !ok || !alsoOK:
			return exact.Rat{}, notANumber(word)
		case den.IsZero():
			return exact.Rat{}, fmt.Errorf("%s has a denominator of zero", Quote(word))
		}
		return exact.Fraction(num, den), nil //polyan:ignore call: den is not 0
	}
	mantissa, power, hasPower := strings.Cut(strings.ToLower(word), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits, ok := parseInteger(whole + fraction)
	exponent, powerOK := parseInteger(power)
	if !ok || strings.ContainsAny(fraction, "+-") || hasPower && !powerOK {
		return exact.Rat{}, notANumber(word)
	}
	if exponent.Abs().Cmp(exact.NewInt(MaxExponent)) > 0 {
		return exact.Rat{}, fmt.Errorf("the exponent of %s is past the limit of %d", Quote(word), MaxExponent)
	}
	shift, _ := exponent.Int64()
	shift -= int64(len(fraction))
	scale := exact.IntFromBig(new(big.Int).Exp(big.NewInt(10), big.NewInt(max(shift, -shift)), nil))
	if shift < 0 {
		return exact.Fraction(digits, scale), nil //polyan:ignore call: scale is a power of ten
	}
	return digits.Mul(scale).Rat(), nil
}

// shortDecimal reads most numbers, those with few digits and no exponent, without allocating.
func shortDecimal(word string) (n exact.Rat, ok bool) {
	digits, negative := strings.CutPrefix(word, "-")
	if len(digits) > 18 || digits == "" || digits == "." {
		return n, false
	}
	num, den, afterPoint := int64(0), int64(1), false
	for _, c := range []byte(digits) {
		switch {
		case c == '.' && !afterPoint:
			afterPoint = true
			continue
		case c < '0' || c > '9':
			return n, false
		case afterPoint:
			den *= 10
		}
		num = 10*num + int64(c-'0')
	}
	if negative {
		num = -num
	}
	return exact.NewRat(num, den), true //polyan:ignore call: den is a power of ten below 10^18
}

func parseInteger(word string) (exact.Int, bool) {
	n, ok := new(big.Int).SetString(word, 10)
	if !ok {
		return exact.Int{}, false
	}
	return exact.IntFromBig(n), true
}

func notANumber(word string) error {
	return fmt.Errorf("%s is not a number such as 12, -3/4, 0.5 or 1e-3", Quote(word))
}
