// Package prove takes the functions of a package through [lower] and [fixpoint], in an order that
// lets each profit from the others.
//
// Callees come first, and give summaries. The checks that are then left say which type invariants
// are worth inferring, and what each function would like to know of its callers. A last pass, callers
// first, brings in both. What other packages learn comes from the first pass alone.
package prove

import (
	"go/token"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A Host is what a [Package] needs from its surroundings. Its functions may be called at the same time.
type Host struct {
	Imported func(*ssa.Function) *summary.Summary
	Declared map[*ssa.Function][]summary.Requirement

	// Invariants are the clauses that directives state. They are assumed even if [Package.Upkeep] shows a writer to break one.
	Invariants []*lower.Clause

	// External reports whether code that the analysis does not see may call an unexported function.
	External    func(*ssa.Function) bool
	HasAssembly bool

	// ForeignWriters says that the compiler or the linker fills in values of the package's types.
	ForeignWriters bool

	// IsGuaranteed reports whether a directive asks for all checks at a position to be proved.
	IsGuaranteed func(token.Pos) bool

	// Quiet reports whether the findings in a function are not shown.
	Quiet func(*ssa.Function) bool

	// Run does a stage of the work on a function. If that panics, it reports so and returns false.
	Run func(fn *ssa.Function, stage string, work func()) bool

	// Analysed is told of each fixpoint. If verdicts rest on it, judged has their sites by ID, and lowered is what it is of.
	Analysed func(fn *ssa.Function, result *fixpoint.Result, lowered *lower.Function, judged map[int]*site.Site)

	// Claim, if set, is told why each summary, context and invariant holds. Of two claims of one fact the later counts.
	Claim func(Claim)

	Fixpoint fixpoint.Analyzer
}

// A Package is the analysis of one package.
type Package struct {
	*lower.Package
	Functions  []*Function // callees first
	Invariants map[*memory.Record][]*lower.Clause
	Upkeep     []Upkeep

	host    Host
	byValue map[*ssa.Function]*Function
	unions  sync.Map  // from a dispatch to its latest union
	levels  [][]group // each uses only those before it, and itself
}

// A Function is what is known about a function.
type Function struct {
	*ssa.Function
	Summary  summary.Summary // as other packages see it
	Verdicts []Verdict
	Touched  []*site.Site

	// Importable says that other packages can call it by name.
	Importable bool

	// Open says that it can be called from where the analysis does not look.
	Open   bool
	Public bool        // and that is so for more than assembly or the compiler
	Taken  bool        // it is used other than by a call
	Users  []*Function // that call it or take its value

	// Quiet says that no finding in it or in its users is shown, so that none is looked for.
	Quiet bool

	// Context holds on entry.
	Context []summary.Relation

	// Lowered is the last translation, if some check is not proved and is to be looked into.
	Lowered *lower.Function

	uses        []*Function
	followed    bool // some user does more than return after calling it
	size        int  // in instructions
	hasSites    bool
	recursive   bool
	sorts       bool // it is the Less or Swap of a type that only package sort gets hold of
	dispatched  bool // a call that does not name it is known to reach it
	hasOutputs  bool
	broken      bool             // its analysis panicked, or go/ssa misreads it
	current     *summary.Summary // as this package sees it
	trusted     []summary.Requirement
	needs       []*lower.Need
	entries     map[*lower.Need][]ir.Conj // what it passes to others
	answered    *Argument                 // for its summary
	entered     *Argument                 // for what it passes to others
	hints       hints
	pools       []*memory.Pool // whose ranges would help it
	hasty       bool           // its first translation left something out
	scrutinized bool           // some proof needed the costlier invariants of its loops
	insisted    bool           // likewise, more paths
	stale       bool           // more is known than when its checks were judged
}

// A Verdict is what has been shown about a check.
type Verdict struct {
	lower.Check
	ID int // in the last translation of its function, unless proved
	fixpoint.Outcome

	// Needs, if set, are conditions on the parameters under which the check is safe.
	Needs []summary.Requirement

	// Wraps, if set, lists operations of int or int64. The check is safe unless one of them wraps.
	Wraps []ssa.Instruction

	// WrapsIn lists the preconditions whose products must not wrap either.
	WrapsIn []*summary.Requirement
}

// New prepares the analysis of functions, which are all those of a package that have a body.
func New(lowering *lower.Package, functions []*ssa.Function, host Host) *Package {
	p := &Package{Package: lowering, host: host, byValue: map[*ssa.Function]*Function{}}
	lowering.Summary, lowering.UnionOf, lowering.Citing = p.summaryOf, p.returnsOf, host.Claim != nil
	lowering.Ranges = map[*memory.Pool]interval.Interval{}
	p.link(functions)
	p.markImportable()
	return p
}

// Of returns what is known about fn, or nil if it is not a function of the package.
func (p *Package) Of(fn *ssa.Function) *Function { return p.byValue[fn] }

func (p *Package) summaryOf(fn *ssa.Function) *summary.Summary {
	if f := p.byValue[fn]; f != nil {
		return f.current
	}
	return p.host.Imported(fn)
}

// CalleesFirst does some work on each function, after those that it uses unless they use it too.
func (p *Package) CalleesFirst(work func(*Function)) {
	for _, level := range p.levels {
		inParallel(level, func(g group) {
			for _, f := range g {
				if !f.broken {
					work(f)
				}
			}
		})
	}
}

// Summarize finds the summaries that other packages need, and nothing else.
func (p *Package) Summarize() { p.bottomUp(false) }

// Prove finds the summaries and the verdicts.
func (p *Package) Prove() {
	p.bottomUp(true)
	p.inferRanges()
	p.inferInvariants()
	p.refreshSummaries()
	p.topDown()
	inParallel(p.Functions, p.scrutinize)
	inParallel(p.Functions, p.followTags)
	inParallel(p.Functions, p.insist)
	inParallel(p.Functions, p.refine)
	for _, f := range p.Functions {
		f.Verdicts = slices.DeleteFunc(f.Verdicts, p.isNeedless)
		p.touchStatements(f)
		p.claimStatements(f)
	}
}

// isNeedless reports whether v is of a call whose callee has turned out to be safe for all its callers.
func (p *Package) isNeedless(v Verdict) bool {
	callee := p.byValue[v.Callee]
	return callee != nil && !v.Requirement.Declared && !slices.ContainsFunc(callee.Verdicts, func(v Verdict) bool { return v.Needs != nil })
}

// run does some work on f. After a panic nothing more is tried on it, or concluded from it.
func (p *Package) run(f *Function, stage string, work func()) bool {
	if f.broken {
		return false
	}
	f.broken = !p.host.Run(f.Function, stage, work)
	return !f.broken
}

// Options returns all that may be assumed in f.
func (p *Package) Options(f *Function) lower.Options {
	return lower.Options{Context: f.Context, Preconditions: f.trusted, Invariants: p.Invariants, Thorough: true}
}

func none(int) bool { return false }

func all(int) bool { return true }

// analyze answers some questions of a translation, on which no verdict rests directly.
func (p *Package) analyze(f *Function, lowered *lower.Function, check, probe func(id int) bool) *fixpoint.Result {
	result := p.host.Fixpoint.Skim(lowered.IR.Asking(check, probe))
	p.host.Analysed(f.Function, result, nil, nil)
	return result
}

func (f *Function) hasUnproved() bool {
	return slices.ContainsFunc(f.Verdicts, func(v Verdict) bool { return !v.Proved })
}

// openSites returns those that have a check which is not proved.
func (f *Function) openSites() map[*site.Site]bool {
	open := map[*site.Site]bool{}
	for _, v := range f.Verdicts {
		open[v.Site] = open[v.Site] || !v.Proved
	}
	return open
}

// unproved tells which checks of a new translation of f are at sites that are not yet proved.
func (f *Function) unproved(lowered *lower.Function) func(id int) bool {
	open := f.openSites()
	return func(id int) bool { return open[lowered.Checks[id].Site] }
}

// commit replaces the verdicts of f that are not proofs by those of a result.
func (p *Package) commit(f *Function, lowered *lower.Function, result *fixpoint.Result) {
	open, old := f.openSites(), f.Verdicts
	f.Verdicts, f.Lowered = slices.DeleteFunc(slices.Clone(old), func(v Verdict) bool { return open[v.Site] }), nil
	judged := map[int]*site.Site{}
	for id, c := range lowered.Checks {
		if old != nil && !open[c.Site] {
			continue
		}
		v := Verdict{Check: c, ID: id, Outcome: result.Checks[id]}
		judged[id] = c.Site
		if i := slices.IndexFunc(old, func(v Verdict) bool {
			return v.Needs != nil && v.Site == c.Site && v.Instr == c.Instr && v.Requirement == c.Requirement
		}); i >= 0 && !v.Proved {
			v.Needs = old[i].Needs
		}
		if f.Quiet && v.Overflows() == nil {
			v.Outcome = fixpoint.Outcome{Proved: v.Proved, Missing: v.Missing}
		} else if !v.Proved {
			f.Lowered = lowered
		}
		f.Verdicts = append(f.Verdicts, v)
	}
	p.host.Analysed(f.Function, result, lowered, judged)
}
