package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A Reach says who can call the methods of a type besides by naming them in this package.
type Reach uint8

// The reaches.
const (
	Sealed Reach = iota // nobody
	Sorted              // package sort, which calls Len, Less and Swap of one and the same value
	Leaked              // anybody, by an import, an interface, a type parameter or reflection
)

// ReachOf returns the reach of the receiver's type of a method of the package.
func (p *Package) ReachOf(method *ssa.Function) Reach {
	if name := receiverName(method.Signature); name != nil {
		return p.reaches[name]
	}
	return Leaked
}

func receiverName(method *types.Signature) *types.TypeName {
	t := types.Unalias(method.Recv().Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

// An access says what other code, with the help of reflection, can do with a type.
type access uint8

const (
	nameOnly   access = iota + 1 // make values of its own, which never come to the package's code
	asPart                       // also zero or overwrite values along with the struct that holds them
	fullAccess                   // also call its methods, and get at its exported fields and elements
)

// A leakWalk follows all that a type is made of.
type leakWalk struct {
	*Package
	seen     map[types.Type]access
	abstract map[string]bool // the names of the methods of the package's interfaces
}

// findReaches is the one analysis of which types other code can get hold of.
//
// Soundness (rule 4): a type leaves its package only by an exported name, in an interface or as a type argument.
// From there reflection finds every type that it is made of. What it makes of one behind an unexported field
// can come back only as a receiver or through a type assertion, and either counts as full access.
func (p *Package) findReaches(info *types.Info) {
	p.reaches = map[*types.TypeName]Reach{}
	w := leakWalk{p, map[types.Type]access{}, map[string]bool{}}
	for _, obj := range info.Defs {
		if method, ok := obj.(*types.Func); ok && method.Signature().Recv() != nil && types.IsInterface(method.Signature().Recv().Type()) {
			w.abstract[method.Name()] = true
		}
	}
	leaked, scope := p.asserted, p.pkg.Pkg.Scope()
	for _, name := range scope.Names() {
		if obj := scope.Lookup(name); obj.Exported() || p.external(name) {
			leaked = append(leaked, obj.Type())
		}
	}
	for _, instance := range info.Instances {
		leaked = slices.AppendSeq(leaked, instance.TypeArgs.Types())
	}
	for _, boxed := range p.boxings {
		if !library.IsSortInterface(boxed.Type()) || !isOnlySorted(boxed) || !p.noteSorted(boxed.X.Type()) {
			leaked = append(leaked, boxed.X.Type())
		}
	}
	for _, t := range leaked {
		w.leak(t, fullAccess)
	}
	p.boxings, p.asserted = nil, nil
}

func (w leakWalk) leak(t types.Type, a access) {
	if t = types.Unalias(t); w.seen[t] >= a {
		return
	}
	w.seen[t] = a
	switch t := t.(type) {
	case *types.Named:
		w.leakNamed(t, a)
	case *types.Struct:
		w.sharedTypes = append(w.sharedTypes, t)
		if a >= asPart {
			w.leaked[w.fieldClass(t, 0)] = true
		}
		for field := range t.Fields() {
			if field.Exported() || field.Embedded() {
				w.leak(field.Type(), a)
			} else {
				w.leak(field.Type(), min(a, asPart))
			}
		}
	case *types.Array:
		w.leak(t.Elem(), a)
	default:
		if a == asPart {
			a = nameOnly // what it refers to stays where it is
		}
		for _, part := range referredTypes(t) {
			w.leak(part, a)
		}
	}
}

func (w leakWalk) leakNamed(t *types.Named, a access) {
	for arg := range t.TypeArgs().Types() {
		w.leak(arg, fullAccess)
	}
	if t.Obj().Pkg() != w.pkg.Pkg {
		return
	}
	for method := range t.Origin().Methods() {
		if method.Exported() {
			w.leak(method.Type(), fullAccess)
		}
		if method.Exported() || w.abstract[method.Name()] {
			a = fullAccess
		}
	}
	if a == fullAccess {
		w.reaches[t.Obj()] = Leaked
	}
	w.leak(t.Origin().Underlying(), a)
	for param := range t.TypeParams().TypeParams() {
		w.leak(param, a)
	}
}

// referredTypes returns those that t, which is neither named nor a struct or array, is made of.
func referredTypes(t types.Type) (parts []types.Type) {
	switch t := t.(type) {
	case *types.TypeParam:
		return []types.Type{t.Constraint()}
	case *types.Union:
		for term := range t.Terms() {
			parts = append(parts, term.Type())
		}
	case *types.Signature:
		for _, v := range slices.AppendSeq(slices.Collect(t.Params().Variables()), t.Results().Variables()) {
			parts = append(parts, v.Type())
		}
		for param := range t.TypeParams().TypeParams() {
			parts = append(parts, param)
		}
	case *types.Interface:
		parts = slices.Collect(t.EmbeddedTypes())
		for method := range t.Methods() {
			parts = append(parts, method.Type())
		}
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	}
	return parts
}

// noteSorted records that package sort gets a value of type t. It fails unless this package declares all three methods, without type parameters.
func (p *Package) noteSorted(t types.Type) bool {
	var receivers []*types.TypeName
	for _, name := range []string{library.SortLength, library.SortLess, library.SortSwap} {
		found, _, _ := types.LookupFieldOrMethod(t, false, p.pkg.Pkg, name)
		method, ok := found.(*types.Func)
		if !ok || gotype.IsParam(t) || method != method.Origin() || p.functions[p.pkg.Prog.FuncValue(method)] == nil {
			return false
		}
		receivers = append(receivers, receiverName(method.Signature()))
	}
	for _, name := range receivers {
		p.reaches[name] = Sorted
	}
	p.sorted = append(p.sorted, t)
	return true
}

// SortedTypes returns the types of the values that go to package sort alone.
func (p *Package) SortedTypes() []types.Type { return p.sorted }

// isOnlySorted reports whether all that is done with v is to sort it, perhaps in reverse.
func isOnlySorted(v ssa.Value) bool {
	return !slices.ContainsFunc(usesBeyond(v, isDebugRef), func(use ssa.Instruction) bool {
		call, ok := use.(*ssa.Call)
		if !ok || call.Call.StaticCallee() == nil {
			return true
		}
		callee := call.Call.StaticCallee().Object()
		return !library.OnlySorts(callee) && (!library.ReversesOrder(callee) || !isOnlySorted(call))
	})
}
