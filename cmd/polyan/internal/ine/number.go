package ine

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/polyan/polyan/exact"
)

// ParseNumber reads 12, -3/4, 0.5 or 1.5e-3 exactly, always in decimal.
func ParseNumber(word string) (exact.Rat, error) {
	if n, err := strconv.ParseInt(word, 10, 64); err == nil {
		return exact.NewInt(n).Rat(), nil
	}
	if top, bottom, isFraction := strings.Cut(word, "/"); isFraction {
		num, ok := parseInteger(top)
		den, alsoOK := parseInteger(bottom)
		switch {
		case !ok || !alsoOK:
			return exact.Rat{}, notANumber(word)
		case den.IsZero():
			return exact.Rat{}, fmt.Errorf("%s has a denominator of zero", quote(word))
		}
		return exact.Fraction(num, den), nil
	}
	mantissa, power, hasPower := strings.Cut(strings.ToLower(word), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits, ok := parseInteger(whole + fraction)
	exponent, powerOK := parseInteger(power)
	if !ok || strings.ContainsAny(fraction, "+-") || hasPower && !powerOK {
		return exact.Rat{}, notANumber(word)
	}
	if exponent.Abs().Cmp(exact.NewInt(MaxExponent)) > 0 {
		return exact.Rat{}, fmt.Errorf("the exponent of %s is past the limit of %d", quote(word), MaxExponent)
	}
	shift, _ := exponent.Int64()
	shift -= int64(len(fraction))
	scale := exact.IntFromBig(new(big.Int).Exp(big.NewInt(10), big.NewInt(max(shift, -shift)), nil))
	if shift < 0 {
		return exact.Fraction(digits, scale), nil
	}
	return digits.Mul(scale).Rat(), nil
}

func parseInteger(word string) (exact.Int, bool) {
	n, ok := new(big.Int).SetString(word, 10)
	if !ok {
		return exact.Int{}, false
	}
	return exact.IntFromBig(n), true
}

func notANumber(word string) error {
	return fmt.Errorf("%s is not a number such as 12, -3/4, 0.5 or 1e-3", quote(word))
}

// ParseRow reads a constant and a coefficient for each variable, with spaces between them.
func ParseRow(text string, dimension int) (exact.Affine, error) {
	r := reader{scanner: newScanner(strings.NewReader(text)), file: File{Dimension: dimension}}
	form, n := r.form(r.word(false))
	if n <= dimension || r.word(false) != "" {
		r.failf("want %d numbers: a constant, and a coefficient for each variable", dimension+1)
	}
	if fault, ok := errors.AsType[*Error](r.err); ok {
		return exact.Affine{}, errors.New(fault.Cause)
	}
	return form, r.err
}
