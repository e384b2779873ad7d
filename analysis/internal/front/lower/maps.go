package lower

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

func isMap(t types.Type) bool {
	_, ok := t.(*types.Map)
	return ok
}

// changingLength returns the length of a map or channel, which changes while the value stays the same.
func (l *lowerer) changingLength(call *ssa.Call, at memory.Point) ir.Expr {
	if m := call.Call.Args[0]; gotype.All(m.Type(), isMap) && l.uses(lemma.Maps) {
		if n := l.graph.MapLength(l.graph.Of(m), call); n != nil {
			return l.measure(n, number)
		}
	}
	return l.define(at, interval.Interval{Hi: l.intRange().Hi}, nil)
}

// mapStep returns the condition that a range over a map goes on, if n is that and the map stays as it is.
//
// Soundness: such a loop runs once for each entry.
func (l *lowerer) mapStep(n *memory.Node) (condition, bool) {
	if n.Kind != memory.Field || n.Field != 0 || n.Base.Kind != memory.Value {
		return condition{}, false
	}
	step, ok := n.Base.Value.(*ssa.Next)
	if !ok || step.IsString || !l.uses(lemma.Maps) {
		return condition{}, false
	}
	loop, head := step.Iter.(*ssa.Range), step.Block()
	size := l.graph.MapLength(l.graph.Of(loop.X), loop)
	if size == nil || head == loop.Block() || size != l.graph.MapLength(l.graph.Of(loop.X), step) {
		return condition{}, false
	}
	rounds := l.countRounds(head, interval.Interval{Hi: l.intRange().Hi})
	return exactlyWhen(ir.Less(rounds, l.measure(size, number))), true
}
