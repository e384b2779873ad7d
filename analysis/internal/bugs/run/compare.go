package run

import (
	"cmp"
	"go/token"
	"go/types"
	"math"
)

// A comparison is a boolean that is true if its constraint holds.
type comparison struct {
	Constraint
	implied Constraint // about lengths; it is of interest only if it holds
}

// Test returns whether c holds, as a boolean of the run.
func Test(c Constraint) Value {
	v := Bool(c.Holds())
	if c.Plus != c.Minus {
		v.Ref = &comparison{Constraint: c}
	}
	return v
}

// Implying returns a boolean that also shows a constraint to hold.
func Implying(b Value, implied Constraint) Value {
	return Value{N: b.N, Ref: &comparison{ConstraintOf(b), implied}}
}

// ConstraintOf returns the constraint that holds if a boolean is true.
func ConstraintOf(b Value) Constraint {
	if c, ok := b.Ref.(*comparison); ok {
		return c.Constraint
	}
	return Below(Value{}, b)
}

// Not returns the opposite of a boolean.
func Not(b Value) Value {
	if c, ok := b.Ref.(*comparison); ok {
		return Value{N: 1 - b.N, Ref: &comparison{c.Not(), c.implied}}
	}
	return Int(1).Minus(b)
}

func ordered[T cmp.Ordered](op token.Token, x, y T) bool {
	switch op {
	case token.EQL:
		return x == y
	case token.NEQ:
		return x != y
	case token.LSS:
		return x < y
	case token.LEQ:
		return x <= y
	case token.GTR:
		return x > y
	}
	return x >= y
}

func (m *Machine) compareIntegers(op token.Token, s shape, x, y Value) Value {
	if s.isWideUnsigned() && (x.N < 0 || y.N < 0) {
		// Taking 2^63 off both keeps their order and their difference.
		x.N, y.N = x.N^math.MinInt64, y.N^math.MinInt64
	}
	if x.Form == y.Form {
		return Bool(ordered(op, x.N, y.N))
	}
	m.steps++
	switch op {
	case token.EQL:
		return Test(Same(x, y))
	case token.NEQ:
		return Test(Same(x, y).Not())
	case token.LSS:
		return Test(Below(x, y))
	case token.LEQ:
		return Test(AtMost(x, y))
	case token.GTR:
		return Test(Below(y, x))
	}
	return Test(AtMost(y, x))
}

// compare returns x op y, for operands that are not integers.
func (m *Machine) compare(in *instr, x, y Value) Value {
	isOrder := in.token != token.EQL && in.token != token.NEQ
	var equal Value
	switch s := in.shape; {
	case s.class == floatClass:
		return m.compareFloats(in.token, x, y)
	case s.class == stringClass && isOrder:
		return m.orderTexts(in.token, x, y)
	case s.class == stringClass:
		equal = m.EqualTexts(x, y)
	case s.class == boolClass:
		equal = Bool(m.Decide(0, x) == m.Decide(1, y))
	case s.class == unknownClass:
		panic(unsupported{})
	case s.class == structClass || s.class == arrayClass:
		equal = m.Equal(x, y)
	default:
		equal = m.equalReferences(s, x, y)
	}
	if in.token == token.NEQ {
		return Not(equal)
	}
	return equal
}

func (m *Machine) equalReferences(s shape, x, y Value) Value {
	if x == (Value{}) {
		x, y = y, x
	}
	switch {
	case y != (Value{}):
		return m.Equal(x, y)
	case s.class == sliceClass && (x.Ref == nil) == (x.N == 0):
		return Test(AtMost(x, Value{}))
	case s.class == sliceClass:
		return Bool(false)
	}
	return Not(IsPresent(x))
}

// IsPresent returns whether a pointer, interface, function, map or channel is not nil.
func IsPresent(v Value) Value { return Value{N: Bool(v.Ref != nil).N, Form: v.Form} }

