package run

import (
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Trace is the record of one run. Nothing changes it afterwards, but its lists of events, of
// supplied nodes, of hits and of barriers are reused by the next run of the same machine.
type Trace struct {
	Input    Input
	Ending   Ending
	Events   []Event
	Breaks   []Break
	Supplied []*Node  // the parts of the input that the run has read, and so all its guesses
	Choices  []Choice // those of them that pick among alternatives
	Hits     []Hit
	Barriers []Barrier
	Hints    []Hint
	Steps    int
	Atoms    int  // all have an ID below this
	Spawned  bool // it has taken one of the orders in which goroutines may run
}

// An Ending says how a run ended.
type Ending uint8

// The endings.
const (
	Returned  Ending = iota
	Panicked         // the program did
	Abandoned        // the program exits or blocks, its input is impossible, or it cannot be followed
	Exhausted        // it ran out of steps
	Strayed          // it has left its course
)

// IsNormal reports whether nothing had gone wrong.
func (e Ending) IsNormal() bool { return e == Returned || e == Strayed }

// A Choice is a node whose setting, from 0 up to Count, picks an alternative.
type Choice struct {
	Node  *Node
	Count int
}

// A Hit says how often a run came to a slot, up to 255.
type Hit struct {
	Slot    Slot
	Count   uint8
	IsAside bool
}

// A Slot stands for one way in which an instruction can go, when called from one place. Several may share one.
type Slot uint16

// A Frame is a call in progress.
type Frame struct {
	Function *ssa.Function // nil for code of another package
	Caller   *Frame
	Call     ssa.Instruction // of the caller; nil for a call that the run starts with

	IsAside bool // it only prepares the call that matters
	IsLast  bool // the course of the run does not go on once it has returned

	site uint32
}

// IsUnder reports whether f is outer or was called by it, however indirectly.
func (f *Frame) IsUnder(outer *Frame) bool {
	for ; f != nil; f = f.Caller {
		if f == outer {
			return true
		}
	}
	return false
}

// An Event is a constraint that held in a run, and that need not in another.
type Event struct {
	Constraint
	Kind  EventKind
	Slot  Slot // Slot^1 is that of the opposite
	Part  int8 // of a check; for a branch, the successor that was taken
	At    ssa.Instruction
	Frame *Frame

	Watched bool
}

// A Barrier is the first time that a branch has gone by constants, and so has no constraint.
type Barrier struct {
	Event
	After int // this many events
}

// An EventKind says why a constraint matters.
type EventKind uint8

// The kinds of event.
const (
	Branch   EventKind = iota // the code has tested it
	Decision                  // a built-in or library function has gone by it
	Implied                   // it follows from a test of a text
	Fact                      // it always holds
	Passed                    // a check has asked for it
	Failed                    // a check, or what is known of a call, has asked for the opposite
)

// A Break is a watched check that has failed.
type Break struct {
	At    ssa.Instruction
	Frame *Frame
	Part  int
	Goal  Constraint // which is false
	After int        // this many events

	Fits  bool   // the check is of a conversion or an overflow, and not the one that panics
	Label string // of a precondition
}

// A Relation is one between a number and zero.
type Relation uint8

// The relations.
const (
	NonNegative Relation = iota
	Zero
	NonZero
)

// A Constraint relates a number to zero. The number varies as Plus less Minus does.
type Constraint struct {
	Plus, Minus *Form
	Value       int64 // or the nearest that int64 has
	Relation    Relation
}

// AtMost returns x <= y.
func AtMost(x, y Value) Constraint {
	return Constraint{y.Form, x.Form, difference(y.N, x.N), NonNegative}
}

// Below returns x < y.
func Below(x, y Value) Constraint { return AtMost(y, x).Not() }

// Same returns x == y.
func Same(x, y Value) Constraint { return Constraint{x.Form, y.Form, difference(x.N, y.N), Zero} }

// difference returns x - y, or the nearest number whose opposite int64 has too.
func difference(x, y int64) int64 {
	d := x - y
	switch {
	case x >= y && d < 0:
		return math.MaxInt64
	case x < y && (d > 0 || d == math.MinInt64):
		return -math.MaxInt64
	}
	return d
}

// Holds reports whether c is true in its run.
func (c Constraint) Holds() bool { return c.Relation.Holds(c.Value) }

// Holds reports whether n is so related to zero.
func (r Relation) Holds(n int64) bool {
	switch r {
	case Zero:
		return n == 0
	case NonZero:
		return n != 0
	}
	return n >= 0
}

// Not returns the negation of c.
func (c Constraint) Not() Constraint {
	switch c.Relation {
	case Zero:
		c.Relation = NonZero
	case NonZero:
		c.Relation = Zero
	default:
		c.Plus, c.Minus, c.Value = c.Minus, c.Plus, ^c.Value
	}
	return c
}

// Form returns how the number of c varies.
func (c Constraint) Form() *Form { return Combine(1, c.Plus, -1, c.Minus) }

// Varies reports whether c may be otherwise in another run.
func (c Constraint) Varies() bool { return c.Plus != c.Minus && (c.Plus.Varies() || c.Minus.Varies()) }

// Guesses returns the parts of the input that the run has read, and that no real program may be able to give it.
func (t *Trace) Guesses() []*Node {
	return slices.DeleteFunc(slices.Clone(t.Supplied), func(n *Node) bool { return !n.Origin.IsMadeUp() })
}
