package coq

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// The levels of Coq's notations. A lower one binds tighter.
const (
	atomLevel        = 0
	applicationLevel = 10
	powerLevel       = 30
	negativeLevel    = 35
	productLevel     = 40
	sumLevel         = 50
	comparisonLevel  = 70
	andLevel         = 80
	orLevel          = 85
	topLevel         = 200
)

// A leveled phrase knows how loosely its text is bound.
type leveled struct {
	phrase
	level int
}

// within returns the phrase as it must be written where a level is the loosest allowed.
func (l leveled) within(level int) phrase {
	if l.level > level {
		return phrase{"(" + l.text + ")", l.tree}
	}
	return l.phrase
}

// A statement is the theorem for one claim.
type statement struct {
	*boundModule
	lets  []string
	named map[*inequality.Expr]bool
	needs map[*inequality.Expr][]leveled
}

// maxExpanded limits a theorem, in which each name stands for a copy of its expression.
const maxExpanded = 200_000

// statement returns the theorem for a claim: on the box and under the assumptions its operations are defined, and it holds.
func (m *boundModule) statement(claim inequality.Claim) (phrase, error) {
	variables, size := m.problem.Variables[:claim.Variables], sizes{}
	total := size.ofConditions(append(claim.Assumptions, claim.Statement)...)
	for _, v := range variables {
		total += size.of(v.Ends[0]) + size.of(v.Ends[1])
	}
	if total > maxExpanded {
		return phrase{}, fmt.Errorf("with its names written out, it has more than the limit of %d operations", maxExpanded)
	}
	s := statement{boundModule: m, named: map[*inequality.Expr]bool{}, needs: map[*inequality.Expr][]leveled{}}
	var binders []string
	var hypotheses []phrase
	for i, v := range variables {
		x, lo, hi := s.variable(i), s.expr(v.Ends[0]).within(sumLevel), s.expr(v.Ends[1]).within(sumLevel)
		binders = append(binders, x.text)
		hypotheses = append(hypotheses, phrase{
			lo.text + " <= " + x.text + " <= " + hi.text, apply("And", apply("Le", lo.tree, x.tree), apply("Le", x.tree, hi.tree)),
		})
	}
	for _, assumption := range claim.Assumptions {
		hypotheses = append(hypotheses, s.proposition(assumption).within(orLevel))
	}
	var conclusions []phrase
	for _, need := range s.conditionNeeds(claim.Statement) {
		conclusions = append(conclusions, phrase{"(* defined *) " + need.within(comparisonLevel).text, need.tree})
	}
	conclusions = append(conclusions, s.proposition(claim.Statement).within(andLevel))

	var text strings.Builder
	if len(binders) > 0 {
		fmt.Fprintf(&text, " forall %s : R,", strings.Join(binders, " "))
	}
	premises, trees := split(hypotheses)
	for _, let := range s.lets {
		text.WriteString("\n  " + let)
	}
	for _, premise := range premises {
		text.WriteString("\n  " + premise + " ->")
	}
	parts, conclusion := split(conclusions)
	text.WriteString("\n  " + strings.Join(parts, " /\\\n  "))
	return phrase{text.String(), nestRight("Imp", append(trees, nestRight("And", conclusion)))}, nil
}

func (s *statement) variable(number int) phrase {
	return phrase{variable(s.problem.Variables[number].Name), apply("Var", strconv.Itoa(number))}
}

func decimal(k *big.Rat) leveled {
	digits, _ := k.FloatPrec()
	written := leveled{phrase{k.FloatString(digits), apply("Int", integer(k.Num()))}, atomLevel}
	if digits > 0 {
		scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil)
		scaled := new(big.Rat).Mul(k, new(big.Rat).SetInt(scale))
		written.tree = apply("Dec", apply("Qmake", integer(scaled.Num()), scale.String()))
	}
	if k.Sign() < 0 {
		written.level = negativeLevel
	}
	return written
}

func (s *statement) expr(e *inequality.Expr) leveled {
	infix := func(symbol, constructor string, level int) leveled {
		a, b := s.expr(e.Args[0]).within(level), s.expr(e.Args[1]).within(level-1)
		return leveled{phrase{a.text + " " + symbol + " " + b.text, apply(constructor, a.tree, b.tree)}, level}
	}
	switch e.Operator {
	case inequality.Number:
		return decimal(e.Number)
	case inequality.VariableName:
		return leveled{s.variable(e.Variable), atomLevel}
	case inequality.LetName:
		return leveled{s.let(e), atomLevel}
	case inequality.HalfTurn:
		return leveled{phrase{"PI", "Pi"}, atomLevel}
	case inequality.Plus:
		return infix("+", "Add", sumLevel)
	case inequality.Minus:
		return infix("-", "Sub", sumLevel)
	case inequality.Times:
		return infix("*", "Mul", productLevel)
	case inequality.Over:
		return infix("/", "Div", productLevel)
	case inequality.Negative:
		return s.negative(e.Args[0])
	case inequality.WholePower:
		base, n := s.expr(e.Args[0]).within(applicationLevel), e.Number.RatString()
		return leveled{phrase{base.text + " ^ " + n, apply("Pow", base.tree, n)}, powerLevel}
	case inequality.Choice:
		test, yes, no := s.test(e.Test), s.expr(e.Args[0]), s.expr(e.Args[1])
		return leveled{phrase{"if " + test.text + " then " + yes.text + " else " + no.text, apply("If", test.tree, yes.tree, no.tree)}, topLevel}
	}
	return s.call(e)
}

