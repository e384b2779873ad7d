package hazard

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A route is a way in which a function comes to be run.
type route uint8

const (
	called   route = iota // by name, with a check of its preconditions
	passed                // as a value, or as a method of the interface that its receiver is put in
	possibly              // by a type assertion, or by a call of some value that it may be
)

// A target is a function of the package, or one of another, or a variable of another that holds some.
type target struct {
	local    *prove.Function
	foreign  *types.Func
	variable *ssa.Global
}

func (t target) name() string {
	switch {
	case t.local != nil:
		return t.local.String()
	case t.foreign != nil:
		return t.foreign.FullName()
	}
	return t.variable.String()
}

type edge struct {
	target
	instr ssa.Instruction
	route route
}

// A loose function is one that a call of a value or of an interface may run.
type loose struct {
	target
	method    string // if it is reached through an interface
	signature *types.Signature
}

type edgeFinder struct {
	*prove.Package
	edges   map[*prove.Function][]edge
	loose   []loose
	dynamic []dynamicCall
}

// A dynamicCall is a call of a value, or of a method of an interface.
type dynamicCall struct {
	instr     ssa.Instruction
	method    string
	signature *types.Signature
}

func findEdges(p *prove.Package) map[*prove.Function][]edge {
	finder := &edgeFinder{Package: p, edges: map[*prove.Function][]edge{}}
	for _, f := range p.Functions {
		if f.Signature.Recv() != nil && p.Memory.ReachOf(f.Function) != memory.Sealed {
			finder.loose = append(finder.loose, loose{target{local: f}, f.Name(), f.Signature})
		}
		for _, b := range f.Blocks {
			for _, instr := range b.Instrs {
				finder.instruction(instr)
			}
		}
	}
	for _, call := range finder.dynamic {
		for _, l := range finder.loose {
			if l.method == call.method && gotype.MayBeSameSignature(l.signature, call.signature) {
				finder.add(call.instr, l.target, possibly)
			}
		}
	}
	return finder.edges
}

func (e *edgeFinder) add(instr ssa.Instruction, t target, r route) {
	if t != (target{}) {
		f := e.Of(instr.Parent())
		e.edges[f] = append(e.edges[f], edge{t, instr, r})
	}
}

func (e *edgeFinder) instruction(instr ssa.Instruction) {
	var callee *ssa.Value
	switch instr := instr.(type) {
	case *ssa.DebugRef:
		return
	case *ssa.MakeInterface:
		if !isOnlyPrinted(instr) {
			e.box(instr, instr.X.Type(), instr.Type())
		}
	case *ssa.UnOp:
		e.load(instr)
	case ssa.CallInstruction:
		callee = &instr.Common().Value
		e.call(instr)
		for _, arg := range instr.Common().Args {
			e.handOn(instr, arg)
		}
	case *ssa.Store:
		e.handOn(instr, instr.Val)
	}
	for _, operand := range instr.Operands(nil) {
		fn, ok := (*operand).(*ssa.Function)
		if !ok {
			continue
		}
		for _, arg := range fn.TypeArgs() {
			e.box(instr, arg, nil)
		}
		if operand != callee {
			e.pass(instr, fn)
		}
	}
}

func (e *edgeFinder) call(instr ssa.CallInstruction) {
	call := instr.Common()
	switch value := call.Value.(type) {
	case *ssa.Builtin, *ssa.MakeClosure, *ssa.Parameter: // a closure counts where it is made, and a parameter where it is passed
	case *ssa.Function:
		isChecked := memory.Declared(value) != nil || value.Parent() != nil
		if isChecked && e.Sites.At(call.Pos(), site.Call) != nil {
			e.add(instr, e.targetOf(value), called)
		} else {
			e.pass(instr, value)
		}
	default:
		if call.IsInvoke() {
			e.dynamic = append(e.dynamic, dynamicCall{instr, call.Method.Name(), call.Signature()})
		} else if !isStandardIterator(value) {
			e.dynamic = append(e.dynamic, dynamicCall{instr, "", call.Signature()})
		}
	}
}

// handOn counts a function or an interface of unknown origin as called where it goes to other code, which takes it for the caller's.
func (e *edgeFinder) handOn(instr ssa.Instruction, v ssa.Value) {
	switch v := v.(type) {
	case *ssa.Parameter, *ssa.Const, *ssa.Function, *ssa.MakeClosure, *ssa.MakeInterface:
		return
	case *ssa.ChangeType:
		e.handOn(instr, v.X)
		return
	}
	switch t := v.Type().Underlying().(type) {
	case *types.Signature:
		if !isStandardIterator(v) {
			e.dynamic = append(e.dynamic, dynamicCall{instr, "", t})
		}
	case *types.Interface:
		for method := range t.Methods() {
			// An error is handed on everywhere, and counts where it is made or its method is called.
			if method.Pkg() != nil {
				e.dynamic = append(e.dynamic, dynamicCall{instr, method.Name(), method.Signature()})
			}
		}
	}
}

