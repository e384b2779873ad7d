package stub

import (
	"strings"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// maxPieces is how many pieces of one text can be steered.
const maxPieces = 24

// A cutting is a text from which a function takes pieces.
type cutting struct {
	*call
	text      run.Value
	sources   []*run.Form
	span      run.Span
	isLocated bool
	least     int64  // the length of any piece
	blank     string // what a piece can be replaced by, to make it empty in a text that is not
}

func (c *call) cutting(text run.Value) cutting {
	cut := cutting{call: c, text: text, sources: c.Behind(text)}
	cut.span, cut.isLocated = c.Locate(text)
	cut.text.Form = nil
	return cut
}

// piece returns a stretch of the text, whose length is the function's finding.
func (c cutting) piece(from, to int) run.Value {
	piece := run.Sub(c.text, run.Int(from), run.Int(to))
	if c.sources == nil {
		return piece
	}
	span, isLocated, blank := c.span.Part(from, to), c.isLocated, c.blank
	piece.Form = c.Steered(run.Result, piece.N, run.Range{Lo: c.least, Hi: maxSteered}, func(want run.Range) []run.Way {
		length := int(want.Nearest(piece.N))
		switch {
		case !isLocated:
			return nil
		case length > to-from:
			return []run.Way{span.Part(to-from, to-from).Replace(filler(length-to+from, []string{blank}))}
		case length == 0 && blank != "":
			return []run.Way{span.Replace(strings.Repeat(blank, to-from)), span.Replace("")}
		}
		return []run.Way{span.Part(length, to-from).Replace(""), span.Part(0, to-from-length).Replace("")}
	}, c.sources...).Form
	piece.Form.Sole().Span = span
	return piece
}

func (c *call) trim() run.Value {
	content, rest := c.String(c.args[0]), c.native(c.args...)[0].String()
	from := strings.Index(content, rest)
	if c.Has(library.AtTheEnd) {
		from = len(content) - len(rest)
	}
	cut := c.cutting(c.args[0])
	if needles := c.needles(); len(needles) > 0 {
		cut.blank = needles[0]
	}
	piece := cut.piece(from, from+len(rest))
	c.Know(run.AtMost(piece, c.args[0]))
	return piece
}

func (c *call) split() run.Value {
	content, needles := c.String(c.args[0]), c.needles()
	texts := c.native(c.args...)[0].Interface().([]string)
	c.Charge(2 * len(texts))
	cut, least := c.cutting(c.args[0]), 1
	// A function that is not told its separator drops empty pieces, or keeps the separator in them.
	if c.Samples != nil {
		least = 0
	}
	pieces, ends := make([]run.Value, len(texts)), make([]int, len(texts))
	at := 0
	for i, text := range texts {
		from := at + strings.Index(content[at:], text)
		if i == maxPieces {
			cut.sources = nil
		}
		pieces[i], ends[i], at = run.Clip(cut.piece(from, from+len(text))), from+len(text), from+len(text)
		if !strings.HasSuffix(text, needles[0]) && strings.HasPrefix(content[at:], needles[0]) {
			at += len(needles[0])
		}
	}
	count := c.occurrences(c.args[0], len(texts), least, needles, ends)
	if !c.Has(library.Lazy) {
		return c.List(pieces, count.Form)
	}
	m := c.Machine
	return run.Value{Ref: &run.Closure{Native: func(args []run.Value) run.Value {
		yield := args[0]
		for i := 0; m.Decide(0, run.Test(run.Below(run.Int(i), count))) && m.Call(yield, pieces[i]).N != 0; i++ {
		}
		return run.Value{}
	}}}
}
