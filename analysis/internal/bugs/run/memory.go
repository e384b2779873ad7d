package run

import "slices"

// A record is the fields of a struct.
type record struct {
	fields []Value

	// The fields that call has not looked at, by the bits of seen, are as an earlier call has left them.
	call int32
	seen uint64

	isInitial bool // the package's initializer has made it, or the struct that it is a copy of
}

// A write is what a variable held before a store. A run undoes its writes, since it shares the package's variables with the next.
type write struct {
	cell *Value
	old  Value
}

func (m *Machine) set(cell *Value, v Value) {
	m.writes = append(m.writes, write{cell, *cell})
	*cell = v
}

// OnUndo has a change to an object undone at the end of the run.
func (m *Machine) OnUndo(undo func()) { m.undos = append(m.undos, undo) }

func (m *Machine) undo() {
	for _, w := range slices.Backward(m.writes) {
		*w.cell = w.old
	}
	for _, undo := range slices.Backward(m.undos) {
		undo()
	}
	m.writes, m.undos = m.writes[:0], m.undos[:0]
}

// Cell returns the variable that a pointer points to. The program panics if it is nil.
func (m *Machine) Cell(pointer Value) *Value {
	if cell, ok := pointer.Ref.(*Value); ok {
		return cell
	}
	m.needPresent(pointer)
	return as[*Value](pointer)
}

// needPresent makes the program panic if v is nil, and notes how the input could avoid that.
func (m *Machine) needPresent(v Value) {
	if v.Ref == nil {
		m.Need(ConstraintOf(IsPresent(v)))
	}
}

// supplied returns v, or the value that it stands for if it is pending.
func (m *Machine) supplied(v Value) Value {
	if n, isPending := v.Ref.(*Node); isPending {
		return m.Supply(n)
	}
	return v
}

// Read returns the value that a variable holds, without copying a struct or an array.
func (m *Machine) Read(cell *Value) Value {
	if n, isPending := cell.Ref.(*Node); isPending {
		m.set(cell, m.copied(m.Supply(n)))
	}
	return *cell
}

// Load returns a copy of the value that a variable holds.
func (m *Machine) Load(cell *Value) Value {
	switch cell.Ref.(type) {
	case *Node, *record, *array:
		return m.copied(m.Read(cell))
	}
	return *cell
}

// copied returns v with its own fields and elements.
func (m *Machine) copied(v Value) Value {
	switch object := v.Ref.(type) {
	case *record:
		clone := &record{make([]Value, len(object.fields)), object.call, object.seen, object.isInitial}
		m.steps += len(object.fields) / 2
		for i, field := range object.fields {
			clone.fields[i] = m.copied(field)
		}
		v.Ref = clone
	case *array:
		v.Ref = m.copiedArray(object)
	}
	return v
}

// Store puts v into a variable. Its fields and elements stay where they are, since there may be pointers to them.
func (m *Machine) Store(cell *Value, v Value) {
	switch old := cell.Ref.(type) {
	case *record:
		m.storeFields(old, m.supplied(v))
	case *array:
		m.storeElements(old, m.supplied(v))
	default:
		m.set(cell, m.copied(v))
	}
}

func (m *Machine) storeFields(to *record, v Value) {
	from, _ := v.Ref.(*record)
	if from == nil || len(from.fields) != len(to.fields) {
		from = m.newRecord(len(to.fields))
	}
	to.call, to.seen = from.call, from.seen
	m.steps += len(to.fields) / 2
	for i, field := range from.fields {
		m.Store(&to.fields[i], field)
	}
}

func (m *Machine) newRecord(fields int) *record {
	m.steps += fields / 4
	return &record{make([]Value, fields), m.call, ^uint64(0), m.isInitializing()}
}

// Struct returns a struct with some fields, which an earlier call has left as they are.
func (m *Machine) Struct(fields []Value) Value {
	return Value{Ref: &record{fields: fields, call: -1}}
}

// FieldOf returns a field of the struct in a variable, which has count of them.
func (m *Machine) FieldOf(cell *Value, index, count int) *Value {
	return &m.recordIn(cell, count).fields[index]
}

func (m *Machine) recordIn(cell *Value, count int) *record {
	r, ok := cell.Ref.(*record)
	if !ok {
		if m.Read(cell).Ref == nil {
			m.set(cell, Value{Ref: m.newRecord(count)})
		}
		r = as[*record](*cell)
	}
	if len(r.fields) != count {
		panic(unsupported{})
	}
	return r
}

// fieldAddress is FieldOf for the program. It marks a number that an earlier call has left.
func (m *Machine) fieldAddress(pointer Value, index, count int, field shape) *Value {
	r := m.recordIn(m.Cell(pointer), count)
	if r.call != m.call {
		r.call, r.seen = m.call, 0
	}
	cell, bit := &r.fields[index], uint64(1)<<(index%64)
	isOfTable := r.isInitial && cell.N != 0 // the source states it, and no call has left it there
	if r.seen&bit == 0 && !isOfTable {
		r.seen |= bit
		m.markKept(cell, field)
	}
	return cell
}

func (m *Machine) markKept(cell *Value, s shape) {
	_, isPending := cell.Ref.(*Node)
	switch {
	case isPending:
	case s.isMeasured():
		v := *cell
		v.Form = v.Form.Without(func(a *Atom) bool { return a.Kind == Kept || a.Kind == Round })
		m.set(cell, m.marked(v, Kept))
	case s.class == structClass && cell.Ref == nil && m.instr.inner > 0:
		m.set(cell, m.Struct(make([]Value, m.instr.inner)))
	}
}

// maxWithin is how many steps deep Within looks.
const maxWithin = 3

// Within returns what a value depends on, and what the values do that it holds or points to nearby.
// A part of the input that has not been read is represented by an atom that stands for all of it.
func (m *Machine) Within(v Value) []*Form { return m.within(v, maxWithin, nil) }

func (m *Machine) within(v Value, depth int, forms []*Form) []*Form {
	if m.steps++; depth < 0 {
		return forms
	}
	switch object := v.Ref.(type) {
	case *Node:
		return append(forms, m.atomOf(object, Presence, 1, Only(1)).Form)
	case *view:
		if forms = append(forms, m.Behind(v)...); v.N > 0 && object.array.text == nil && object.array.node == nil {
			forms = m.within(m.peek(object.array, object.offset), depth-1, forms)
		}
		return forms
	case *Value:
		forms = m.within(*object, depth-1, forms)
	case *Boxed:
		forms = m.within(object.Value, depth, forms)
	case *record:
		for _, field := range object.fields {
			if _, isPending := field.Ref.(*Node); !isPending {
				forms = m.within(field, depth-1, forms)
			}
		}
	}
	if v.Form.Varies() {
		forms = append(forms, v.Form)
	}
	return forms
}

// field returns a field of a struct that is in no variable.
func (m *Machine) field(v Value, index, count int, s shape) Value {
	if v.Ref == nil {
		return Value{}
	}
	return m.Load(m.fieldAddress(Value{Ref: &v}, index, count, s))
}
