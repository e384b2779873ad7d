package run

import (
	"strings"
	"unicode/utf8"
)

// A text is the bytes of a string, or those that an array starts out with. Past their end come zeros.
type text struct {
	bytes string
	forms []*Form // by offset; if there is a node, filled in when first asked for
	node  *Node   // that the bytes are the setting of

	run        int  // that has supplied it
	isOriginal bool // the array is the one that the input has supplied, and no copy
}

// maxFormed is up to which offset the bytes of an input can be steered.
const maxFormed = 1 << 14

func (m *Machine) byteOf(t *text, i int64) (b Value) {
	if i < int64(len(t.bytes)) {
		b.N = int64(t.bytes[i])
	}
	if i < int64(len(t.forms)) {
		if t.forms[i] == nil && t.node != nil {
			v, atom := m.NewAtom(Byte, b.N, Range{0, 255})
			atom.Node, atom.Offset, t.forms[i], t.node.IsRead = t.node, int(i), v.Form, true
			if t.run != m.runs {
				m.OnUndo(func() { t.forms[i] = nil })
			}
		}
		b.Form = t.forms[i]
	}
	return b
}

// Text returns a constant string.
func Text(s string) Value { return TextWith(s, nil, nil) }

// TextWith returns a string, or a slice of bytes without spare capacity, with the forms of its bytes and of its length.
func TextWith(s string, forms []*Form, length *Form) Value {
	all := new(struct {
		view
		array array
		text  text
	})
	all.text = text{bytes: s, forms: forms}
	all.array = array{size: int64(len(s)), text: &all.text}
	all.view.array = &all.array
	return Value{int64(len(s)), length, &all.view}
}

// String returns the content of a string, or of a slice of bytes.
func (m *Machine) String(v Value) string {
	if v.N == 0 {
		return ""
	}
	at := as[*view](v)
	m.Charge(int(v.N / 32))
	if t := at.array.text; t != nil && at.array.isUntouched() && at.offset+v.N <= int64(len(t.bytes)) {
		if t.node != nil {
			t.node.IsRead = true
		}
		return t.bytes[at.offset : at.offset+v.N]
	}
	m.Charge(int(v.N / 4))
	content := make([]byte, v.N)
	for i := range content {
		content[i] = byte(m.elementAt(at.array, at.offset+int64(i)).N)
	}
	return string(content)
}

// FormsOf returns those of the bytes of a text, or nil if all are constants.
func (m *Machine) FormsOf(v Value) (forms []*Form) {
	if v.N == 0 {
		return nil
	}
	at := as[*view](v)
	if t := at.array.text; t != nil && t.forms == nil && at.array.isUntouched() {
		return nil
	}
	m.Charge(int(v.N / 4))
	for i := range v.N {
		if form := m.elementAt(at.array, at.offset+i).Form; form != nil {
			if forms == nil {
				forms = make([]*Form, v.N)
			}
			forms[i] = form
		}
	}
	return forms
}

// Copy returns the bytes of a text as a new string, or as a new slice with some spare capacity.
func (m *Machine) Copy(v Value, spare int64) Value {
	from := viewOf(v)
	if from.array == nil || from.array.text == nil || !from.array.isUntouched() {
		from = viewOf(TextWith(m.String(v), m.FormsOf(v), nil))
	}
	shared := from.array.text
	if shared.isOriginal {
		shared = &text{bytes: shared.bytes, forms: shared.forms, node: shared.node, run: shared.run}
	}
	m.steps += 2
	return Value{v.N, v.Form, &view{&array{size: from.offset + v.N + spare, text: shared}, from.offset, Value{N: spare}}}
}

// Concat returns the string that has some texts one after another.
func (m *Machine) Concat(parts ...Value) Value {
	var content strings.Builder
	var forms []*Form
	var length *Form
	var sole Value
	for _, part := range parts {
		if length = m.combine(1, length, 1, part.Form); part.N > sole.N || sole.Ref == nil {
			sole = part
		}
		content.WriteString(m.String(part))
	}
	if int64(content.Len()) == sole.N && sole.Ref != nil {
		sole.Form = length
		return m.Copy(sole, 0)
	}
	offset := 0
	for _, part := range parts {
		if some := m.FormsOf(part); some != nil {
			if forms == nil {
				forms = make([]*Form, content.Len())
			}
			copy(forms[offset:], some)
		}
		offset += int(part.N)
	}
	m.Charge(2 + content.Len()/8)
	return TextWith(content.String(), forms, length)
}

// Sub returns a stretch of a string or slice, which must have it. It keeps the capacity.
func Sub(v, from, to Value) Value {
	length := to.Minus(from)
	if v.Ref == nil {
		return length
	}
	at := as[*view](v)
	return Value{length.N, length.Form, &view{at.array, at.offset + from.N, at.spare.Plus(v.Len().Minus(to))}}
}

// Clip returns a slice without its spare capacity.
func Clip(v Value) Value {
	if at, ok := v.Ref.(*view); ok {
		v.Ref = &view{array: at.array, offset: at.offset}
	}
	return v
}

// A Span is a stretch of a text of the input.
type Span struct {
	Node     *Node
	From, To int
}

