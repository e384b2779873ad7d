package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A Clause is a part of a type invariant. Its variables are fields, as [FieldVar] numbers them.
type Clause struct {
	Record *memory.Record
	Holds  ir.Constraint

	// When, if set, limits the clause to the values that meet it.
	When ir.Conj

	// Sized, if set, makes the clause say that Holds is at least that size, not merely at least 0.
	Sized *SizedField

	vars []ir.Var
}

// NewClause returns a clause.
func NewClause(r *memory.Record, holds ir.Constraint, when ir.Conj) *Clause {
	return &Clause{Record: r, Holds: holds, When: when, vars: when.AppendVars(holds.AppendVars(nil))}
}

// NewSizedClause returns the clause that a field is always as long as some function makes it.
func NewSizedClause(f SizedField) *Clause {
	c := NewClause(f.Record, ir.Constraint{Expr: f.Var.Expr()}, nil)
	for _, p := range f.Size.Places {
		if p.Root != summary.Computed {
			c.vars = append(c.vars, FieldVar(p.Index, number))
		}
	}
	c.Sized = &f
	return c
}

// Strongest drops each clause that a single other one implies by having a smaller constant.
func Strongest(clauses []*Clause) []*Clause {
	return slices.DeleteFunc(slices.Clone(clauses), func(c *Clause) bool {
		return slices.ContainsFunc(clauses, func(k *Clause) bool {
			return c.Sized == nil && k.When == nil && k.Holds.Const.Less(c.Holds.Const) && slices.Equal(k.Holds.Terms, c.Holds.Terms)
		})
	})
}

// FieldVar returns the variable for a measure of a field.
func FieldVar(field int, m summary.Measure) ir.Var { return ir.Var(4*field + int(m)) }

// FieldOf is the inverse of FieldVar.
func FieldOf(v ir.Var) (field int, m summary.Measure) { return int(v / 4), summary.Measure(v % 4) }

// Vars returns the variables of c, with repeats.
func (c *Clause) Vars() []ir.Var { return c.vars }

// speaksOf reports whether a store to a field, or to the whole value, can break c.
func (c *Clause) speaksOf(field int) bool {
	return field == wholeValue || slices.ContainsFunc(c.vars, func(v ir.Var) bool { f, _ := FieldOf(v); return f == field })
}

// Cases returns the alternatives that c allows, leaving out its size.
func (c *Clause) Cases() []ir.Conj {
	cases := []ir.Conj{append(slices.Clone(c.When), c.Holds)}
	for _, k := range c.When {
		cases = append(cases, ir.Conj{k.Not()})
	}
	return cases
}

// An instance is a value of a record at a point: the struct that base is, or else points to.
type instance struct {
	record *memory.Record
	base   *memory.Node
	at     memory.Point
}

// instanceOf returns the struct that n is a field of, when n gets its value.
func (l *lowerer) instanceOf(n *memory.Node) (_ instance, field int) {
	switch {
	case n.Kind == memory.Field:
		return instance{l.Memory.RecordOf(n.Base.Type), n.Base, n.At}, n.Field
	case (n.Kind == memory.Content || n.Kind == memory.Merge) && n.Base.Kind == memory.FieldAddr:
		return instance{l.Memory.RecordOf(gotype.Pointee(n.Base.Base.Type)), n.Base.Base, n.At}, n.Base.Field
	}
	return instance{}, 0
}

func (l *lowerer) field(in instance, i int) *memory.Node {
	if gotype.StructOf(in.base.Type) != nil {
		return l.graph.Field(in.base, i)
	}
	return l.graph.Load(l.graph.FieldAddr(in.base, i), in.at)
}

// fieldValues returns the values of the variables of a clause.
func (l *lowerer) fieldValues(in instance, c *Clause) []ir.Expr {
	vars := c.Vars()
	values := make([]ir.Expr, slices.Max(vars)+1)
	for _, v := range vars {
		field, m := FieldOf(v)
		values[v] = l.valueOf(l.field(in, field), m, in.at)
	}
	return values
}

// lessSize subtracts the size that a clause asks for from the length among values, and returns false if it cannot.
// It also returns the operations by which the function has itself computed that size.
func (l *lowerer) lessSize(c *Clause, values []ir.Expr, at memory.Point) (own []ssa.Instruction, ok bool) {
	if c.Sized == nil {
		return nil, true
	}
	e, products, ok := l.compute(c.Sized.Size, func(p summary.Place) ir.Expr { return values[FieldVar(p.Index, number)] }, at)
	if !ok {
		return nil, false
	}
	size := l.reduce(e, l.intRange(), &memory.Node{Type: types.Typ[types.Int]}, at)
	for _, v := range size.AppendVars(products) {
		l.noteOperations(v, c.Sized.Operations)
		own = append(own, l.operationsOf(l.operations[v])...)
	}
	values[c.Sized.Var] = values[c.Sized.Var].Sub(size)
	return own, true
}

