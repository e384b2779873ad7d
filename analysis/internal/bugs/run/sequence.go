package run

import "math"

// Each function here checks the parts of its goal in the order in which package lower lists them.

// bound returns an index or size as a signed number. One of 2^63 or more is too large for anything.
func bound(v Value, s shape) Value {
	if v.N < 0 && s.class == unsignedClass {
		v.N = math.MaxInt64
	}
	return v
}

// sequenceOf returns a string or slice as it is, and a slice of the array that x is or points to.
func (m *Machine) sequenceOf(x Value, in *instr) Value {
	switch in.from.class {
	case pointerClass:
		return m.SliceOfArray(m.Cell(x), in.n)
	case arrayClass:
		return m.SliceOfArray(new(x), in.n)
	}
	return x
}

// position checks an index, and returns the array and the offset of its element.
func (m *Machine) position(in *instr, x, index Value) (*array, int64) {
	index = bound(index, in.counts[0])
	var at view
	if cell, isPointer := x.Ref.(*Value); isPointer && in.from.class == pointerClass {
		// This is sequenceOf without its allocations.
		if a, ok := cell.Ref.(*array); ok && a.size == in.n {
			at, x = view{array: a}, Value{N: in.n}
		}
	}
	if at.array == nil {
		x = m.sequenceOf(x, in)
		at = viewOf(x)
	}
	if in.watch != 0 || index.N < 0 || index.N >= x.N || index.Form.Varies() {
		m.check(0, AtMost(Value{}, index))
		m.check(1, Below(index, x))
	}
	return at.array, at.offset + index.N
}

// maxTable is up to which size an array that is indexed by the input counts as a table.
const maxTable = 256

// index returns an element. If it is an entry of a table that the input picks, a search can pick another.
func (m *Machine) index(in *instr, x, index Value) Value {
	a, offset := m.position(in, x, index)
	element := m.elementAt(a, offset)
	isPicked := index.Form != nil && index.Form.hasContent && a.size <= maxTable
	isSimple := in.shape.isInteger() || in.shape.class == boolClass || in.shape.class == pointerClass || in.shape.class == interfaceClass
	if !isPicked || !isSimple || element.Form != nil {
		return element
	}
	measure := func(v Value) int64 {
		if in.shape.class == pointerClass || in.shape.class == interfaceClass {
			return Bool(v.Ref != nil).N
		}
		return v.N
	}
	first := offset - index.N
	element.Form = m.Steered(Derived, measure(element), in.shape.limits(), func(want Range) (ways []Way) {
		seen := map[Value]bool{}
		for _, i := range ReadableFirst(a.size - first) {
			if entry := m.peek(a, first+i); want.Has(measure(entry)) && !seen[entry] {
				seen[entry], ways = true, append(ways, ByGoal(index, i))
			}
		}
		return ways
	}, index.Form).Form
	return element
}

// ReadableFirst returns the numbers below n, starting with those of letters, so that examples are easy to read.
func ReadableFirst(n int64) []int64 {
	numbers := make([]int64, 0, n)
	for _, stretch := range [...]Range{{'a', '~'}, {' ', 'a' - 1}, {0, ' ' - 1}, {'~' + 1, n}} {
		for i := stretch.Lo; i <= min(stretch.Hi, n-1); i++ {
			numbers = append(numbers, i)
		}
	}
	return numbers
}

// slice carries out x[low:high:max]. A bound that is left out has no shape.
func (m *Machine) slice(in *instr, x Value, bounds [3]Value) Value {
	x = m.sequenceOf(x, in)
	at := viewOf(x)
	limit := x.Len()
	hasHigh := in.counts[1].class != unknownClass
	if hasHigh && in.from.class != stringClass {
		limit = limit.Plus(at.spare)
	}
	previous, part := Value{}, 0
	for i := range bounds {
		if in.counts[i].class != unknownClass {
			bounds[i] = bound(bounds[i], in.counts[i])
			m.check(part, AtMost(previous, bounds[i]))
			previous, part = bounds[i], part+1
		}
	}
	m.check(part, AtMost(previous, limit))

	low, high, spare := bounds[0], x.Len(), at.spare
	if hasHigh {
		high = bounds[1]
		if in.counts[2].class != unknownClass {
			limit = bounds[2]
		}
		if spare = (Value{}); in.from.class != stringClass {
			spare = Value{N: limit.N - high.N, Form: m.combine(1, limit.Form, -1, high.Form)}
		}
	}
	sliced := Value{N: high.N - low.N, Form: m.combine(1, high.Form, -1, low.Form)}
	if at.array != nil {
		m.steps++
		sliced.Ref = &view{at.array, at.offset + low.N, spare}
	}
	return sliced
}

