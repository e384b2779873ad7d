package bugs

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/search"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A course says which way the runs of a campaign have to go, to come to the targets that it is still needed for.
type course struct {
	*graph
	open    []*target
	leading functions
	routes  map[*ssa.Function]*route
}

// A route is the part of a course within one function.
type route struct {
	prospects []search.Prospect // by block
	stops     []ssa.Instruction // that are, or may lead to, a target
}

func (g *graph) courseTo(open []*target) *course {
	c := &course{graph: g, open: open, leading: functions{}, routes: map[*ssa.Function]*route{}}
	for _, t := range open {
		g.addLeading(c.leading, t.owner)
	}
	return c
}

// functions is a set of them.
type functions map[*prove.Function]bool

// addLeading adds fn and each function from which it may be reached.
func (g *graph) addLeading(set functions, fn *prove.Function) {
	if !set[fn] {
		set[fn] = true
		for _, caller := range g.callers[fn] {
			g.addLeading(set, caller)
		}
	}
}

func (c *course) routeIn(fn *ssa.Function) *route {
	r := c.routes[fn]
	if r != nil {
		return r
	}
	r = &route{prospects: make([]search.Prospect, len(fn.Blocks))}
	c.routes[fn] = r
	for _, t := range c.open {
		if t.owner.Function == fn {
			r.add(t.instruction())
		}
	}
	for _, call := range c.calls[fn] {
		if slices.ContainsFunc(call.callees, func(callee *prove.Function) bool { return c.leading[callee] }) {
			r.add(call.at)
		}
	}
	return r
}

func (r *route) add(stop ssa.Instruction) {
	r.stops = append(r.stops, stop)
	r.markWayTo(stop.Block())
	for gate := stop.Block(); gate != nil && r.prospects[gate.Index] != search.Gate; gate = gate.Idom() {
		r.prospects[gate.Index] = search.Gate
	}
	if runsLater(stop) {
		for _, b := range stop.Parent().Blocks {
			if stop.Block().Dominates(b) {
				r.markWayTo(b)
			}
		}
	}
}

// runsLater reports whether an instruction sets up code that may run at any later point.
func runsLater(instr ssa.Instruction) bool {
	switch instr.(type) {
	case *ssa.MakeClosure, *ssa.Defer, *ssa.Go:
		return true
	}
	return false
}

func (r *route) markWayTo(b *ssa.BasicBlock) {
	if r.prospects[b.Index] == search.Aside {
		r.prospects[b.Index] = search.OnTheWay
		for _, pred := range b.Preds {
			r.markWayTo(pred)
		}
	}
}

// prospectOf says how a block stands to the targets that can be reached before its function returns.
func (c *course) prospectOf(b *ssa.BasicBlock) search.Prospect {
	return c.routeIn(b.Parent()).prospects[b.Index]
}

// GoesOnAt implements [run.Course].
func (c *course) GoesOnAt(b *ssa.BasicBlock) bool { return c.prospectOf(b) != search.Aside }

// GoesOnAfter implements [run.Course]. The compiler may move a check past a call, so any other stop in the block counts.
func (c *course) GoesOnAfter(call ssa.Instruction) bool {
	isLater := func(stop ssa.Instruction) bool {
		return stop != call && stop.Block() == call.Block() || runsLater(stop)
	}
	return slices.ContainsFunc(call.Block().Succs, c.GoesOnAt) || slices.ContainsFunc(c.routeIn(call.Parent()).stops, isLater)
}

// Prospect implements [search.Subject]. A callee that has no target may still give what the way to one takes.
func (c *campaign) Prospect(e *run.Event) search.Prospect {
	branch, ok := e.At.(*ssa.If)
	switch {
	case e.Frame.IsAside && c.hasEntered:
		return search.Far
	case !ok || e.Frame.Function == nil:
		return search.OnTheWay
	}
	other := branch.Block().Succs[1-e.Part]
	switch prospect := c.course.prospectOf(other); {
	case prospect != search.Aside || e.Frame.IsLast:
		return prospect
	case isFailure(other):
		return search.Far
	}
	return search.OnTheWay
}

// isFailure reports whether a block panics, or returns an error that is not the constant nil.
func isFailure(b *ssa.BasicBlock) bool {
	switch last := b.Instrs[len(b.Instrs)-1].(type) {
	case *ssa.Panic:
		return true
	case *ssa.Return:
		if n := len(last.Results); n > 0 && run.IsError(last.Results[n-1].Type()) {
			_, isNil := last.Results[n-1].(*ssa.Const)
			return !isNil
		}
	}
	return false
}

// setCourse brings it up to date with the targets that c is needed for.
func (c *campaign) setCourse() {
	open := slices.DeleteFunc(slices.Clone(c.aims), func(t *target) bool { return !c.isNeededFor(t) })
	if c.course != nil && slices.Equal(open, c.course.open) {
		return
	}
	if c.course != nil && slices.ContainsFunc(open, func(t *target) bool { return !slices.Contains(c.course.open, t) }) {
		c.search.Reopen()
	}
	c.course = c.courseTo(open)
}
