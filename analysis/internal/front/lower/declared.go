package lower

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// InitialValue returns that of a place in a package variable that never changes. Any function but the initializer serves to ask.
func (p *Package) InitialValue(fn *ssa.Function, place summary.Place) (ir.Expr, bool) {
	l := &lowerer{Package: p, Function: &Function{source: fn}, graph: p.Memory.Graph(fn)}
	n := l.own(place, l.graph.Entry())
	if n == nil {
		return ir.Expr{}, false
	}
	facts := l.tableFacts(n, place.Measure)
	return ir.Expr{Const: facts.Lo}, facts.known && facts.IsPoint()
}

// usesOf returns the points at which an instance is surely not a zero value, if its type says that is not for use:
// after a field is read, or is set by a function that leaves some field of the clause as it is.
//
// Soundness: a zero value may exist and be passed around, so to assume the clause any earlier could rule out real paths.
// A directive that names a field does not read it.
func (l *lowerer) usesOf(c *Clause, in instance) (points []memory.Point) {
	setsAll := !slices.ContainsFunc(c.Fields(), func(field int) bool { return !l.changes.stores(in.record, field) })
	isInCode := func(selection ssa.Value) bool {
		return selection.Pos().IsValid() && !l.Sites.IsInCondition(selection.Pos())
	}
	isUse := func(instr ssa.Instruction, at memory.Point) bool {
		switch v := instr.(type) {
		case *ssa.Field:
			return l.graph.Of(v.X) == in.base && isInCode(v)
		case *ssa.UnOp:
			addr, isField := v.X.(*ssa.FieldAddr)
			return isField && v.Op == token.MUL && isInCode(addr) && l.isAsItWas(c, in, l.graph.Of(addr.X), at)
		}
		return !setsAll && slices.ContainsFunc(l.changesBy(instr), func(s start) bool {
			return s.field != wholeValue && c.SpeaksOf(s.field) && l.isAsItWas(c, in, s.base, at)
		})
	}
	for _, b := range l.source.DomPreorder() {
		for i, instr := range b.Instrs {
			at := memory.Point{Block: b, Index: i}
			isCovered := slices.ContainsFunc(points, func(p memory.Point) bool { return p.Dominates(at) })
			if !isCovered && in.at.Dominates(at) && isUse(instr, at) {
				points = append(points, at.Next())
			}
		}
	}
	return points
}

// isAsItWas reports whether, at a point, the struct at an address has the very values that a clause speaks of in an instance.
func (l *lowerer) isAsItWas(c *Clause, in instance, addr *memory.Node, at memory.Point) bool {
	if l.Memory.RecordOf(gotype.Pointee(addr.Type)) != in.record {
		return false
	}
	return !slices.ContainsFunc(c.Vars(), func(v ir.Var) bool {
		part, _ := FieldOf(v)
		return l.field(instance{in.record, addr, at}, part) != l.field(in, part)
	})
}
