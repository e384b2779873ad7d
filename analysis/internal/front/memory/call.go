package memory

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// ModelOf returns the model of the declared function that a call surely runs, or of the interface method, or nil.
func ModelOf(call *ssa.CallCommon) *library.Model {
	if call.IsInvoke() {
		return library.ModelOf(call.Method)
	}
	// A bound method has the object of the method, but not its parameters.
	if fn, closure := FunctionOf(call.Value); fn != nil && closure == nil {
		if obj, ok := fn.Object().(*types.Func); ok && !isThunk(fn, obj) {
			return library.ModelOf(obj)
		}
	}
	return nil
}

// mayHandOn reports whether a modelled function may give its argument v to a callback, as a search does with its target.
func mayHandOn(call *ssa.Call, v ssa.Value) bool {
	model := ModelOf(call.Common())
	return model != nil && model.Callbacks != nil && slices.Contains(call.Call.Args[1:], v)
}

// isThunk reports whether fn is a method expression, which may dereference or select its receiver first.
func isThunk(fn *ssa.Function, obj *types.Func) bool {
	return obj.Signature().Recv() != nil && fn.Signature.Recv() == nil
}

// Declared returns the object that fn is the very function of, or nil.
func Declared(fn *ssa.Function) *types.Func {
	if obj, ok := fn.Object().(*types.Func); ok && !isThunk(fn, obj) {
		return obj.Origin()
	}
	return nil
}

// call describes in w what a call writes itself, and returns the values that are the functions of the package which it runs.
//
// Soundness (rule 6): a callee whose body, model or imported write set is not at hand is unknown code.
func (p *Package) call(call *ssa.CallCommon, w *Writes) []ssa.Value {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		p.builtinCall(builtin.Name(), call.Args, w)
		return nil
	}
	called := p.called(call)
	if fn, _ := FunctionOf(called); p.functions[fn] != nil {
		return []ssa.Value{called}
	}
	if formatsPlainValues(call) {
		return nil
	}
	if d := p.DispatchOf(call); d != nil {
		w.addClass(hiddenCalls)
		targets := make([]ssa.Value, len(d.Targets))
		for i, fn := range d.Targets {
			targets[i] = fn
		}
		return targets
	}
	if model := ModelOf(call); model != nil && model.Effect != library.AnyEffect {
		return p.modelledCall(call, model, w)
	}
	if maker, ok := call.Value.(*ssa.Call); ok && !call.IsInvoke() {
		if model := ModelOf(maker.Common()); model != nil && model.Effect == library.Pure && model.Callback(summary.Yield) != nil {
			return p.run(call.Args[0], w)
		}
	}
	return p.run(called, w)
}

func (p *Package) builtinCall(name string, args []ssa.Value, w *Writes) {
	switch name {
	case "len", "cap", "min", "max", "complex", "real", "imag", "print", "println", "recover", "ssa:wrapnilchk", "ssa:deferstack",
		"Add", "Slice", "SliceData", "String", "StringData", "Sizeof", "Alignof", "Offsetof":
	case "append", "copy", "clear", "delete":
		p.addContentStore(w, args[0])
	case "panic": // deferred, or in a goroutine
		w.addClass(panicValues)
	default: // such as close, which lets other goroutines go on
		w.Unknown = true
	}
}

func (p *Package) modelledCall(call *ssa.CallCommon, model *library.Model, w *Writes) (callees []ssa.Value) {
	for i, arg := range call.Args {
		if model.Callback(i) != nil {
			callees = append(callees, p.run(arg, w)...)
		} else if model.Effect != library.Pure {
			if boxed, ok := arg.(*ssa.MakeInterface); ok {
				arg = boxed.X
			}
			isAnyType := gotype.Terms(arg.Type()) == nil || gotype.Some(arg.Type(), types.IsInterface)
			w.Unknown = w.Unknown || i == 0 && isAnyType
			p.addContentStore(w, arg)
		}
	}
	return callees
}

// run describes the calls of the function value f, which may be nil, or returns it if it is a function of the package.
func (p *Package) run(f ssa.Value, w *Writes) []ssa.Value {
	fn, _ := FunctionOf(f)
	if p.functions[fn] != nil {
		return []ssa.Value{f}
	}
	w.add(p.instantiate(p.foreignWrites(fn), f))
	return nil
}

// addContentStore includes stores to the elements of the slice or map v.
func (p *Package) addContentStore(w *Writes, v ssa.Value) {
	before := w.Overlay
	for _, t := range gotype.Terms(v.Type()) {
		switch t := t.(type) {
		case *types.Slice:
			p.addElementStore(w, t.Elem())
		case *types.Map:
			w.addClass(mapLengths)
		}
	}
	w.Overlay = before || w.Overlay && !p.enclosures().elements(v)
	p.noteMutation(w)
}

// foreignWrites describes a function that has no body here, or unknown code if it is nil.
func (p *Package) foreignWrites(fn *ssa.Function) Writes {
	if fn == nil {
		return Writes{Unknown: true}
	}
	if obj, ok := fn.Object().(*types.Func); ok {
		if model := library.ModelOf(obj); model != nil && model.Effect == library.Pure && model.Callbacks == nil {
			return Writes{}
		} else if known, ok := p.imported(obj.Origin()); ok {
			return known
		} else if fn.Pkg == p.pkg && fn.Syntax() != nil {
			return p.assemblyWrites(fn.Signature)
		}
	}
	return Writes{Unknown: true}
}

// assemblyWrites describes a function that is declared without a body. One that takes only
// numbers and lists of numbers is taken to compute; any other may synchronize or call back.
func (p *Package) assemblyWrites(signature *types.Signature) (w Writes) {
	computes := false
	for param := range signature.Params().Variables() {
		t := param.Type().Underlying()
		if array := gotype.ArrayOf(t); array != nil {
			t = array
		}
		if list, ok := t.(interface{ Elem() types.Type }); ok && gotype.Indexed(t) {
			t, computes = list.Elem().Underlying(), true
			p.addElementStore(&w, t)
		}
		basic, ok := t.(*types.Basic)
		if !ok || basic.Kind() == types.UnsafePointer {
			return Writes{Unknown: true}
		}
		computes = computes || basic.Info()&(types.IsString|types.IsFloat) != 0
	}
	w.Unknown = !computes
	return w
}

// instantiate turns the stores that the function value f makes of its type parameters into stores of its type arguments.
//
// Soundness (rule 7): a closure has the type parameters of the code that calls it by name. If the type arguments of
// anything else cannot be seen, it is unknown code.
func (p *Package) instantiate(w Writes, f ssa.Value) Writes {
	if fn, _ := FunctionOf(f); w.Params == 0 || fn.Parent() != nil {
		return w
	}
	instance, ok := f.(*ssa.Function)
	if !ok || instance.Origin() == nil || len(instance.TypeArgs()) != instance.Origin().TypeParams().Len() {
		return Writes{Unknown: true}
	}
	var stores Writes
	for i, t := range instance.TypeArgs() {
		if w.Params>>i&1 != 0 {
			p.addPointerStore(&stores, t)
		}
	}
	p.noteMutation(&stores)
	stores.Overlay = stores.Overlay && w.Overlay
	stores.add(Writes{Unknown: w.Unknown, Classes: w.Classes})
	return stores
}
