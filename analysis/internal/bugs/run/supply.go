package run

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// Limits on what the input supplies.
const (
	maxLength   = 1 << 31
	maxEntries  = 8  // of a map
	maxDepth    = 14 // below this, a pointer is nil unless it is set
	maxOutcomes = 12 // of one instruction in one run, so that a loop which reads for ever soon ends
	maxRepeats  = 100
)

// Supply returns the value that the input gives to n. It is the same throughout a run.
func (m *Machine) Supply(n *Node) Value {
	if n.run != m.runs {
		m.Charge(4)
		m.trace.Supplied = append(m.trace.Supplied, n)
		n.Type = m.typeArguments.Resolve(n.Type)
		m.improvise(n, 0)
		var v Value
		ok := false
		if m.builder != nil {
			v, ok = m.builder(n)
		}
		if !ok {
			v, ok = m.world.Supply(m, n)
		}
		if !ok {
			v = m.plainValue(n)
		}
		n.run, n.value = m.runs, v
	}
	return n.value
}

func (m *Machine) improvise(n *Node, choices int) {
	if m.improviser == nil || m.Setting(n) != (Setting{}) {
		return
	} else if s := m.improviser(n, choices); s != (Setting{}) {
		m.trace.Input = m.trace.Input.With(n, s)
	}
}

// Amend edits the input of the present run, in parts that the program has not seen yet. They have to be supplied again.
func (m *Machine) Amend(edits []Edit) {
	m.trace.Input = m.trace.Input.Edited(edits)
	for _, e := range edits {
		e.node.run = 0
	}
}

// Setting returns that of a node in the present run.
func (m *Machine) Setting(n *Node) Setting { return m.trace.Input.Of(n) }

// Choose returns which of some alternatives the input picks at n.
func (m *Machine) Choose(n *Node, count int) int {
	m.improvise(n, count)
	m.trace.Supplied, m.trace.Choices = append(m.trace.Supplied, n), append(m.trace.Choices, Choice{n, count})
	return int(uint64(m.Setting(n).N) % uint64(count))
}

// Outcome returns a new part of the input, for what the current instruction brings about this time.
func (m *Machine) Outcome(origin Origin) *Node { return m.OutcomeOf(nil, origin, false) }

// OutcomeOf is Outcome for a call of a part of the input, unless that is nil. A call that may repeat itself does so once it
// has had all its outcomes. Any other is taken to wait for something, and ends the run.
func (m *Machine) OutcomeOf(owner *Node, origin Origin, mayRepeat bool) *Node {
	key := outcomeKey{cmp.Or(owner, m.outside), m.At()}
	count := m.outcomes[key]
	if count >= maxRepeats || count >= maxOutcomes && !mayRepeat {
		m.Abandon()
	}
	m.outcomes[key]++
	return m.Child(key.owner, Step{Kind: ToOutcome, At: key.at, Index: min(count, maxOutcomes-1)}, nil, origin)
}

type outcomeKey struct {
	owner *Node
	at    ssa.Instruction
}

// Outside returns the part of the input that is a named setting of the process.
func (m *Machine) Outside(name string, t types.Type, origin Origin) *Node {
	return m.Child(m.outside, Step{Kind: ToSetting, Name: name}, t, origin)
}

func (m *Machine) atomOf(n *Node, kind AtomKind, value int64, limits Range) Value {
	v, a := m.NewAtom(kind, value, limits, m.Given(n)...)
	a.Node = n
	return v
}

// Give records what the call whose outcome is n was given, and so what that may really depend on.
func (m *Machine) Give(n *Node, forms []*Form) { m.given[n] = forms }

// Given returns what the outcome that n is a part of may really depend on.
func (m *Machine) Given(n *Node) []*Form {
	if outcome := n.Within(ToOutcome); outcome != nil && n.Origin != Data {
		return m.given[outcome]
	}
	return nil
}

func (m *Machine) plainValue(n *Node) Value {
	setting, s := m.Setting(n), m.shapeOf(n.Type)
	if IsText(n.Type) {
		return m.TextOf(n)
	}
	switch t := n.Type.Underlying().(type) {
	case *types.Basic:
		return m.number(n, s, setting.N)
	case *types.Slice:
		length := m.atomOf(n, Length, min(setting.N, maxLength)+n.Least, Range{n.Least, maxLength})
		return m.withElements(n, length, &array{node: n})
	case *types.Array:
		return Value{Ref: &array{size: t.Len(), node: n}}
	case *types.Struct:
		fields := make([]Value, t.NumFields())
		m.steps += len(fields) / 2
		for i, field := range m.FieldNodes(n) {
			fields[i] = Pending(field)
		}
		return m.Struct(fields)
	case *types.Map:
		return m.mapOf(n)
	case *types.Chan:
		return Value{Ref: &channel{node: n}}
	}
	return m.reference(n, setting)
}

