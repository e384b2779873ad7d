package notation

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
)

// An Error is a fault in a text.
type Error struct {
	Line, Column int // from 1, in characters
	Cause        string
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

// maxDepth is the limit on nested parentheses.
const maxDepth = 100

// Parse reads constraints, and adds the names that are new. After a fault, which is an [*Error], it has added none.
// A strict comparison is a fault, since polyhedra are closed. Parentheses may be nested 100 deep.
func (n *Names) Parse(text string) ([]exact.Constraint, error) {
	p := n.newParser(text)
	p.skipSeparators()
	braced := p.accept("{")
	var list []exact.Constraint
	for p.skipSeparators(); p.rest != "" && !strings.HasPrefix(p.rest, "}"); {
		list = p.chain(list)
		if !p.skipSeparators() {
			break
		}
	}
	if braced && !p.accept("}") {
		p.unexpected(`a comma or "}"`)
	} else if braced {
		p.skipSeparators()
	}
	if err := p.finish("a comma or the end of the line"); err != nil {
		return nil, err
	}
	return list, nil
}

// ParseForm is [Names.Parse] for one form, such as an objective.
func (n *Names) ParseForm(text string) (exact.Affine, error) {
	p := n.newParser(strings.TrimRightFunc(text, unicode.IsSpace))
	f := p.sum()
	if err := p.finish("the end"); err != nil {
		return exact.Affine{}, err
	}
	return f, nil
}

// A parser has no text left once it has found a fault.
type parser struct {
	*Names
	known      int // how many names there were
	text, rest string
	depth      int
	fault      *Error
}

func (n *Names) newParser(text string) *parser {
	text = strings.TrimPrefix(text, "\ufeff")
	p := &parser{Names: n, known: n.Len(), text: text, rest: text}
	p.advance(0)
	return p
}

func (p *parser) finish(want string) error {
	if p.rest != "" {
		p.unexpected(want)
	}
	if p.fault == nil {
		return nil
	}
	for _, name := range p.names[p.known:] {
		delete(p.vars, name)
	}
	p.names = p.names[:p.known]
	return p.fault
}

// failAt records a fault at the start of a suffix of the text.
func (p *parser) failAt(suffix, cause string) {
	if p.fault == nil {
		before := p.text[:len(p.text)-len(suffix)]
		column := 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
		p.fault, p.rest = &Error{1 + strings.Count(before, "\n"), column, cause}, ""
	}
}

func (p *parser) unexpected(want string) {
	found := "the end of the line"
	if _, size := utf8.DecodeRuneInString(p.rest); size > 0 && !isLineEnd(rune(p.rest[0])) {
		found = scan.Quote(p.rest[:max(size, nameLength(p.rest))])
	}
	p.failAt(p.rest, "want "+want+", but found "+found)
}

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// advance passes over some bytes, and then over spaces and any comment on the same line.
func (p *parser) advance(bytes int) {
	p.rest = strings.TrimLeftFunc(p.rest[bytes:], func(r rune) bool { return unicode.IsSpace(r) && !isLineEnd(r) })
	if strings.HasPrefix(p.rest, "#") {
		p.rest = strings.TrimLeftFunc(p.rest, func(r rune) bool { return !isLineEnd(r) })
	}
}

func (p *parser) accept(spellings ...string) bool {
	for _, token := range spellings {
		if strings.HasPrefix(p.rest, token) {
			p.advance(len(token))
			return true
		}
	}
	return false
}

func (p *parser) skipSeparators() (found bool) {
	for p.accept(",", ";", "\n", "\r") {
		found = true
	}
	return found
}

// chain appends a constraint for each comparison of a chain.
func (p *parser) chain(list []exact.Constraint) []exact.Constraint {
	for left, start := p.sum(), len(list); ; {
		var c exact.Constraint
		var right exact.Affine
		switch at := p.rest; {
		case p.accept("<=", "≤"):
			right = p.sum()
			c = right.Sub(left).AtLeastZero()
		case p.accept(">=", "≥"):
			right = p.sum()
			c = left.Sub(right).AtLeastZero()
		case p.accept("==", "="):
			right = p.sum()
			c = left.Sub(right).EqualsZero()
		case p.accept("<", ">", "!=", "≠"):
			p.failAt(at, "a polyhedron is closed, so it has only <=, >= and ==; between integers, x < y is x + 1 <= y")
			return list
		case len(list) == start:
			p.unexpected("<=, >= or ==")
			fallthrough
		default:
			return list
		}
		list, left = append(list, c), right
	}
}

func (p *parser) sum() exact.Affine {
	var constant exact.Rat
	var terms []exact.Term
	for first := true; ; first = false {
		sign, signed := exact.NewRat(1, 1), p.accept("+")
		if !signed && p.accept("-", "−") {
			sign, signed = sign.Neg(), true
		}
		if !signed && !first {
			return exact.NewAffine(constant, terms...)
		}
		f := p.product().Scale(sign)
		constant = constant.Add(f.Const())
		for v, k := range f.Terms() {
			terms = append(terms, exact.Term{Coeff: k, Var: v})
		}
	}
}

func (p *parser) product() exact.Affine {
	f, isNumber := p.factor()
	for {
		at := p.rest
		implied := isNumber && (nameLength(at) > 0 || strings.HasPrefix(at, "("))
		divides := p.accept("/")
		if !divides && !implied && !p.accept("*") {
			return f
		}
		var g exact.Affine
		switch g, isNumber = p.factor(); {
		case g.NumTerms() > 0 && (divides || f.NumTerms() > 0):
			p.failAt(at, "not linear: a variable can only be multiplied or divided by a number")
		case divides && g.Const().Sign() == 0:
			p.failAt(at, "division by zero")
		case divides:
			f = f.Scale(exact.NewRat(1, 1).Quo(g.Const()))
		case g.NumTerms() > 0:
			f = g.Scale(f.Const())
		default:
			f = f.Scale(g.Const())
		}
	}
}

func (p *parser) factor() (f exact.Affine, isNumber bool) {
	if !p.accept("-", "−") {
		return p.atom()
	}
	f, isNumber = p.atom()
	return f.Neg(), isNumber
}

func (p *parser) atom() (f exact.Affine, isNumber bool) {
	variable := func(name string, length int) exact.Affine {
		p.advance(length)
		return exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: p.Var(name)})
	}
	switch at := p.rest; {
	case nameLength(at) > 0:
		return variable(at[:nameLength(at)], nameLength(at)), false
	case numberLength(at) > 0:
		word := at[:numberLength(at)]
		k, err := scan.Number(word)
		if p.advance(len(word)); err != nil {
			p.failAt(at, err.Error())
		}
		return exact.NewAffine(k), true
	case strings.HasPrefix(at, `"`):
		quoted, _ := strconv.QuotedPrefix(at)
		if name, err := strconv.Unquote(quoted); err == nil {
			return variable(name, len(quoted)), false
		}
		p.failAt(at, "the quoted name has no end, or a bad escape")
	case !p.accept("("):
		p.unexpected(`a name, a number or "("`)
	case p.depth == maxDepth:
		p.failAt(at, fmt.Sprintf("parentheses are nested past the limit of %d", maxDepth))
	default:
		p.depth++
		f = p.sum()
		if p.depth--; !p.accept(")") {
			p.unexpected(`")"`)
		}
	}
	return f, false
}

// nameLength returns the bytes of the plain name that a text starts with, or 0.
func nameLength(text string) int {
	for i, r := range text {
		continues := i > 0 && (unicode.IsDigit(r) || strings.ContainsRune(".'[]", r))
		if !unicode.IsLetter(r) && r != '_' && !continues {
			return i
		}
	}
	return len(text)
}

// numberLength is nameLength for a number. An e belongs to it only if digits follow.
func numberLength(text string) int {
	const digits = "0123456789"
	rest := strings.TrimLeft(text, digits+".")
	if len(rest) < len(text) && len(rest) > 1 && (rest[0] == 'e' || rest[0] == 'E') {
		power := rest[1:]
		if power[0] == '+' || power[0] == '-' {
			power = power[1:]
		}
		if after := strings.TrimLeft(power, digits); len(after) < len(power) {
			rest = after
		}
	}
	return len(text) - len(rest)
}
