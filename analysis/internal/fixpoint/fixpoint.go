// Package fixpoint computes numeric invariants of an [ir.Func] by abstract interpretation,
// and judges its checks by them. It knows nothing of Go, and a domain only as a [numeric.Domain].
//
// Intervals come first. If questions remain, the function is cut down to what they depend on and
// analysed again with polyhedra, keeping a few paths apart between loop heads. [Analyzer.Scrutinize] spends
// more on loops. Budgets count steps, never time, so results repeat.
package fixpoint

import (
	"math"
	"slices"
	"testing"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
)

// A Result holds the answers to the questions of a function.
type Result struct {
	// Func is the simplified function that the outcomes speak of. It has the blocks and edges of the original.
	Func   *ir.Func
	Order  *ir.Order
	Checks []Outcome
	Probes []Invariant
	Stats  Stats

	scratch ir.Var

	// These are kept for [Result.Evidence].
	original *ir.Func
	passes   []*record
}

// An Outcome is the answer to a check.
type Outcome struct {
	Proved bool

	// The rest is set if the check is not proved. Goal is nil if the analysis ran out of steps.
	Order     *ir.Order
	Block     *ir.Block
	Goal      ir.Conj
	Missing   []int // the parts of Goal that were not shown
	Invariant Invariant
	IsCoarse  bool // the invariant is that of intervals, and speaks of the function before it was simplified

	pass *record
	id   int
}

// Stats counts the work of an analysis.
type Stats struct {
	numeric.Stats
	IntervalPasses, RelationalPasses int
	Scrutinies                       int // among the latter
	OverBudget                       int // passes
}

// Add adds the counts of other to s.
func (s *Stats) Add(other Stats) {
	s.Stats.Add(other.Stats)
	s.IntervalPasses += other.IntervalPasses
	s.RelationalPasses += other.RelationalPasses
	s.Scrutinies += other.Scrutinies
	s.OverBudget += other.OverBudget
}

// Options choose the domain and the budgets. The zero value is the default.
type Options struct {
	IntervalsOnly bool
	Effort        int // multiplies every budget; less than 1 stands for 1
}

func (o Options) meter(budget int) *numeric.Meter {
	const most = math.MaxInt / 8 // so that twice the budget, and some more steps, still fit
	return numeric.NewMeter(budget * min(max(o.Effort, 1), most/budget))
}

// An Analyzer answers the checks and probes of functions, which it takes over.
type Analyzer struct {
	Options
	Memo *Memo // may be nil
}

// A mode says how much the questions of a function are worth.
type mode uint8

const (
	judging mode = iota
	skimming
	scrutinizing
	insisting
)

// Analyze is for the questions on which verdicts rest.
func (a Analyzer) Analyze(fn *ir.Func) *Result { return a.Memo.recall(fn, a.Options, judging) }

// Skim is Analyze with less patience, and without [Result.Evidence].
func (a Analyzer) Skim(fn *ir.Func) *Result { return a.Memo.recall(fn, a.Options, skimming) }

// Scrutinize is Analyze with costlier invariants for loops. It is for the checks that Analyze has left open.
func (a Analyzer) Scrutinize(fn *ir.Func) *Result { return a.Memo.recall(fn, a.Options, scrutinizing) }

// Insist is Analyze with many more paths kept apart and more products, and the budget for that. It is for the open checks that a directive asks for.
func (a Analyzer) Insist(fn *ir.Func) *Result { return a.Memo.recall(fn, a.Options, insisting) }