func (m *Machine) number(n *Node, s shape, value int64) Value {
	switch s.class {
	case signedClass, unsignedClass:
		return m.atomOf(n, Number, s.wrap(value), s.limits())
	case boolClass:
		return m.atomOf(n, Number, value&1, s.limits())
	case floatClass:
		return m.atomOf(n, Number, Float(s.rounded(Value{N: value}.Float())).N, Everything())
	}
	return Value{}
}

// TextOf returns the string or the bytes that the input gives to n.
func (m *Machine) TextOf(n *Node) Value {
	n.IsText = true
	setting := m.Setting(n)
	length := m.atomOf(n, Length, int64(len(setting.Text))+min(setting.N, maxLength), Range{0, maxLength})
	m.steps += len(setting.Text) / 16
	content := &text{bytes: setting.Text, forms: make([]*Form, min(length.N, maxFormed)), node: n, run: m.runs, isOriginal: true}
	return m.withElements(n, length, &array{text: content})
}

// Fill overwrites a slice of bytes with the text of n, which is cut or padded to fit.
func (m *Machine) Fill(list Value, n *Node) {
	const maxFilled = 512
	n.IsText = true
	m.trace.Supplied = append(m.trace.Supplied, n)
	size := min(list.N, maxFilled)
	content := &text{bytes: m.Setting(n).Text, forms: make([]*Form, size), node: n, run: m.runs}
	m.copyElements(viewOf(list), view{array: &array{size: size, text: content}}, size)
}

// IsBlank reports whether nothing has been put into the array of a slice.
func IsBlank(list Value) bool {
	at, ok := list.Ref.(*view)
	return ok && at.array.text == nil && at.array.node == nil && at.array.isUntouched()
}

// withElements returns a string or slice of the input. An empty slice is nil.
func (m *Machine) withElements(n *Node, length Value, elements *array) Value {
	var spare Value
	_, isSlice := n.Type.Underlying().(*types.Slice)
	if isSlice && m.variesCapacity {
		node := m.Child(n, Step{Kind: ToSpare}, types.Typ[types.Int], n.Origin)
		m.trace.Supplied = append(m.trace.Supplied, node)
		spare = m.atomOf(node, Spare, min(max(m.Setting(node).N, 0), maxLength), Range{0, maxLength})
	}
	if elements.size = length.N + spare.N; elements.size > 0 || !isSlice {
		length.Ref = &view{array: elements, spare: spare}
	}
	return length
}

// FieldNodes returns the parts of a struct. Those that its package keeps to itself are made up.
func (p *Program) FieldNodes(n *Node) []*Node {
	if n.fields == nil {
		for field := range gotype.StructOf(n.Type).Fields() {
			origin := n.Origin
			if !field.Exported() && !field.Embedded() {
				origin = max(origin, Private)
			}
			n.fields = append(n.fields, p.Child(n, Step{Kind: ToField, Index: len(n.fields)}, field.Type(), origin))
		}
	}
	return n.fields
}

// LastElement is the index of the last element of a list that has a node of its own. The rest are like it.
const LastElement = 64

func (m *Machine) elementNode(list *Node, i int64) *Node {
	element := list.Type.Underlying().(interface{ Elem() types.Type }).Elem()
	return m.Child(list, Step{Kind: ToElement, Index: int(min(i, LastElement))}, element, list.Origin)
}

func (m *Machine) entryNodes(n *Node, i int) (key, value *Node) {
	t := n.Type.Underlying().(*types.Map)
	return m.Child(n, Step{Kind: ToKey, Index: i}, t.Key(), n.Origin), m.Child(n, Step{Kind: ToElement, Index: i}, t.Elem(), n.Origin)
}

func (m *Machine) mapOf(n *Node) Value {
	size := m.atomOf(n, Length, min(m.Setting(n).N, maxEntries), Range{0, maxEntries})
	t := &table{node: n, size: size.Form}
	for i := range int(size.N) {
		keyNode, valueNode := m.entryNodes(n, i)
		key := m.Supply(keyNode)
		if m.find(t, key) != nil && m.Setting(keyNode) == (Setting{}) {
			m.Amend([]Edit{distinctKey(keyNode, i)})
			key = m.Supply(keyNode)
		}
		if m.find(t, key) != nil {
			// A map has no key twice, so this one has to change.
			m.Require([][]Constraint{{Same(key, Int(i))}})
		}
		m.update(t, key, Pending(valueNode))
	}
	return Value{Ref: t}
}

