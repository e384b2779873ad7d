package lower

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

func tableReason() string {
	return lemma.Tables.Says("initial value of a variable that is never written")
}

// tableFacts is what the initial values say about a measure of a part of a table.
type tableFacts struct {
	interval.Interval
	known, ascending bool
}

type tableKey struct {
	leaves  *memory.Leaves
	measure summary.Measure
}

// literalMeasure returns a measure of an integer, boolean, string or slice.
func literalMeasure(v *memory.Literal, m summary.Measure) (interval.Int, bool) {
	switch {
	case v == nil:
		return interval.Int{}, true
	case m == nonNil && v.Call != nil:
		model := memory.ModelOf(v.Call.Common())
		return interval.FromInt64(1), model != nil && model.IsNeverNil()
	case m == nonNil:
		return interval.FromInt64(1), v.Parts != nil
	case m == length && v.Constant != nil:
		return interval.FromInt64(int64(len(constant.StringVal(v.Constant)))), true
	case m == length:
		return interval.FromInt64(v.Length), v.Parts != nil
	case v.Constant == nil:
		return interval.Int{}, false
	case v.Constant.Kind() == constant.Bool:
		// A flag that is never set is usually there to be set by hand, so the code behind it is not dead.
		return interval.Int{}, false
	}
	e, ok := constantExpr(v.Constant)
	return e.Const, ok
}

// tableFacts describes n if it is read from a table that never changes.
//
// Soundness: no code writes to that part of the table after the initializer, or reads it before.
func (l *lowerer) tableFacts(n *memory.Node, m summary.Measure) (facts tableFacts) {
	isMeasured := m == nonNil || m == number && gotype.All(n.Type, gotype.Integer) || m == length && gotype.All(n.Type, gotype.Sequence)
	if !isMeasured || !l.uses(lemma.Tables) {
		return facts
	}
	leaves := l.graph.Leaves(n)
	if leaves == nil {
		return facts
	}
	if cached, ok := l.tables.Load(tableKey{leaves, m}); ok {
		return cached.(tableFacts)
	}
	facts = tableFacts{interval.Of(0, -1), true, leaves.Complete}
	for _, leaf := range leaves.Values {
		k, ok := literalMeasure(leaf, m)
		facts.known, facts.ascending = facts.known && ok, facts.ascending && (facts.IsEmpty() || !k.Less(facts.Hi))
		facts.Interval = facts.Join(interval.Point(k))
	}
	facts.known = facts.known && !facts.IsEmpty()
	l.tables.Store(tableKey{leaves, m}, facts)
	return facts
}

// fromTable returns a measure of n if it is read from a table or a constant string.
func (l *lowerer) fromTable(n *memory.Node, m summary.Measure, r interval.Interval) (ir.Expr, bool) {
	if n.Kind == memory.Element {
		if text, ok := n.Base.Value.(*ssa.Const); ok && text.Value != nil && constant.StringVal(text.Value) != "" {
			bytes := []byte(constant.StringVal(text.Value))
			return l.define(n.At, interval.Of(int64(slices.Min(bytes)), int64(slices.Max(bytes))), nil), true
		}
	}
	facts, reason := l.tableFacts(n, m), tableReason()
	if global, ok := loadedGlobal(n); ok && m == nonNil && library.IsSentinel(global.String()) {
		facts, reason = tableFacts{Interval: interval.Of(1, 1), known: true}, "model of "+global.String()
	}
	if !facts.known {
		return ir.Expr{}, false
	}
	v := l.define(n.At, r, nil)
	l.emit(n.At, &ir.Assume{Cases: []ir.Conj{ir.Within(v, facts.Interval)}, Reason: reason, About: v.AppendVars(nil)})
	return v, true
}

// loadedGlobal returns the package variable that n is the content of.
func loadedGlobal(n *memory.Node) (*ssa.Global, bool) {
	if n.Kind != memory.Content && n.Kind != memory.Merge || n.Base.Kind != memory.Value {
		return nil, false
	}
	global, ok := n.Base.Value.(*ssa.Global)
	return global, ok
}

// A sortedLoad reads an element of a table whose elements ascend.
type sortedLoad struct {
	leaves       *memory.Leaves
	at           memory.Point
	index, value ir.Expr
}

// orderSorted relates an element of a sorted table to the one that was last read from it.
//
// Soundness (rule 10): the index counts only if the node is the content of this very element, not a copy that was stored there.
func (l *lowerer) orderSorted(load *ssa.UnOp, at memory.Point) {
	addr, ok := load.X.(*ssa.IndexAddr)
	if !ok {
		return
	}
	n := l.graph.Of(load)
	if n.Kind != memory.Content && n.Kind != memory.Merge || n.Base != l.graph.Of(addr) {
		return
	}
	if facts := l.tableFacts(n, number); !facts.known || !facts.ascending {
		return
	}
	this := sortedLoad{l.graph.Leaves(n), at, l.observe(addr.Index, at), l.measure(n, number)}
	if last := l.lastSorted; last.leaves == this.leaves && last.at.Block == at.Block {
		l.emit(at, &ir.Assume{Reason: tableReason(), About: this.value.AppendVars(nil), Cases: []ir.Conj{
			{ir.LessEq(last.index, this.index), ir.LessEq(last.value, this.value)},
			{ir.Less(this.index, last.index), ir.LessEq(this.value, last.value)},
		}})
	}
	l.lastSorted = this
}

// A TableRead is an expression whose value comes from a table, with the range that proofs take a measure of it to have.
type TableRead struct {
	Expr    ast.Expr
	Type    types.Type
	Measure summary.Measure
	Range   interval.Interval
}

// TableReads lists those of fn, which must still have all its debug references.
func (p *Package) TableReads(fn *ssa.Function) (reads []TableRead) {
	l := &lowerer{Package: p, graph: p.Memory.Graph(fn)}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			ref, ok := instr.(*ssa.DebugRef)
			if !ok || ref.IsAddr || !isComputedBy(ref) {
				continue
			}
			m := choose(gotype.All(ref.X.Type(), gotype.Integer), number, length)
			facts := l.tableFacts(l.graph.Of(ref.X), m)
			if read := (TableRead{ref.Expr, ref.X.Type(), m, facts.Interval}); facts.known && !slices.Contains(reads, read) {
				reads = append(reads, read)
			}
		}
	}
	return reads
}

// isComputedBy reports whether a reference is to a whole expression that makes its value, not to a name that is given one.
func isComputedBy(ref *ssa.DebugRef) bool {
	_, isName := ref.Expr.(*ast.Ident)
	if field, ok := ref.Object().(*types.Var); ok && isName && field.IsField() {
		return false
	}
	return ref.Expr.Pos() <= ref.X.Pos() && ref.X.Pos() < ref.Expr.End()
}
