// Package library is the one place that knows functions and types of the standard library by name.
//
// What their documentation promises about numbers is in the table models.txt. The other files
// name those that a rule treats specially, so that the rule itself can ask without a name.
package library

import (
	_ "embed"
	"go/types"
	"slices"
	"strings"
	"sync"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A Model is what the documentation of the standard library promises about a function.
type Model struct {
	summary.Summary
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

	// Positions says that those elements are the starts and ends of the groups in the second argument.
	Positions bool

	// Lists says that Groups and Positions speak of each element of the result.
	Lists bool

	// Each, if set, holds of each element of the result, which is its Computed place.
	Each *summary.Relation

	// Counts, if set, holds if the second argument is text that is not empty. Its Computed place
	// is the number of times that this occurs in the first.
	Counts *summary.Relation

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
var models = sync.OnceValue(func() map[string]func() *Model { return readTable(modelText, parseModel) })

// readTable splits a text into entries, each of signatures and then clauses.
func readTable[T Model | Terms](text string, parse func(signature string, clauses []string) *T) map[string]func() *T {
	table := map[string]func() *T{}
	for entry := range strings.SplitSeq(text, "\n\n") {
		lines := slices.DeleteFunc(strings.Split(strings.TrimSpace(entry), "\n"), func(line string) bool { return strings.HasPrefix(line, "#") })
		heads := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "\t") })
		for _, head := range lines[:max(heads, 0)] {
			open := strings.LastIndex(head, "(")
			model := sync.OnceValue(func() *T { return parse(head[open:], lines[heads:]) })
			for _, name := range expand(head[:open]) {
				table[name] = model
			}
		}
	}
	return table
}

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
	return r != nil && len(r.Cases) == 1 && len(r.Cases[0]) == 1 && r.Places[0] == summary.Place{Root: summary.Result, Measure: summary.NonNil, After: true} &&
		r.Cases[0][0].Equal(ir.Var(0).Expr().Plus(-1))
}

// IsSentinel reports whether a package variable, such as io.EOF, is documented to be an error.
func IsSentinel(name string) bool { return models()["var "+name] != nil }

// ContractOf returns the model that a method must meet because it has the form of one from package io, or nil.
func ContractOf(method *types.Func) *Model {
	if model := models()[formOf(method)]; model != nil {
		return model()
	}
	return nil
}

// formOf returns the name of a method with the types of its parameters and results, or "" if it cannot be one of package io.
func formOf(method *types.Func) string {
	signature, form := method.Signature(), "method "+method.Name()
	if signature.Recv() == nil || signature.Results().Len() == 0 || signature.Variadic() {
		return ""
	}
	for _, list := range []*types.Tuple{signature.Params(), signature.Results()} {
		for v := range list.Variables() {
			form += " " + strings.ReplaceAll(types.Unalias(v.Type()).String(), "uint8", "byte")
		}
		form += ";"
	}
	return form
}
