package library

import (
	"cmp"
	"fmt"
	"go/constant"
	"go/token"
	"strings"

	"github.com/polyan/polyan/analysis/internal/summary"
)

// scope gives places to the names of a model.
type scope map[string]summary.Place

// declare enters a list such as "(s, sep)" or "n, err".
func (s scope) declare(list string, root summary.Root) (count int) {
	for i, name := range strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune("(), ", r) }) {
		s[name] = summary.Place{Root: root, Index: i, After: root == summary.Result}
		count++
	}
	return count
}

// formula reads a linear condition.
func (s scope) formula(text string, negate bool) summary.Formula {
	f := s.condition(text, negate)
	if len(f.Operations) > 0 {
		panic(fmt.Sprintf("model %q is not linear", text))
	}
	return f
}

func (s scope) condition(text string, negate bool) summary.Formula {
	f, err := summary.ParseFormula(text, s, negate)
	if err != nil {
		panic(fmt.Sprintf("model %q: %v", text, err))
	}
	return f
}

func (s scope) relation(text string) summary.Relation {
	f := s.formula(text, false)
	return summary.Relation{Places: f.Places, Cases: f.Holds}
}

// parseModel reads the clauses that models.txt describes. The table is part of the program, so a fault panics.
func parseModel(signature string, clauses []string) *Model {
	names, m := scope{}, &Model{Summary: summary.Summary{NoRecover: true}}
	params, results, _ := strings.Cut(signature, ")")
	names.declare(params, summary.Param)
	m.Origins = make([]Origin, names.declare(results, summary.Result))
	for _, clause := range clauses {
		switch keyword, rest, _ := strings.Cut(strings.TrimSpace(clause), " "); keyword {
		case "pure":
			m.Effect = Pure
		case "elements":
			m.Effect = Elements
		case "permutes":
			m.Effect = Permutes
		case "exits":
			m.Returns = new(summary.Relation)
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
			m.Requires = append(m.Requires, summary.Requirement{Formula: names.formula(rest, true), Text: rest})
		case "calls":
			call, condition, _ := strings.Cut(rest, ") ")
			callee, arguments, _ := strings.Cut(call, "(")
			names.declare(arguments, summary.Argument)
			callback := summary.Callback{Param: summary.Yield, Relation: names.relation(condition)}
			if p, isParam := names[callee]; isParam {
				callback.Param = p.Index
			}
			m.Callbacks = append(m.Callbacks, callback)
		case "documented":
			m.Origins[names[rest].Index] = Documented
		case "input":
			if p := names[rest]; p.Root == summary.Param {
				m.Fills = append(m.Fills, p.Index)
			} else {
				m.Origins[p.Index] = Input
			}
		case "counts":
			count, condition, _ := strings.Cut(rest, " ")
			names[count] = summary.Place{Root: summary.Computed}
			r := names.relation(condition)
			m.Counts = &r
		case "each":
			element, condition, _ := strings.Cut(rest, " ")
			names[element] = summary.Place{Root: summary.Computed}
			m.Each = new(names.relation(condition))
		case "positions":
			m.Positions = true
		case "lists":
			m.Lists = true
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
