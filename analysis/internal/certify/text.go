package certify

import (
	"cmp"
	"strings"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/exact"
)

// A sumText collects the terms of a polynomial with integer coefficients.
type sumText struct{ strings.Builder }

// add appends a multiple of the product of some names, which may be none.
func (b *sumText) add(coeff exact.Rat, names ...string) {
	switch {
	case coeff.Sign() == 0:
		return
	case b.Len() == 0 && coeff.Sign() < 0:
		b.WriteString("-")
	case coeff.Sign() < 0:
		b.WriteString(" - ")
	case b.Len() > 0:
		b.WriteString(" + ")
	}
	if magnitude := coeff.Num().Abs(); !magnitude.IsOne() || len(names) == 0 {
		names = append([]string{magnitude.String()}, names...)
	}
	b.WriteString(strings.Join(names, "*"))
}

func (b *sumText) text() string { return cmp.Or(b.String(), "0") }

// clearing returns the least multiple of scale that also makes coeff an integer.
func clearing(scale, coeff exact.Rat) exact.Rat { return scale.Mul(scale.Mul(coeff).Den().Rat()) }

func (c *columns) text(f exact.Affine) string {
	var sum sumText
	for x, coeff := range f.Terms() {
		sum.add(coeff, c.names[x])
	}
	sum.add(f.Const())
	return sum.text()
}

// multipleText writes a multiple of p that has integer coefficients, and returns the factor too.
func (c *columns) multipleText(p exact.Polynomial) (string, exact.Rat) {
	scale := one()
	for _, coeff := range p.Terms() {
		scale = clearing(scale, coeff)
	}
	var sum sumText
	for monomial, coeff := range p.Terms() {
		var names []string
		for x, exponent := range monomial.Powers() {
			for range exponent {
				names = append(names, c.names[x])
			}
		}
		sum.add(coeff.Mul(scale), names...)
	}
	return sum.text(), scale
}

func (c *columns) casesText(cases ...ir.Conj) string {
	return joined(cases, " | ", "false", func(conj ir.Conj) string {
		return joined(conj, ", ", "true", func(k ir.Constraint) string {
			return c.text(affine(k.Expr)) + [...]string{ir.NonNegative: " >= 0", ir.Zero: " == 0", ir.NonZero: " != 0"}[k.Relation]
		})
	})
}

// formulaText writes a formula that is cases of atoms.
func (c *columns) formulaText(f *formula) string {
	switch f.kind {
	case allOf:
		return joined(f.parts, ", ", "true", c.formulaText)
	case anyOf:
		return joined(f.parts, " | ", "false", c.formulaText)
	}
	return c.text(f.form) + " >= 0"
}

func joined[T ir.Conj | ir.Constraint | ir.Move | *formula](items []T, separator, empty string, text func(T) string) string {
	if len(items) == 0 {
		return empty
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}
