// Package lemma names the optional facts of the translation. Each adds something that no single Go operation says,
// by an argument of its own, which docs/memory.md gives. Any of them can be switched off, and only costs proofs.
package lemma

// A Lemma is a family of facts.
type Lemma string

// The lemmas.
const (
	// Rounds ties a variable that a loop divides, or moves by a fixed stride, to the number of rounds.
	Rounds Lemma = "rounds"

	// Text relates the tests and searches of one string, which cannot change between them.
	Text Lemma = "text"

	// Elements bounds the elements of a slice that a function keeps to itself by what it has stored there.
	Elements Lemma = "elements"

	// Tables bounds what is read from a variable that keeps its initial value.
	Tables Lemma = "tables"

	// Maps gives a map one length until something may change it, and a range over it that many rounds.
	Maps Lemma = "maps"

	// Paths ties a branch to an earlier one that tests the same thing.
	Paths Lemma = "paths"

	// Floats bounds a float, and the integer that it is converted to, by its definition and the tests on the way.
	Floats Lemma = "floats"
)

// All lists the lemmas.
func All() []Lemma { return []Lemma{Rounds, Text, Elements, Tables, Maps, Paths, Floats} }

// Says returns the name under which explanations and certificates list one of the lemma's facts.
func (l Lemma) Says(fact string) string { return fact + " (lemma " + string(l) + ")" }
