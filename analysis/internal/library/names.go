package library

import (
	"go/types"
	"slices"
	"strings"
)

// isOneOf reports whether obj, which may be nil, is a function or method with one of the given full names.
func isOneOf(obj types.Object, names ...string) bool {
	fn, ok := obj.(*types.Func)
	return ok && fn != nil && slices.Contains(names, fn.FullName())
}

// IsRandomFraction reports whether obj returns a random float in [0, 1).
func IsRandomFraction(obj types.Object) bool {
	return isOneOf(obj, "math/rand.Float64", "math/rand/v2.Float64", "(*math/rand.Rand).Float64", "(*math/rand/v2.Rand).Float64")
}

// IsOfSlices reports whether obj belongs to package slices.
func IsOfSlices(obj types.Object) bool {
	return obj != nil && obj.Pkg() != nil && obj.Pkg().Path() == "slices"
}

// KeepsPattern reports whether obj is a method of *regexp.Regexp that leaves its pattern as it is.
func KeepsPattern(obj types.Object) bool {
	fn, ok := obj.(*types.Func)
	return ok && strings.HasPrefix(fn.FullName(), "(*regexp.Regexp).") && fn.Name() != "UnmarshalText"
}

// IsInternal reports whether an import path is that of an internal package of the standard library.
func IsInternal(path string) bool {
	elements := strings.Split(path, "/")
	return !strings.Contains(elements[0], ".") && slices.Contains(elements, "internal")
}

// IsRuntime reports whether the compiler adds calls of the functions of the package with this import path.
func IsRuntime(path string) bool { return path == "runtime" }
