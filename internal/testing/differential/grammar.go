package differential

import (
	_ "embed"
	"regexp"
	"strconv"
	"strings"
)

//go:embed grammar.txt
var grammarText string

// A grammar holds the rules of grammar.txt, which describes its own notation.
type grammar map[string]*rule

type rule struct {
	maxNesting  int
	productions []template // each as often as its weight; the first ends a recursion
}

// A template is Go text with holes.
type template []piece

// A piece is text, or a hole if it has a name.
type piece struct {
	text  string
	name  string
	label string // holes of one name and label in a production are filled alike
	args  []template
}

func parseGrammar(text string) grammar {
	weighted := regexp.MustCompile(`^(?:(\d+)\* )?(.*)`)
	g := grammar{}
	var current *rule
	for line := range strings.Lines(strings.ReplaceAll(text, "\n\t", " ")) {
		switch fields := strings.Fields(line); {
		case len(fields) == 0 || fields[0] == "#":
		case fields[0] == "==":
			current = &rule{maxNesting: 2}
			if len(fields) > 2 {
				current.maxNesting, _ = strconv.Atoi(fields[2])
			}
			g[fields[1]] = current
		default:
			m := weighted.FindStringSubmatch(line)
			weight, _ := strconv.Atoi(m[1])
			production, _ := parseTemplate(m[2], false)
			for range max(weight, 1) {
				current.productions = append(current.productions, production)
			}
		}
	}
	return g
}

// parseTemplate reads to the end of text, or of the argument that it starts with.
func parseTemplate(text string, isArgument bool) (t template, rest string) {
	depth, start := 0, 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case isArgument && (c == '?' || c == ')' && depth == 0):
			return append(t, piece{text: text[start:i]}), text[i:]
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == '$':
			hole, after := parseHole(text[i+1:])
			t = append(t, piece{text: text[start:i]}, hole)
			start = len(text) - len(after)
			i = start - 1
		}
	}
	return append(t, piece{text: text[start:]}), ""
}

func parseHole(text string) (hole piece, rest string) {
	text, hasArguments := strings.CutPrefix(text, "(")
	afterName := strings.TrimLeftFunc(text, func(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' })
	rest = strings.TrimLeft(afterName, "0123456789")
	hole.name, hole.label = strings.TrimSuffix(text, afterName), strings.TrimSuffix(afterName, rest)
	for more := hasArguments; more; more, rest = rest[0] == '?', rest[1:] {
		var arg template
		arg, rest = parseTemplate(rest, true)
		hole.args = append(hole.args, arg)
	}
	return hole, rest
}
