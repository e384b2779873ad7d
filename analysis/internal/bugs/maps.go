package bugs

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// find returns the index of a key in a map, or -1.
func (m *machine) find(t *table, key value) int {
	if t == nil {
		return -1
	}
	if m.steps += len(t.keys); t.unknown != nil {
		empty := m.isPositive(t.size)
		m.note(event{kind: shape, instr: m.top().instr, holds: empty.holds, flips: empty.flips, taken: -2 - min(len(t.keys), 1)})
	}
	return slices.IndexFunc(t.keys, func(k value) bool {
		same := m.equal(key, k)
		taken := 2
		if same.is {
			taken = 3
		}
		m.note(event{kind: shape, instr: m.top().instr, holds: same.holds, flips: same.flips, taken: taken})
		return same.is
	})
}

func (m *machine) lookup(v *ssa.Lookup) value {
	t, elem := as[reference](m.get(v.X)).table, m.core(v.X.Type()).(*types.Map).Elem()
	found, result := boolean{}, m.zero(elem)
	if i := m.find(t, m.get(v.Index)); i >= 0 {
		found.is, result = true, t.values[i]
	} else if t != nil && t.unknown != nil && (t.unknown.hidden || t.unknown.class == unsure) {
		// Whoever fills the map may make sure of this key.
		operands := []value{m.get(v.Index)}
		if t.unknown.root().step.kind == toGlobal {
			operands = append(operands, t.size)
		}
		outcome := as[tuple](m.outcome(v, types.NewTuple(types.NewVar(0, nil, "", elem), types.NewVar(0, nil, "", types.Typ[types.Bool])), unsure, operands...))
		result, found = outcome[0], as[boolean](outcome[1])
	} else if t != nil && t.unknown != nil && t.unknown.class == free && !holdsRequest(v.X.Type()) {
		result = m.absent(result, t)
	}
	if v.CommaOk {
		return tuple{result, found}
	}
	return result
}

// holdsRequest reports whether the keys of a map are chosen by whoever sends a request.
func holdsRequest(t types.Type) bool {
	return slices.Contains([]string{"net/url.Values", "net/http.Header", "net/textproto.MIMEHeader"}, types.Unalias(t).String())
}

// absent returns the zero value for a key that a map from the input lacks. It is the doing of whoever filled the map.
func (m *machine) absent(zero value, t *table) value {
	nothing := m.newAtom(atom{class: computed, limits: interval.Signed(64), sources: sourcesOf(t.size)})
	m.define(ir.Equal(nothing.sym, ir.Expr{}))
	switch zero.(type) {
	case integer:
		return nothing
	case text:
		return text{length: nothing}
	case slice:
		return slice{length: nothing, capacity: nothing}
	}
	return zero
}

func (m *machine) update(t *table, key, v value) {
	if t == nil {
		abandon()
	} else if i := m.find(t, key); i >= 0 {
		t.values[i] = v
	} else {
		t.keys, t.values, t.size = append(t.keys, key), append(t.values, v), t.size.add(constant64(1))
	}
}
