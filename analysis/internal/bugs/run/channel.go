package run

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// A goroutine runs to its end as soon as it is started, and a send never blocks. What a receive
// would have to wait for is made up.

// A channel holds what has been sent on it.
type channel struct {
	queue    []Value
	isClosed bool
	node     *Node // that has supplied it
}

func (m *Machine) change(c *channel) {
	before := *c
	m.OnUndo(func() { *c = before })
}

func (m *Machine) send(x, v Value) {
	if x.Ref == nil {
		m.Abandon()
	}
	c := as[*channel](x)
	if c.isClosed {
		panic(crash{})
	}
	m.change(c)
	c.queue = append(c.queue, v)
}

func (m *Machine) closeChannel(x Value) {
	c := as[*channel](x)
	m.change(c)
	c.isClosed = true
}

func isReady(x Value) bool {
	c, ok := x.Ref.(*channel)
	return ok && (len(c.queue) > 0 || c.isClosed)
}

// receive returns a value of type t, and whether one was sent.
func (m *Machine) receive(x Value, t types.Type, asksWhether bool) (value, sent Value) {
	if x.Ref == nil {
		m.Abandon()
	}
	c := as[*channel](x)
	if len(c.queue) > 0 {
		m.change(c)
		value, c.queue = c.queue[0], c.queue[1:]
		return value, Bool(true)
	} else if c.isClosed {
		return Value{}, Bool(false)
	}
	origin := Guess
	if c.node != nil {
		origin = c.node.Origin
	}
	outcome := m.Outcome(origin)
	if sent = Bool(true); asksWhether {
		if sent = m.Supply(m.Child(outcome, Step{Kind: ToChoice}, types.Typ[types.Bool], origin)); !m.Decide(0, sent) {
			return Value{}, sent
		}
	}
	return m.copied(m.Supply(m.Child(outcome, Step{Kind: ToElement}, t, origin))), sent
}

// selectCase carries out a select. The arguments are each case's channel, and what it sends.
func (m *Machine) selectCase(in *instr, args []Value) Value {
	source := in.source.(*ssa.Select)
	chosen := Int(-1)
	for i, state := range source.States {
		if chosen.N < 0 && state.Dir == types.RecvOnly && isReady(args[2*i]) {
			chosen = Int(i)
		}
	}
	if chosen.N < 0 {
		first := int64(-1)
		if source.Blocking {
			first = 0
		}
		last := int64(len(source.States) - 1)
		if first > last {
			m.Abandon()
		}
		choice := m.Supply(m.Child(m.Outcome(Guess), Step{Kind: ToChoice}, types.Typ[types.Int], Guess))
		chosen = choice.Plus(Value{N: first})
		m.Require([][]Constraint{{AtMost(Value{N: first}, chosen), AtMost(chosen, Value{N: last})}})
	}
	results := []Value{chosen, {}}
	for i, state := range source.States {
		var received Value
		if isChosen := int64(i) == chosen.N; isChosen && state.Dir == types.RecvOnly {
			t := source.Type().(*types.Tuple).At(len(results)).Type()
			received, results[1] = m.receive(args[2*i], t, false)
		} else if isChosen {
			m.send(args[2*i], args[2*i+1])
		}
		if state.Dir == types.RecvOnly {
			results = append(results, received)
		}
	}
	return Tuple(results...)
}

// spawn runs a goroutine. If it blocks or cannot be followed, the one that started it goes on.
func (m *Machine) spawn(body func()) {
	m.trace.Spawned = true
	switch m.attempt(body).(type) {
	case crash:
		panic(fatal{})
	case exhausted:
		panic(exhausted{})
	case fatal:
		panic(fatal{})
	}
}
