package lower

import (
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A Pooled is a variable that holds a value from a pool.
type Pooled struct {
	Pool *memory.Pool
	Var  ir.Var
}

// poolMeasure returns the measure that the range of a pool is of.
func poolMeasure(pool *memory.Pool) summary.Measure {
	return choose(gotype.All(pool.Type, gotype.Integer), number, length)
}

// PoolLimits returns all that the type of a pool allows, and the range of its constants and its zero.
func (p *Package) PoolLimits(pool *memory.Pool) (limits, constants interval.Interval) {
	limits, constants = p.slotRange(pool.Type, poolMeasure(pool)), interval.Of(0, -1)
	if pool.Zero {
		constants = interval.Interval{}
	}
	for _, c := range pool.Constants {
		e, ok := constantExpr(c.Value)
		if !ok {
			return limits, limits
		}
		constants = constants.Join(interval.Point(e.Const))
	}
	return limits, constants
}

// PoolFact returns the fact that the values of a pool lie in r.
func PoolFact(pool *memory.Pool, r interval.Interval) Fact {
	meaning := summary.Name{Value: "a value of it", Measure: poolMeasure(pool)}
	return Fact{"range of " + pool.Name, "x0 is " + meaning.String(), []ir.Conj{ir.Within(ir.Var(0).Expr(), r)}}
}

// boundByPool assumes that x, a measure of n about which nothing else is known, is in the range of its pool.
func (l *lowerer) boundByPool(n *memory.Node, m summary.Measure, x ir.Expr) {
	pool := l.graph.PoolOf(n)
	if pool == nil || m != poolMeasure(pool) {
		return
	}
	l.Pooled = append(l.Pooled, Pooled{pool, firstVar(x)})
	if r, ok := l.Ranges[pool]; ok {
		fact := PoolFact(pool, r)
		if s := l.rely(n.At, fact.Name, fact.Cases, []ir.Expr{x}, x.AppendVars(nil)); s != nil {
			l.cite(s, func() Instance { return Instance{fact, []ir.Expr{x}} })
		}
	}
}

// askSources probes what the function puts into the pool that the options name.
func (l *lowerer) askSources() {
	for _, s := range l.Supplying.Sources {
		if s.At.Parent() != l.source {
			continue
		}
		at := l.graph.Before(s.At)
		if n := l.graph.Of(s.Value); !n.At.Dominates(at) {
			at = at.Next()
		}
		l.Supplies = append(l.Supplies, l.probe(at, []ir.Expr{l.valueOf(l.graph.Of(s.Value), poolMeasure(l.Supplying), at)}, premise{}))
	}
}
