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
	Run(run.Input, run.Improviser) *run.Trace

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
	Far                      // it may change what a run meets on its way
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
	leads  []lead
	turn   int

	seen          map[*run.Node]bool // by a run that was of use
	hasImprovised bool

	Spent int
	Idle  int // work since a run has last come to something new
}

type slot struct {
	counts    uint8 // a bit for each class of how often one run has come there
	attempts  int   // to solve for it
	successes int
	leads     int // that have come near to it
}

// A candidate is an input that waits for its run.
type candidate struct {
	input run.Input
	hash  uint64
	aim   *slot // if set, it is of no use once a run has come there

	// If it misses its goal it is corrected, so many more times. It is to get there by a path, and perhaps by breaking a check.
	goal        *slot
	corrections int
	path        []run.Slot
	check       run.Slot
	// If it is to come to a check once more, so many runs go on from the event that it turns around.
	pressedAt, presses int
	isReopened         bool // it has been run before, but not for all that the subject wants now
	improviser         run.Improviser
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
		tried: map[uint64]bool{}, slots: map[run.Slot]*slot{}, listed: map[*run.Node]int{}, seen: map[*run.Node]bool{},
	}
	s.push(breaking, nil, nil)
	return s
}

// Suggest has an input run soon, unless it has been.
func (s *Search) Suggest(in run.Input) { s.push(breaking, in, nil) }

// maxReopened is how many inputs are run again.
const maxReopened = 16

// Reopen has the inputs that were of use looked into again, since the subject has come to want more.
func (s *Search) Reopen() {
	count := min(len(s.useful), maxReopened)
	for k := range count {
		s.plan(gate, candidate{input: s.useful[k*len(s.useful)/count], isReopened: true})
	}
	s.Idle = 0
}

// maxQueued is how many inputs of one priority wait at a time.
const maxQueued = 2000

func (s *Search) push(p priority, in run.Input, aim *slot) { s.plan(p, candidate{input: in, aim: aim}) }

func (s *Search) plan(p priority, c candidate) {
	s.spend(2 + len(c.input))
	if c.hash = c.input.Hash(); c.improviser != nil || c.isReopened {
		c.hash = s.random.Uint64()
	}
	if !s.tried[c.hash] && len(s.queues[p]) < maxQueued {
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

func (s *Search) run(in run.Input, improviser run.Improviser) *run.Trace {
	t := s.subject.Run(in, improviser)
	s.spend(stepsPerRun + t.Steps)
	s.takeHints(t)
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
		t := s.run(c.input, c.improviser)
		news := s.absorb(t)
		if news != nothing {
			s.useful, s.Idle = append(s.useful, t.Input), 0
		}
		switch v := (&solver{trace: t}); {
		case news != nothing || c.isReopened:
			s.expand(v, news)
		case !t.Ending.IsNormal():
			s.mend(v, maxAttempts/4)
		}
		if c.presses > 0 {
			v := &solver{trace: t}
			s.press(v, c.pressedAt, c.presses)
			s.spend(v.work)
		}
		s.correct(c, t)
	}
}

func (s *Search) slotOf(id run.Slot) *slot {
	if s.slots[id] == nil {
		s.slots[id] = &slot{}
	}
	return s.slots[id]
}

// A novelty says where a run has come to something new.
type novelty uint8

const (
	nothing novelty = iota
	inPreparation
	inCall // the one that matters
)

// absorb says whether a run has come to a slot for the first time, or in the call that matters a new number of times.
func (s *Search) absorb(t *run.Trace) (news novelty) {
	s.spend(len(t.Hits) / 2)
	for _, h := range t.Hits {
		class, where := uint8(1)<<min(h.Count-1, uint8(bits.Len8(h.Count))+1, 5), inCall
		if t.Ending == run.Exhausted {
			class = 1 // a run that goes round and round is not to be repeated for that
		}
		if h.IsAside {
			class, where = 1<<6<<min(h.Count-1, 1), inPreparation
		}
		if at := s.slotOf(h.Slot); at.counts&class == 0 {
			at.counts, news = at.counts|class, max(news, where)
		}
	}
	if len(s.useful) == 0 {
		return inCall
	}
	return news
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
func (s *Search) expand(v *solver, news novelty) {
	t, occurrences := v.trace, map[run.Slot]int{}
	s.mend(v, maxAttempts)
	for i := range slices.Backward(t.Events) {
		e := &t.Events[i]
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
		case e.Kind == run.Passed || s.subject.Prospect(e) == Aside:
			continue
		case opposite.successes < maxBranchesPlanned && opposite.counts == 0:
			s.planBranch(v, i, opposite, opposite)
		case opposite.successes == 0 && s.subject.Prospect(e) != Far:
			// It has been taken, but perhaps not after what this run has done.
			s.planBranch(v, i, opposite, nil)
		default:
			continue
		}
		occurrences[e.Slot]++
	}
	s.noteNearMisses(v)
	s.noteBarriers(v)
	s.planImprovised(t)
	s.spend(len(t.Events)/2 + v.work)
	s.learn(v.tokens)
	if news == inCall || !t.Ending.IsNormal() {
		s.listChoices(t)
	}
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

func (s *Search) planBreak(v *solver, event int, broken *slot) {
	inputs := append(v.flipOrdinarily(event), v.flip(event, maxSolutions)...)
	if broken.attempts++; len(inputs) > 0 {
		broken.successes++
	}
	for _, in := range inputs {
		s.plan(breaking, candidate{input: in, goal: broken, corrections: maxCorrections, path: v.pathTo(event), check: v.trace.Events[event].Slot})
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
	p := [...]priority{Far: other, OnTheWay: leading, Gate: gate}[s.subject.Prospect(&v.trace.Events[event])]
	if opposite.counts != 0 {
		p = min(p+1, other)
	}
	planned := candidate{aim: aim}
	if p == gate {
		planned.goal, planned.corrections, planned.path = opposite, 1, v.pathTo(event)
	}
	for _, planned.input = range inputs {
		s.plan(p, planned)
	}
}
