package certify

import (
	"strconv"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/exact"
)

// A formula has the shape that the checker gives it, so that facts get the same numbers on both sides.
type formula struct {
	kind  kind
	form  exact.Affine // of an atom: it has integer coefficients, and is not negative
	parts []*formula

	line   *line // that states it, or nil if it lasts for one obligation
	number int   // among the facts, while a witness is written

	// products, if set, make up an atom that the checker does not have.
	products []product

	// squared, if set, makes the atom its square, which a step of the witness adds.
	squared *exact.Polynomial

	// replacedBy are lemmas that, while they stand, say more in smaller numbers.
	replacedBy []*line

	// serves is the product that a choice may help to bound, even where a model already meets one of its cases.
	serves *factors

	late  bool // for a choice: others are split first
	cited bool // for an atom in a case of an invariant: a witness needs it
}

type kind uint8

const (
	atom kind = iota
	allOf
	anyOf
)

// A product is a positive multiple of a product of atoms.
type product struct {
	coeff exact.Rat
	atoms []*formula
}

// factors are the two sides of a multiplication.
type factors struct{ x, y exact.Affine }

func one() exact.Rat                  { return exact.NewRat(1, 1) }
func number(n exact.Int) exact.Affine { return exact.NewAffine(n.Rat()) }
func small(n int64) exact.Affine      { return number(exact.NewInt(n)) }

func variable(x exact.Var) exact.Affine {
	return exact.NewAffine(exact.Rat{}, exact.Term{Coeff: one(), Var: x})
}

func affine(e ir.Expr) exact.Affine {
	terms := make([]exact.Term, len(e.Terms))
	for i, t := range e.Terms {
		terms[i] = exact.Term{Coeff: exact.NewInt(t.Coeff).Rat(), Var: exact.Var(t.Var)}
	}
	return exact.NewAffine(e.Const.Exact().Rat(), terms...)
}

func natural(f exact.Affine) *formula   { return &formula{form: f} }
func lessEq(a, b exact.Affine) *formula { return natural(b.Sub(a)) }
func less(a, b exact.Affine) *formula   { return lessEq(a.Add(small(1)), b) }
func equal(a, b exact.Affine) *formula  { return all(lessEq(b, a), lessEq(a, b)) }
func all(parts ...*formula) *formula    { return combine(allOf, parts) }
func either(parts ...*formula) *formula { return combine(anyOf, parts) }

func combine(k kind, parts []*formula) *formula {
	if len(parts) == 1 {
		return parts[0]
	}
	return &formula{kind: k, parts: parts}
}

func formulaOf(cases ...ir.Conj) *formula {
	choices := make([]*formula, len(cases))
	for i, conj := range cases {
		parts := make([]*formula, len(conj))
		for j, c := range conj {
			switch e, zero := affine(c.Expr), small(0); c.Relation {
			case ir.Zero:
				parts[j] = equal(e, zero)
			case ir.NonZero:
				parts[j] = either(less(zero, e), less(e, zero))
			default:
				parts[j] = natural(e)
			}
		}
		choices[i] = all(parts...)
	}
	return either(choices...)
}

// substituted returns f with all the variables that have values replaced at once.
func substituted(f exact.Affine, values map[exact.Var]exact.Affine) exact.Affine {
	result := f
	for x, coeff := range f.Terms() {
		if value, ok := values[x]; ok {
			result = result.Add(value.Sub(variable(x)).Scale(coeff))
		}
	}
	return result
}

// negated returns the negation of f after moves.
func (f *formula) negated(moves map[exact.Var]exact.Affine) *formula {
	if f.kind == atom {
		return less(substituted(f.form, moves), small(0))
	}
	negation := &formula{kind: allOf + anyOf - f.kind}
	for _, part := range f.parts {
		negation.parts = append(negation.parts, part.negated(moves))
	}
	return negation
}

// appendFacts appends the facts that assuming f adds.
func (f *formula) appendFacts(facts []*formula) []*formula {
	if f.kind != allOf {
		return append(facts, f)
	}
	for _, part := range f.parts {
		facts = part.appendFacts(facts)
	}
	return facts
}

// visit calls do for f and all its parts.
func (f *formula) visit(do func(*formula)) {
	do(f)
	for _, part := range f.parts {
		part.visit(do)
	}
}

func (f *formula) visitColumns(do func(exact.Var)) {
	f.visit(func(part *formula) {
		for x := range part.form.Terms() {
			do(x)
		}
	})
}

func (f *formula) holds(point []exact.Rat) bool {
	if f.kind == atom {
		return f.form.Eval(point).Sign() >= 0
	}
	for _, part := range f.parts {
		if part.holds(point) == (f.kind == anyOf) {
			return f.kind == anyOf
		}
	}
	return f.kind == allOf
}

// columns names what forms range over: the variables of the ir, those that operations bring, and products of two.
type columns struct {
	names     []string
	monomials map[[2]exact.Var]exact.Var
	factorsOf map[exact.Var][2]exact.Var
}

func newColumns(vars int) *columns {
	c := &columns{monomials: map[[2]exact.Var]exact.Var{}, factorsOf: map[exact.Var][2]exact.Var{}}
	for v := range vars {
		c.add("v" + strconv.Itoa(v))
	}
	return c
}

func (c *columns) add(name string) exact.Var {
	c.names = append(c.names, name)
	return exact.Var(len(c.names) - 1)
}

// multiply returns f*g. Unless it may add columns, it fails if a monomial has none.
func (c *columns) multiply(f, g exact.Affine, mayAdd bool) (exact.Affine, bool) {
	var terms []exact.Term
	for x, a := range f.Terms() {
		for y, b := range g.Terms() {
			pair := [2]exact.Var{min(x, y), max(x, y)}
			m, ok := c.monomials[pair]
			if !ok && !mayAdd {
				return exact.Affine{}, false
			} else if !ok {
				m = c.add(c.names[x] + "*" + c.names[y])
				c.monomials[pair], c.factorsOf[m] = m, pair
			}
			terms = append(terms, exact.Term{Coeff: a.Mul(b), Var: m})
		}
	}
	return exact.NewAffine(f.Const().Mul(g.Const()).Neg(), terms...).Add(f.Scale(g.Const())).Add(g.Scale(f.Const())), true
}
