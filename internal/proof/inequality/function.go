package inequality

import (
	"maps"
	"slices"
	"strings"
)

// A function is a text that is read again at each call, with the arguments for its parameters.
type function struct {
	parameters []string
	body       scanner
}

// reservedFunctions are those whose names nothing else may have.
func reservedFunctions() []string {
	return []string{"abs", "atan", "cos", "exp", "log", "max", "min", "sin", "sqrt", "tan"}
}

func isReserved(word string) bool {
	return isKeyword(word) || word == "in" || isPi(word) || slices.Contains(reservedFunctions(), word)
}

// library defines functions by others, each on exactly its own domain. The parameters are x, or y and x.
func library() map[string]string {
	return map[string]string{
		"tan":   "sin(x)/cos(x)",
		"asin":  "2*atan(x/(1 + sqrt(1 - x^2)))",
		"acos":  "pi/2 - asin(x)",
		"sinh":  "(exp(x) - exp(-x))/2",
		"cosh":  "(exp(x) + exp(-x))/2",
		"tanh":  "sinh(x)/cosh(x)",
		"asinh": "log(x + sqrt(x^2 + 1))",
		"acosh": "log(x + sqrt(x^2 - 1))",
		"atanh": "log((1 + x)/(1 - x))/2",
		"cbrt":  "if x >= 0 then x^(1/3) else -(-x)^(1/3)",
		// The divisor is the greater in magnitude, and so is 0 only at the origin.
		"atan2": "if -x <= y <= x then atan(y/x) else if y > x and y > -x then pi/2 - atan(x/y)" +
			" else if y < x and y < -x then -pi/2 - atan(x/y) else if y >= 0 then atan(y/x) + pi else atan(y/x) - pi",
	}
}

// arguments reads so many, or two or more if the count is 0.
func (p *parser) arguments(callee token, count int) []meaning {
	p.expect("(")
	args := []meaning{p.expression()}
	for p.accept(",") {
		args = append(args, p.expression())
	}
	p.expect(")")
	switch {
	case count == 0 && len(args) < 2:
		callee.fail("%s takes two or more arguments", callee.text)
	case count == 1 && len(args) > 1:
		callee.fail("%s takes one argument", callee.text)
	case count > 1 && len(args) != count:
		callee.fail("%s takes %d arguments, not %d", callee.text, count, len(args))
	}
	return args
}

func (p *parser) builtIn(callee token) meaning {
	text, inLibrary := library()[callee.text]
	switch {
	case inLibrary:
		return p.callLibrary(callee, text)
	case callee.text == "min" || callee.text == "max":
		return p.extreme(callee, p.arguments(callee, 0))
	case !slices.Contains(reservedFunctions(), callee.text):
		all := slices.AppendSeq(append(reservedFunctions(), "prod", "sum"), maps.Keys(library()))
		slices.Sort(all)
		callee.fail("unknown function %v; the functions are %s", callee, strings.Join(slices.Compact(all), ", "))
	}
	x := p.arguments(callee, 1)[0]
	if callee.text == "abs" {
		return p.operate(callee, Expr{Operator: Call, Name: "abs"}, func(f []Form) Form { return p.abs(callee, f[0]) }, x)
	}
	return p.elementary(site{callee, p.since(callee)}, callee.text, x)
}

func (p *parser) extreme(callee token, args []meaning) meaning {
	build := func(f []Form) Form { return p.max(callee, Max, f[0], f[1]) }
	if callee.text == "min" {
		build = func(f []Form) Form { return p.max(callee, Max, f[0].neg(), f[1].neg()).neg() }
	}
	x := args[0]
	for _, y := range args[1:] {
		x = p.operate(callee, Expr{Operator: Call, Name: callee.text}, build, x, y)
	}
	return x
}

func (p *parser) callLibrary(callee token, text string) meaning {
	f := function{parameters: []string{"x"}}
	if callee.text == "atan2" {
		f.parameters = []string{"y", "x"}
	}
	args := p.arguments(callee, len(f.parameters))
	f.body = scanner{source: text, token: token{kind: endOfLine}, origin: &site{callee, p.since(callee)}}
	f.body.advance()
	return p.expand(f, args).called(callee.text, args...)
}

// expand returns the value of a function. An argument that the body does not use is not evaluated.
func (p *parser) expand(f function, args []meaning) meaning {
	if p.skimming {
		return numeral(1)
	}
	caller, outer := p.scanner, p.locals
	p.scanner, p.locals = f.body, map[string]meaning{}
	for i, parameter := range f.parameters {
		p.locals[parameter] = args[i]
	}
	value := p.expression()
	p.scanner, p.locals = caller, outer
	return value
}

// defineFunction reads the rest of "let f(a, b) = BODY", after the parenthesis.
func (p *parser) defineFunction() *function {
	var f function
	p.locals = map[string]meaning{}
	for more := true; more; more = p.accept(",") {
		t := p.freeName()
		if slices.Contains(f.parameters, t.text) {
			t.fail("%v is declared twice", t)
		}
		f.parameters, p.locals[t.text] = append(f.parameters, t.text), numeral(1)
	}
	p.expect(")")
	p.expect("=")
	f.body = p.scanner
	p.skim()
	p.locals = nil
	return &f
}
