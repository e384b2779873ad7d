package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
)

// loopInfo is what a pass remembers about a loop.
type loopInfo[S any] struct {
	natural    bool
	changing   ir.VarSet // the variables set on the edges into the head
	still      bool      // natural, and no live variable changes
	thresholds *numeric.Thresholds
	previous   []S // the last invariant, for a loop too deep to start afresh
}

func (p *pass[S]) infoOf(l *ir.Loop) *loopInfo[S] {
	if info := p.loops[l]; info != nil {
		return info
	}
	info := &loopInfo[S]{natural: p.order.IsNatural(l), changing: p.fn.NewVarSet()}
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

func (p *pass[S]) visitLoop(l *ir.Loop, head []S, depth int) {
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
func (p *pass[S]) returning(l *ir.Loop) (states []S) {
	for _, e := range l.Head.Preds {
		if p.order.Holds(l, e.From) {
			states = append(states, p.exits[e.From.Index][slices.Index(e.From.Succs, e)]...)
		}
	}
	return states
}

// stabilize finds an invariant for the head of l, and leaves the states that follow from it in the body.
func (p *pass[S]) stabilize(l *ir.Loop, depth int) {
	info := p.infoOf(l)
	entering := p.arriving(l.Head, func(e *ir.Edge) bool { return !p.order.Holds(l, e.From) })
	if info.natural && len(entering) == 0 || info.still {
		// What is live at the head never changes, so what held on entry always holds.
		p.visitLoop(l, p.forgetAll(slices.Clone(entering), info.changing.Has), depth)
		return
	}
	if !info.natural {
		entering = []S{p.domain.Top()}
	}
	entry := p.limit(slices.Clone(entering), 1)[0]
	// Widening can lose facts about variables that the loop does not change, but they hold all the same.
	unchanged := p.domain.Forget(entry, info.changing.Has)
	start := func(invariant S) []S {
		s, ok := p.domain.Meet(invariant, unchanged)
		if ok {
			s, ok = p.domain.Reduce(s)
		}
		if !ok {
			return nil
		}
		return []S{s}
	}

	invariant, round := entry, 0
	if depth >= maxRestartDepth && info.previous != nil {
		invariant, round = p.domain.Widen(info.previous[0], []S{entry}, wideningDelay, info.thresholds), wideningDelay
	}
	for ; ; round++ {
		p.visitLoop(l, start(invariant), depth)
		escaping := slices.DeleteFunc(p.returning(l), func(s S) bool { return p.domain.Includes(invariant, s) })
		if len(escaping) == 0 || p.exhausted() {
			break
		}
		if round < wideningDelay {
			invariant = p.limit(append(escaping, invariant), 1)[0]
		} else {
			invariant = p.domain.Widen(invariant, escaping, round, info.thresholds)
		}
	}
	info.previous = []S{invariant}
	if round <= wideningDelay || depth >= maxRestartDepth {
		return
	}
	// Narrowing: whatever holds on entry and on every way back is an invariant too.
	arrivals := append(p.returning(l), entering...)
	for _, before := range p.entries[l.Head.Index] {
		if narrowed, ok := p.domain.Narrow(before, arrivals); ok && !p.domain.Includes(narrowed, before) {
			p.visitLoop(l, []S{narrowed}, depth)
		}
	}
}
