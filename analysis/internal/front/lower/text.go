package lower

import (
	"go/constant"
	"go/token"
	"slices"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file relates what several tests and searches have seen in one string, which cannot change between them.

// maxTextPairs limits the pairs of sightings that one check considers.
const maxTextPairs = 3

type texts struct {
	sightings   map[*memory.Node][]sighting
	searches    map[search]*searched
	comparisons []comparison
}

// A sighting says that, from a point on, a string is known to have a text at a position, unless that is negative.
type sighting struct {
	from     memory.Point
	position func(memory.Point) ir.Expr
	text     string
}

// A search is for a constant in a string.
type search struct {
	in   *memory.Node
	text string
}

type searched struct {
	first callSite
	count *ir.Expr // of the occurrences, once there is a second search
}

// A comparison says that, from a point on, one string is known to differ from another, or else to be an end of it.
type comparison struct {
	from    memory.Point
	x, y    *memory.Node
	differs bool
}

// constantText returns a constant string that is not empty, or an ASCII character.
func constantText(v ssa.Value) (string, bool) {
	c, ok := v.(*ssa.Const)
	if !ok || c.Value == nil {
		return "", false
	} else if c.Value.Kind() == constant.String {
		return constant.StringVal(c.Value), constant.StringVal(c.Value) != ""
	}
	n, ok := constant.Int64Val(constant.ToInt(c.Value))
	return string(rune(n)), ok && 0 <= n && n < utf8.RuneSelf
}

func isString(v ssa.Value) bool { return gotype.All(v.Type(), gotype.String) }

func (l *lowerer) see(s ssa.Value, seen sighting) {
	if l.texts.sightings == nil {
		l.texts.sightings = map[*memory.Node][]sighting{}
	}
	l.texts.sightings[l.graph.Of(s)] = append(l.texts.sightings[l.graph.Of(s)], seen)
}

// noteTextTest notes what the outcomes of a branch show about strings.
func (l *lowerer) noteTextTest(branch *ssa.If) {
	if !l.uses(lemma.Text) {
		return
	}
	start := func(outcome bool) (memory.Point, bool) {
		b := branch.Block().Succs[0]
		if !outcome {
			b = branch.Block().Succs[1]
		}
		return memory.Point{Block: b}, len(b.Preds) == 1
	}
	switch test := branch.Cond.(type) {
	case *ssa.BinOp:
		if test.Op != token.EQL && test.Op != token.NEQ {
			return
		}
		element, isElement := test.X.(*ssa.Index)
		text, isText := constantText(test.Y)
		if from, ok := start(test.Op == token.EQL); ok && isElement && isText && isString(element.X) {
			l.see(element.X, sighting{from, func(at memory.Point) ir.Expr { return l.observe(element.Index, at) }, text})
		} else if from, ok := start(test.Op == token.NEQ); ok && isString(test.X) && !isText {
			l.compare(comparison{from, l.graph.Of(test.X), l.graph.Of(test.Y), true})
		}
	case *ssa.Call:
		model := memory.ModelOf(test.Common())
		from, ok := start(true)
		if !ok || model == nil || model.Finds != library.AtStart && model.Finds != library.AtEnd || !isString(test.Call.Args[0]) {
			return
		}
		s, part := test.Call.Args[0], test.Call.Args[1]
		if text, ok := constantText(part); !ok {
			l.compare(comparison{from, l.graph.Of(s), l.graph.Of(part), false})
		} else if model.Finds == library.AtStart {
			l.see(s, sighting{from, func(memory.Point) ir.Expr { return ir.Expr{} }, text})
		} else {
			l.see(s, sighting{from, func(memory.Point) ir.Expr { return l.lengthOf(s).Plus(-int64(len(text))) }, text})
		}
	}
}

// compare notes a comparison.
//
// Soundness: a prefix or suffix that differs from the whole is shorter.
func (l *lowerer) compare(c comparison) {
	if slices.ContainsFunc(l.texts.comparisons, func(k comparison) bool {
		return k.differs != c.differs && (k.x == c.x && k.y == c.y || k.x == c.y && k.y == c.x) && k.from.Dominates(c.from)
	}) {
		x, y := l.measure(c.x, length), l.measure(c.y, length)
		l.rely(c.from, lemma.Text.Says("a proper part is shorter"), []ir.Conj{{ir.Equal(ir.Var(0).Expr(), ir.Var(1).Expr()).Not()}}, []ir.Expr{x, y}, nil)
	}
	l.texts.comparisons = append(l.texts.comparisons, c)
}

// noteSearch relates a search for a constant to the first one for it in the same string.
//
// Soundness: each model says how its result depends on the number of occurrences, which is the same for both.
func (c callSite) noteSearch(call *ssa.Call) {
	args := call.Call.Args
	text, ok := constantText(args[1])
	if !ok || !isString(args[0]) || !c.uses(lemma.Text) {
		return
	}
	if c.Model.Finds == library.AtResult {
		c.see(args[0], sighting{c.at.Next(), func(at memory.Point) ir.Expr { return c.observe(call, at) }, text})
	}
	key := search{c.graph.Of(args[0]), text}
	known := c.texts.searches[key]
	if known == nil || !known.first.at.Dominates(c.at) {
		if c.texts.searches == nil {
			c.texts.searches = map[search]*searched{}
		}
		c.texts.searches[key] = &searched{first: c}
		return
	}
	if known.count == nil {
		count := c.define(known.first.at, c.slotRange(args[0].Type(), length), nil)
		known.count = &count
		known.first.ensureCount(count)
	}
	c.ensureCount(*known.count)
}

func (c callSite) ensureCount(count ir.Expr) {
	values, about := make([]ir.Expr, len(c.Model.Counts.Places)), count.AppendVars(nil)
	for i, p := range c.Model.Counts.Places {
		if values[i] = count; p.Root != summary.Computed {
			values[i] = c.value(p)
			about = values[i].AppendVars(about)
		}
	}
	c.rely(c.at.Next(), c.reason(), c.Model.Counts.Cases, values, about)
}

// separateTexts prepares a check on the string s, whose goal is given.
//
// Soundness: two texts in one string can overlap only where they agree.
func (l *lowerer) separateTexts(s ssa.Value, goal ir.Conj, at memory.Point) {
	var seen []sighting
	for _, earlier := range slices.Backward(l.texts.sightings[l.graph.Of(s)]) {
		if len(seen) < maxTextPairs && earlier.from.Dominates(at) {
			seen = append(seen, earlier)
		}
	}
	asked := goal.AppendVars(nil)
	isAsked := func(t ir.Term) bool { return slices.Contains(asked, t.Var) }
	for i, a := range seen {
		for _, b := range seen[:i] {
			x, y := a.position(at), b.position(at)
			distance := y.Sub(x)
			least, most, ok := clash(a.text, b.text)
			if ok && distance.WithinLimits() && (slices.ContainsFunc(distance.Terms, isAsked) || a.text != b.text && len(distance.Terms) == 1) {
				p, q := ir.Var(0).Expr(), ir.Var(1).Expr()
				cases := []ir.Conj{{ir.Less(p, ir.Expr{})}, {ir.Less(q, ir.Expr{})}, {ir.Less(q, p.Plus(least))}, {ir.Less(p.Plus(most), q)}}
				l.rely(at, lemma.Text.Says("different texts lie apart"), cases, []ir.Expr{x, y}, nil)
			}
		}
	}
}

// clash returns the longest range of distances from the start of a to that of b at which the two would disagree.
func clash(a, b string) (least, most int64, ok bool) {
	const longest = 64
	a, b = a[:min(len(a), longest)], b[:min(len(b), longest)]
	run := int64(0)
	for d := 1 - len(b); d < len(a); d++ {
		x, y := a[max(d, 0):], b[max(-d, 0):]
		if n := min(len(x), len(y)); x[:n] == y[:n] {
			run = 0
		} else if run++; !ok || run > most-least+1 {
			least, most, ok = int64(d)-run+1, int64(d), true
		}
	}
	return least, most, ok
}
