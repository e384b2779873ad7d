package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

func isInitializer(fn *ssa.Function) bool { return fn.Synthetic == "package initializer" }

// findEarlyCode notes the calls of the initializer that may run code of the package in a way that the order of
// initialization does not account for: through an interface.
//
// Soundness (rule 9): such code may also start a goroutine, which sees a variable change while it waits.
func (p *Package) findEarlyCode() {
	initializer := p.functions[p.pkg.Func("init")]
	if initializer == nil {
		return
	}
	leaked := false
	var stores []*ssa.Store
	for _, b := range initializer.DomPreorder() {
		for i, instr := range b.Instrs {
			leaked = leaked || p.mayHandOutMethod(instr)
			if w := p.writesOf(instr); leaked && (w.Unknown || w.has(hiddenCalls)) {
				p.unknownInInit = append(p.unknownInInit, Point{b, i})
			}
			if store, ok := instr.(*ssa.Store); ok {
				stores = append(stores, store)
			}
		}
	}
	for _, store := range stores {
		if o := p.objectOf(baseOf(store.Addr)); o != nil && o.owner == nil && p.mayBeSeenEarly(store) {
			o.seenEarly = true
		}
	}
}

// mayHandOutMethod reports whether other code may get hold of a method of the package through an instruction.
func (p *Package) mayHandOutMethod(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.DebugRef:
		return false
	case *ssa.MakeInterface:
		// Package fmt, for one, finds the methods of elements and fields too.
		if _, isBasic := instr.X.Type().(*types.Basic); !isBasic {
			return true
		}
	}
	// Any function of the package may do so once it is called or passed on, and so may a wrapper or generic code.
	for _, v := range instr.Operands(nil) {
		if fn, _ := FunctionOf(*v); fn != nil && (p.functions[fn] != nil || fn.Synthetic != "" && fn.Pkg == nil || fn.TypeParams().Len() > 0) {
			return true
		}
	}
	return false
}

// isSetLate reports whether the cell at addr, in o, may get its first value while other code runs.
// A slice whose literal the compiler lays out has it from the start.
func (p *Package) isSetLate(o *object, addr *Node) bool {
	global, isWhole := addr.Value.(*ssa.Global)
	if !o.seenEarly || !isWhole {
		return o.seenEarly
	}
	value, kept, _ := p.Initial(global)
	return !kept || value.Parts == nil || !gotype.All(gotype.Pointee(global.Type()), gotype.Slice)
}

// mayBeSeenEarly reports whether code of the package can run before a store of the initializer.
func (p *Package) mayBeSeenEarly(store *ssa.Store) bool {
	at := p.functions[store.Parent()].before(store)
	return slices.ContainsFunc(p.unknownInInit, func(call Point) bool { return !at.Dominates(call) })
}
