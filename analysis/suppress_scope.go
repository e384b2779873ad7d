package analysis

import (
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/spelling"
)

// A scope is the list before the colon of a //polyan:ignore.
type scope struct {
	kinds Kinds // nil for all

	// These say that the directive may hide nothing in one run, and still be needed by another.
	keep    bool
	intBits int64 // of the targets that need it, or 0

	misspelt string // what is wrong with the list
}

var wordList = regexp.MustCompile(`^\s*[\w-]+(\s*,\s*[\w-]+)*\s*$`)

// parseScope reports whether the text before a colon is a scope, or else the start of the reason, as in
// "TODO: validate". A list is meant as a scope if one of its words is a known one, or close to a kind.
func parseScope(list string) (s scope, ok bool) {
	if !wordList.MatchString(list) {
		return s, false
	}
	var kinds []string
	for word := range strings.SplitSeq(list, ",") {
		switch word = strings.TrimSpace(word); {
		case word == "keep":
			s.keep = true
		case word == "32-bit":
			s.intBits = 32
		case word == "64-bit":
			s.intBits = 64
		case word == "default" || slices.Contains(allKinds(), Kind(word)):
			kinds = append(kinds, word)
		default:
			s.misspelt = fmt.Sprintf("the unknown kind %q, and hides nothing", word)
			meant := spelling.Meant(word, allKinds())
			if meant == "" {
				continue
			}
			s.misspelt += fmt.Sprintf("; did you mean %s?", meant)
			return s, true
		}
		ok = true
	}
	if kinds != nil {
		s.kinds.Set(strings.Join(kinds, ",")) // each was found above
	}
	return s, ok
}

// servesOtherTargets reports whether the directive says that a run for another target may need it.
func (s scope) servesOtherTargets(sizes types.Sizes) bool {
	return s.keep || s.intBits != 0 && s.intBits != 8*sizes.Sizeof(types.Typ[types.Int])
}
