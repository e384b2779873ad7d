package inequality

import (
	"fmt"
	"maps"
	"strings"
)

func isPi(word string) bool { return word == "pi" || word == "π" }

// nest counts a level of nesting, until its result is called.
func (p *parser) nest() func() {
	if p.nesting++; p.nesting > maxNesting {
		p.fail("nested deeper than the limit of %d", maxNesting)
	}
	return func() { p.nesting-- }
}

// spend counts operands, since a short sum or call can stand for very many.
func (p *parser) spend(at token, operands int) {
	if p.operands += operands; p.operands > maxOperands {
		at.fail("with its sums and functions written out, the problem has more than the limit of %d operands", maxOperands)
	}
}

func (p *parser) expression() meaning {
	sum := p.product()
	for t := p.token; p.accept("+", "-"); t = p.token {
		if t.text == "+" {
			sum = p.add(t, sum, p.product())
		} else {
			sum = p.subtract(t, sum, p.product())
		}
	}
	return sum
}

func (p *parser) product() meaning {
	first := p.token
	product := p.signed()
	for t := p.token; p.accept("*", "/"); t = p.token {
		if factor := p.signed(); t.text == "*" {
			product = p.multiply(t, product, factor)
		} else {
			product = p.divide(site{t, p.since(first)}, product, factor)
		}
	}
	return product
}

// signed reads a power with its signs: -x^2 is -(x^2), and a^b^c is a^(b^c).
func (p *parser) signed() meaning {
	defer p.nest()()
	first := p.token
	switch {
	case p.accept("-"):
		return p.negate(first, p.signed())
	case p.accept("+"):
		return p.signed()
	}
	base := p.operand()
	if t := p.token; p.accept("^") {
		exponent := p.signed()
		return p.raise(site{t, p.since(first)}, base, exponent)
	}
	return base
}

func (p *parser) operand() meaning {
	t := p.token
	p.spend(t, 1)
	if p.accept("(") {
		inner := p.expression()
		p.expect(")")
		return inner
	}
	if t.kind != number && t.kind != name {
		t.fail("expected a number, a name or \"(\", found %v", t)
	}
	p.advance()
	if t.kind == name {
		return p.named(t)
	}
	value, ok := parseNumber(t.text, maxBits)
	if !ok {
		t.fail("the number needs more than the limit of %d bits", maxBits)
	}
	return rational(value)
}

// named reads the rest of an operand that starts with a name. What the author declares hides the words that are not reserved.
func (p *parser) named(t token) meaning {
	if local, ok := p.locals[t.text]; ok {
		return local
	}
	switch known, declared := p.names[t.text]; {
	case declared && p.origin == nil:
		return p.use(t, known)
	case isPi(t.text):
		return p.operate(t, Expr{Operator: HalfTurn}, func([]Form) Form { return p.intern(t, Node{Op: Pi}) })
	case t.text == "if":
		return p.choice(t)
	case p.text != "(" && !isReserved(t.text):
		t.fail("%v is not declared", t)
	case t.text == "sum" || t.text == "prod":
		return p.series(t)
	}
	return p.builtIn(t)
}

func (p *parser) use(t token, d definition) meaning {
	switch {
	case d.function != nil:
		return p.expand(*d.function, p.arguments(t, len(d.function.parameters)))
	case d.indices > 0:
		return p.element(t, d.indices)
	}
	return d.meaning
}

func (p *parser) choice(first token) meaning {
	test := p.condition()
	if !p.acceptWord("then") {
		p.fail(`expected "then", as in "if x > 0 then x else 0", found %v`, p.token)
	}
	yes := p.expression()
	if !p.acceptWord("else") {
		p.fail(`expected "else", found %v`, p.token)
	}
	return p.choose(first, test, yes, p.expression())
}

// index reads an expression whose value is a small integer.
func (p *parser) index() int {
	first := p.token
	m := p.expression()
	if p.skimming {
		return 1
	}
	k, isConstant := m.constant()
	if !isConstant || !k.IsInt() || k.Num().BitLen() > maxIndexBits || len(m.cases[0].path) > 0 {
		first.fail("%s must be a constant integer of at most %d bits", p.since(first), maxIndexBits)
	}
	return int(k.Num().Int64())
}

func (p *parser) indexRange() (first, last int) {
	first = p.index()
	p.expect("..")
	return first, p.index()
}

func elementName(family string, indices []int) string {
	return family + strings.ReplaceAll(fmt.Sprint(indices), " ", ",")
}

func (p *parser) element(family token, count int) meaning {
	p.expect("[")
	indices := []int{p.index()}
	for len(indices) < count {
		p.expect(",")
		indices = append(indices, p.index())
	}
	p.expect("]")
	if p.skimming {
		return numeral(1)
	}
	known, declared := p.names[elementName(family.text, indices)]
	if !declared {
		family.fail("%s is not declared", elementName(family.text, indices))
	}
	return known.meaning
}

// series reads the rest of "sum(i in 1..n, TERM)" or of a product. The term is read again for each value of the index.
func (p *parser) series(word token) meaning {
	p.expect("(")
	index := p.freeName()
	p.expect("in")
	first, last := p.indexRange()
	p.spend(word, min(max(last-first, 0), maxOperands))
	p.expect(",")
	total, join := numeral(0), p.add
	if word.text == "prod" {
		total, join = numeral(1), p.multiply
	}
	outer, body := p.locals, p.scanner
	p.locals = map[string]meaning{}
	maps.Copy(p.locals, outer)
	if p.locals[index.text] = numeral(1); first > last {
		p.skim()
	}
	for i := first; i <= last; i++ {
		p.scanner, p.locals[index.text] = body, numeral(int64(i))
		if term := p.expression(); i == first {
			total = term
		} else {
			total = join(word, total, term)
		}
	}
	p.locals = outer
	p.expect(")")
	return total
}

// skim reads an expression for its syntax and its names alone.
func (p *parser) skim() {
	was := p.skimming
	p.skimming = true
	p.expression()
	p.skimming = was
}
