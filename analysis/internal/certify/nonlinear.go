package certify

import (
	"fmt"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// This file states the facts of the analysis that are not linear as atoms over further columns.

// A multiple is an expression, with the ghost of a block that is its quotient by a modulus, rounded toward zero.
// A congruence is the equality of the expression and the ghost's multiple.
type multiple struct {
	numeric.Congruence
	ghost exact.Var
}

// multiplesAt returns a multiple for each congruence that some pass knows at the start of a merge.
func (p *program) multiplesAt(b *block) []multiple {
	if b.hasMultiples || len(b.Preds) < 2 {
		return b.multiples
	}
	b.hasMultiples = true
	for _, pass := range p.passes {
		if pass.IsLinear() {
			continue
		}
		for _, facts := range pass.Entry(b.Index) {
			for _, c := range facts.Congruences {
				if b.multipleOf(c) < 0 {
					b.multiples = append(b.multiples, multiple{c, p.columns.add(fmt.Sprintf("m%d_%d", b.Index, len(b.multiples)))})
				}
			}
		}
	}
	return b.multiples
}

func (b *block) multipleOf(c numeric.Congruence) int {
	return slices.IndexFunc(b.multiples, func(m multiple) bool { return m.Modulus == c.Modulus && m.Equal(c.Expr) })
}

// offerMultiples declares the ghosts of the congruences at the start of b.
func (p *program) offerMultiples(b *block) {
	for _, m := range p.multiplesAt(b) {
		l := p.add("ghost", p.names[m.ghost])
		l.optional, l.ghost, b.ghosts, p.owners[m.ghost] = true, m.ghost, append(b.ghosts, l), b
	}
}

// addQuotients adds the divisions that give those ghosts their values on an edge, and returns these moves.
// Each is a let of a variable that nothing else mentions, so it rules out no execution.
func (p *program) addQuotients(e *ir.Edge) (moves []ir.Move) {
	for _, m := range p.multiplesAt(p.blocks[e.To.Index]) {
		dividend, modulus := affine(m.Expr), number(m.Modulus.Exact())
		for _, move := range e.Moves {
			dividend = dividend.Add(affine(move.Src).Sub(variable(exact.Var(move.Dst))).Scale(exact.NewRat(m.Coeff(move.Dst), 1)))
		}
		first, result := len(p.lines), p.columns.add(fmt.Sprintf("%s_e%d", p.names[m.ghost], slices.Index(e.To.Preds, e)))
		quotient, remainder := p.columns.add(p.names[result]+"_a"), p.columns.add(p.names[result]+"_b")
		zero := interval.Of(0, 0)
		p.add("var", fmt.Sprint(p.names[result], " ", zero), formulaOf(ir.Within(ir.Var(result).Expr(), zero)))
		multiplied := variable(quotient).Scale(modulus.Const())
		facts := divisionFacts(dividend, modulus, variable(quotient), variable(remainder), multiplied)
		p.addLet(ir.Var(result), zero, "quo "+p.text(dividend)+", "+p.text(modulus), variable(quotient), facts...)
		for _, l := range p.lines[first:] {
			l.optional, l.isDefinition = true, true
			p.quotientLines[m.ghost] = append(p.quotientLines[m.ghost], l)
		}
		moves = append(moves, ir.Move{Dst: ir.Var(m.ghost), Src: ir.Var(quotient).Expr()})
	}
	return moves
}

// formsAt returns, for each case of what a pass knows at the start of b, forms that are not negative.
func (p *program) formsAt(b *block, cases []numeric.Facts) [][]exact.Affine {
	forms := make([][]exact.Affine, len(cases))
	for i, facts := range cases {
		forms[i] = atomsOf(facts.Linear)
		for _, c := range facts.Congruences {
			if k := b.multipleOf(c); k >= 0 {
				rest := affine(c.Expr).Sub(variable(b.multiples[k].ghost).Scale(c.Modulus.Exact().Rat()))
				forms[i] = append(forms[i], rest, rest.Neg())
			}
		}
		for _, zero := range facts.Zeros {
			form := p.quadratic(zero)
			forms[i] = append(forms[i], form, form.Neg())
		}
	}
	return forms
}

// atomsOf returns the forms that c says are not negative.
func atomsOf(c ir.Conj) (forms []exact.Affine) {
	for _, f := range formulaOf(c).appendFacts(nil) {
		if f.kind == atom {
			forms = append(forms, f.form)
		}
	}
	return forms
}

// quadratic returns a polynomial of degree at most 2 as a form, with a column for each product.
func (c *columns) quadratic(p exact.Polynomial) (form exact.Affine) {
	for monomial, coeff := range p.Terms() {
		term := exact.NewAffine(coeff)
		for x, power := range monomial.Powers() {
			for range power {
				term, _ = c.multiply(term, variable(x), true)
			}
		}
		form = form.Add(term)
	}
	return form
}

// moveProducts extends the moves of each edge to the products in the invariants that it leads to.
func (p *program) moveProducts() {
	for _, b := range p.blocks {
		var products []exact.Var
		for _, l := range b.invariants {
			l.goal.visitColumns(func(x exact.Var) {
				if _, isProduct := p.factorsOf[x]; isProduct && !slices.Contains(products, x) {
					products = append(products, x)
				}
			})
		}
		for _, edge := range b.edges {
			moved := func(x exact.Var) exact.Affine {
				if value, ok := edge.moves[x]; ok {
					return value
				}
				return variable(x)
			}
			for _, x := range products {
				edge.moves[x], _ = p.multiply(moved(p.factorsOf[x][0]), moved(p.factorsOf[x][1]), true)
			}
		}
	}
}
