package bugs

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A callee that is deeper or larger than this is not run. One that leads to a check may be deeper still.
const (
	maxDepth        = 8
	maxSideDepth    = 3
	maxCalleeBlocks = 40
	stepsPerStandIn = 8
)

// isWorthRunning reports whether a function of the package is better run than stood in for.
func (m *machine) isWorthRunning(fn *ssa.Function) bool {
	sideDepth := 0
	for _, f := range m.frames[2:] {
		if !m.search.onTheWay[f.fn] && f.fn.Parent() == nil {
			sideDepth++
		}
	}
	return len(m.frames) < maxDepth && (m.search.onTheWay[fn] || len(fn.Blocks) <= maxCalleeBlocks && (sideDepth < maxSideDepth || fn.Parent() != nil))
}

func (m *machine) call(instr ssa.CallInstruction, callee value, args []value) value {
	common := instr.Common()
	if _, ok := common.Value.(*ssa.Builtin); ok {
		return m.builtin(common, args)
	}
	target := as[reference](callee)
	if !target.present.is {
		m.pointee(target)
	} else if target.pieces != nil {
		return m.yieldEach(instr, target.pieces, as[reference](args[0]))
	}
	fn, bindings := target.function, target.bindings
	if common.IsInvoke() {
		var receiver value
		fn, receiver = m.method(target, common.Method)
		args = slices.Concat([]value{receiver}, args)
	}
	known := m.search.Callee(common)
	for i := range known.Requires {
		if known.Requires[i].Declared || m.search.Of(known.Function) == nil {
			m.checkRequirement(&known.Requires[i], args)
		}
	}
	if fn != nil && fn.Origin() != nil && m.search.Of(fn.Origin()) != nil {
		for i, t := range fn.TypeArgs() {
			if param := fn.Origin().TypeParams().At(i); t != param {
				m.typeArgs[param] = m.core(t)
			}
		}
		fn = fn.Origin()
	}
	if m.search.Of(fn) != nil && known.Model == nil && m.isWorthRunning(fn) {
		return m.invoke(fn, args, bindings)
	}
	if known.NeverReturns() || known.Model != nil && known.Model.Stops || known.Model == nil && soundsFinal(common) {
		abandon()
	}
	if result := m.iteratorOver(instr, args); result != nil {
		return result
	}
	if result := m.native(instr, known, common.Signature(), args); result != nil {
		return result
	}
	return m.standIn(instr, known, target, args)
}

// method returns the function of the package that a call through an interface runs, if any, and its receiver.
func (m *machine) method(r reference, method *types.Func) (*ssa.Function, value) {
	if r.dynamic == nil {
		return nil, r
	}
	obj, path, _ := types.LookupFieldOrMethod(r.dynamic, false, method.Pkg(), method.Name())
	declared, ok := obj.(*types.Func)
	if !ok || len(path) != 1 || declared != declared.Origin() || m.search.Of(m.search.SSA.Prog.FuncValue(declared)) == nil {
		return nil, r
	}
	if gotype.Pointee(r.dynamic) != nil && gotype.Pointee(declared.Signature().Recv().Type()) == nil {
		return m.search.SSA.Prog.FuncValue(declared), m.read(m.pointee(r.boxed))
	}
	return m.search.SSA.Prog.FuncValue(declared), r.boxed
}
