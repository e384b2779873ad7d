package lower

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// This file reads candidates for type invariants off a translation. None has to be true, since each writer must keep it.

// A FieldUse is a constraint of the function that speaks only of fields of one value.
type FieldUse struct {
	Record *memory.Record
	ir.Constraint
}

// A Field is a measure of a part of a record.
type Field struct {
	Record *memory.Record
	Var    ir.Var // as of [FieldVar]
	Source ir.Var // of a function, that holds a value of it
}

// A heldField is a field of one value.
type heldField struct {
	Field
	base *memory.Node
}

// fieldView shows the expressions of a function as far as they are made of fields.
type fieldView struct {
	fields    map[ir.Var]heldField
	unwrapped map[ir.Var]ir.Expr
	products  map[ir.Var]*ir.Arith
}

func (w fieldView) unwrap(e ir.Expr) ir.Expr {
	if plain, ok := e.Substitute(func(v ir.Var) (ir.Expr, bool) { e, ok := w.unwrapped[v]; return e, ok }); ok {
		return plain
	}
	return e
}

// over returns e in the variables of a record, if it is made of fields of the value at base.
func (w fieldView) over(base *memory.Node, e ir.Expr) (ir.Expr, bool) {
	renamed := ir.Expr{Const: e.Const}
	for _, t := range e.Terms {
		if base == nil || w.fields[t.Var].base != base {
			return ir.Expr{}, false
		}
		renamed = renamed.Add(ir.Expr{Terms: []ir.Term{{Var: w.fields[t.Var].Var, Coeff: t.Coeff}}})
	}
	return renamed, true
}

// listFieldUses collects the tests and goals from which clauses can be guessed.
func (l *lowerer) listFieldUses() {
	w := fieldView{map[ir.Var]heldField{}, map[ir.Var]ir.Expr{}, map[ir.Var]*ir.Arith{}}
	for v := range ir.Var(len(l.IR.Vars)) {
		s, ok := l.originOf(v)
		if !ok {
			continue
		}
		// A test counts for the outermost struct, which has the most to relate a part to.
		for _, m := range l.membersOf(s.node) {
			if !m.record.Guards(m.part) {
				continue
			}
			if w.fields[v] = (heldField{Field{m.record, FieldVar(m.part, s.measure), v}, m.base}); !l.IR.IsFlag(v) {
				l.Fields = append(l.Fields, w.fields[v].Field)
			}
		}
	}
	if len(l.Fields) == 0 {
		return
	}
	consider := func(c ir.Conj) {
		for _, k := range c {
			e := w.unwrap(k.Expr)
			first := w.fields[firstVar(e)]
			if renamed, ok := w.over(first.base, e); ok && !e.IsConst() && !l.IR.IsFlag(first.Source) {
				l.FieldUses = append(l.FieldUses, FieldUse{first.Record, ir.Constraint{Expr: renamed}})
			}
		}
	}
	for _, source := range l.source.DomPreorder() {
		for _, s := range l.block(source).Stmts {
			switch s := s.(type) {
			case *ir.Wrap:
				w.unwrapped[s.Dst] = w.unwrap(s.Src)
			case *ir.Arith:
				if s.Op == ir.Mul {
					w.products[s.Dst] = s
				}
			case *ir.Check:
				consider(s.Goal)
			}
		}
		for _, e := range l.block(source).Succs[:min(1, len(source.Succs))] {
			consider(e.Guard)
		}
	}
	l.fieldView = w
}

// Guesses returns clauses that would prove a check: that its goal holds for a certain value of a tag,
// or that it holds at the far corner of the ranges which its indexes are tested for.
func (f *Function) Guesses(c Check) (clauses []*Clause) {
	if f.fieldView.fields == nil {
		return nil
	}
	w, known := f.fieldView, []ir.Conj{nil} // the guards on the way, then each case of an assumption
	for b := c.Instr.Block(); b != nil; b = b.Idom() {
		block := f.IR.Blocks[b.Index+1]
		if len(block.Preds) == 1 {
			known[0] = append(known[0], block.Preds[0].Guard.Map(w.unwrap)...)
		}
		for _, e := range block.Preds {
			known[0] = append(known[0], w.testsOfMoves(e)...)
		}
		for _, s := range block.Stmts {
			if a, ok := s.(*ir.Assume); ok && a.Reason != "" && len(w.products) > 0 {
				for _, k := range a.Cases {
					known = append(known, k.Map(w.unwrap))
				}
			}
		}
	}
	for _, part := range c.Goal.Map(w.unwrap) {
		i := slices.IndexFunc(part.Terms, func(t ir.Term) bool {
			_, m := FieldOf(w.fields[t.Var].Var)
			return m == length && t.Coeff > 0
		})
		if i < 0 || part.Relation != ir.NonNegative {
			continue
		}
		list := w.fields[part.Terms[i].Var]
		corner := corner{fieldView: w, heldField: list, known: known}
		switch least, ok := corner.extreme(part.Expr, -1); {
		case ok && corner.operations != nil:
			clauses = append(clauses, NewClause(list.Record, ir.Constraint{Expr: least}, corner.when, corner.operations...))
		case ok && corner.when == nil:
			clauses = append(clauses, f.taggedClauses(list, ir.Constraint{Expr: least}, known[0])...)
		}
	}
	return clauses
}

