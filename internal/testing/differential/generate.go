package differential

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
)

// A unit is an independent group of generated declarations.
type unit struct {
	seed      int
	main, lib []string // declarations, by package
	entries   []string // the functions that the harness may call
}

// A draft is the state of a unit in the making. A copy of it is a snapshot, to go back to if a production cannot be used.
type draft struct {
	unit
	scope
	globals []place
	inLib   bool
}

type generator struct {
	draft
	Config
	grammar grammar
	random  *rand.Rand
	nesting map[*rule]int
	recent  []place
	names   int
	holes   int // filled so far
}

// maxHoles is the size from which a unit takes only the shortest productions.
const maxHoles = 500

// generate returns the unit that a seed stands for.
func generate(g grammar, config Config, seed int) unit {
	gen := &generator{Config: config, grammar: g, random: rand.New(rand.NewPCG(uint64(seed), 0)), nesting: map[*rule]int{}}
	gen.seed = seed
	gen.apply("unit", "")
	return gen.unit
}

// apply expands a rule, and reports whether any of the productions that it tried had what it needs in scope.
func (g *generator) apply(name, argument string) (string, bool) {
	r := g.grammar[name]
	if r == nil {
		panic("grammar.txt has no rule " + name)
	}
	g.nesting[r]++
	defer func() { g.nesting[r]-- }()
	for tries := 6; tries >= 0; tries-- {
		production := pick(g.random, r.productions)
		if tries == 0 || g.nesting[r] > r.maxNesting || g.holes > maxHoles {
			production, tries = r.productions[0], 0
		}
		before := g.draft
		if text, ok := g.expand(production, map[string]string{"arg": argument}); ok {
			return text, true
		}
		g.draft = before
	}
	return "", false
}

func pick[T any](random *rand.Rand, choices []T) T { return choices[random.IntN(len(choices))] }

func (g *generator) expand(t template, bound map[string]string) (string, bool) {
	var out strings.Builder
	for _, p := range t {
		text, ok := bound[p.name+p.label]
		if p.name == "" {
			text = p.text
			g.follow(text)
		} else if !ok {
			if text, ok = g.fill(p, bound); !ok {
				return "", false
			}
			if p.label != "" {
				bound[p.name+p.label] = text
			}
		}
		out.WriteString(text)
	}
	return strings.Trim(out.String(), " "), true
}

func (g *generator) fill(hole piece, bound map[string]string) (string, bool) {
	g.holes++
	switch hole.name {
	case "near":
		if g.random.IntN(100) < 80 {
			return g.expand(hole.args[0], bound)
		}
		return g.expand(pick(g.random, hole.args[1:]), bound)
	case "any":
		return g.expand(pick(g.random, hole.args), bound)
	case "top", "lib":
		return "", g.declare(hole.args[0], bound, g.inLib || hole.name == "lib")
	}
	argument, ok := "", true
	if len(hole.args) > 0 {
		argument, ok = g.expand(hole.args[0], bound)
	}
	if !ok {
		return "", false
	}
	return g.builtin(hole.name, argument)
}

// declare adds a declaration to one of the packages.
func (g *generator) declare(t template, bound map[string]string, inLib bool) bool {
	outer, wasInLib := g.scope, g.inLib
	g.scope, g.inLib = scope{}, inLib
	text, ok := g.expand(t, bound)
	g.scope, g.inLib = outer, wasInLib
	if inLib {
		g.lib = append(slices.Clip(g.lib), text)
	} else {
		g.main = append(slices.Clip(g.main), text)
	}
	return ok
}

func (g *generator) builtin(name, argument string) (string, bool) {
	text, typ, _ := strings.Cut(argument, " ")
	switch name {
	case "v":
		g.names++
		return fmt.Sprint("v", g.names), true
	case "name", "Name":
		g.names++
		return fmt.Sprintf("%c%d_%d", name[0], g.seed, g.names), true
	case "let":
		g.places = withParts(g.places, place{text, typ})
		g.recent = append(g.recent, place{text, typ})
		return "_ = " + text + ";", true
	case "param":
		g.pending = withParts(g.pending, place{text, typ})
		return argument, true
	case "global":
		g.globals = withParts(g.globals, place{text, typ})
		return "", !g.inLib
	case "entry":
		g.entries = append(slices.Clip(g.entries), argument)
		return argument, !g.inLib
	case "var":
		p, ok := g.choose(func(typ string) bool { return typ == argument })
		return p.text, ok
	case "T":
		p, ok := g.choose(func(typ string) bool { _, _, ok := integerType(typ, 64); return ok })
		return p.typ, ok
	case "const":
		return g.constant(argument), true
	case "library":
		return "", g.Library
	case "line":
		return "\n" + argument + "\n", true
	}
	return g.apply(name, argument)
}

// choose picks a place of a wanted type. It favours those just used, so that statements bear on each other.
func (g *generator) choose(wanted func(typ string) bool) (place, bool) {
	candidates := slices.Clone(g.places)
	if !g.inLib {
		candidates = append(candidates, g.globals...)
	}
	if candidates = slices.DeleteFunc(candidates, func(p place) bool { return !wanted(p.typ) }); len(candidates) == 0 {
		return place{}, false
	}
	p := pick(g.random, candidates)
	for _, r := range slices.Backward(g.recent[max(len(g.recent)-6, 0):]) {
		if slices.Contains(candidates, r) && g.random.IntN(8) == 0 {
			p = r
			break
		}
	}
	g.recent = append(g.recent, p)
	return p, true
}

// constant returns a value of an integer type that is small, or near a power of two or an end of the type.
func (g *generator) constant(typ string) string {
	bits, signed, _ := integerType(typ, g.wordBits())
	if signed {
		bits--
	}
	n := big.NewInt(int64(g.random.IntN(9)))
	if g.random.IntN(3) == 0 {
		power := min(bits, pick(g.random, []int{3, 4, 7, 8, 16, 24, 31, 32, 56, 62, 64, 64}))
		n.Sub(n.Lsh(big.NewInt(1), uint(power)), big.NewInt(int64(g.random.IntN(3))))
		if n.BitLen() > bits {
			n.Sub(n, big.NewInt(1))
		}
	}
	if signed && g.random.IntN(4) == 0 {
		return "(" + n.Not(n).String() + ")"
	}
	return n.String()
}
