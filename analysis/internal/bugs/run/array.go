package run

import (
	"maps"
	"slices"
)

// An array holds elements. They come into being a page at a time, so that its size costs nothing.
// Until then an element is a byte of the text, a part of the node, or zero.
type array struct {
	size int64
	text *text
	node *Node

	near [][]Value // by the number of the page
	far  map[int64][]Value
}

const (
	pageSize  = 16
	nearPages = 256
)

// A view is the place of a string or slice in an array.
type view struct {
	array  *array
	offset int64
	spare  Value // the capacity less the length
}

func (a *array) isUntouched() bool { return a.near == nil && a.far == nil }

func (a *array) page(number int64) []Value {
	if number < int64(len(a.near)) {
		return a.near[number]
	} else if a.far == nil {
		return nil
	}
	return a.far[number]
}

func (a *array) setPage(number int64, page []Value) {
	if number >= nearPages {
		if a.far == nil {
			a.far = map[int64][]Value{}
		}
		a.far[number] = page
		return
	}
	if missing := int(number) + 1 - len(a.near); missing > 0 {
		a.near = append(a.near, make([][]Value, missing)...)
	}
	a.near[number] = page
}

// initial returns an element that is on no page.
func (m *Machine) initial(a *array, i int64) Value {
	switch {
	case a.text != nil:
		return m.byteOf(a.text, i)
	case a.node != nil:
		return Pending(m.elementNode(a.node, i))
	}
	return Value{}
}

// peek returns an element, which may be pending, and is not copied.
func (m *Machine) peek(a *array, i int64) Value {
	if page := a.page(i / pageSize); page != nil {
		return page[i%pageSize]
	}
	return m.initial(a, i)
}

// cellAt returns the variable of an element.
func (m *Machine) cellAt(a *array, i int64) *Value {
	page := a.page(i / pageSize)
	if page == nil {
		first := i - i%pageSize
		page = make([]Value, min(pageSize, a.size-first))
		if m.steps += len(page) / 4; a.text != nil || a.node != nil {
			for k := range page {
				page[k] = m.initial(a, first+int64(k))
			}
		}
		a.setPage(i/pageSize, page)
	}
	return &page[i%pageSize]
}

// addressOf is cellAt for the program, which mostly takes the address of a byte in order to store to it.
func (m *Machine) addressOf(a *array, i int64) *Value {
	a.noteWritten()
	return m.cellAt(a, i)
}

// elementAt returns a copy of an element.
func (m *Machine) elementAt(a *array, i int64) Value {
	v := m.peek(a, i)
	switch object := v.Ref.(type) {
	case *Node:
		return m.copied(m.Supply(object))
	case *record, *array:
		return m.copied(v)
	}
	return v
}

func (m *Machine) put(a *array, i int64, v Value) {
	isBlank := a.text == nil && a.node == nil && a.page(i/pageSize) == nil
	if !isBlank || v != (Value{}) {
		a.noteWritten()
		m.Store(m.cellAt(a, i), v)
	}
}

func (a *array) noteWritten() {
	if a.text != nil && a.text.node != nil && a.text.isOriginal {
		a.text.node.IsWritten = true
	}
}

// pages returns the numbers of the pages that have come into being, in order.
func (a *array) pages() (numbers []int64) {
	for number, page := range a.near {
		if page != nil {
			numbers = append(numbers, int64(number))
		}
	}
	if a.far != nil {
		numbers = append(numbers, slices.Sorted(maps.Keys(a.far))...)
	}
	return numbers
}

func (m *Machine) copiedArray(a *array) *array {
	clone := &array{size: a.size, text: a.text, node: a.node}
	for _, number := range a.pages() {
		page := slices.Clone(a.page(number))
		m.Charge(len(page) / 2)
		for i, element := range page {
			page[i] = m.copied(element)
		}
		clone.setPage(number, page)
	}
	return clone
}

