package hidden

import (
	"reflect"
	"sort"

	"cases/hidden/other"
)

type picker interface{ pick(n int) int }

type low struct{}
type high struct{ slack int }

func (low) pick(int) int       { return 0 }
func (h *high) pick(n int) int { return n }

// Pick has an implementation that returns one too many.
func Pick(list []int, second bool) int {
	p := picker(low{})
	if second {
		p = new(high)
	}
	if len(list) == 0 {
		return 0
	}
	return list[p.pick(len(list))] //check:unproved
}

type measurer interface{ measure() int }

type ruler []int
type sheath struct{ *ruler }

func (r ruler) measure() int { return len(r) }

type belt []int

func (b belt) measure() int { return len(b) + 1 }

// Measured must not take the receiver for the value in the interface.
func Measured(list []int) int {
	if n := measurer(belt(list)).measure(); n > 0 {
		return list[n-1] //check:unproved
	}
	return measurer(sheath{new(ruler)}).measure()
}

type header interface{ head(frame []byte) byte }

type plain struct{}

func (plain) head(frame []byte) byte { return frame[0] } //check:unproved

// Head guards its own call, and hands out the method of the interface.
func Head(frame []byte) func([]byte) byte {
	h := header(plain{})
	if len(frame) > 0 {
		h.head(frame)
	}
	return h.head
}

type tailer interface{ tail(frame []byte) byte }

type curt struct{}

func (curt) tail(frame []byte) byte { return frame[0] } //check:unproved

func tailOf[T tailer](t T) byte { return t.tail(nil) }

// Tail guards the call through the interface, and not that through a type parameter.
func Tail(frame []byte) byte {
	if len(frame) > 0 {
		return tailer(curt{}).tail(frame)
	}
	return tailOf(curt{})
}

// A Cargo can be implemented only here, but one implementation unloads the truck.
type Cargo interface{ weigh() int }

// A Truck has a list.
type Truck struct{ Load []Cargo }

// A Thief is cargo.
type Thief struct{ On *Truck }

func (t Thief) weigh() int { t.On.Load = nil; return 1 }

// First needs the list to outlive the call.
func (t *Truck) First() Cargo {
	if len(t.Load) > 0 && t.Load[0].weigh() > 0 {
		return t.Load[0] //check:unproved
	}
	return nil
}

type sizer interface{ size() int }

type late struct{}

func (late) size() int { return sizes[0] } //check:unproved

var (
	earlySize = func() (n int) {
		defer func() {
			if recover() != nil {
				n = -1
			}
		}()
		return sizer(late{}).size()
	}()
	sizes = make([]int, 1)
)

// Early reports whether a method has run before the list that it reads was made.
func Early() bool { return earlySize < 0 }

func byGeneric(frame []byte) int { return int(frame[0]) } //check:unproved
func byField(frame []byte) int   { return int(frame[0]) } //check:unproved
func byResult(frame []byte) int  { return int(frame[0]) } //check:unproved
func byRange(frame []byte) int   { return int(frame[0]) } //check:unproved
func byCopy(frame []byte) int    { return int(frame[0]) } //check:unproved
func byPointer(frame []byte) int { return int(frame[0]) } //check:unproved
func byChannel(frame []byte) int { return int(frame[0]) } //check:unproved
func byReflect(frame []byte) int { return int(frame[0]) } //check:unproved
func byCapture(frame []byte) int { return int(frame[0]) } //check:unproved
func byTwin(frame []byte) int    { return int(frame[0]) } //check:unproved
func byLater(frame []byte) int   { return int(frame[0]) } //check:unproved
func byKey(frame []byte) int     { return int(frame[0]) } //check:unproved

type (
	handler    = func([]byte) int
	slot       struct{ kept handler }
	box[T any] struct{ kept T }
)

var (
	generics, fields, results, copies = []handler{byGeneric}, []handler{byField}, []handler{byResult}, []handler{byCopy}
	pointers, channels, reflected     = []handler{byPointer}, []handler{byChannel}, []handler{byReflect}
	captures, laters, keys            = []handler{byCapture}, []handler{byLater}, []handler{byKey}
	ranged                            = map[int]handler{0: byRange}
	twin                              = slot{byTwin}
	getters                           = []func() handler{func() handler { return results[0] }}
)

func (b box[T]) get() T { return b.kept }

// Guarded calls each table in the right way.
func Guarded(frame []byte) int {
	if len(frame) == 0 {
		return 0
	}
	sum := generics[0](frame) + fields[0](frame) + results[0](frame) + copies[0](frame) + pointers[0](frame) + channels[0](frame)
	return sum + reflected[0](frame) + captures[0](frame) + laters[0](frame) + keys[0](frame) + ranged[0](frame) + twin.kept(frame)
}

// Unguarded returns ways around that, each of which panics.
func Unguarded() []func() {
	return []func(){
		func() { other.Apply(generics[0], nil) },
		func() { b := other.Box[handler]{Held: fields[0]}; b.Held(nil) },
		func() { getters[0]()(nil) },
		func() { spare := make([]handler, 1); copy(spare, copies); spare[0](nil) },
		func() { p := &pointers[0]; (*p)(nil) },
		func() { c := make(chan handler, 1); c <- channels[0]; (<-c)(nil) },
		func() { reflect.ValueOf(reflected).Index(0).Interface().(handler)(nil) },
		func() { f := captures[0]; func() { f(nil) }() },
		func() { defer laters[0](nil) },
		func() { box[handler](twin).get()(nil) },
		func() {
			for _, f := range ranged {
				f(nil)
			}
		},
		func() {
			for f := range map[*handler]bool{&keys[0]: true} {
				(*f)(nil)
			}
		},
	}
}

// A Machine has a step that its users can replace.
type Machine struct {
	step  func(*Machine)
	Stack []int
}

// NewMachine starts with a step that writes nothing.
func NewMachine() *Machine { return &Machine{func(*Machine) {}, []int{1}} }

// SetStep lets any function in.
func (m *Machine) SetStep(step func(*Machine)) { m.step = step }

// Top needs the stack to outlive a step.
func (m *Machine) Top() int {
	if len(m.Stack) == 0 {
		return 0
	}
	m.step(m)
	return m.Stack[0] //check:unproved
}

type times []int

func (t times) Len() int           { return len(t) }
func (t times) Less(i, j int) bool { return i > j }
func (t times) Swap(i, j int)      { t[i] = t[j] } //check:unproved

type padded struct {
	times
	more []int
}

func (p padded) Len() int { return len(p.more) }

// Padded sorts through a wrapper with a length of its own.
func Padded(list []int) {
	sort.Sort(times(list))
	sort.Sort(padded{list, make([]int, 2)})
}

type draining struct{ items []int }

func (d *draining) Len() int           { return len(d.items) }
func (d *draining) Less(i, j int) bool { return d.items[i] < d.items[j] } //check:unproved
func (d *draining) Swap(i, j int)      { d.items = nil }

// Drained sorts through a pointer, behind which the list changes.
func Drained(list []int) { sort.Sort(&draining{list}) }

type steady struct{ values []int }

func (s *steady) Len() int           { return len(s.values) }
func (s *steady) Less(i, j int) bool { return s.values[i] < s.values[j] }                    //check:proved
func (s *steady) Swap(i, j int)      { s.values[i], s.values[j] = s.values[j], s.values[i] } //check:proved

// Steady is Drained with a list that stays.
func Steady(list []int) { sort.Sort(&steady{list}) }
