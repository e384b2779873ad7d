package numeric

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// Widening follows Cousot and Halbwachs, "Automatic Discovery of Linear Restraints Among Variables of a Program",
// up to thresholds as in Halbwachs, Proy and Roumanoff, "Verification of Real-Time Systems using Linear Relation Analysis".

// Thresholds are likely bounds, at which widening stops if it can. They need not be true.
type Thresholds struct {
	Constants []interval.Int // for any variable
	Relations ir.Conj        // inequalities
}

func (t *Thresholds) constantsAt(round int) []interval.Int {
	if round < lastThresholdRound {
		return t.Constants
	}
	return nil
}

// widen moves each bound of b that next passes to the nearest of stops, or else to the end of the declared range.
// If gradual, two more stops on each side leave room for a step that does not wrap.
func (b Box) widen(next Box, stops []interval.Int, gradual bool) Box {
	return b.combine(next, func(v ir.Var, old, next interval.Interval) interval.Interval {
		if old.Includes(next) {
			return old
		}
		limits, all := b.vars[v].Range, stops
		if gradual {
			all = append(slices.Clip(stops), interval.Pow2(58).Neg(), interval.Pow2(58), limits.Lo.Plus(1), limits.Hi.Plus(-1))
		}
		widened := limits
		for _, k := range all {
			if !next.Lo.Less(k) {
				widened.Lo = widened.Lo.Max(k)
			}
			if !k.Less(next.Hi) {
				widened.Hi = widened.Hi.Min(k)
			}
		}
		if !next.Lo.Less(old.Lo) {
			widened.Lo = old.Lo
		}
		if !old.Hi.Less(next.Hi) {
			widened.Hi = old.Hi
		}
		return widened
	})
}

// Widen gives up more in later rounds, so that they end.
func (d *Polyhedra) Widen(old Polyhedron, next []Polyhedron, round int, likely *Thresholds) Polyhedron {
	widened := Polyhedron{box: old.box.widen(joinAll(next, Polyhedron.ranges), likely.constantsAt(round), false)}
	if round >= lastRelationalRound {
		return widened
	}
	widened.poly = old.poly
	for _, s := range next {
		widened.poly = d.widenRelations(widened, s, round)
	}
	if round >= lastThresholdRound {
		return widened
	}
	return d.withValid(widened, likely.Relations, append(slices.Clip(next), old))
}

// widenRelations keeps the relations of old that hold in next. While next breaks
// an equality it joins them instead, since the hull may have other equalities.
func (d *Polyhedra) widenRelations(old, next Polyhedron, round int) polyhedra.Polyhedron {
	d.spend(old.poly)
	q := d.withBounds(next, old.poly.Vars())
	equalities := old.poly.Relax(func(exact.Constraint) bool { return true })
	switch {
	case equalities.Includes(q):
		if widened, err := d.solver.Widen(context.Background(), old.poly, q); err == nil {
			return widened
		}
		return polyhedra.Polyhedron{}
	case round < lastHullRound:
		return d.Join(old, next).poly
	}
	return d.weakJoin(old, next).poly
}

func (d *Polyhedra) Narrow(s Polyhedron, arrivals []Polyhedron) (Polyhedron, bool) {
	bounded, ok := d.Meet(s, Polyhedron{box: joinAll(arrivals, Polyhedron.ranges)})
	if !ok {
		return s, false
	}
	return d.withShared(bounded, arrivals...), true
}
