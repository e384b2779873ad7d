package search

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// Coverage says nothing of a run that takes known branches in a new order. This file follows up the
// runs that have come near to something: to breaking a check, or to a branch that guards one.

// A lead is an input that has come near to a slot. It is worth varying until a run gets there.
type lead struct {
	input run.Input
	aim   *slot
}

// Limits on following up.
const (
	maxLeads    = 8 // for one slot
	maxPressed  = 2 // branches of one run that are turned around
	generations = 3 // of runs that go on from one near miss
	maxMargin   = 1
)

// noteBarriers keeps the input of a run that has met a gate which no solving can open, since the path has decided it.
func (s *Search) noteBarriers(v *solver) {
	t := v.trace
	s.spend(len(t.Barriers) / 2)
	for i := range t.Barriers {
		e := &t.Barriers[i]
		if behind := s.slotOf(e.Slot ^ 1); behind.counts == 0 && behind.leads < maxLeads && s.subject.Prospect(&e.Event) == Gate {
			if behind.leads == 0 {
				s.pressBefore(v, e.After)
			}
			behind.leads++
			s.leads = append(s.leads, lead{t.Input, behind})
			return
		}
	}
}

// noteNearMisses goes on from each check in a loop that a run has only just passed.
func (s *Search) noteNearMisses(v *solver) {
	var seen []run.Slot
	for i := range slices.Backward(v.trace.Events) {
		e := &v.trace.Events[i]
		if !isNearMiss(e) || slices.Contains(seen, e.Slot) {
			continue
		}
		seen = append(seen, e.Slot)
		if broken := s.slotOf(e.Slot ^ 1); broken.counts == 0 && broken.leads < maxLeads && s.subject.Wants(e) {
			if broken.leads++; broken.leads <= maxPressed {
				s.pressBefore(v, i)
			}
			s.press(v, i, generations)
			s.leads = append(s.leads, lead{v.trace.Input, broken})
		}
	}
}

func isNearMiss(e *run.Event) bool {
	isRound := func(t run.Term) bool { return t.Atom.Kind == run.Round }
	isClose := e.Kind == run.Passed && e.Watched && e.Relation == run.NonNegative && e.Value <= maxMargin
	return isClose && slices.ContainsFunc(e.Minus.All(), isRound)
}

// press turns around the last branches after an event, which have kept a run from coming to its check once more.
func (s *Search) press(v *solver, after, left int) {
	for i, pressed := len(v.trace.Events)-1, 0; i > after && pressed < maxPressed; i-- {
		if s.isOpening(&v.trace.Events[i]) {
			s.planPress(v, i, left-1)
			pressed++
		}
	}
}

// pressBefore turns around the last branch before an event, so that a later round of a loop may come to it.
func (s *Search) pressBefore(v *solver, event int) {
	for i := event - 1; i >= 0; i-- {
		if e := &v.trace.Events[i]; e.Kind == run.Branch && e.Varies() {
			if s.isOpening(e) {
				s.planPress(v, i, generations-1)
			}
			return
		}
	}
}

func (s *Search) planPress(v *solver, event, left int) {
	if inputs := v.flip(event, 1); len(inputs) > 0 {
		s.plan(leading, candidate{input: inputs[0], pressedAt: event, presses: left})
	}
}

// isOpening reports whether an event can be turned around, and then leaves a run on its way.
func (s *Search) isOpening(e *run.Event) bool {
	return (e.Kind == run.Branch || e.Kind == run.Decision) && e.Varies() && s.subject.Prospect(e) >= OnTheWay
}

// pickLead returns the input of a lead that is still open, the latest more often.
func (s *Search) pickLead() (run.Input, bool) {
	s.leads = slices.DeleteFunc(s.leads, func(l lead) bool { return l.aim.counts != 0 })
	if len(s.leads) == 0 {
		return nil, false
	}
	return s.leads[max(s.random.IntN(len(s.leads)), s.random.IntN(len(s.leads)))].input, true
}

// takeHints plans the inputs that the subject has suggested during a run.
func (s *Search) takeHints(t *run.Trace) {
	v := &solver{trace: t}
	for _, h := range t.Hints {
		v.prepare()
		v.before = h.After
		edits := h.Edits
		for _, goal := range h.Goals {
			if alternatives := v.reach(goal, maxNesting); len(alternatives) > 0 {
				edits = slices.Concat(edits, alternatives[0])
			}
		}
		s.push(breaking, t.Input.Edited(edits), nil)
		for _, e := range h.Edits {
			v.keep(e.Text())
		}
	}
	s.spend(v.work)
	s.learn(v.tokens)
}
