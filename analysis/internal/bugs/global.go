package bugs

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// global returns a package variable. It has its initial value if that never changes, and any value otherwise.
func (m *machine) global(g *ssa.Global) *cell {
	if m.globals[g] == nil {
		t := gotype.Pointee(g.Type())
		c := &cell{t: t, node: m.search.tree.child(step{kind: toGlobal, instr: g}, t)}
		c.node.class, m.globals[g] = unsure, c
		if g.String() == "os.Args" {
			c.node = m.setting(step{kind: toCommandLine, name: g.String()}, t)
			m.require([]ir.Conj{{ir.Less(ir.Expr{}, as[slice](m.read(c)).length.sym)}}, shape, g.Pos())
		} else if initial, kept, deeply := m.search.Memory.Initial(g); kept {
			m.initialize(c, initial, deeply)
		} else if isError(t) {
			c.content = reference{present: boolean{is: true}, node: c.node}
		} else if g.Pkg == m.search.SSA {
			c.node.class = free
		}
	}
	return m.globals[g]
}

// initialize gives c, which has a node, what is known of its initial value.
func (m *machine) initialize(c *cell, l *memory.Literal, deeply bool) {
	switch t := m.core(c.t).(type) {
	case *types.Struct:
		for i := range t.NumFields() {
			if l == nil || l.Parts != nil {
				m.initialize(m.field(c, i), part(l, i), deeply)
			}
		}
	case *types.Array:
		m.initializeElements(m.elements(c), l, deeply)
	case *types.Slice:
		if l != nil && l.Parts != nil {
			s := slice{array: &array{elem: t.Elem(), node: c.node}, length: constant64(l.Length), capacity: constant64(l.Length)}
			if c.content = s; deeply {
				m.initializeElements(s, l.Parts[0], deeply)
			}
		}
	default:
		if l != nil && l.Constant != nil {
			c.content = m.constant(l.Constant, c.t)
		} else if l != nil && l.Call != nil && gotype.Nilable(t) {
			r := as[reference](m.read(c))
			if r.present = (boolean{is: true}); deeply {
				r.pattern = m.search.pattern(memory.PatternOf(l.Call))
			}
			c.content = r
		}
	}
	if l == nil {
		c.node = nil
	}
}

func part(l *memory.Literal, i int) *memory.Literal {
	if l == nil {
		return nil
	}
	return l.Parts[int64(i)]
}

func (m *machine) initializeElements(s slice, l *memory.Literal, deeply bool) {
	if l == nil {
		s.array.node = nil
	} else if l.Parts != nil {
		s.array.initial, s.array.deeply = l, deeply
	}
}
