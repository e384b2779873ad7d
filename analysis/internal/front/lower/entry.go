package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A Need lists places that a function would like to know about on entry.
type Need struct {
	Function *ssa.Function
	Places   []summary.Place

	// State says that the places are captured variables that no one but the closure changes between its calls.
	State bool
}

// An Entry is a probe of the places of a need. The entries of all functions cover all calls.
type Entry struct {
	Need  *Need
	Probe *ir.Probe
	Vars  []ir.Var // that the probe mentions
}

// probe asks about values, of which only those that meet a premise count.
func (l *lowerer) probe(at memory.Point, values []ir.Expr, given premise) *ir.Probe {
	s := &ir.Probe{ID: l.IR.NumProbes, Values: values, Given: given.cases}
	l.emit(at, s)
	l.IR.NumProbes++
	if given.cases != nil {
		l.cite(s, given.instance)
	}
	return s
}

func (l *lowerer) askEntry(need *Need, at memory.Point, given premise, value func(summary.Place) ir.Expr) {
	values := make([]ir.Expr, len(need.Places))
	for i, p := range need.Places {
		values[i] = value(p)
	}
	probe := l.probe(at, values, given)
	l.Entries = append(l.Entries, Entry{need, probe, ir.AppendUses(nil, probe)})
}

func (l *lowerer) needsOf(fn *ssa.Function) []*Need {
	if fn == nil || l.Needs == nil {
		return nil
	}
	return l.Needs(fn)
}

// needsOfTargets returns those of the targets of d, which may be nil. A closure that captures is probed where it is made.
func (l *lowerer) needsOfTargets(d *memory.Dispatch) (needs []*Need) {
	if d == nil {
		return nil
	}
	for _, fn := range d.Targets {
		if len(fn.FreeVars) == 0 {
			needs = append(needs, l.needsOf(fn)...)
		}
	}
	return needs
}

// isConstantCapture reports whether p is in a variable that never changes once the closure fn has it.
func isConstantCapture(m *memory.Package, fn *ssa.Function, p summary.Place) bool {
	if p.Root != summary.FreeVar || p.Path.Derefs() != 1 {
		return false
	}
	c := m.CaptureOf(fn.FreeVars[p.Index])
	return !c.ByClosure && !c.ByParent && !c.ByOthers
}

// askEntries probes the functions that a call runs: its callee, and those of its arguments that it calls back.
func (l *lowerer) askEntries(c callSite) {
	for _, need := range l.needsOf(c.Callee.Function) {
		l.askEntry(need, c.at, premise{}, c.value)
	}
	for _, need := range l.needsOfTargets(c.Dispatch) {
		l.askEntry(need, c.at, premise{}, c.value)
	}
	for i, arg := range c.instr.Common().Args {
		fn, closure := memory.FunctionOf(arg)
		if l.needsOf(fn) == nil {
			continue
		}
		use := c.callbackUse(i)
		// An iterator can keep the body of a loop and panic. Any code may then run before the body does.
		if use.Callback == nil && !(IsLoopBody(fn) && l.Memory.RunsUnknownCode(c.instr)) {
			l.askEscaping(arg)
			continue
		}
		argument, given := l.callbackArguments(use.name(), use.Callback, c.at, use.source.value)
		for _, need := range l.needsOf(fn) {
			l.askEntry(need, c.at, given, func(p summary.Place) ir.Expr {
				if p.Root == summary.Param {
					return argument(p)
				}
				// What the call as a whole cannot write is the same in each callback.
				root := l.graph.Binding(closure, p.Index, true)
				n := l.follow(root, p.Path, c.at)
				if !need.State && !isConstantCapture(l.Memory, fn, p) && !l.isUnchanged(root, p.Path, c.at) {
					n = nil
				}
				return l.valueOf(n, p.Measure, c.at)
			})
		}
	}
}

// isUnchanged reports whether the instruction at a point cannot write to anything on a path.
func (l *lowerer) isUnchanged(n *memory.Node, path summary.Path, at memory.Point) bool {
	for i := range len(path) {
		if part := l.follow(n, path[:i+1], at); part == nil || part.Kind != memory.Snapshot && l.graph.MayChange(l.addressOf(n, path[:i+1], at), at) {
			return false
		}
	}
	return true
}

