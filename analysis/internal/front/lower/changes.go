package lower

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// A change is a value of a record, by its address, whose invariant may not hold for the moment.
type change struct {
	record *memory.Record
	base   *memory.Node
}

// changes follows the values that a function is changing, from a store until other code may see them.
type changes struct {
	open   map[memory.Point][]change // just before each instruction
	ending map[memory.Point][]change
	fields map[*memory.Record][]int // that the function stores to; wholeValue stands for all
}

const wholeValue = -1

func (c changes) stores(r *memory.Record, field int) bool {
	return slices.Contains(c.fields[r], field) || slices.Contains(c.fields[r], wholeValue)
}

// Written returns the record that an instruction changes, the address of its value, and the field or -1 for all.
// A whole value that is stored meets the invariant already, unless it is a zero that need not.
func Written(m *memory.Package, instr ssa.Instruction) (r *memory.Record, base ssa.Value, field int) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		if r := m.RecordOf(gotype.Pointee(instr.Type())); r != nil && r.NeverZero {
			return r, instr, wholeValue
		}
	case *ssa.Store:
		if _, isZero := instr.Val.(*ssa.Const); isZero && m.RecordOf(instr.Val.Type()) != nil && m.RecordOf(instr.Val.Type()).NeverZero {
			return m.RecordOf(instr.Val.Type()), instr.Addr, wholeValue
		} else if addr, ok := instr.Addr.(*ssa.FieldAddr); ok {
			return m.RecordOf(gotype.Pointee(addr.X.Type())), addr.X, addr.Field
		}
	}
	return nil, nil, 0
}

// changeBy returns the change that an instruction starts, if it is to a field of some clause.
func (l *lowerer) changeBy(instr ssa.Instruction) (change, int, bool) {
	r, base, field := Written(l.Memory, instr)
	if r == nil || !slices.ContainsFunc(l.Invariants[r], func(c *Clause) bool {
		return field == wholeValue || slices.ContainsFunc(c.Vars(), func(v ir.Var) bool { f, _ := FieldOf(v); return f == field })
	}) {
		return change{}, 0, false
	}
	return change{r, l.graph.Of(base)}, field, true
}

func (l *lowerer) findChanges() {
	l.changes = changes{map[memory.Point][]change{}, map[memory.Point][]change{}, map[*memory.Record][]int{}}
	if len(l.Invariants) == 0 || !slices.ContainsFunc(l.source.Blocks, func(b *ssa.BasicBlock) bool {
		return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool { _, _, starts := l.changeBy(instr); return starts })
	}) {
		return
	}
	entering := make([][]change, len(l.source.Blocks))
	for again := true; again; {
		again = false
		for _, b := range l.source.DomPreorder() {
			leaving := l.followChanges(b, entering[b.Index])
			for _, succ := range b.Succs {
				for _, c := range leaving {
					if !slices.Contains(entering[succ.Index], c) {
						entering[succ.Index], again = append(entering[succ.Index], c), true
					}
				}
			}
		}
	}
}

// followChanges returns the changes that go on after b.
func (l *lowerer) followChanges(b *ssa.BasicBlock, open []change) []change {
	for i, instr := range b.Instrs {
		started, field, starts := l.changeBy(instr)
		if at := (memory.Point{Block: b, Index: i}); len(open) > 0 {
			l.changes.open[at] = open
			var ending, rest []change
			for _, c := range open {
				// Two values that are changed at once may be one and the same, so that neither could be shown right.
				overlaps := starts && started != c && started.record == c.record && l.mayBeSame(c, started.base, instr)
				inScope := i < len(b.Instrs)-1 || !slices.ContainsFunc(b.Succs, func(succ *ssa.BasicBlock) bool {
					return succ == c.base.At.Block || !c.base.At.Dominates(memory.Point{Block: succ})
				})
				_, isVariable := c.base.Value.(*ssa.Alloc)
				switch {
				case !inScope && isVariable && l.graph.StaysPrivate(c.base):
				case !inScope || overlaps || l.exposes(instr, c):
					ending = append(ending, c)
				default:
					rest = append(rest, c)
				}
			}
			l.changes.ending[at], open = ending, rest
		}
		if starts && !slices.Contains(open, started) {
			open = append(slices.Clip(open), started)
		}
		if starts && !l.changes.stores(started.record, field) {
			l.changes.fields[started.record] = append(l.changes.fields[started.record], field)
		}
	}
	return open
}

// mayBeSame reports whether, at an instruction, addr may be the address of the value being changed.
func (l *lowerer) mayBeSame(c change, addr *memory.Node, instr ssa.Instruction) bool {
	return c.base.Root() == addr.Root() || !l.graph.IsPrivate(c.base, instr) && !l.graph.IsPrivate(addr, instr)
}

