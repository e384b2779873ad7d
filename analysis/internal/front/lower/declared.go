package lower

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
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
// after a field of the clause is read, or a field is set by a function that leaves some of the clause's as they are.
//
// Soundness: a zero value may exist and be passed around, so to assume the clause any earlier could rule out real paths.
func (l *lowerer) usesOf(c *Clause, in instance) (points []memory.Point) {
	var fields []*memory.Node
	for _, v := range c.Vars() {
		part, _ := FieldOf(v)
		fields = append(fields, l.field(in, part))
	}
	setsAll := !slices.ContainsFunc(c.Fields(), func(field int) bool { return !l.changes.stores(in.record, field) })
	isUse := func(instr ssa.Instruction) bool {
		switch v := instr.(type) {
		case *ssa.Field:
			return slices.Contains(fields, l.graph.Of(v))
		case *ssa.UnOp:
			_, isField := v.X.(*ssa.FieldAddr)
			return isField && v.Op == token.MUL && slices.Contains(fields, l.graph.Of(v))
		}
		return !setsAll && slices.ContainsFunc(l.changesBy(instr), func(s start) bool {
			return s.base == in.base && s.field != wholeValue && c.SpeaksOf(s.field)
		})
	}
	for _, b := range l.source.DomPreorder() {
		for i, instr := range b.Instrs {
			at := memory.Point{Block: b, Index: i}
			isCovered := slices.ContainsFunc(points, func(p memory.Point) bool { return p.Dominates(at) })
			if !isCovered && in.at.Dominates(at) && isUse(instr) {
				points = append(points, at.Next())
			}
		}
	}
	return points
}
