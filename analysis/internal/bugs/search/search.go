// Package search looks for inputs on which runs come to new places, and break checks.
//
// It solves the constraints along a run for inputs that break a check or take a branch that no run has
// taken (Godefroid, Levin and Molnar, "Automated Whitebox Fuzz Testing"). When those are used up, it
// changes the inputs that were of use at random, from a fixed seed.
package search

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// A Subject is what a search explores.
type Subject interface {
	// Run makes a run, and takes note of what it breaks.
	Run(run.Input) *run.Trace

	// Wants reports whether it is worth trying to break the part of a check that an event has passed.
	Wants(*run.Event) bool

	// Prospect says whether such a check may lie behind the opposite of an event.
	Prospect(*run.Event) Prospect

	// Seeds lists texts that are likely to get far, shortest first.
	Seeds() []string
}

// A Prospect says how likely a branch is to lead to a check.
type Prospect uint8

// The prospects.
const (
	Aside    Prospect = iota // it does not
	OnTheWay                 // it may
	Gate                     // some check cannot be reached in any other way
)

// A Search can be advanced a little at a time. Its work is counted in the steps of runs, and in like units.
type Search struct {
	subject Subject
	random  *rand.Rand

	queues [priorities][]candidate
	tried  map[uint64]bool    // inputs that have been run, by their hash
	slots  map[run.Slot]*slot // that some run has come to or has tried for
	listed map[*run.Node]int  // how often the alternatives of a choice, or the seeds of a text, have been planned
	useful []run.Input        // each came to something new
	tokens []string           // that have been put into texts to turn a branch around
	turn   int

	Spent int
	Idle  int // work since a run has last come to something new
}

type slot struct {
	counts    uint8 // a bit for each class of how often one run has come there
	attempts  int   // to solve for it
	successes int
	isMet     bool // it is of a check, and a run that has come there has been looked into
}

// A candidate is an input that waits for its run.
type candidate struct {
	input run.Input
	hash  uint64
	aim   *slot // if set, it is of no use once a run has come there

	// If it is meant to break a check and misses, it is corrected so many more times.
	check       run.Slot
	corrections int
}

type priority int

const (
	breaking priority = iota
	gate
	leading // to a branch behind which a check may lie
	other
	priorities
)

// New returns a search that starts with the input in which all is zero.
func New(subject Subject) *Search {
	s := &Search{
		subject: subject, random: rand.New(rand.NewPCG(1, 2)),
		tried: map[uint64]bool{}, slots: map[run.Slot]*slot{}, listed: map[*run.Node]int{},
	}
	s.push(breaking, nil, nil)
	return s
}

// maxQueued is how many inputs of one priority wait at a time.
const maxQueued = 2000

func (s *Search) push(p priority, in run.Input, aim *slot) { s.plan(p, candidate{input: in, aim: aim}) }

func (s *Search) plan(p priority, c candidate) {
	s.spend(2 + len(c.input))
	if c.hash = c.input.Hash(); !s.tried[c.hash] && len(s.queues[p]) < maxQueued {
		s.queues[p] = append(s.queues[p], c)
	}
}

func (s *Search) pop() (candidate, bool) {
	for p := range s.queues {
		for len(s.queues[p]) > 0 {
			c := s.queues[p][0]
			if s.queues[p] = s.queues[p][1:]; !s.tried[c.hash] && (c.aim == nil || c.aim.counts == 0) {
				s.tried[c.hash] = true
				return c, true
			}
		}
	}
	return candidate{}, false
}

func (s *Search) spend(work int) { s.Spent, s.Idle = s.Spent+work, s.Idle+work }

// stepsPerRun is what a run costs before its first step.
const stepsPerRun = 30

func (s *Search) run(in run.Input) *run.Trace {
	t := s.subject.Run(in)
	s.spend(stepsPerRun + t.Steps)
	return t
}

// Advance does at least the given amount of work.
func (s *Search) Advance(work int) {
	for end := s.Spent + work; s.Spent < end; {
		c, ok := s.pop()
		if !ok {
			s.vary()
			continue
		}
		t := s.run(c.input)
		if s.absorb(t) {
			s.useful, s.Idle = append(s.useful, c.input), 0
			s.expand(t)
		} else if t.Ending != run.Returned && len(t.Events) > 0 {
			s.mend(&solver{trace: t})
		} else if c.corrections > 0 {
			s.correct(c, &solver{trace: t})
		}
	}
}

// maxCorrections is how often the search starts again from a run that has missed a check which is not linear.
const maxCorrections = 2

func (s *Search) correct(missed candidate, v *solver) {
	for i, e := range slices.Backward(v.trace.Events) {
		if e.Slot == missed.check && e.Kind == run.Passed && s.slotOf(e.Slot^1).counts == 0 {
			for _, in := range append(v.flipOrdinarily(i), v.flip(i, 1)...) {
				s.plan(leading, candidate{input: in, check: missed.check, corrections: missed.corrections - 1})
			}
			break
		}
	}
	s.spend(v.work)
}

func (s *Search) slotOf(id run.Slot) *slot {
	if s.slots[id] == nil {
		s.slots[id] = &slot{}
	}
	return s.slots[id]
}

// absorb reports whether a run has come to a slot for the first time, or a new number of times.
func (s *Search) absorb(t *run.Trace) (isNew bool) {
	s.spend(len(t.Hits) / 2)
	for _, h := range t.Hits {
		class := uint8(1) << min(h.Count-1, uint8(bits.Len8(h.Count))+1, 5)
		if t.Ending == run.Exhausted {
			class = 1 // a run that goes round and round is not to be repeated for that
		}
		if at := s.slotOf(h.Slot); at.counts&class == 0 {
			at.counts, isNew = at.counts|class, true
		}
	}
	return isNew || len(s.useful) == 0
}

