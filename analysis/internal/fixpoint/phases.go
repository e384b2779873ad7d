package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
)

// A loop often behaves in one way until some test in it turns, and then in another. Its head therefore gets an invariant
// for each outcome of a few such tests, which is widened only from the round in which it is first reached. That follows
// Gopan and Reps, "Guided Static Analysis", but keeps the phases apart, as in Sharma, Dillig, Dillig and Aiken,
// "Simplifying Loop Invariant Generation Using Splitter Predicates".

// A phase is the part of the states at the head of a loop that meets a test.
type phase[S any] struct {
	test      ir.Conj
	reached   bool
	invariant S
	round     int // how often the invariant has grown
	started   []S // the invariant with what the loop leaves unchanged, unless nothing meets both
}

// phasesOf returns a phase for each outcome of some tests.
//
// Soundness: every point meets exactly one of the outcomes.
func phasesOf[S any](tests ir.Conj) []phase[S] {
	phases := []phase[S]{{}}
	for _, c := range tests {
		var finer []phase[S]
		for _, coarse := range phases {
			finer = append(finer, phase[S]{test: append(slices.Clip(coarse.test), c)}, phase[S]{test: append(slices.Clip(coarse.test), c.Not())})
		}
		phases = finer
	}
	return phases
}

// phaseTests chooses the inequalities that tell phases apart. First is the test that ends the loop at its head, so that
// the last round stays apart from the others. Then come the branches that can turn only once. Those that may
// turn back and forth are taken only if they are few: many would make phases without an order, which cost more than they tell.
func (p *pass[S]) phaseTests(l *ir.Loop, info *loopInfo[S]) ir.Conj {
	var ending, turning, others ir.Conj
	for _, b := range l.Blocks {
		leaves := slices.ContainsFunc(b.Succs, func(e *ir.Edge) bool { return !p.order.Holds(l, e.To) })
		for _, c := range p.branchTests(b) {
			isKnown := func(k ir.Constraint) bool { return k.Equal(c.Expr) || k.Equal(c.Not().Expr) }
			isAboutHead := info.changing.HasAny(c.Expr) && p.live.In[l.Head.Index].HasAll(c.Expr)
			switch {
			case !isAboutHead || slices.ContainsFunc(slices.Concat(ending, turning, others), isKnown):
			case leaves && b == l.Head:
				ending = append(ending, c)
			case leaves:
			case p.isMonotonic(l, c.Expr):
				turning = append(turning, c)
			default:
				others = append(others, c)
			}
		}
	}
	if len(others) > maxUnorderedTests {
		others = nil
	}
	tests := slices.Concat(ending, turning, others)
	return tests[:min(len(tests), maxPhaseTests)]
}

// branchTests returns the guards of the edges out of b as inequalities. An equality
// or a disequality has one for each side that the ranges of its variables leave.
func (p *pass[S]) branchTests(b *ir.Block) (tests ir.Conj) {
	for _, e := range b.Succs {
		for _, c := range e.Guard {
			r := p.fn.Range(c.Expr)
			if r.Lo.Sign() < 0 {
				tests = append(tests, ir.Constraint{Expr: c.Expr})
			}
			if r.Hi.Sign() > 0 && c.Relation != ir.NonNegative {
				tests = append(tests, ir.Constraint{Expr: c.Neg()})
			}
		}
	}
	return tests
}

// isMonotonic reports whether e never rises from one round to the next, or never falls.
func (p *pass[S]) isMonotonic(l *ir.Loop, e ir.Expr) bool {
	var change interval.Interval
	for _, r := range p.infoOf(l).recurrences {
		if k := e.Coeff(r.Var); k != 0 {
			steps := p.stepRange(l, r)
			if steps.IsEmpty() {
				return false
			}
			change = change.Add(steps.Scale(k))
		}
	}
	return change.Lo.Sign()*change.Hi.Sign() >= 0
}

// within returns the parts of some states that are in a phase.
func (p *pass[S]) within(ph *phase[S], states []S) (parts []S) {
	if ph.test == nil {
		return slices.Clone(states)
	}
	for _, s := range states {
		if part, ok := p.domain.Assume(s, ph.test); ok {
			parts = append(parts, part)
		}
	}
	return parts
}

// grow makes the invariant of a phase hold its part of some states, and reports whether it had to change.
func (p *pass[S]) grow(ph *phase[S], states []S, likely *numeric.Thresholds) bool {
	escaping := slices.DeleteFunc(p.within(ph, states), func(s S) bool { return ph.reached && p.domain.Includes(ph.invariant, s) })
	switch {
	case len(escaping) == 0:
		return false
	case !ph.reached:
		ph.invariant, ph.reached = p.joinUpTo(escaping, likely.Relations), true
		return true
	case ph.round < wideningDelay:
		ph.invariant = p.joinUpTo(append(escaping, ph.invariant), likely.Relations)
	default:
		ph.invariant = p.domain.Widen(ph.invariant, escaping, ph.round, likely)
	}
	ph.round++
	return true
}

// joinUpTo joins some states. Under scrutiny it keeps the thresholds that hold in them all, as widening does,
// since a join may drop a steep relation.
func (p *pass[S]) joinUpTo(states []S, likely ir.Conj) S {
	joined := p.limit(slices.Clone(states), 1)[0]
	if !p.scrutiny || len(states) == 1 {
		return joined
	}
	lost := slices.DeleteFunc(slices.Clone(likely), func(c ir.Constraint) bool {
		fails := func(s S) bool { return !p.domain.Entails(s, c, numeric.Usual) }
		return !fails(joined) || slices.ContainsFunc(states, fails)
	})
	if narrowed, ok := p.domain.Assume(joined, lost); ok {
		return narrowed
	}
	return joined
}

// start sets the state from which a phase goes round the loop. Widening can lose the test of the phase,
// and facts about variables that the loop does not change, but they hold all the same.
func (p *pass[S]) start(ph *phase[S], unchanged S) {
	s, ok := p.domain.Meet(ph.invariant, unchanged)
	if ok && ph.test != nil {
		s, ok = p.domain.Assume(s, ph.test)
	}
	if ok {
		s, ok = p.domain.Reduce(s)
	}
	if ph.started = nil; ok {
		ph.started = []S{s}
	}
}

// narrow tightens a phase that was widened to its part of all that arrives at the head, and reports whether that helps.
func (p *pass[S]) narrow(ph *phase[S], arrivals []S) bool {
	if ph.round <= wideningDelay || len(ph.started) == 0 {
		return false
	}
	parts := p.within(ph, arrivals)
	if len(parts) == 0 {
		return false
	}
	narrowed, ok := p.domain.Narrow(ph.started[0], parts)
	if !ok || p.domain.Includes(narrowed, ph.started[0]) {
		return false
	}
	ph.started = []S{narrowed}
	return true
}
