package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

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
	t := types.Unalias(method.Signature.Recv().Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return p.reaches[named.Obj()]
	}
	return Leaked
}

// findReaches follows all that reflection could, from each type that the package exports, boxes or instantiates with.
func (p *Package) findReaches(info *types.Info) {
	p.reaches = map[*types.TypeName]Reach{}
	seen := map[types.Type]bool{}
	scope := p.pkg.Pkg.Scope()
	for _, name := range scope.Names() {
		if obj := scope.Lookup(name); obj.Exported() || p.external(name) {
			p.leak(obj.Type(), seen)
		}
	}
	for _, instance := range info.Instances {
		for arg := range instance.TypeArgs.Types() {
			p.leak(arg, seen)
		}
	}
	for _, boxed := range p.boxings {
		if named, ok := types.Unalias(boxed.X.Type()).(*types.Named); ok && library.IsSortInterface(boxed.Type()) && sortsItself(named) && isOnlySorted(boxed) {
			p.reaches[named.Obj()] = max(p.reaches[named.Obj()], Sorted)
		} else {
			p.leak(boxed.X.Type(), seen)
		}
	}
	p.boxings = nil
}

func (p *Package) leak(t types.Type, seen map[types.Type]bool) {
	if t = types.Unalias(t); seen[t] {
		return
	}
	seen[t] = true
	var parts []types.Type
	switch t := t.(type) {
	case *types.Named:
		if parts = slices.Collect(t.TypeArgs().Types()); t.Obj().Pkg() != p.pkg.Pkg {
			break
		}
		p.reaches[t.Obj()], parts = Leaked, append(parts, t.Origin().Underlying())
		for method := range t.Origin().Methods() {
			if method.Exported() {
				parts = append(parts, method.Type())
			}
		}
		for param := range t.TypeParams().TypeParams() {
			parts = append(parts, param)
		}
	case *types.TypeParam:
		parts = []types.Type{t.Constraint()}
	case *types.Union:
		for term := range t.Terms() {
			parts = append(parts, term.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			parts = append(parts, field.Type())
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
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	}
	for _, part := range parts {
		p.leak(part, seen)
	}
}

// sortsItself reports whether t has the methods of sort.Interface of its own, not from an embedded field.
func sortsItself(t *types.Named) bool {
	own := 0
	for method := range t.Methods() {
		if library.IsSortMethod(method.Name()) {
			own++
		}
	}
	return own == 3 && t.TypeParams().Len() == 0
}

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
