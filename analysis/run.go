package analysis

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/hazard"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A packageAnalysis takes one package through the stages.
type packageAnalysis struct {
	pass      *analysis.Pass
	given     *analysis.Pass // with its types, if the package may be analysed again for an offer
	options   Options
	source    directed
	sites     *site.Table
	lowering  *lower.Package
	functions []*ssa.Function
	external  externalNames
	proofs    *prove.Package
	hazards   *hazard.Graph // if the package or an importer may have a guarantee
	certifier *certifier

	operandTypes map[ast.Expr]types.Type
	silences     map[*site.Site]string // why checks that are not proved are not reported
	trusted      []string              // the assumptions, as a certificate names them
	breaches     []Check               // of invariants, from all rounds
	hopedFor     map[*site.Site]bool   // what is proved if all directives hold

	mu         sync.Mutex // guards the rest
	result     Result
	stats      fixpoint.Stats
	touched    map[*site.Site]bool
	imported   map[*types.Func]*functionFact
	directives map[types.Object]*directiveFact
}

func newPackageAnalysis(given *analysis.Pass, options Options, extra ...summary.Directive) *packageAnalysis {
	pass := new(*given) // so that it can let go of the type information
	a := &packageAnalysis{pass: pass, options: options, touched: map[*site.Site]bool{}, imported: map[*types.Func]*functionFact{}}
	a.certifier, a.directives = &certifier{pass: pass}, map[types.Object]*directiveFact{}
	a.result.Stats.Times = map[string]time.Duration{}
	if options.ExplainLine.IsValid() {
		a.given = given
	}
	a.source = a.readDirectives(extra)
	a.sites = site.Find(pass.Pkg, a.source.files, a.source.info, pass.TypesSizes, a.hasSites, a.source.assertions)
	return a
}

func run(given *analysis.Pass, options Options) (*Result, error) {
	if options.FactsOnly && !hasFacts(given.Pkg) {
		return new(Result), nil
	}
	a := newPackageAnalysis(given, options)
	pass := a.pass
	if len(pass.Files) == 0 {
		return &a.result, nil
	}
	if !options.FactsOnly {
		a.operandTypes = operandTypes(a.sites, a.source.info)
	}
	checks := map[*site.Site]Check{}
	a.guard(pass.Files[0].Name, func() {
		a.prepare()
		a.releaseInfo()
		if options.FactsOnly && !a.vouches() && !a.reliesOnDirectives() {
			a.proofs.Summarize()
		} else {
			a.prove()
			a.findHazards()
		}
		if !options.FactsOnly {
			checks = a.judge()
		}
		a.exportFacts()
	})
	if !options.FactsOnly {
		a.collect(checks)
	}
	a.finish()
	report(pass, options, &a.result)
	var err error
	if a.certifies() {
		a.timed("certify", func() { err = a.certifier.finish(&a.result, a.trusted) })
	}
	return &a.result, err
}

func (a *packageAnalysis) wants(k site.Kind) bool { return a.options.Checks.has(Kind(k)) }

// searches reports whether the search for bugs looks at a kind. An explicit panic is meant, and so is no bug.
func (a *packageAnalysis) searches(k site.Kind) bool { return a.wants(k) && k != site.Panic }

func (a *packageAnalysis) certifies() bool { return a.options.Certify && !a.options.FactsOnly }

