package summary

import (
	"cmp"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/spelling"
)

// Prefix starts each directive.
const Prefix = "//polyan:"

// The names of the directives.
const (
	Assert    = "assert"
	Assume    = "assume"
	Ensures   = "ensures"
	Ignore    = "ignore"
	Invariant = "invariant"
	NoReentry = "noreentry"
	NoZero    = "nozero"
	Proved    = "proved"
	Requires  = "requires"
)

func directiveNames() []string {
	return []string{Assert, Assume, Ensures, Ignore, Invariant, NoReentry, NoZero, Proved, Requires}
}

// A Directive is a comment of the form //polyan:NAME TEXT // REASON.
type Directive struct {
	*ast.Comment
	Name, Text, Reason string

	textPos token.Pos
}

// String returns d as it is written, with single spaces.
func (d Directive) String() string { return strings.Join(strings.Fields(d.Comment.Text), " ") }

// Fault returns an error at the start of d.
func (d Directive) Fault(message string) *SyntaxError { return &SyntaxError{d.Pos(), message} }

// Directives returns those of a file, and an error for each comment that is meant as one but is not.
func Directives(file *ast.File) (list []Directive, misspelt []*SyntaxError) {
	for _, group := range file.Comments {
		for _, c := range group.List {
			d, ok := ParseDirective(c)
			if ok && slices.Contains(directiveNames(), d.Name) {
				list = append(list, d)
			} else if ok {
				misspelt = append(misspelt, d.Fault(Prefix+d.Name+": "+unknownName(d)))
			} else if name := meantDirective(c.Text); name != "" {
				misspelt = append(misspelt, &SyntaxError{c.Pos(), "this comment has no effect; the directive is written " + Prefix + name + ", with no space"})
			}
		}
	}
	return list, misspelt
}

// ParseDirective splits a comment that starts with [Prefix].
func ParseDirective(c *ast.Comment) (Directive, bool) {
	rest, ok := strings.CutPrefix(c.Text, Prefix)
	if !ok {
		return Directive{}, false
	}
	name := rest[:strings.IndexAny(rest+" ", " \t")]
	rest = strings.TrimLeft(rest[len(name):], " \t")
	text, reason, _ := strings.Cut(rest, "//")
	return Directive{c, name, strings.TrimSpace(text), strings.TrimSpace(reason), c.Pos() + token.Pos(len(c.Text)-len(rest))}, true
}

func unknownName(d Directive) string {
	if d.Name == "" {
		return "the name of the directive must follow the colon, with no space"
	} else if meant := spelling.Meant(d.Name, directiveNames()); meant != "" {
		return "unknown directive; did you mean " + meant + "?"
	}
	return "unknown directive: want one of " + strings.Join(directiveNames(), ", ")
}

var nearDirective = regexp.MustCompile(`^/[/*]([ \t]*)([a-zA-Z]{5,7})([ \t]*:[ \t]*|[ \t]+)([a-zA-Z]+)`)

// meantDirective returns the name of the directive that a comment comes close to, or "".
// Prose such as "// polyan: a static analyzer" or "// polyan proved this" is none.
func meantDirective(comment string) string {
	if head := comment[:min(len(comment), 16)]; !strings.ContainsAny(head, ":") && !strings.HasPrefix(head, "//polyan") {
		return ""
	}
	match := nearDirective.FindStringSubmatch(comment)
	if match == nil || spelling.Meant(match[2], []string{"polyan"}) == "" {
		return ""
	}
	indent, separator, word := match[1], match[3], match[4]
	switch {
	case separator == ":":
		return cmp.Or(spelling.Meant(word, directiveNames()), "NAME")
	case !strings.Contains(separator, ":") && indent != "", !slices.Contains(directiveNames(), word):
		return ""
	}
	return word
}
