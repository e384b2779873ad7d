package stub

import (
	"go/types"
	"io"
	"strings"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A stream is a reader or a buffer: a text, and a position in it.
type stream struct {
	run.External
	streamState
	node  *run.Node // supplies the content when that is first needed
	outer *stream   // from which it has taken its content, and which moves along with it
	run   int       // that has saved its state
}

type streamState struct {
	content, at run.Value
	lastWidth   int
	isLoaded    bool
}

// suppliedStream returns one whose content is a part of the input. Unless it is in memory, that comes from outside.
func (w *World) suppliedStream(m *run.Machine, n *run.Node) *stream {
	origin := run.Data
	if n.Origin.IsMadeUp() && (library.IsInMemory(n.Type) || w.fixed[n.Within(run.ToOutcome)]) {
		origin = n.Origin
	}
	return &stream{node: m.Child(n, run.Step{Kind: run.ToContent}, types.NewSlice(types.Typ[types.Byte]), origin)}
}

// open readies a stream for use in the present run.
func (c *call) open(s *stream) *stream {
	if s.run != c.Runs() {
		before := s.streamState
		s.run = c.Runs()
		c.OnUndo(func() { s.streamState = before })
	}
	if !s.isLoaded && s.node != nil {
		s.content, s.isLoaded = c.Supply(s.node), true
	}
	return s
}

// streamIn returns the stream that a value is, holds or points to, or nil.
func (c *call) streamIn(v run.Value) *stream {
	switch object := v.Ref.(type) {
	case *stream:
		return c.open(object)
	case *run.Value:
		if s, ok := c.Read(object).Ref.(*stream); ok {
			return c.open(s)
		}
	case *run.Boxed:
		if pointee := pointeeOf(object.Type); pointee != nil && library.IsBuffer(pointee) {
			return c.buffer(object.Value)
		}
		return c.streamIn(object.Value)
	}
	return nil
}

func pointeeOf(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	return gotype.Pointee(t)
}

// buffer returns the stream that a pointer points to, which may be the zero value.
func (c *call) buffer(pointer run.Value) *stream {
	if cell := c.Cell(pointer); c.Read(cell).Ref == nil {
		c.Store(cell, run.Value{Ref: &stream{}})
	}
	return c.streamIn(pointer)
}

// maxDrained is how many times a reader of the package is asked for its content.
const maxDrained = 6

// reader returns the stream of an io.Reader. One of the package's own is read to its end.
func (c *call) reader(v run.Value) *stream {
	if s := c.streamIn(v); s != nil {
		return s
	}
	const size = 64
	var content run.Value
	for range maxDrained {
		room := c.Make(run.Int(size), run.Value{})
		result, ok := c.Invoke(v, library.ReadMethod, room)
		if !ok {
			return c.open(c.world.suppliedStream(c.Machine, c.Outcome(run.Data)))
		}
		n, err := result.Results()[0], result.Results()[1]
		c.Require([][]run.Constraint{{run.AtMost(run.Value{}, n), run.AtMost(n, room)}})
		if content = c.Concat(content, run.Sub(room, run.Value{}, n)); err.Ref != nil || n.N == 0 {
			break
		}
	}
	return c.open(&stream{streamState: streamState{content: content}})
}

func (s *stream) rest() run.Value { return run.Sub(s.content, s.at, s.content.Len()) }

// take returns the next n bytes, which must be there.
func (c *call) take(s *stream, n run.Value) run.Value {
	taken := run.Sub(s.content, s.at, s.at.Plus(n))
	for ; s != nil; s = s.outer {
		c.open(s).at = s.at.Plus(n)
		if len(s.at.Form.All()) > maxPositionTerms {
			s.at.Form = nil
		}
	}
	return taken
}

// maxPositionTerms is how many sizes the position of a stream may depend on before it counts as a constant.
const maxPositionTerms = 10

// has decides whether a stream has n more bytes.
func (c *call) has(s *stream, n run.Value) bool {
	return c.Decide(4, run.Test(run.AtMost(n, s.rest())))
}

// upTo returns n, or what is left of a stream if that is less.
func (c *call) upTo(s *stream, n run.Value) run.Value {
	if c.has(s, n) {
		return n.Len()
	}
	return s.rest().Len()
}

func (c *call) eof() run.Value { return c.world.sentinel(library.EOF) }

// bufferSize is that of a reader, and so the capacity that a slice of its buffer may have.
const bufferSize = 4096

// lent returns text as a function gives it that hands out a part of its buffer.
func (c *call) lent(text run.Value) run.Value { return c.Copy(text, bufferSize) }

func (c *call) onStream() run.Value {
	switch c.Kind {
	case library.NewStream:
		return run.PointerTo(run.Value{Ref: &stream{streamState: streamState{content: c.args[0]}}})
	case library.Wrap:
		return run.PointerTo(run.Value{Ref: c.reader(c.args[0])})
	case library.Limit:
		outer := c.reader(c.args[0])
		n := c.upTo(outer, c.args[1])
		limited := &stream{outer: outer, streamState: streamState{content: run.Sub(outer.rest(), run.Value{}, run.Value{N: max(n.N, 0), Form: n.Form})}}
		return run.Value{Ref: &run.Boxed{Value: run.Value{Ref: limited}}}
	case library.NewScanner, library.Scan, library.Token, library.SplitBy:
		return c.onScanner()
	case library.Write, library.WriteByte, library.WriteRune:
		return c.write()
	case library.CopyStream:
		return c.copyStream()
	case library.ReadFull, library.ReadAll, library.ReadBinary, library.ReadVarint:
		return c.read(c.reader(c.args[0]))
	}
	s := c.streamIn(c.args[0])
	if library.IsBufferMethod(c.name) {
		s = c.buffer(c.args[0])
	}
	if s == nil {
		return decline()
	}
	return c.read(s)
}

func (c *call) read(s *stream) run.Value {
	var none run.Value
	switch c.Kind {
	case library.Read:
		if c.args[1].N > 0 && !c.Decide(1, run.Test(run.Below(none, s.rest()))) {
			return run.Tuple(none, c.eof())
		}
		n := c.CopyInto(c.args[1], s.rest())
		c.take(s, n)
		return run.Tuple(n, none)
	case library.ReadAt:
		return c.readAt(s, c.args[1], c.args[2])
	case library.ReadFull:
		least := c.args[len(c.args)-1].Len()
		isEnough, n := c.has(s, least), c.CopyInto(c.args[1], s.rest())
		c.take(s, n)
		return run.Tuple(n, c.shortage(isEnough, n))
	case library.ReadAll:
		const initialSize = 512
		return run.Tuple(c.Copy(c.take(s, s.rest().Len()), initialSize), none)
	case library.ReadByte:
		if !c.has(s, run.Int(1)) {
			return run.Tuple(none, c.eof())
		}
		return run.Tuple(c.Element(c.take(s, run.Int(1)), 0), none)
	case library.ReadRune:
		if s.lastWidth = 0; !c.has(s, run.Int(1)) {
			return run.Tuple(none, none, c.eof())
		}
		var r run.Value
		r, s.lastWidth = c.DecodeRune(s.rest(), 0)
		return run.Tuple(r, c.take(s, run.Int(s.lastWidth)).Len(), none)
	case library.ReadUntil:
		return c.readUntil(s)
	case library.ReadLine:
		if !c.has(s, run.Int(1)) {
			return run.Tuple(none, none, c.eof())
		}
		return run.Tuple(c.lent(c.line(s)), none, none)
	case library.ReadBinary:
		return c.readBinary(s)
	case library.ReadVarint:
		number, size := c.varint(s.rest())
		isRead := c.Decide(0, run.Test(run.Below(none, size)))
		c.take(s, run.Value{N: max(size.N, 0)})
		return run.Tuple(number, c.shortage(isRead, none))
	}
	return c.move(s)
}

// shortage returns the error of a function that has read n bytes, and had to read some.
func (c *call) shortage(isEnough bool, n run.Value) run.Value {
	if isEnough {
		return run.Value{}
	} else if n.N == 0 {
		return c.eof()
	}
	return c.world.sentinel(library.UnexpectedEOF)
}

func (c *call) readAt(s *stream, to, offset run.Value) run.Value {
	if !c.Decide(1, run.Test(run.AtMost(run.Value{}, offset))) {
		return run.Tuple(run.Value{}, newError())
	} else if !c.Decide(2, run.Test(run.AtMost(offset, s.content))) {
		return run.Tuple(run.Value{}, c.eof())
	}
	n := c.CopyInto(to, run.Sub(s.content, offset, s.content.Len()))
	return run.Tuple(n, c.shortage(n.N == to.N, run.Value{}))
}

// until returns the position of a byte in the rest of a stream, and whether it is there.
func (c *call) until(s *stream, delimiter byte) (run.Value, bool) {
	rest, needle := s.rest(), string([]byte{delimiter})
	at := c.position(rest, strings.Index(c.String(rest), needle), []string{needle})
	return at, c.Decide(0, run.Test(run.AtMost(run.Value{}, at)))
}

func (c *call) readUntil(s *stream) run.Value {
	at, isThere := c.until(s, byte(c.args[1].N))
	length, err := at.Plus(run.Int(1)), run.Value{}
	if !isThere {
		length, err = s.rest().Len(), c.eof()
	}
	return run.Tuple(c.result(c.Copy(c.take(s, length), 0)), err)
}

// line takes the next line, and returns it without its end.
func (c *call) line(s *stream) run.Value {
	at, isThere := c.until(s, '\n')
	if !isThere {
		return c.take(s, s.rest().Len())
	}
	line := c.take(s, at)
	if c.take(s, run.Int(1)); line.N > 0 && c.Element(line, int(line.N-1)).N == '\r' {
		return run.Sub(line, run.Value{}, line.Len().Minus(run.Int(1)))
	}
	return line
}

// move carries out the methods that look at a stream, or change its position.
func (c *call) move(s *stream) run.Value {
	var none run.Value
	switch c.Kind {
	case library.Rest:
		if c.Has(library.OnBytes) {
			return c.lent(s.rest())
		}
		return c.Copy(s.rest(), 0)
	case library.Remaining:
		return s.rest().Len()
	case library.Unread:
		width := max(c.Width, s.lastWidth)
		if s.lastWidth = 0; width == 0 || s.at.N < int64(width) {
			return newError()
		}
		c.take(s, run.Int(-width))
		return none
	case library.Seek:
		to := c.args[1].Plus([]run.Value{io.SeekStart: none, io.SeekCurrent: s.at, io.SeekEnd: s.content.Len()}[uint64(c.args[2].N)%3])
		if !c.Decide(0, run.Test(run.AtMost(none, to))) {
			return run.Tuple(none, newError())
		} else if s.at = to; !c.Decide(1, run.Test(run.AtMost(to, s.content))) {
			s.at = s.content.Len()
		}
		return run.Tuple(to, none)
	case library.Truncate:
		n := append(c.args[1:len(c.args):len(c.args)], none)[0]
		c.Need(run.AtMost(none, n))
		c.Need(run.AtMost(n, s.rest()))
		s.content, s.at = run.Clip(run.Sub(s.rest(), none, n)), none
		return none
	}
	return c.skip(s, c.args[1])
}

// skip carries out Peek, Next and Discard.
func (c *call) skip(s *stream, wanted run.Value) run.Value {
	if c.Kind == library.Next {
		c.Need(run.AtMost(run.Value{}, wanted))
	} else if !c.Decide(0, run.Test(run.AtMost(run.Value{}, wanted))) {
		return run.Tuple(run.Value{}, newError())
	}
	n := c.upTo(s, wanted)
	err := c.shortage(n.N == wanted.N, run.Value{})
	switch c.Kind {
	case library.Peek:
		return run.Tuple(c.lent(run.Sub(s.rest(), run.Value{}, n)), err)
	case library.Next:
		return c.take(s, n)
	}
	return run.Tuple(c.take(s, n).Len(), err)
}

// write adds to a buffer. Any other writer takes everything, and keeps nothing.
func (c *call) write() run.Value {
	text := c.args[1]
	switch c.Kind {
	case library.WriteByte:
		text = run.TextWith(string([]byte{byte(text.N)}), []*run.Form{text.Form}, nil)
	case library.WriteRune:
		text = run.EncodeRune(text)
	}
	if library.IsBufferMethod(c.name) {
		c.put(c.buffer(c.args[0]), text)
	}
	if c.Kind == library.WriteByte {
		return run.Value{}
	}
	return run.Tuple(text.Len(), run.Value{})
}

func (c *call) put(s *stream, text run.Value) {
	if s == nil {
		c.Abandon()
	}
	s.content = c.Append(s.content, text, 1)
}

func (c *call) copyStream() run.Value {
	from := c.reader(c.args[1])
	n, isEnough := from.rest().Len(), true
	if len(c.args) > 2 && c.Decide(0, run.Test(run.AtMost(c.args[2], run.Value{}))) {
		n = run.Value{}
	} else if len(c.args) > 2 {
		n = c.upTo(from, c.args[2])
		isEnough = n.N == c.args[2].N
	}
	c.Invoke(c.args[0], library.WriteMethod, c.lent(c.take(from, n)))
	return run.Tuple(n, c.shortage(isEnough, run.Value{}))
}
