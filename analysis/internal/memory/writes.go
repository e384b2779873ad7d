package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A localCall is a call whose callee is a function of the package.
type localCall struct {
	caller, callee *function
	common         *ssa.CallCommon
	effect         *Writes
}

// findWrites computes what each instruction and each function may write.
func (p *Package) findWrites() {
	callsOf := map[*function][]localCall{}
	for _, fn := range p.order {
		var deferred *Writes
		for _, b := range fn.Blocks {
			for i, instr := range b.Instrs {
				if !mayHaveEffect(instr) {
					continue
				}
				w := new(Writes)
				switch instr := instr.(type) {
				case *ssa.Store:
					p.store(fn, instr, w)
					fn.writers[b.Index], fn.effects[instr] = append(fn.writers[b.Index], i), w
					continue
				case *ssa.Send, *ssa.Select:
					w.Unknown = true
				case *ssa.UnOp:
					w.Unknown, fn.calls[instr.Pos()] = true, instr
				case *ssa.RunDefers:
					if deferred == nil {
						deferred = w
					}
					w = deferred
				case ssa.CallInstruction:
					if d, ok := instr.(*ssa.Defer); ok {
						if deferred == nil {
							deferred = w
						}
						w = deferred
						w.Unknown = w.Unknown || d.DeferStack != nil
					}
					if callee := p.functions[Callee(instr.Common())]; callee != nil {
						callsOf[callee] = append(callsOf[callee], localCall{fn, callee, instr.Common(), w})
					} else {
						p.foreignCall(instr.Common(), w)
					}
					fn.writes.add(*w)
					if _, ok := instr.(*ssa.Call); !ok {
						continue
					}
					fn.calls[instr.Pos()] = instr
				}
				fn.writes.add(*w)
				fn.writers[b.Index], fn.effects[instr] = append(fn.writers[b.Index], i), w
			}
		}
		// The body of a range-over-func loop defers calls on behalf of the function around it.
		if deferred != nil && slices.ContainsFunc(fn.AnonFuncs, func(body *ssa.Function) bool { return body.Synthetic != "" }) {
			deferred.Unknown = true
		}
	}
	for work := slices.Clone(p.order); len(work) > 0; {
		callee := work[len(work)-1]
		work = work[:len(work)-1]
		for _, call := range callsOf[callee] {
			call.effect.add(p.instantiate(callee.writes, call.common))
			if call.caller.writes.add(*call.effect) {
				work = append(work, call.caller)
			}
		}
	}
}

func mayHaveEffect(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Store, *ssa.Send, *ssa.Select, *ssa.RunDefers, *ssa.Go, *ssa.Defer:
		return true
	case *ssa.Call:
		builtin, ok := instr.Call.Value.(*ssa.Builtin)
		return !ok || builtin.Name() != "len" && builtin.Name() != "cap"
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	}
	return false
}

// Callee returns the declared function or closure that a call surely runs, or nil.
func Callee(call *ssa.CallCommon) *ssa.Function {
	fn := call.StaticCallee()
	if fn != nil && fn.Origin() != nil {
		return fn.Origin()
	}
	return fn
}

// store describes a store in w, and notes it for the callers of fn and for the package.
func (p *Package) store(fn *function, store *ssa.Store, w *Writes) {
	t, o := store.Val.Type(), p.objectOf(baseOf(store.Addr))
	if o != nil {
		w.addClass(o.class)
	}
	if o == nil || o.open {
		switch addr := store.Addr.(type) {
		case *ssa.FieldAddr:
			p.addFieldStore(w, gotype.StructOf(gotype.Pointee(addr.X.Type())), addr.Field)
		case *ssa.IndexAddr:
			p.addElementStore(w, t)
		default:
			if o == nil {
				p.addPointerStore(w, t)
			} else {
				p.addStore(w, t, shapeClass(addressed, t))
			}
		}
	}
	own := o != nil && o.owner == fn.Function
	if own && !fn.isPublished(o, fn.before(store)) {
		return
	}
	p.noteMutation(w)
	if own {
		o.writtenLate = true
		return
	}
	if o != nil {
		o.writtenElsewhere = o.writtenElsewhere || fn.Synthetic != "package initializer"
	}
	fn.writes.add(*w)
}

func (p *Package) noteMutation(w *Writes) {
	for _, c := range w.Classes {
		p.mutated[c] = true
	}
}

// foreignCall describes a call of a built-in, of unknown code or of a function without a body here.
func (p *Package) foreignCall(call *ssa.CallCommon, w *Writes) {
	if builtin, ok := call.Value.(*ssa.Builtin); ok {
		switch builtin.Name() {
		case "append", "copy", "clear":
			for _, t := range gotype.Terms(call.Args[0].Type()) {
				if s, ok := t.(*types.Slice); ok {
					p.addElementStore(w, s.Elem())
				}
			}
			p.noteMutation(w)
		}
		return
	}
	writes := Writes{Unknown: true}
	if callee := Callee(call); callee != nil {
		writes.Generic = callee.TypeParams().Len() > 0
		if obj, ok := callee.Object().(*types.Func); ok {
			if known, ok := p.imported(obj.Origin()); ok {
				writes = known
			} else if callee.Pkg == p.pkg && callee.Syntax() != nil {
				writes = p.assemblyWrites(callee.Signature)
			}
		}
	}
	w.add(p.instantiate(writes, call))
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

// instantiate turns a callee's stores of its type parameters into stores of a call's type arguments.
func (p *Package) instantiate(w Writes, call *ssa.CallCommon) Writes {
	if !w.Generic || len(call.StaticCallee().TypeArgs()) == 0 {
		return w
	}
	var stores Writes
	for _, t := range call.StaticCallee().TypeArgs() {
		p.addPointerStore(&stores, t)
	}
	p.noteMutation(&stores)
	stores.add(Writes{Unknown: w.Unknown, Classes: w.Classes})
	return stores
}
