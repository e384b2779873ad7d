// Package ine reads and writes the polyhedron files of cddlib and lrslib,
// which usually end in .ine for constraints and in .ext for vertices and rays.
package ine

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// The limits on a file, which the reader checks on the size line.
const (
	maxColumns = 1_000
	maxRows    = 1_000_000
	maxEntries = 10_000_000
)

// An Error is a fault in a file.
type Error struct {
	Line  int // from 1
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// A File is a polyhedron, and perhaps an objective on it.
//
// In an H-representation a row (b, a1, ..., an) says that b + a1*x0 + ... is at least zero, or exactly
// zero if it is marked as an equality. In a V-representation a row (1, v1, ..., vn) is a vertex, and
// (0, r1, ..., rn) is a ray, or a line if it is marked.
type File struct {
	Generators bool // a V-representation
	Dimension  int
	Rows       []exact.Constraint
	Objective  *Objective // or nil

	// Warnings are the faults that [Read] passed over. Show them to the file's owner.
	Warnings []Error
}

// An Objective is a form to minimize or maximize.
type Objective struct {
	Form     exact.Affine
	Maximize bool
}

// Write writes the rows and the objective of f. It fails, before writing, if they have more variables than f.Dimension.
func Write(w io.Writer, f File) error {
	if err := f.check(); err != nil {
		return err
	}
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
		writeRow(out, r.Form, f.Dimension)
	}
	out.WriteString("end\n")
	if f.Objective != nil {
		if f.Objective.Maximize {
			out.WriteString("maximize\n")
		} else {
			out.WriteString("minimize\n")
		}
		writeRow(out, f.Objective.Form, f.Dimension)
	}
	return out.Flush()
}

// check fails if f has a variable without a column.
func (f File) check() error {
	if f.Dimension < 0 {
		return fmt.Errorf("the dimension %d is negative", f.Dimension)
	}
	for i, r := range f.Rows {
		if n := matrix.WidthOf(r.Form) - 1; n > f.Dimension {
			return fmt.Errorf("row %d has the variable x%d, but the dimension is %d", i+1, n-1, f.Dimension)
		}
	}
	if f.Objective != nil && matrix.WidthOf(f.Objective.Form)-1 > f.Dimension {
		return fmt.Errorf("the objective has more variables than the dimension, %d", f.Dimension)
	}
	return nil
}

func writeRow(out *bufio.Writer, form exact.Affine, dimension int) {
	writeNumber(out, form.Const())
	next := exact.Var(0)
	for v, k := range form.Terms() {
		for ; next < v; next++ {
			out.WriteString(" 0")
		}
		out.WriteByte(' ')
		writeNumber(out, k)
		next++
	}
	for ; int(next) < dimension; next++ {
		out.WriteString(" 0")
	}
	out.WriteByte('\n')
}

func writeNumber(out *bufio.Writer, k exact.Rat) {
	writeInteger(out, k.Num())
	if !k.IsInt() {
		out.WriteByte('/')
		writeInteger(out, k.Den())
	}
}

func writeInteger(out *bufio.Writer, n exact.Int) {
	if small, ok := n.Int64(); ok {
		out.Write(strconv.AppendInt(out.AvailableBuffer(), small, 10))
	} else {
		out.WriteString(n.String())
	}
}

func hasFraction(c exact.Constraint) bool {
	for _, k := range c.Form.Terms() {
		if !k.IsInt() {
			return true
		}
	}
	return !c.Form.Const().IsInt()
}
