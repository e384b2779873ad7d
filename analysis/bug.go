package analysis

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"

	"github.com/polyan/polyan/analysis/internal/bugs"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
)

// maxExampleRunes is how much of an example a message quotes.
const maxExampleRunes = 160

// accuse words a bug: what goes wrong, for which input, why, and what would make it safe.
func (a *packageAnalysis) accuse(bug bugs.Bug) Check {
	d := a.describer(*bug.Check)
	c, when := d.describe(), d.violation(bug)
	c.Verdict, c.Message = Fails, d.operation()+" "+d.wording().broken
	switch {
	case bug.Rule == bugs.Always && when != "":
		c.Message += " whenever it is reached: " + when
	case when != "":
		c.Message += " when " + when
	}
	if bug.Call != nil {
		c.Related = []analysis.RelatedInformation{{Pos: c.Pos, End: c.End, Message: c.Message}}
		c.Pos, c.Start, c.End, c.Kind, c.Function = bug.Call.Pos, bug.Call.Node.Pos(), bug.Call.Node.End(), Call, bug.Call.Function
		outcome := " goes wrong: "
		if d.panics() {
			outcome = " panics: "
		}
		c.Message = source(bug.Call.Node) + outcome + c.Message
	}
	if e := bug.Example; e != nil && e.Text != "" && bug.Rule != bugs.Always {
		c.Message += "; for example " + shortenTo(e.Text, maxExampleRunes)
	}
	if e := bug.Example; e != nil && e.Statements != "" && d.panics() {
		c.Reproduction = &Reproduction{e.Statements, e.Imports}
	}
	cause := a.expressionAt(bug.Cause)
	if reason := d.reason(bug, cause, when); reason != "" && bug.Cause.IsValid() {
		c.Related = append(c.Related, analysis.RelatedInformation{Pos: bug.Cause, Message: reason})
	}
	if bug.Rule == bugs.Remainder {
		c.Message += "; the remainder of a negative number is negative"
	} else if d.Parts != nil && bug.Rule > bugs.LastStep {
		c.Message += "; it needs " + d.requirement(d.Parts[bug.Part])
	}
	if comparison, ok := cause.(*ast.BinaryExpr); ok && bug.Tighten {
		c.Fixes = tightened(comparison, bug.Passed)
	}
	return c
}

// panics reports whether breaking the check is sure to make the program panic.
func (d describer) panics() bool {
	return !d.Optional || d.Requirement != nil && !d.Requirement.Declared
}

// pathTo returns the nodes that hold pos, innermost first.
func (a *packageAnalysis) pathTo(pos token.Pos) (path []ast.Node) {
	for _, file := range a.pass.Files {
		if file.FileStart <= pos && pos < file.FileEnd {
			path, _ = astutil.PathEnclosingInterval(file, pos, pos+1)
		}
	}
	return path
}

// expressionAt returns the comparison or call whose operator or parenthesis is at pos, or nil.
func (a *packageAnalysis) expressionAt(pos token.Pos) ast.Expr {
	for _, n := range a.pathTo(pos) {
		if e, ok := n.(*ast.BinaryExpr); ok && e.OpPos == pos {
			return e
		} else if e, ok := n.(*ast.CallExpr); ok && e.Lparen == pos {
			return e
		}
	}
	return nil
}

func (d describer) reason(bug bugs.Bug, cause ast.Expr, when string) string {
	test, maker := "this test", "this"
	if call, ok := cause.(*ast.CallExpr); ok {
		maker = source(call.Fun)
	}
	if cause != nil {
		test = "the test " + source(cause)
	}
	if when == "" {
		when = "that"
	}
	switch {
	case bug.Rule == bugs.FirstStep:
		return "the loop starts with " + when
	case bug.IsLoop && (bug.Rule == bugs.LastStep || bug.Rule == bugs.WeakGuard || bug.Rule == bugs.OwnLoop):
		return "the loop admits " + when
	case bug.IsLoop && bug.Rule == bugs.IgnoredTest:
		return "the loop can end with " + when
	}
	return map[bugs.Rule]string{
		bugs.WeakGuard:   test + " is too weak: it admits " + when,
		bugs.StaleGuard:  "the value changes after " + test,
		bugs.WrongGuard:  test + " does not rule that out",
		bugs.IgnoredTest: test + " finds that, but the code goes on",
		bugs.LateGuard:   test + " comes too late",
		bugs.Wrapped:     test + " does not hold once a value has wrapped around",
		bugs.Unhandled:   "this result of " + maker + " is not handled",
		bugs.FromInput:   "the value comes from input data, by way of " + maker,
	}[bug.Rule]
}

