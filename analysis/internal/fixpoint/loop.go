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

	// These are set under scrutiny.
	tests       ir.Conj // that tell its phases apart
	recurrences []ir.Recurrence
	innerTotals []total
	sums        ir.Conj // the bounds of its sums, from its latest entry

	previous []S // the last invariant, for a loop too deep to start afresh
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
	if p.scrutiny && info.natural {
		info.recurrences, info.innerTotals = p.order.Recurrences(l), p.innerTotals(l)
		info.tests = p.phaseTests(l, info)
	}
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
	entry := p.joinUpTo(entering, p.enclosingSums(l))
	unchanged, likely := p.domain.Forget(entry, info.changing.Has), info.thresholds
	if info.sums = p.boundedSums(l, info, entry); info.sums != nil {
		likely = &numeric.Thresholds{Constants: likely.Constants, Relations: slices.Concat(info.sums, likely.Relations)}
	}

	// Under scrutiny the states that have not been round the loop stay apart. Otherwise they start its only phase.
	var fresh []S
	phases := []phase[S]{{reached: true, invariant: entry}}
	switch {
	case depth >= maxRestartDepth && info.previous != nil:
		phases[0].invariant, phases[0].round = p.domain.Widen(info.previous[0], []S{entry}, wideningDelay, likely), wideningDelay
	case depth < maxRestartDepth && p.scrutiny && info.natural:
		fresh, entering, phases = []S{entry}, nil, phasesOf[S](info.tests)
	}
	visit := func() {
		head := slices.Clone(fresh)
		for _, ph := range phases {
			head = append(head, ph.started...)
		}
		p.visitLoop(l, head, depth)
	}
	if fresh == nil {
		p.start(&phases[0], unchanged)
	}
	for stable := false; !stable && !p.exhausted(); {
		visit()
		returning := p.returning(l)
		stable = true
		for i := range phases {
			if p.grow(&phases[i], returning, likely) {
				p.start(&phases[i], unchanged)
				stable = false
			}
		}
	}
	if depth >= maxRestartDepth {
		info.previous = []S{phases[0].invariant}
		return
	}
	// Narrowing: whatever holds on entry and on every way back is an invariant too.
	arrivals, narrowed := append(p.returning(l), entering...), false
	for i := range phases {
		narrowed = p.narrow(&phases[i], arrivals) || narrowed
	}
	if narrowed {
		visit()
	}
}