// testsOfMoves returns the upper bounds that the guard of e gives the variables which it sets, as at the end of a range over a number.
func (w fieldView) testsOfMoves(e *ir.Edge) (tests ir.Conj) {
	for _, m := range e.Moves {
		src := w.unwrap(m.Src)
		for _, k := range e.Guard.Map(w.unwrap) {
			if !src.IsConst() && k.Coeff(firstVar(src)) == -1 {
				tests = append(tests, ir.Constraint{Expr: k.Add(src).Sub(m.Dst.Expr())})
			}
		}
	}
	return tests
}

// taggedClauses returns that a constraint holds if a field has the value which one of some guards requires.
func (f *Function) taggedClauses(of heldField, holds ir.Constraint, guards ir.Conj) (clauses []*Clause) {
	for _, k := range guards {
		tag, ok := f.fieldView.over(of.base, k.Expr)
		isTag := ok && len(tag.Terms) == 1 && (k.Relation == ir.Zero || f.IR.IsFlag(k.Terms[0].Var))
		if isTag && holds.Coeff(tag.Terms[0].Var) == 0 {
			clauses = append(clauses, NewClause(of.Record, holds, ir.Conj{{Expr: tag, Relation: k.Relation}}))
		}
	}
	return clauses
}

// A corner puts the bounds of other variables in their place, so that only the fields of one value are left.
type corner struct {
	fieldView
	heldField
	known []ir.Conj

	operations []ir.Arith
	when       ir.Conj // that the range of each variable is not empty
}

// extreme returns the greatest value of e if sign is 1, and the least if it is -1, taking factors not to be negative.
func (c *corner) extreme(e ir.Expr, sign int64) (bound ir.Expr, ok bool) {
	bound.Const = e.Const
	for _, t := range e.Terms {
		value, ok := c.extremeOf(t.Var, sign*max(-1, min(t.Coeff, 1)))
		multiple, fits := ir.Expr{Terms: []ir.Term{t}}.Substitute(func(ir.Var) (ir.Expr, bool) { return value, true })
		if !ok || !fits {
			return ir.Expr{}, false
		}
		bound = bound.Add(multiple)
	}
	return bound, bound.WithinLimits()
}

func (c *corner) extremeOf(v ir.Var, sign int64) (ir.Expr, bool) {
	if _, m := FieldOf(c.fields[v].Var); m == spare {
		return ir.Expr{}, sign < 0
	} else if field, ok := c.over(c.base, v.Expr()); ok {
		return field, true
	} else if product := c.products[v]; product != nil {
		x, okX := c.extreme(c.unwrap(product.X), sign)
		y, okY := c.extreme(c.unwrap(product.Y), sign)
		c.operations = append(c.operations, ir.Arith{Dst: OperationVar(c.Record, len(c.operations)), Op: ir.Mul, X: x, Y: y})
		return c.operations[len(c.operations)-1].Dst.Expr(), okX && okY && !x.IsConst() && !y.IsConst()
	}
	least, greatest, ok := c.bounds(v)
	if nonEmpty := ir.LessEq(least, greatest); ok && !slices.ContainsFunc(c.when, func(k ir.Constraint) bool { return k.Equal(nonEmpty.Expr) }) {
		c.when = append(c.when, nonEmpty)
	}
	return choose(sign > 0, greatest, least), ok
}

// bounds returns the range of v in terms of fields. It starts at 0 unless a test says otherwise.
func (c *corner) bounds(v ir.Var) (least, greatest ir.Expr, ok bool) {
	for _, known := range c.known {
		var below, above *ir.Expr
		for _, k := range known {
			if rest, isField := c.over(c.base, k.Add(v.Expr())); k.Coeff(v) == -1 && isField && !rest.IsConst() {
				above = &rest
			} else if rest, isField := c.over(c.base, v.Expr().Sub(k.Expr)); k.Coeff(v) == 1 && isField {
				below = &rest
			}
		}
		if above != nil && below != nil {
			return *below, *above, true
		} else if above != nil && !ok {
			greatest, ok = *above, true
		}
	}
	return least, greatest, ok
}
