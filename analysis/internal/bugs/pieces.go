package bugs

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
)

// pieces are what an iterator of package strings or bytes yields.
type pieces struct {
	list    slice
	ofLines bool // an empty piece ends them
}

// eagerTwin returns the function that lists what an iterator over a text yields, or nil.
func eagerTwin(fn *ssa.Function) *types.Func {
	if fn == nil || fn.Pkg == nil || !slices.Contains([]string{"strings", "bytes"}, fn.Pkg.Pkg.Path()) {
		return nil
	}
	name := map[string]string{"SplitSeq": "Split", "SplitAfterSeq": "SplitAfter", "FieldsSeq": "Fields", "Lines": "SplitAfter"}[fn.Name()]
	twin, _ := fn.Pkg.Pkg.Scope().Lookup(name).(*types.Func)
	return twin
}

// bodyOverPieces returns the body of the loop that a call runs, if that ranges over the pieces of a text.
func bodyOverPieces(call *ssa.Call) *ssa.Function {
	if maker, ok := call.Call.Value.(*ssa.Call); ok && eagerTwin(maker.Call.StaticCallee()) != nil {
		body, _ := memory.FunctionOf(call.Call.Args[0])
		return body
	}
	return nil
}

// iteratorOver returns the result of a call that makes an iterator over a text, and nil for any other.
func (m *machine) iteratorOver(instr ssa.CallInstruction, args []value) value {
	fn := instr.Common().StaticCallee()
	twin := eagerTwin(fn)
	if twin == nil {
		return nil
	}
	p := &pieces{ofLines: fn.Name() == "Lines"}
	if p.ofLines {
		args = []value{args[0], literalText("\n")}
	}
	p.list = as[slice](m.native(instr, lower.Callee{Name: twin.FullName(), Model: library.ModelOf(twin)}, twin.Signature(), args))
	return reference{present: boolean{is: true}, pieces: p}
}

// yieldEach runs the body of a loop for each piece.
func (m *machine) yieldEach(instr ssa.CallInstruction, p *pieces, body reference) value {
	if m.search.Of(body.function) == nil || len(m.frames) >= maxDepth {
		abandon()
	}
	c := &nativeCall{machine: m, instr: instr}
	for i := 0; c.branch(m.test(ir.Less(ir.Const(int64(i)), p.list.length.sym), 0), 0); i++ {
		piece := m.read(m.element(p.list, i))
		if p.ofLines && !strings.HasSuffix(m.textOf(piece).s, "\n") && !c.branch(m.isPositive(m.size(piece, false)), 1) {
			break
		}
		if !as[boolean](m.invoke(body.function, []value{piece}, body.bindings)).is {
			break
		}
	}
	return tuple{}
}
