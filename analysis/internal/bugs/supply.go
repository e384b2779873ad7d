package bugs

import (
	"go/types"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/domain/interval"
)

// supplied returns the value of a node that is neither a struct nor an array.
func (m *machine) supplied(n *node) value {
	v, ok := m.supplies[n]
	if !ok {
		v = m.supply(n)
		m.supplies[n] = v
		m.respectInvariants(n)
	}
	return v
}

// maxInputDepth ends linked structures.
const maxInputDepth = 4

func (m *machine) supply(n *node) value {
	set, isSet := m.input[n]
	number := func(limits interval.Interval, isLength bool) integer {
		return m.newAtom(atom{class: n.class, value: set.n, limits: limits, node: n, isLength: isLength, maker: n.maker})
	}
	t, lengths := m.core(n.t), interval.Interval{Hi: m.limits(types.Typ[types.Int]).Hi}
	if hasContent(t) {
		set.n = interval.FromInt64(int64(len(set.text)))
	}
	switch t := t.(type) {
	case *types.Basic:
		switch {
		case gotype.Integer(t):
			return number(m.limits(t), false)
		case gotype.Boolean(t):
			return m.isPositive(number(interval.Of(0, 1), false))
		case gotype.String(t):
			return text{s: set.text, length: number(lengths, true), node: n}
		case t.Info()&types.IsFloat != 0:
			whole, _ := set.n.Int64()
			return float{float64(whole), number(interval.Signed(53), false).sym.AppendVars(nil)}
		}
		abandon()
	case *types.Slice:
		s := slice{array: &array{elem: t.Elem(), node: n}, length: number(lengths, true)}
		if s.capacity = s.length; m.search.asksCapacity {
			spare := n.child(step{kind: toSpare}, types.Typ[types.Uint8])
			s.capacity = s.length.add(as[integer](m.supplied(spare)))
		}
		if s.capacity.marks |= ofCapacity; hasContent(t) {
			s.array.node, s.array.bytes = nil, &text{s: set.text, length: s.length, node: n}
		}
		return s
	case *types.Map:
		size := number(interval.Of(0, 1), true)
		r := reference{present: boolean{is: true}, table: &table{size: size, unknown: n}}
		if size.n.Sign() > 0 {
			r.table.keys = []value{m.read(&cell{t: t.Key(), node: n.child(step{kind: toKey}, t.Key())})}
			r.table.values = []value{m.read(&cell{t: t.Elem(), node: n.child(step{kind: toElement}, t.Elem())})}
		}
		return r
	}
	if !isSet && n.depth < maxInputDepth && !isError(n.t) {
		set.n = interval.FromInt64(1)
	}
	r := reference{present: m.isPositive(number(interval.Of(0, 1), false)), node: n}
	if p, ok := t.(*types.Pointer); ok && r.present.is {
		r.cell = &cell{t: p.Elem(), node: n.child(step{kind: toPointee}, p.Elem())}
	}
	return r
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

// byteAt returns a byte of t. The bytes of the input are data, wherever they are passed in.
func (m *machine) byteAt(t text, i int) integer {
	if i >= len(t.s) {
		return constant64(0)
	}
	n := interval.FromInt64(int64(t.s[i]))
	if t.node == nil && t.length.sym.IsConst() {
		return exactly(n)
	} else if t.node == nil {
		return m.newAtom(atom{class: unsure, value: n, limits: interval.Unsigned(8), sources: t.length.sym.AppendVars(nil)})
	}
	key := byteKey{t.node, t.offset + i}
	if _, ok := m.bytes[key]; !ok {
		a := atom{class: data, value: n, limits: interval.Unsigned(8), node: t.node, isByte: true, index: key.index, maker: t.node.maker}
		if t.node.class == unsure {
			a.class = unsure
		}
		m.bytes[key] = m.newAtom(a)
	}
	return m.bytes[key]
}

type byteKey struct {
	node  *node
	index int
}
