// Package ine reads and writes the polyhedron files of cddlib and lrslib.
package ine

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/polyan/polyan/exact"
)

// The limits on a file. The reader checks the first three on the size line.
const (
	MaxColumns  = 1_000
	MaxRows     = 1_000_000
	MaxEntries  = 10_000_000
	MaxWord     = 100_000 // bytes in a number or any other word
	MaxExponent = 1_000   // in a number such as 1e-9
)

// A File is a polyhedron, and perhaps an objective on it.
//
// In an H-representation a row (b, a1, ..., an) says that b + a1*x0 + ... is at least zero, or exactly
// zero if it is marked as an equality. In a V-representation a row (1, v1, ..., vn) is a vertex, and
// (0, r1, ..., rn) is a ray, or a line if it is marked.
type File struct {
	Generators bool // a V-representation
	Dimension  int
	Rows       []exact.Constraint
	Objective  *Objective
}

// An Objective is a form to minimize or maximize.
type Objective struct {
	Form     exact.Affine
	Maximize bool
}

// Write writes the rows of f.
func Write(w io.Writer, f File) error {
	out := bufio.NewWriter(w)
	if f.Generators {
		out.WriteString("V-representation\n")
	} else {
		out.WriteString("H-representation\n")
	}
	var linear []int
	for i, r := range f.Rows {
		if r.Equality {
			linear = append(linear, i+1)
		}
	}
	if len(linear) > 0 {
		fmt.Fprint(out, "linearity ", len(linear))
		for _, i := range linear {
			fmt.Fprint(out, " ", i)
		}
		out.WriteString("\n")
	}
	numbers := "integer"
	if slices.ContainsFunc(f.Rows, hasFraction) {
		numbers = "rational"
	}
	fmt.Fprintf(out, "begin\n%d %d %s\n", len(f.Rows), f.Dimension+1, numbers)
	for _, r := range f.Rows {
		out.WriteString(r.Form.Const().String())
		for v := range exact.Var(f.Dimension) {
			out.WriteString(" " + r.Form.Coeff(v).String())
		}
		out.WriteString("\n")
	}
	out.WriteString("end\n")
	return out.Flush()
}

func hasFraction(c exact.Constraint) bool {
	for _, k := range c.Form.Terms() {
		if !k.IsInt() {
			return true
		}
	}
	return !c.Form.Const().IsInt()
}
