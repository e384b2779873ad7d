package bugs

import (
	"go/types"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A graph says which functions of a package may lead to which. It only guides the search, and may be wrong either way.
type graph struct {
	callers map[*prove.Function][]*prove.Function
	calls   map[*ssa.Function][]call

	takesContent map[*prove.Function]bool // the entry points that are passed text, words or a reader
}

// A call is an instruction that may lead to some functions.
type call struct {
	at      ssa.Instruction
	callees []*prove.Function
}

// maxImplementers is how many functions a call through an interface or of a function value may stand for.
const maxImplementers = 60

func (f *finder) link() {
	f.graph = graph{
		callers: map[*prove.Function][]*prove.Function{}, calls: map[*ssa.Function][]call{}, takesContent: map[*prove.Function]bool{},
	}
	methods, values := map[string][]*prove.Function{}, typeutil.Map{}
	for _, fn := range f.program {
		f.takesContent[fn] = f.catalogue.IsEntry(fn.Function) && slices.ContainsFunc(fn.Params, isContent)
		if fn.Signature.Recv() != nil {
			methods[fn.Name()] = append(methods[fn.Name()], fn)
		}
		// A closure without parameters is mostly called by the function that makes it.
		if fn.Taken && fn.Signature.Params().Len() > 0 {
			others, _ := values.At(fn.Signature).([]*prove.Function)
			values.Set(fn.Signature, append(others, fn))
		}
	}
	for _, fn := range f.program {
		for instr := range instructionsOf(fn.Function) {
			var candidates []*prove.Function
			if call, ok := instr.(ssa.CallInstruction); ok && call.Common().IsInvoke() {
				candidates = methods[call.Common().Method.Name()]
			} else if ok && isDynamic(call.Common()) {
				candidates, _ = values.At(call.Common().Signature()).([]*prove.Function)
			}
			if len(candidates) <= maxImplementers {
				f.connect(fn, instr, candidates...)
			}
			f.connectNamed(fn, instr)
		}
	}
}

func isContent(p *ssa.Parameter) bool {
	t := p.Type()
	if inner := gotype.ElementOfSlice(t); inner != nil && !run.IsText(t) {
		t = inner
	} else if pointee := gotype.Pointee(t); pointee != nil {
		t = pointee
	}
	return run.IsText(t) || library.IsReader(t) || library.IsInput(t)
}

// instructionsOf yields those of a function, without debug references.
func instructionsOf(fn *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if _, isDebug := instr.(*ssa.DebugRef); !isDebug && !yield(instr) {
					return
				}
			}
		}
	}
}

func isDynamic(call *ssa.CallCommon) bool {
	_, isBuiltin := call.Value.(*ssa.Builtin)
	return !isBuiltin && !call.IsInvoke() && call.StaticCallee() == nil
}

// connectNamed takes the functions that an instruction calls, or makes a closure of, for its callees.
func (f *finder) connectNamed(from *prove.Function, instr ssa.Instruction) {
	var named ssa.Value
	switch instr := instr.(type) {
	case ssa.CallInstruction:
		named = instr.Common().Value
		for _, arg := range instr.Common().Args {
			if passed, ok := arg.(*ssa.Function); ok {
				f.connect(from, instr, f.declared(passed))
			}
		}
	case *ssa.MakeClosure:
		named = instr.Fn
	}
	if fn, ok := named.(*ssa.Function); ok {
		f.connect(from, instr, f.declared(fn))
	}
}

// declared returns the function of the package that fn is, is an instance of, or wraps.
func (f *finder) declared(fn *ssa.Function) *prove.Function {
	if own := f.Of(fn); own != nil || fn.Object() == nil {
		return own
	}
	return f.byObject[fn.Object().Pos()]
}

func (f *finder) connect(from *prove.Function, at ssa.Instruction, callees ...*prove.Function) {
	if len(callees) == 0 || callees[0] == nil {
		return
	}
	f.calls[from.Function] = append(f.calls[from.Function], call{at, callees})
	for _, to := range callees {
		if known := f.callers[to]; to != from && (len(known) == 0 || known[len(known)-1] != from) {
			f.callers[to] = append(known, from)
		}
	}
}

// maxEntries is from how many entry points of each sort a target is sought.
const maxEntries = 3

func (f *finder) isCalledFromOutside(fn *prove.Function) bool {
	return f.catalogue.IsEntry(fn.Function) || f.isHandedOut(fn)
}

// isHandedOut reports whether fn is a closure that can fail, and that the package returns and never calls.
func (f *finder) isHandedOut(fn *prove.Function) bool {
	maker := fn.Parent()
	if maker == nil || slices.ContainsFunc(f.callers[fn], func(caller *prove.Function) bool { return caller.Function != maker }) || !run.CanFail(fn.Signature) {
		return false
	}
	results := maker.Signature.Results()
	return results.Len() == 1 && types.Identical(results.At(0).Type().Underlying(), fn.Signature)
}

// entriesOf returns the nearest functions that a program outside can call and that may lead to fn: a few that take
// text or a reader, and a few that do not. One that leads there through another, or by the same way, is of use only if it takes more.
func (f *finder) entriesOf(fn *prove.Function) (entries []*prove.Function) {
	type way struct {
		through      *prove.Function
		takesContent bool
	}
	next, isBehindEntry, isTaken, counts := map[*prove.Function]*prove.Function{fn: nil}, functions{}, map[way]bool{}, map[bool]int{}
	for pending := []*prove.Function{fn}; len(pending) > 0 && counts[true] < maxEntries; pending = pending[1:] {
		g := pending[0]
		isEntry, w := f.catalogue.IsEntry(g.Function), way{next[g], f.takesContent[g]}
		if isEntry && counts[w.takesContent] < maxEntries && (w.takesContent || !isBehindEntry[g]) && (!isTaken[w] || w.through == fn) {
			entries, isTaken[w] = append(entries, g), true
			counts[w.takesContent]++
		}
		for _, caller := range f.callers[g] {
			// A function may pass a method its receiver ready-made.
			addsNothing := w.takesContent && g != fn && (g.Signature.Recv() == nil || caller.Signature.Recv() != nil)
			if _, isSeen := next[caller]; !isSeen && !addsNothing {
				next[caller], isBehindEntry[caller], pending = g, isBehindEntry[g] || isEntry && g != fn, append(pending, caller)
			}
		}
	}
	return entries
}
