package fixpoint

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// loopInfo is what a pass remembers about a loop.
type loopInfo struct {
	natural  bool
	changing ir.VarSet // the variables set on the edges into the head
	still    bool      // natural, and no live variable changes
	thresholds
	previous []state // the last invariant, for a loop too deep to start afresh
}

func (p *pass) infoOf(l *ir.Loop) *loopInfo {
	if info := p.loops[l]; info != nil {
		return info
	}
	info := &loopInfo{natural: p.order.IsNatural(l), changing: p.fn.NewVarSet()}
	info.still = info.natural
	for _, e := range l.Head.Preds {
		for _, m := range e.Moves {
			info.changing.Add(m.Dst)
			info.still = info.still && !p.live.In[l.Head.Index].Has(m.Dst)
		}
	}
	// A companion can be live around the loop that defines it.
	for _, b := range l.Blocks {
		for _, s := range b.Stmts {
			for _, v := range ir.Defs(s) {
				info.changing.Add(v)
			}
		}
		for _, e := range b.Succs {
			for _, m := range e.Moves {
				if p.order.Holds(l, e.To) {
					info.changing.Add(m.Dst)
				}
			}
		}
	}
	info.thresholds = p.thresholdsOf(l, info.changing)
	p.loops[l] = info
	return info
}

func (p *pass) visitLoop(l *ir.Loop, head []state, depth int) {
	p.visit(l.Head, head)
	for _, e := range l.Body {
		if e.Loop != nil {
			p.stabilize(e.Loop, depth+1)
		} else {
			p.visit(e.Block, p.arriving(e.Block, func(*ir.Edge) bool { return true }))
		}
	}
}

// returning lists the states on the edges that lead back to the head of l.
func (p *pass) returning(l *ir.Loop) (states []state) {
	for _, e := range l.Head.Preds {
		if p.order.Holds(l, e.From) {
			states = append(states, p.exits[e.From.Index][slices.Index(e.From.Succs, e)]...)
		}
	}
	return states
}

// stabilize finds an invariant for the head of l, and leaves the states that follow from it in the body.
func (p *pass) stabilize(l *ir.Loop, depth int) {
	info := p.infoOf(l)
	entering := p.arriving(l.Head, func(e *ir.Edge) bool { return !p.order.Holds(l, e.From) })
	if info.natural && len(entering) == 0 || info.still {
		// What is live at the head never changes, so what held on entry always holds.
		p.visitLoop(l, p.forgetAll(slices.Clone(entering), info.changing.Has), depth)
		return
	}
	if !info.natural {
		entering = []state{p.top()}
	}
	entry := p.limit(slices.Clone(entering), 1)[0]
	// Widening can lose facts about variables that the loop does not change, but they hold all the same.
	unchanged := p.forget(entry, info.changing.Has)
	start := func(invariant state) []state {
		s, ok := p.meet(invariant, unchanged)
		if ok && p.relational {
			s, ok = p.reduce(s)
		}
		if !ok {
			return nil
		}
		return []state{s}
	}

	invariant, round := entry, 0
	if depth >= maxRestartDepth && info.previous != nil {
		invariant, round = p.widen(info.previous[0], []state{entry}, info, wideningDelay), wideningDelay
	}
	for ; ; round++ {
		p.visitLoop(l, start(invariant), depth)
		escaping := slices.DeleteFunc(p.returning(l), func(s state) bool { return p.includes(invariant, s) })
		if len(escaping) == 0 || p.exhausted() {
			break
		}
		if round < wideningDelay {
			invariant = p.limit(append(escaping, invariant), 1)[0]
		} else {
			invariant = p.widen(invariant, escaping, info, round)
		}
	}
	info.previous = []state{invariant}
	if round <= wideningDelay || depth >= maxRestartDepth {
		return
	}
	// Narrowing: whatever holds on entry and on every way back is an invariant too.
	arrivals := append(p.returning(l), entering...)
	narrowed := arrivals[0]
	for _, s := range arrivals[1:] {
		narrowed.box = narrowed.box.join(s.box)
	}
	for _, before := range p.entries[l.Head.Index] {
		bounded, ok := p.meet(before, state{box: narrowed.box})
		if !ok {
			continue
		}
		if narrowed = p.withShared(bounded, arrivals...); !p.includes(narrowed, before) {
			p.visitLoop(l, []state{narrowed}, depth)
		}
	}
}

func (d *domain) meet(a, b state) (s state, ok bool) {
	if s.box, ok = a.box.meet(b.box); !ok || !d.relational {
		return s, ok
	}
	d.spend(a.poly)
	if s.poly = a.poly; !b.poly.Includes(a.poly) {
		s.poly = a.poly.Meet(b.poly)
	}
	return d.restoreBounds(s), !s.poly.IsEmpty()
}

// widen returns a state that includes old and all of next. Later rounds give up more, so that they end.
func (p *pass) widen(old state, next []state, info *loopInfo, round int) state {
	joined := next[0].box
	for _, s := range next[1:] {
		joined = joined.join(s.box)
	}
	widened := state{box: old.box.combine(joined, func(v ir.Var, x, y interval.Interval) interval.Interval {
		return info.widenInterval(x, y, p.fn.Vars[v].Range, round, !p.relational)
	})}
	if !p.relational || round >= lastRelationalRound {
		return widened
	}
	widened.poly = old.poly
	for _, s := range next {
		p.spend(widened.poly)
		q := p.withBounds(s, widened.poly.Vars())
		if round < lastHullRound && !p.overBudget() && !affineHull(widened.poly).Includes(q) {
			widened.poly = p.join(state{widened.box, widened.poly}, s).poly
			continue
		}
		var err error
		if affineHull(widened.poly).Includes(q) {
			widened.poly, err = p.solver.Widen(context.Background(), widened.poly, q)
		} else {
			widened.poly = p.weakJoin(state{widened.box, widened.poly}, s).poly
		}
		if err != nil {
			widened.poly = polyhedra.Polyhedron{}
		}
	}
	if round >= lastThresholdRound {
		return widened
	}
	return p.withValid(widened, info.relations, append(next, old))
}

// affineHull returns the equalities of p.
func affineHull(p polyhedra.Polyhedron) polyhedra.Polyhedron {
	return p.Relax(func(exact.Constraint) bool { return true })
}
