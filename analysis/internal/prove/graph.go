package prove

import (
	"fmt"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A group is a function, or several that use one another. Callees come first as far as possible.
type group []*Function

// link builds the graph of uses, and finds out which functions have callers that it does not show.
func (p *Package) link(values []*ssa.Function) {
	functions := make([]*Function, len(values))
	for i, fn := range values {
		functions[i] = &Function{Function: fn, current: &summary.Summary{Requires: p.host.Declared[fn], NoRecover: !callsRecover(fn)}}
		functions[i].Summary, p.byValue[fn] = *functions[i].current, functions[i]
	}
	l := linker{Package: p}
	for _, f := range functions {
		for _, b := range f.Blocks {
			for i, instr := range b.Instrs {
				l.isLast = onlyReturns(b.Instrs[i+1:])
				l.instruction(f, instr)
			}
		}
		if f.broken {
			f.Touched = p.sitesOf(f)
		}
	}
	for _, f := range functions {
		invoked := l.isInvoked(f)
		exported := token.IsExported(f.Name())
		if f.Signature.Recv() != nil {
			reach := p.Memory.ReachOf(f.Function)
			f.sorts = reach == memory.Sorted && library.TakesSortIndexes(f.Name())
			reachable := reach == memory.Leaked || f.sorts || reach == memory.Sorted && f.Name() == library.SortLength
			invoked, exported = invoked && reachable, exported && reachable
		}
		// Beside assembly, a function without callers is likely to have them on another architecture.
		f.Public = f.Open || f.Parent() == nil && (exported || invoked || f.Name() == "main") || len(f.Users) == 0 && !p.host.HasAssembly
		f.Open = f.Public || len(f.Users) == 0 || f.Parent() == nil && p.host.External(f.Function)
		f.Quiet = p.host.Quiet(f.Function) && !slices.ContainsFunc(f.Users, func(user *Function) bool { return !p.host.Quiet(user.Function) })
		// A call that does not name the function is not checked, so nothing there vouches for a directive.
		if !f.Taken && !invoked && !f.sorts && !f.dispatched {
			f.trusted = p.host.Declared[f.Function]
		}
	}
	p.sort(functions)
}

func (p *Package) sitesOf(f *Function) (sites []*site.Site) {
	for _, b := range f.Blocks {
		for _, instr := range b.Instrs {
			if ref, ok := instr.(*ssa.DebugRef); ok {
				sites = append(sites, p.Sites.Around(ref.Expr)...)
			}
		}
	}
	return sites
}

func callsRecover(fn *ssa.Function) bool {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(ssa.CallInstruction); ok {
				if builtin, ok := call.Common().Value.(*ssa.Builtin); ok && builtin.Name() == "recover" {
					return true
				}
			}
		}
	}
	return slices.ContainsFunc(fn.AnonFuncs, func(body *ssa.Function) bool { return body.Synthetic != "" && callsRecover(body) })
}

type linker struct {
	*Package
	invoked  []*types.Func // methods of interfaces
	operands []*ssa.Value
	isLast   bool // nothing but a return follows the instruction at hand
}

func onlyReturns(rest []ssa.Instruction) bool {
	for _, instr := range rest {
		switch instr.(type) {
		case *ssa.Return:
			return true
		case *ssa.Extract, *ssa.DebugRef:
		default:
			return false
		}
	}
	return false
}

func (l *linker) instruction(f *Function, instr ssa.Instruction) {
	if ref, isDebug := instr.(*ssa.DebugRef); isDebug {
		f.hasSites = f.hasSites || l.Sites.Around(ref.Expr) != nil
		return
	}
	f.size++
	f.broken = f.broken || l.Sites.Misread(instr.Pos())
	f.hasSites = f.hasSites || l.Sites.Has(instr.Pos()) || l.Sites.PanicOf(instr) != nil
	var called *ssa.Value
	if call, ok := instr.(ssa.CallInstruction); ok {
		called = &call.Common().Value
		callee, _ := l.Memory.Callee(call.Common())
		l.use(f, l.byValue[callee])
		if d := l.Memory.DispatchOf(call.Common()); d.IsFollowed() {
			for _, target := range d.Targets {
				l.use(f, l.byValue[target])
				l.byValue[target].dispatched = true
			}
		} else {
			l.noteMethod(call.Common().Method)
		}
	}
	l.operands = instr.Operands(l.operands[:0])
	for _, operand := range l.operands {
		fn, _ := memory.FunctionOf(*operand)
		if g := l.byValue[fn]; g != nil {
			l.use(f, g)
			g.Taken = g.Taken || operand != called && !l.isNaming(instr)
		} else if fn != nil && fn.Object() != nil {
			// A method value or expression calls through a wrapper.
			method := fn.Object().(*types.Func).Origin()
			l.noteMethod(method)
			if g := l.byValue[l.SSA.Prog.FuncValue(method)]; g != nil {
				g.Open, g.Taken = true, true
			}
		}
	}
}

