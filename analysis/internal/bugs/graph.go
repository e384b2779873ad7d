package bugs

import (
	"go/constant"
	"iter"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/search"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A graph says which functions of a package may lead to which. It only guides the search, and may be wrong either way.
type graph struct {
	callers map[*prove.Function][]*prove.Function
	callees map[ssa.Instruction][]*prove.Function

	takesContent map[*prove.Function]bool            // the entry points that are passed text, words or a reader
	leads        map[*prove.Function]bool            // those from which a target can be reached
	prospects    map[*ssa.Function][]search.Prospect // by block
}

// maxImplementers is how many functions a call through an interface or of a function value may stand for.
const maxImplementers = 60

func (f *finder) link() {
	f.graph = graph{
		callers: map[*prove.Function][]*prove.Function{}, callees: map[ssa.Instruction][]*prove.Function{},
		takesContent: map[*prove.Function]bool{}, leads: map[*prove.Function]bool{}, prospects: map[*ssa.Function][]search.Prospect{},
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
	for fn := range f.owned {
		f.markLeading(fn)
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
	for _, to := range callees {
		if to == nil {
			continue
		}
		f.callees[at] = append(f.callees[at], to)
		if known := f.callers[to]; to != from && (len(known) == 0 || known[len(known)-1] != from) {
			f.callers[to] = append(known, from)
		}
	}
}

func (f *finder) markLeading(fn *prove.Function) {
	if !f.leads[fn] {
		f.leads[fn] = true
		for _, caller := range f.callers[fn] {
			f.markLeading(caller)
		}
	}
}

// prospectOf says how a block stands to the targets that can be reached before its function returns.
func (f *finder) prospectOf(b *ssa.BasicBlock) search.Prospect {
	fn := b.Parent()
	if f.prospects[fn] == nil {
		prospects := make([]search.Prospect, len(fn.Blocks))
		var mark func(*ssa.BasicBlock)
		mark = func(b *ssa.BasicBlock) {
			if prospects[b.Index] == search.Aside {
				prospects[b.Index] = search.OnTheWay
				for _, pred := range b.Preds {
					mark(pred)
				}
			}
		}
		for _, b := range fn.Blocks {
			if slices.ContainsFunc(b.Instrs, f.mayReachTarget) {
				mark(b)
				for gate := b; gate != nil && prospects[gate.Index] != search.Gate; gate = gate.Idom() {
					prospects[gate.Index] = search.Gate
				}
			}
		}
		f.prospects[fn] = prospects
	}
	return f.prospects[fn][b.Index]
}

func (f *finder) mayReachTarget(instr ssa.Instruction) bool {
	return f.watched[instr] != nil || slices.ContainsFunc(f.callees[instr], func(fn *prove.Function) bool { return f.leads[fn] })
}

// maxEntries is from how many entry points of each sort a target is sought.
const maxEntries = 3

// entriesOf returns the nearest functions that a program outside can call and that may lead to fn:
// a few that take text or a reader, and a few that do not.
func (f *finder) entriesOf(fn *prove.Function) (entries []*prove.Function) {
	seen, counts := map[*prove.Function]bool{fn: true}, map[bool]int{}
	for pending := []*prove.Function{fn}; len(pending) > 0 && counts[true] < maxEntries; pending = pending[1:] {
		g := pending[0]
		if f.catalogue.IsEntry(g.Function) && counts[f.takesContent[g]] < maxEntries {
			entries = append(entries, g)
			counts[f.takesContent[g]]++
		}
		for _, caller := range f.callers[g] {
			if !seen[caller] {
				seen[caller], pending = true, append(pending, caller)
			}
		}
	}
	return entries
}

// Limits on the texts that are taken from tests.
const (
	maxSeedLength = 300
	maxSeeds      = 2000
)

// findSeeds collects the constant texts of the package's tests and of its initializer, shortest first.
func (f *finder) findSeeds() {
	var operands []*ssa.Value
	for _, fn := range f.Functions {
		if !f.isInTest(fn.Function) && fn.Synthetic == "" {
			continue
		}
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				operands = instr.Operands(operands[:0])
				for _, operand := range operands {
					k, ok := (*operand).(*ssa.Const)
					if !ok || k.Value == nil || k.Value.Kind() != constant.String {
						continue
					}
					text := constant.StringVal(k.Value)
					if isMessage := strings.Contains(text, "%v") || strings.Contains(text, "%s"); !isMessage && len(text) > 1 && len(text) <= maxSeedLength {
						f.seeds = append(f.seeds, text)
					}
				}
			}
		}
	}
	slices.SortFunc(f.seeds, func(a, b string) int {
		if len(a) != len(b) {
			return len(a) - len(b)
		}
		return strings.Compare(a, b)
	})
	f.seeds = slices.Compact(f.seeds)
	f.seeds = f.seeds[:min(len(f.seeds), maxSeeds)]
}
