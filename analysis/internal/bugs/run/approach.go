package run

import (
	"go/types"
	"strings"
)

// A Hint is a change of the input that is likely to lead somewhere. It is to keep the events before it.
type Hint struct {
	Way
	After int // this many events
}

// Hint records one at the present point of the run.
func (m *Machine) Hint(way Way) {
	m.trace.Hints = append(m.trace.Hints, Hint{way, len(m.trace.Events)})
}

// maxImitated is the length of the longest text that is taken over from another input.
const maxImitated = 200

// Approach returns the way to make the arguments of a call like those of another run, in some nodes of its input.
// The tree is that of the other run's arguments.
func (m *Machine) Approach(args []Value, tree *Node, model Input, nodes []*Node) (way Way) {
	for _, n := range nodes {
		v, ok := m.counterpart(args, tree, n)
		if !ok {
			continue
		}
		setting, s := model.Of(n), m.shapeOf(n.Type)
		switch want := setting.N + n.Least; {
		case n.IsText && v.N <= maxImitated && setting.N <= maxImitated:
			text := setting.Text + strings.Repeat("\x00", int(setting.N))
			if span, isLocated := m.Locate(v); isLocated && m.String(v) != text {
				way.Edits = append(way.Edits, span.Replace(text).Edits...)
			}
		case n.IsText || !v.Form.Varies() || v.N == want:
		case s.isInteger() || s.class == floatClass || s.class == boolClass || s.class == sliceClass:
			way.Goals = append(way.Goals, Goal{v.Len(), want})
		}
	}
	return way
}

// counterpart returns the part of some arguments that lies where n does in a tree of arguments.
func (m *Machine) counterpart(args []Value, tree, n *Node) (Value, bool) {
	if n.Parent == nil {
		return Value{}, false
	} else if n.Parent == tree && n.Step.Index < len(args) {
		return args[n.Step.Index], true
	}
	outer, ok := m.counterpart(args, tree, n.Parent)
	if m.Charge(1); !ok {
		return Value{}, false
	}
	switch object := outer.Ref.(type) {
	case *record:
		if n.Step.Kind == ToField && n.Step.Index < len(object.fields) {
			return m.Read(&object.fields[n.Step.Index]), true
		}
	case *Value:
		if n.Step.Kind == ToPointee {
			return m.Read(object), true
		}
	case *view:
		if n.Step.Kind == ToElement && int64(n.Step.Index) < outer.N {
			return m.Element(outer, n.Step.Index), true
		}
	case *Boxed:
		if n.Step.Kind == ToDynamic && object.Type != nil && types.Identical(object.Type, n.Type) {
			return object.Value, true
		}
	}
	return Value{}, false
}

// Graft returns an input that gives to one node, and to its parts, the settings that another has in a model.
// It leaves out the parts that a test rejects, and keeps what the world outside gives in the model.
func (p *Program) Graft(model Input, from, to *Node, keeps func(*Node) bool) (in Input) {
	var twin func(n *Node) *Node
	twin = func(n *Node) *Node {
		if n == from {
			return to
		}
		outer := twin(n.Parent)
		if outer == nil || !keeps(n) {
			return nil
		}
		other := p.Child(outer, n.Step, n.Type, n.Origin)
		if other.IsText = n.IsText; other.Choices == nil {
			other.Choices = n.Choices[:len(n.Choices):len(n.Choices)]
		}
		return other
	}
	for _, e := range model {
		if e.Node.IsPartOf(p.outside) {
			in = in.With(e.Node, e.Setting)
		} else if !e.Node.IsPartOf(from) {
			continue
		} else if n := twin(e.Node); n != nil {
			in = in.With(n, e.Setting)
		}
	}
	return in
}
