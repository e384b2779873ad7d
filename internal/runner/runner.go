// Package runner loads packages and runs the analyzer on them.
//
// It parses and checks each package itself, dependencies first and one for each core at a time, and
// keeps only its types, facts and findings. Syntax trees and SSA are by far the most memory, so that
// never holds more of them than are being worked on.
package runner

import (
	"cmp"
	"go/token"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/analysis"
)

// A Config says what to analyse.
type Config struct {
	Dir      string
	Patterns []string
	Tests    bool
	Tags     string
	Checks   analysis.Kinds
	Explain  bool // fill in the Explanation of findings

	// Certify, if set, receives the certificate of each package that matches the patterns, perhaps on several
	// goroutines at once. For a package with its test files, the path ends in ".test".
	Certify func(path string, certificate []byte) error

	// Progress, if set, is called after each package, by one goroutine at a time.
	Progress func(done, total int)
}

// An Outcome is the result of a run.
type Outcome struct {
	Findings []Finding // one for each check, by position
	Problems []string  // why some code was not analysed
	Packages int
	Stats    analysis.Stats
}

type runner struct {
	Config
	fset  *token.FileSet
	units map[*packages.Package]*unit
	plain map[string]*unit // by path, those not rebuilt for a test

	mu      sync.Mutex // guards the rest, and the counters of units
	outcome Outcome
}

// Run analyses the packages. It fails only if it cannot start; trouble with a package is one of the Problems.
func Run(config Config) (*Outcome, error) {
	start := time.Now()
	roots, problems, err := load(config)
	if err != nil {
		return nil, err
	}
	r := &runner{Config: config, fset: token.NewFileSet(), units: map[*packages.Package]*unit{}, plain: map[string]*unit{}}
	r.outcome = Outcome{Problems: problems, Packages: len(roots), Stats: analysis.Stats{
		Times: map[string]time.Duration{"list": time.Since(start)}, Operations: map[string]int{}}}
	r.schedule(r.plan(roots))

	o := &r.outcome
	o.Findings = worstOfEach(o.Findings)
	slices.Sort(o.Problems)
	slices.Sort(o.Stats.OverBudget)
	o.Problems, o.Stats.OverBudget = slices.Compact(o.Problems), slices.Compact(o.Stats.OverBudget)
	return o, nil
}

// plan returns a unit for each package, dependencies first.
func (r *runner) plan(roots []*packages.Package) (order []*unit) {
	for p := range packages.Postorder(roots) {
		r.units[p] = &unit{Package: p}
		if p.ForTest == "" {
			r.plain[p.PkgPath] = r.units[p]
		}
	}
	for _, p := range roots {
		r.units[p].root = true
	}
	planned := map[*unit]bool{}
	var visit func(u *unit)
	visit = func(u *unit) {
		if planned[u] {
			return
		}
		planned[u] = true
		for p := range packages.Postorder([]*packages.Package{u.Package}) {
			if p != u.Package {
				u.needs = append(u.needs, r.units[p])
			}
		}
		// A package that is rebuilt only because a dependency has test files has the same code, and so the same facts.
		if twin := r.plain[u.PkgPath]; !u.root && twin != nil && twin != u && slices.Equal(twin.CompiledGoFiles, u.CompiledGoFiles) {
			u.twin = twin
			u.needs = append(u.needs, twin)
		}
		for _, needed := range u.needs {
			visit(needed)
			needed.users++
		}
		order = append(order, u)
	}
	for _, p := range roots {
		visit(r.units[p])
	}
	return order
}

// schedule processes units on all cores, each time the first in order whose needs are met.
func (r *runner) schedule(order []*unit) {
	total, finished := len(order), 0
	wake := sync.NewCond(&r.mu)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			r.mu.Lock()
			defer r.mu.Unlock()
			for len(order) > 0 {
				i := slices.IndexFunc(order, (*unit).isReady)
				if i < 0 {
					wake.Wait()
					continue
				}
				u := order[i]
				order = slices.Delete(order, i, i+1)
				r.mu.Unlock()
				outcome := r.process(u)
				r.mu.Lock()
				r.outcome.add(outcome)
				u.finish()
				if finished++; r.Progress != nil {
					r.Progress(finished, total)
				}
				wake.Broadcast()
			}
		})
	}
	workers.Wait()
}

func (o *Outcome) add(other Outcome) {
	o.Findings = append(o.Findings, other.Findings...)
	o.Problems = append(o.Problems, other.Problems...)
	o.Stats.OverBudget = append(o.Stats.OverBudget, other.Stats.OverBudget...)
	for stage, d := range other.Stats.Times {
		o.Stats.Times[stage] += d
	}
	for name, n := range other.Stats.Operations {
		o.Stats.Operations[name] += n
	}
}

// worstOfEach sorts findings and keeps the worst for each check, since a file may be in several variants of a package.
func worstOfEach(findings []Finding) []Finding {
	place := func(a, b Finding) int {
		p, q := a.Position, b.Position
		order := cmp.Or(cmp.Compare(p.Filename, q.Filename), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
		if p.Column == 0 { // after a //line directive
			order = cmp.Or(order, cmp.Compare(p.Offset, q.Offset))
		}
		return cmp.Or(order, cmp.Compare(a.Kind, b.Kind))
	}
	slices.SortFunc(findings, func(a, b Finding) int {
		return cmp.Or(place(a, b), cmp.Compare(b.Verdict, a.Verdict), cmp.Compare(a.Message, b.Message),
			cmp.Compare(a.Function, b.Function), cmp.Compare(len(a.Related), len(b.Related)))
	})
	return slices.CompactFunc(findings, func(a, b Finding) bool { return place(a, b) == 0 })
}
