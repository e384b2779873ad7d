package numeric

import (
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// Intervals is the domain of boxes.
type Intervals struct {
	vars  []ir.VarInfo
	meter *Meter
}

// NewIntervals returns the domain over the variables that fn has now.
func NewIntervals(fn *ir.Func, meter *Meter) Domain[Box] { return &Intervals{fn.Vars, meter} }

func (d *Intervals) Top() Box { return Box{vars: d.vars} }

func (d *Intervals) Assume(s Box, constraints ir.Conj) (Box, bool) {
	d.meter.Steps++
	e := edit{Box: s}
	for _, c := range constraints {
		if c, useful := convex(c, e.Box.entails); useful && !e.assume(c) {
			return s, false
		}
	}
	return e.Box, true
}

// convex returns c, or for a disequality the strict inequality that it amounts to because
// one side of it is ruled out. Any other disequality is of no use to a convex domain.
func convex(c ir.Constraint, entails func(ir.Constraint) bool) (_ ir.Constraint, useful bool) {
	if c.Relation != ir.NonZero {
		return c, true
	}
	above, below := ir.Less(ir.Expr{}, c.Expr), ir.Less(c.Expr, ir.Expr{})
	if entails(below.Not()) {
		return above, true
	}
	return below, entails(above.Not())
}

func (d *Intervals) Clamp(s Box, e ir.Expr, r interval.Interval) (Box, bool) { return s.clamp(e, r) }

func (d *Intervals) Assign(s Box, moves []ir.Move) (Box, bool) {
	d.meter.Steps++
	return s.assign(moves)
}

func (d *Intervals) Forget(s Box, chosen func(ir.Var) bool) Box { return s.without(chosen) }

func (d *Intervals) Reduce(s Box) (Box, bool) { return s, true }

func (d *Intervals) Meet(a, b Box) (Box, bool) { return a.meet(b) }

func (d *Intervals) Join(a, b Box) Box {
	d.meter.Steps++
	return a.join(b)
}

// Widen also stops just short of wrapping, which shows that most counters never do.
func (d *Intervals) Widen(old Box, next []Box, round int, likely *Thresholds) Box {
	return old.widen(joinAll(next, func(b Box) Box { return b }), likely.constantsAt(round), true)
}

func (d *Intervals) Narrow(s Box, arrivals []Box) (Box, bool) {
	return s.meet(joinAll(arrivals, func(b Box) Box { return b }))
}

func (d *Intervals) Includes(a, b Box) bool { return a.includes(b) }

func (d *Intervals) Entails(s Box, c ir.Constraint, depth Depth) bool {
	return s.entails(c) || depth == Thorough && s.refutes(c.Not())
}

func (d *Intervals) Bounds(s Box, e ir.Expr, _ Depth) interval.Interval { return s.eval(e) }

func (d *Intervals) Describe(s Box) Facts { return Facts{Linear: s.constraints()} }

func (d *Intervals) Distance(a, b Box) int { return a.distance(b) }
