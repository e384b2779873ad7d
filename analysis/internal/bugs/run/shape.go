package run

import (
	"go/types"
	"math"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A shape is all that an instruction needs to know of a type.
type shape struct {
	class class
	bits  uint8 // of a number
}

type class uint8

const (
	unknownClass class = iota
	signedClass
	unsignedClass
	floatClass
	boolClass
	stringClass
	sliceClass
	arrayClass
	structClass
	pointerClass // or a function or channel
	mapClass
	interfaceClass
)

func (s shape) isInteger() bool { return s.class == signedClass || s.class == unsignedClass }

// isMeasured reports whether the N of a value is an integer or a length.
func (s shape) isMeasured() bool {
	return s.isInteger() || s.class == stringClass || s.class == sliceClass
}

func (s shape) isWideUnsigned() bool { return s.class == unsignedClass && s.bits == 64 }

// wrap reduces n into the type.
func (s shape) wrap(n int64) int64 {
	unused := 64 - s.bits
	if s.class == unsignedClass {
		return int64(uint64(n) << unused >> unused)
	}
	return n << unused >> unused
}

// limits returns the values of the type, as far as int64 has them.
func (s shape) limits() Range {
	switch {
	case s.class == boolClass:
		return Range{0, 1}
	case s.class == signedClass:
		return Range{-1 << (s.bits - 1), 1<<(s.bits-1) - 1}
	case s.isWideUnsigned():
		return Range{0, math.MaxInt64}
	case s.class == unsignedClass:
		return Range{0, 1<<s.bits - 1}
	}
	return Everything()
}

// shapeOf takes a type that is no type parameter.
func (p *Program) shapeOf(t types.Type) shape {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return p.basicShape(t)
	case *types.Slice:
		return shape{class: sliceClass}
	case *types.Array:
		return shape{class: arrayClass}
	case *types.Struct:
		return shape{class: structClass}
	case *types.Pointer, *types.Signature, *types.Chan:
		return shape{class: pointerClass}
	case *types.Map:
		return shape{class: mapClass}
	case *types.Interface:
		return shape{class: interfaceClass}
	}
	return shape{}
}

func (p *Program) basicShape(t *types.Basic) shape {
	t = types.Default(t).Underlying().(*types.Basic)
	switch info := t.Info(); {
	case info&types.IsUnsigned != 0:
		return shape{unsignedClass, uint8(8 * p.sizes.Sizeof(t))}
	case info&types.IsInteger != 0:
		return shape{signedClass, uint8(8 * p.sizes.Sizeof(t))}
	case info&types.IsFloat != 0:
		return shape{floatClass, uint8(8 * p.sizes.Sizeof(t))}
	case info&types.IsBoolean != 0:
		return shape{class: boolClass}
	case info&types.IsString != 0:
		return shape{class: stringClass}
	case info&types.IsComplex != 0:
		return shape{}
	}
	return shape{class: pointerClass}
}

// Reduced returns the value that a setting gives to an integer of some type.
func (p *Program) Reduced(n int64, t types.Type) int64 { return p.shapeOf(t).wrap(n) }

// Sizeof returns the size of a type without type parameters.
func (p *Program) Sizeof(t types.Type) int64 { return p.sizes.Sizeof(t) }

// TypeArguments say what the type parameters of a function stand for.
type TypeArguments map[*types.TypeParam]types.Type

// Resolve returns t or, if it is a type parameter, what that stands for.
func (given TypeArguments) Resolve(t types.Type) types.Type {
	param, ok := types.Unalias(t).(*types.TypeParam)
	if !ok {
		return t
	} else if argument := given[param]; argument != nil {
		return argument
	}
	return StandIn(param)
}

// StandIn returns a type that a type parameter may stand for: int if it can, or else the shortest array or the first type.
func StandIn(param *types.TypeParam) types.Type {
	terms := gotype.Terms(param)
	if len(terms) == 0 && param.Underlying().(*types.Interface).NumMethods() > 0 {
		return param.Underlying()
	} else if len(terms) == 0 {
		return types.Typ[types.Int]
	}
	chosen := terms[0]
	for _, t := range terms {
		shorter, longer := gotype.ArrayOf(t), gotype.ArrayOf(chosen)
		if t == types.Typ[types.Int] || shorter != nil && longer != nil && shorter.Len() < longer.Len() {
			chosen = t
		}
	}
	return chosen
}

// IsText reports whether values of type t are strings or slices of bytes.
func IsText(t types.Type) bool {
	if slice, ok := t.Underlying().(*types.Slice); ok {
		element, ok := slice.Elem().Underlying().(*types.Basic)
		return ok && element.Kind() == types.Byte
	}
	return gotype.String(t.Underlying())
}

// IsError reports whether t is the type error.
func IsError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

// CanFail reports whether the last result of a function is an error.
func CanFail(signature *types.Signature) bool {
	results := signature.Results()
	return results.Len() > 0 && IsError(results.At(results.Len()-1).Type())
}
