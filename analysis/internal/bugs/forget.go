package bugs

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/domain/interval"
)

// forgetAll lets code that is not run change whatever some values refer to, and what it was given before.
func (m *machine) forgetAll(instr ssa.Instruction, values []value) {
	clear(m.answers)
	outcome := m.outcomeNode(instr)
	for i, v := range slices.Concat(values, m.escaped) {
		m.forget(v, outcome.child(step{kind: toArgument, index: i}, nil), 2)
	}
	for _, v := range values {
		m.escape(v)
	}
}

const maxEscaped = 8

// escape notes that code which is not run may keep a closure or an object of the program, and use it at any later call.
func (m *machine) escape(v value) {
	r, _ := v.(reference)
	if boxed, ok := r.boxed.(reference); ok {
		r = boxed
	}
	isObject := r.cell != nil && r.node == nil && gotype.StructOf(r.cell.t) != nil
	if (r.bindings != nil || isObject) && !slices.ContainsFunc(m.escaped, func(old value) bool { return isObject && old.(reference).cell == r.cell }) {
		m.escaped = append(m.escaped[max(len(m.escaped)-maxEscaped+1, 0):], r)
	}
}

// fill has input data written where v refers to, or where the pointers in a variadic argument do.
func (m *machine) fill(v value, outcome *node, keepSize bool) {
	r, _ := v.(reference)
	pointer, _ := r.boxed.(reference)
	if list, ok := v.(slice); ok && list.array != nil && types.IsInterface(list.array.elem) {
		for i := range m.affordable(list.length) {
			m.fill(m.read(m.element(list, i)), outcome.child(step{kind: toArgument, index: i}, nil), keepSize)
		}
	} else if keepSize && pointer.cell != nil && gotype.Slice(m.core(pointer.cell.t)) {
		m.forget(m.read(pointer.cell), outcome, 0)
	} else {
		m.forget(v, outcome, 0)
	}
}

// isOnlyRead reports whether a closure does nothing with a variable but load it.
func isOnlyRead(v *ssa.FreeVar) bool {
	return gotype.Pointee(v.Type()) != nil && v.Parent().Parent() != nil && !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		switch use.(type) {
		case *ssa.UnOp, *ssa.DebugRef:
			return false
		}
		return true
	})
}

// forget lets code that is not run change what v refers to, up to a depth.
func (m *machine) forget(v value, outcome *node, depth int) {
	if depth < 0 {
		return
	}
	switch v := v.(type) {
	case reference:
		if v.cell != nil {
			for i, inner := range v.cell.contents() {
				m.forget(inner, outcome.child(step{kind: toKey, index: i}, nil), depth-1)
			}
			v.cell.overwrite(&cell{node: outcome.child(step{kind: toPointee, t: v.cell.t}, v.cell.t)})
		} else if v.table != nil {
			*v.table = table{unknown: outcome, size: m.newAtom(atom{class: unsure, limits: interval.Unsigned(31)})}
		}
		for i, inner := range append(slices.Clip(v.bindings), v.boxed) {
			if i < len(v.bindings) && isOnlyRead(v.function.FreeVars[i]) {
				m.forget(m.read(m.pointee(inner)), outcome.child(step{kind: toArgument, index: i}, nil), depth-1)
			} else {
				m.forget(inner, outcome.child(step{kind: toArgument, index: i}, nil), depth)
			}
		}
	case slice:
		if v.array != nil {
			*v.array = array{elem: v.array.elem, node: outcome.child(step{kind: toPointee, t: v.array.elem}, nil), written: true, made: v.array.made}
		}
	case aggregate:
		for i, inner := range v.contents() {
			m.forget(inner, outcome.child(step{kind: toKey, index: i}, nil), depth)
		}
	}
}
