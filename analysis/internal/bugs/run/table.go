package run

import "slices"

// A table is the content of a map, in the order of insertion.
type table struct {
	entries []*entry
	byKey   map[plainKey]*entry // for keys that are numbers, strings or pointers
	node    *Node               // that has supplied it
	size    *Form
}

type entry struct {
	key, value Value
	isDeleted  bool
}

type plainKey struct {
	n      int64
	text   string
	object Object
}

// plain returns what a key is looked up by, unless it has to be compared with each other key.
func (m *Machine) plain(key Value) (plainKey, bool) {
	switch object := key.Ref.(type) {
	case nil, *comparison:
		return plainKey{n: key.N}, key.N != 0
	case *view:
		return plainKey{text: m.String(key)}, key.N != 0
	case *Value:
		return plainKey{object: object}, true
	}
	return plainKey{}, false
}

func (m *Machine) find(t *table, key Value) *entry {
	m.steps += 2
	if plain, ok := m.plain(key); ok {
		return t.byKey[plain]
	}
	for _, e := range t.entries {
		// The zero of any type can be written in several ways.
		if _, isPlain := m.plain(e.key); !isPlain && m.Equal(e.key, key).N != 0 {
			return e
		}
	}
	return nil
}

// maxKeysTried is to how many keys of a map a search steers one lookup.
const maxKeysTried = 40

// lookup returns the value of a key, and whether it is there.
func (m *Machine) lookup(x, key Value) (value, found Value) {
	if x.Ref == nil {
		return Value{}, Value{}
	}
	t := as[*table](x)
	e := m.find(t, key)
	if found = Bool(e != nil); e != nil {
		value = m.Load(&e.value)
	}
	sources := []*Form{key.Form}
	_, isText := key.Ref.(*view)
	if isText {
		sources = m.Behind(key)
	}
	if t.node == nil && !slices.ContainsFunc(sources, (*Form).Varies) {
		return value, found
	}
	entries, content := t.entries, ""
	span, isLocated := m.Locate(key)
	if isText {
		content = m.String(key)
	}
	found = m.Steered(Derived, found.N, Range{0, 1}, func(Range) (ways []Way) {
		switch {
		case e != nil && isText && isLocated:
			return []Way{span.Replace(content + "b")}
		case e != nil:
			return []Way{ByGoal(key, key.N+1)}
		case t.node != nil:
			ways = append(ways, m.adding(t, key, content))
		}
		for _, other := range entries[:min(len(entries), maxKeysTried)] {
			if other.key.Ref == nil && !isText {
				ways = append(ways, ByGoal(key, other.key.N))
			} else if name, ok := other.key.Ref.(*view); ok && isLocated && name.array.text != nil {
				ways = append(ways, span.Replace(constantText(other.key)))
			}
		}
		return ways
	}, append(sources, t.size)...)
	m.Decide(0, found)
	return value, found
}

// lookupFor carries out x[key]. The zero that stands for a missing number rests on what decides that it is missing.
func (m *Machine) lookupFor(in *instr, x, key Value) Value {
	value, found := m.lookup(x, key)
	if found.N == 0 && in.shape.isMeasured() {
		value.Form = found.Form
	}
	if in.commaOK {
		return Tuple(value, found)
	}
	return value
}

// constantText is String for use after a run, of a string.
func constantText(v Value) string {
	at := viewOf(v)
	bytes := at.array.text.bytes
	return bytes[min(at.offset, int64(len(bytes))):min(at.offset+v.N, int64(len(bytes)))]
}

// adding returns the way that gives a map of the input one more entry.
func (m *Machine) adding(t *table, key Value, content string) Way {
	size := m.trace.Input.Of(t.node).N
	keyNode, _ := m.entryNodes(t.node, int(size))
	if keyNode.IsText = IsText(keyNode.Type); keyNode.IsText {
		return ByEdits(Resize(t.node, size+1), Splice(keyNode, 0, maxFiller, content))
	}
	return ByEdits(Resize(t.node, size+1), Set(keyNode, key.N))
}

func (m *Machine) update(t *table, key, value Value) {
	if e := m.find(t, key); e != nil {
		m.set(&e.value, value)
		return
	}
	e, before := &entry{key: key, value: value}, t.entries
	plain, isPlain := m.plain(key)
	if t.entries = append(t.entries, e); isPlain {
		if t.byKey == nil {
			t.byKey = map[plainKey]*entry{}
		}
		t.byKey[plain] = e
	}
	m.steps += 4
	m.OnUndo(func() {
		if t.entries = before; isPlain {
			delete(t.byKey, plain)
		}
	})
}

func (m *Machine) remove(t *table, e *entry) {
	before := t.entries
	m.Charge(len(before) / 4)
	t.entries, e.isDeleted = slices.DeleteFunc(slices.Clone(before), func(other *entry) bool { return other == e }), true
	plain, isPlain := m.plain(e.key)
	if isPlain {
		delete(t.byKey, plain)
	}
	m.OnUndo(func() {
		if t.entries, e.isDeleted = before, false; isPlain {
			t.byKey[plain] = e
		}
	})
}

// Size returns the length of a map.
func Size(x Value) Value {
	if t, ok := x.Ref.(*table); ok {
		return Value{N: int64(len(t.entries)), Form: t.size}
	}
	return Value{}
}

// Lookup returns the value of a key in a map, and whether it is there.
func (m *Machine) Lookup(x, key Value) (Value, bool) {
	value, found := m.lookup(x, key)
	return value, found.N != 0
}

// An iterator is the state of a range over a string or a map.
type iterator struct {
	over    Value
	entries []*entry
	at      Value
}

func (m *Machine) iterate(in *instr, x Value) Value {
	it := &iterator{over: x, at: m.marked(Value{}, Round)}
	if in.from.class == mapClass {
		if it.over = Size(x); x.Ref != nil {
			it.entries = as[*table](x).entries
		}
	}
	return Value{Ref: it}
}

func (m *Machine) next(in *instr, it *iterator) Value {
	for in.shape.class == mapClass && it.at.N < it.over.N && it.entries[it.at.N].isDeleted {
		it.at.N++
	}
	at := it.at
	more := Test(Below(at, it.over))
	switch {
	case more.N == 0:
		return Tuple(more, Value{}, Value{})
	case in.shape.class == mapClass:
		it.at.N++
		return Tuple(more, it.entries[at.N].key, m.Load(&it.entries[at.N].value))
	}
	r, width := m.DecodeRune(it.over, int(at.N))
	it.at.N += int64(width)
	return Tuple(more, at, r)
}
