package inequality

import (
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"
)

// The limits of a problem.
const (
	MaxSourceSize = 1 << 18 // in bytes
	maxVariables  = 2000
	maxNodes      = 20000
	maxOperands   = 1 << 19 // that are read, which sums and calls repeat
	maxStatements = 2000    // assumptions
	maxGoals      = 5000
	maxCases      = 256
	maxNesting    = 200
	maxIndexBits  = 29
	maxExponent   = 100
	maxBits       = 4096 // of a numerator or denominator
)

// Version is that of the certificates that are written. The text of a problem is a part of the format.
// Version 1 has no roots of 0 but square roots, no bound on x*log(x) near 0, and no steps expand, anchor and apart.
const Version = 2

type parser struct {
	scanner
	builder
	names    map[string]definition
	locals   map[string]meaning // parameters, and the indices of sums
	skimming bool               // expressions are read, but not evaluated
	nesting  int
	operands int

	given        []string // the statements so far, but for claims
	assumptions  []*Condition
	idle         *token // an assume statement that no claim has followed
	claimedGoals int    // how many goals there were after the last claim

	worlds, closed []world // where the assumptions hold, and where they fail
	worldIDs       map[worldKey]int
	goalFor        map[[2]int]int // by the node that it shows to be defined, and its world
}

// A definition is what a name stands for: an expression, a function, or a family of variables with so many indices.
type definition struct {
	meaning
	function *function
	indices  int
}

// Parse reads a problem. An error is a [*SyntaxError].
//
// Each line is a statement, and # starts a comment:
//
//	var x in [-1, pi/2]
//	let r = sqrt(1 + x^2)
//	assume r <= 1.5
//	prove 0 < r*cos(x/2) <= 2
//
// An assumption holds for the statements below it. Decimals are exact.
func Parse(source string) (*Problem, error) { return ParseVersion(source, Version) }

// ParseVersion reads a problem as a version of the format does.
func ParseVersion(source string, version int) (problem *Problem, err error) {
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(source, "\ufeff"))
	if len(source) > MaxSourceSize {
		head := source[:MaxSourceSize]
		column := utf8.RuneCountInString(head[strings.LastIndex(head, "\n")+1:]) + 1
		return nil, &SyntaxError{strings.Count(head, "\n") + 1, column, "the text is longer than the limit of 256 KiB"}
	}
	defer catch(&err)
	p := parser{
		scanner:  scanner{source: source, token: token{kind: endOfLine}},
		builder:  newBuilder(source, version),
		names:    map[string]definition{},
		worlds:   []world{{}},
		worldIDs: map[worldKey]int{},
		goalFor:  map[[2]int]int{},
	}
	for p.advance(); p.start < len(source); p.advance() {
		if p.kind != endOfLine {
			p.statement()
		}
	}
	if len(p.Claims) == 0 {
		p.fail("there is nothing to prove: the text has no prove statement")
	}
	if p.idle != nil {
		p.idle.fail("an assumption holds for the prove statements below it, and there is none")
	}
	p.Goals = p.Goals[:p.claimedGoals]
	return p.Problem, nil
}

// catch is deferred, and turns the panic of [token.fail] into an error.
func catch(err *error) {
	if failure := recover(); failure != nil {
		syntax, ok := failure.(*SyntaxError)
		if !ok {
			panic(failure)
		}
		*err = syntax
	}
}

//polyan:proved
func (p *parser) accept(texts ...string) bool {
	if !slices.Contains(texts, p.text) {
		return false
	}
	p.advance()
	return true
}

// acceptWord is like accept, for a word after which a statement cannot end.
//
//polyan:proved
func (p *parser) acceptWord(word string) bool {
	if !p.accept(word) {
		return false
	}
	if p.kind == endOfLine && !p.statementFollows() {
		p.advance()
	}
	return true
}

//polyan:proved
func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.fail("expected %q, found %v", text, p.token)
	}
}

// since returns the text from a token to the last one read, on one line.
//
//polyan:proved
func (p *parser) since(first token) string {
	if p.origin != nil {
		return p.origin.operation
	}
	var words []string
	//polyan:assume 0 <= first.start && first.start <= p.previous.end && p.previous.end <= len(p.source) // both tokens are of this text, in order
	for line := range strings.Lines(p.source[first.start:p.previous.end]) {
		code, _, _ := strings.Cut(line, "#")
		words = append(words, strings.Fields(code)...)
	}
	return strings.Join(words, " ")
}

func (p *parser) statement() {
	first, claims := p.token, len(p.Claims)
	switch {
	case p.accept("var"):
		p.variables()
	case p.accept("let"):
		p.let()
	case p.accept("assume"):
		c := p.condition()
		p.idle, p.assumptions = &first, append(p.assumptions, c.tree)
		p.assume(c)
	case p.accept("prove"):
		start := p.token
		c := p.condition()
		p.addClaim(Claim{Text: p.since(start), Line: start.line}, c)
	case p.accept("minimize", "maximize"):
		p.objective(first)
	default:
		p.fail("expected var, let, assume, prove, minimize or maximize, found %v", p.token)
	}
	if p.requireOperator(); p.kind != endOfLine {
		p.fail("expected the end of the line, found %v", p.token)
	}
	if len(p.Claims) > claims {
		p.idle = nil
	} else {
		p.given = append(p.given, p.since(first))
	}
}

// requireOperator fails if another operand follows an expression.
//
//polyan:proved
func (p *parser) requireOperator() {
	if p.kind == name && !isConnective(p.text) || p.kind == number || p.text == "(" {
		p.fail("expected an operator before %v; a product needs its *", p.token)
	}
}

func (p *parser) let() {
	t := p.newName()
	if p.accept("(") {
		p.names[t.text] = definition{function: p.defineFunction()}
		return
	}
	p.expect("=")
	m := p.expression()
	m.tree = &Expr{Operator: LetName, Name: t.text, Expansion: m.tree}
	p.names[t.text] = definition{meaning: m}
}

// objective reads what is to be minimized or maximized, as the claim that it is at least, or at most, 0.
func (p *parser) objective(keyword token) {
	relation := keyword
	if relation.text = ">="; keyword.text == "maximize" {
		relation.text = "<="
	}
	c := chain([]meaning{p.expression(), numeral(0)}, []token{relation})
	where := &objective{keyword.start, keyword.end, p.previous.end, relation.text}
	p.addClaim(Claim{Text: p.since(keyword), Line: keyword.line, objective: where}, c)
}

// WithBound returns the problem in which an objective has become the claim that it does not pass a bound.
// Its nodes and goals have the same numbers.
func (p *Problem) WithBound(claim int, bound *big.Rat) (*Problem, error) {
	o := p.Claims[claim].objective
	statement := "prove" + p.Source[o.keywordEnd:o.end] + " " + o.relation + " " + formatNumber(bound)
	return ParseVersion(p.Source[:o.start]+statement+p.Source[o.end:], p.Version)
}

// freeName reads a name that is not reserved.
//
//polyan:proved
func (p *parser) freeName() token {
	t := p.token
	if t.kind != name {
		t.fail("expected a name, found %v", t)
	} else if isReserved(t.text) {
		t.fail("%v is a reserved word", t)
	}
	p.advance()
	return t
}

//polyan:proved
func (p *parser) newName() token {
	if _, taken := p.names[p.text]; taken {
		p.fail("%v is declared twice", p.token)
	}
	return p.freeName()
}
