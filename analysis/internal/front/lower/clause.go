package lower

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A Clause is a part of a type invariant. Its variables are parts of a record, as [FieldVar] numbers them.
type Clause struct {
	Record *memory.Record
	Holds  ir.Constraint

	// When, if set, limits the clause to the values that meet it. It has no products.
	When ir.Conj

	// Operations define further variables, in order: products, and quotients and remainders by constants. They are
	// those of mathematics, and the clause also says that each product and its factors are within the range of int.
	Operations []ir.Arith

	// Sized, if set, makes the clause say that Holds is at least that size, not merely at least 0.
	Sized *SizedField

	// Declared says that a directive states it, and OnUse that it holds only of the values that are put to use.
	Declared, OnUse bool

	vars []ir.Var
}

// NewClause returns a clause. The results of its operations are numbered by [OperationVar].
func NewClause(r *memory.Record, holds ir.Constraint, when ir.Conj, operations ...ir.Arith) *Clause {
	c := &Clause{Record: r, Holds: holds, When: when, vars: when.AppendVars(holds.AppendVars(nil))}
	for _, op := range slices.Backward(operations) {
		if slices.Contains(c.vars, op.Dst) {
			c.Operations = slices.Insert(c.Operations, 0, op)
			c.vars = op.Y.AppendVars(op.X.AppendVars(slices.DeleteFunc(c.vars, func(v ir.Var) bool { return v == op.Dst })))
		}
	}
	return c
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

// ClausesOf returns clauses that together say what f does, whose places are paths of fields in a value of r.
// It fails if a place is no part of r, or if one way to break f takes two comparisons of products.
func ClausesOf(r *memory.Record, f summary.Formula) (clauses []*Clause, ok bool) {
	vars := make([]ir.Var, len(f.Places))
	for i, p := range f.Places {
		var path []int
		for _, step := range []byte(p.Path) {
			path = append(path, int(step))
		}
		if p.Root == summary.Computed {
			vars[i] = OperationVar(r, p.Index)
		} else if part := r.PartAt(path); part >= 0 {
			vars[i] = FieldVar(part, p.Measure)
		} else {
			return nil, false
		}
	}
	return clausesOver(r, f, vars)
}

// clausesOver is ClausesOf with a variable for each place. The record may be nil.
func clausesOver(r *memory.Record, f summary.Formula, vars []ir.Var) (clauses []*Clause, ok bool) {
	rename := func(e ir.Expr) ir.Expr { return e.Rename(func(v ir.Var) ir.Var { return vars[v] }) }
	operations := make([]ir.Arith, len(f.Operations))
	for i, op := range f.Operations {
		operations[i] = ir.Arith{Dst: vars[op.Dst], Op: op.Op, X: rename(op.X), Y: rename(op.Y)}
	}
	multiplies := func(k ir.Constraint) bool { return NewClause(r, k, nil, operations...).Multiplies() }
	for _, broken := range f.Broken {
		when, last := slices.Clone(broken.Map(rename)), len(broken)-1
		if i := slices.IndexFunc(when, multiplies); i >= 0 {
			last = i
		} else if last < 0 {
			return nil, false
		}
		holds := ir.Conj{when[last].Not()}
		if when = slices.Delete(when, last, last+1); slices.ContainsFunc(when, multiplies) {
			return nil, false
		} else if len(when) == 0 {
			when = nil
		}
		if holds[0].Relation == ir.Zero {
			holds = summary.Inequalities(holds)
		}
		for _, k := range holds {
			clauses = append(clauses, NewClause(r, k, when, operations...))
		}
	}
	return clauses, true
}

// Strongest drops each clause that a single other one implies by having a smaller constant.
func Strongest(clauses []*Clause) []*Clause {
	isPlain := func(c *Clause) bool { return c.Operations == nil && c.Holds.Relation == ir.NonNegative }
	return slices.DeleteFunc(slices.Clone(clauses), func(c *Clause) bool {
		return c.Sized == nil && isPlain(c) && slices.ContainsFunc(clauses, func(k *Clause) bool {
			return k.When == nil && !k.OnUse && k.Sized == nil && isPlain(k) && k.Holds.Const.Less(c.Holds.Const) && slices.Equal(k.Holds.Terms, c.Holds.Terms)
		})
	})
}

// FieldVar returns the variable for a measure of a part of a record. The first parts are its fields.
func FieldVar(part int, m summary.Measure) ir.Var { return ir.Var(4*part + int(m)) }

// FieldOf is the inverse of FieldVar.
func FieldOf(v ir.Var) (part int, m summary.Measure) { return int(v / 4), summary.Measure(v % 4) }

// OperationVar returns the variable for the result of operation k of a clause.
func OperationVar(r *memory.Record, k int) ir.Var { return FieldVar(len(r.Parts)+k, number) }

// Vars returns the variables of c that are parts of its record, with repeats.
func (c *Clause) Vars() []ir.Var { return c.vars }

// numVars returns a number above all variables of c.
func (c *Clause) numVars() int {
	greatest := ir.Var(0)
	for _, v := range c.vars {
		greatest = max(greatest, v)
	}
	for _, op := range c.Operations {
		greatest = max(greatest, op.Dst)
	}
	return int(greatest) + 1
}

// Fields returns the fields that hold the parts of c, with repeats.
func (c *Clause) Fields() []int {
	fields := make([]int, len(c.vars))
	for i, v := range c.vars {
		part, _ := FieldOf(v)
		fields[i] = c.Record.Parts[part].Path[0]
	}
	return fields
}

// SpeaksOf reports whether a store to a field, or to the whole value if that is -1, can break c.
func (c *Clause) SpeaksOf(field int) bool {
	return field == wholeValue || slices.ContainsFunc(c.vars, func(v ir.Var) bool {
		part, _ := FieldOf(v)
		return c.Record.Parts[part].Path[0] == field
	})
}

// Multiplies reports whether one of the operations of c is a product.
func (c *Clause) Multiplies() bool {
	return slices.ContainsFunc(c.Operations, func(op ir.Arith) bool { return op.Op == ir.Mul })
}

// Cases returns the alternatives that c allows, leaving out its size.
func (c *Clause) Cases() []ir.Conj {
	cases := []ir.Conj{append(slices.Clone(c.When), c.Holds)}
	for _, k := range c.When {
		if k.Relation == ir.Zero {
			cases = append(cases, ir.Conj{ir.Less(k.Expr, ir.Expr{})}, ir.Conj{ir.Less(ir.Expr{}, k.Expr)})
		} else {
			cases = append(cases, ir.Conj{k.Not()})
		}
	}
	return cases
}

// IsTagged reports whether c depends on one field, of which it says nothing itself.
func (c *Clause) IsTagged() bool {
	return len(c.When) == 1 && len(c.When[0].Terms) == 1 && c.Holds.Coeff(c.When[0].Terms[0].Var) == 0 && c.Operations == nil
}

// Same reports whether c and k, which have no size, are written alike.
func (c *Clause) Same(k *Clause) bool {
	sameOperation := func(a, b ir.Arith) bool { return a.Op == b.Op && a.X.Equal(b.X) && a.Y.Equal(b.Y) }
	return c.Holds.Same(k.Holds) && slices.EqualFunc(c.When, k.When, ir.Constraint.Same) && slices.EqualFunc(c.Operations, k.Operations, sameOperation)
}