// isStandardIterator reports whether v is a function that one of the standard library has made of plain data, as strings.Lines does.
func isStandardIterator(v ssa.Value) bool {
	maker, ok := v.(*ssa.Call)
	if !ok {
		return false
	}
	model := memory.ModelOf(maker.Common())
	return model != nil && model.Callback(summary.Yield) != nil
}

func (e *edgeFinder) pass(instr ssa.Instruction, fn *ssa.Function) {
	if method, ok := fn.Object().(*types.Func); ok && isAbstract(method) {
		e.dynamic = append(e.dynamic, dynamicCall{instr, method.Name(), method.Signature()})
		return
	}
	e.add(instr, e.targetOf(fn), passed)
	e.loose = append(e.loose, loose{e.targetOf(fn), "", fn.Signature})
}

// load notes a function or an interface that is read from a variable of another package, which may hold any code.
func (e *edgeFinder) load(load *ssa.UnOp) {
	addr := load.X
	for field, ok := addr.(*ssa.FieldAddr); ok; field, ok = addr.(*ssa.FieldAddr) {
		addr = field.X
	}
	v, ok := addr.(*ssa.Global)
	if !ok || load.Op != token.MUL || v.Pkg == e.SSA || library.IsStandard(v.Pkg.Pkg.Path()) {
		return
	}
	if holdsCode(load.Type(), map[types.Type]bool{}) {
		e.add(load, target{variable: v}, possibly)
	}
}

// holdsCode reports whether a function or an interface can be taken out of a value of type t by another package. An error does not count.
func holdsCode(t types.Type, seen map[types.Type]bool) bool {
	if seen[t] || types.Identical(t, types.Universe.Lookup("error").Type()) {
		return false
	}
	switch seen[t] = true; t := t.Underlying().(type) {
	case *types.Signature, *types.Interface:
		return true
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return f.Exported() && holdsCode(f.Type(), seen) })
	case interface{ Elem() types.Type }:
		return holdsCode(t.Elem(), seen)
	}
	return false
}

// box notes the methods of a type that is put in an interface, or that is a type argument if that is nil.
func (e *edgeFinder) box(instr ssa.Instruction, t, in types.Type) {
	for selection := range e.SSA.Prog.MethodSets.MethodSet(t).Methods() {
		method, r := selection.Obj().(*types.Func).Origin(), possibly
		if in != nil && !(isStandard(in) && isStandard(t)) && e.SSA.Prog.MethodSets.MethodSet(in).Lookup(method.Pkg(), method.Name()) != nil {
			r = passed
		}
		// Another package answers for the calls of its own unexported methods, and this one has an edge where it makes one.
		if isAbstract(method) || !method.Exported() && (r != passed || method.Pkg() != e.SSA.Pkg) {
			continue
		}
		t := e.targetOfObject(method)
		if e.add(instr, t, r); t.foreign != nil {
			e.loose = append(e.loose, loose{t, method.Name(), method.Signature()})
		}
	}
}

// isStandard reports whether t is a type of the standard library, or a pointer to one. Such an interface has preconditions of its own.
func isStandard(t types.Type) bool {
	if pointee := gotype.Pointee(t); pointee != nil {
		t = pointee
	}
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != nil && library.IsStandard(named.Obj().Pkg().Path())
}

func isAbstract(method *types.Func) bool {
	return method.Signature().Recv() != nil && types.IsInterface(method.Signature().Recv().Type())
}

// targetOf returns what a function value runs, through any wrapper. It is empty for the initializer of a package, and for assembly of this one.
func (e *edgeFinder) targetOf(fn *ssa.Function) target {
	if obj, ok := fn.Object().(*types.Func); ok {
		return e.targetOfObject(obj.Origin())
	}
	body, _ := memory.FunctionOf(fn)
	return target{local: e.Of(body)}
}

func (e *edgeFinder) targetOfObject(fn *types.Func) target {
	if fn.Pkg() == e.SSA.Pkg {
		return target{local: e.Of(e.SSA.Prog.FuncValue(fn))}
	}
	return target{foreign: fn}
}

// isOnlyPrinted reports whether an interface goes only to functions such as fmt.Errorf, which catch the panics of its methods.
func isOnlyPrinted(v ssa.Value) bool {
	for _, use := range *v.Referrers() {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.IndexAddr:
		case *ssa.Store:
			element, _ := use.Addr.(*ssa.IndexAddr)
			if element == nil || !isVarargs(element.X) || !isOnlyPrinted(element.X) {
				return false
			}
		case *ssa.Slice:
			if !isOnlyPrinted(use) {
				return false
			}
		case *ssa.Call:
			callee := use.Call.StaticCallee()
			if callee == nil || !isVarargs(baseOf(v)) || !library.CatchesPanics(callee.Object()) {
				return false
			}
		default:
			return false
		}
	}
	return true
}

func baseOf(v ssa.Value) ssa.Value {
	if slice, ok := v.(*ssa.Slice); ok {
		return slice.X
	}
	return v
}

func isVarargs(v ssa.Value) bool {
	array, ok := v.(*ssa.Alloc)
	return ok && array.Comment == "varargs"
}
