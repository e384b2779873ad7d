package stub

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A pattern is a regular expression. It is compiled when it is first used.
type pattern struct {
	run.External
	source  string
	re      *regexp.Regexp
	samples []string // texts that are likely to match
}

func (c *call) compile() run.Value {
	if c.sources(c.args[0]) != nil {
		return decline()
	}
	source := c.String(c.args[0])
	if c.world.patterns[source] == nil {
		c.world.patterns[source] = &pattern{source: source}
	}
	compiled := run.PointerTo(run.Value{Ref: c.world.patterns[source]})
	if c.Has(library.SaysWhether) {
		return run.Tuple(compiled, run.Value{})
	}
	return compiled
}

// pattern returns that of the receiver, or nil if it is not known.
func (c *call) pattern() *pattern {
	p, _ := c.Cell(c.args[0]).Ref.(*pattern)
	if p != nil && p.re == nil {
		tree, err := syntax.Parse(p.source, syntax.Perl)
		if err != nil {
			c.Abandon()
		}
		p.re = regexp.MustCompile(p.source)
		for variant := range sampleVariants {
			p.samples = append(p.samples, sample(tree, variant))
		}
		slices.SortStableFunc(p.samples, func(a, b string) int { return len(a) - len(b) })
		p.samples = slices.Compact(p.samples)
	}
	return p
}

const sampleVariants = 4

// sample returns a text that matches but for anchors. Variant 0 leaves out what it can, and each takes other alternatives.
func sample(re *syntax.Regexp, variant int) string {
	switch re.Op {
	case syntax.OpLiteral:
		return string(re.Rune)
	case syntax.OpCharClass:
		return memberOf(re.Rune, variant)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return "a"
	case syntax.OpAlternate:
		return sample(re.Sub[variant%len(re.Sub)], variant)
	case syntax.OpStar, syntax.OpQuest:
		return strings.Repeat(sample(re.Sub[0], variant), variant%2)
	case syntax.OpRepeat:
		return strings.Repeat(sample(re.Sub[0], variant), max(re.Min, min(re.Max, variant%2)))
	}
	var parts []string
	for _, sub := range re.Sub {
		parts = append(parts, sample(sub, variant))
	}
	return strings.Join(parts, "")
}

// memberOf returns a rune in some ranges, which is readable if it can be.
func memberOf(ranges []rune, variant int) string {
	favourites := "a1A -."
	if variant >= 2 {
		favourites = "-. 0Aa"
	}
	for _, r := range favourites {
		for i := 0; i+1 < len(ranges); i += 2 {
			if ranges[i] <= r && r <= ranges[i+1] {
				return string(r)
			}
		}
	}
	return string(ranges[:min(len(ranges), 1)])
}

// matches returns the positions of the groups of up to n matches, and their number.
func (c *call) matches(p *pattern, text run.Value, n int) ([][]int, run.Value) {
	content := c.String(text)
	c.Charge(2*stepsPerNative + 2*len(content))
	all := p.re.FindAllStringSubmatchIndex(content, n)
	sources := c.Behind(text)
	if sources == nil {
		return all, run.Int(len(all))
	}
	span, isLocated := c.Locate(text)
	limits := run.Range{Lo: 0, Hi: maxPieces}
	if n >= 0 {
		limits.Hi = int64(n)
	}
	return all, c.Steered(run.Result, int64(len(all)), limits, func(want run.Range) (ways []run.Way) {
		to := int(want.Nearest(int64(len(all))))
		switch {
		case !isLocated:
		case to < len(all):
			ways = append(ways, span.Part(all[to][0], len(content)).Replace(""), span.Replace("%"))
		default:
			for _, s := range p.samples {
				ways = append(ways, span.Replace(strings.TrimSuffix(strings.Repeat(s+" ", to), " ")))
			}
			ways = append(ways, span.Part(0, 0).Replace(p.samples[len(p.samples)-1]))
		}
		return ways
	}, sources...)
}

func (c *call) match() run.Value {
	p, text, limit := c.pattern(), c.args[1], 1
	if p == nil {
		return decline()
	} else if c.Has(library.Every) {
		limit = int(c.args[2].N)
	}
	all, count := c.matches(p, text, limit)
	if c.Has(library.SaysWhether) {
		return run.Test(run.Below(run.Value{}, count))
	}
	cut := c.cutting(text)
	results := make([]run.Value, len(all))
	for i, positions := range all {
		results[i] = cut.matched(positions)
	}
	switch {
	case c.Has(library.Every):
		return c.List(results, count.Form)
	case len(all) == 0:
		return count
	case c.Has(library.Groups) || c.Has(library.Positions):
		results[0].Form = run.Combine(results[0].N, count.Form, 0, nil)
	}
	return results[0]
}

// matched returns one match as the function gives it.
func (c cutting) matched(positions []int) run.Value {
	if !c.Has(library.Groups) {
		positions = positions[:2]
	}
	var parts []run.Value
	for i := 0; i < len(positions); i += 2 {
		switch from, to := positions[i], positions[i+1]; {
		case c.Has(library.Positions):
			parts = append(parts, c.found(int64(from), c.sources...), c.found(int64(to), c.sources...))
		case from < 0:
			parts = append(parts, c.found(0, c.sources...))
		default:
			parts = append(parts, run.Clip(c.piece(from, to)))
		}
	}
	if len(parts) == 1 && !c.Has(library.Groups) {
		return parts[0]
	}
	return c.List(parts, nil)
}

func (c *call) replaceMatches() run.Value {
	p, text, with := c.pattern(), c.args[1], c.args[2]
	if p == nil {
		return decline()
	}
	all, count := c.matches(p, text, -1)
	c.Decide(0, run.Test(run.Below(run.Value{}, count)))
	if _, isFunction := with.Ref.(*run.Closure); !isFunction {
		replace := p.re.ReplaceAllString
		if c.Has(library.Literally) {
			replace = p.re.ReplaceAllLiteralString
		}
		return c.result(c.rewritten(replace(c.String(text), c.String(with)), text, with))
	}
	cut, end := c.cutting(text), 0
	var parts []run.Value
	for _, match := range all {
		parts = append(parts, cut.piece(end, match[0]), c.Call(with, cut.piece(match[0], match[1])))
		end = match[1]
	}
	return c.result(c.Concat(append(parts, cut.piece(end, int(text.N)))...))
}
