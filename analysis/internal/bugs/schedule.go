package bugs

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/client"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/stub"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A finder spends one budget on the targets of a package.
type finder struct {
	*prove.Package
	graph
	host        Host
	program     []*prove.Function // all but those of tests
	byObject    map[token.Pos]*prove.Function
	catalogue   *client.Catalogue
	machine     *run.Machine
	seeds       []string
	inputFields map[*types.Var]bool

	targets   []*target
	watched   map[ssa.Instruction][]*target
	owned     map[*prove.Function][]*target
	entries   map[*prove.Function][]*prove.Function
	campaigns map[campaignKey]*campaign
	started   []*campaign
	guides    map[*ssa.Function][]guide
	starters  map[*types.TypeName]*starter
}

// The budget of a package, in steps.
const (
	baseWork      = 400_000
	workPerTarget = 22_000
	maxWork       = 12_000_000
	slice         = 1_500 // that a campaign does at a time, at first
)

// maxDepth is through how many callers a lead is followed.
const maxDepth = 8

func newFinder(p *prove.Package, host Host) *finder {
	f := &finder{
		Package: p, host: host, byObject: map[token.Pos]*prove.Function{}, watched: map[ssa.Instruction][]*target{},
		owned: map[*prove.Function][]*target{}, entries: map[*prove.Function][]*prove.Function{}, campaigns: map[campaignKey]*campaign{},
		guides: map[*ssa.Function][]guide{}, starters: map[*types.TypeName]*starter{},
	}
	for _, fn := range p.Functions {
		if !f.isInTest(fn.Function) {
			f.program = append(f.program, fn)
		}
		if fn.Object() != nil {
			f.byObject[fn.Object().Pos()] = fn
		}
		if len(fn.Verdicts) > 0 {
			host.Run(fn.Function, func() { f.addTargets(fn) })
		}
	}
	return f
}

func (f *finder) prepare() {
	var functions []*ssa.Function
	for _, fn := range f.program {
		functions = append(functions, fn.Function)
	}
	// The order of the source is the one that makes examples the same from run to run.
	slices.SortStableFunc(functions, func(a, b *ssa.Function) int { return int(a.Pos() - b.Pos()) })
	f.catalogue = client.NewCatalogue(f.SSA.Pkg, functions)
	f.link()
	f.findSeeds()
	f.findInputFields()
	f.machine = run.New(run.Config{
		Package: f.SSA, Functions: functions, Sizes: f.Sizes, World: stub.New(stub.Host{Callee: f.Callee, IsVetted: f.vettedFields(), HoldsInput: f.holdsInput}), Import: f.host.Import,
		Order: func(b *ssa.BasicBlock) []ssa.Instruction {
			if f.Of(b.Parent()) == nil {
				return b.Instrs
			}
			return f.Memory.CompilerOrder(b, func(*ssa.DebugRef) bool { return false })
		},
		Watch: func(instr ssa.Instruction) (watch run.Watch) {
			for _, t := range f.watched[instr] {
				watch |= t.watch()
			}
			return watch
		},
	})
}

// explore gives each campaign its turns, the more the likelier it is to find something, until the budget is spent.
func (f *finder) explore() {
	if len(f.owned) == 0 || !f.host.Run(f.SSA.Func("init"), f.prepare) {
		return
	}
	count := 0
	for _, fn := range f.Functions {
		for _, t := range f.owned[fn] {
			f.campaignAt(fn, false).aim(t, 0)
			count++
		}
	}
	budget := f.host.Effort * min(baseWork+workPerTarget*count, maxWork)
	for round := 0; budget > 0; round++ {
		before := budget
		// A campaign may start others, which get their first turn in the same round.
		for i := 0; i < len(f.started) && (budget > 0 || round == 0); i++ {
			budget -= f.started[i].takeTurn(round)
		}
		if round == 1 {
			f.seekUnreached()
		} else if budget == before && round > 1 {
			return
		}
	}
}

// takeTurn returns the work that it has taken.
func (c *campaign) takeTurn(round int) int {
	weight := c.weight()
	if weight == 0 {
		return 0
	}
	before := c.search.Spent
	c.isFailed = !c.host.Run(c.root.Function, func() {
		if c.setCourse(); c.caller.IsPublic && !c.hasEntered {
			c.borrowStarters()
		}
		c.search.Advance(slice * weight * (1 + round/4))
	})
	return c.search.Spent - before
}

// How long a campaign goes on without coming to anything new: so many steps, and a part of those that it has taken.
const (
	patience        = 1_500
	contentPatience = 8_000
)

// weight is 0 for a campaign that has nothing more to find, or has long found nothing.
func (c *campaign) weight() int {
	open, urgent := 0, 0
	for _, t := range c.aims {
		if !c.isNeededFor(t) {
			continue
		}
		open++
		// A cause waits to be borne out, or the check has not even been reached from its own function.
		if t.hasCause() || t.owner == c.root && !c.reached[t] {
			urgent++
		}
	}
	allowed, weight := patience, 1+min(open/4, 3)+min(urgent, 2)
	if c.caller.IsPublic && c.takesContent[c.root] {
		allowed, weight = contentPatience, 2*weight
	}
	if !c.caller.IsPublic && c.depth == 0 {
		weight *= 2 // its runs are short, and all else starts from what it finds
	}
	if urgent > 0 {
		allowed *= 4
	}
	isStale := c.search.Idle > c.host.Effort*allowed+c.search.Spent/2
	if c.isFailed || open == 0 || isStale {
		return 0
	}
	return weight
}

// isNeededFor reports whether more runs of c could change what is said of a target.
func (c *campaign) isNeededFor(t *target) bool {
	l := t.leadOf(c)
	return !t.isSettled && c.judged[t] < maxJudged && (l == nil || l.Rule == "")
}

func (c *campaign) aim(t *target, depth int) {
	if c.depth = min(c.depth, depth); !slices.Contains(c.aims, t) {
		c.aims = append(c.aims, t)
	}
}

// follow starts the campaigns that can bear a lead out, or find it a cause.
func (c *campaign) follow(t *target, l *lead) {
	if l.Rule != "" && l.IsPublic && l.call == nil {
		t.isSettled = true
		return
	}
	c.seekInPublic(t)
	isUpToCallers := l.OnCallers || l.Excuse == blame.MadeUpState
	if !isUpToCallers || c.caller.IsPublic && l.Rule != "" || c.depth >= maxDepth {
		return
	}
	const maxCallers = 6
	callers := c.callers[c.root]
	for _, caller := range callers[:min(len(callers), maxCallers)] {
		// What has no cause yet is followed only as far as one is likely to turn up.
		if l.Rule != "" || c.depth < 2 || !l.OnState {
			c.campaignAt(caller, false).aim(t, c.depth+1)
		}
	}
}

func (f *finder) seekInPublic(t *target) {
	entries, ok := f.entries[t.owner]
	if !ok {
		entries = f.entriesOf(t.owner)
		f.entries[t.owner] = entries
	}
	for _, entry := range entries {
		f.campaignAt(entry, true).aim(t, maxDepth)
	}
}

// seekUnreached turns to public runs for the targets that no local run has come to.
func (f *finder) seekUnreached() {
	for _, t := range f.targets {
		if t.isSearched && len(t.reachedBy) == 0 {
			f.seekInPublic(t)
		}
	}
}
