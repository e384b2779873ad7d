package analysis

import (
	"fmt"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
)

// Lemmas is a set of the optional facts that proofs can rest on. The zero value is empty. A pointer to one is a [flag.Value].
type Lemmas struct{ list []lemma.Lemma }

// String returns the names with commas between them.
func (s Lemmas) String() string {
	names := make([]string, len(s.list))
	for i, l := range s.list {
		names[i] = string(l)
	}
	return strings.Join(names, ",")
}

// Set is the inverse of String. The names are rounds, text, elements, tables, maps and floats.
func (s *Lemmas) Set(text string) error {
	var list []lemma.Lemma
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		if list = append(list, lemma.Lemma(name)); !slices.Contains(lemma.All(), lemma.Lemma(name)) {
			return fmt.Errorf("%q is no lemma; want some of %v", name, Lemmas{lemma.All()})
		}
	}
	slices.Sort(list)
	s.list = slices.Compact(list)
	return nil
}