// storeElements makes to hold what the array v does.
func (m *Machine) storeElements(to *array, v Value) {
	from, _ := v.Ref.(*array)
	if from == nil || from.size != to.size {
		from = &array{size: to.size}
	}
	m.copyElements(view{array: to}, view{array: from}, to.size)
}

// maxCopied is how many elements a run copies at once.
const maxCopied = 1 << 17

func (m *Machine) copyElements(to, from view, n int64) {
	if head, ok := writtenPart(to, from, n); ok {
		m.clearElements(view{array: to.array, offset: to.offset + head}, n-head)
		n = head
	}
	if n > maxCopied {
		panic(unsupported{})
	}
	m.Charge(int(n / pageSize))
	backward := to.array == from.array && to.offset > from.offset
	for k := range n {
		if backward {
			k = n - 1 - k
		}
		v := m.peek(from.array, from.offset+k)
		if v != (Value{}) {
			m.Charge(1)
		}
		m.put(to.array, to.offset+k, v)
	}
}

// minSkipped is from which length on the zeros that pad an input are not copied one by one. A search can then no longer steer them.
const minSkipped = 2048

// writtenPart returns how much of a long text has to be copied to a plain array, since the rest is zero.
func writtenPart(to, from view, n int64) (int64, bool) {
	if n < minSkipped || from.array.text == nil || !from.array.isUntouched() || to.array.text != nil || to.array.node != nil {
		return 0, false
	}
	const steerable = 64
	return min(max(int64(len(from.array.text.bytes))-from.offset, 0)+steerable, n), true
}

// clearElements makes some elements of a plain array zero.
func (m *Machine) clearElements(at view, n int64) {
	for _, number := range at.array.pages() {
		m.Charge(1)
		for i := max(number*pageSize, at.offset); i < min((number+1)*pageSize, at.offset+n); i++ {
			m.put(at.array, i, Value{})
		}
	}
}

// arrayIn returns the array in a variable.
func (m *Machine) arrayIn(cell *Value, size int64) *view {
	if m.Read(cell).Ref == nil {
		m.set(cell, Value{Ref: &array{size: size}})
	}
	// A pointer that was made from a slice shares its elements.
	if v, ok := cell.Ref.(*view); ok {
		return v
	}
	a := as[*array](*cell)
	if a.size != size {
		panic(unsupported{})
	}
	return &view{array: a}
}

// SliceOfArray returns all elements of the array in a variable.
func (m *Machine) SliceOfArray(cell *Value, size int64) Value {
	whole := m.arrayIn(cell, size)
	return Value{N: size, Ref: &view{array: whole.array, offset: whole.offset}}
}

// viewOf returns that of a string or slice, which has an empty one if it is nil.
func viewOf(v Value) view {
	if v.Ref == nil {
		return view{}
	}
	return *as[*view](v)
}

// Element returns a copy of an element of a string or slice, which must have it.
func (m *Machine) Element(list Value, i int) Value {
	v := as[*view](list)
	return m.elementAt(v.array, v.offset+int64(i))
}

// Elements returns copies of all elements of a string or slice.
func (m *Machine) Elements(list Value) []Value {
	m.Charge(int(list.N))
	all := make([]Value, list.N)
	for i := range all {
		all[i] = m.Element(list, i)
	}
	return all
}

// SetElement changes an element of a slice, which must have it.
func (m *Machine) SetElement(list Value, i int, element Value) {
	v := as[*view](list)
	m.put(v.array, v.offset+int64(i), element)
}

// List returns a new slice, which is nil if it has no elements. The form is that of its length.
func (m *Machine) List(elements []Value, form *Form) Value {
	if len(elements) == 0 {
		return Value{Form: form}
	}
	list := m.Make(Value{N: int64(len(elements)), Form: form}, Value{})
	for i, element := range elements {
		m.SetElement(list, i, element)
	}
	return list
}

// Make returns a slice of zeros.
func (m *Machine) Make(length, spare Value) Value {
	m.steps += 2
	return Value{length.N, length.Form, &view{&array{size: length.N + spare.N}, 0, spare}}
}
