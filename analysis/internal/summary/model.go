package summary

import (
	"cmp"
	_ "embed"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"sync"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// A Model is what the documentation of the standard library promises about a function.
type Model struct {
	Summary
	Effect Effect

	// Partial says that the function's own summary, if there is one, adds to the model.
	Partial bool

	// Stops says that the method is not expected to return, though an implementation could.
	Stops bool

	// Origins says, by result, what a value that breaks a check shows about the caller.
	Origins []Origin

	// Fills lists the parameters that the function fills with input data.
	Fills []int

	// KeepsSizes says that it fills a slice which such a parameter points to, rather than replace it.
	KeepsSizes bool

	// BitSize, if not 0, is the parameter that says how many bits the first result has.
	BitSize int

	// Groups, if not 0, is how many elements the result has for each group of the pattern
	// of the receiver, and for the whole match, unless it is nil.
	Groups int

	// Counts, if set, holds if the second argument is text that is not empty. Its Computed place
	// is the number of times that this occurs in the first.
	Counts *Relation

	// Finds says where the function has seen its second argument in its first.
	Finds Position
}

// A Position is a place in a string.
type Position uint8

// The positions.
const (
	Nowhere  Position = iota
	AtStart           // if the result is true
	AtEnd             // likewise
	AtResult          // unless that is negative
)

// An Effect says what a modelled function may write, besides by calling its callbacks.
type Effect uint8

// The effects.
const (
	AnyEffect Effect = iota // the model does not say
	Pure
	Elements // only elements of the slices that it is given
	Permutes // only the order of those
)

// An Origin says where a result comes from.
type Origin uint8

// The origins.
const (
	Plain      Origin = iota
	Documented        // each outcome that the model allows is one that callers must handle
	Input             // it is read or parsed from data, and so can be anything that the model allows
)

//go:embed models.txt
var modelText string

// models maps names, as of [types.Func.FullName], to models. Each is parsed when first asked for.
var models = sync.OnceValue(func() map[string]func() *Model {
	table := map[string]func() *Model{}
	for entry := range strings.SplitSeq(modelText, "\n\n") {
		lines := slices.DeleteFunc(strings.Split(strings.TrimSpace(entry), "\n"), func(line string) bool { return strings.HasPrefix(line, "#") })
		heads := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "\t") })
		for _, head := range lines[:max(heads, 0)] {
			open := strings.LastIndex(head, "(")
			model := sync.OnceValue(func() *Model { return parseModel(head[open:], lines[heads:]) })
			for _, name := range expand(head[:open]) {
				table[name] = model
			}
		}
	}
	return table
})

// expand lists the names that a pattern such as {strings,bytes}.Index stands for.
func expand(pattern string) (names []string) {
	before, rest, ok := strings.Cut(pattern, "{")
	if !ok {
		return []string{pattern}
	}
	choices, after, _ := strings.Cut(rest, "}")
	for choice := range strings.SplitSeq(choices, ",") {
		names = append(names, expand(before+choice+after)...)
	}
	return names
}

// ModelOf returns the model of a function or of a method of an interface, or nil.
func ModelOf(fn *types.Func) *Model {
	if model := models()[fn.Origin().FullName()]; model != nil {
		return model()
	}
	return nil
}

// IsNeverNil reports whether the model says just that the result is not nil.
func (m *Model) IsNeverNil() bool {
	r := m.Returns
	return r != nil && len(r.Cases) == 1 && len(r.Cases[0]) == 1 && r.Places[0] == Place{Root: Result, Measure: NonNil, After: true} &&
		r.Cases[0][0].Equal(ir.Var(0).Expr().Plus(-1))
}

// IsSentinel reports whether a package variable, such as io.EOF, is documented to be an error.
func IsSentinel(name string) bool { return models()["var "+name] != nil }

