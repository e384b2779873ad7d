package analysis

import (
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis/internal/lower"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/site"
	"github.com/polyan/polyan/analysis/internal/witness"
)

// A describer words the verdict of a check in the expressions of the source.
type describer struct {
	prove.Verdict
	*packageAnalysis
}

func (a *packageAnalysis) describer(v prove.Verdict) describer { return describer{v, a} }

// wording holds what to say of an operation that is safe, may not be, and is not.
type wording struct{ safe, unsure, broken string }

func (d describer) wording() wording {
	_, isCall := d.Site.Node.(*ast.CallExpr)
	switch {
	case d.Site.Kind == site.Assert:
		return wording{"holds", "may not hold", "is false"}
	case d.Site.Kind == site.Call:
		needs := " the precondition " + d.Requirement.Text
		return wording{"meets" + needs, "may break" + needs, "breaks" + needs}
	case d.Site.Kind == site.Divide:
		return wording{"never divides by zero", "may divide by zero", "divides by zero"}
	case d.Site.Kind == site.Shift:
		return wording{"never shifts by a negative count", "may shift by a negative count", "shifts by a negative count"}
	case d.Site.Kind == site.Make:
		return wording{"has a valid size", "may have an invalid size", "has an invalid size"}
	case d.Site.Kind == site.Conversion:
		return wording{"keeps its value", "may change the value", "changes the value"}
	case isCall:
		return wording{"converts a slice that is long enough", "may convert a slice that is too short", "converts a slice that is too short"}
	}
	return wording{"is in range", "may be out of range", "is out of range"}
}

func (d describer) describe(cause *witness.Cause) Check {
	s, words := d.Site, d.wording()
	c := Check{Pos: s.Pos, Start: s.Node.Pos(), End: s.Node.End(), Kind: Kind(s.Kind), Verdict: Unknown, Function: s.Function}
	switch operation := d.operation(); {
	case d.Proved:
		c.Verdict, c.Message = Proved, operation+" "+words.safe
	case cause != nil && cause.Rule == witness.Always:
		c.Verdict, c.Message = Fails, operation+" "+words.broken+" whenever it is reached: "+d.violation(cause)
	case cause != nil:
		c.Verdict, c.Message = Fails, operation+" "+words.broken+" when "+d.violation(cause)
		if cause.Pos.IsValid() {
			verb := map[witness.Rule]string{witness.FirstStep: "starts with", witness.LastStep: "admits"}[cause.Rule]
			c.Related = []analysis.RelatedInformation{{Pos: cause.Pos, Message: "the loop " + verb + " " + d.violation(cause)}}
		}
	case d.Missing == nil:
		c.Message = operation + " " + words.unsure + ": the analysis did not get this far"
	case d.Parts == nil:
		c.Message = operation + " " + words.unsure
	default:
		var facts []string
		for _, i := range d.Missing {
			facts = append(facts, d.requirement(d.Parts[i]))
		}
		c.Message = operation + " " + words.unsure + ": nothing shows that " + strings.Join(facts, " and ")
	}
	if c.Verdict == Unknown && d.Needs != nil {
		var conditions []string
		for _, r := range d.Needs {
			conditions = append(conditions, r.Text)
		}
		c.Message += "; it is safe if callers ensure " + strings.Join(conditions, " && ")
	}
	if d.Requirement != nil && d.Requirement.Position.IsValid() && !d.Proved {
		c.Related = []analysis.RelatedInformation{{Pos: d.posOf(d.Requirement.Position), Message: "this needs " + d.Requirement.Text}}
	}
	return c
}

func (d describer) operation() string {
	if d.Site.Kind == site.Assert {
		return "the assertion " + source(d.Site.Subject)
	}
	return source(d.Site.Node)
}

func (d describer) requirement(p lower.Part) string {
	if p.Left == lower.Zero || p.Left == lower.ArrayLength || p.Left == lower.Least {
		return d.role(p.Right) + " >= " + d.role(p.Left)
	}
	return d.role(p.Left) + " " + p.Op.String() + " " + d.role(p.Right)
}

func (d describer) violation(cause *witness.Cause) string {
	p := d.Parts[cause.Part]
	left, right := d.role(p.Left), d.role(p.Right)
	switch {
	case left == right:
		return "the last element is at " + right + "-1"
	case p.Op == token.NEQ || p.Op == token.LSS && cause.ByOne:
		return left + " == " + right
	case p.Op == token.LSS:
		return left + " >= " + right
	case p.Left == lower.Zero && cause.ByOne:
		return right + " == -1"
	case p.Left == lower.Zero || p.Left == lower.ArrayLength:
		return right + " < " + left
	}
	return left + " > " + right
}

func (d describer) role(r lower.Role) string {
	switch r {
	case lower.Zero:
		return "0"
	case lower.Subject, lower.MadeLength:
		return compact(d.Site.Subject)
	case lower.Length:
		return "len(" + source(d.Site.Subject) + ")"
	case lower.Capacity:
		return "cap(" + source(d.Site.Subject) + ")"
	case lower.ArrayLength:
		return strconv.FormatInt(site.ConvertedLength(d.source.info.TypeOf(d.Site.Node.(ast.Expr))), 10)
	case lower.Least:
		return "the least " + d.typeName()
	case lower.Greatest:
		return "the greatest " + d.typeName()
	case lower.Index:
		return compact(d.Site.Node.(*ast.IndexExpr).Index)
	case lower.MadeCapacity:
		return compact(d.Site.Node.(*ast.CallExpr).Args[2])
	}
	slice := d.Site.Node.(*ast.SliceExpr)
	return compact([]ast.Expr{slice.Low, slice.High, slice.Max}[r-lower.Low])
}

func (d describer) typeName() string {
	return types.TypeString(d.source.info.TypeOf(d.Site.Node.(ast.Expr)), (*types.Package).Name)
}

// maxSourceRunes is how much of an expression a message quotes.
const maxSourceRunes = 100

// source returns n as gofmt writes it, on one line and cut short if need be.
func source(n ast.Node) string { return shorten(format(n)) }

// compact returns e as gofmt writes an index, without spaces around its operators.
func compact(e ast.Expr) string {
	text := format(&ast.IndexExpr{X: ast.NewIdent("_"), Index: ast.Unparen(e)})
	return shorten(text[len("_[") : len(text)-len("]")])
}

func format(n ast.Node) string {
	var b strings.Builder
	if err := printer.Fprint(&b, token.NewFileSet(), n); err != nil {
		panic(err) // n is an expression or a statement
	}
	return b.String()
}

func shorten(text string) string {
	if strings.Contains(text, "\n") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if runes := []rune(text); len(runes) > maxSourceRunes {
		return string(runes[:maxSourceRunes/2]) + "…" + string(runes[len(runes)-maxSourceRunes/2:])
	}
	return text
}
