// Package cert checks the certificates that polyan writes, so that its solvers need not be trusted.
//
// It imports the standard library only and does no search. Every obligation says that some facts imply a
// formula, and comes with a witness that derives a contradiction from the facts and the formula's negation
// by sums, products, rounding and case splits, in exact arithmetic.
//
// The format is described in docs/certificates.md. To read the checker, take formula.go, witness.go, program.go,
// operation.go, fact.go and link.go in that order; token.go and read.go only parse, and smtlib.go and obligation.go have no part in a verdict.
//
//polyan:proved
package cert

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
)

// ErrMalformed is wrapped by the error for a certificate that is truncated, malformed, beyond a limit,
// or of a kind or version that this package does not know. Nothing follows from such a file.
var ErrMalformed = errors.New("unreadable certificate")

// MaxSize is the greatest size of a certificate, in bytes.
const MaxSize = 256 << 20

// A Report says what a certificate shows. Its lists are sorted, and have no repeats.
type Report struct {
	// Package is the import path, or "" if the certificate is about polyhedra.
	Package string

	// Sources has the SHA-256, in hexadecimal, of each file that was analysed, by its path in the module.
	Sources map[string]string

	// Verified names each check of a package that holds, or states each claim about polyhedra.
	Verified []string

	// Uncertified names the checks that the analyzer proved, but found no witness for.
	Uncertified []string

	// Assumptions names what the witnesses take on trust, besides the translation of the sources.
	// Other certificates may show some of it; see [Link].
	Assumptions []string

	cited []source            // by the functions that have checks
	shown map[string][]source // by the statement of each fact that is shown, what its obligations cite
}

// Verify checks a certificate for a package or for polyhedra. Its error either wraps [ErrMalformed],
// or names the first obligation that fails.
func Verify(r io.Reader) (*Report, error) {
	c := &checker{}
	c.discharge = func(_ string, goal formula, w *witness) error {
		c.assume(goal.not())
		return c.refute(w)
	}
	if err := c.check(r); err != nil {
		return nil, err
	}
	c.report.Verified = slices.DeleteFunc(slices.Sorted(maps.Keys(c.verified)), func(name string) bool { return c.uncertified[name] })
	c.report.Uncertified, c.report.Assumptions = slices.Sorted(maps.Keys(c.uncertified)), Link(&c.report).Assumptions
	return &c.report, nil
}

type checker struct {
	reader
	integers  bool      // variables are integers, and not reals
	facts     []formula // what is known at this point; none is a conjunction
	label     string    // of the current claim about polyhedra
	discharge func(obligation string, goal formula, w *witness) error
	failure   error // the first; reading goes on, since a malformed file is to be reported as such

	report                Report
	verified, uncertified map[string]bool

	declared map[string]*fact // by id
	sources  map[source]bool  // that the current function cites
	premises map[*fact][]source
}

func (c *checker) check(r io.Reader) (err error) {
	defer func() {
		if value := recover(); value != nil {
			stop, ok := value.(malformed)
			if !ok {
				panic(value) //polyan:ignore panic: it passes on a panic of the caller's reader or callback
			}
			err = fmt.Errorf("%w: %s", ErrMalformed, stop)
		}
	}()
	c.verified, c.uncertified, c.report.shown = map[string]bool{}, map[string]bool{}, map[string][]source{}
	c.declared, c.premises = map[string]*fact{}, map[*fact][]source{}
	part := c.claim
	kind, version := c.header(r)
	if c.integers = kind == "package"; c.integers {
		if c.report.Package, c.report.Sources = c.readSources(); version > 1 {
			c.readFacts()
		}
		operations := operations()
		part = func() { (&walk{checker: c, operations: operations}).function() }
	}
	parts := 0
	for ; !c.accept("end"); parts++ {
		c.workBefore = c.work
		part()
	}
	if c.number().String() != fmt.Sprint(parts) {
		c.fail(c.line, "a part is missing or added, since the file has %d", parts)
	}
	c.endOfFile()
	c.countShows()
	return c.failure
}

func (c *checker) fail(line int, format string, args ...any) {
	if c.failure == nil {
		c.failure = fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
	}
}

// prove requires that the facts imply goal.
func (c *checker) prove(line int, what string, goal formula, w *witness) {
	known := len(c.facts)
	if w == nil {
		c.fail(line, "%s has no witness", what)
	} else if err := c.discharge(what, goal, w); err != nil {
		c.fail(line, "%s is not shown: %v", what, err)
	}
	c.forget(known)
}

// forget drops all facts but the first so many.
//
//polyan:requires known >= 0
func (c *checker) forget(known int) { c.facts = c.facts[:min(known, len(c.facts))] }

// claim checks an implication, or that a formula holds at a point, which may move with t >= 0.
func (c *checker) claim() {
	line, statement := c.line, c.text
	c.facts = nil
	if c.accept("implication") {
		c.label = c.quoted()
		c.assume(c.formula())
	} else {
		c.take(c.peek() == "example", "implication, example or end")
		c.label = c.quoted()
		c.assume(c.point())
	}
	c.expect("=>")
	goal := c.formula()
	c.endOfLine()
	c.prove(line, "the claim", goal, c.by())
	c.verified[statement] = true
}

// point reads equations such as "2*x = 1 + 3*t", for distinct variables. They have a solution for every t.
func (c *checker) point() formula {
	equations, taken := []formula{{poly: variable("t")}}, map[string]bool{"t": true}
	for more := !c.accept("true"); more; more = c.accept(",") {
		left := c.polynomial()
		c.expect("=")
		right := c.polynomial()
		if len(left) != 1 || len(left[0].vars) != 1 || left[0].coeff.Sign() == 0 || taken[left[0].vars[0]] ||
			slices.ContainsFunc(right.vars(), func(v string) bool { return v != "t" }) {
			c.stop("a coordinate must be a multiple of a new variable, set to a polynomial in t")
		}
		taken[left[0].vars[0]] = true
		equations = append(equations, compare(left, "==", right))
	}
	return formula{kind: allOf, parts: equations}
}