func analyze(fn *ir.Func, options Options, mode mode) *Result {
	// Every test that reaches the analysis also tests that the front end keeps the rules of the IR.
	if testing.Testing() {
		if err := fn.Validate(); err != nil {
			panic(err)
		}
	}
	result := &Result{Func: fn, Order: fn.Order(), Checks: make([]Outcome, fn.NumChecks), Probes: make([]Invariant, fn.NumProbes)}
	keep := [...]ir.Keep{skimming: ir.KeepLinked, judging: ir.KeepDeadEnds, scrutinizing: ir.KeepSteering, insisting: ir.KeepDeadEnds}[mode]
	if mode != skimming {
		result.original = fn.Clone()
	}
	result.answerUnreachable()
	result.addScratch()
	fn.Slice(keep)

	meter := options.meter(intervalBudget)
	intervals := newPass(result, "intervals", numeric.NewIntervals(fn, meter), meter)
	result.Stats.IntervalPasses++
	if !intervals.finish() || options.IntervalsOnly || !result.hasQuestions() {
		return result
	}
	intervals.simplify()
	fn.Slice(keep)
	if mode != scrutinizing { // which has congruences instead
		fn.CountStrides(result.Order)
	}

	switch mode {
	case skimming:
		meter = options.meter(skimBudget)
		newPass(result, "polyhedra", numeric.NewPolyhedra(fn, meter), meter).relate(nil)
	case judging:
		definitions := keepDefinitions(fn, result.Order, maxDefinitions)
		meter = options.meter(relationalBudget)
		newPass(result, "polyhedra", numeric.NewPolyhedra(fn, meter), meter).relate(definitions)
	case insisting:
		definitions := keepDefinitions(fn, result.Order, 2*maxDefinitions)
		meter = options.meter(insistingBudget)
		p := newPass(result, "polyhedra", numeric.NewPolyhedra(fn, meter), meter)
		p.maxPaths = maxPathsInsisting
		p.relate(definitions)
	case scrutinizing:
		result.scrutinize(options)
	}
	return result
}

// relate runs p as a pass whose domain keeps relations.
func (p *pass[S]) relate(definitions map[int][]ir.Stmt) {
	if p.definitions = definitions; definitions != nil {
		p.flowing = flowingVars(p.fn)
	}
	p.relational, p.maxPaths = true, max(p.maxPaths, maxPaths)
	if len(p.fn.Blocks) <= maxBlocksOfTiny || p.scrutiny {
		p.maxPaths = max(p.maxPaths, 2*maxPaths)
	}
	p.result.Stats.RelationalPasses++
	p.finish()
}

// finish runs p and adds it to the result. It returns false if p had to stop before the end.
func (p *pass[S]) finish() bool {
	complete, r := p.run(), p.result
	r.passes = append(r.passes, p.record)
	r.Stats.Stats.Add(p.meter.Stats())
	if p.meter.OverBudget() && !p.scrutiny {
		r.Stats.OverBudget++
	}
	p.meter.Release()
	return complete
}

// hasQuestions reports whether polyhedra may improve on an answer.
func (r *Result) hasQuestions() bool {
	isNumeric := func(e ir.Expr) bool {
		return slices.ContainsFunc(e.Terms, func(t ir.Term) bool { return !r.Func.IsFlag(t.Var) })
	}
	return slices.ContainsFunc(r.Checks, func(o Outcome) bool { return o.Goal != nil }) ||
		slices.ContainsFunc(r.Probes, func(i Invariant) bool { return i.known != nil && slices.ContainsFunc(i.values, isNumeric) })
}

// addScratch adds variables onto which the values of any probe can be projected.
func (r *Result) addScratch() {
	r.scratch = ir.Var(len(r.Func.Vars))
	for _, b := range r.Func.Blocks {
		for _, stmt := range b.Stmts {
			for probe, ok := stmt.(*ir.Probe); ok && len(r.Func.Vars) < int(r.scratch)+len(probe.Values); {
				r.Func.NewVar(ir.VarInfo{Range: anyWord()})
			}
		}
	}
}

func (r *Result) answerUnreachable() {
	for _, b := range r.Func.Blocks {
		for _, stmt := range b.Stmts {
			switch stmt := stmt.(type) {
			case *ir.Check:
				r.Checks[stmt.ID].Proved = !r.Order.Reaches(b)
			case *ir.Probe:
				r.Probes[stmt.ID].unreachable = !r.Order.Reaches(b)
			}
		}
	}
}
