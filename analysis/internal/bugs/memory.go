package bugs

import (
	"go/types"
)

func (m *machine) read(c *cell) value {
	switch m.core(c.t).(type) {
	case *types.Struct, *types.Array:
		return aggregate{c.clone()}
	}
	if c.content == nil && c.node != nil {
		c.content = m.supplied(c.node)
	} else if c.content == nil {
		return m.zero(c.t)
	}
	return c.content
}

// load is read for an instruction.
func (m *machine) load(c *cell) value {
	switch v := m.read(c).(type) {
	case integer:
		v.marks |= viaMemory
		return v
	case slice:
		v.length.marks, v.capacity.marks = v.length.marks|viaMemory, v.capacity.marks|viaMemory
		return v
	case text:
		v.length.marks |= viaMemory
		return v
	default:
		return v
	}
}

func (m *machine) write(c *cell, v value) {
	if whole, ok := v.(aggregate); ok {
		c.overwrite(whole.cell)
	} else {
		c.content = v
	}
}

func (m *machine) field(c *cell, i int) *cell {
	s, ok := m.core(c.t).(*types.Struct)
	if !ok {
		abandon()
	}
	if c.fields == nil {
		c.fields = make([]*cell, s.NumFields())
	}
	if c.fields[i] == nil {
		c.fields[i] = &cell{t: s.Field(i).Type(), node: c.node.field(i, s.Field(i).Type())}
	}
	return c.fields[i]
}

// elements returns all of the array c.
func (m *machine) elements(c *cell) slice {
	t, ok := m.core(c.t).(*types.Array)
	if !ok {
		abandon()
	}
	if c.array == nil {
		c.array = &array{elem: t.Elem(), node: c.node}
	}
	return slice{array: c.array, length: constant64(t.Len()), capacity: constant64(t.Len())}
}

func (m *machine) element(s slice, i int) *cell {
	a := s.array
	if i += s.offset; a.cells[i] == nil {
		c := &cell{t: a.elem, node: a.node.child(step{kind: toElement, index: i}, a.elem)}
		if a.bytes != nil {
			c.content = m.byteAt(*a.bytes, i)
		} else if a.initial != nil {
			m.initialize(c, part(a.initial, i), a.deeply)
		}
		if a.cells == nil {
			a.cells = map[int]*cell{}
		}
		a.cells[i] = c
	}
	return a.cells[i]
}

// pointee returns what a pointer points to. A run that follows nil is of no use.
func (m *machine) pointee(v value) *cell {
	r := as[reference](v)
	if r.cell == nil {
		m.note(event{kind: shape, instr: m.top().instr, flips: r.present.flips})
		abandon()
	}
	return r.cell
}

// contents lists the values in c, and in its fields, that have come into being.
func (c *cell) contents() (values []value) {
	if c == nil {
		return nil
	} else if c.content != nil {
		return []value{c.content}
	}
	for _, field := range c.fields {
		values = append(values, field.contents()...)
	}
	return values
}
