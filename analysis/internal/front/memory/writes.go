package memory

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A localCall is a call whose callee is a function of the package.
type localCall struct {
	caller *function
	callee ssa.Value
	effect *Writes
}

// findWrites computes what each instruction and each function may write.
func (p *Package) findWrites() {
	callsOf := map[*ssa.Function][]localCall{}
	for _, fn := range p.order {
		var deferred *Writes
		for _, b := range fn.Blocks {
			for i, instr := range b.Instrs {
				if leaksByPanic(instr) {
					fn.writes.addClass(panicValues)
				}
				if !mayHaveEffect(instr) {
					continue
				}
				w := new(Writes)
				switch instr := instr.(type) {
				case *ssa.Store:
					p.store(fn, instr, w)
					fn.writers[b.Index], fn.effects[instr] = append(fn.writers[b.Index], i), w
					continue
				case *ssa.MapUpdate:
					if _, fresh := instr.Map.(*ssa.MakeMap); fresh {
						// Callers cannot have seen the length of this map.
						w.addClass(mapLengths)
						fn.writers[b.Index], fn.effects[instr] = append(fn.writers[b.Index], i), w
						continue
					}
					w.addClass(mapLengths)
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
					for _, callee := range p.call(instr.Common(), w) {
						body, _ := FunctionOf(callee)
						callsOf[body] = append(callsOf[body], localCall{fn, callee, w})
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
		for _, call := range callsOf[callee.Function] {
			call.effect.add(p.instantiate(callee.writes, call.callee))
			if call.caller.writes.add(*call.effect) {
				work = append(work, call.caller)
			}
		}
	}
}

// underRawPointer returns the address that v is a conversion of, as when a slice is filled in through its header.
// No proof need allow for that, but it is in plain view.
func underRawPointer(v ssa.Value) ssa.Value {
	for {
		conversion, ok := v.(*ssa.Convert)
		if !ok {
			return baseOf(v)
		}
		v = conversion.X
	}
}

func leaksByPanic(instr ssa.Instruction) bool {
	raised, ok := instr.(*ssa.Panic)
	if !ok {
		return false
	}
	boxed, ok := raised.X.(*ssa.MakeInterface)
	return !ok || !gotype.All(boxed.X.Type(), gotype.String) && !gotype.All(boxed.X.Type(), gotype.Integer)
}

func mayHaveEffect(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Store, *ssa.MapUpdate, *ssa.Send, *ssa.Select, *ssa.RunDefers, *ssa.Go, *ssa.Defer:
		return true
	case *ssa.Call:
		builtin, ok := instr.Call.Value.(*ssa.Builtin)
		return !ok || builtin.Name() != "len" && builtin.Name() != "cap"
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	}
	return false
}

// store describes a store in w, and notes it for the callers of fn and for the package.
func (p *Package) store(fn *function, store *ssa.Store, w *Writes) {
	t, o := store.Val.Type(), p.objectOf(baseOf(store.Addr))
	if o != nil {
		w.addClass(o.class)
	} else if local := p.objectOf(underRawPointer(baseOf(store.Addr))); local != nil {
		w.addClass(local.class)
	}
	if o == nil || o.open {
		switch addr := store.Addr.(type) {
		case *ssa.FieldAddr:
			p.addFieldStore(w, gotype.StructOf(gotype.Pointee(addr.X.Type())), addr.Field)
		case *ssa.IndexAddr:
			p.addElementStore(w, t)
			w.Overlay = w.Overlay && !p.enclosures().elements(addr.X)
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
	if o != nil && !isInitializer(fn.Function) && !slices.Contains(o.writers, fn.Function) {
		o.writers = append(o.writers, fn.Function)
	}
	fn.writes.add(*w)
}

func (p *Package) noteMutation(w *Writes) {
	for _, c := range w.Classes {
		p.mutated[c] = true
	}
}
