package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// An instance is a value of a record at a point: the struct that base is, or else points to.
type instance struct {
	record *memory.Record
	base   *memory.Node
	at     memory.Point
}

// A member is a part of an instance.
type member struct {
	instance
	part int
}

// membersOf returns the structs that n is a part of, when n gets its value.
func (l *lowerer) membersOf(n *memory.Node) (members []member) {
	selection, kind := n, memory.Field
	if n.Kind == memory.Content || n.Kind == memory.Merge {
		selection, kind = n.Base, memory.FieldAddr
	}
	var path []int
	for ; selection.Kind == kind; selection = selection.Base {
		t := selection.Base.Type
		if kind == memory.FieldAddr {
			t = gotype.Pointee(t)
		}
		path = slices.Insert(path, 0, selection.Field)
		if r := l.Memory.RecordOf(t); r != nil && r.PartAt(path) >= 0 {
			members = append(members, member{instance{r, selection.Base, n.At}, r.PartAt(path)})
		}
	}
	return members
}

func (l *lowerer) field(in instance, part int) *memory.Node {
	n, isValue := in.base, gotype.StructOf(in.base.Type) != nil
	for _, i := range in.record.Parts[part].Path {
		if isValue {
			n = l.graph.Field(n, i)
		} else {
			n = l.graph.FieldAddr(n, i)
		}
	}
	if isValue {
		return n
	}
	return l.graph.Load(n, in.at)
}

// fieldValues returns the values of the variables of a clause.
func (l *lowerer) fieldValues(in instance, c *Clause) []ir.Expr {
	values := make([]ir.Expr, c.numVars())
	for _, v := range c.Vars() {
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
		if result := l.operations[v]; result != nil {
			own = append(own, instructionsOf(l.operationOf(l.graph.Of(result).Value, map[ssa.Value]*sourceOperation{}))...)
		}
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
		s, ok := l.originOf(v)
		if !ok {
			continue
		}
		for _, m := range l.membersOf(s.node) {
			if l.Invariants[m.record] == nil {
				continue
			}
			if measured[Field{Record: m.record, Var: FieldVar(m.part, s.measure)}] = true; !listed[m.instance] && !l.isChanging(m.instance) {
				instances, listed[m.instance] = append(instances, m.instance), true
			}
		}
	}
	strongest := map[*memory.Record][]*Clause{}
	for i, in := range instances {
		if strongest[in.record] == nil {
			strongest[in.record] = Strongest(l.Invariants[in.record])
		}
		for _, c := range strongest[in.record] {
			if l.isOfUse(c, in, i < len(l.settled), measured) {
				l.assumeClause(c, in)
			}
		}
	}
}

// isOfUse reports whether a clause can be stated of an instance, and tells something new about what the function has measured.
func (l *lowerer) isOfUse(c *Clause, in instance, isSettled bool, measured map[Field]bool) bool {
	isNew, lacking := isSettled, 0
	for _, v := range c.Vars() {
		part, m := FieldOf(v)
		isIgnored := !measured[Field{Record: in.record, Var: v}] && !isSettled && !l.changes.stores(in.record, in.record.Parts[part].Path[0])
		if isIgnored && !c.Multiplies() {
			return false
		}
		n := l.field(in, part)
		// In another type of the record the field may be an array, whose length is not 0 in the zero value.
		if m != number && m != nonNil && !gotype.All(n.Type, gotype.Sequence) {
			return false
		}
		if _, ok := l.values[slot{n, m}]; !ok && (m != number || !c.Multiplies()) {
			return false
		} else if !ok {
			lacking++
		}
		isNew = isNew || n.At == in.at
	}
	return isNew && 2*lacking <= len(c.Vars())
}

func (l *lowerer) assumeClause(c *Clause, in instance) {
	values := l.fieldValues(in, c)
	var about []ir.Var
	for _, e := range values {
		about = e.AppendVars(about)
	}
	l.Assumed = append(l.Assumed, c)
	if _, ok := l.lessSize(c, values, in.at); !ok {
		return
	}
	for _, at := range l.pointsOfUse(c, in, values) {
		values := slices.Clone(values)
		if !l.operate(c, values, at, func(x, y ir.Expr, when ir.Conj) ir.Expr { return l.assumeProduct(x, y, when, at) }) {
			return
		}
		if s := l.rely(at, l.invariantName(in.record), c.Cases(), values, about); s != nil {
			l.cite(s, func() Instance { return Instance{l.ClauseFact(c), values} })
		}
	}
}

// pointsOfUse returns where to state a clause of an instance. Its values do not change, so any later point will do.
// One that depends on a tag waits for the branches that find the tag to have its value, so that it does not split all other paths.
func (l *lowerer) pointsOfUse(c *Clause, in instance, values []ir.Expr) (points []memory.Point) {
	if c.OnUse {
		return l.usesOf(c, in)
	} else if c.Multiplies() && c.When != nil {
		return l.pointsOfProducts(c, in.at, values)
	}
	if when, ok := substituted(c.When, values); ok && c.IsTagged() {
		for _, b := range l.source.Blocks {
			at, preds := memory.Point{Block: b}, l.block(b).Preds
			if len(preds) == 1 && b != in.at.Block && in.at.Dominates(at) && slices.ContainsFunc(preds[0].Guard, when[0].Same) {
				points = append(points, at)
			}
		}
	}
	if points == nil {
		return []memory.Point{in.at}
	}
	return points
}

// An Obligation is a check that a clause holds, or that one of its products does not wrap. Its premises are the When.
type Obligation struct {
	*Clause
	Check *ir.Check

	// Operations compute the size of the clause. If one wraps, so may the size of the value from then on.
	Operations []ssa.Instruction

	Values []ir.Expr // of the variables of the clause; nil if the check is of a product

	of instance
}

// settle ends the changes to a value of a record.
func (l *lowerer) settle(in instance) {
	if !l.Obliged {
		l.settled = append(l.settled, in)
		return
	}
	for _, c := range l.Invariants[in.record] {
		if slices.ContainsFunc(l.changes.fields[in.record], c.SpeaksOf) {
			l.oblige(c, in)
		}
	}
	l.settled = append(l.settled, in)
}

func (l *lowerer) oblige(c *Clause, in instance) {
	values := l.fieldValues(in, c)
	operations, sized := l.lessSize(c, values, in.at)
	checks := l.checkClause(nil, c, values, sized, in.at)
	for _, check := range checks[:len(checks)-1] {
		l.Obligations = append(l.Obligations, Obligation{c, check, operations, nil, in})
	}
	l.Obligations = append(l.Obligations, Obligation{c, checks[len(checks)-1], operations, values, in})
}

// checkClause asks that no product of a clause wraps, and last that it holds. Unless it is possible, that cannot be shown.
func (l *lowerer) checkClause(s *site.Site, c *Clause, values []ir.Expr, possible bool, at memory.Point) (checks []*ir.Check) {
	var goals []goal
	operated := l.operate(c, values, at, func(x, y ir.Expr, _ ir.Conj) ir.Expr {
		product, fitting := l.obligeProduct(x, y, at)
		goals = append(goals, fitting...)
		return product
	})
	parts, ok := substituted(append(ir.Conj{c.Holds}, c.When...), values)
	if !ok || !possible || !operated {
		parts = ir.Conj{ir.False()}
	}
	for _, g := range append(goals, goal{constraints: parts[:1]}) {
		g.constraints, g.optional = slices.Concat(g.constraints, parts[1:]), true
		check := l.check(s, g, at)
		check.Premises, l.Checks[check.ID].IsIndirect = len(parts)-1, true
		checks = append(checks, check)
	}
	return checks
}
