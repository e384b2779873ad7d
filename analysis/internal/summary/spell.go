package summary

import (
	"go/ast"
	"go/parser"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A Name is a measure of a Go expression.
type Name struct {
	Value   string
	Measure Measure
}

// String returns the name in Go.
func (n Name) String() string {
	switch n.Measure {
	case Length:
		return "len(" + n.Value + ")"
	case Spare:
		return "(cap(" + n.Value + ")-len(" + n.Value + "))"
	case NonNil:
		return "(" + n.Value + " != nil)"
	}
	return n.Value
}

// Spell writes constraints as a Go condition.
func Spell(c ir.Conj, name func(ir.Var) Name) string {
	parts := make([]string, len(c))
	for i, k := range c {
		parts[i] = spell(k, name)
	}
	return strings.Join(parts, " && ")
}

type addend struct {
	text  string
	coeff int64
}

func addends(e ir.Expr, name func(ir.Var) Name) (list []addend) {
	add := func(text string, coeff int64) {
		if i := slices.IndexFunc(list, func(a addend) bool { return a.text == text }); i >= 0 {
			list[i].coeff += coeff
		} else {
			list = append(list, addend{text, coeff})
		}
	}
	for _, t := range e.Terms {
		if n := name(t.Var); n.Measure == Spare {
			add("cap("+n.Value+")", t.Coeff)
			add("len("+n.Value+")", -t.Coeff)
		} else {
			add(n.String(), t.Coeff)
		}
	}
	return list
}

// asOperand puts parentheses around a name such as a | b, which an operator beside it would tear apart.
func asOperand(name string) string {
	if !strings.Contains(name, " ") {
		return name
	}
	e, _ := parser.ParseExpr(name)
	if _, isBinary := e.(*ast.BinaryExpr); isBinary {
		return "(" + name + ")"
	}
	return name
}

// side writes the addends whose sign is that given, without it, and then a constant.
func side(list []addend, sign int64, constant interval.Int) string {
	list = slices.DeleteFunc(slices.Clone(list), func(a addend) bool { return a.coeff*sign <= 0 })
	if len(list) == 1 && list[0].coeff == sign && constant.Sign() == 0 {
		return list[0].text
	}
	var parts []string
	for _, a := range list {
		if k := a.coeff * sign; k == 1 {
			parts = append(parts, asOperand(a.text))
		} else {
			parts = append(parts, strconv.FormatInt(k, 10)+"*"+asOperand(a.text))
		}
	}
	switch sum := strings.Join(parts, "+"); {
	case sum == "":
		return constant.String()
	case constant.Sign() > 0:
		return sum + "+" + constant.String()
	case constant.Sign() < 0:
		return sum + constant.String()
	default:
		return sum
	}
}

func spell(c ir.Constraint, name func(ir.Var) Name) string {
	list, zero := addends(c.Expr, name), interval.Int{}
	has := func(sign int64) bool {
		return slices.ContainsFunc(list, func(a addend) bool { return a.coeff*sign > 0 })
	}
	op := [...]string{ir.NonNegative: " <= ", ir.Zero: " == ", ir.NonZero: " != "}[c.Relation]
	switch {
	case !has(-1):
		return side(list, 1, zero) + strings.Replace(op, "<", ">", 1) + c.Const.Neg().String()
	case !has(1):
		return side(list, -1, zero) + op + c.Const.String()
	case c.Relation != ir.NonNegative && strings.HasPrefix(side(list, -1, zero), "len("):
		return side(list, 1, zero) + op + side(list, -1, c.Const.Neg())
	case c.Relation != ir.NonNegative || c.Const.Sign() >= 0:
		return side(list, -1, zero) + op + side(list, 1, c.Const)
	case c.Const == interval.FromInt64(-1):
		return side(list, -1, zero) + " < " + side(list, 1, zero)
	}
	return side(list, -1, c.Const.Neg()) + op + side(list, 1, zero)
}
