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

// OnlyFormats reports whether obj does nothing but return the text of its last arguments, or an error with that text.
func OnlyFormats(obj types.Object) bool {
	return obj != nil && obj.Pkg() != nil && obj.Pkg().Path() == "fmt" && isOneOf(obj, "fmt.Sprint", "fmt.Sprintf", "fmt.Sprintln", "fmt.Errorf")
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

// Panics reports whether obj is a function that is there to panic.
func Panics(obj types.Object) bool {
	return isOneOf(obj, "log.Panic", "log.Panicf", "log.Panicln", "(*log.Logger).Panic", "(*log.Logger).Panicf", "(*log.Logger).Panicln")
}

// CatchesPanics reports whether obj is a function that recovers from a panic in the methods of its arguments.
func CatchesPanics(obj types.Object) bool {
	if obj == nil || obj.Pkg() == nil {
		return false
	}
	return obj.Pkg().Path() == "log" || obj.Pkg().Path() == "fmt" && !strings.Contains(strings.ToLower(obj.Name()), "scan")
}

// IsStandard reports whether an import path is within the standard library. A newer Go may have others.
func IsStandard(path string) bool {
	const roots = " archive bufio builtin bytes cmp compress container context crypto database debug embed encoding errors expvar flag fmt go " +
		"hash html image index internal io iter log maps math mime net os path plugin reflect regexp runtime slices sort strconv strings " +
		"structs sync syscall testing text time unicode unique unsafe vendor weak "
	root, _, _ := strings.Cut(path, "/")
	return strings.Contains(roots, " "+root+" ")
}

// Synchronizes reports whether obj is a function or method by which goroutines wait for one another.
func Synchronizes(obj types.Object) bool {
	return obj != nil && obj.Pkg() != nil && (obj.Pkg().Path() == "sync" || obj.Pkg().Path() == "sync/atomic")
}

// SetsByReflection reports whether obj is a function that, by its name, may set the exported fields of an argument of any type.
func SetsByReflection(obj types.Object) bool {
	if obj == nil {
		return false
	}
	startsName := func(verb string) bool { return strings.HasPrefix(obj.Name(), verb) }
	return isOneOf(obj, "reflect.ValueOf", "encoding/binary.Read") || slices.ContainsFunc([]string{"Unmarshal", "Decode", "Bind", "Scan"}, startsName)
}