// violation says what is so when a part of the goal is broken, or returns "".
func (d describer) violation(bug bugs.Bug) string {
	if d.Parts == nil {
		return ""
	}
	p := d.Parts[bug.Part]
	left, right := d.role(p.Left), d.role(p.Right)
	switch {
	case left == right:
		return "the last element is at " + right + "-1"
	case p.Op == token.NEQ:
		return left + " == 0"
	case p.Left == lower.Zero && bug.ByOne:
		return d.solved(p.Right, "-1")
	case p.Left == lower.Zero || p.Left == lower.ArrayLength || p.Left == lower.Least:
		return right + " < " + left
	case p.Op == token.LSS && bug.ByOne && isNumber(left):
		return right + " == " + left
	case p.Op == token.LSS && bug.ByOne:
		return d.solved(p.Left, right)
	case p.Op == token.LSS && isNumber(left):
		return right + " <= " + left
	case p.Op == token.LSS:
		return left + " >= " + right
	case isNumber(left):
		return right + " < " + left
	}
	return left + " > " + right
}

func isNumber(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

// solved writes that a number has a value, and moves a constant that is added to it to the other side.
func (d describer) solved(r lower.Role, value string) string {
	sum, ok := ast.Unparen(d.operand(r)).(*ast.BinaryExpr)
	if !ok || sum.Op != token.ADD && sum.Op != token.SUB || !isNumber(compact(sum.Y)) || d.mayWrap(sum) {
		return d.role(r) + " == " + value
	}
	offset, _ := strconv.Atoi(compact(sum.Y))
	if sum.Op == token.ADD {
		offset = -offset
	}
	if n, err := strconv.Atoi(value); err == nil {
		return compact(sum.X) + " == " + strconv.Itoa(n+offset)
	}
	return compact(sum.X) + " == " + value + strings.Replace("+"+strconv.Itoa(offset), "+-", "-", 1)
}

func (d describer) mayWrap(e ast.Expr) bool {
	t := d.operandTypes[e].Underlying()
	return d.Site.Kind == site.Conversion || t != types.Typ[types.Int] && t != types.Typ[types.Int64]
}

// tightened returns the fix that makes a comparison let through one value less, if that is evident.
// The run that fails found it to have the given value.
func tightened(e *ast.BinaryExpr, value bool) []analysis.SuggestedFix {
	fixed, edit := *e, analysis.TextEdit{Pos: e.OpPos, End: e.OpPos + token.Pos(len(e.Op.String()))}
	swapped := map[token.Token]token.Token{token.LEQ: token.LSS, token.GEQ: token.GTR, token.LSS: token.LEQ, token.GTR: token.GEQ}
	admitsEqual := (e.Op == token.LEQ || e.Op == token.GEQ) == value
	literal, isLiteral := e.Y.(*ast.BasicLit)
	_, isLength := e.X.(*ast.CallExpr)
	switch {
	case swapped[e.Op] == token.ILLEGAL:
		return nil
	case isLiteral && isLength && isNumber(literal.Value) && (e.Op == token.GTR || e.Op == token.GEQ) == value:
		// A least length is clearer as a number.
		n, _ := strconv.Atoi(literal.Value)
		fixed.Y = &ast.BasicLit{Kind: token.INT, Value: strconv.Itoa(n + 1)}
		edit = analysis.TextEdit{Pos: literal.Pos(), End: literal.End(), NewText: []byte(strconv.Itoa(n + 1))}
	case admitsEqual:
		fixed.Op, edit.NewText = swapped[e.Op], []byte(swapped[e.Op].String())
	default:
		return nil
	}
	return []analysis.SuggestedFix{{Message: "Change the test to " + source(&fixed), TextEdits: []analysis.TextEdit{edit}}}
}
