package bugs

import (
	"encoding/binary"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// The edits here are guesses. The next run shows what they really do.

func (c *nativeCall) is(names ...string) bool {
	for _, name := range names {
		if strings.Contains(c.name, name) {
			return true
		}
	}
	return false
}

// separator returns a text that the call looks for.
func (c *nativeCall) separator() string {
	switch {
	case c.is("Fields", "Space"):
		return " "
	case c.is("Any") || c.is("Trim") && !c.is("fix"):
		return c.part[:min(len(c.part), 1)]
	}
	return c.part
}

func (c *nativeCall) becomes(s string) []edit { return c.subject.replace(0, len(c.subject.s), s) }

func (c *nativeCall) withoutSeparator() []edit {
	filler := "a"
	if strings.Contains(c.part, filler) {
		filler = "_"
	}
	return c.becomes(strings.Repeat(filler, len(c.subject.s)))
}

// success returns a result that says whether the call found what it was looking for.
func (c *nativeCall) success(found bool) boolean {
	b, t, sep := boolean{is: found, sources: c.sources}, c.subject, c.separator()
	var ways [][]edit
	switch end := len(t.s); {
	case t.node == nil:
		b.flips = c.otherOperand()
	case found && sep == "" && len(c.args) == 2 && isText(c.args[1]):
		ways = [][]edit{c.textOf(c.args[1]).replace(0, 0, "_")}
	case found:
		ways = [][]edit{c.withoutSeparator()}
	case c.is("Prefix"):
		ways = [][]edit{t.replace(0, min(len(sep), end), sep), t.replace(0, 0, sep)}
	case c.is("Suffix"):
		// The suffix may share bytes with a prefix.
		shared := min(len(sep), end)
		for !strings.HasSuffix(t.s, sep[:shared]) {
			shared--
		}
		ways = [][]edit{t.replace(end, end, sep[shared:]), t.replace(max(end-len(sep), 0), end, sep)}
	case c.is("Equal"):
		ways = [][]edit{c.becomes(c.part)}
	case sep != "":
		ways = [][]edit{t.replace(end, end, sep)}
	default:
		ways = [][]edit{c.becomes(c.sample), c.becomes(strings.Repeat("0", max(end+end%2, 2)))}
	}
	for _, edits := range ways {
		b.flips = append(b.flips, wish{edits: edits})
	}
	return b
}

func isText(v value) bool {
	_, ok := v.(text)
	return ok
}

// otherOperand wishes for characters of several kinds, or for a second argument that is the first.
func (c *nativeCall) otherOperand() (wishes []wish) {
	switch last := c.args[len(c.args)-1].(type) {
	case integer:
		for _, r := range c.subject.s[:min(len(c.subject.s), 1)] + "0aA é" {
			if !last.sym.IsConst() {
				wishes = append(wishes, wish{goal: ir.Conj{ir.Equal(last.sym, ir.Const(int64(r)))}})
			}
		}
	case text:
		if last.node != nil {
			wishes = []wish{{edits: last.replace(0, len(last.s), c.subject.s)}}
		}
	}
	return wishes
}

func (c *nativeCall) adjustNumber(n int64) []edit {
	t, sep := c.subject, c.separator()
	switch {
	case c.is("Index") && n < 0:
		return c.withoutSeparator()
	case c.is("Index"):
		padded := strings.ReplaceAll(t.s, sep, strings.Repeat("a", len(sep))) + strings.Repeat("a", max(int(n)-len(t.s), 0))
		return c.becomes(padded[:n] + sep + strings.TrimPrefix(padded[n:], strings.Repeat("a", len(sep))))
	case c.is("Count"):
		return c.adjustCount(n + 1)
	case c.name == "ParseUint":
		return c.becomes(strconv.FormatUint(uint64(n), 10))
	case c.is("Atoi", "ParseInt"):
		return c.becomes(strconv.FormatInt(n, 10))
	case c.is("DecodeRune"):
		return c.becomes(string(rune(n)))
	case c.name == "Uvarint":
		return t.replace(0, min(len(t.s), 1), string(binary.AppendUvarint(nil, uint64(n))))
	}
	return t.replace(len(t.s), len(t.s), "a")
}

// adjustCount changes the number of pieces.
func (c *nativeCall) adjustCount(n int64) []edit {
	sep := c.separator()
	switch {
	case c.is("Find") && n > 0:
		return c.becomes(c.sample)
	case n <= 0 || sep == "":
		return c.becomes(strings.Repeat(" ", max(int(n), min(len(c.subject.s), 1))))
	}
	pieces := strings.Split(c.subject.s, sep)
	if c.is("Fields") {
		pieces = strings.Fields(c.subject.s)
	}
	for len(pieces) < int(n) {
		pieces = append(pieces, "a")
	}
	return c.becomes(strings.Join(pieces[:n], sep))
}

// piece returns a result that is a string, if possible as a piece of the subject.
func (c *nativeCall) piece(result int, s string) text {
	subject, sep := c.subject, c.separator()
	t := text{s: s, node: subject.node, offset: subject.offset, lead: subject.lead}
	if at := strings.Index(subject.s[min(c.cursor, len(subject.s)):], s); c.cursor > len(subject.s) {
		t.offset, t.lead = t.offset+len(subject.s), t.lead+sep
	} else if at >= 0 {
		if c.is("Prefix") || c.is("Left") {
			at = len(subject.s) - len(s)
		}
		t.offset += c.cursor + at
		if c.is("Split", "Cut") && !c.is("After") {
			c.cursor += at + len(s) + len(sep)
		} else if !c.is("Find") {
			c.cursor += at + len(s)
		}
	} else if len(s) != len(subject.s) || !c.is("To", "Replace") {
		t.node = nil
	}
	if c.is("ToLower", "ToUpper", "Replace", "Clone") && len(s) == len(subject.s) {
		t.length = subject.length
		return t
	}
	if c.name == "Join" {
		// How many pieces there were says little about the whole.
		t.length = c.lengthOfJoined(len(s))
		return t
	}
	t.length = c.number(result, interval.FromInt64(int64(len(s))), interval.Unsigned(62), func(n int64) []edit {
		switch more := int(n) - len(s); {
		case c.is("DecodeString"):
			return c.becomes(strings.Repeat("00", int(n)))
		case more > 0:
			return t.replace(len(s), len(s), strings.Repeat("a", more))
		case c.is("Trim") && !c.is("fix", "Left"):
			return t.replace(int(n), len(s), strings.Repeat(sep, -more))
		case c.is("Prefix"):
			return c.becomes(sep + s[:n])
		case c.is("Suffix"):
			return c.becomes(s[:n] + sep)
		case c.is("TrimLeft"):
			return t.replace(0, -more, strings.Repeat(sep, -more))
		}
		return t.replace(int(n), len(s), "")
	})
	return t
}

func (c *nativeCall) lengthOfJoined(n int) integer {
	if len(c.sources) == 0 {
		return constant64(int64(n))
	}
	return c.newAtom(atom{class: unsure, value: interval.FromInt64(int64(n)), limits: interval.Unsigned(62), sources: c.sources})
}

// A pattern is a regular expression, and a text that it probably matches.
type pattern struct {
	re     *regexp.Regexp
	sample string
}

func (s *search) pattern(source string, known bool) *pattern {
	if _, ok := s.patterns[source]; known && !ok {
		s.patterns[source] = nil
		if re, err := regexp.Compile(source); err == nil {
			tree, _ := syntax.Parse(source, syntax.Perl)
			s.patterns[source] = &pattern{re, sampleOf(tree)}
		}
	}
	if !known {
		return nil
	}
	return s.patterns[source]
}

func sampleOf(re *syntax.Regexp) (sample string) {
	switch re.Op {
	case syntax.OpLiteral:
		return string(re.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return "a"
	case syntax.OpCharClass:
		for i := 0; i < len(re.Rune); i += 2 {
			if sample = string(max(re.Rune[i], min(re.Rune[i+1], 'a'))); re.Rune[i+1] > ' ' {
				break
			}
		}
	case syntax.OpRepeat:
		return strings.Repeat(sampleOf(re.Sub[0]), min(re.Min, 100))
	case syntax.OpCapture, syntax.OpPlus, syntax.OpAlternate:
		return sampleOf(re.Sub[0])
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			sample += sampleOf(sub)
		}
	}
	return sample
}
