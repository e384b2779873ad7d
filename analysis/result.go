package analysis

import (
	"go/token"
	"time"

	"golang.org/x/tools/go/analysis"
)

// A Verdict is what is known about a check. Greater verdicts are worse.
type Verdict int

// The verdicts.
const (
	Proved      Verdict = iota // no execution violates the check
	Conditional                // proved, provided that no signed int or int64 operation wraps
	Unknown                    // none of the others
	Fails                      // a bug
)

// String returns the verdict in lower case.
func (v Verdict) String() string { return [...]string{"proved", "conditional", "unknown", "fails"}[v] }

// A Check is one place where Go can panic over a number, with its verdict.
type Check struct {
	Pos        token.Pos // of the bracket, operator or parenthesis
	Start, End token.Pos // of the whole operation
	Kind       Kind
	Verdict    Verdict
	Function   string // such as "bytes.Buffer.Next"
	Message    string
	Related    []analysis.RelatedInformation

	// Required says that a directive asks for a proof, and there is none. Such a check is reported whatever its verdict.
	Required bool

	// Suppression is set if a comment, or the file's being generated, keeps the check from being reported.
	Suppression *Suppression

	// Explanation has lines, for people, on what is known there and why that gives the verdict.
	Explanation []string

	// Offers are directives of which each has been tried, and proves the check. Only the checks of [Options.ExplainLine]
	// have them. Unlike Fixes, they say something that the author has to agree with.
	Offers []analysis.SuggestedFix

	// These may be set if the verdict is Fails.
	Fixes        []analysis.SuggestedFix
	Reproduction *Reproduction

	// Rule names the cause if the verdict is Fails: "certain", "contradiction", "result", "data",
	// "computed", "promise" or "sequence".
	Rule string

	// Example, if set, is the calls that break the check, as Go. A check that has one
	// although its verdict is not Fails is breakable: no cause was found in the code.
	Example string
}

// A Reproduction is Go code that makes a check fail, for use in a test inside the check's package.
type Reproduction struct {
	Statements string
	Imports    []string // the paths of the packages that Statements names

	// External, if set, does the same from outside the package, as any program could.
	External *Reproduction
}

// A Result is all that the analyzer found in a package, whatever it was asked to report.
type Result struct {
	Checks []Check // in order of position

	// Directives are the //polyan:ignore comments that lack a reason or hide nothing.
	// Their kind is [Directive] and their verdict is Fails.
	Directives []Check

	// Errors are malformed directives, and faults of the analyzer itself. After a fault, the checks
	// of the function in question are Unknown.
	Errors []Error

	// Assumptions are the directives of the package that are taken on trust, wholly or in part, in order of position.
	Assumptions []Assumption

	// Certificate holds the proofs in the form that "polyan verify" reads, if the options ask for it.
	Certificate []byte

	Stats Stats
}

// An Assumption is a directive that is taken on trust.
type Assumption struct {
	Pos  token.Pos
	Text string
}

// An Error is a malformed directive, or a fault of the analyzer in one function.
type Error struct {
	Pos     token.Pos
	Message string
}

// Stats describes the work done. Its names are for people, and may change between versions.
type Stats struct {
	Times      map[string]time.Duration // by stage, summed over goroutines
	Operations map[string]int           // by algorithm
	OverBudget []string                 // functions that were analysed less precisely to save time
}
