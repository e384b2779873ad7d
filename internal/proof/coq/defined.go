package coq

import (
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// Coq's functions are total, so a theorem must say in so many words that a divisor is not 0 or a radicand not negative.

// exprNeeds returns what it takes for an expression to be defined.
func (s *statement) exprNeeds(e *inequality.Expr) (needs []leveled) {
	if needs, ok := s.needs[e]; ok {
		return needs
	}
	switch {
	case e.Expansion != nil:
		needs = s.exprNeeds(e.Expansion)
	case e.Operator == inequality.Choice:
		needs = union(s.conditionNeeds(e.Test), s.provided(e.Test, true, s.exprNeeds(e.Args[0])))
		needs = union(needs, s.provided(e.Test, false, s.exprNeeds(e.Args[1])))
	default:
		for _, arg := range e.Args {
			needs = union(needs, s.exprNeeds(arg))
		}
	}
	if e.Needs != nil {
		needs = union(needs, []leveled{s.proposition(e.Needs)})
	}
	s.needs[e] = needs
	return needs
}

// conditionNeeds is exprNeeds for a condition, whose later parts count only where the earlier ones leave it open.
func (s *statement) conditionNeeds(c *inequality.Condition) (needs []leveled) {
	if c.Parts == nil {
		return union(s.exprNeeds(c.Sides[0]), s.exprNeeds(c.Sides[1]))
	}
	for _, part := range slices.Backward(c.Parts) {
		if c.Operator != "chain" {
			needs = s.provided(part, c.Operator == "and", needs)
		}
		needs = union(s.conditionNeeds(part), needs)
	}
	return needs
}

// provided makes needs depend on the value of a condition.
func (s *statement) provided(c *inequality.Condition, value bool, needs []leveled) []leveled {
	if len(needs) == 0 {
		return nil
	}
	premise := s.proposition(c).phrase
	if !value {
		premise = phrase{"~ (" + premise.text + ")", apply("Not", premise.tree)}
	}
	parts := make([]phrase, len(needs))
	for i, need := range needs {
		parts[i] = need.within(comparisonLevel)
	}
	texts, trees := split(parts)
	return []leveled{{phrase{premise.text + " -> " + strings.Join(texts, ` /\ `), apply("Imp", premise.tree, nestRight("And", trees))}, topLevel}}
}

func union(a, b []leveled) []leveled {
	all := slices.Clip(a)
	for _, x := range b {
		if !slices.Contains(a, x) {
			all = append(all, x)
		}
	}
	return all
}
