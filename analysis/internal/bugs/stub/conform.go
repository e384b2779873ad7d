package stub

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// maxAmendments is how many changes are tried to bring made-up results into line with one relation.
const maxAmendments = 4

// conform changes results that the input leaves open until they meet one of some alternatives, or abandons the run.
// It would take a run of its own for each call to have a search do that.
func (g guess) conform(nodes []*run.Node, results []run.Value, alternatives func() [][]run.Constraint) {
	cases := alternatives()
	for range maxAmendments {
		a := g.amendment(cases, nodes)
		if a.edits == nil {
			break
		}
		g.Amend(a.edits)
		results[a.result] = g.Supply(nodes[a.result])
		cases = alternatives()
	}
	g.Require(cases)
}

// An amendment changes one result.
type amendment struct {
	edits  []run.Edit
	result int
}

// amendment returns the first of those that meet the nearest alternative. It is zero if one is met, or none can be.
func (g guess) amendment(cases [][]run.Constraint, nodes []*run.Node) (best amendment) {
	const unreachable = 1 << 10
	least := unreachable
	for _, all := range cases {
		var first amendment
		cost := 0
		for _, c := range all {
			if c.Holds() {
				continue
			}
			a := g.meeting(c, nodes)
			if cost++; a.edits == nil {
				cost += unreachable
			}
			if first.edits == nil {
				first = a
			}
		}
		if cost < least {
			best, least = first, cost
		}
	}
	return best
}

// meeting returns the least amendment that makes a constraint hold, or zero.
func (g guess) meeting(c run.Constraint, nodes []*run.Node) amendment {
	for _, t := range c.Form().All() {
		result := slices.Index(nodes, t.Atom.Node)
		if result < 0 || t.Atom.Node == nil || t.Coeff*t.Coeff != 1 || g.Setting(t.Atom.Node) != (run.Setting{}) {
			continue
		}
		if run.IsError(t.Atom.Node.Type) {
			continue // the call is to succeed, which may take other arguments
		}
		to := t.Atom.Value - c.Value*t.Coeff
		if c.Relation == run.NonZero {
			to++
		}
		if t.Atom.Limits.Has(to) {
			return amendment{t.Atom.Ways(run.Only(to))[0].Edits, result}
		}
	}
	return amendment{}
}
