package lower

import (
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// An Origin is where a variable gets a value that nothing computes: one that comes in, is returned, or is left by a write.
type Origin struct {
	Var   ir.Var
	Instr ssa.Instruction // nil for what the function is given

	// IsWrite says that the instruction may have changed a place in memory, whose value this is from then on.
	IsWrite bool
}

func (l *lowerer) listOrigins() {
	for v := range ir.Var(len(l.IR.Vars)) {
		s, ok := l.originOf(v)
		if !ok {
			continue
		}
		n := s.node
		for n.Kind == memory.Field {
			n = n.Base
		}
		call, isResult := n.Value.(*ssa.Call)
		if _, isInput := l.placeOf(s.node); isInput {
			l.Origins = append(l.Origins, Origin{Var: v})
		} else if n.Kind == memory.Value && isResult && !isBuiltin(call) {
			l.Origins = append(l.Origins, Origin{Var: v, Instr: call})
		} else if n.Kind == memory.Content && n.At.Index > 0 && n.At != n.Base.At {
			l.Origins = append(l.Origins, Origin{v, n.At.Block.Instrs[n.At.Index-1], true})
		}
	}
}
