package cert

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// WriteSMTLIB writes each obligation of a certificate as an SMT-LIB 2 query, to which a solver must
// answer unsat. A query has the negated goal and the facts that the witness cites; the witness is not checked.
// The error is as for [Verify], but the only obligations that fail are those that cannot be stated.
func WriteSMTLIB(w io.Writer, r io.Reader) error {
	out, c, started := bufio.NewWriter(w), &checker{}, false
	c.discharge = func(obligation string, goal formula, w *witness) error {
		if !started {
			fmt.Fprintf(out, "(reset)\n(set-logic QF_N%cA)\n", c.sort()[0])
		}
		started = true
		c.writeQuery(out, obligation, goal, w)
		return nil
	}
	return errors.Join(c.check(r), out.Flush())
}

func (c *checker) sort() string {
	if c.integers {
		return "Int"
	}
	return "Real"
}

func (c *checker) writeQuery(out *bufio.Writer, obligation string, goal formula, w *witness) {
	query := formula{kind: allOf, parts: []formula{goal.not()}}
	for _, i := range c.cited(w) {
		//polyan:assume 0 <= i && i < len(c.facts) // cited leaves out facts that do not exist
		query.parts = append(query.parts, c.facts[i])
	}
	vars := query.vars()
	c.spend(len(vars))
	fmt.Fprintf(out, "; %s\n(push 1)\n", strconv.QuoteToASCII(strings.TrimSuffix(obligation, ",")))
	slices.Sort(vars)
	for _, v := range slices.Compact(vars) {
		fmt.Fprintf(out, "(declare-const $%s %s)\n", v, c.sort())
	}
	for _, f := range query.parts {
		fmt.Fprintf(out, "(assert %s)\n", f.smtlib())
	}
	fmt.Fprintln(out, "(check-sat)\n(pop 1)")
}

func (f formula) smtlib() string {
	var parts []string
	for _, part := range f.parts {
		parts = append(parts, part.smtlib())
	}
	for _, t := range f.poly.collected() {
		factors := []string{t.coeff.String()}
		if magnitude, negative := strings.CutPrefix(factors[0], "-"); negative {
			factors[0] = "(- " + magnitude + ")"
		}
		for _, v := range t.vars {
			factors = append(factors, "$"+v) // so that no name is a reserved word
		}
		parts = append(parts, apply("*", "1", factors))
	}
	switch f.kind {
	case allOf:
		return apply("and", "true", parts)
	case anyOf:
		return apply("or", "false", parts)
	case positive:
		return "(> " + apply("+", "0", parts) + " 0)"
	}
	return "(>= " + apply("+", "0", parts) + " 0)"
}

// apply writes an operator that needs at least two operands.
func apply(operator, identity string, operands []string) string {
	switch len(operands) {
	case 0:
		return identity
	case 1:
		return operands[0]
	}
	return "(" + operator + " " + strings.Join(operands, " ") + ")"
}