// assumeInvariants assumes the clauses about the fields that the function looks at.
//
// Soundness (rules 10 to 12): every value of a record meets them, but for one whose fields some function is
// changing. That function shows that they hold again before any other code can look.
func (l *lowerer) assumeInvariants() {
	if len(l.Invariants) == 0 {
		return
	}
	instances, listed, measured := slices.Clone(l.settled), map[instance]bool{}, map[Field]bool{}
	for v := range ir.Var(len(l.IR.Vars)) {
		if s, ok := l.originOf(v); ok {
			in, field := l.instanceOf(s.node)
			if l.Invariants[in.record] == nil {
				continue
			}
			if measured[Field{Record: in.record, Var: FieldVar(field, s.measure)}] = true; !listed[in] && !l.isChanging(in) {
				instances, listed[in] = append(instances, in), true
			}
		}
	}
	strongest := map[*memory.Record][]*Clause{}
	for i, in := range instances {
		if strongest[in.record] == nil {
			strongest[in.record] = Strongest(l.Invariants[in.record])
		}
		fields := make([]*memory.Node, in.record.Struct.NumFields())
		for _, c := range strongest[in.record] {
			isNew := i < len(l.settled)
			if slices.ContainsFunc(c.Vars(), func(v ir.Var) bool {
				field, m := FieldOf(v)
				if !measured[Field{Record: in.record, Var: v}] && i >= len(l.settled) && !l.changes.stores(in.record, field) {
					return true
				} else if fields[field] == nil {
					fields[field] = l.field(in, field)
				}
				_, measured := l.values[slot{fields[field], m}]
				isNew = isNew || fields[field].At == in.at
				// In another type of the record the field may be an array, whose length is not 0 in the zero value.
				return !measured || m != number && !gotype.All(fields[field].Type, gotype.Sequence)
			}) || !isNew {
				continue
			}
			values := l.fieldValues(in, c)
			var about []ir.Var
			for _, e := range values {
				about = e.AppendVars(about)
			}
			if _, ok := l.lessSize(c, values, in.at); !ok {
				continue
			}
			if s := l.rely(in.at, l.invariantName(in.record), c.Cases(), values, about); s != nil {
				l.cite(s, func() Instance { return Instance{l.ClauseFact(c), values} })
			}
			l.Assumed = append(l.Assumed, c)
		}
	}
}

// An Obligation is a check that a clause holds. The goal is the clause, followed by its When.
type Obligation struct {
	*Clause
	Check *ir.Check

	// Operations compute the size of the clause. If one wraps, so may the size of the value from then on.
	Operations []ssa.Instruction

	Values []ir.Expr // of the variables of the clause

	of instance
}

// settle ends the changes to a value of a record.
func (l *lowerer) settle(in instance) {
	if !l.Obliged {
		l.settled = append(l.settled, in)
		return
	}
	for _, c := range l.Invariants[in.record] {
		if !slices.ContainsFunc(c.Vars(), func(v ir.Var) bool { field, _ := FieldOf(v); return l.changes.stores(in.record, field) }) {
			continue
		}
		values := l.fieldValues(in, c)
		operations, sized := l.lessSize(c, values, in.at)
		parts := append(ir.Conj{c.Holds}, c.When...)
		for i, k := range parts {
			var ok bool
			if parts[i].Expr, ok = k.Substitute(func(v ir.Var) (ir.Expr, bool) { return values[v], true }); !ok || !sized {
				parts = ir.Conj{ir.False()}
				break
			}
		}
		check := l.check(nil, goal{constraints: parts, optional: true}, in.at)
		l.Obligations = append(l.Obligations, Obligation{c, check, operations, values, in})
	}
	l.settled = append(l.settled, in)
}

// A FieldUse is a constraint of the function that speaks only of fields of one value.
type FieldUse struct {
	Record *memory.Record
	ir.Constraint
}

// A Field is a measure of a field of a record.
type Field struct {
	Record *memory.Record
	Var    ir.Var // as of [FieldVar]
	Source ir.Var // of a function, that holds a value of it
}

// listFieldUses collects the tests and goals from which clauses can be guessed.
func (l *lowerer) listFieldUses() {
	fields, bases := map[ir.Var]Field{}, map[ir.Var]*memory.Node{}
	for v := range ir.Var(len(l.IR.Vars)) {
		s, ok := l.originOf(v)
		if !ok || l.IR.IsFlag(v) {
			continue
		}
		if in, field := l.instanceOf(s.node); in.record != nil && in.record.Guards(field) {
			fields[v], bases[v] = Field{in.record, FieldVar(field, s.measure), v}, in.base
			l.Fields = append(l.Fields, fields[v])
		}
	}
	if len(fields) == 0 {
		return
	}
	unwrapped := map[ir.Var]ir.Expr{}
	unwrap := func(e ir.Expr) (ir.Expr, bool) {
		return e.Substitute(func(v ir.Var) (ir.Expr, bool) { e, ok := unwrapped[v]; return e, ok })
	}
	consider := func(c ir.Conj) {
		for _, k := range c {
			e, ok := unwrap(k.Expr)
			if !ok || e.IsConst() {
				continue
			}
			first := e.Terms[0].Var
			if bases[first] != nil && !slices.ContainsFunc(e.Terms, func(t ir.Term) bool { return bases[t.Var] != bases[first] }) {
				renamed := ir.Expr{Const: e.Const}
				for _, t := range e.Terms {
					renamed = renamed.Add(ir.Expr{Terms: []ir.Term{{Var: fields[t.Var].Var, Coeff: t.Coeff}}})
				}
				l.FieldUses = append(l.FieldUses, FieldUse{fields[first].Record, ir.Constraint{Expr: renamed}})
			}
		}
	}
	for _, source := range l.source.DomPreorder() {
		for _, s := range l.block(source).Stmts {
			switch s := s.(type) {
			case *ir.Wrap:
				if e, ok := unwrap(s.Src); ok {
					unwrapped[s.Dst] = e
				}
			case *ir.Check:
				consider(s.Goal)
			}
		}
		for _, e := range l.block(source).Succs[:min(1, len(source.Succs))] {
			consider(e.Guard)
		}
	}
}
