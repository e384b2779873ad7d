// Package runner loads packages and runs the analyzer on them.
//
// It parses and checks each package itself, dependencies first and one for each core at a time. Syntax
// trees and SSA are by far the most memory, and they last only while their package is worked on. What
// importers get is a summary: the exported types and the facts, without positions.
//
// A package's summary and findings are cached under a hash of its sources, the options and the
// summaries of its imports. So an edit that leaves a summary as it was stops there, and a run that
// finds everything in the cache decodes no types at all.
package runner

import (
	"cmp"
	"context"
	"fmt"
	"go/token"
	"slices"
	"sync"
	"time"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/cache"
)

// A Config says what to analyse.
type Config struct {
	Dir       string
	Patterns  []string
	Tests     bool
	Tags      string
	Checks    analysis.Kinds
	Effort    analysis.Effort
	Without   analysis.Lemmas
	Generated bool // do not suppress findings in generated files
	Explain   bool // fill in the Explanation of findings

	// ExplainLine is as in [analysis.Options].
	ExplainLine token.Position

	Cache *cache.Cache // may be nil

	// Keep, if set, chooses the findings of the outcome. The others are only counted, and take no memory.
	Keep func(*Finding) bool

	// Certify, if set, receives the certificate of each package that matches the patterns, perhaps on several
	// goroutines at once. For a package with its test files, the path ends in ".test".
	Certify func(path string, certificate []byte) error

	// Progress, if set, is called after each package, by one goroutine at a time.
	Progress func(done, total int)
}

// An Outcome is the result of a run.
type Outcome struct {
	Findings []Finding  // one for each check and each faulty suppression, by position
	Problems []string   // why some code was not analysed
	Errors   []Related  // those of the Problems that the analyzer itself raised
	Packages []*Package // those that match the patterns and were analysed, by path

	// These count dependencies and test variants too.
	Analysed, Reused int
	Stats            analysis.Stats
}

type runner struct {
	Config
	factTypes factTypes
	sources   *sources

	// These are nil outside a workspace, where there is only one root.
	memory *memory
	memo   *analysis.Memo

	mu      sync.Mutex // guards the outcome, and the counters of units and groups
	outcome Outcome
}

// Run analyses the packages. It fails only if it cannot start; trouble with a package is one of the Problems.
func Run(config Config) (*Outcome, error) {
	start := time.Now()
	roots, problems, err := load(context.Background(), config, nil)
	if err != nil {
		return nil, err
	}
	r := newRunner(config, &sources{})
	r.outcome.Problems = problems
	r.outcome.Stats.Times["list"] = time.Since(start)
	outcome := r.run(context.Background(), plan(roots))
	config.Cache.Trim()
	return outcome, nil
}

func newRunner(config Config, sources *sources) *runner {
	r := &runner{Config: config, factTypes: newFactTypes(analysis.Analyzer.FactTypes), sources: sources}
	r.outcome.Stats = analysis.Stats{Times: map[string]time.Duration{}, Operations: map[string]int{}}
	return r
}

func (r *runner) run(ctx context.Context, units []*unit) *Outcome {
	r.schedule(ctx, units)
	o := &r.outcome
	slices.SortFunc(o.Findings, compareFindings)
	slices.SortFunc(o.Packages, func(a, b *Package) int { return cmp.Compare(a.Path, b.Path) })
	slices.Sort(o.Problems)
	slices.Sort(o.Stats.OverBudget)
	o.Problems, o.Stats.OverBudget = slices.Compact(o.Problems), slices.Compact(o.Stats.OverBudget)
	return o
}

// record adds the work on one unit to the outcome.
func (r *runner) record(u *unit, w *work) {
	o := &r.outcome
	o.Problems = append(o.Problems, w.Problems...)
	for _, e := range w.Errors {
		o.Errors, o.Problems = append(o.Errors, e), append(o.Problems, fmt.Sprintf("%v: %s", e.Position, e.Message))
	}
	o.Stats.OverBudget = append(o.Stats.OverBudget, w.OverBudget...)
	for stage, d := range w.times {
		o.Stats.Times[stage] += d
	}
	for name, n := range w.operations {
		o.Stats.Operations[name] += n
	}
	switch w.origin {
	case analysed:
		o.Analysed++
	case reused:
		o.Reused++
	}
	if u.group == nil {
		return
	}
	if w.origin != failed {
		u.group.variants = append(u.group.variants, variant{u.GoFiles, w.Findings})
	}
	if u.group.pending--; u.group.pending > 0 || len(u.group.variants) == 0 {
		return
	}
	pkg := &Package{Path: u.PkgPath, Name: u.Name, Dir: u.Dir}
	o.Packages = append(o.Packages, pkg)
	for _, f := range mergeVariants(u.group.variants) {
		if f.Package = pkg; f.Kind != analysis.Directive {
			pkg.Verdicts[f.Verdict]++
		}
		if r.Keep == nil || r.Keep(&f) {
			o.Findings = append(o.Findings, f)
		}
	}
	u.group.variants = nil
}
