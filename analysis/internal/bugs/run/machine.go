package run

import (
	"math"

	"golang.org/x/tools/go/ssa"
)

// A Machine makes one run after another of a program. Each starts with the package initialized.
type Machine struct {
	*Program
	trace  *Trace
	counts [math.MaxUint16 + 1]uint8 // by slot
	runs   int

	isLocal        bool
	variesCapacity bool
	typeArguments  TypeArguments
	builder        func(*Node) (Value, bool)
	course         Course
	improviser     Improviser
	onEnter        func(*ssa.Function, []Value)

	steps, limit int
	atoms        int32
	initialAtoms int32
	call, calls  int32 // the number of the present call from outside, and of the last one
	aside        int   // how many of those calls only prepare the one that matters

	frame       *Frame
	instr       *instr
	depth       int
	stack       []Value
	top         int
	isPanicking bool

	writes   []write
	undos    []func()
	outcomes map[outcomeKey]int
	given    map[*Node][]*Form
}

// A Start describes a run.
type Start struct {
	Input Input
	Steps int    // that it may take
	Main  func() // makes the calls

	// IsLocal says that any calls may have come before, so that the package's variables may hold anything.
	IsLocal bool

	VariesCapacity bool // slices of the input may have spare capacity
	TypeArguments  TypeArguments

	// Builder, if set, may return the value of a node, as a [World] does.
	Builder    func(*Node) (Value, bool)
	Improviser Improviser // may be nil
	Course     Course     // may be nil
	// OnEnter, if set, is told of each call of a function of the package.
	OnEnter func(fn *ssa.Function, args []Value)
}

// A Course says where a run is meant to go. One that can no longer get there is stopped.
type Course interface {
	// These report whether it may get there from a place, before the function of that returns.
	GoesOnAt(*ssa.BasicBlock) bool
	GoesOnAfter(call ssa.Instruction) bool
}

// An Improviser returns a setting for a node that has none, when a run first reads it. The node may be a choice among so many.
// The setting becomes a part of the input of the trace.
type Improviser func(n *Node, choices int) Setting

// A run, or a part of it, stops early by panicking with one of these.
type (
	stop interface{ ending() Ending }

	crash       struct{} // the program panics
	fatal       struct{} // it does so in another goroutine, where the callers cannot recover
	abandoned   struct{}
	exhausted   struct{}
	strayed     struct{}
	unsupported struct{} // it does what cannot be followed
)

func (crash) ending() Ending       { return Panicked }
func (fatal) ending() Ending       { return Panicked }
func (abandoned) ending() Ending   { return Abandoned }
func (exhausted) ending() Ending   { return Exhausted }
func (strayed) ending() Ending     { return Strayed }
func (unsupported) ending() Ending { return Abandoned }

// IsStop reports whether a value that has been recovered is one with which a run stops.
func IsStop[T any](recovered T) bool {
	_, ok := any(recovered).(stop)
	return ok
}

// New returns a machine for a package, which it has initialized.
func New(config Config) *Machine {
	m := &Machine{Program: newProgram(config), trace: &Trace{}, outcomes: map[outcomeKey]int{}, given: map[*Node][]*Form{}}
	m.initialize()
	return m
}

// Run makes a run.
func (m *Machine) Run(start Start) *Trace {
	m.begin(start)
	if stopped := m.attempt(start.Main); stopped != nil {
		m.trace.Ending = stopped.ending()
	}
	if m.isPanicking {
		m.trace.Ending = Panicked // whatever became of the deferred calls
	}
	m.undo()
	return m.finish()
}

func (m *Machine) begin(start Start) {
	m.trace = &Trace{Input: start.Input, Events: m.trace.Events[:0], Supplied: m.trace.Supplied[:0], Hits: m.trace.Hits[:0], Barriers: m.trace.Barriers[:0]}
	m.course, m.improviser, m.onEnter = start.Course, start.Improviser, start.OnEnter
	m.runs++
	m.isLocal, m.variesCapacity, m.typeArguments, m.builder = start.IsLocal, start.VariesCapacity, start.TypeArguments, start.Builder
	m.steps, m.limit, m.atoms, m.aside, m.isPanicking = 0, start.Steps, m.initialAtoms, 0, false
	m.frame, m.instr, m.depth, m.top = &Frame{}, &instr{}, 0, 0
	clear(m.outcomes)
	clear(m.given)
}

func (m *Machine) finish() *Trace {
	t := m.trace
	for i, h := range t.Hits {
		t.Hits[i].Count, m.counts[h.Slot] = m.counts[h.Slot], 0
	}
	// Work that is past the limit has been refused, and not done.
	t.Steps, t.Atoms = min(m.steps, m.limit), int(m.atoms)
	return t
}

// attempt does some work, and returns why it stopped early, or nil.
func (m *Machine) attempt(work func()) (stopped stop) {
	frame, in, depth, top, call, aside := m.frame, m.instr, m.depth, m.top, m.call, m.aside
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if stopped, ok = r.(stop); !ok {
				panic(r)
			}
			m.frame, m.instr, m.depth, m.top, m.call, m.aside = frame, in, depth, top, call, aside
		}
	}()
	work()
	return nil
}

// Abandon ends the run.
func (m *Machine) Abandon() { panic(abandoned{}) }

// Panic makes the program panic.
func (m *Machine) Panic() { panic(crash{}) }

// Charge counts some work as steps.
func (m *Machine) Charge(steps int) {
	if m.steps += steps; m.steps > m.limit {
		panic(exhausted{})
	}
}

// Runs returns a number that is different in each run.
func (m *Machine) Runs() int { return m.runs }

// At returns the instruction of the package that is being run, or nil.
func (m *Machine) At() ssa.Instruction {
	if m.instr.source != nil {
		return m.instr.source
	}
	return m.frame.Call
}

// Start calls a function of the package from outside. What earlier such calls have left in memory is marked as Kept.
func (m *Machine) Start(fn *ssa.Function, args, bindings []Value) Value {
	return m.StartValue(Value{Ref: &Closure{code: m.codeOf(fn, m.typeArguments), Bindings: bindings}}, args)
}

// StartValue is Start for a function value.
func (m *Machine) StartValue(fn Value, args []Value) Value {
	frame, in, call := m.frame, m.instr, m.call
	m.calls++
	m.frame, m.instr, m.call = &Frame{IsLast: m.course != nil && m.aside == 0}, &instr{}, m.calls
	result := m.Call(fn, args...)
	m.frame, m.instr, m.call = frame, in, call
	return result
}

// Aside does some work whose checks are not watched. If that makes the program panic, the run is abandoned.
func (m *Machine) Aside(work func()) {
	m.aside++
	stopped := m.attempt(work)
	if m.aside--; stopped != nil && stopped.ending() == Panicked {
		m.isPanicking = false
		m.Abandon()
	} else if stopped != nil {
		panic(stopped)
	}
}

// Accept abandons the run unless a boolean is true, and notes how to mend that.
func (m *Machine) Accept(b Value) { m.Require([][]Constraint{{ConstraintOf(b)}}) }
