package lower

import (
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/float"
	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/domain/interval"
)

func floatReason() string { return lemma.Floats.Says("range of a floating-point value") }

// floats returns an evaluator that sees through loads, and knows the ranges that lowering gives integers.
func (l *lowerer) floats() *float.Evaluator {
	standIns := map[*memory.Node]ssa.Value{}
	return &float.Evaluator{
		Canonical: func(v ssa.Value) ssa.Value {
			n := l.graph.Of(v)
			if n.Kind == memory.Value && n.Value != nil {
				return n.Value
			} else if standIns[n] == nil {
				standIns[n] = v
			}
			return standIns[n]
		},
		Integer: func(v ssa.Value) interval.Interval {
			n := l.graph.Of(v)
			r, m := l.slotRange(v.Type(), number), number
			if known := l.rangeOf(l.measure(n, number)); r.Includes(known) {
				r = known
			}
			if call, ok := n.Value.(*ssa.Call); ok && memory.BuiltinName(call) == "len" {
				n, m = l.graph.Of(call.Call.Args[0]), length
			}
			if facts := l.tableFacts(n, m); facts.known {
				r = r.Meet(facts.Interval)
			}
			return r
		},
	}
}

// fromFloat returns the conversion of x to the integer n.
//
// Soundness: a conversion drops the fraction. If that leaves no value of the type, the result can be anything.
func (l *lowerer) fromFloat(x ssa.Value, n *memory.Node) (ir.Expr, bool) {
	if !gotype.All(x.Type(), float.IsFloat) || gotype.IsParam(x.Type()) || !l.uses(lemma.Floats) {
		return ir.Expr{}, false
	}
	floats, fits := l.floats(), l.commonRange(n.Type)
	z := l.define(n.At, l.slotRange(n.Type, number), nil)
	l.values[slot{n, number}] = z // in a loop, x may depend on what this gave the round before
	assume := func(cases ...ir.Conj) {
		l.emit(n.At, &ir.Assume{Cases: cases, Reason: floatReason(), About: z.AppendVars(nil)})
	}
	if r := floats.Range(x, n.At.Block); !r.NaN && r.Lo <= r.Hi && max(-r.Lo, r.Hi) < 1<<62 {
		if whole := interval.Of(int64(r.Lo), int64(r.Hi)); fits.Includes(whole) {
			assume(ir.Within(z, whole))
		}
	}
	if share, ok := floats.Share(x, n.At.Block); ok {
		whole, limit := l.observe(share.Of, n.At), ir.Expr{Const: fits.Hi.Min(interval.FromInt64(share.Limit))}
		most := ir.LessEq(z, whole)
		if share.Proper {
			most = ir.Less(z, whole)
		}
		zero := ir.Expr{}
		assume(ir.Conj{ir.Less(zero, whole), ir.LessEq(whole, limit), ir.LessEq(zero, z), most},
			ir.Conj{ir.Equal(whole, zero), ir.Equal(z, zero)}, ir.Conj{ir.Less(whole, zero)}, ir.Conj{ir.Less(limit, whole)})
	}
	return z, true
}

// checkDomain checks the argument of a function of package math.
func (l *lowerer) checkDomain(call *ssa.Call, at memory.Point) {
	s := l.Sites.At(call.Pos(), site.Float)
	if s == nil {
		return
	}
	lo, hi, _ := library.MathOf(call.Call.StaticCallee().Object()).Domain()
	inside := isSet(l.define(at, interval.Of(0, 1), nil)).ifTrue
	if r := l.floats().Range(call.Call.Args[0], at.Block); l.uses(lemma.Floats) && !r.NaN && lo <= r.Lo && r.Hi <= hi {
		l.emit(at, &ir.Assume{Cases: []ir.Conj{inside}, Reason: floatReason()})
	}
	l.check(s, goal{constraints: inside, optional: true}, at)
}
