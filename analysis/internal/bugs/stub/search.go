package stub

import (
	"reflect"
	"strings"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// maxSteered is the greatest position, length or count to which the result of a function is steered.
const maxSteered = 4096

// needles returns texts that the second argument finds, of which the first is as good as any.
func (c *call) needles() []string {
	if c.Samples != nil {
		return c.Samples
	}
	switch needle := c.args[1]; c.Native.Type().In(1).Kind() {
	case reflect.Uint8:
		return []string{string([]byte{byte(needle.N)})}
	case reflect.Int32:
		return []string{string(rune(needle.N))}
	case reflect.Func:
		return nil
	}
	if c.Has(library.AnyOf) {
		return strings.Split(c.String(c.args[1]), "")
	}
	return []string{c.String(c.args[1])}
}

// filler returns n bytes that do not start any of some needles.
func filler(n int, needles []string) string {
	for _, letter := range []string{"a", "b", "0"} {
		if !strings.Contains(strings.Join(needles, ""), letter) {
			return strings.Repeat(letter, n)
		}
	}
	return strings.Repeat("~", n)
}

// overwriting returns the way that puts filler in the place of each needle, from an offset on.
func overwriting(span run.Span, content string, needles []string, from int) (way run.Way) {
	for _, needle := range needles {
		for at := from; needle != "" && at <= len(content); at += len(needle) {
			next := strings.Index(content[at:], needle)
			if next < 0 {
				break
			}
			at += next
			way.Edits = append(way.Edits, span.Part(at, at+len(needle)).Replace(filler(len(needle), needles)).Edits...)
		}
	}
	return way
}

// inserting returns ways to put a needle into a text that has none.
func inserting(span run.Span, needles []string) (ways []run.Way) {
	const maxNeedles = 3
	for _, needle := range needles[:min(len(needles), maxNeedles)] {
		ways = append(ways, span.Part(span.Len(), span.Len()).Replace(needle))
	}
	if span.Len() > 0 && len(needles) > 0 {
		ways = append(ways, span.Part(0, 0).Replace(needles[0]), span.Part(1, 1).Replace(needles[0]))
	}
	return append(ways, span.Part(span.Len(), span.Len()).Replace(filler(1, needles)+strings.Join(needles[:min(len(needles), 1)], "")+filler(1, needles)))
}

// position returns where a search has found one of some needles in a text, or -1.
func (c *call) position(text run.Value, at int, needles []string, others ...*run.Form) run.Value {
	sources := append(c.Behind(text), others...)
	if sources == nil {
		return run.Int(at)
	}
	content := c.String(text)
	span, isLocated := c.Locate(text)
	found := c.Steered(run.Result, int64(at), run.Range{Lo: -1, Hi: maxSteered}, func(want run.Range) []run.Way {
		to := int(want.Nearest(int64(at)))
		switch {
		case !isLocated || len(needles) == 0:
			return nil
		case to < 0:
			return []run.Way{overwriting(span, content, needles, 0), span.Part(at, len(content)).Replace("")}
		case at < 0 && to == 0 && want.Hi > 0:
			return inserting(span, needles)
		case at < 0:
			return []run.Way{span.Part(to, to).Replace(filler(max(to-len(content), 0), needles) + needles[0])}
		case to < at:
			return []run.Way{span.Part(to, at).Replace(""), span.Part(to, to).Replace(needles[0])}
		}
		return []run.Way{span.Part(at, at).Replace(filler(to-at, needles))}
	}, sources...)
	if at >= 0 && len(needles) > 0 {
		c.Know(run.AtMost(found.Plus(run.Int(len(needles[0]))), text))
	}
	return found
}

func (c *call) search() run.Value {
	text, needle, needles := c.args[0], c.args[1], c.needles()
	at := int(c.native(c.args...)[0].Int())
	found := c.position(text, at, needles, c.Behind(needle)...)
	if found.Form != nil && c.Behind(text) == nil {
		c.steerNeedle(found, text, needle)
	}
	if !c.Has(library.SaysWhether) {
		return found
	}
	isThere := run.Test(run.AtMost(run.Value{}, found))
	if at >= 0 && len(needles) > 0 {
		return run.Implying(isThere, run.AtMost(run.Int(len(needles[0])), text))
	}
	return isThere
}

// steerNeedle has a search in a constant text steered by what it looks for.
func (c *call) steerNeedle(found, text, needle run.Value) {
	content, isText := c.String(text), c.Native.Type().In(1).Kind() == reflect.String
	span, isLocated := c.Locate(needle)
	found.Form.Sole().Steer = func(want run.Range) (ways []run.Way) {
		for _, b := range run.ReadableFirst(1 << 7) {
			if !want.Has(int64(strings.IndexByte(content, byte(b)))) || len(ways) > 8 {
				continue
			} else if !isText {
				ways = append(ways, run.ByGoal(needle, b))
			} else if isLocated {
				ways = append(ways, span.Replace(string(rune(b))))
			}
			if want.Hi < 0 {
				break
			}
		}
		return ways
	}
}

// occurrences returns how many pieces or needles a function has counted in a text.
func (c *call) occurrences(text run.Value, n, least int, needles []string, ends []int) run.Value {
	sources := c.Behind(text)
	if c.Samples == nil && c.args[1].N == 0 {
		sources = append(sources, c.Behind(c.args[1])...) // no separator at all gives other counts than any
	}
	if sources == nil {
		return run.Int(n)
	}
	content := c.String(text)
	span, isLocated := c.Locate(text)
	return c.Steered(run.Result, int64(n), run.Range{Lo: int64(least), Hi: maxSteered}, func(want run.Range) (ways []run.Way) {
		to := int(want.Nearest(int64(n)))
		if !isLocated || len(needles) == 0 {
			return nil
		} else if to > n {
			for _, needle := range needles {
				ways = append(ways, span.Part(len(content), len(content)).Replace(strings.Repeat(needle+filler(1, needles), to-n)))
			}
			return ways
		} else if to == 0 {
			ways = append(ways, span.Replace(strings.Repeat(needles[0], max(len(content), 1))))
		}
		end := 0
		if to > 0 && to <= len(ends) {
			end = ends[to-1]
		}
		return append(ways, span.Part(end, len(content)).Replace(""), overwriting(span, content, needles, end))
	}, sources...)
}

func (c *call) count() run.Value {
	return c.occurrences(c.args[0], int(c.native(c.args...)[0].Int()), 0, c.needles(), nil)
}

func (c *call) hasAffix() run.Value {
	text, affix := c.args[0], c.args[1]
	content, part := c.String(text), c.String(affix)
	from, has := 0, strings.HasPrefix(content, part)
	if c.Has(library.AtTheEnd) {
		from, has = max(len(content)-len(part), 0), strings.HasSuffix(content, part)
	}
	sources := c.sources(text, affix)
	if sources == nil {
		return run.Bool(has)
	}
	span, isLocated := c.Locate(text)
	other, isOtherLocated := c.Locate(affix)
	isAtEnd := c.Has(library.AtTheEnd)
	result := c.Steered(run.Derived, run.Bool(has).N, run.Range{Lo: 0, Hi: 1}, func(run.Range) (ways []run.Way) {
		edge := span.Part(0, 0)
		if isAtEnd {
			edge = span.Part(span.Len(), span.Len())
		}
		switch place := span.Part(from, from+len(part)); {
		case isLocated && has && part != "":
			return []run.Way{place.Replace(filler(len(part), []string{part}))}
		case isLocated && !has:
			ways = append(ways, edge.Replace(part), place.Replace(part))
		}
		if isOtherLocated && has {
			return append(ways, other.Replace(content+"b"))
		} else if isOtherLocated {
			return append(ways, other.Replace(content))
		}
		return ways
	}, sources...)
	if has {
		return run.Implying(result, run.AtMost(affix, text))
	}
	return result
}

func (c *call) trimAffix() run.Value {
	rest, length := c.args[0], c.args[1].Len()
	has := c.Decide(0, c.hasAffix())
	if has && c.Has(library.AtTheEnd) {
		rest = run.Sub(rest, run.Value{}, rest.Len().Minus(length))
	} else if has {
		rest = run.Sub(rest, length, rest.Len())
	}
	if c.Has(library.SaysWhether) {
		return run.Tuple(rest, run.Bool(has))
	}
	return rest
}

func (c *call) cut() run.Value {
	text, at := c.args[0], c.search()
	isThere := run.Test(run.AtMost(run.Value{}, at))
	if !c.Decide(0, isThere) {
		// What comes after a separator that is missing is empty, and that too is the function's finding.
		return run.Tuple(text, run.Value{Form: at.Form}, isThere)
	}
	return run.Tuple(run.Sub(text, run.Value{}, at), run.Sub(text, at.Plus(c.args[1].Len()), text.Len()), isThere)
}

func (c *call) alike() run.Value {
	return c.Likeness(c.native(c.args...)[0].Bool(), c.args[0], c.args[1])
}
