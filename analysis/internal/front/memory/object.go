package memory

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// An object is a variable that lives in memory: a package variable, or a local one that has an address.
type object struct {
	class Class
	owner *ssa.Function // that allocates it; nil for a package variable
	alloc ssa.Instruction

	open        bool            // its address goes where it cannot be followed
	writers     []*ssa.Function // other than the owner and the package initializer
	writtenLate bool            // by the owner, when a closure may already have it
	seenEarly   bool            // code may read it before the package initializer has stored to it

	stored []ssa.Value // in the whole of it
	read   bool        // other than to call it

	publishers []ssa.Instruction // those of the owner that pass its address on
	published  []span            // by block, computed on demand
}

// A span says that an object may be published up to instruction until, and again from instruction from on.
type span struct{ until, from int }

// objectOf returns the object that v is the address of, or nil. NewPackage has made them all.
func (p *Package) objectOf(v ssa.Value) *object {
	if o := p.objects[v]; o != nil {
		return o
	}
	var o *object
	switch v := v.(type) {
	case *ssa.Alloc:
		o = &object{class: classNamed("local " + strconv.Itoa(len(p.objects)) + p.pkg.Pkg.Path()), owner: v.Parent(), alloc: v}
	case *ssa.Global:
		o = &object{class: classNamed(v.String()), open: v.Pkg != p.pkg || token.IsExported(v.Name()) || p.external(v.Name())}
	default:
		return nil
	}
	p.objects[v] = o
	return o
}

// baseOf returns the value that the address v was derived from by selecting fields and array elements.
func baseOf(v ssa.Value) ssa.Value {
	for {
		switch addr := v.(type) {
		case *ssa.FieldAddr:
			v = addr.X
		case *ssa.IndexAddr:
			if gotype.PointsToMixed(addr.X.Type()) {
				return v
			}
			v = addr.X
		default:
			return v
		}
	}
}

// findEscapes notes what the instructions of fn do with the addresses of objects and fields.
// It must have seen the function that makes the closure fn.
//
// Soundness (rule 2): an address stays followed only through the instructions listed here. Any other lets it go.
func (p *Package) findEscapes(fn *function) {
	operands := make([]*ssa.Value, 0, 16)
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if _, isDebug := instr.(*ssa.DebugRef); isDebug {
				continue
			}
			for _, v := range instr.Operands(operands[:0]) {
				p.noteTableUse(*v, instr)
			}
			p.noteSharing(instr)
			if addr, ok := instr.(*ssa.IndexAddr); ok && gotype.PointsToMixed(addr.X.Type()) {
				p.escape(fn, addr.X, instr)
			}
			if raw, ok := instr.(*ssa.Convert); ok && gotype.Pointee(raw.X.Type()) != nil && isHandedOut(raw) {
				p.addressFields(gotype.Pointee(raw.X.Type()))
			}
			if boxed, ok := instr.(*ssa.MakeInterface); ok {
				p.boxings = append(p.boxings, boxed)
			} else if assertion, ok := instr.(*ssa.TypeAssert); ok {
				p.asserted = append(p.asserted, assertion.AssertedType)
			}
			switch instr := instr.(type) {
			case *ssa.BinOp:
			case *ssa.Alloc:
				p.objectOf(instr)
			case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.UnOp:
				if o := p.objectOf(*instr.Operands(operands[:0])[0]); o != nil && !o.read {
					load, isLoad := instr.(*ssa.UnOp)
					o.read = !isLoad || !isOnlyCalled(load)
				}
			case *ssa.Store:
				if o := p.objectOf(instr.Addr); o != nil {
					o.stored = append(o.stored, instr.Val)
				}
				p.escape(fn, instr.Val, instr)
			case *ssa.MakeClosure:
				closure := instr.Fn.(*ssa.Function)
				for i, v := range instr.Bindings {
					if o := p.objectOf(v); o != nil && p.functions[closure] != nil {
						p.objects[closure.FreeVars[i]] = o
						o.publish(fn, instr)
					} else {
						p.escape(fn, v, instr)
					}
				}
			default:
				for _, v := range instr.Operands(operands[:0]) {
					p.escape(fn, *v, instr)
				}
			}
		}
	}
}

