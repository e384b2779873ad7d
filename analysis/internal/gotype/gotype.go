// Package gotype answers the questions about Go types that several stages ask,
// for type parameters as well.
package gotype

import (
	"go/types"
	"slices"
)

// Terms returns the underlying types that a value of type t can have. For a type parameter it
// may return too many, and returns nil if the constraint does not list them.
func Terms(t types.Type) []types.Type {
	if p, ok := types.Unalias(t).(*types.TypeParam); ok {
		return constraintTerms(p.Constraint())
	}
	return []types.Type{t.Underlying()}
}

func constraintTerms(t types.Type) (terms []types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			// Each element restricts the set, so any one of them covers it.
			if some := constraintTerms(embedded); some != nil && (terms == nil || len(some) < len(terms)) {
				terms = some
			}
		}
	case *types.Union:
		for term := range t.Terms() {
			some := constraintTerms(term.Type())
			if some == nil {
				return nil
			}
			terms = append(terms, some...)
		}
	default:
		terms = []types.Type{t}
	}
	return terms
}

// Core returns the one underlying type that values of type t have, or nil.
func Core(t types.Type) types.Type {
	if !IsParam(t) {
		return t.Underlying()
	}
	terms := Terms(t)
	if len(terms) == 0 || slices.ContainsFunc(terms, func(u types.Type) bool { return !types.Identical(u, terms[0]) }) {
		return nil
	}
	return terms[0]
}

// IsParam reports whether t is a type parameter.
func IsParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// All reports whether every underlying type that t can have is known and meets the test.
func All(t types.Type, test func(types.Type) bool) bool {
	if !IsParam(t) {
		return test(t.Underlying())
	}
	terms := Terms(t)
	return len(terms) > 0 && !slices.ContainsFunc(terms, func(u types.Type) bool { return !test(u) })
}

// Some reports whether t is known to admit an underlying type that meets the test.
func Some(t types.Type, test func(types.Type) bool) bool {
	if !IsParam(t) {
		return test(t.Underlying())
	}
	return slices.ContainsFunc(Terms(t), test)
}

func hasInfo(t types.Type, info types.BasicInfo) bool {
	b, ok := t.(*types.Basic)
	return ok && b.Info()&info != 0
}

// Integer tests an underlying type.
func Integer(t types.Type) bool { return hasInfo(t, types.IsInteger) }

// Unsigned tests an underlying type.
func Unsigned(t types.Type) bool { return hasInfo(t, types.IsUnsigned) }

// Signed tests an underlying type.
func Signed(t types.Type) bool { return Integer(t) && !Unsigned(t) }

// Untyped tests an underlying type.
func Untyped(t types.Type) bool { return hasInfo(t, types.IsUntyped) }

// Boolean tests an underlying type.
func Boolean(t types.Type) bool { return hasInfo(t, types.IsBoolean) }

// String tests an underlying type.
func String(t types.Type) bool { return hasInfo(t, types.IsString) }

// Slice tests an underlying type.
func Slice(t types.Type) bool {
	_, ok := t.(*types.Slice)
	return ok
}

// Sequence tests whether an underlying type is a string or a slice.
func Sequence(t types.Type) bool { return String(t) || Slice(t) }

// Indexed tests whether an underlying type is indexed by integers within a length.
func Indexed(t types.Type) bool { return Sequence(t) || ArrayOf(t) != nil }

// Nilable tests whether an underlying type has the value nil.
func Nilable(t types.Type) bool {
	switch t.(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Signature, *types.Interface:
		return true
	}
	return false
}

// ArrayOf returns the array that the underlying type t is or points to, or nil.
func ArrayOf(t types.Type) *types.Array {
	if p, ok := t.(*types.Pointer); ok {
		t = Core(p.Elem())
	}
	array, _ := t.(*types.Array)
	return array
}

// Pointee returns the type that a pointer of type t points to, or nil.
func Pointee(t types.Type) types.Type {
	if p, ok := Core(t).(*types.Pointer); ok {
		return p.Elem()
	}
	return nil
}

// ElementOfSlice returns the type of the elements of the slice that t is, or nil.
func ElementOfSlice(t types.Type) types.Type {
	if s, ok := Core(t).(*types.Slice); ok {
		return s.Elem()
	}
	return nil
}

// StructOf returns the struct that t is, or nil.
func StructOf(t types.Type) *types.Struct {
	if t == nil {
		return nil
	}
	s, _ := Core(t).(*types.Struct)
	return s
}

// HasSize reports whether values of type t surely take up memory.
func HasSize(t types.Type) bool {
	return All(t, func(t types.Type) bool {
		switch t := t.(type) {
		case *types.Array:
			return t.Len() > 0 && HasSize(t.Elem())
		case *types.Struct:
			for field := range t.Fields() {
				if HasSize(field.Type()) {
					return true
				}
			}
			return false
		}
		return true
	})
}

// Value tests whether an underlying type is a string or an array, whose elements cannot change under it.
func Value(t types.Type) bool { return String(t) || Array(t) }

// Array tests an underlying type.
func Array(t types.Type) bool {
	_, ok := t.(*types.Array)
	return ok
}

// PointsToMixed reports whether t points to a type parameter that may be something other than an array.
// go/ssa indexes such a variable in place, although the elements of a slice lie elsewhere.
func PointsToMixed(t types.Type) bool {
	p, ok := t.(*types.Pointer)
	return ok && IsParam(p.Elem()) && !All(p.Elem(), Array)
}

// HasParam reports whether a value of type t holds one of a type parameter, not counting what it points to.
func HasParam(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Array:
		return HasParam(u.Elem())
	case *types.Struct:
		for field := range u.Fields() {
			if HasParam(field.Type()) {
				return true
			}
		}
	}
	return IsParam(t)
}

// MayBeSameSignature reports whether two signatures agree but for their receivers, or may for some type arguments.
func MayBeSameSignature(a, b *types.Signature) bool {
	return mayBeSameTuple(a.Params(), b.Params()) && mayBeSameTuple(a.Results(), b.Results())
}

func mayBeSameTuple(a, b *types.Tuple) bool {
	if a.Len() != b.Len() {
		return false
	}
	for i := range a.Len() {
		if x, y := a.At(i).Type(), b.At(i).Type(); !types.Identical(x, y) && !mayMentionParam(x) && !mayMentionParam(y) {
			return false
		}
	}
	return true
}

// mayMentionParam reports whether a type parameter may occur in how t is written.
func mayMentionParam(t types.Type) bool {
	var parts []types.Type
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
	case *types.Named:
		parts = slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case *types.Interface:
		return t.NumMethods() > 0
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	case *types.Signature:
		for _, v := range slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables()) {
			parts = append(parts, v.Type())
		}
	default: // a parameter itself, or a struct that may have one
		return true
	}
	return slices.ContainsFunc(parts, mayMentionParam)
}
