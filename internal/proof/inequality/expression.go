package inequality

import (
	"maps"
	"slices"
	"strings"
)

func functions() []string {
	return []string{"abs", "atan", "cos", "exp", "log", "max", "min", "sin", "sqrt", "tan"}
}

func isPi(word string) bool { return word == "pi" || word == "π" }

func (p *parser) expression() Form {
	sum := p.product()
	for t := p.token; p.accept("+", "-"); t = p.token {
		sign := integer(1)
		if t.text == "-" {
			sign = integer(-1)
		}
		sum = limited(t, sum.plus(sign, p.product()))
	}
	return sum
}

func (p *parser) product() Form {
	first := p.token
	product := p.signed()
	for t := p.token; p.accept("*", "/"); t = p.token {
		if factor := p.signed(); t.text == "*" {
			product = limited(t, p.mul(t, product, factor))
		} else {
			product = limited(t, p.div(site{t, p.since(first)}, product, factor))
		}
	}
	return product
}

// signed reads a power with its signs: -x^2 is -(x^2), and a^b^c is a^(b^c).
func (p *parser) signed() Form {
	if p.nesting++; p.nesting > maxNesting {
		p.fail("nested deeper than the limit of %d", maxNesting)
	}
	defer func() { p.nesting-- }()
	first := p.token
	switch {
	case p.accept("-"):
		return p.signed().neg()
	case p.accept("+"):
		return p.signed()
	}
	base := p.operand()
	if t := p.token; p.accept("^") {
		exponent := p.signed()
		return limited(t, p.power(site{t, p.since(first)}, base, exponent))
	}
	return base
}

func (p *parser) operand() Form {
	t := p.token
	if p.accept("(") {
		inner := p.expression()
		p.expect(")")
		return inner
	}
	if t.kind != number && t.kind != name {
		t.fail("expected a number, a name or \"(\", found %v", t)
	}
	p.advance()
	known, declared := p.names[t.text]
	switch {
	case t.kind == number:
		value, ok := parseNumber(t.text, maxBits)
		if !ok {
			t.fail("the number needs more than the limit of %d bits", maxBits)
		}
		return constant(value)
	case declared:
		maps.Copy(p.partial, known.partial)
		return known.form
	case isPi(t.text):
		return p.intern(t, Node{Op: Pi})
	case slices.Contains(functions(), t.text):
		return p.call(t)
	case p.text == "(":
		t.fail("unknown function %v; the functions are %s", t, strings.Join(functions(), ", "))
	}
	t.fail("%v is not declared", t)
	return Form{}
}

func (p *parser) call(function token) Form {
	p.expect("(")
	args := []Form{p.expression()}
	for p.accept(",") {
		args = append(args, p.expression())
	}
	p.expect(")")
	at, x := site{function, p.since(function)}, args[0]
	if many := function.text == "min" || function.text == "max"; many && len(args) < 2 {
		function.fail("%s takes two or more arguments", function.text)
	} else if !many && len(args) > 1 {
		function.fail("%s takes one argument", function.text)
	}
	switch function.text {
	case "max":
		for _, y := range args[1:] {
			x = p.max(function, Max, x, y)
		}
		return x
	case "min":
		for _, y := range args[1:] {
			x = p.max(function, Max, x.neg(), y.neg()).neg()
		}
		return x
	case "abs":
		return p.abs(function, x)
	case "tan":
		return p.div(at, p.apply(at, Sin, x), p.apply(at, Cos, x))
	}
	return p.apply(at, map[string]Op{"sqrt": Sqrt, "exp": Exp, "log": Log, "sin": Sin, "cos": Cos, "atan": Atan}[function.text], x)
}

func limited(t token, f Form) Form {
	if bits(f.Const) > maxBits || slices.ContainsFunc(f.Terms, func(t Term) bool { return bits(t.Coeff) > maxBits }) {
		t.fail("a constant needs more than the limit of %d bits", maxBits)
	}
	return f
}
