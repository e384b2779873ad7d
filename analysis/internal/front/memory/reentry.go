package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// This file follows the writes to the receiver of a type that says it is not re-entered.
//
// Soundness: the directive vouches for the code that is out of sight. The code in sight is followed, and anything
// that hands out a pointer of the type, or waits for another goroutine, counts as writing every field.

// ownWrites says, for one type, what each function may write other than through code that is out of sight.
type ownWrites struct {
	*Package
	name      *types.TypeName
	functions map[*ssa.Function]*Writes // Unknown stands for every field
}

func (p *Package) findOwnWrites(name *types.TypeName) {
	o := &ownWrites{p, name, map[*ssa.Function]*Writes{}}
	for _, fn := range p.order {
		o.functions[fn.Function] = new(Writes)
	}
	for grew := true; grew; {
		grew = false
		for _, fn := range p.order {
			for _, b := range fn.Blocks {
				for _, instr := range b.Instrs {
					grew = o.functions[fn.Function].add(o.instruction(instr)) || grew
				}
			}
		}
	}
	p.unentered = append(p.unentered, o)
}

func (o *ownWrites) isPointer(t types.Type) bool {
	named, ok := types.Unalias(gotype.Pointee(t)).(*types.Named)
	return ok && named.Origin().Obj() == o.name
}

// instruction returns what an instruction may write, with all the functions of the package that it mentions.
func (o *ownWrites) instruction(instr ssa.Instruction) (w Writes) {
	if o.handsOut(instr) || waits(instr) {
		return Writes{Unknown: true}
	}
	if effect := o.writesOf(instr); !effect.Unknown {
		w.add(Writes{Unknown: effect.Params != 0 && effect.Overlay, Classes: effect.Classes})
	} else if _, isStore := instr.(*ssa.Store); isStore {
		return Writes{Unknown: true}
	}
	for _, operand := range instr.Operands(nil) {
		if fn, _ := FunctionOf(*operand); o.functions[fn] != nil {
			w.add(*o.functions[fn])
		}
	}
	if call, ok := instr.(ssa.CallInstruction); ok {
		if fn, _ := o.Callee(call.Common()); o.functions[fn] != nil {
			w.add(*o.functions[fn])
		}
	}
	return w
}

// handsOut reports whether an instruction lets a pointer of the type go where its uses are not followed.
func (o *ownWrites) handsOut(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.DebugRef, *ssa.FieldAddr, *ssa.UnOp, *ssa.BinOp, *ssa.Phi, *ssa.Return:
		return false
	case *ssa.Store:
		return o.isPointer(instr.Val.Type())
	case *ssa.Call:
		callee, _ := FunctionOf(instr.Call.Value)
		if o.functions[callee] != nil && (callee.TypeParams().Len() == 0 || o.isMethod(callee)) {
			return false
		}
	}
	return slices.ContainsFunc(instr.Operands(nil), func(v *ssa.Value) bool { return *v != nil && o.isPointer((*v).Type()) })
}

func (o *ownWrites) isMethod(fn *ssa.Function) bool {
	return fn.Signature.Recv() != nil && o.isPointer(fn.Signature.Recv().Type())
}

func waits(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Send, *ssa.Select:
		return true
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	case ssa.CallInstruction:
		if instr.Common().IsInvoke() {
			return library.Synchronizes(instr.Common().Method)
		}
		callee := instr.Common().StaticCallee()
		return callee != nil && library.Synchronizes(callee.Object())
	}
	return false
}

// sparesReceiver reports whether a call of unknown code leaves a cell alone, because that is a field of a receiver that is not re-entered.
// The package must never pass on the address of the field.
func (g *Graph) sparesReceiver(instr ssa.Instruction, c *cell) bool {
	call, isCall := instr.(*ssa.Call)
	if len(g.pkg.unentered) == 0 || !isCall || g.fn.Signature.Recv() == nil || c.addr.Kind != FieldAddr || c.addr.Base != g.Of(g.fn.Params[0]) {
		return false
	}
	i := slices.IndexFunc(g.pkg.unentered, func(o *ownWrites) bool { return o.isMethod(g.fn.Function) })
	if i < 0 || g.pkg.addressed[g.pkg.fieldClass(gotype.StructOf(gotype.Pointee(c.addr.Base.Type)), c.addr.Field)] {
		return false
	}
	o := g.pkg.unentered[i]
	if g.keepsReceiver == nil {
		g.keepsReceiver = new(!slices.ContainsFunc(*g.fn.Params[0].Referrers(), o.handsOut))
	}
	w := o.instruction(call)
	return *g.keepsReceiver && !w.Unknown && !slices.ContainsFunc(c.classes, w.has)
}
