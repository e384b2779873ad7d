package analysis

import (
	"go/token"
	"time"

	"golang.org/x/tools/go/analysis"
)

// A Kind is a sort of check. Later versions may add more.
type Kind string

// The kinds, each with the condition that it checks.
const (
	Index  Kind = "index"  // 0 <= i < len
	Slice  Kind = "slice"  // 0 <= low <= high <= max <= cap; a slice is long enough for its array conversion
	Divide Kind = "divide" // an integer divisor is not 0
	Shift  Kind = "shift"  // a count is not negative
	Make   Kind = "make"   // 0 <= len <= cap

	// These are not checked by default.
	Conversion Kind = "conversion" // an integer conversion keeps its value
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
}

// A Result is all that the analyzer found in a package, whatever it was asked to report.
type Result struct {
	Checks []Check // in order of position

	// Errors are faults of the analyzer itself. The checks of the function in question are Unknown.
	Errors []Error

	Stats Stats
}

// An Error is a fault of the analyzer in one function.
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
