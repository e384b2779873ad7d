package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/library"
)

// maxFollowedTargets limits the functions to which one call passes what it knows, and whose summaries it unites.
const maxFollowedTargets = 16

// A Dispatch lists the functions of the package, one of which a call runs that does not name its callee.
type Dispatch struct {
	Name    string
	Targets []*ssa.Function
}

// IsFollowed reports whether d is not nil, and has so few targets that numbers are carried to and from each.
func (d *Dispatch) IsFollowed() bool { return d != nil && len(d.Targets) <= maxFollowedTargets }

// DispatchOf returns the targets of a call through an interface or of a function value, or nil if there may be others.
func (p *Package) DispatchOf(call *ssa.CallCommon) *Dispatch { return p.dispatches[call] }

// IsDispatched reports whether each call of fn as a value has a dispatch that is followed. It is false of a closure that captures.
func (p *Package) IsDispatched(fn *ssa.Function) bool { return p.dispatched[fn] }

func (p *Package) findDispatches(info *types.Info) {
	p.dispatches, p.dispatched = map[*ssa.CallCommon]*Dispatch{}, map[*ssa.Function]bool{}
	var invocations []*ssa.CallCommon
	survey, operands := newFlowSurvey(p), make([]*ssa.Value, 0, 16)
	for _, fn := range p.order {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if call, ok := instr.(ssa.CallInstruction); ok && call.Common().IsInvoke() && !call.Common().Method.Exported() {
					invocations = append(invocations, call.Common())
				}
				if !isDebugRef(instr) {
					survey.instruction(instr, instr.Operands(operands[:0]))
				}
			}
		}
	}
	if invocations != nil {
		p.findMethodDispatches(info, invocations)
	}
	// The compiler puts functions into the runtime's structs.
	if !library.IsRuntime(p.pkg.Pkg.Path()) {
		survey.finish()
	}
}

// findMethodDispatches resolves the calls of unexported methods of interfaces.
//
// Soundness (rule 17): only this package can declare a method of such a name. A type of another package
// can have it only from an embedded field, which leads to the same methods.
func (p *Package) findMethodDispatches(info *types.Info, calls []*ssa.CallCommon) {
	declared := map[string][]*types.Func{}
	for _, obj := range info.Defs {
		if method, ok := obj.(*types.Func); ok && !method.Exported() && method.Signature().Recv() != nil && !types.IsInterface(method.Signature().Recv().Type()) {
			declared[method.Name()] = append(declared[method.Name()], method)
		}
	}
	known := map[*types.Func]*Dispatch{}
	for _, call := range calls {
		d, ok := known[call.Method]
		if !ok && call.Method.Pkg() == p.pkg.Pkg {
			d = p.implementations(call, declared[call.Method.Name()])
		}
		if known[call.Method] = d; d != nil {
			p.dispatches[call] = d
		}
	}
}

func (p *Package) implementations(call *ssa.CallCommon, methods []*types.Func) *Dispatch {
	d, abstract := &Dispatch{Name: call.Method.FullName()}, call.Method.Signature()
	for _, method := range methods {
		// The types are not compared, since they may depend on type arguments.
		if s := method.Signature(); s.Params().Len() != abstract.Params().Len() || s.Results().Len() != abstract.Results().Len() {
			continue
		}
		fn := p.pkg.Prog.FuncValue(method)
		if p.functions[fn] == nil {
			return nil
		}
		d.Targets = append(d.Targets, fn)
	}
	if d.Targets == nil {
		return nil
	}
	slices.SortFunc(d.Targets, func(a, b *ssa.Function) int { return int(a.Pos() - b.Pos()) })
	return d
}
