// Package analysis provides polyan as a [golang.org/x/tools/go/analysis] analyzer.
//
// It looks at each place where Go can panic over a number (an index, a slice bound, a divisor,
// a shift count, a size) and gives it a [Verdict]. By default it reports only the bugs.
package analysis

import (
	"context"
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// Analyzer is the analyzer with default options, which its flags -report, -checks, -effort, -domain and -generated change.
// Its result is a *[Result].
var Analyzer = New(Options{})

// Options configure an analyzer. The zero value checks the default kinds and reports bugs.
type Options struct {
	Report Report
	Checks Kinds

	// Effort multiplies every budget. The zero value stands for 1.
	Effort Effort

	// Without switches lemmas off, so that no proof rests on them.
	Without Lemmas

	// Domain is the kind of invariant to infer.
	Domain Domain

	// Generated reports on generated files too.
	Generated bool

	// Explain fills in the Explanation of each check, which takes time.
	Explain bool

	// ExplainLine, if it has a file name and a line, does that for the checks of that line alone.
	// It adds a check of kind [Invariant] if the line is in a function.
	ExplainLine token.Position

	// ExplainIR makes the Explanation of that [Invariant] the IR of the function, with its invariants.
	// It is for people: its form may change.
	ExplainIR bool

	// Certify fills in the Certificate of the result, which takes time.
	Certify bool

	// FactsOnly is for a package that is analysed only for the sake of its importers.
	// The result then has no checks.
	FactsOnly bool

	// NoProvedImporters says that no importer has a //polyan:proved, which saves working out what each function
	// may break. If one does, each of its calls of this package is a finding.
	NoProvedImporters bool

	// Context and Memo are for editors, and may be nil. Once the context is done,
	// the analysis soon stops and returns its cause.
	Context context.Context
	Memo    *Memo
}

// New returns an analyzer with the given options.
func New(options Options) *analysis.Analyzer {
	a := &analysis.Analyzer{
		Name: "polyan",
		Doc: `prove that indexes, slice bounds, divisors, shifts and sizes cannot panic

By default polyan reports only the operations that it can show to be bugs.`,
		URL:        "https://pkg.go.dev/github.com/polyan/polyan/analysis",
		ResultType: reflect.TypeFor[*Result](),
		FactTypes:  []analysis.Fact{new(functionFact), new(directiveFact)},
		Run: func(pass *analysis.Pass) (any, error) {
			result, err := run(pass, options)
			cause := options.cancelled()
			if options.memo().EndRound(cause == nil); cause != nil {
				return nil, cause
			}
			return result, err
		},
	}
	a.Flags.Var(&options.Report, "report", "which verdicts to show: fails, breakable, unproved or all")
	a.Flags.Var(&options.Effort, "effort", "multiply every budget by this")
	a.Flags.Var(&options.Domain, "domain", "the invariants to infer: polyhedra or interval")
	a.Flags.Var(&options.Checks, "checks", "comma-separated kinds to check: default, all, "+allKinds().String())
	a.Flags.BoolVar(&options.Generated, "generated", options.Generated, "report on generated files too")
	return a
}

// A Report chooses the verdicts that become diagnostics. A pointer to one is a [flag.Value].
type Report int

// The choices.
const (
	ReportFails Report = iota
	ReportUnproved
	ReportAll
	ReportBreakable // the bugs, and each other check that a call from outside its package can break
)

func reportNames() []string { return []string{"fails", "unproved", "all", "breakable"} }

// Shows reports whether r includes a verdict.
func (r Report) Shows(v Verdict) bool {
	return v == Fails || r == ReportAll || r == ReportUnproved && v != Proved
}

// ShowsCheck is like Shows, for a check that may have an [Check.Example] although it is no bug.
func (r Report) ShowsCheck(v Verdict, hasExample bool) bool {
	return r.Shows(v) || r == ReportBreakable && hasExample
}

// String returns "fails", "breakable", "unproved" or "all".
func (r Report) String() string { return reportNames()[r] }

// Set is the inverse of String.
func (r *Report) Set(name string) error {
	i := slices.Index(reportNames(), name)
	if i < 0 {
		return fmt.Errorf("want one of %s", strings.Join(reportNames(), ", "))
	}
	*r = Report(i)
	return nil
}
