package library

import (
	"cmp"
	_ "embed"
	"fmt"
	"go/types"
	"slices"
	"strings"
	"sync"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// Terms are what preconditions.txt says of a function.
type Terms struct {
	Requires, Cautions []summary.Requirement
	Ensures            []summary.Postcondition

	fields []field
}

// A field is one that an entry reads behind a pointer parameter.
type field struct {
	param, index int
	name         string
}

//go:embed preconditions.txt
var termsText string

var terms = sync.OnceValue(func() map[string]func() *Terms { return readTable(termsText, parseTerms) })

// TermsOf returns the entry of a function or of a method of an interface, or nil.
//
// Soundness: in a version of Go whose structs differ from the entry, no call meets its conditions, and it ensures nothing.
func TermsOf(fn *types.Func) *Terms {
	entry := terms()[fn.Origin().FullName()]
	if entry == nil {
		return nil
	}
	t, params := entry(), summary.Parameters(fn.Signature())
	for _, f := range t.fields {
		if s := gotype.StructOf(gotype.Pointee(params[f.param].Type)); s == nil || f.index >= s.NumFields() || s.Field(f.index).Name() != f.name {
			return t.unmet()
		}
	}
	return t
}

func (t *Terms) unmet() *Terms {
	cautions := slices.Clone(t.Cautions)
	for i := range cautions {
		cautions[i].Formula = scope{}.condition("false", true)
	}
	return &Terms{Cautions: cautions}
}

// Precondition returns one that a function of the standard library has, in words, or "".
func Precondition(fn *types.Func) string {
	var list []summary.Requirement
	if m := ModelOf(fn); m != nil {
		list = m.Requires
	}
	if t := TermsOf(fn); t != nil {
		list = slices.Concat(list, t.Requires, t.Cautions)
	}
	if len(list) == 0 {
		return ""
	}
	return list[0].Text
}

func parseTerms(signature string, clauses []string) *Terms {
	names, t := scope{"maxInt": {Root: summary.MaxInt}}, new(Terms)
	params, results, _ := strings.Cut(signature, ")")
	names.declare(params, summary.Param)
	names.declare(results, summary.Result)
	for _, clause := range clauses {
		keyword, rest, _ := strings.Cut(strings.TrimSpace(clause), " ")
		condition, words, _ := strings.Cut(rest, " // ")
		switch keyword {
		case "requires":
			t.Requires = append(t.Requires, summary.Requirement{Formula: names.condition(condition, true), Text: condition})
		case "expects", "guards":
			r := summary.Requirement{Formula: names.condition(condition, true), Text: cmp.Or(words, condition), Cautious: true, OfPanic: keyword == "guards"}
			t.Cautions = append(t.Cautions, r)
		case "ensures":
			t.Ensures = append(t.Ensures, summary.Postcondition{Formula: names.condition(condition, false), Text: condition})
		case "field":
			var name, param string
			var f field
			if _, err := fmt.Sscan(rest, &name, &param, &f.index, &f.name); err != nil {
				panic(fmt.Sprintf("terms %q: %v", clause, err))
			}
			f.param = names[param].Index
			names[name] = summary.Place{Root: summary.Param, Index: f.param, Path: summary.Path("").Then(summary.Deref).Then(f.index)}
			t.fields = append(t.fields, f)
		default:
			panic("terms: unknown clause " + clause)
		}
	}
	return t
}
