package bugs

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

func (m *machine) builtin(call *ssa.CallCommon, args []value) value {
	switch name := call.Value.Name(); name {
	case "len", "cap":
		return m.size(args[0], name == "cap")
	case "append":
		return m.append(as[slice](args[0]), args[1], m.core(call.Args[0].Type()).(*types.Slice).Elem())
	case "copy":
		n := m.extreme(as[slice](args[0]).length, m.size(args[1], false), true, shape)
		m.copy(as[slice](args[0]), args[1], n)
		return n
	case "min", "max":
		result := args[0]
		for _, arg := range args[1:] {
			if x, ok := result.(integer); ok {
				result = m.extreme(x, as[integer](arg), name == "min", guard)
			} else {
				result = m.pick(result, arg, name == "min")
			}
		}
		return result
	case "delete":
		t := as[reference](args[0]).table
		if i := m.find(t, args[1]); i >= 0 {
			t.keys, t.values, t.size = slices.Delete(t.keys, i, i+1), slices.Delete(t.values, i, i+1), t.size.sub(constant64(1))
		}
	case "clear":
		if s, ok := args[0].(slice); ok && s.array != nil {
			m.copy(s, slice{array: &array{elem: s.array.elem}}, s.length)
		} else if r, ok := args[0].(reference); ok && r.table != nil {
			*r.table = table{}
		}
	case "recover":
		stopped := reference{present: boolean{is: m.panicking}}
		m.panicking = false
		return stopped
	case "println":
		m.checkAssertion(args)
	case "print", "close":
	case "ssa:wrapnilchk":
		return args[0]
	default:
		abandon()
	}
	return tuple{}
}

func (m *machine) size(v value, capacity bool) integer {
	switch v := v.(type) {
	case text:
		return v.length
	case reference:
		if v.table != nil {
			return v.table.size
		} else if !v.present.is {
			return integer{}
		}
	}
	if capacity {
		return m.sequence(v).capacity
	}
	return m.sequence(v).length
}

// extreme returns the lesser or the greater of x and y.
func (m *machine) extreme(x, y integer, lesser bool, kind eventKind) integer {
	ordered, taken := m.test(ir.LessEq(x.sym, y.sym), x.marks|y.marks), 1
	if ordered.is {
		taken = 0
	}
	m.note(event{kind: kind, instr: m.top().instr, holds: ordered.holds, flips: ordered.flips, taken: taken})
	if ordered.is == lesser {
		return x
	}
	return y
}

// pick is extreme for floats and strings.
func (m *machine) pick(x, y value, lesser bool) value {
	if m.decide(m.less(y, x, true), 0) == lesser {
		return y
	}
	return x
}

func (m *machine) copy(to slice, from value, n integer) {
	if t, ok := from.(text); ok {
		from = bytesOf(t)
	}
	values := make([]value, m.affordable(n))
	for i := range values {
		values[i] = m.read(m.element(as[slice](from), i))
	}
	for i, v := range values {
		m.write(m.element(to, i), v)
		to.array.written = true
	}
}

func (m *machine) append(s slice, more value, elem types.Type) slice {
	added := m.size(more, false)
	grown := s
	if grown.length, grown.present = s.length.add(added), nil; s.capacity.n.Less(grown.length.n) {
		// The runtime at most doubles a slice and rounds that up, and the compiler may start it with 32 bytes.
		size := m.leastSize(elem)
		spare := s.capacity.n.Add(interval.FromInt64(32/size + int64(max(grown.length.small(), 2*s.capacity.small())/4)))
		grown = slice{array: &array{elem: elem, made: true}, length: grown.length, capacity: grown.length.add(exactly(spare))}
		m.copy(grown, s, s.length)
	} else if !added.sym.IsConst() || !s.capacity.sub(s.length).sym.IsConst() {
		m.note(event{kind: pin, holds: ir.Conj{ir.LessEq(grown.length.sym, s.capacity.sym)}})
	}
	tail := grown
	tail.offset += s.length.small()
	m.copy(tail, more, added)
	return grown
}
