package bugs

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/client"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/search"
	"github.com/polyan/polyan/analysis/internal/bugs/stub"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A campaign is the search among the runs that start at one function.
type campaign struct {
	*finder
	root   *prove.Function
	caller *client.Caller
	search *search.Search

	depth        int       // how many calls it is above the nearest target that it was started for
	aims         []*target // that it was started for
	asksCapacity bool
	allowsPanic  bool
	isFailed     bool

	reached   map[*target]bool
	sightings map[sighting]int
	judged    map[*target]int
}

type campaignKey struct {
	root     *prove.Function
	isPublic bool
}

// A sighting tells apart the ways in which runs break a check, roughly.
type sighting struct {
	target        *target
	part          int
	terms, events int
	call          ssa.Instruction
	isOrdinary    bool // no number in it is zero or negative
}

// Limits on the runs of a campaign.
const (
	localSteps   = 4_000
	publicSteps  = 30_000
	maxSightings = 2  // that are judged, of each sort
	maxJudged    = 16 // breaks of one check
)

// campaignAt returns the one that starts at a function. An entry point whose arguments need no building has only a public one.
func (f *finder) campaignAt(root *prove.Function, isPublic bool) *campaign {
	key := campaignKey{root, f.catalogue.IsEntry(root.Function) && (isPublic || !f.catalogue.Builds(root.Function))}
	if c := f.campaigns[key]; c != nil {
		return c
	}
	c := &campaign{
		finder: f, root: root, caller: client.NewCaller(f.machine, root.Function, f.catalogue, key.isPublic), depth: maxDepth,
		allowsPanic: isDocumentedToPanic(root.Function),
		reached:     map[*target]bool{}, sightings: map[sighting]int{}, judged: map[*target]int{},
	}
	c.asksCapacity = hasInstruction(root.Function, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && call.Call.Value.Name() == "cap"
	})
	c.search = search.New(c)
	f.campaigns[key], f.started = c, append(f.started, c)
	return c
}

func (c *campaign) execute(in run.Input) *run.Trace {
	steps := localSteps
	if c.caller.IsPublic || c.depth > 0 {
		steps = publicSteps
	}
	return c.machine.Run(run.Start{
		Input: in, Steps: steps, Main: func() { c.caller.Call(c.vet) }, Builder: c.caller.Build,
		IsLocal: !c.caller.IsPublic, VariesCapacity: c.asksCapacity,
	})
}

// vet abandons a run whose arguments are such as no caller gives.
func (c *campaign) vet(args []run.Value) {
	if len(c.root.Context) == 0 && len(c.root.Summary.Requires) == 0 {
		return
	}
	border := stub.Border{Machine: c.machine, Args: args, Types: make([]types.Type, len(args))}
	for i, p := range c.root.Params {
		border.Types[i] = p.Type()
	}
	for i := range c.root.Context {
		border.Require(&c.root.Context[i])
	}
	for _, r := range c.root.Summary.Requires {
		if r.Declared {
			c.machine.Require(border.Cases(r.Formula))
		}
	}
}

// Run implements [search.Subject].
func (c *campaign) Run(in run.Input) *run.Trace {
	trace := c.execute(in)
	var last ssa.Instruction
	for i := range trace.Events {
		if e := &trace.Events[i]; e.Watched && e.At != last {
			last = e.At
			for _, t := range c.watched[e.At] {
				if !c.reached[t] {
					c.reached[t], t.reachedBy = true, append(t.reachedBy, c)
				}
			}
		}
	}
	for _, b := range trace.Breaks {
		if t := c.targetOf(b); t != nil && !t.isSettled && (b.Fits || trace.Ending == run.Panicked) {
			trace.Steps += c.consider(t, trace, b)
		}
	}
	return trace
}

// consider judges a break unless it is like earlier ones, and returns the work that this has taken.
func (c *campaign) consider(t *target, trace *run.Trace, b run.Break) int {
	seen := sighting{t, b.Part, len(b.Goal.Plus.All()) + len(b.Goal.Minus.All()), min(b.After, 12), b.Frame.Call, true}
	for a := range run.Atoms(b.Goal.Plus, b.Goal.Minus) {
		seen.isOrdinary = seen.isOrdinary && (a.Kind != run.Number || a.Value > 0)
	}
	if c.sightings[seen]++; c.sightings[seen] > maxSightings || c.judged[t] >= maxJudged || !seen.isOrdinary && c.judged[t] >= maxJudged/2 {
		return 0
	}
	c.judged[t]++
	l := c.judge(t, trace, b)
	isBetter := !slices.ContainsFunc(t.leads, func(old *lead) bool {
		return old.campaign == c && old.rank() >= l.rank() && (old.call == l.call || l.call == nil)
	})
	if isBetter {
		t.leads = append(t.leads, l)
		c.follow(t, l)
	}
	return 100 + 10*b.After
}

func (c *campaign) judge(t *target, trace *run.Trace, b run.Break) *lead {
	l := &lead{campaign: c, input: trace.Input, part: b.Part, Judgement: blame.Judge(blame.Case{
		Trace: trace, Break: b, Function: c.root.Function, Arguments: c.caller.Tree,
		IsExported: c.catalogue.IsEntry(c.root.Function), IsPublic: c.caller.IsPublic,
		IsInternal:  slices.Contains(strings.Split(c.SSA.Pkg.Path(), "/"), "internal"),
		AllowsPanic: c.allowsPanic, OnCapacity: t.isOnCapacity(b.Part), NeedsWrap: t.Wraps != nil, LaterTest: laterTest(t, b.Part),
	})}
	// If the check has a precondition that says it all, and the cause is in the caller, it is the call that is at fault.
	if l.Frame != nil && l.Frame == b.Frame.Caller && b.Frame.Call != nil && t.Needs != nil {
		l.call = c.Sites.At(b.Frame.Call.Pos(), site.Call)
	}
	return l
}

// Wants implements [search.Subject].
func (c *campaign) Wants(e *run.Event) bool {
	return slices.ContainsFunc(c.watched[e.At], func(t *target) bool { return !t.isSettled && t.isOpen(int(e.Part)) && c.judged[t] < maxJudged })
}

// Prospect implements [search.Subject]. A callee that has no target may still give what the way to one takes.
func (c *campaign) Prospect(e *run.Event) search.Prospect {
	branch, ok := e.At.(*ssa.If)
	if !ok || e.Frame.Function == nil {
		return search.OnTheWay
	}
	prospect := c.prospectOf(branch.Block().Succs[1-e.Part])
	if prospect == search.Aside && e.Frame.Call != nil && !isFailure(branch.Block().Succs[1-e.Part]) {
		return search.OnTheWay
	}
	return prospect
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

// Seeds implements [search.Subject].
func (c *campaign) Seeds() []string {
	if !c.caller.IsPublic {
		return nil
	}
	return c.seeds
}
