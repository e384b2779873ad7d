package inequality

import (
	"maps"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// The limits of a problem.
const (
	MaxSourceSize = 1 << 18 // in bytes
	maxVariables  = 200
	maxNodes      = 5000
	maxStatements = 1000 // assumptions, and goals
	maxNesting    = 200
	maxExponent   = 100
	maxBits       = 4096 // of a numerator or denominator
)

type parser struct {
	scanner
	builder
	names   map[string]definition
	nesting int
	given   []string       // the statements so far, but for claims
	goalFor map[[2]int]int // by the node that it shows to be defined, and its assumptions
	idle    *token         // an assume statement that no claim has followed
	premise []int          // the goals that show the assumptions to be defined
}

// A definition is what a name stands for, and the operations in it that are not defined everywhere.
type definition struct {
	form    Form
	partial map[int]bool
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
func Parse(source string) (problem *Problem, err error) {
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(source, "\ufeff"))
	if len(source) > MaxSourceSize {
		head := source[:MaxSourceSize]
		column := utf8.RuneCountInString(head[strings.LastIndex(head, "\n")+1:]) + 1
		return nil, &SyntaxError{strings.Count(head, "\n") + 1, column, "the text is longer than the limit of 256 KiB"}
	}
	defer catch(&err)
	p := parser{
		scanner: scanner{source: source, token: token{kind: endOfLine}},
		builder: newBuilder(source),
		names:   map[string]definition{},
		goalFor: map[[2]int]int{},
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
	p.Goals = p.Goals[:slices.Max(p.Claims[len(p.Claims)-1].Goals)+1]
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

func (p *parser) accept(texts ...string) bool {
	if !slices.Contains(texts, p.text) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.fail("expected %q, found %v", text, p.token)
	}
}

// since returns the text from a token to the last one read, on one line.
func (p *parser) since(first token) string {
	var words []string
	for line := range strings.Lines(p.source[first.start:p.previous.end]) {
		code, _, _ := strings.Cut(line, "#")
		words = append(words, strings.Fields(code)...)
	}
	return strings.Join(words, " ")
}

func (p *parser) statement() {
	first := p.token
	p.partial = map[int]bool{}
	switch {
	case p.accept("var"):
		p.variables()
	case p.accept("let"):
		t := p.newName()
		p.expect("=")
		p.names[t.text] = definition{p.expression(), p.partial}
	case p.accept("assume"):
		p.idle = new(p.previous)
		for _, g := range p.comparisons() {
			if g.Relation == NonZero {
				g.Fact = Fact{p.abs(p.previous, g.Form), Positive}
			}
			p.assume(g.Fact)
		}
	case p.accept("prove"):
		p.idle = nil
		p.claim()
	default:
		p.fail("expected var, let, assume or prove, found %v", p.token)
	}
	if p.kind == name || p.kind == number || p.text == "(" {
		p.fail("expected an operator before %v; a product needs its *", p.token)
	} else if p.kind != endOfLine {
		p.fail("expected the end of the line, found %v", p.token)
	}
	if first.text != "prove" {
		p.given = append(p.given, p.since(first))
	}
}

func (p *parser) newName() token {
	t := p.token
	_, taken := p.names[t.text]
	switch {
	case t.kind != name:
		t.fail("expected a name, found %v", t)
	case taken:
		t.fail("%v is declared twice", t)
	case isKeyword(t.text) || t.text == "in" || isPi(t.text) || slices.Contains(functions(), t.text):
		t.fail("%v is a reserved word", t)
	}
	p.advance()
	return t
}

func (p *parser) variables() {
	names := []token{p.newName()}
	for p.accept(",") {
		names = append(names, p.newName())
	}
	p.expect("in")
	p.expect("[")
	first := p.token
	lower, lo := p.rangeEnd(-1)
	p.expect(",")
	upper, hi := p.rangeEnd(1)
	if p.text == "," {
		p.fail("a range has two ends; decimals are written with a point")
	}
	p.expect("]")
	if lo.Cmp(hi) > 0 {
		first.fail("the range is empty: its first end is above its second")
	}
	for _, t := range names {
		if _, taken := p.names[t.text]; taken {
			t.fail("%v is declared twice", t)
		} else if len(p.Variables) == maxVariables {
			t.fail("more than the limit of %d variables", maxVariables)
		}
		v := p.intern(t, Node{Op: Var, N: len(p.Variables)})
		p.names[t.text], p.Variables = definition{form: v}, append(p.Variables, Variable{t.text, lo, hi})
		// The box goes a little beyond an irrational end.
		if !lower.isConstant() {
			p.assume(Fact{Form: v.minus(lower)})
		}
		if !upper.isConstant() {
			p.assume(Fact{Form: upper.minus(v)})
		}
	}
}

// rangeEnd reads a constant, and returns a rational that is equal to it or beyond it on the given side.
func (p *parser) rangeEnd(side int) (Form, *big.Rat) {
	first := p.token
	form := p.expression()
	if form.isConstant() {
		return form, form.Const
	}
	cell := p.Problem.newCell(Fact{Form: form}, nil)
	if len(cell.vars) > 0 {
		first.fail("the end of a range must be a constant; write other bounds with assume")
	}
	e, _ := cell.Enclose(0)
	x := interval.Whole()
	if !e.empty {
		x = e.rangeOf(form.rounded())
	}
	if !x.IsFinite() {
		first.fail("%s is undefined or too large", p.since(first))
	}
	if side < 0 {
		return form, new(big.Rat).SetFloat64(x.Lo)
	}
	return form, new(big.Rat).SetFloat64(x.Hi)
}

// comparisons reads a chain such as a <= b < c.
func (p *parser) comparisons() (goals []Goal) {
	left := p.expression()
	for t := p.token; p.accept("<", "<=", ">", ">=", "==", "=", "!="); t = p.token {
		right := p.expression()
		g := Goal{Fact: Fact{Form: left.minus(right)}, Line: t.line, Column: t.column}
		if right.isConstant() {
			g.Sign, g.Bound = 1, right.Const
		} else if left.isConstant() {
			g.Sign, g.Bound = -1, left.Const
		}
		if t.text[0] == '<' {
			g = g.reversed()
		}
		g.Relation = map[string]Relation{"<": Positive, ">": Positive, "==": Zero, "=": Zero, "!=": NonZero}[t.text]
		goals, left = append(goals, g), right
	}
	if len(goals) == 0 && p.kind != name && p.kind != number && p.text != "(" {
		p.fail("expected a comparison such as >=, found %v", p.token)
	}
	return goals
}

func (g Goal) reversed() Goal {
	g.Form, g.Sign = g.Form.neg(), -g.Sign
	return g
}

func (p *parser) assume(f Fact) {
	if len(p.Assumptions) == maxStatements {
		p.previous.fail("more than the limit of %d assumptions", maxStatements)
	}
	p.premise = append(p.premise, p.definedness()...)
	p.Assumptions = append(p.Assumptions, f)
	clear(p.partial)
}

func (p *parser) claim() {
	first := p.token
	comparisons := p.comparisons()
	claim := Claim{p.since(first), first.line, slices.Concat(p.premise, p.definedness()), p.given}
	for _, g := range comparisons {
		if g.Relation == Zero {
			g.Relation = NonNegative
			claim.Goals = append(claim.Goals, p.addGoal(g.reversed()))
		}
		claim.Goals = append(claim.Goals, p.addGoal(g))
	}
	p.Claims = append(p.Claims, claim)
}

// definedness returns the goals that say that the operations of the statement are defined, the inner ones first.
func (p *parser) definedness() (goals []int) {
	for _, node := range slices.Sorted(maps.Keys(p.partial)) {
		key := [2]int{node, len(p.Assumptions)}
		if _, ok := p.goalFor[key]; !ok {
			p.goalFor[key] = p.addGoal(p.conditions[node])
		}
		goals = append(goals, p.goalFor[key])
	}
	return goals
}

func (p *parser) addGoal(g Goal) int {
	if len(p.Goals) == maxStatements {
		p.previous.fail("more than the limit of %d things to prove", maxStatements)
	}
	g.Assumptions = len(p.Assumptions)
	p.Goals = append(p.Goals, g)
	return len(p.Goals) - 1
}
