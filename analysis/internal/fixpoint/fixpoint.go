// Package fixpoint computes numeric invariants of an [ir.Func] by abstract interpretation,
// and judges its checks by them. It knows nothing of Go.
//
// Intervals come first. If questions remain, the function is cut down to what they depend on and
// analysed again with polyhedra, keeping a few paths apart between loop heads. Budgets count steps,
// never time, so results repeat.
package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/polyhedra"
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
	passes   []*pass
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

	pass *pass
	id   int
}

// Stats counts the work of an analysis.
type Stats struct {
	polyhedra.Stats
	IntervalPasses, RelationalPasses int
	HandelmanGoals, Linearizations   int
	WeakJoins, WeakProjections       int
	OverBudget                       int // passes
}

// Add adds the counts of other to s.
func (s *Stats) Add(other Stats) {
	s.Stats.Add(other.Stats)
	s.IntervalPasses += other.IntervalPasses
	s.RelationalPasses += other.RelationalPasses
	s.HandelmanGoals += other.HandelmanGoals
	s.Linearizations += other.Linearizations
	s.WeakJoins += other.WeakJoins
	s.WeakProjections += other.WeakProjections
	s.OverBudget += other.OverBudget
}

// Analyze answers the checks and probes of fn, which it takes over.
func Analyze(fn *ir.Func) *Result { return analyze(fn, fn.Clone(), relationalBudget) }

// Skim is Analyze with less patience, and without [Result.Evidence].
func Skim(fn *ir.Func) *Result { return analyze(fn, nil, skimBudget) }

func analyze(fn, original *ir.Func, budget int) *Result {
	result := &Result{Func: fn, Order: fn.Order(), Checks: make([]Outcome, fn.NumChecks), Probes: make([]Invariant, fn.NumProbes)}
	result.original = original
	result.answerUnreachable()
	result.addScratch()
	fn.Slice(original != nil)

	intervals := newPass(fn, result.Order, result)
	intervals.budget = intervalBudget
	result.Stats.IntervalPasses++
	if !result.finish(intervals) || !result.hasQuestions() {
		return result
	}
	intervals.simplify()
	fn.Slice(original != nil)
	fn.CountStrides(result.Order)

	var definitions map[int][]ir.Stmt
	if original != nil {
		definitions = keepDefinitions(fn, result.Order)
	}

	relations := newPass(fn, result.Order, result)
	if relations.definitions = definitions; definitions != nil {
		relations.flowing = flowingProducts(fn)
	}
	relations.relational, relations.maxPaths = true, maxPaths
	relations.budget, relations.solver.MaxSteps = budget, maxBases
	if len(fn.Blocks) <= maxBlocksOfTiny {
		relations.maxPaths = 2 * maxPaths
	}
	result.Stats.RelationalPasses++
	result.finish(relations)
	return result
}

func (r *Result) finish(p *pass) bool {
	complete := p.run()
	r.passes = append(r.passes, p)
	p.stats.Stats = p.solver.Stats
	if p.overBudget() {
		p.stats.OverBudget++
	}
	r.Stats.Add(p.stats)
	return complete
}

// hasQuestions reports whether polyhedra may improve on an answer.
func (r *Result) hasQuestions() bool {
	isNumeric := func(e ir.Expr) bool {
		return slices.ContainsFunc(e.Terms, func(t ir.Term) bool { return !r.Func.IsFlag(t.Var) })
	}
	return slices.ContainsFunc(r.Checks, func(o Outcome) bool { return o.Goal != nil }) ||
		slices.ContainsFunc(r.Probes, func(i Invariant) bool { return len(i.union) > 0 && slices.ContainsFunc(i.values, isNumeric) })
}

// addScratch adds variables onto which the values of any probe can be projected.
func (r *Result) addScratch() {
	r.scratch = ir.Var(len(r.Func.Vars))
	for _, b := range r.Func.Blocks {
		for _, stmt := range b.Stmts {
			for probe, ok := stmt.(*ir.Probe); ok && len(r.Func.Vars) < int(r.scratch)+len(probe.Values); {
				r.Func.NewVar(ir.VarInfo{Range: interval.Signed(64).Join(interval.Unsigned(64))})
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

// answer records what union, the final invariant before stmt, says about it.
func (p *pass) answer(b *ir.Block, stmt ir.Stmt, union []state) {
	invariant := Invariant{domain: &p.domain, union: union, unreachable: len(union) == 0}
	switch stmt := stmt.(type) {
	case *ir.Check:
		var missing []int
		for i, c := range stmt.Goal {
			if !invariant.Proves(c) {
				missing = append(missing, i)
			}
		}
		if len(missing) > 0 && p.definitions[stmt.ID] != nil && !(stmt.Fits && !p.mayWrap.Has(stmt.With[0])) {
			missing = p.byProducts(stmt, union, missing)
		}
		if len(missing) == 0 || stmt.Fits && !p.mayWrap.Has(stmt.With[0]) {
			p.result.Checks[stmt.ID] = Outcome{Proved: true}
		} else {
			p.result.Checks[stmt.ID] = Outcome{pass: p, id: stmt.ID, IsCoarse: !p.relational, Order: p.order, Block: b, Goal: stmt.Goal, Missing: missing, Invariant: invariant}
		}
	case *ir.Probe:
		if stmt.Given != nil {
			invariant.union = nil
			for _, s := range union {
				invariant.union = p.cases(invariant.union, s, stmt.Given)
			}
			invariant.unreachable = len(invariant.union) == 0
		}
		invariant.values, invariant.scratch = stmt.Values, p.result.scratch
		p.result.Probes[stmt.ID] = invariant
	}
}