func (l *lowerer) isChanging(in instance) bool {
	return gotype.StructOf(in.base.Type) == nil && slices.ContainsFunc(l.changes.open[in.at], func(c change) bool {
		return c.record == in.record && l.mayBeSame(c, in.base, in.at.Block.Instrs[in.at.Index])
	})
}

// exposes reports whether an instruction copies the value being changed, or lets other code look at it.
func (l *lowerer) exposes(instr ssa.Instruction, c change) bool {
	if _, isDebug := instr.(*ssa.DebugRef); isDebug {
		return false
	}
	if load, ok := instr.(*ssa.UnOp); ok && load.Op == token.MUL && (gotype.IsParam(load.Type()) || slices.Contains(l.Memory.Records(load.Type()), c.record)) {
		return l.mayBeSame(c, l.graph.Of(load.X), instr)
	}
	if l.graph.IsPrivate(c.base, instr) && l.source.Recover == nil {
		return false
	}
	switch instr := instr.(type) {
	case *ssa.Return, *ssa.RunDefers, *ssa.Go, *ssa.Panic:
		return true
	case *ssa.Call:
		if l.maySee(instr, c.record) {
			return true
		}
	}
	return l.Memory.RunsUnknownCode(instr) || !l.isOfReceiver(c.base) && mayLeave(instr, func(addr ssa.Value) bool {
		return l.graph.Of(addr).Root() == c.base.Root()
	})
}

// maySee reports whether a call may look at a value of a record.
func (l *lowerer) maySee(call *ssa.Call, r *memory.Record) bool {
	callee, _ := l.Memory.Callee(call.Common())
	if callee != nil && callee.Pkg == l.SSA {
		return l.Reaches(callee, r)
	}
	return callee != nil && callee.TypeParams().Len() > 0 || callee == nil && !isBuiltin(call) ||
		slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool {
			_, isFunc := gotype.Core(arg.Type()).(*types.Signature)
			_, isBoxed := arg.(*ssa.MakeInterface)
			t := contents(arg.Type())
			return isFunc || isBoxed || memory.BuiltinName(call) != "len" && (gotype.IsParam(t) || slices.Contains(l.Memory.Records(t), r))
		})
}

// contents returns what t points to or is a collection of, or else t.
func contents(t types.Type) types.Type {
	if container, ok := gotype.Core(t).(interface{ Elem() types.Type }); ok {
		return container.Elem()
	}
	return t
}

// Mentioned returns the records that some value in fn holds, points to or is a collection of.
func Mentioned(m *memory.Package, fn *ssa.Function) (records []*memory.Record) {
	seen, operands := map[types.Type]bool{}, make([]*ssa.Value, 0, 16)
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			for _, v := range instr.Operands(operands[:0]) {
				if *v != nil && !seen[(*v).Type()] {
					seen[(*v).Type()] = true
					records = append(records, m.Records(contents((*v).Type()))...)
				}
			}
		}
	}
	return records
}

// isOfReceiver reports whether addr is in the receiver of a method that is running, not counting what that points to.
// A value is not used again after a panic interrupted one of its methods.
func (l *lowerer) isOfReceiver(addr *memory.Node) bool {
	method := l.source
	for method.Parent() != nil && (IsLoopBody(method) || memory.RunsWithinParent(method)) {
		method = method.Parent()
	}
	addr = addr.Root()
	value := addr.Value
	if addr.Kind == memory.Content && addr.Base.Kind == memory.Value {
		value = l.Memory.OnlyValue(addr.Base.Value)
	}
	return method.Signature.Recv() != nil && value == method.Params[0]
}

// mayLeave reports whether an instruction can panic or call. The function valid, if set, knows addresses that are not nil.
func mayLeave(instr ssa.Instruction, valid func(ssa.Value) bool) bool {
	invalid := func(addr ssa.Value) bool {
		switch addr.(type) {
		case *ssa.Alloc, *ssa.FreeVar, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr:
			return false
		}
		return valid == nil || !valid(addr)
	}
	switch instr := instr.(type) {
	case *ssa.DebugRef, *ssa.Phi, *ssa.Jump, *ssa.If, *ssa.Alloc, *ssa.Convert, *ssa.ChangeType, *ssa.Field, *ssa.Extract, *ssa.MakeInterface, *ssa.MakeClosure:
		return false
	case *ssa.BinOp:
		_, byConstant := instr.Y.(*ssa.Const)
		_, ofBasic := instr.X.Type().Underlying().(*types.Basic)
		return !byConstant && (!ofBasic || instr.Op == token.QUO || instr.Op == token.REM || instr.Op == token.SHL || instr.Op == token.SHR)
	case *ssa.UnOp:
		return instr.Op == token.ARROW || instr.Op == token.MUL && invalid(instr.X)
	case *ssa.FieldAddr:
		return invalid(instr.X)
	case *ssa.Store:
		return invalid(instr.Addr)
	case *ssa.Call:
		return !slices.Contains([]string{"len", "cap", "min", "max", "copy", "append"}, memory.BuiltinName(instr))
	}
	return true
}