// negative follows Coq, which takes a minus sign for a part of the number after it.
func (s *statement) negative(operand *inequality.Expr) leveled {
	if operand.Operator == inequality.Number && operand.Number.Sign() >= 0 {
		return decimal(new(big.Rat).Neg(operand.Number))
	}
	x := s.expr(operand).within(powerLevel)
	return leveled{phrase{"- " + x.text, apply("Neg", x.tree)}, negativeLevel}
}

func (s *statement) let(e *inequality.Expr) phrase {
	name := variable(e.Name)
	if !s.named[e] {
		body := s.expr(e.Expansion)
		s.lets, s.named[e] = append(s.lets, "let "+name+" := "+body.text+" in"), true
		s.letTrees[e] = s.define("e", body.tree)
	}
	return phrase{name, s.letTrees[e]}
}

// call writes a function by its name in Coq's library, or else as what it stands for. Coq defines
// those that have no constructor here just as polyan does.
func (s *statement) call(e *inequality.Expr) leveled {
	known, ok := map[string]phrase{
		"sqrt": {"sqrt", "Call Sqrt"}, "exp": {"exp", "Call Exp"}, "log": {"ln", "Call Ln"},
		"sin": {"sin", "Call Sin"}, "cos": {"cos", "Call Cos"}, "atan": {"atan", "Call Atan"},
		"abs": {"Rabs", "Abs"}, "max": {"Rmax", "Max"}, "min": {"Rmin", "Min"}, "asin": {"asin", "Asin"}, "acos": {"acos", "Acos"},
		"tan": {text: "tan"}, "sinh": {text: "sinh"}, "cosh": {text: "cosh"}, "tanh": {text: "tanh"},
		"asinh": {text: "arcsinh"}, "power": {text: "Rpower"},
	}[e.Name]
	if !ok {
		return s.expr(e.Expansion)
	}
	args := make([]phrase, len(e.Args))
	for i, arg := range e.Args {
		args[i] = s.expr(arg).within(atomLevel)
	}
	texts, trees := split(args)
	call := leveled{phrase{known.text + " " + strings.Join(texts, " "), apply(known.tree, trees...)}, applicationLevel}
	if known.tree == "" {
		call.tree = s.expr(e.Expansion).tree
	}
	return call
}

func comparisonConstructor(operator string) string {
	return map[string]string{
		"<=": "Le", "<": "Less", ">=": "Compare NonNegative", ">": "Compare Positive", "==": "Compare Null", "!=": "Compare NonNull",
	}[operator]
}

func (s *statement) proposition(c *inequality.Condition) leveled {
	if c.Parts == nil {
		a, b := s.expr(c.Sides[0]).within(sumLevel), s.expr(c.Sides[1]).within(sumLevel)
		symbol := strings.NewReplacer("==", "=", "!=", "<>").Replace(c.Operator)
		return leveled{phrase{a.text + " " + symbol + " " + b.text, apply(comparisonConstructor(c.Operator), a.tree, b.tree)}, comparisonLevel}
	}
	if len(c.Parts) == 1 {
		return s.proposition(c.Parts[0])
	}
	symbol, constructor, level := ` /\ `, "And", andLevel
	if c.Operator == "or" {
		symbol, constructor, level = ` \/ `, "Or", orLevel
	}
	parts := make([]phrase, len(c.Parts))
	for i, part := range c.Parts {
		parts[i] = s.proposition(part).within(level - 1)
	}
	texts, trees := split(parts)
	return leveled{phrase{strings.Join(texts, symbol), nestRight(constructor, trees)}, level}
}

// test writes a condition as a boolean.
func (s *statement) test(c *inequality.Condition) phrase {
	if c.Parts == nil {
		a, b := s.expr(c.Sides[0]).within(atomLevel), s.expr(c.Sides[1]).within(atomLevel)
		format := map[string]string{
			"<=": "at_most %s %s", "<": "below %s %s", ">=": "at_most %[2]s %[1]s", ">": "below %[2]s %[1]s",
			"==": "equal %s %s", "!=": "negb (equal %s %s)",
		}[c.Operator]
		return phrase{fmt.Sprintf(format, a.text, b.text), apply(comparisonConstructor(c.Operator), a.tree, b.tree)}
	}
	symbol, constructor := " && ", "And"
	if c.Operator == "or" {
		symbol, constructor = " || ", "Or"
	}
	parts := make([]phrase, len(c.Parts))
	for i, part := range c.Parts {
		if parts[i] = s.test(part); len(part.Parts) > 1 {
			parts[i].text = "(" + parts[i].text + ")"
		}
	}
	texts, trees := split(parts)
	return phrase{strings.Join(texts, symbol), nestLeft(constructor, trees)}
}

// sizes has the size of expressions with their names written out, or some size past the limit.
type sizes map[*inequality.Expr]int

func (s sizes) of(e *inequality.Expr) int {
	if e == nil || s[e] > 0 {
		return s[e]
	}
	size := 1 + s.of(e.Expansion) + s.ofConditions(e.Test, e.Needs)
	for _, arg := range e.Args {
		size += s.of(arg)
	}
	s[e] = min(size, maxExpanded+1)
	return s[e]
}

func (s sizes) ofConditions(conditions ...*inequality.Condition) (size int) {
	for _, c := range conditions {
		if c != nil {
			size += s.of(c.Sides[0]) + s.of(c.Sides[1]) + s.ofConditions(c.Parts...)
		}
	}
	return size
}
