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
	"bytes"
	"cmp"
	"context"
	"go/token"
	"slices"
	"sync"
	"time"

	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/source"
)

// A Config says what to analyse.
type Config struct {
	Dir       string
	Patterns  []string
	Tests     bool
	Tags      string
	Checks    analysis.Kinds
	Effort    analysis.Effort
	Domain    analysis.Domain
	Without   analysis.Lemmas
	Generated bool // do not suppress findings in generated files
	Explain   bool // fill in the Explanation of findings

	// Files, if not nil, are the only ones whose findings are wanted. Exclude, if set, names those whose
	// findings are not. A package without a wanted file is analysed only if another imports it.
	Files   []string
	Exclude func(file string) bool

	// ExplainLine and ExplainIR are as in [analysis.Options].
	ExplainLine token.Position
	ExplainIR   bool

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
	Findings    []Finding  // one for each check and each faulty suppression, by position
	Problems    []string   // why some code was not analysed
	Errors      []Related  // those of the Problems that the analyzer itself raised
	Assumptions []Related  // the directives that are taken on trust, by position
	Fault       error      // one that lies with polyan, and not with the code
	Packages    []*Package // those that match the patterns and were analysed, by path
	LeftOut     []string   // those of the Files that are not built for this target and these tags

	Toolchain Toolchain
	Overlay   source.Overlay // what was analysed in place of files on disk

	// These count dependencies and test variants too.
	Analysed, Reused int
	Stats            analysis.Stats
}

type runner struct {
	Config
	factTypes  factTypes
	sources    *sources
	guarantees bool // some package whose findings are wanted may have a //polyan:proved

	// These are for [RunTwice]. The first run fills in the summaries that the second will need, which inherits them.
	unchanged           map[string]bool // by path
	handedOn, inherited map[*packages.Package]*encodedSummary

	// These are nil outside a workspace, where there is only one root.
	memory *memory
	memo   *analysis.Memo

	mu      sync.Mutex // guards the outcome, and the counters of units and groups
	outcome Outcome
	tooNew  bool // some code needs a newer type checker
}

// Run analyses the packages. It fails only if it cannot start; trouble with a package is one of the Problems.
func Run(config Config) (*Outcome, error) {
	start, ctx := time.Now(), context.Background()
	toolchain, err := askToolchain(ctx, config.Dir)
	if err != nil {
		return nil, err
	}
	r := newRunner(config, toolchain, toolchain.Overlay)
	roots, err := r.list(ctx, start)
	if err != nil {
		return nil, err
	}
	outcome := r.run(ctx, plan(roots))
	config.Cache.Trim()
	return outcome, nil
}

// list returns the packages to analyse.
func (r *runner) list(ctx context.Context, start time.Time) (roots []*packages.Package, err error) {
	o := &r.outcome
	if roots, o.Problems, err = load(ctx, r.Config, r.sources.overlay); err != nil {
		return nil, err
	}
	roots, o.LeftOut = r.selectRoots(roots)
	o.Stats.Times["list"] = time.Since(start)
	return roots, nil
}

func newRunner(config Config, toolchain Toolchain, overlay source.Overlay) *runner {
	r := &runner{Config: config, factTypes: newFactTypes(analysis.Analyzer.FactTypes), sources: &sources{overlay: overlay}}
	r.outcome.Toolchain, r.outcome.Overlay = toolchain, overlay
	r.outcome.Stats = analysis.Stats{Times: map[string]time.Duration{}, Operations: map[string]int{}}
	return r
}

func (r *runner) run(ctx context.Context, units []*unit) *Outcome {
	r.guarantees = r.guarantees || slices.ContainsFunc(units, r.mayGuarantee)
	r.schedule(ctx, units)
	o := &r.outcome
	if err := TooNew(o.Toolchain.GOVERSION); err != nil && r.tooNew {
		o.Problems, o.Fault = []string{err.Error()}, err // the others tend to follow from it
	}
	o.sort()
	return o
}

func (r *runner) mayGuarantee(u *unit) bool {
	return u.group != nil && !u.isStandard() && slices.ContainsFunc(u.GoFiles, func(name string) bool {
		content, _ := r.sources.overlay.Read(name) // its package reports the error
		return bytes.Contains(content, []byte("//polyan:proved"))
	})
}

