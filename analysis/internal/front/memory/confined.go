package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A struct type is confined if its values are only ever passed down the stack and returned. Code that is not
// given one then cannot reach any that exists, even if it calls back into the package (rule 19).

// noteSharing records the types through which an instruction lets other activations get at a value without being passed it.
func (p *Package) noteSharing(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.MakeClosure:
		if !isOnlyCalled(instr) {
			p.sharedTypes = appendTypes(p.sharedTypes, instr.Bindings)
		}
	case *ssa.Go:
		p.sharedTypes = appendTypes(p.sharedTypes, handedTo(instr.Common()))
	case *ssa.Defer:
		// The body of a loop defers a call on behalf of another function.
		if instr.DeferStack != nil {
			p.sharedTypes = appendTypes(p.sharedTypes, handedTo(instr.Common()))
		}
	case *ssa.Convert, *ssa.MultiConvert:
		from, to := (*instr.Operands(nil)[0]).Type(), instr.(ssa.Value).Type()
		if !gotype.All(from, gotype.Integer) || !gotype.All(to, gotype.Integer) {
			p.sharedTypes = append(p.sharedTypes, from, to)
		}
	}
}

func appendTypes(list []types.Type, values []ssa.Value) []types.Type {
	for _, v := range values {
		list = append(list, v.Type())
	}
	return list
}

// handedTo returns all that a call gives its callee.
func handedTo(call *ssa.CallCommon) []ssa.Value {
	if closure, ok := call.Value.(*ssa.MakeClosure); ok {
		return slices.Concat(call.Args, closure.Bindings)
	}
	return append(slices.Clip(call.Args), call.Value)
}

// findShared returns the structs that are not confined.
//
// Soundness (rule 19): a value outlives the reach of arguments and results only in a package variable, an interface,
// a closure, a goroutine, raw memory or another package. Each struct that a type of those leads to is listed.
func (p *Package) findShared() map[Class]bool {
	w := holdWalk{p, map[Class]bool{}, map[types.Type]bool{}}
	for _, member := range p.pkg.Members {
		if global, ok := member.(*ssa.Global); ok {
			w.visit(global.Type())
		}
	}
	for _, t := range slices.Concat(p.sharedTypes, p.sorted) {
		w.visit(t)
	}
	return w.structs
}

// A holdWalk finds the structs that a value of some type may lead to, other than through an interface or a function.
type holdWalk struct {
	*Package
	structs map[Class]bool
	seen    map[types.Type]bool
}

func (w holdWalk) visit(t types.Type) {
	if t = types.Unalias(t); w.seen[t] {
		return
	}
	w.seen[t] = true
	switch t := t.(type) {
	case *types.Named:
		// A type of another package has ours only as type arguments, which have left the package.
		if t.Obj().Pkg() == w.pkg.Pkg {
			w.visit(t.Origin().Underlying())
		}
	case *types.TypeParam:
		for _, term := range gotype.Terms(t) {
			w.visit(term)
		}
	case *types.Struct:
		w.structs[w.fieldClass(t, 0)] = true
		for field := range t.Fields() {
			w.visit(field.Type())
		}
	case *types.Map:
		w.visit(t.Key())
		w.visit(t.Elem())
	case interface{ Elem() types.Type }:
		w.visit(t.Elem())
	}
}

// confinerOf returns the confined struct without which no code can reach the field at addr, or 0.
func (p *Package) confinerOf(addr *Node) Class {
	isOurs := func(field *types.Var) bool { return !field.Exported() && field.Pkg() == p.pkg.Pkg }
	for inner := addr; inner.Kind == FieldAddr; inner = inner.Base {
		s := gotype.StructOf(gotype.Pointee(inner.Base.Type))
		class := p.fieldClass(s, 0)
		// With a field of this package, no other has a type that the struct can be converted to.
		if !slices.ContainsFunc(slices.Collect(s.Fields()), isOurs) || p.shared()[class] {
			continue
		}
		isPassedOn := p.addressed[p.fieldClass(s, inner.Field)] || s.Field(inner.Field).Embedded()
		if !isPassedOn && (inner == addr || p.enclosures().isOnlyAccessed(s, inner.Field)) {
			return class
		}
	}
	return 0
}

// isOutOfReach reports whether an instruction runs other code, and gives it nothing that leads to a confined struct.
func (p *Package) isOutOfReach(confined Class, instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Call:
		return !slices.ContainsFunc(handedTo(instr.Common()), func(v ssa.Value) bool { return p.heldBy(v.Type())[confined] })
	case *ssa.Send, *ssa.Select, *ssa.UnOp:
		return true // no other goroutine has one
	}
	return false
}

func (p *Package) heldBy(t types.Type) map[Class]bool {
	for pointer, ok := t.(*types.Pointer); ok; pointer, ok = t.(*types.Pointer) {
		t = pointer.Elem()
	}
	switch t.(type) {
	case *types.Basic, *types.Signature:
		return nil
	}
	if held, ok := p.held.Load(t); ok {
		return held.(map[Class]bool)
	}
	w := holdWalk{p, map[Class]bool{}, map[types.Type]bool{}}
	w.visit(t)
	p.held.Store(t, w.structs)
	return w.structs
}
