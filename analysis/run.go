package analysis

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/lower"
	"github.com/polyan/polyan/analysis/internal/memory"
	"github.com/polyan/polyan/analysis/internal/site"
	"github.com/polyan/polyan/analysis/internal/witness"
)

// A packageAnalysis takes one package through the stages.
type packageAnalysis struct {
	pass      *analysis.Pass
	options   Options
	functions []*ssa.Function // each before its closures
	lowering  lower.Package
	certifier *certifier

	mu       sync.Mutex // guards the rest
	result   Result
	stats    fixpoint.Stats
	verdicts map[*site.Site]Check
	touched  map[*site.Site]bool
}

func run(pass *analysis.Pass, options Options) (*Result, error) {
	a := &packageAnalysis{pass: pass, options: options, verdicts: map[*site.Site]Check{}, touched: map[*site.Site]bool{}}
	a.certifier = newCertifier(pass, options.Checks)
	a.result.Stats.Times = map[string]time.Duration{}
	if len(pass.Files) == 0 {
		return &a.result, nil
	}
	a.lowering.Sites = site.Find(pass.Pkg, pass.Files, pass.TypesInfo, pass.TypesSizes, func(k site.Kind) bool { return options.Checks.has(Kind(k)) })
	if a.guard(pass.Files[0].Name, a.prepare) {
		if !options.FactsOnly {
			inParallel(a.functions, a.judge)
		}
		a.exportFacts()
	}
	if !options.FactsOnly {
		a.collect()
	}
	a.finish()
	report(pass, options, &a.result)
	var err error
	if options.Certify && !options.FactsOnly {
		a.result.Certificate, err = a.certifier.finish(a.result.Checks)
	}
	return &a.result, err
}

// guard runs work, and turns a panic into an error at a node, so that nothing else is lost.
func (a *packageAnalysis) guard(at ast.Node, work func()) (ok bool) {
	defer func() {
		if ok {
			return
		}
		failure := Error{at.Pos(), fmt.Sprintf("internal error: %v", recover())}
		a.mu.Lock()
		defer a.mu.Unlock()
		a.result.Errors = append(a.result.Errors, failure)
		for _, s := range a.lowering.Sites.Sites {
			if _, wholePackage := at.(*ast.Ident); wholePackage || at.Pos() <= s.Pos && s.Pos < at.End() {
				a.touched[s] = true
			}
		}
	}()
	work()
	return true
}

func (a *packageAnalysis) timed(stage string, work func()) {
	start := time.Now()
	work()
	a.mu.Lock()
	defer a.mu.Unlock()
	a.result.Stats.Times[stage] += time.Since(start)
}

func (a *packageAnalysis) prepare() {
	var pkg *ssa.Package
	a.timed("ssa", func() { pkg, a.functions = buildSSA(a.pass) })
	a.timed("memory", func() {
		a.lowering.Sizes = a.pass.TypesSizes
		a.lowering.Memory = memory.NewPackage(pkg, a.pass.TypesInfo, a.functions, a.lowering.Sites, a.importedWrites)
	})
}

// buildSSA builds the package with the debug references that tie values to the syntax.
func buildSSA(pass *analysis.Pass) (*ssa.Package, []*ssa.Function) {
	program := ssa.NewProgram(pass.Fset, ssa.GlobalDebug)
	for _, imported := range pass.Pkg.Imports() {
		program.CreatePackage(imported, nil, nil, true)
	}
	pkg := program.CreatePackage(pass.Pkg, pass.Files, pass.TypesInfo, false)
	pkg.Build()

	var functions []*ssa.Function
	var add func(*ssa.Function)
	add = func(fn *ssa.Function) {
		if fn != nil && len(fn.Blocks) > 0 {
			functions = append(functions, fn)
			for _, closure := range fn.AnonFuncs {
				add(closure)
			}
		}
	}
	add(pkg.Func("init"))
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				add(program.FuncValue(pass.TypesInfo.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	return pkg, functions
}

func inParallel(functions []*ssa.Function, work func(*ssa.Function)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(functions)) {
		group.Go(func() {
			for i := next.Add(1); int(i) <= len(functions); i = next.Add(1) {
				work(functions[i-1])
			}
		})
	}
	group.Wait()
}

// judge gives verdicts to the checks of fn.
func (a *packageAnalysis) judge(fn *ssa.Function) {
	syntax := fn.Syntax()
	if syntax == nil {
		syntax = a.pass.Files[0].Name
	}
	a.guard(syntax, func() {
		var lowered *lower.Function
		var result *fixpoint.Result
		a.timed("lower", func() { lowered = a.lowering.Lower(fn) })
		checks := make([]Check, len(lowered.Checks))
		if len(checks) > 0 {
			a.timed("fixpoint", func() { result = fixpoint.Analyze(lowered.IR) })
			a.timed("blame", func() {
				for id, c := range lowered.Checks {
					checks[id] = a.describer(c).describe(result.Checks[id], witness.Blame(lowered, result, id))
				}
			})
		}
		a.record(fn, lowered, result, checks)
		if a.options.Certify && result != nil {
			a.timed("certify", func() { a.certifier.add(result, lowered.Checks) })
		}
	})
}

func (a *packageAnalysis) record(fn *ssa.Function, lowered *lower.Function, result *fixpoint.Result, checks []Check) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, s := range lowered.Touched {
		a.touched[s] = true
	}
	for id, c := range checks {
		// go/ssa evaluates the left side of x[i] += y twice.
		s := lowered.Checks[id].Site
		if old, ok := a.verdicts[s]; !ok || c.Verdict > old.Verdict {
			a.verdicts[s] = c
		}
	}
	if result != nil {
		a.stats.Add(result.Stats)
		if result.Stats.OverBudget > 0 {
			a.result.Stats.OverBudget = append(a.result.Stats.OverBudget, fn.String())
		}
	}
}

// collect lists a check for every site. One that go/ssa left out entirely is in dead code.
func (a *packageAnalysis) collect() {
	for _, s := range a.lowering.Sites.Sites {
		if !a.options.Checks.has(Kind(s.Kind)) {
			continue
		}
		c, ok := a.verdicts[s]
		if !ok {
			c = a.describer(lower.Check{Site: s}).describe(fixpoint.Outcome{Proved: !a.touched[s]}, nil)
		}
		a.result.Checks = append(a.result.Checks, c)
	}
	slices.SortStableFunc(a.result.Checks, func(x, y Check) int { return cmp.Compare(x.Pos, y.Pos) })
}

func (a *packageAnalysis) finish() {
	slices.SortFunc(a.result.Errors, func(x, y Error) int { return cmp.Compare(x.Pos, y.Pos) })
	slices.Sort(a.result.Stats.OverBudget)
	a.result.Stats.Operations = operations(a.stats)
}

func operations(s fixpoint.Stats) map[string]int {
	return map[string]int{
		"analysis by intervals":           s.IntervalPasses,
		"analysis by polyhedra":           s.RelationalPasses,
		"elimination by substitution":     s.Substitutions,
		"elimination by Fourier-Motzkin":  s.FourierMotzkin,
		"projection by parametric LP":     s.ProjectionsPLP,
		"projection by dropping rows":     s.WeakProjections,
		"hull by inclusion":               s.HullsIncluded,
		"hull by parametric LP":           s.HullsPLP,
		"hull by shared constraints":      s.WeakJoins,
		"widening":                        s.Widenings,
		"bases visited by parametric LPs": s.Steps,
	}
}