// Replace returns the way that puts other text in the place of s.
func (s Span) Replace(text string) Way { return ByEdits(Splice(s.Node, s.From, s.To, text)) }

// Part returns a stretch of s, by offsets from its start.
func (s Span) Part(from, to int) Span {
	return Span{s.Node, min(s.From+from, s.To), min(s.From+to, s.To)}
}

// Len returns the number of bytes in s.
func (s Span) Len() int { return s.To - s.From }

// maxUnplaced is how many bytes at either end of a text may be of the program's own, for it still to be located.
const maxUnplaced = 8

// Locate returns the stretch of the input that a text has come from.
func (m *Machine) Locate(v Value) (Span, bool) {
	at, _ := v.Ref.(*view)
	if at != nil && at.array.text != nil && at.array.text.node != nil && at.array.isUntouched() {
		return Span{at.array.text.node, int(at.offset), int(at.offset + v.N)}, true
	}
	length := v.Form.Sole()
	if length != nil && length.Span.Node != nil && length.Value == v.N {
		return length.Span, true
	}
	source := func(i int64) *Atom {
		if at == nil || at.offset+i < 0 || at.offset+i >= at.array.size {
			return nil
		} else if a := m.peek(at.array, at.offset+i).Form.Sole(); a != nil && a.Kind == Byte {
			return a
		}
		return nil
	}
	var first, last *Atom
	for i := range min(v.N, maxUnplaced) {
		if first == nil {
			first = source(i)
		}
		if last == nil {
			last = source(v.N - 1 - i)
		}
	}
	if first != nil && last != nil && first.Node == last.Node && first.Offset <= last.Offset {
		return Span{first.Node, first.Offset, last.Offset + 1}, true
	} else if before := source(-1); v.N == 0 && before != nil {
		return Span{before.Node, before.Offset + 1, before.Offset + 1}, true
	} else if length != nil && length.Kind == Length && length.Node.IsText {
		return Span{length.Node, 0, int(length.Value)}, true
	}
	return Span{}, false
}

// Behind returns what the content and the length of a text depend on, or nil for a constant.
func (m *Machine) Behind(v Value) (forms []*Form) {
	if v.Form.Varies() {
		forms = append(forms, v.Form)
	}
	at, _ := v.Ref.(*view)
	if at == nil || v.N == 0 {
		return forms
	} else if t := at.array.text; t != nil && at.array.isUntouched() && (t.forms == nil || t.node != nil && forms != nil) {
		return forms
	}
	if at.array.node != nil {
		return forms
	}
	var previous *Node
	for i := range min(v.N, pageSize*4) {
		form := m.peek(at.array, at.offset+i).Form
		if a := form.Sole(); form.Varies() && (a == nil || a.Node == nil || a.Node != previous) {
			if forms = append(forms, form); a != nil {
				previous = a.Node
			}
		}
	}
	return forms
}

// DecodeRune returns the rune that starts at an offset of a text, and its width.
func (m *Machine) DecodeRune(v Value, offset int) (Value, int) {
	first := m.Element(v, offset)
	r, width := rune(first.N), 1
	if r >= utf8.RuneSelf {
		r, width = utf8.DecodeRuneInString(m.String(Sub(v, Int(offset), Int(min(offset+utf8.UTFMax, int(v.N))))))
	}
	source := first.Form.Sole()
	if source == nil || source.Kind != Byte {
		return Value{N: int64(r), Form: first.Form}, width
	}
	decoded, a := m.NewAtom(Byte, int64(r), Range{0, utf8.MaxRune})
	a.Node, a.Offset = source.Node, source.Offset
	a.Steer = func(want Range) []Way {
		return []Way{Span{a.Node, a.Offset, a.Offset + width}.Replace(string(rune(want.Nearest(a.Value))))}
	}
	return decoded, width
}

// EncodeRune returns the string of a rune.
func EncodeRune(r Value) Value {
	s := string(utf8.RuneError)
	if r.N == int64(rune(r.N)) {
		s = string(rune(r.N))
	}
	if r.Form == nil {
		return Text(s)
	}
	forms := make([]*Form, len(s))
	forms[0] = r.Form
	return TextWith(s, forms, nil)
}

// RuneCount returns the number of runes in a text: its length, less the further bytes of wide runes.
func (m *Machine) RuneCount(v Value) Value {
	content := m.String(v)
	count := Value{N: int64(utf8.RuneCountInString(content)), Form: v.Form}
	span, ok := m.Locate(v)
	if !ok {
		return count
	}
	kind := Result
	if count.N == v.N {
		kind = Derived // it has found nothing that the caller must handle
	}
	further := m.Steered(kind, v.N-count.N, Range{0, maxWritten}, func(want Range) []Way {
		const wide = "世"
		runes := int(want.Nearest(v.N-count.N)+1) / (len(wide) - 1)
		return []Way{
			span.Replace(strings.Repeat(wide, runes) + strings.Repeat("a", max(span.Len()-runes*len(wide), 0))),
			span.Part(0, 1).Replace("é"),
		}
	}, m.Behind(v)...)
	return v.Len().Minus(further)
}