// addressOf returns the address of what a path through a pointer leads to.
func (l *lowerer) addressOf(n *memory.Node, path summary.Path, at memory.Point) *memory.Node {
	parent, step := path[:len(path)-1], int(path[len(path)-1])
	if step == summary.Deref {
		return l.follow(n, parent, at)
	}
	return l.graph.FieldAddr(l.addressOf(n, parent, at), step)
}

// askOperands probes the functions that an instruction passes on to code that is not followed.
func (l *lowerer) askOperands(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.ChangeType:
		return
	case *ssa.MakeClosure:
		for _, v := range instr.Bindings {
			l.askEscaping(v)
		}
		return
	case ssa.CallInstruction:
		// A function that is converted to a type parameter can be the receiver of a method.
		if instr.Common().IsInvoke() {
			l.askEscaping(instr.Common().Value)
		}
		if !isBuiltin(instr) {
			return
		}
	case *ssa.Store:
		if l.Memory.IsNaming(instr) {
			return
		}
	}
	for _, v := range instr.Operands(make([]*ssa.Value, 0, 8)) {
		l.askEscaping(*v)
	}
}

func isBuiltin(call ssa.CallInstruction) bool {
	_, ok := call.Common().Value.(*ssa.Builtin)
	return ok
}

// askEscaping probes a function that may be called at any later time, with any arguments.
func (l *lowerer) askEscaping(v ssa.Value) {
	fn, closure := memory.FunctionOf(v)
	at := l.graph.Entry()
	if l.Memory.IsDispatched(fn) {
		return // each call probes it
	} else if closure != nil {
		at = l.graph.Before(closure)
	}
	for _, need := range l.needsOf(fn) {
		ownsAll := need.State && !slices.ContainsFunc(need.Places, func(p summary.Place) bool {
			return !isConstantCapture(l.Memory, fn, p) && !l.ownsState(closure, p)
		})
		l.askEntry(need, at, premise{}, func(p summary.Place) ir.Expr {
			if ownsAll || isConstantCapture(l.Memory, fn, p) {
				return l.valueOf(l.follow(l.graph.Binding(closure, p.Index, true), p.Path, at), p.Measure, at)
			}
			return l.valueOf(nil, p.Measure, at)
		})
	}
}

// ownsState reports whether only one closure, which is this one, ever changes a captured variable.
func (l *lowerer) ownsState(closure *ssa.MakeClosure, p summary.Place) bool {
	c := l.Memory.CaptureOf(closure.Fn.(*ssa.Function).FreeVars[p.Index])
	return c.Local && !c.ByParent && !c.ByOthers && !memory.InLoop(closure.Block())
}

// askOwnState probes the state of a closure wherever its next call may start: at a return, and
// after a change at anything that can panic or call it again.
func (l *lowerer) askOwnState() {
	for _, need := range l.needsOf(l.source) {
		if !need.State {
			continue
		}
		ask := func(instr ssa.Instruction) {
			at := l.graph.Before(instr)
			l.askEntry(need, at, premise{}, func(p summary.Place) ir.Expr { return l.valueOf(l.own(p, at), p.Measure, at) })
		}
		changed := map[*ssa.BasicBlock]bool{}
		for _, b := range l.source.Blocks {
			if slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool { return l.changesState(instr, need) }) {
				memory.MarkReachable(b.Succs, changed)
			}
		}
		for _, b := range l.source.Blocks {
			dirty := changed[b]
			for _, instr := range b.Instrs {
				// The runtime refuses to run a loop's body again while it is running, or after it panicked.
				if _, isReturn := instr.(*ssa.Return); dirty && (isReturn || !IsLoopBody(l.source) && l.mayLeaveAt(instr, nil)) {
					ask(instr)
					dirty = false
				}
				dirty = dirty || l.changesState(instr, need)
			}
		}
	}
}

func (l *lowerer) changesState(instr ssa.Instruction, need *Need) bool {
	store, ok := instr.(*ssa.Store)
	return ok && slices.ContainsFunc(need.Places, func(p summary.Place) bool {
		return l.graph.Of(store.Addr).Root() == l.graph.Of(l.source.FreeVars[p.Index])
	})
}