// ContractOf returns the model that a method must meet because it has the form of one from package io, or nil.
func ContractOf(method *types.Func) *Model {
	signature, form := method.Signature(), "method "+method.Name()
	if signature.Recv() == nil || signature.Results().Len() == 0 || signature.Variadic() {
		return nil
	}
	for _, list := range []*types.Tuple{signature.Params(), signature.Results()} {
		for v := range list.Variables() {
			form += " " + strings.ReplaceAll(types.Unalias(v.Type()).String(), "uint8", "byte")
		}
		form += ";"
	}
	if model := models()[form]; model != nil {
		return model()
	}
	return nil
}

// scope gives places to the names of a model.
type scope map[string]Place

// declare enters a list such as "(s, sep)" or "n, err".
func (s scope) declare(list string, root Root) (count int) {
	for i, name := range strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune("(), ", r) }) {
		s[name] = Place{Root: root, Index: i, After: root == Result}
		count++
	}
	return count
}

func (s scope) formula(text string, negate bool) Formula {
	e, err := parser.ParseExpr(text)
	if err != nil {
		panic(fmt.Sprintf("model %q: %v", text, err))
	}
	c := compiler{
		negate:    negate,
		notNumber: func(ast.Expr) bool { return false },
		place:     func(e ast.Expr) (Place, bool) { p, ok := s[types.ExprString(e)]; return p, ok },
		constant: func(e ast.Expr) constant.Value {
			if literal, ok := e.(*ast.BasicLit); ok {
				return constant.MakeFromLiteral(literal.Value, literal.Kind, 0)
			} else if id, ok := e.(*ast.Ident); ok && id.Name == "true" {
				return constant.MakeBool(true)
			}
			return nil
		},
	}
	f, problem := c.compile(e)
	if problem != nil || len(f.Operations) > 0 {
		panic(fmt.Sprintf("model %q: %v", text, problem))
	}
	return f
}

func (s scope) relation(text string) Relation {
	f := s.formula(text, false)
	return Relation{Places: f.Places, Cases: f.Holds}
}

// parseModel reads the clauses that models.txt describes. The table is part of the program, so a fault panics.
func parseModel(signature string, clauses []string) *Model {
	names, m := scope{}, &Model{Summary: Summary{NoRecover: true}}
	params, results, _ := strings.Cut(signature, ")")
	names.declare(params, Param)
	m.Origins = make([]Origin, names.declare(results, Result))
	for _, clause := range clauses {
		switch keyword, rest, _ := strings.Cut(strings.TrimSpace(clause), " "); keyword {
		case "pure":
			m.Effect = Pure
		case "elements":
			m.Effect = Elements
		case "permutes":
			m.Effect = Permutes
		case "exits":
			m.Returns = new(Relation)
		case "sized":
			m.KeepsSizes = true
		case "partial":
			m.Partial = true
		case "stops":
			m.Stops = true
		case "returns":
		case "ensures":
			r := names.relation(rest)
			m.Returns = &r
		case "requires":
			m.Requires = append(m.Requires, Requirement{Formula: names.formula(rest, true), Text: rest})
		case "calls":
			call, condition, _ := strings.Cut(rest, ") ")
			callee, arguments, _ := strings.Cut(call, "(")
			names.declare(arguments, Argument)
			callback := Callback{Yield, names.relation(condition)}
			if p, isParam := names[callee]; isParam {
				callback.Param = p.Index
			}
			m.Callbacks = append(m.Callbacks, callback)
		case "documented":
			m.Origins[names[rest].Index] = Documented
		case "input":
			if p := names[rest]; p.Root == Param {
				m.Fills = append(m.Fills, p.Index)
			} else {
				m.Origins[p.Index] = Input
			}
		case "counts":
			count, condition, _ := strings.Cut(rest, " ")
			names[count] = Place{Root: Computed}
			r := names.relation(condition)
			m.Counts = &r
		case "finds":
			m.Finds = cmp.Or(map[string]Position{"start": AtStart, "end": AtEnd}[rest], AtResult)
		case "bits":
			m.BitSize = names[rest].Index
		case "groups":
			n, _ := constant.Int64Val(constant.MakeFromLiteral(rest, token.INT, 0))
			m.Groups = int(n)
		default:
			panic("model: unknown clause " + clause)
		}
	}
	return m
}