// Limits on trying for one slot.
const (
	maxAttempts        = 16
	maxBreaksPlanned   = 5
	maxBranchesPlanned = 3
	maxWaysAimed       = 4 // more ways than this lead to different places, so each is worth a run
	maxPerRun          = 2 // occurrences in one run
)

// expand plans the inputs that a new run suggests. It goes backward, since the last events are the nearest to what has not been seen.
func (s *Search) expand(t *run.Trace) {
	v, occurrences := &solver{trace: t}, map[run.Slot]int{}
	s.mend(v)
	isAtNewCheck := false
	for i := range slices.Backward(t.Events) {
		e := &t.Events[i]
		if e.Watched && !s.slotOf(e.Slot).isMet {
			s.slotOf(e.Slot).isMet, isAtNewCheck = true, true
		}
		isFlippable := e.Kind == run.Branch || e.Kind == run.Decision || e.Kind == run.Passed && e.Watched
		if !isFlippable || !e.Varies() {
			continue
		}
		opposite := s.slotOf(e.Slot ^ 1)
		if opposite.attempts >= maxAttempts || occurrences[e.Slot] >= maxPerRun {
			continue
		}
		switch {
		case e.Kind == run.Passed && opposite.successes < maxBreaksPlanned && s.subject.Wants(e):
			s.planBreak(v, i, opposite)
		case e.Kind != run.Passed && opposite.successes < maxBranchesPlanned && opposite.counts == 0:
			s.planBranch(v, i, opposite, opposite)
		case e.Kind != run.Passed && opposite.successes == 0 && s.subject.Prospect(e) != Aside:
			// It has been taken, but perhaps not after what this run has done.
			s.planBranch(v, i, opposite, nil)
		default:
			continue
		}
		occurrences[e.Slot]++
	}
	s.spend(len(t.Events)/2 + v.work)
	s.learn(v.tokens)
	s.listChoices(t, isAtNewCheck)
	s.listSeeds(t)
}

// maxTokens is how many a search keeps.
const maxTokens = 100

func (s *Search) learn(tokens []string) {
	for _, token := range tokens {
		if len(s.tokens) < maxTokens && !slices.Contains(s.tokens, token) {
			s.tokens = append(s.tokens, token)
		}
	}
}

// mend plans an input that gets past the check at which a run has stopped.
func (s *Search) mend(v *solver) {
	events := v.trace.Events
	for i := len(events) - 1; i >= 0 && events[i].Kind == run.Failed; i-- {
		if passed := s.slotOf(events[i].Slot ^ 1); passed.attempts < maxAttempts && events[i].Varies() {
			passed.attempts++
			for _, in := range v.flip(i, 1) {
				s.push(gate, in, nil)
			}
		}
	}
	s.spend(v.work)
	v.work = 0
}

func (s *Search) planBreak(v *solver, event int, broken *slot) {
	inputs := append(v.flipOrdinarily(event), v.flip(event, maxSolutions)...)
	if broken.attempts++; len(inputs) > 0 {
		broken.successes++
	}
	for _, in := range inputs {
		s.plan(breaking, candidate{input: in, check: v.trace.Events[event].Slot, corrections: maxCorrections})
	}
	if broken.attempts <= maxPerRun {
		for _, in := range v.gambles(event, len(inputs) == 0) {
			s.push(breaking, in, nil)
		}
	}
}

func (s *Search) planBranch(v *solver, event int, opposite, aim *slot) {
	inputs := v.flip(event, 1)
	if opposite.attempts++; len(inputs) > 0 {
		opposite.successes++
	}
	if len(inputs) > maxWaysAimed {
		aim, opposite.successes = nil, maxBranchesPlanned
	}
	p := [...]priority{Aside: other, OnTheWay: leading, Gate: gate}[s.subject.Prospect(&v.trace.Events[event])]
	if opposite.counts != 0 {
		p = min(p+1, other)
	}
	for _, in := range inputs {
		s.push(p, in, aim)
	}
}

// Limits on seeds.
const (
	maxSeeded     = 3 // texts of one search
	maxSeedsFirst = 12
)

// maxListings is how often the alternatives of one choice are planned.
const maxListings = 3

// listChoices plans each alternative of a choice when a run first comes to it, and again when one has got as far as a check.
func (s *Search) listChoices(t *run.Trace, isAtNewCheck bool) {
	for _, c := range t.Choices {
		if count := s.listed[c.Node]; count == 0 || isAtNewCheck && count < maxListings {
			s.listed[c.Node]++
			for k := range c.Count {
				s.push(leading, t.Input.With(c.Node, run.Setting{N: int64(k)}), nil)
			}
		}
	}
}

// listSeeds plans some seeds for a text when a run first comes to it.
func (s *Search) listSeeds(t *run.Trace) {
	seeded := 0
	for _, n := range t.Supplied {
		if !n.IsText || n.Origin.IsMadeUp() {
			continue
		} else if seeded++; seeded > maxSeeded || s.listed[n] > 0 {
			continue
		}
		s.listed[n]++
		seeds := s.subject.Seeds()
		count := min(len(seeds), maxSeedsFirst)
		for k := range count {
			s.push(other, t.Input.With(n, run.Setting{Text: seeds[k*len(seeds)/count]}), nil)
		}
	}
}