func (a *packageAnalysis) explains() bool {
	return a.options.Explain || a.options.ExplainLine.IsValid()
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
		for _, s := range a.sites.Sites {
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

// stage does some work on one function.
func (a *packageAnalysis) stage(fn *ssa.Function, stage string, work func()) bool {
	syntax := fn.Syntax()
	if syntax == nil {
		syntax = a.pass.Files[0].Name
	}
	return a.options.cancelled() == nil && a.guard(syntax, func() { a.timed(stage, work) })
}

func (a *packageAnalysis) prepare() {
	a.lowering = &lower.Package{Sizes: a.pass.TypesSizes, Sites: a.sites, Without: a.options.Without.list}
	a.timed("ssa", func() {
		a.lowering.SSA, a.functions = buildSSA(a.pass, a.source, a.sites)
		for _, fn := range a.functions {
			if !a.explains() {
				pruneReferences(fn, a.sites)
			}
		}
	})
	a.timed("memory", func() {
		a.external = a.externalNames()
		a.lowering.Memory = memory.NewPackage(a.lowering.SSA, a.source.info, a.functions, a.sites, a.importedWrites, a.external.has)
		for _, place := range a.source.variables {
			a.lowering.Mention(place)
		}
		a.prepareLemmas()
		a.prepareInvariants()
		a.preparePostconditions()
		a.startProofs()
	})
}

// startProofs sets up a round, and forgets the proofs of any before it.
func (a *packageAnalysis) startProofs() {
	var claim func(prove.Claim)
	if a.certifier = (&certifier{pass: a.pass}); a.certifies() {
		claim = a.certifier.Claim
	}
	declared := map[*ssa.Function][]summary.Requirement{}
	for fn, list := range a.source.requires {
		declared[a.lowering.SSA.Prog.FuncValue(fn)] = list
	}
	a.proofs = prove.New(a.lowering, a.functions, prove.Host{
		Imported:       a.importedSummary,
		Declared:       declared,
		Invariants:     a.declaredClauses(),
		External:       func(fn *ssa.Function) bool { return a.external.calls(fn.Name()) },
		HasAssembly:    a.external.hasStubs,
		ForeignWriters: a.external.isRuntime,
		IsGuaranteed:   a.isGuaranteed,
		Quiet:          a.quietFunctions(),
		Run:            a.stage,
		Analysed:       a.analysed,
		Claim:          claim,
		Fixpoint:       a.options.fixpoint(),
	})
}

// releaseInfo lets go of the type checker's tables, which are a fifth of what a package keeps alive.
// Only a directive that hides nothing asks for them again.
func (a *packageAnalysis) releaseInfo() {
	if a.source.info = nil; !slices.ContainsFunc(a.pass.Files, mayIgnore) {
		a.pass.TypesInfo = nil
	}
}

// quietFunctions tells which functions are in a file whose findings are not shown.
func (a *packageAnalysis) quietFunctions() func(*ssa.Function) bool {
	quiet := map[*token.File]bool{}
	for _, file := range a.pass.Files {
		tokens := a.pass.Fset.File(file.FileStart)
		quiet[tokens] = !a.options.Generated && isGenerated(tokens, file)
	}
	return func(fn *ssa.Function) bool {
		return fn.Syntax() != nil && quiet[a.pass.Fset.File(fn.Syntax().Pos())] && !a.isGuaranteed(fn.Syntax().Pos())
	}
}

// analysed counts the work of a fixpoint.
func (a *packageAnalysis) analysed(fn *ssa.Function, result *fixpoint.Result, lowered *lower.Function, judged map[int]*site.Site) {
	if a.certifies() && judged != nil {
		// A call's verdict leaves out the preconditions of a kind that is not listed, and so does its certificate.
		listed := maps.Clone(judged)
		maps.DeleteFunc(listed, func(id int, s *site.Site) bool {
			return prove.Verdict{Check: lowered.Checks[id]}.IsOfPanic() && !a.lists(Panic, s.Pos)
		})
		a.certifier.add(result, lowered, listed)
	}
	if !a.options.Certify {
		result.DropEvidence()
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.stats.Add(result.Stats)
	if result.Stats.OverBudget > 0 && judged != nil {
		a.result.Stats.OverBudget = append(a.result.Stats.OverBudget, fn.String())
	}
}

// judge words the verdicts, by site.
func (a *packageAnalysis) judge() map[*site.Site]Check {
	checks := map[*site.Site]Check{}
	for _, f := range a.proofs.Functions {
		for _, s := range f.Touched {
			a.touched[s] = true
		}
		for _, v := range f.Verdicts {
			// go/ssa evaluates the left side of x[i] += y twice, and a call can have several preconditions.
			if v.IsOfPanic() && !a.lists(Panic, v.Site.Pos) {
				continue
			}
			c := a.describer(v).describe()
			if v.Site.Stated != nil {
				c = a.describeStated(v, c)
			}
			if old, ok := checks[v.Site]; !ok || c.Verdict > old.Verdict {
				checks[v.Site] = c
			}
		}
	}
	a.silences = map[*site.Site]string{}
	a.searchForBugs(checks)
	if a.source.proved != nil {
		a.addHazards(checks)
	}
	if a.explains() {
		a.explain(checks)
	}
	return checks
}

// collect lists a check for every site. One that go/ssa left out entirely is in dead code.
func (a *packageAnalysis) collect(checks map[*site.Site]Check) {
	for _, s := range a.sites.Sites {
		if _, ok := checks[s]; !ok {
			checks[s] = a.describer(a.unjudged(s)).describe()
		}
	}
	for s, c := range checks {
		isUnrefuted := s.Stated.IsTrusted() && c.Verdict != Fails
		if !isUnrefuted && (c.Required || a.lists(c.Kind, c.Pos)) {
			a.result.Checks = append(a.result.Checks, a.require(c, s))
		}
	}
	if a.result.Checks = append(a.result.Checks, a.breaches...); a.proofs != nil && a.wants(site.Assert) {
		a.result.Checks = append(a.result.Checks, a.keptInvariants()...)
	}
	slices.SortFunc(a.result.Checks, func(x, y Check) int {
		return cmp.Or(cmp.Compare(x.Pos, y.Pos), cmp.Compare(x.Kind, y.Kind), cmp.Compare(y.Verdict, x.Verdict), cmp.Compare(x.Message, y.Message))
	})
	// Drivers know a check by its position and kind, so one writer has one check for several invariants.
	a.result.Checks = slices.CompactFunc(a.result.Checks, func(x, y Check) bool { return x.Pos == y.Pos && x.Kind == y.Kind })
}

func (a *packageAnalysis) finish() {
	slices.SortFunc(a.result.Errors, func(x, y Error) int { return cmp.Compare(x.Pos, y.Pos) })
	a.result.Errors = slices.Compact(a.result.Errors)
	slices.SortFunc(a.result.Assumptions, func(x, y Assumption) int { return cmp.Compare(x.Pos, y.Pos) })
	slices.Sort(a.result.Stats.OverBudget)
	a.result.Stats.OverBudget = slices.Compact(a.result.Stats.OverBudget)
	a.result.Stats.Operations = operations(a.stats)
}

func operations(s fixpoint.Stats) map[string]int {
	return map[string]int{
		"analysis by intervals":           s.IntervalPasses,
		"analysis by polyhedra":           s.RelationalPasses,
		"analysis of loops in phases":     s.Scrutinies,
		"elimination by substitution":     s.Substitutions,
		"elimination by one-sided bounds": s.OneSided,
		"elimination by Fourier-Motzkin":  s.FourierMotzkin,
		"projection by parametric LP":     s.ProjectionsPLP,
		"projection by dropping rows":     s.WeakProjections,
		"hull by inclusion":               s.HullsIncluded,
		"hull by substitution":            s.HullsDirect,
		"hull by Fourier-Motzkin":         s.HullsFourierMotzkin,
		"hull by parametric LP":           s.HullsPLP,
		"hull by shared constraints":      s.WeakJoins,
		"goal by Handelman products":      s.HandelmanGoals,
		"linearization by parametric LP":  s.Linearizations,
		"widening":                        s.Widenings,
		"steps of hulls and projections":  s.Steps,
	}
}
