package analysis

import (
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/prove"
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
	case d.Site.Kind == site.Panic:
		return wording{"is never reached", "may be reached", "is reached"}
	case d.Site.Kind == site.Call:
		needs := " the precondition " + d.Requirement.Text
		return wording{"meets" + needs, "may break" + needs, "breaks" + needs}
	case d.Site.Kind == site.Overflow:
		return wording{"never wraps around", "may wrap around", "wraps around"}
	case d.Site.Kind == site.Float:
		return wording{"has an argument in its domain", "may have an argument that is NaN or outside its domain", "has an argument outside its domain"}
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

func (d describer) describe() Check {
	s, words := d.Site, d.wording()
	c := Check{Pos: s.Pos, Start: s.Node.Pos(), End: s.Node.End(), Kind: Kind(s.Kind), Verdict: Unknown, Function: s.Function}
	switch operation := d.operation(); {
	case d.Proved:
		c.Verdict, c.Message = Proved, operation+" "+words.safe
	case d.Wraps != nil:
		var operations []string
		for _, op := range d.Wraps {
			text := d.operationAt(op.Pos())
			operations = append(operations, text)
			c.Related = append(c.Related, analysis.RelatedInformation{Pos: op.Pos(), Message: text + " must not wrap around"})
		}
		for _, r := range d.WrapsIn {
			operations = append(operations, "a product of the precondition")
			c.Related = append(c.Related, analysis.RelatedInformation{Pos: d.posOf(r.Position), Message: "no product of " + r.Text + " may wrap around"})
		}
		c.Verdict, c.Message = Conditional, operation+" "+words.safe+" unless "+shorten(strings.Join(slices.Compact(operations), " or "))+" wraps around"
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
		c.Related = append(c.Related, analysis.RelatedInformation{Pos: d.posOf(d.Requirement.Position), Message: "this needs " + d.Requirement.Text})
	}
	return c
}

// operationAt returns the text of the arithmetic that go/ssa puts at pos.
func (a *packageAnalysis) operationAt(pos token.Pos) string {
	for _, n := range a.pathTo(pos) {
		switch n := n.(type) {
		case *ast.BinaryExpr:
			if n.OpPos == pos {
				return source(n)
			}
		case *ast.CallExpr:
			if n.Lparen == pos {
				return source(n)
			}
		case *ast.UnaryExpr:
			if n.OpPos == pos && n.Op == token.SUB {
				return source(n)
			}
		case *ast.AssignStmt, *ast.IncDecStmt:
			return source(n)
		}
	}
	return "an operation"
}

func (d describer) operation() string {
	if d.Site.Kind == site.Assert {
		return statedName(d.Site.Stated)
	}
	return source(d.Site.Node)
}

func (d describer) requirement(p lower.Part) string {
	if p.Left == lower.Zero || p.Left == lower.ArrayLength || p.Left == lower.Least {
		return d.role(p.Right) + " >= " + d.role(p.Left)
	} else if isNumber(d.role(p.Left)) && p.Op != token.NEQ {
		return d.role(p.Right) + " " + strings.Replace(p.Op.String(), "<", ">", 1) + " " + d.role(p.Left)
	}
	return d.role(p.Left) + " " + p.Op.String() + " " + d.role(p.Right)
}

func (d describer) role(r lower.Role) string {
	switch r {
	case lower.Zero:
		return "0"
	case lower.Length:
		return "len(" + source(d.Site.Subject) + ")"
	case lower.Capacity:
		return "cap(" + source(d.Site.Subject) + ")"
	case lower.ArrayLength:
		return strconv.FormatInt(site.ConvertedLength(d.operandTypes[d.Site.Node.(ast.Expr)]), 10)
	case lower.Least:
		return "the least " + d.typeName()
	case lower.Greatest:
		return "the greatest " + d.typeName()
	}
	return compact(d.operand(r))
}

// operand returns the expression that plays a role, which must be one that is written out.
func (d describer) operand(r lower.Role) ast.Expr {
	switch r {
	case lower.Index:
		return d.Site.Node.(*ast.IndexExpr).Index
	case lower.MadeCapacity:
		return d.Site.Node.(*ast.CallExpr).Args[2]
	case lower.Low, lower.High, lower.Max:
		slice := d.Site.Node.(*ast.SliceExpr)
		return []ast.Expr{slice.Low, slice.High, slice.Max}[r-lower.Low]
	}
	return d.Site.Subject
}

// operandTypes returns the types that messages may need: those of each operation and its operands.
func operandTypes(sites *site.Table, info *types.Info) map[ast.Expr]types.Type {
	kept := map[ast.Expr]types.Type{}
	for _, s := range sites.Sites {
		ast.Inspect(s.Node, func(n ast.Node) bool {
			if e, ok := n.(ast.Expr); ok {
				kept[ast.Unparen(e)] = info.TypeOf(e)
			}
			return n == s.Node
		})
	}
	return kept
}

func (d describer) typeName() string {
	return types.TypeString(d.operandTypes[d.Site.Node.(ast.Expr)], (*types.Package).Name)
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

func shorten(text string) string { return shortenTo(text, maxSourceRunes) }

func shortenTo(text string, limit int) string {
	if strings.Contains(text, "\n") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit/2]) + "…" + string(runes[len(runes)-limit/2:])
	}
	return text
}