func distinctKey(key *Node, i int) Edit {
	if key.IsText {
		return Resize(key, int64(i))
	}
	return Set(key, int64(i))
}

// Presence returns the form of whether a part of the input is not nil, and that too.
func (m *Machine) Presence(n *Node) (*Form, bool) {
	n.isNil = IsError(n.Type) || n.depth > maxDepth || isRecurring(n)
	isPresent := !n.IsNil(m.Setting(n))
	return m.atomOf(n, Presence, Bool(isPresent).N, Range{0, 1}).Form, isPresent
}

// isRecurring reports whether n lies within a value of its own type, as a link of a list does.
func isRecurring(n *Node) bool {
	for outer := n.Parent; outer != nil; outer = outer.Parent {
		if types.Identical(outer.Type, n.Type) {
			return n.Step.Kind == ToField
		}
	}
	return false
}

func (m *Machine) reference(n *Node, setting Setting) (v Value) {
	var isPresent bool
	if v.Form, isPresent = m.Presence(n); !isPresent {
		return v
	}
	switch t := n.Type.Underlying().(type) {
	case *types.Pointer:
		v.Ref = &Value{Ref: m.Child(n, Step{Kind: ToPointee}, t.Elem(), n.Origin)}
	case *types.Signature:
		v.Ref = &Closure{Node: n}
	default:
		boxed := &Boxed{Type: n.Chosen(setting), Node: n}
		if v.Ref = boxed; boxed.Type != nil {
			boxed.Value = m.Supply(m.Child(n, Step{Kind: ToDynamic, Index: int(setting.N)}, boxed.Type, n.Origin))
		}
	}
	return v
}

// hasType returns whether the value in an interface of the input has a type, which a search can give to it.
func (m *Machine) hasType(boxed *Boxed, t types.Type, has bool) Value {
	n := boxed.Node
	v, a := m.NewAtom(Presence, Bool(has).N, Range{0, 1}, m.Given(n)...)
	a.Node = n
	a.Steer = func(Range) []Way {
		// What a decoder puts into an interface has no type of the program's own.
		_, isNamed := types.Unalias(t).(*types.Named)
		isImpossible := n.Origin == Data && (isNamed || gotype.Pointee(t) != nil)
		if has || types.IsInterface(t) || isImpossible {
			return []Way{ByEdits(Set(n, n.settingFor(true)))}
		}
		i := slices.IndexFunc(n.Choices, func(choice types.Type) bool { return types.Identical(choice, t) })
		if i < 0 {
			i, n.Choices = len(n.Choices), append(n.Choices, t)
		}
		return []Way{ByEdits(Set(n, int64(firstChoice+i)))}
	}
	return v
}

// assertType carries out x.(T).
func (m *Machine) assertType(in *instr, x Value) Value {
	boxed, _ := x.Ref.(*Boxed)
	asked, toInterface := in.typ.Underlying().(*types.Interface)
	var value, ok Value
	switch {
	case boxed == nil:
		ok = Value{Form: x.Form}
	case boxed.Type != nil:
		ok = Bool(m.isOfType(boxed.Type, in))
	case toInterface && boxed.Node != nil:
		ok = Bool(types.Implements(boxed.Node.Type, asked))
	case boxed.Node == nil:
		// An object of a library has some type, but which is not known.
		ok = m.atomOf(m.Outcome(Guess), Presence, 0, Only(0))
	}
	if boxed != nil && boxed.Node != nil {
		// The code may go on with the zero value, and never ask.
		ok = m.hasType(boxed, in.typ, ok.N != 0)
		m.Decide(0, ok)
	}
	if ok.N != 0 {
		if value = boxed.Value; toInterface {
			value = x
		}
	}
	if in.commaOK {
		return Tuple(value, ok)
	}
	m.Need(ConstraintOf(ok))
	return value
}

func (m *Machine) isOfType(dynamic types.Type, in *instr) bool {
	key := [2]types.Type{dynamic, in.typ}
	is, ok := m.assertions[key]
	if !ok {
		if asked, isInterface := in.typ.Underlying().(*types.Interface); isInterface {
			is = types.Implements(dynamic, asked)
		} else {
			is = types.Identical(dynamic, in.typ)
		}
		m.assertions[key] = is
	}
	return is
}
