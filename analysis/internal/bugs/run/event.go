package run

import "math"

// maxEvents is how many events a run may have.
const maxEvents = 6000

// Variants keep apart the slots of one instruction. Each has room for the two ways of a branch.
const (
	decisionVariant  = 2
	steerableVariant = 14
	checkVariant     = 16 // and then one for each part
	marginVariant    = 48 // and then one for each small margin
	maxMargin        = 2
)

// slot returns that of a variant of the current instruction.
func (m *Machine) slot(variant uint32) Slot {
	h := (m.instr.id*64 + variant&^1 + m.frame.site*40503) * 2654435761
	return Slot(h>>16)&^1 | Slot(variant&1)
}

// hit counts a visit, and reports whether it is the first.
func (m *Machine) hit(s Slot) bool {
	count := m.counts[s]
	if count == 0 {
		m.trace.Hits = append(m.trace.Hits, Hit{Slot: s, IsAside: m.aside > 0})
	}
	if count < math.MaxUint8 {
		m.counts[s]++
	}
	return count == 0
}

func (m *Machine) hitOnce(s Slot) {
	if m.counts[s] == 0 {
		m.hit(s)
	}
}

func (m *Machine) note(kind EventKind, c Constraint, s Slot, part int, watched bool) {
	if len(m.trace.Events) >= maxEvents {
		panic(exhausted{})
	}
	m.steps++
	m.trace.Events = append(m.trace.Events, Event{c, kind, s, int8(part), m.At(), m.frame, watched})
}

// branch records which way the current instruction goes, and returns the index of that successor.
func (m *Machine) branch(condition Value) int {
	taken := int(1 - condition.N)
	s := m.slot(uint32(taken))
	isFirst := m.hit(s)
	if condition.Ref != nil || condition.Form != nil {
		m.noteCondition(Branch, condition, s, isFirst)
	}
	if isFirst && m.aside == 0 && !ConstraintOf(condition).Varies() {
		m.trace.Barriers = append(m.trace.Barriers, Barrier{Event{Kind: Branch, Slot: s, Part: int8(taken), At: m.At(), Frame: m.frame}, len(m.trace.Events)})
	}
	if isFirst && m.frame.IsLast && !m.course.GoesOnAt(m.instr.source.Block().Succs[taken]) {
		panic(strayed{})
	}
	return taken
}

// noteCondition notes a test of a loop's own variables only the first time, since no input can change it.
func (m *Machine) noteCondition(kind EventKind, condition Value, s Slot, isFirst bool) {
	c := ConstraintOf(condition)
	if !c.Holds() {
		c = c.Not()
	}
	if kind == Branch && c.Varies() {
		m.hitOnce(m.slot(steerableVariant)) // the first run in which it can be turned around is news
	}
	if c.Varies() || isFirst && c.Plus != c.Minus {
		m.note(kind, c, s, int(1-condition.N), false)
	}
	if compared, ok := condition.Ref.(*comparison); ok && compared.implied.Varies() && compared.implied.Holds() {
		m.note(Implied, compared.implied, s, int(1-condition.N), false)
	}
}

// Decide records that the current call goes by a boolean, and returns it. A call numbers its decisions from 0.
func (m *Machine) Decide(which int, condition Value) bool {
	s := m.slot(uint32(decisionVariant + 2*which + int(condition.N)))
	m.hit(s)
	m.noteCondition(Decision, condition, s, false)
	return condition.N != 0
}

// Know records a constraint that holds whatever the input.
func (m *Machine) Know(c Constraint) {
	if c.Varies() {
		m.note(Fact, c, 0, 0, false)
	}
}

// Require ends a run that meets none of some alternatives, each a list of constraints, and notes how to mend that.
func (m *Machine) Require(cases [][]Constraint) {
	for _, all := range cases {
		if firstFalse(all) < 0 {
			for _, c := range all {
				m.Know(c)
			}
			return
		}
	}
	for i, all := range cases {
		part := firstFalse(all)
		s := m.slot(uint32(checkVariant + 2*(i+part) + 1))
		m.hit(s)
		m.note(Failed, all[part].Not(), s, part, false)
	}
	m.Abandon()
}

func firstFalse(all []Constraint) int {
	for i, c := range all {
		if !c.Holds() {
			return i
		}
	}
	return -1
}

// judge reports whether a part of the current check holds, and records it.
func (m *Machine) judge(part int, goal Constraint, watched bool, broken Break) bool {
	s := m.slot(uint32(checkVariant + 2*part))
	watched = watched && m.aside == 0
	if !goal.Holds() {
		if watched {
			broken.At, broken.Frame, broken.Part, broken.Goal, broken.After = m.At(), m.frame, part, goal, len(m.trace.Events)
			m.trace.Breaks = append(m.trace.Breaks, broken)
		}
		m.hit(s ^ 1)
		m.note(Failed, goal.Not(), s^1, part, watched)
		return false
	}
	if !watched {
		// A bound on the input is worth keeping while a search solves for something later.
		if goal.Plus.Varies() && goal.Minus.Varies() {
			m.note(Passed, goal, s, part, false)
		}
		return true
	}
	if m.hit(s) || goal.Varies() {
		m.note(Passed, goal, s, part, true)
	}
	// A run that comes nearer to breaking the check is news.
	if goal.Value >= 0 && goal.Value <= maxMargin {
		m.hit(m.slot(uint32(marginVariant + part*(maxMargin+1) + int(goal.Value))))
	}
	return true
}

// check makes the program panic unless a part of the goal of the current instruction holds.
func (m *Machine) check(part int, goal Constraint) {
	watched := m.instr.watch&WatchPanic != 0
	isRoutine := !watched && goal.Holds() && (goal.Plus == nil || goal.Minus == nil)
	if !isRoutine && !m.judge(part, goal, watched, Break{}) {
		panic(crash{})
	}
}

// Need makes the program panic unless a constraint holds. Nobody is watching it.
func (m *Machine) Need(c Constraint) {
	if !m.judge(0, c, false, Break{}) {
		panic(crash{})
	}
}

// Expect judges a precondition of the current call, and makes the program panic if it is broken.
func (m *Machine) Expect(label string, parts []Constraint) {
	for i, c := range parts {
		if !m.judge(i, c, true, Break{Label: label}) {
			panic(crash{})
		}
	}
}

// checkFits judges whether an exact result lies within a type. The run goes on either way.
func (m *Machine) checkFits(exact Value, side int, within shape) {
	limits := within.limits()
	low, high := AtMost(Value{N: limits.Lo}, exact), AtMost(exact, Value{N: limits.Hi})
	// A result that int64 does not have is known only by the side on which it lies.
	if side < 0 {
		low.Value = -1
	} else if side > 0 {
		low.Value, high.Value = math.MaxInt64, -1
	}
	_ = m.judge(0, low, true, Break{Fits: true}) && m.judge(1, high, true, Break{Fits: true})
}
