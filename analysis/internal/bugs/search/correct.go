package search

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// A solution is only a guess. This file deals with the runs that have not done what they were planned for.

// maxCorrections is how often the search starts again from a run that has missed a check.
const maxCorrections = 2

// correct plans inputs that may do what that of a run has failed to.
func (s *Search) correct(missed candidate, t *run.Trace) {
	if missed.corrections == 0 || missed.goal.counts != 0 {
		return
	}
	v := &solver{trace: t}
	var inputs []run.Input
	if i, ok := deviation(t.Events, missed.path); ok {
		// The change has moved other data, or spoilt a checksum.
		inputs = v.flip(i, 2)
	} else if i := lastPassed(t.Events, missed.check); i >= 0 {
		// The check is not linear.
		inputs = append(v.flipOrdinarily(i), v.flip(i, 1)...)
	}
	missed.corrections--
	for _, missed.input = range inputs[:min(len(inputs), maxSolutions)] {
		s.plan(leading, missed)
	}
	s.spend(v.work + len(missed.path)/4)
}

// deviation returns the first branch of a run that has gone the other way than on a path, if it can be turned around.
func deviation(events []run.Event, path []run.Slot) (int, bool) {
	for i := range events {
		switch e := &events[i]; {
		case len(path) == 0:
			return 0, false
		case e.Kind != run.Branch:
		case e.Slot != path[0]:
			return i, e.Slot^1 == path[0] && e.Varies()
		default:
			path = path[1:]
		}
	}
	return 0, false
}

func lastPassed(events []run.Event, check run.Slot) int {
	for i, e := range slices.Backward(events) {
		if e.Slot == check && e.Kind == run.Passed {
			return i
		}
	}
	return -1
}

// pathTo returns the ways that the branches before an event have gone.
func (v *solver) pathTo(event int) []run.Slot {
	if v.path == nil {
		v.branches = make([]int, len(v.trace.Events))
		for i, e := range v.trace.Events {
			if v.branches[i] = len(v.path); e.Kind == run.Branch {
				v.path = append(v.path, e.Slot)
			}
		}
	}
	return v.path[:v.branches[event]]
}

// mend plans an input that gets past the check at which a run has stopped, unless that has had so many attempts.
func (s *Search) mend(v *solver, attempts int) {
	events := v.trace.Events
	for i := len(events) - 1; i >= 0 && events[i].Kind == run.Failed; i-- {
		if passed := s.slotOf(events[i].Slot ^ 1); passed.attempts < attempts && events[i].Varies() {
			passed.attempts++
			for _, in := range v.flip(i, 1) {
				s.push(gate, in, nil)
			}
		}
	}
	s.spend(v.work)
	v.work = 0
}
