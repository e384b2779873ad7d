package bugs

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/client"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// This file passes on what one campaign has found to those that would have to find it again.

// A guide is a lead as the callers of its function see it: the arguments that break a check.
type guide struct {
	*lead
	target *target
	nodes  []*run.Node // of its input, that the callers are to match
}

func newGuide(l *lead, t *target) guide {
	nodes := slices.Clone(l.Nodes)
	for _, n := range l.Deciding {
		if !slices.Contains(nodes, n) && l.input.Of(n) != (run.Setting{}) {
			nodes = append(nodes, n)
		}
	}
	return guide{l, t, nodes}
}

// A guidance is a try to follow a guide at one call.
type guidance struct {
	lead    *lead
	call    ssa.Instruction
	changes int // that it asks for; more become possible as runs set more
}

// Limits on following one guide at one call.
const (
	maxLooks     = 60
	maxGuidances = 2 // of one size
)

// steer suggests changes of the input that make the arguments of a call like those of its callee's leads.
func (c *campaign) steer(callee *ssa.Function, args []run.Value) {
	for _, g := range c.guides[callee] {
		site := guidance{lead: g.lead, call: c.machine.At()}
		if g.campaign == c || c.guided[site] >= maxLooks || !slices.Contains(c.aims, g.target) || !c.isNeededFor(g.target) {
			continue
		}
		way := c.machine.Approach(args, g.campaign.caller.Tree, g.input, g.nodes)
		try := guidance{g.lead, site.call, len(way.Edits) + len(way.Goals)}
		if c.guided[site]++; try.changes > 0 && c.guided[try] < maxGuidances {
			c.guided[try]++
			c.machine.Hint(way)
		}
	}
}

// matters reports whether a lead to a target of c has rested on a field.
func (c *campaign) matters(field *types.Var) bool {
	isOfField := func(n *run.Node) bool {
		for ; n != nil; n = n.Parent {
			if n.Field() == field {
				return true
			}
		}
		return false
	}
	return slices.ContainsFunc(c.aims, func(t *target) bool {
		return slices.ContainsFunc(t.leads, func(l *lead) bool { return slices.ContainsFunc(l.Nodes, isOfField) })
	})
}

// A starter is an input on which a value has been built.
type starter struct {
	input run.Input
	node  *run.Node
}

// shareStarters keeps how the first run of c to get to its function has built the arguments.
func (c *campaign) shareStarters(in run.Input) {
	for _, n := range c.caller.Arguments() {
		if name := c.catalogue.Built(n.Type); name != nil && c.starters[name] == nil {
			c.starters[name] = &starter{in, n}
		}
	}
}

// borrowStarters tries the ways in which other campaigns have built the arguments that c has failed to.
func (c *campaign) borrowStarters() {
	var in run.Input
	for _, n := range c.caller.Arguments() {
		if s := c.starters[c.catalogue.Built(n.Type)]; s != nil && types.Identical(s.node.Type, n.Type) {
			for _, e := range c.machine.Graft(s.input, s.node, n, client.IsOfMaker) {
				in = in.With(e.Node, e.Setting)
			}
		}
	}
	c.search.Suggest(in)
}