func (l *linker) isNaming(instr ssa.Instruction) bool {
	store, isStore := instr.(*ssa.Store)
	closure, isClosure := instr.(*ssa.MakeClosure)
	return isClosure && !slices.ContainsFunc(closure.Bindings, func(v ssa.Value) bool { fn, _ := memory.FunctionOf(v); return fn != nil }) || isStore && l.Memory.IsNaming(store)
}

func (l *linker) use(f, g *Function) {
	if g == nil {
		return
	}
	if len(g.Users) == 0 || g.Users[len(g.Users)-1] != f {
		f.uses, g.Users = append(f.uses, g), append(g.Users, f)
	}
	g.followed = g.followed || !l.isLast
}

func (l *linker) noteMethod(m *types.Func) {
	if m != nil && m.Signature().Recv() != nil && types.IsInterface(m.Signature().Recv().Type()) && !slices.Contains(l.invoked, m) {
		l.invoked = append(l.invoked, m)
	}
}

// isInvoked reports whether the package may call the method f through an interface. No other
// package can do that if its name is unexported.
func (l *linker) isInvoked(f *Function) bool {
	return f.Signature.Recv() != nil && slices.ContainsFunc(l.invoked, func(m *types.Func) bool {
		return m.Name() == f.Name() && m.Signature().Params().Len() == f.Signature.Params().Len()
	})
}

// sort finds the groups by Tarjan's algorithm, and puts each one level above those that it uses.
func (p *Package) sort(functions []*Function) {
	number, level := map[*Function]int{}, map[*Function]int{}
	var stack group
	var visit func(*Function) int
	visit = func(f *Function) int {
		start := len(stack)
		number[f], stack = len(number)+1, append(stack, f)
		least := number[f]
		for _, g := range f.uses {
			if number[g] == 0 {
				least = min(least, visit(g))
			} else if level[g] == 0 {
				least = min(least, number[g])
			}
		}
		if least < number[f] {
			return least
		}
		members, depth := slices.Clone(stack[start:]), 0
		slices.Reverse(members)
		for _, m := range members {
			for _, g := range m.uses {
				depth = max(depth, level[g])
			}
		}
		for _, m := range members {
			level[m], m.recursive = depth+1, len(members) > 1 || slices.Contains(m.uses, m)
		}
		if stack = stack[:start]; depth == len(p.levels) {
			p.levels = append(p.levels, nil)
		}
		p.levels[depth], p.Functions = append(p.levels[depth], members), append(p.Functions, members...)
		return least
	}
	for _, f := range functions {
		if number[f] == 0 {
			visit(f)
		}
	}
}

// inParallel does some work on each item, on as many cores as there are. A panic reaches the
// caller once all have stopped, where in another goroutine it would end the process.
func inParallel[T *Function | group](items []T, work func(T)) {
	var next atomic.Int64
	var failure atomic.Pointer[error]
	worker := func() {
		defer func() {
			if cause := recover(); cause != nil {
				failure.CompareAndSwap(nil, new(fmt.Errorf("%v", cause)))
			}
		}()
		for i := next.Add(1); int(i) <= len(items); i = next.Add(1) {
			work(items[i-1])
		}
	}
	var others sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(items)) - 1 {
		others.Go(worker)
	}
	worker()
	if others.Wait(); failure.Load() != nil {
		panic(*failure.Load())
	}
}
