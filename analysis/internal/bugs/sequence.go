package bugs

import (
	"go/types"
	"strings"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// sequence returns a slice, an array or a pointer to one as a slice.
func (m *machine) sequence(v value) slice {
	switch v := v.(type) {
	case aggregate:
		return m.elements(v.cell)
	case reference:
		return m.elements(m.pointee(v))
	}
	return as[slice](v)
}

func (m *machine) isPresent(s slice) boolean {
	if s.present != nil {
		return *s.present
	} else if s.array != nil && s.array.made {
		return boolean{is: true}
	}
	return m.isPositive(s.length)
}

// index checks an index against a length, and returns it.
func (m *machine) index(v ssa.Value, length integer, of *array) int {
	i := as[integer](m.get(v))
	m.check(append(ascending(i), condition{ir.Less(i.sym, length.sym), i.marks | length.marks})...)
	if of != nil && of.initial != nil && !i.sym.IsConst() {
		// Another element may lead elsewhere.
		m.note(event{kind: pin, instr: m.top().instr, taken: -2, flips: []wish{{goal: ir.Conj{ir.Equal(i.sym, length.sym.Plus(-1))}}}})
	}
	return i.small()
}

func (m *machine) makeSlice(v *ssa.MakeSlice) slice {
	s := slice{length: as[integer](m.get(v.Len)), capacity: as[integer](m.get(v.Cap))}
	m.check(ascending(s.length, s.capacity)...)
	s.capacity.small()
	s.array = &array{elem: m.core(v.Type()).(*types.Slice).Elem(), made: true}
	return s
}

func (m *machine) reslice(v *ssa.Slice) value {
	t, isText := m.get(v.X).(text)
	s := slice{length: t.length, capacity: t.length}
	if !isText {
		s = m.sequence(m.get(v.X))
	}
	bounds, written := []integer{{}, s.length, s.capacity}, []integer(nil)
	for i, bound := range []ssa.Value{v.Low, v.High, v.Max} {
		if bound != nil {
			bounds[i] = as[integer](m.get(bound))
			written = append(written, bounds[i])
		}
	}
	if v.High != nil {
		m.check(ascending(append(written, s.capacity)...)...)
	} else if written != nil {
		m.check(ascending(append(written, s.length)...)...)
	}
	low := bounds[0].small()
	if isText {
		return text{s: t.s[low:bounds[1].small()], length: bounds[1].sub(bounds[0]), node: t.node, offset: t.offset + low}
	}
	return slice{array: s.array, offset: s.offset + low, length: bounds[1].sub(bounds[0]), capacity: bounds[2].sub(bounds[0])}
}

// roomy returns a new slice whose capacity is no less than the runtime would give it.
func roomy(a *array, length integer) slice {
	a.made = true
	return slice{array: a, length: length, capacity: length.add(constant64(int64(max(32, length.small()/4))))}
}

func (m *machine) affordable(length integer) int {
	if m.steps += length.small() / 8; length.small() > maxLength || m.steps > maxSteps {
		abandon()
	}
	return length.small()
}

// textOf returns a string, or the content of a slice of bytes.
func (m *machine) textOf(v value) text {
	s, ok := v.(slice)
	if !ok {
		return as[text](v)
	}
	n := m.affordable(s.length)
	if a := s.array; a != nil && a.bytes != nil && !a.written && s.offset+n <= len(a.bytes.s) {
		return text{a.bytes.s[s.offset : s.offset+n], s.length, a.bytes.node, a.bytes.offset + s.offset, a.bytes.lead}
	}
	bytes, sources := make([]byte, n), []ir.Var(nil)
	for i := range bytes {
		b := as[integer](m.read(m.element(s, i)))
		bytes[i], sources = byte(b.small()), b.sym.AppendVars(sources)
	}
	return m.dependent(text{s: string(bytes), length: s.length}, sources)
}

// dependent returns t, whose content depends on some atoms although its length may not.
func (m *machine) dependent(t text, sources []ir.Var) text {
	if len(sources) > 0 && t.length.sym.IsConst() {
		length := m.newAtom(atom{class: defined, value: t.length.n, limits: interval.Point(t.length.n), sources: sources})
		m.define(ir.Equal(length.sym, t.length.sym))
		t.length = length
	}
	return t
}

func bytesOf(t text) slice { return roomy(&array{elem: types.Typ[types.Byte], bytes: &t}, t.length) }

func (m *machine) concatenate(x, y text) text {
	if m.affordable(x.length.add(y.length)); x.s == "" && x.node == nil {
		return y
	}
	return text{s: x.s + y.s, length: x.length.add(y.length)}
}

func (m *machine) convert(v ssa.Value, x value) value {
	to := m.core(v.Type())
	switch x := x.(type) {
	case integer:
		if gotype.String(to) {
			n, _ := x.n.Int64()
			s := string(rune(max(min(n, utf8.MaxRune+1), -1)))
			return m.dependent(literalText(s), sourcesOf(x))
		} else if basic, ok := to.(*types.Basic); !ok || basic.Info()&(types.IsInteger|types.IsFloat) == 0 {
			abandon()
		}
		m.converted[v] = x
		return m.convertNumber(x, v.Type())
	case float:
		return m.convertNumber(x, v.Type())
	case text:
		if s, ok := to.(*types.Slice); ok && !hasContent(s) {
			return m.runes(x, s.Elem())
		} else if ok {
			return bytesOf(x)
		}
	case slice:
		return m.convertSlice(x, v.Type())
	case reference:
		if _, changesTypeOnly := v.(*ssa.ChangeType); !changesTypeOnly {
			abandon() // to or from unsafe.Pointer
		}
	}
	return x
}

func (m *machine) convertSlice(s slice, to types.Type) value {
	if t := gotype.ArrayOf(m.core(to)); t != nil {
		m.check(condition{ir.LessEq(ir.Const(t.Len()), s.length.sym), s.length.marks})
		c := &cell{t: t, array: &array{elem: t.Elem(), cells: map[int]*cell{}}}
		for i := range m.affordable(constant64(t.Len())) {
			c.array.cells[i], s.array.written = m.element(s, i), true
		}
		if gotype.Pointee(m.core(to)) == nil {
			return m.read(c)
		}
		return pointerTo(c)
	} else if !gotype.String(m.core(to)) {
		return s
	} else if s.array == nil || hasContent(types.NewSlice(m.core(s.array.elem))) {
		return m.textOf(s)
	}
	runes := make([]rune, m.affordable(s.length))
	for i := range runes {
		n, _ := as[integer](m.read(m.element(s, i))).n.Int64()
		runes[i] = rune(n)
	}
	t := literalText(string(runes))
	t.length = m.newAtom(atom{class: unsure, value: t.length.n, limits: interval.Unsigned(62), sources: sourcesOf(s)})
	return t
}

// runeCount returns that of t, as an atom that can be changed by putting wider or more runes in t.
func (m *machine) runeCount(t text) integer {
	count := constant64(int64(utf8.RuneCountInString(t.s)))
	if t.length.sym.IsConst() {
		return count
	}
	count = m.newAtom(atom{class: defined, value: count.n, limits: interval.Unsigned(62), sources: sourcesOf(t), adjust: func(n int64) []edit {
		var b strings.Builder
		for ; n > 0; n-- {
			b.WriteString([]string{"a", "é", "世", "𝄞"}[min(max(len(t.s)-b.Len()-int(n), 0), 3)])
		}
		return t.replace(0, len(t.s), b.String())
	}})
	most, _ := count.sym.Scale(interval.FromInt64(utf8.UTFMax))
	m.define(ir.LessEq(count.sym, t.length.sym), ir.LessEq(t.length.sym, most))
	return count
}

func (m *machine) runes(t text, elem types.Type) slice {
	s, i := roomy(&array{elem: elem}, m.runeCount(t)), 0
	for offset := range t.s {
		m.element(s, i).content, _ = m.runeAt(t, offset)
		i++
	}
	m.affordable(s.length)
	return s
}

func (m *machine) runeAt(t text, offset int) (integer, int) {
	r, size := utf8.DecodeRuneInString(t.s[offset:])
	first := m.byteAt(t, offset)
	if t.node == nil && first.sym.IsConst() {
		return constant64(int64(r)), size
	}
	return m.newAtom(atom{class: m.atoms[first.sym.Terms[0].Var].class, value: interval.FromInt64(int64(r)), limits: interval.Of(0, utf8.MaxRune),
		sources: sourcesOf(first), maker: m.top().instr, adjust: func(n int64) []edit { return t.replace(offset, offset+size, string(rune(n))) }}), size
}

func (m *machine) next(v *ssa.Next, it *iterator) value {
	results := v.Type().(*types.Tuple)
	position := func(limits interval.Interval) integer {
		r := &round{value: ir.Const(int64(it.at)), head: v.Block(), frame: m.top(), number: it.at, advances: it.at, trend: 1}
		return m.newAtom(atom{class: counter, value: r.value.Const, limits: limits, loop: r})
	}
	if t, ok := it.over.(text); ok {
		offset := position(interval.Unsigned(62))
		more := m.test(ir.Less(offset.sym, t.length.sym), 0)
		if !more.is {
			return tuple{more, integer{}, integer{}}
		}
		r, size := m.runeAt(t, it.at)
		it.at += size
		return tuple{more, offset, r}
	}
	entries := as[reference](it.over).table
	if entries == nil {
		entries = new(table)
	}
	more := m.test(ir.Less(position(interval.Unsigned(62)).sym, entries.size.sym), 0)
	if m.inexact = m.inexact || len(entries.keys) > 1; !more.is || it.at >= len(entries.keys) {
		more.is = false
		return tuple{more, m.zero(results.At(1).Type()), m.zero(results.At(2).Type())}
	}
	it.at++
	return tuple{more, entries.keys[it.at-1], entries.values[it.at-1]}
}