// maxMade is the greatest size that a run asks for. A greater one may well exhaust the memory.
const maxMade = 1 << 30

func (m *Machine) makeSlice(in *instr, length, capacity Value) Value {
	length, capacity = bound(length, in.counts[0]), bound(capacity, in.counts[1])
	m.check(0, AtMost(Value{}, length))
	m.check(1, AtMost(length, capacity))
	if capacity.N > maxMade {
		m.Require([][]Constraint{{AtMost(capacity, Int(maxMade))}})
	}
	return m.Make(length, capacity.Minus(length))
}

// toArrayPointer converts a slice to a pointer to an array.
func (m *Machine) toArrayPointer(in *instr, x Value) Value {
	m.check(0, AtMost(Value{N: in.n}, x))
	if x.Ref == nil {
		return Value{}
	}
	return PointerTo(Value{N: in.n, Ref: x.Ref})
}

// ownArray returns the array that a pointer which was made from a slice points to.
func (m *Machine) ownArray(shared Value) Value {
	own := &array{size: shared.N}
	m.copyElements(view{array: own}, viewOf(shared), shared.N)
	return Value{Ref: own}
}

// roomFor returns the greatest capacity that Go may give to so many elements of some size, so that a
// slice which is too short in a run is too short in the compiled program too.
func roomFor(n, elementSize int64) int64 {
	const onStack = 32
	if elementSize == 0 {
		return n
	}
	bytes := n * elementSize
	return max(onStack, (bytes+bytes/8+15)&^15) / elementSize
}

// Append returns list with the elements of more after its own.
func (m *Machine) Append(list, more Value, elementSize int64) Value {
	length := Value{N: list.N + more.N, Form: m.combine(1, list.Form, 1, more.Form)}
	at := viewOf(list)
	if more.N == 0 {
		return Value{length.N, length.Form, list.Ref}
	}
	if more.N <= at.spare.N {
		at.spare = Value{N: at.spare.N - more.N, Form: m.combine(1, at.spare.Form, -1, more.Form)}
	} else {
		capacity := max(roomFor(max(length.N, 2*(list.N+at.spare.N)), elementSize), length.N)
		grown := view{&array{size: capacity}, 0, Value{N: capacity - length.N}}
		m.copyElements(grown, at, list.N)
		at = grown
	}
	m.copyElements(view{array: at.array, offset: at.offset + list.N}, viewOf(more), more.N)
	return Value{length.N, length.Form, &at}
}

// CopyInto carries out copy. A source that just fits counts as long enough, so that a search can extend it.
func (m *Machine) CopyInto(to, from Value) Value {
	n := from.Len()
	if m.Decide(0, Test(AtMost(to, from))) {
		n = to.Len()
	}
	m.copyElements(viewOf(to), viewOf(from), n.N)
	return n
}

// Bytes converts a string to a slice of bytes.
func (m *Machine) Bytes(s Value) Value { return m.Copy(s, roomFor(s.N, 1)-s.N) }

// runesOf converts a string to a slice of runes.
func (m *Machine) runesOf(s Value) Value {
	const runeSize, onStack = 4, 32
	count := m.RuneCount(s)
	runes := m.Make(count, Value{N: max(roomFor(count.N, runeSize), onStack) - count.N})
	m.Charge(int(s.N))
	for i, offset := 0, 0; offset < int(s.N); i++ {
		r, width := m.DecodeRune(s, offset)
		m.SetElement(runes, i, r)
		offset += width
	}
	return runes
}

// stringOfRunes converts a slice of runes to a string.
func (m *Machine) stringOfRunes(runes Value) Value {
	parts := m.Elements(runes)
	for i, r := range parts {
		parts[i] = EncodeRune(r)
	}
	s := m.Concat(parts...)
	s.Form = runes.Form
	return s
}
