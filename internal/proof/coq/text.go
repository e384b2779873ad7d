package coq

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// comment returns text as a comment on one line. Coq nests comments and reads strings inside them,
// so nothing may be left that opens or closes either.
func comment(text string) string {
	quoted := strconv.QuoteToASCII(strings.ReplaceAll(text, `"`, `'`))
	text = strings.ReplaceAll(quoted[1:len(quoted)-1], "(*", "( *")
	return "(* " + strings.ReplaceAll(text, "*)", "* )") + " *)"
}

// names has how often each identifier of a module has been asked for.
type names map[string]int

var notInName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// fresh returns an identifier like title, which must start with a letter, and unlike any before.
func (n names) fresh(title string) string {
	name := strings.Trim(notInName.ReplaceAllString(title, "_"), "_")
	if n[name]++; n[name] > 1 {
		return fmt.Sprintf("%s'%d", name, n[name])
	}
	return name
}

var plainName = regexp.MustCompile(`^[a-z][A-Za-z0-9_]*$`)

// reserved has the keywords of Coq and of its notations, and what else in lower case a theorem may mention.
const reserved = `as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using where with
	acos arcsinh asin at_most atan below cos cosh equal exp ln negb sin sinh sqrt tan tanh`

var element = regexp.MustCompile(`^([a-z][A-Za-z0-9_]*)\[([0-9,]+)\]$`)

// variable returns an identifier for a name, and different ones for different names.
func variable(name string) string {
	if parts := element.FindStringSubmatch(name); parts != nil {
		return parts[1] + "'" + strings.ReplaceAll(parts[2], ",", "_")
	}
	if plainName.MatchString(name) && !slices.Contains(strings.Fields(reserved), name) {
		return name
	}
	var escaped strings.Builder
	for _, r := range name {
		if r == '_' || r < 0x80 && !notInName.MatchString(string(r)) {
			escaped.WriteRune(r)
		} else {
			fmt.Fprintf(&escaped, "u'%x'", r)
		}
	}
	return escaped.String() + "'"
}

// integer writes n as an argument.
func integer(n *big.Int) string {
	if n.Sign() < 0 {
		return "(" + n.String() + ")"
	}
	return n.String()
}

// apply writes a function with its arguments, as an argument.
func apply(function string, arguments ...string) string {
	return "(" + function + " " + strings.Join(arguments, " ") + ")"
}

func list(items []string) string { return "[" + strings.Join(items, "; ") + "]" }

// nestRight applies a function of two arguments along a list that is not empty, as Coq reads a /\ b /\ c.
func nestRight(function string, items []string) string {
	var b strings.Builder
	for _, item := range items[:len(items)-1] {
		b.WriteString("(" + function + " " + item + " ")
	}
	return b.String() + items[len(items)-1] + strings.Repeat(")", len(items)-1)
}

// nestLeft is like nestRight, as Coq reads a + b + c.
func nestLeft(function string, items []string) string {
	var b strings.Builder
	b.WriteString(strings.Repeat("("+function+" ", len(items)-1) + items[0])
	for _, item := range items[1:] {
		b.WriteString(" " + item + ")")
	}
	return b.String()
}

// A phrase is an expression or a proposition twice: as a person reads it, and as the syntax tree whose meaning that is.
type phrase struct{ text, tree string }

func split(phrases []phrase) (texts, trees []string) {
	for _, p := range phrases {
		texts, trees = append(texts, p.text), append(trees, p.tree)
	}
	return texts, trees
}
