package lower

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file carries products across the borders of functions, where relations are otherwise linear.

// maxPolynomialPlaces limits the inputs and products of a polynomial.
const maxPolynomialPlaces = 10

// polynomialOf puts the int e in terms of places, if it is made of them by sums and at least one product,
// or if linear is set by sums of several alone.
//
// Soundness: reductions into int are left out, since sums and products commute with them.
func (l *lowerer) polynomialOf(e ir.Expr, linear bool, placeOf func(ir.Var) (summary.Place, bool)) *summary.Polynomial {
	definitions, multiplies := map[ir.Var]ir.Stmt{}, false
	for _, s := range l.stmts {
		if a, ok := s.Stmt.(*ir.Arith); ok && a.Op == ir.Mul && a.Overflow && a.Type == l.intRange() {
			definitions[a.Dst], multiplies = a, true
		} else if w, ok := s.Stmt.(*ir.Wrap); ok && (w.Overflow && w.Type == l.intRange() || w.Type == ir.AnyValue()) {
			definitions[w.Dst] = w
		}
	}
	p, whole, depth := new(summary.Polynomial), multiplies || linear, 0
	index := func(place summary.Place) ir.Expr {
		if !slices.Contains(p.Places, place) {
			p.Places = append(p.Places, place)
		}
		return ir.Var(slices.Index(p.Places, place)).Expr()
	}
	var convert func(ir.Expr) ir.Expr
	convert = func(e ir.Expr) ir.Expr {
		e, ok := e.Substitute(func(v ir.Var) (ir.Expr, bool) {
			if depth++; !whole || depth > 4*maxPolynomialPlaces {
				whole = false
			} else if place, ok := placeOf(v); ok {
				return index(place), true
			} else if w, ok := definitions[v].(*ir.Wrap); ok {
				return convert(w.Src), true
			} else if a, ok := definitions[v].(*ir.Arith); ok {
				product := ir.Arith{Op: ir.Mul, X: convert(a.X), Y: convert(a.Y)}
				p.Operations = append(p.Operations, product)
				return index(summary.Place{Root: summary.Computed, Index: len(p.Operations) - 1}), true
			}
			whole = false
			return ir.Expr{}, true
		})
		whole = whole && ok
		return e
	}
	if p.Expr = convert(e); !whole || p.Operations == nil && (!linear || len(p.Places) < 2) || len(p.Places) > maxPolynomialPlaces {
		return nil
	}
	return p
}

// compute returns an expression that is congruent to p, and the variables of its products.
func (l *lowerer) compute(p *summary.Polynomial, value func(summary.Place) ir.Expr, at memory.Point) (e ir.Expr, products []ir.Var, ok bool) {
	values := l.evaluate(p.Formula, value, at)
	for i, place := range p.Places {
		if place.Root == summary.Computed {
			products = values[i].AppendVars(products)
		}
	}
	e, ok = p.Expr.Substitute(func(v ir.Var) (ir.Expr, bool) { return values[v], true })
	return e, products, ok
}

// isInt reports whether v wraps as an int does. An int32 of that size does not count, since it may be meant to.
func (l *lowerer) isInt(v ssa.Value) bool {
	r, ok := l.modulus(v.Type())
	return ok && r == l.intRange() && l.isWide(v.Type())
}

// resultPolynomial returns the polynomial that a function with one return statement computes, or nil.
func (l *lowerer) resultPolynomial() *summary.Polynomial {
	returns := l.returns()
	if len(returns) != 1 || len(returns[0].Results) != 1 || !l.isInt(returns[0].Results[0]) {
		return nil
	}
	return l.polynomialOf(l.congruent(returns[0].Results[0]), l.PassesSums, func(v ir.Var) (p summary.Place, ok bool) {
		if s, found := l.originOf(v); found {
			p, ok = l.placeOf(s.node)
			p.Measure = s.measure
		}
		return p, ok
	})
}

// computedResult returns the result of a call whose callee computes a polynomial.
func (l *lowerer) computedResult(call *ssa.Call, n *memory.Node) (ir.Expr, bool) {
	c, at := l.callSite(call), n.At
	if c.Summary.Value == nil || !c.runsHere() || !l.isInt(call) {
		return ir.Expr{}, false
	} else if l.HidesProducts = !l.isThorough(); l.HidesProducts {
		return ir.Expr{}, false
	}
	e, products, ok := l.compute(c.Summary.Value, c.value, at)
	if !ok {
		return ir.Expr{}, false
	}
	for _, v := range products {
		l.operations[v] = call
	}
	return l.reduce(e, l.intRange(), n, at), true
}

// A SizedField is a slice that a function makes for a struct, with a length that is a polynomial of other fields.
type SizedField struct {
	Field
	Size       *summary.Polynomial // the Index of a place is that of a field
	Operations []ssa.Instruction
}

// listSizedFields looks for what a constructor of a matrix or an image does.
func (l *lowerer) listSizedFields() {
	var stores []*ssa.Store
	for _, b := range l.source.Blocks {
		for _, instr := range b.Instrs {
			if store, ok := instr.(*ssa.Store); ok {
				stores = append(stores, store)
			}
		}
	}
	for _, store := range stores {
		made, isMade := store.Val.(*ssa.MakeSlice)
		if !isMade || !l.isInt(made.Len) {
			continue
		}
		writes := Written(l.Memory, store)
		if len(writes) == 0 || writes[0].Base != store.Addr.(*ssa.FieldAddr).X || !writes[0].Record.Guards(writes[0].Field) {
			continue
		}
		record, base, field := writes[0].Record, writes[0].Base, writes[0].Field
		size := l.polynomialOf(l.congruent(made.Len), false, func(v ir.Var) (summary.Place, bool) {
			for _, other := range stores {
				addr, ok := other.Addr.(*ssa.FieldAddr)
				if ok && addr.X == base && record.Guards(addr.Field) && l.isInt(other.Val) && l.values[slot{l.graph.Of(other.Val), number}].Equal(v.Expr()) {
					return summary.Place{Index: addr.Field}, true
				}
			}
			return summary.Place{}, false
		})
		if size != nil {
			l.SizedFields = append(l.SizedFields, SizedField{Field{Record: record, Var: FieldVar(field, length)}, size, l.productsIn(made.Len)})
		}
	}
}

// productsIn returns the operations that v is computed by.
func (l *lowerer) productsIn(v ssa.Value) (operations []ssa.Instruction) {
	for work := []ssa.Value{v}; len(work) > 0; work = work[1:] {
		switch op := l.graph.Of(work[0]).Value.(type) {
		case *ssa.BinOp:
			if !slices.Contains(operations, ssa.Instruction(op)) {
				operations, work = append(operations, op), append(work, op.X, op.Y)
			}
		case *ssa.UnOp:
			if op.Op == token.SUB && !slices.Contains(operations, ssa.Instruction(op)) {
				operations = append(operations, op)
			}
			work = append(work, op.X)
		}
	}
	return operations
}