func (p *Package) escape(fn *function, v ssa.Value, by ssa.Instruction) {
	if addr, ok := v.(*ssa.FieldAddr); ok {
		p.addressed[p.fieldClass(gotype.StructOf(gotype.Pointee(addr.X.Type())), addr.Field)] = true
	}
	if o := p.objectOf(baseOf(v)); o != nil {
		o.open = true
		o.publish(fn, by)
	}
}

// isHandedOut reports whether v is a raw pointer that is passed on, as it is or as a number.
// No proof need allow for writes through it, but a system call is likely to make some.
func isHandedOut(v *ssa.Convert) bool {
	return gotype.Pointee(v.Type()) == nil && slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.Convert:
			return isHandedOut(use)
		case *ssa.Call, *ssa.Store:
			return true
		}
		return false
	})
}

// addressFields takes there to be a pointer to each field in a value of type t.
func (p *Package) addressFields(t types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Array:
		p.addressFields(t.Elem())
	case *types.Struct:
		for i := range t.NumFields() {
			p.addressed[p.fieldClass(t, i)] = true
			p.addressFields(t.Field(i).Type())
		}
	}
}

func (o *object) publish(fn *function, by ssa.Instruction) {
	if o.owner == fn.Function {
		o.publishers = append(o.publishers, by)
	}
}

// isPublished reports whether other code may have the address of the latest o during the instruction at a point.
func (fn *function) isPublished(o *object, at Point) bool {
	if len(o.publishers) == 0 {
		return false
	}
	if o.published == nil {
		o.published = fn.flood(o)
	}
	s := o.published[at.Block.Index]
	return at.Index < s.until || at.Index >= s.from || at.Block == fn.Recover
}

// flood spreads publication along the control flow, until the object is allocated anew.
func (fn *function) flood(o *object) []span {
	spans := make([]span, len(fn.Blocks))
	for i, b := range fn.Blocks {
		spans[i].from = len(b.Instrs)
	}
	var work []*ssa.BasicBlock
	for _, instr := range o.publishers {
		at := fn.before(instr)
		if _, isPhi := instr.(*ssa.Phi); isPhi {
			work = append(work, at.Block)
			continue
		}
		spans[at.Block.Index].from = min(spans[at.Block.Index].from, at.Index)
		work = append(work, at.Block.Succs...)
	}
	for born := fn.before(o.alloc); len(work) > 0; {
		b := work[len(work)-1]
		switch work = work[:len(work)-1]; {
		case b == born.Block:
			spans[b.Index].until = born.Index
		case spans[b.Index].until == 0:
			spans[b.Index].until = len(b.Instrs)
			work = append(work, b.Succs...)
		}
	}
	return spans
}

// isAddressed reports whether a pointer to a field may exist. What an embedded one promotes can give it to other code.
//
// Soundness (rule 3): only this package can select an unexported field, and findEscapes has seen all that it does.
func (p *Package) isAddressed(s *types.Struct, i int) bool {
	promotes := s.Field(i).Embedded() && gotype.Pointee(s.Field(i).Type()) == nil && !types.IsInterface(s.Field(i).Type())
	return promotes || s.Field(i).Exported() || s.Field(i).Pkg() != p.pkg.Pkg || p.addressed[p.fieldClass(s, i)]
}

// NeverChanges reports whether proofs take a field to keep its value once its struct is in use.
func (p *Package) NeverChanges(s *types.Struct, i int) bool {
	return !p.isAddressed(s, i) && p.isFrozen(s, i)
}

// isFrozen reports whether a field that is not addressed never changes once its struct is in use.
//
// Soundness (rule 5): only this package can name the field, and only code that can reach the struct can overwrite it whole.
func (p *Package) isFrozen(s *types.Struct, i int) bool {
	return !p.mutated[p.fieldClass(s, i)] && !p.leaked[p.fieldClass(s, 0)]
}

// Mention makes a package variable known that only a directive may name. It must come before any graph is made.
func (p *Package) Mention(v *ssa.Global) { p.objectOf(v) }

// Variable returns the address of a package variable, or nil if that is nil or the package never names it.
func (g *Graph) Variable(v *ssa.Global) *Node {
	if v == nil || g.pkg.objects[v] == nil {
		return nil
	}
	return g.Of(v)
}
