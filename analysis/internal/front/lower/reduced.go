package lower

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// A sourceOperation is one that can wrap, with those of its operands that are reduced all at once with it.
// Operands are shared, or a long chain of sums would take quadratic room.
type sourceOperation struct {
	instr    ssa.Instruction // nil if it cannot wrap itself
	operands []*sourceOperation
}

// OperationsOf lists the operations of the source that the statement which sets v reduces all at once.
func (f *Function) OperationsOf(v ir.Var) []ssa.Instruction { return instructionsOf(f.reduced[v]...) }

func instructionsOf(roots ...*sourceOperation) (operations []ssa.Instruction) {
	seen := map[*sourceOperation]bool{nil: true}
	for work := slices.Clone(roots); len(work) > 0; work = work[1:] {
		op := work[0]
		if seen[op] {
			continue
		}
		seen[op], work = true, append(work, op.operands...)
		if op.instr != nil {
			operations = append(operations, op.instr)
		}
	}
	return operations
}

func (l *lowerer) noteOperations(v ir.Var, operations []ssa.Instruction) {
	for _, instr := range operations {
		l.noteReduced(v, &sourceOperation{instr: instr})
	}
}

func (l *lowerer) noteReduced(v ir.Var, op *sourceOperation) {
	if l.reduced == nil {
		l.reduced = map[ir.Var][]*sourceOperation{}
	}
	l.reduced[v] = append(l.reduced[v], op)
}

func (l *lowerer) listOperations() {
	if l.Obliged || len(l.Checks) == 0 {
		return
	}
	known := map[ssa.Value]*sourceOperation{}
	for v, result := range l.operations {
		if result != nil {
			l.noteReduced(v, l.operationOf(l.graph.Of(result).Value, known))
		}
	}
}

// operationOf returns the one that computes a value, or nil. It follows the operands that [lowerer.integer] takes as they are.
func (l *lowerer) operationOf(value ssa.Value, known map[ssa.Value]*sourceOperation) *sourceOperation {
	if op, ok := known[value]; ok {
		return op
	}
	var mayWrap bool
	var operands []ssa.Value
	switch value := value.(type) {
	case *ssa.UnOp:
		if mayWrap = value.Op == token.SUB; mayWrap || value.Op == token.XOR {
			operands = []ssa.Value{value.X}
		}
	case *ssa.Call:
		mayWrap = !isBuiltin(value) && (l.Callee(value.Common()).Value != nil || l.helperOf(value, 0) != nil)
	case *ssa.BinOp:
		mayWrap, operands = true, []ssa.Value{value.X, value.Y}
	default:
		return nil
	}
	op := new(sourceOperation)
	if known[value] = op; mayWrap && value.Pos().IsValid() {
		op.instr = value.(ssa.Instruction)
	}
	for _, operand := range operands {
		operand = l.graph.Of(operand).Value
		if binary, ok := operand.(*ssa.BinOp); !ok || l.unreduced[binary] {
			op.operands = append(op.operands, l.operationOf(operand, known))
		}
	}
	return op
}
