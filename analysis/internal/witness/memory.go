package witness

import (
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/lower"
	"github.com/polyan/polyan/analysis/internal/memory"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// core returns the underlying type of t, with a type for each type parameter.
func (m *machine) core(t types.Type) types.Type {
	for {
		param, ok := types.Unalias(t).(*types.TypeParam)
		if !ok {
			return t.Underlying()
		}
		if t = m.typeArgs[param]; t == nil {
			return standIn(param)
		}
	}
}

// standIn returns the type argument that a function is tried with: the shortest array, or else the first type allowed.
func standIn(param *types.TypeParam) types.Type {
	terms := gotype.Terms(param)
	if len(terms) == 0 {
		return types.Typ[types.Int]
	}
	return slices.MinFunc(terms, func(a, b types.Type) int {
		if x, y := gotype.ArrayOf(a), gotype.ArrayOf(b); x != nil && y != nil {
			return int(x.Len() - y.Len())
		}
		return 0
	})
}

func (m *machine) limits(t types.Type) interval.Interval {
	t = types.Default(m.core(t))
	if !gotype.Integer(t) {
		abandon()
	} else if gotype.Unsigned(t) {
		return interval.Unsigned(8 * int(m.search.Sizes.Sizeof(t)))
	}
	return interval.Signed(8 * int(m.search.Sizes.Sizeof(t)))
}

func (m *machine) zero(t types.Type) value {
	switch u := m.core(t).(type) {
	case *types.Struct, *types.Array:
		return aggregate{&cell{t: t}}
	case *types.Slice:
		return slice{}
	case *types.Basic:
		switch {
		case gotype.Integer(u):
			return integer{}
		case gotype.Boolean(u):
			return boolean{}
		case gotype.String(u):
			return text{}
		case u.Info()&types.IsFloat != 0:
			return float{}
		}
	}
	return reference{}
}

func (m *machine) constant(k constant.Value, t types.Type) value {
	switch zero := m.zero(t); zero.(type) {
	case integer:
		if n, ok := constant.Int64Val(constant.ToInt(k)); ok {
			return constant64(n)
		}
		n, _ := constant.Uint64Val(constant.ToInt(k))
		return exactly(interval.FromUint64(n))
	case boolean:
		return boolean{is: constant.BoolVal(k)}
	case text:
		return literalText(constant.StringVal(k))
	case float:
		f, _ := constant.Float64Val(k)
		return float{f: f}
	}
	abandon()
	return nil
}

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

// global returns a package variable. It has its initial value if that never changes, and any value otherwise.
func (m *machine) global(g *ssa.Global) *cell {
	if m.globals[g] == nil {
		t := gotype.Pointee(g.Type())
		c := &cell{t: t, node: m.search.tree.child(step{kind: toGlobal, instr: g}, t)}
		c.node.class, m.globals[g] = unsure, c
		if g.String() == "os.Args" {
			c.node.class = data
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
			m.forget(inner, outcome.child(step{kind: toArgument, index: i}, nil), depth)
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

// measure returns a place that starts at root, or false if that is not there.
func (m *machine) measure(root value, p summary.Place) (integer, bool) {
	for _, step := range []byte(p.Path) {
		if r, ok := root.(reference); ok && step == summary.Deref && r.cell != nil {
			root = m.read(r.cell)
		} else if s, ok := root.(aggregate); ok && step != summary.Deref {
			root = m.read(m.field(s.cell, int(step)))
		} else {
			return integer{}, false
		}
	}
	switch v := root.(type) {
	case integer:
		return v, true
	case boolean:
		return m.asNumber(v), true
	case text:
		return v.length, p.Measure == summary.Length
	case slice:
		if p.Measure == summary.NonNil {
			return m.asNumber(m.isPresent(v)), true
		} else if p.Measure == summary.Spare {
			return v.capacity.sub(v.length), true
		}
		return v.length, true
	case reference:
		if p.Measure == summary.Length && v.boxed != nil {
			return m.measure(v.boxed, summary.Place{Measure: summary.Length})
		}
		return m.asNumber(v.present), p.Measure == summary.NonNil
	}
	return integer{}, false
}

// instantiate returns cases over places as cases over atoms. What it cannot find can be anything.
func (m *machine) instantiate(cases []ir.Conj, place func(ir.Var) (integer, bool)) (instances []ir.Conj, whole bool) {
	whole = true
	var known [16]struct {
		ir.Expr
		asked, ok bool
	}
	for _, c := range cases {
		instance := ir.Conj{}
		for _, k := range c {
			found := true
			e, ok := k.Substitute(func(v ir.Var) (ir.Expr, bool) {
				if int(v) >= len(known) {
					x, ok := place(v)
					found = found && ok
					return x.sym, true
				} else if !known[v].asked {
					x, ok := place(v)
					known[v].Expr, known[v].asked, known[v].ok = x.sym, true, ok
				}
				found = found && known[v].ok
				return known[v].Expr, true
			})
			if whole = whole && ok && found; ok && found {
				instance = append(instance, ir.Constraint{Expr: e, Relation: k.Relation})
			}
		}
		instances = append(instances, instance)
	}
	return instances, whole
}

// respectInvariants requires the clauses about the field n of a struct in the input.
func (m *machine) respectInvariants(n *node) {
	if n.step.kind != toField || n.parent.t == nil {
		return
	}
	owner := &cell{t: n.parent.t, node: n.parent}
	for _, c := range m.search.Invariants[m.search.Memory.RecordOf(owner.t)] {
		if !slices.ContainsFunc(c.Vars(), func(v ir.Var) bool { i, _ := lower.FieldOf(v); return i == n.step.index }) {
			continue
		}
		cases, _ := m.instantiate(c.Cases(), func(v ir.Var) (integer, bool) {
			i, measure := lower.FieldOf(v)
			return m.measure(m.read(m.field(owner, i)), summary.Place{Measure: measure})
		})
		m.require(cases, shape, gotype.StructOf(owner.t).Field(n.step.index).Pos())
	}
}
