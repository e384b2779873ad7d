package memory

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// FunctionOf returns the function that the value v is, or is a closure of, or nil.
func FunctionOf(v ssa.Value) (*ssa.Function, *ssa.MakeClosure) {
	switch v := v.(type) {
	case *ssa.Function:
		if v.Origin() != nil {
			return v.Origin(), nil
		}
		return v, nil
	case *ssa.MakeClosure:
		return v.Fn.(*ssa.Function), v
	case *ssa.ChangeType:
		return FunctionOf(v.X)
	}
	return nil, nil
}

// Callee returns the function that a call surely runs, or nil, and what made it if it is a closure.
func (p *Package) Callee(call *ssa.CallCommon) (*ssa.Function, *ssa.MakeClosure) {
	return FunctionOf(p.called(call))
}

// called returns the function value that a call surely runs, or nil.
func (p *Package) called(call *ssa.CallCommon) ssa.Value {
	if call.IsInvoke() {
		return nil
	} else if load, ok := call.Value.(*ssa.UnOp); ok && load.Op == token.MUL {
		return p.onlyCalled(load.X)
	}
	return call.Value
}

// onlyCalled returns the one value that is ever put in the local variable at addr, if all that is
// done with the variable is to call it.
func (p *Package) onlyCalled(addr ssa.Value) ssa.Value {
	o := p.objects[addr]
	if isLocal := o != nil && o.owner != nil && !o.open; isLocal && !o.read && len(o.stored) == 1 {
		return o.stored[0]
	}
	return nil
}

// IsNaming reports whether a store only gives a function a name, so that [Package.Callee] finds all its calls.
func (p *Package) IsNaming(store *ssa.Store) bool { return p.onlyCalled(store.Addr) != nil }

// isOnlyCalled reports whether all uses of v are calls of it.
func isOnlyCalled(v ssa.Value) bool {
	return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		call, isCall := use.(ssa.CallInstruction)
		_, isDebug := use.(*ssa.DebugRef)
		return !isDebug && (!isCall || call.Common().IsInvoke() || slices.Contains(call.Common().Args, v))
	})
}

// Binding returns the address of a variable that a closure has captured, or nil if the function has no name for it.
func (g *Graph) Binding(closure *ssa.MakeClosure, i int, direct bool) *Node {
	if direct {
		return g.Of(closure.Bindings[i])
	}
	// The closure came through a variable. All that reach it share the variables that its maker allocates just once.
	o := g.pkg.objects[closure.Bindings[i]]
	if o == nil || o.owner != closure.Parent() || InLoop(o.alloc.Block()) || !g.pkg.isNamedByOwner(closure) {
		return nil
	}
	if alloc, ok := o.alloc.(*ssa.Alloc); ok && o.owner == g.fn.Function {
		return g.Of(alloc)
	}
	if k := slices.IndexFunc(g.fn.FreeVars, func(v *ssa.FreeVar) bool { return g.pkg.objects[v] == o }); k >= 0 {
		return g.Of(g.fn.FreeVars[k])
	}
	return nil
}

// isNamedByOwner reports whether each variable that closure is stored in belongs to the function that makes it.
func (p *Package) isNamedByOwner(closure *ssa.MakeClosure) bool {
	return !slices.ContainsFunc(*closure.Referrers(), func(use ssa.Instruction) bool {
		store, isStore := use.(*ssa.Store)
		_, isChange := use.(*ssa.ChangeType)
		return isChange || isStore && (p.objects[store.Addr] == nil || p.objects[store.Addr].owner != closure.Parent())
	})
}

// InLoop reports whether b can run twice in one call.
func InLoop(b *ssa.BasicBlock) bool {
	seen := make([]bool, len(b.Parent().Blocks))
	for work := slices.Clone(b.Succs); len(work) > 0; {
		next := work[len(work)-1]
		if work = work[:len(work)-1]; !seen[next.Index] {
			seen[next.Index], work = true, append(work, next.Succs...)
		}
	}
	return seen[b.Index]
}

// A Capture says who changes a captured variable once a closure has it.
type Capture struct {
	ByClosure bool // the closure in question
	ByParent  bool // the function that declares both the variable and the closure
	ByOthers  bool
	Local     bool // the function that makes the closure declares the variable
}

// CaptureOf describes a free variable.
func (p *Package) CaptureOf(v *ssa.FreeVar) (c Capture) {
	o, closure := p.objects[v], v.Parent()
	if o == nil || o.open {
		return Capture{ByOthers: true}
	}
	c.Local = o.owner == closure.Parent()
	c.ByParent, c.ByOthers = o.writtenLate && c.Local, o.writtenLate && !c.Local
	for _, writer := range o.writers {
		c.ByClosure, c.ByOthers = c.ByClosure || writer == closure, c.ByOthers || writer != closure
	}
	return c
}
