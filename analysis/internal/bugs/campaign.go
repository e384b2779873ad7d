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
	course *course

	depth        int       // how many calls it is above the nearest target that it was started for
	aims         []*target // that it was started for
	asksCapacity bool
	allowsPanic  bool
	isFailed     bool
	hasEntered   bool // a run has got as far as the call of the function

	reached          map[*target]bool
	sightings        map[sighting]int
	judged           map[*target]int
	failsFresh       map[*target]bool
	hasReturnedFresh bool
	guided           map[guidance]int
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
		reached:     map[*target]bool{}, sightings: map[sighting]int{}, judged: map[*target]int{}, failsFresh: map[*target]bool{}, guided: map[guidance]int{},
	}
	c.asksCapacity = hasInstruction(root.Function, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && call.Call.Value.Name() == "cap"
	})
	c.search, c.caller.Matters = search.New(c), c.matters
	f.campaigns[key], f.started = c, append(f.started, c)
	return c
}

func (c *campaign) start(in run.Input) run.Start {
	steps := localSteps
	if c.caller.IsPublic || c.depth > 0 {
		steps = publicSteps
	}
	return run.Start{
		Input: in, Steps: steps, Main: func() { c.caller.Call(c.vet) }, Builder: c.caller.Build,
		IsLocal: !c.caller.IsPublic, VariesCapacity: c.asksCapacity,
	}
}

func (c *campaign) execute(in run.Input) *run.Trace { return c.machine.Run(c.start(in)) }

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
func (c *campaign) Run(in run.Input, improviser run.Improviser) *run.Trace {
	start, isEntered := c.start(in), false
	start.Course, start.Improviser = c.course, improviser
	start.OnEnter = func(fn *ssa.Function, args []run.Value) {
		isEntered = true
		c.steer(fn, args)
	}
	trace := c.machine.Run(start)
	if isEntered && !c.hasEntered && c.caller.IsPublic {
		c.hasEntered = true
		c.shareStarters(trace.Input)
	}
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
	isFresh := isEntered && !c.caller.HasPrepared()
	c.hasReturnedFresh = c.hasReturnedFresh || isFresh && trace.Ending.IsNormal()
	for _, b := range trace.Breaks {
		if isFresh {
			c.failsFresh[c.targetOf(b)] = true
		}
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
		t.leads, c.guides[c.root.Function] = append(t.leads, l), append(c.guides[c.root.Function], newGuide(l, t))
		c.follow(t, l)
	}
	return 100 + 10*b.After
}

func (c *campaign) judge(t *target, trace *run.Trace, b run.Break) *lead {
	l := &lead{campaign: c, input: trace.Input, part: b.Part, Judgement: blame.Judge(blame.Case{
		Trace: trace, Break: b, Function: c.root.Function, Arguments: c.caller.Tree,
		IsExported: c.isCalledFromOutside(c.root), IsPublic: c.caller.IsPublic,
		IsInternal:  slices.Contains(strings.Split(c.SSA.Pkg.Path(), "/"), "internal"),
		AllowsPanic: c.allowsPanic, OnCapacity: t.isOnCapacity(b.Part), NeedsWrap: t.Wraps != nil, LaterTest: laterTest(t, b.Part),
		IsBare: c.caller.IsBare(), IsSpoilt: c.caller.HasPrepared() && c.hasReturnedFresh && !c.failsFresh[t],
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

// Seeds implements [search.Subject].
func (c *campaign) Seeds() []string {
	if !c.caller.IsPublic {
		return nil
	}
	return c.seeds
}
