package memory

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// CompilerOrder returns the instructions of b, without phis and with only the chosen debug references,
// in the order in which the compiler runs them: loads and plain operations after the calls beside them.
func (p *Package) CompilerOrder(b *ssa.BasicBlock, keep func(*ssa.DebugRef) bool) (order []ssa.Instruction) {
	g := &Graph{pkg: p, fn: p.functions[b.Parent()]}
	var late []ssa.Instruction
	var awaited ssa.Instruction
	usesLate := func(instr ssa.Instruction) bool {
		return late != nil && slices.ContainsFunc(instr.Operands(nil), func(v *ssa.Value) bool {
			def, ok := (*v).(ssa.Instruction)
			return ok && slices.Contains(late, def)
		})
	}
	for _, instr := range b.Instrs {
		delay := false
		switch instr := instr.(type) {
		case *ssa.Phi:
			continue
		case *ssa.DebugRef:
			if !keep(instr) {
				continue
			}
			delay = usesLate(instr)
		case *ssa.UnOp:
			if delay = usesLate(instr) && instr.Op != token.ARROW; instr.Op == token.MUL {
				for _, call := range g.callsBeside(instr) {
					if _, isCall := call.(*ssa.Call); isCall && call.Block() == b && (awaited == nil || g.Before(awaited).Index < g.Before(call).Index) {
						awaited = call
					}
					delay = delay || awaited != nil
				}
			}
		case *ssa.BinOp, *ssa.IndexAddr, *ssa.FieldAddr, *ssa.Index, *ssa.Field, *ssa.Convert, *ssa.ChangeType:
			delay = usesLate(instr)
		}
		if delay {
			late = append(late, instr)
			continue
		}
		if _, isStore := instr.(*ssa.Store); isStore || usesLate(instr) || instr == b.Instrs[len(b.Instrs)-1] {
			order, late, awaited = append(order, late...), nil, nil
		}
		if order = append(order, instr); instr == awaited {
			order, late, awaited = append(order, late...), nil, nil
		}
	}
	return order
}
