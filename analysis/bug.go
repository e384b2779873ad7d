package analysis

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/astutil"
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs"
	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/example"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
)

// maxExampleRunes is how much of an example a message quotes.
const maxExampleRunes = 160

// searchForBugs puts what the search finds into the checks.
func (a *packageAnalysis) searchForBugs(checks map[*site.Site]Check) {
	findings := bugs.Find(a.proofs, bugs.Host{
		Wants: a.searches, Effort: a.options.Effort.factor(), Import: a.importedCode,
		Run: func(fn *ssa.Function, work func()) bool { return a.stage(fn, "search", work) },
	})
	for _, f := range findings {
		c := checks[f.Place()]
		switch {
		case c.Verdict == Fails:
		case f.Rule != "":
			checks[f.Place()] = a.accuse(f)
		case c.Example == "":
			a.silences[f.Place()] = silenceOf(f)
			if f.Example != nil && a.describer(*f.Check).panics() {
				c.Example = exampleOf(f)
				c.Message += "; it panics on " + quotedExample(f)
				checks[f.Place()] = c
			}
		}
	}
}

// accuse words a bug: what goes wrong, for which calls, and why.
func (a *packageAnalysis) accuse(bug bugs.Finding) Check {
	d := a.describer(*bug.Check)
	c, when := d.describe(), d.violation(bug)
	c.Verdict, c.Rule, c.Message = Fails, string(bug.Rule), d.operation()+" "+d.wording().broken
	switch {
	case bug.Detail == blame.Always && when != "":
		c.Message += " whenever it is reached: " + when
	case when != "":
		c.Message += " when " + when
	}
	if c.Related = nil; d.Requirement != nil && d.Requirement.Position.IsValid() {
		c.Related = d.describe().Related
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
	if bug.Example != nil {
		if c.Example = exampleOf(bug); bug.Detail != blame.Always {
			c.Message += "; for example " + quotedExample(bug)
		}
		if d.panics() {
			c.Reproduction = reproductionOf(bug.Example)
		}
	}
	cause := a.expressionAt(bug.Pos)
	if reason := reasonFor(bug, cause, when); reason != "" && bug.Pos.IsValid() {
		c.Related = append(c.Related, analysis.RelatedInformation{Pos: bug.Pos, Message: reason})
	}
	if comparison, ok := cause.(*ast.BinaryExpr); ok && bug.Tighten {
		c.Fixes = tightened(comparison, bug.Passed)
	}
	return c
}

// exampleOf returns the calls as Go, with what they have to be given in a comment.
func exampleOf(f bugs.Finding) string {
	if len(f.Example.Given) == 0 {
		return f.Example.Calls
	}
	return f.Example.Calls + " // if " + strings.Join(f.Example.Given, " and ")
}

func quotedExample(f bugs.Finding) string {
	text := shortenTo(f.Example.Calls, maxExampleRunes)
	if len(f.Example.Given) > 0 {
		text += " if " + shortenTo(strings.Join(f.Example.Given, " and "), maxExampleRunes)
	}
	return text
}

func reproductionOf(e *example.Example) *Reproduction {
	if e.Inside == nil {
		return nil
	}
	r := &Reproduction{Statements: e.Inside.Statements, Imports: e.Inside.Imports}
	if e.Outside != nil {
		r.External = &Reproduction{Statements: e.Outside.Statements, Imports: e.Outside.Imports}
	}
	return r
}

// silenceOf says why a check that is not proved is not reported either.
func silenceOf(f bugs.Finding) string {
	switch f.Silence {
	case bugs.NotSearched:
		return "no input is sought in tests, in generated code, where a panic is expected, or for a callee that has a check of its own"
	case bugs.NotReached:
		return "no run came here; -effort allows more"
	case bugs.NotBroken:
		return "runs came here, and none broke it; -effort allows more"
	case bugs.NotByCallers:
		return "it fails on made-up arguments or state, and no run from a caller bore that out"
	case bugs.Repeated:
		return "it fails, but an earlier finding has the same cause"
	}
	return map[blame.Excuse]string{
		blame.Precondition: "it fails only where the caller breaks what looks like a precondition",
		blame.MadeUpState:  "it fails only on unexported state that was made up, and that no public calls were seen to leave",
		blame.MadeUpResult: "it fails only on a made-up result of code that was not run",
		blame.MaybeChecked: "it fails only past code or a limit that may have ruled those values out",
		blame.HugeArgument: "it fails only on a number so large that an int wraps around",
	}[f.Excuse]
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

// reasonFor says what the test, call or operation at the position of a cause has to do with the bug.
func reasonFor(bug bugs.Finding, cause ast.Expr, when string) string {
	test, maker := "this test", "this"
	if call, ok := cause.(*ast.CallExpr); ok {
		maker = source(call.Fun)
	} else if cause != nil {
		maker = source(cause)
	}
	if cause != nil {
		test = "the test " + source(cause)
	}
	admitted := strings.Replace(when, " is negative", " < 0", 1)
	switch {
	case bug.Rule == blame.Result:
		return "this result of " + maker + " is not handled"
	case bug.Rule == blame.Data:
		return "the value comes from input data here"
	case bug.Detail == blame.ZeroQuotient:
		return maker + " can round down to 0"
	case bug.IsLoop && admitted == "":
		return "the loop goes too far"
	case bug.Detail == blame.FirstStep:
		return "the loop starts with " + admitted
	case bug.IsLoop && bug.Detail == blame.IgnoredTest:
		return "the loop can end with " + admitted
	case bug.IsLoop:
		return "the loop admits " + admitted
	case bug.Detail == blame.WeakTest && admitted != "":
		return test + " is too weak: it admits " + admitted
	}
	return map[blame.Detail]string{
		blame.WeakTest:    test + " is too weak",
		blame.OutrunTest:  "the value changes after " + test,
		blame.WrongTest:   test + " does not rule that out",
		blame.IgnoredTest: test + " finds that, but the code goes on",
		blame.LateTest:    test + " comes too late",
		blame.WrappedTest: test + " does not hold once a value has wrapped around",
	}[bug.Detail]
}

// violation says what is so when a part of the goal is broken, or returns "".
func (d describer) violation(bug bugs.Finding) string {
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
	case p.Left == lower.Zero && bug.ByOne && !bug.HasWrapped:
		return d.solved(p.Right, "-1")
	case p.Left == lower.Zero:
		return right + " is negative"
	case p.Left == lower.ArrayLength || p.Left == lower.Least:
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