// EqualTexts returns whether two texts have the same bytes.
func (m *Machine) EqualTexts(x, y Value) Value {
	if x.N == 0 && x.Form == nil {
		x, y = y, x
	}
	if y.N == 0 && y.Form == nil {
		return Test(AtMost(x, Value{}))
	}
	a, b := m.String(x), m.String(y)
	return m.Likeness(a == b, x, y)
}

// Likeness returns a boolean that says whether two texts are alike, and can be steered by making them the same.
func (m *Machine) Likeness(are bool, x, y Value) Value {
	sources := append(m.Behind(x), m.Behind(y)...)
	if sources == nil {
		return Bool(are)
	}
	a, b := m.String(x), m.String(y)
	first, hasFirst := m.Locate(x)
	second, hasSecond := m.Locate(y)
	alike := m.Steered(Derived, Bool(are).N, Range{0, 1}, func(Range) (ways []Way) {
		if are {
			a, b = a+"b", b+"b"
		}
		if hasFirst {
			ways = append(ways, first.Replace(b))
		}
		if hasSecond {
			ways = append(ways, second.Replace(a))
		}
		return ways
	}, sources...)
	if are {
		return Implying(alike, Same(x, y))
	}
	return alike
}

// Ordered returns whether one string comes no later than another.
func (m *Machine) Ordered(x, y Value) Value { return m.orderTexts(token.LEQ, x, y) }

func (m *Machine) orderTexts(op token.Token, x, y Value) Value {
	a, b := m.String(x), m.String(y)
	is, sources := Bool(ordered(op, a, b)), append(m.Behind(x), m.Behind(y)...)
	if sources == nil {
		return is
	}
	first, hasFirst := m.Locate(x)
	second, hasSecond := m.Locate(y)
	return m.Steered(Derived, is.N, Range{0, 1}, func(Range) (ways []Way) {
		if hasFirst {
			ways = append(ways, first.Replace(b), first.Replace(b+"b"))
		}
		if hasSecond {
			ways = append(ways, second.Replace(a), second.Replace(a+"b"))
		}
		return ways
	}, sources...)
}

// Equal returns whether two values of one type are equal. Floats within them are compared by their bits.
func (m *Machine) Equal(x, y Value) Value {
	x, y = m.supplied(x), m.supplied(y)
	if x.Ref == nil {
		x, y = y, x
	}
	m.Charge(1)
	switch object := x.Ref.(type) {
	case nil:
		return Test(Same(x, y))
	case *comparison:
		return Bool(x.N == y.N)
	case *view:
		return m.EqualTexts(x, y)
	case *record:
		other := m.recordIn(new(y), len(object.fields))
		return m.allEqual(len(object.fields), func(i int) Value { return m.Equal(object.fields[i], other.fields[i]) })
	case *array:
		other := m.arrayIn(new(y), object.size).array
		return m.allEqual(int(object.size), func(i int) Value { return m.Equal(m.peek(object, int64(i)), m.peek(other, int64(i))) })
	case *Boxed:
		return m.equalInterfaces(x, y)
	}
	return m.dependent(x.Ref == y.Ref, x, y)
}

// dependent returns a boolean that rests on some values in a way that cannot be steered.
func (m *Machine) dependent(is bool, x, y Value) Value {
	if x.Form == nil && y.Form == nil {
		return Bool(is)
	}
	return m.Steered(Derived, Bool(is).N, Range{0, 1}, nil, x.Form, y.Form)
}

func (m *Machine) allEqual(n int, equal func(int) Value) Value {
	for i := range n {
		if same := equal(i); same.N == 0 {
			return same
		} else if same.Ref != nil || same.Form != nil {
			m.Decide(2, same)
		}
	}
	return Bool(true)
}

func (m *Machine) equalInterfaces(x, y Value) Value {
	a := as[*Boxed](x)
	b, _ := y.Ref.(*Boxed)
	isKnown := b != nil && a.Type != nil && b.Type != nil
	if isKnown && a != b && types.Identical(a.Type, b.Type) {
		return m.Equal(a.Value, b.Value)
	}
	return m.dependent(a == b, x, y)
}