func (o *Outcome) sort() {
	slices.SortFunc(o.Assumptions, func(a, b Related) int {
		p, q := a.Position, b.Position
		return cmp.Or(cmp.Compare(p.Filename, q.Filename), cmp.Compare(p.Line, q.Line), cmp.Compare(a.Message, b.Message))
	})
	o.Assumptions = slices.Compact(o.Assumptions)
	slices.SortFunc(o.Findings, compareFindings)
	slices.SortFunc(o.Packages, func(a, b *Package) int { return cmp.Compare(a.Path, b.Path) })
	slices.Sort(o.Problems)
	slices.Sort(o.Stats.OverBudget)
	o.Problems, o.Stats.OverBudget = slices.Compact(o.Problems), slices.Compact(o.Stats.OverBudget)
}

// Merge adds the outcome for other packages.
func (o *Outcome) Merge(other *Outcome) {
	o.Findings, o.Packages = append(o.Findings, other.Findings...), append(o.Packages, other.Packages...)
	o.Problems, o.Errors = append(o.Problems, other.Problems...), append(o.Errors, other.Errors...)
	o.Assumptions = append(o.Assumptions, other.Assumptions...)
	o.AddWork(other)
}

// AddWork counts the work of another run as part of this one.
func (o *Outcome) AddWork(other *Outcome) {
	o.Analysed, o.Reused = o.Analysed+other.Analysed, o.Reused+other.Reused
	o.addStats(other.Stats)
	o.sort()
}

func (o *Outcome) addStats(s analysis.Stats) {
	o.Stats.OverBudget = append(o.Stats.OverBudget, s.OverBudget...)
	for stage, d := range s.Times {
		o.Stats.Times[stage] += d
	}
	for name, n := range s.Operations {
		o.Stats.Operations[name] += n
	}
}

// record adds the work on one unit to the outcome.
func (r *runner) record(u *unit, w *work) {
	o := &r.outcome
	o.Problems = append(o.Problems, w.Problems...)
	for _, e := range w.Errors {
		o.Errors, o.Problems = append(o.Errors, e), append(o.Problems, e.String())
	}
	o.Assumptions = append(o.Assumptions, w.Assumptions...)
	o.addStats(analysis.Stats{Times: w.times, Operations: w.operations, OverBudget: w.OverBudget})
	o.Fault = cmp.Or(o.Fault, w.fault)
	r.tooNew = r.tooNew || len(w.Problems) > 0 && u.mayNeedNewerGo()
	if _, isWanted := r.handedOn[u.Package]; isWanted && u.summary != nil {
		r.handedOn[u.Package] = new(u.summary.encoded)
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
	pkg := &Package{Path: u.PkgPath, Name: u.Name, Dir: u.Dir, Unchanged: r.unchanged[u.PkgPath]}
	if u.Module != nil {
		pkg.Module = u.Module.Path
	}
	for _, v := range u.group.variants {
		pkg.Files = append(pkg.Files, v.files...)
	}
	pkg.Files = slices.Compact(slices.Sorted(slices.Values(pkg.Files)))
	o.Packages = append(o.Packages, pkg)
	for _, f := range mergeVariants(u.group.variants) {
		if !r.wants(f.Written.File) {
			continue
		}
		if f.Package = pkg; f.Kind != analysis.Directive {
			pkg.Verdicts[f.Verdict]++
		}
		if r.Keep == nil || r.Keep(&f) {
			o.Findings = append(o.Findings, f)
		}
	}
	u.group.variants = nil
}

// isStandard reports whether u is of the standard library.
func (u *unit) isStandard() bool {
	return u.Module == nil && u.PkgPath != "command-line-arguments" && !isEditable(u.Package)
}

// mayNeedNewerGo reports whether u is of the standard library, or of a module for a Go that is too new.
func (u *unit) mayNeedNewerGo() bool {
	if u.Module == nil {
		return len(u.Errors) == 0 && u.isStandard()
	}
	return TooNew("go"+u.Module.GoVersion) != nil
}
