// Package guard reads comparisons of polynomials in the variables x1, x2 and so on.
package guard

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// The limits on a polynomial and on each of its parts, once expanded.
const (
	maxDegree = 16
	maxTerms  = 500
	maxLength = 10_000 // of the text, in bytes
)

// An Error is a fault in the text.
type Error struct {
	Column int // from 1, in characters
	Cause  string
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Cause) }

var variablePattern = regexp.MustCompile(`\bx[1-9][0-9]{0,8}\b`)

// Parse returns polynomials that are all at least 0 where a comparison, or a chain of them, holds.
// A strict comparison counts as its closure. The variable x1 is number 1. A fault is an [*Error].
func Parse(text string, dimension int) ([]exact.Polynomial, error) {
	if len(text) > maxLength {
		return nil, &Error{len([]rune(text[:maxLength])) + 1, fmt.Sprintf("the text is longer than the limit of %d bytes", maxLength)}
	}
	// The text is read as the one claim of a problem that declares its variables.
	const keyword = "prove "
	var source strings.Builder
	var vars []exact.Var
	declared := map[string]bool{}
	for _, name := range variablePattern.FindAllString(text, -1) {
		if n, _ := strconv.Atoi(name[1:]); n <= dimension && !declared[name] {
			declared[name], vars = true, append(vars, exact.Var(n))
			fmt.Fprintf(&source, "var %s in [0, 0]\n", name)
		}
	}
	problem, err := inequality.Parse(source.String() + keyword + strings.NewReplacer("\n", " ", "\r", " ").Replace(text))
	if syntax, ok := errors.AsType[*inequality.SyntaxError](err); ok {
		if strings.HasSuffix(syntax.Message, "is not declared") {
			syntax.Message += fmt.Sprintf("; the variables are x1 to x%d", dimension)
		}
		return nil, &Error{max(syntax.Column-len(keyword), 1), syntax.Message}
	}
	e := expansion{vars: vars}
	for _, n := range problem.Nodes {
		p, cause := e.node(n)
		if e.nodes = append(e.nodes, p); cause != "" {
			return nil, &Error{n.Column - len(keyword), cause}
		}
	}
	var guards []exact.Polynomial
	for _, g := range problem.Goals {
		p, cause := limited(e.form(g.Form))
		if g.Relation == inequality.NonZero {
			cause = "no polyhedron can leave out the points where two sides are equal"
		}
		if guards = append(guards, p); cause != "" {
			return nil, &Error{g.Column - len(keyword), cause}
		}
	}
	return guards, nil
}

// An expansion has the polynomial of each node so far.
type expansion struct {
	vars  []exact.Var
	nodes []exact.Polynomial
}

func (e expansion) form(f inequality.Form) exact.Polynomial {
	sum := exact.RatFromBig(f.Const).Polynomial()
	for _, t := range f.Terms {
		sum = sum.Add(e.nodes[t.Node].Scale(exact.RatFromBig(t.Coeff)))
	}
	return sum
}

// node returns the polynomial of a node, or else why it has none.
func (e expansion) node(n inequality.Node) (p exact.Polynomial, cause string) {
	switch n.Op {
	case inequality.Var:
		return e.vars[n.N].Polynomial(), ""
	case inequality.Sum:
		return limited(e.form(n.Form))
	case inequality.Mul:
		return limited(e.nodes[n.Args[0]].Mul(e.nodes[n.Args[1]]))
	case inequality.Pow:
		p = e.nodes[n.Args[0]]
		for i := 1; i < n.N && cause == ""; i++ {
			p, cause = limited(p.Mul(e.nodes[n.Args[0]]))
		}
		return p, cause
	}
	return p, "not a polynomial: it may have only +, -, *, whole powers, and division by a number other than 0"
}

func limited(p exact.Polynomial) (_ exact.Polynomial, cause string) {
	switch {
	case p.Degree() > maxDegree:
		cause = fmt.Sprintf("the degree is above the limit of %d", maxDegree)
	case p.NumTerms() > maxTerms:
		cause = fmt.Sprintf("the expansion has more than the limit of %d terms", maxTerms)
	}
	return p, cause
}
