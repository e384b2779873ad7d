// Package coq writes certificates as theorems that Coq 8.16 checks.
//
// A file begins with checkers and the proofs that they are sound, from the directory theories. Each theorem
// after them is proved by running one of those on polyan's witness. Nothing here has to be trusted, once the
// theorems have been read: this package checks no witness, and a wrong one is for Coq to reject.
package coq

import (
	"bytes"
	"embed"
	"fmt"
	"io"
	"strings"
)

//go:embed theories/*.v
var theories embed.FS

// A checker is a module of Coq, by its name.
type checker string

const (
	integers checker = "Integers"
	reals    checker = "Reals"
	bounds   checker = "Bounds"
)

// libraries are what the checker of bounds needs. Debian's libcoq-interval brings them all.
const libraries = `Require Import QArith Qreals FMapPositive.
From Bignums Require Import BigQ.
From Coquelicot Require AutoDerive.
From Interval Require Xreal Basic Taylor Interval Float_full Primitive_ops Specific_ops Specific_bigint.
`

// EndOfCheckers is the line after which a file has only what is particular to its certificates.
const EndOfCheckers = "(* The theorems. All above this line is the same for any certificates of these kinds. *)\n"

// A File collects the theorems of certificates. The zero value is empty.
type File struct {
	theorems bytes.Buffer
	modules  names
	needs    map[checker]bool
}

// addModule adds the theorems of one certificate.
func (f *File) addModule(title string, c checker, scope, body string) {
	if f.needs == nil {
		f.needs, f.modules = map[checker]bool{}, names{}
	}
	f.needs[c] = true
	name := f.modules.fresh(title)
	fmt.Fprintf(&f.theorems, "\nModule %s.\nImport Check%s.\nLocal Open Scope %s.\n%s\nEnd %[1]s.\n", name, c, scope, body)
}

// WriteTo writes the checkers that the certificates need, and then their theorems.
func (f *File) WriteTo(w io.Writer) (int64, error) {
	var head strings.Builder
	head.WriteString("(* Written by polyan verify -coq. Check it with coqc, and read the theorems at its end. *)\n")
	head.WriteString("Require Import Bool List ZArith Lia.\n")
	if f.needs[reals] || f.needs[bounds] {
		head.WriteString("Require Import Reals Lra.\n")
	}
	if f.needs[bounds] {
		head.WriteString(libraries)
	}
	head.WriteString("Import ListNotations.\n")
	f.writeChecker(&head, integers, "integers", "witness")
	f.writeChecker(&head, reals, "reals", "witness")
	f.writeChecker(&head, bounds,
		"polynomial", "series", "problem", "statement", "interval", "model", "enclosure", "lifting", "restate", "steps")
	head.WriteString("\n" + EndOfCheckers)
	return io.Copy(w, io.MultiReader(strings.NewReader(head.String()), bytes.NewReader(f.theorems.Bytes())))
}

func (f *File) writeChecker(out *strings.Builder, c checker, parts ...string) {
	if !f.needs[c] {
		return
	}
	fmt.Fprintf(out, "\nModule Check%s.\n", c)
	for _, part := range parts {
		text, err := theories.ReadFile("theories/" + part + ".v")
		if err != nil {
			panic(err) // the names are constants
		}
		fmt.Fprintf(out, "%s\n", text)
	}
	fmt.Fprintf(out, "End Check%s.\n", c)
}
