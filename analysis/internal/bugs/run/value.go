package run

import (
	"go/types"
	"math"
)

// A Value is a Go value in one run. The zero Value is the zero of every type.
//
//	Type                  N             Form              Ref
//	integer, float        its bits      how it varies
//	boolean               0 or 1        how it varies     or else the comparison that gave it
//	string, slice         its length    of the length     *view
//	struct, array                                         *record, *array
//	pointer                             of being nil      *Value
//	interface, function                 of being nil      *Boxed, *Closure
//	map, channel                        of being nil      *table, *channel
//
// In memory, Ref may also be the *Node that will supply the value once it is read.
type Value struct {
	N    int64
	Form *Form
	Ref  Object
}

// An Object is what a value refers to.
type Object interface{ isObject() }

// External is embedded by the objects of a [World].
type External struct{}

// A Boxed is the content of an interface. If it has no Type, all that is known of it is its Value or its Node.
type Boxed struct {
	Type  types.Type
	Value Value
	Node  *Node
}

// A Closure is a function value. Without code it is Func of another package, Native, or a part of the input.
type Closure struct {
	code     *Code
	Bindings []Value

	Func   *types.Func
	Native func(args []Value) Value
	Node   *Node
}

type tuple struct{ values []Value }

func (External) isObject()    {}
func (*Value) isObject()      {}
func (*Node) isObject()       {}
func (*Boxed) isObject()      {}
func (*Closure) isObject()    {}
func (*tuple) isObject()      {}
func (*view) isObject()       {}
func (*record) isObject()     {}
func (*array) isObject()      {}
func (*table) isObject()      {}
func (*channel) isObject()    {}
func (*iterator) isObject()   {}
func (*comparison) isObject() {}

// Int returns a constant.
func Int(n int) Value { return Value{N: int64(n)} }

// Bool returns a constant.
func Bool(b bool) Value {
	if b {
		return Value{N: 1}
	}
	return Value{}
}

// Float returns a constant.
func Float(f float64) Value { return Value{N: int64(math.Float64bits(f))} }

// Float returns the value of a float.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v.N)) }

// Len returns the length of a string or slice.
func (v Value) Len() Value { return Value{N: v.N, Form: v.Form} }

// Plus returns v + w, for integers that are too small to wrap.
func (v Value) Plus(w Value) Value { return Value{N: v.N + w.N, Form: Combine(1, v.Form, 1, w.Form)} }

// Minus returns v - w, for integers that are too small to wrap.
func (v Value) Minus(w Value) Value { return Value{N: v.N - w.N, Form: Combine(1, v.Form, -1, w.Form)} }

// Tuple returns the results of a call as one value.
func Tuple(values ...Value) Value {
	if len(values) == 1 {
		return values[0]
	}
	return Value{Ref: &tuple{values}}
}

// Results is the inverse of Tuple.
func (v Value) Results() []Value {
	if t, ok := v.Ref.(*tuple); ok {
		return t.values
	}
	return []Value{v}
}

// SpareOf returns the capacity of a slice less its length.
func SpareOf(v Value) Value {
	if at, ok := v.Ref.(*view); ok {
		return at.spare
	}
	return Value{}
}

// NonNil returns 1 if a value of any type is not nil, and otherwise 0.
func NonNil(v Value) Value {
	if a := v.Form.Sole(); a == nil || a.Kind != Presence {
		v.Form = nil
	}
	return IsPresent(v)
}

// IsStruct reports whether the value of a struct type has fields, and is not an object of a [World].
func IsStruct(v Value) bool {
	_, ok := v.Ref.(*record)
	return ok || v.Ref == nil
}

// PointerTo returns a pointer to a new variable.
func PointerTo(v Value) Value { return Value{Ref: &v} }

// Pending returns what stands in memory for a part of the input that has not been read.
func Pending(n *Node) Value { return Value{Ref: n} }

// as returns what v refers to. Code that uses unsafe may have put something else there, which ends the run.
func as[T Object](v Value) T {
	object, ok := v.Ref.(T)
	if !ok && v.Ref == nil {
		panic(crash{})
	} else if !ok {
		panic(unsupported{})
	}
	return object
}
