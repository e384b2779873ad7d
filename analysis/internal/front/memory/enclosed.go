package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A value of a type parameter T may hold any struct, even a List[T], so that a store of one may overwrite the very
// list whose method makes it. That takes a pointer into the place. A place is enclosed if none is ever handed out (rule 7).

// enclosures finds the fields, and the arrays behind slices, that are enclosed.
type enclosures struct {
	*Package
	accesses map[Class][]ssa.Value // by field, its addresses and its copies
	known    map[ssa.Value]bool
}

func (p *Package) findEnclosures() *enclosures {
	e := &enclosures{p, map[Class][]ssa.Value{}, map[ssa.Value]bool{}}
	for _, fn := range p.order {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if v, ok := instr.(ssa.Value); ok {
					if s, i := selected(v); s != nil {
						e.accesses[p.fieldClass(s, i)] = append(e.accesses[p.fieldClass(s, i)], v)
					}
				}
			}
		}
	}
	return e
}

// selected returns the struct and the field that v is, or is the address of, or nil.
func selected(v ssa.Value) (*types.Struct, int) {
	switch v := v.(type) {
	case *ssa.FieldAddr:
		return gotype.StructOf(gotype.Pointee(v.X.Type())), v.Field
	case *ssa.Field:
		return gotype.StructOf(v.X.Type()), v.Field
	}
	return nil, 0
}

// field reports whether no pointer to a field, or into it, can exist.
func (e *enclosures) field(s *types.Struct, i int) bool {
	return !e.isAddressed(s, i) && e.isOnlyAccessed(s, i)
}

// isOnlyAccessed reports whether the package does nothing with the address of a field but load and store there, or in its parts.
func (e *enclosures) isOnlyAccessed(s *types.Struct, i int) bool {
	return !slices.ContainsFunc(e.accesses[e.fieldClass(s, i)], func(v ssa.Value) bool {
		_, isAddr := v.(*ssa.FieldAddr)
		return isAddr && !isOnlyAccessed(v)
	})
}

// isOnlyAccessed reports whether all that is done with an address is to load and store there, or in its parts.
func isOnlyAccessed(addr ssa.Value) bool {
	return !slices.ContainsFunc(*addr.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.UnOp:
			return false
		case *ssa.Store:
			return use.Val == addr
		case *ssa.FieldAddr, *ssa.IndexAddr:
			return !isOnlyAccessed(use.(ssa.Value))
		}
		return true
	})
}

// elements reports whether no pointer into the elements of v can exist while they are stored to.
func (e *enclosures) elements(v ssa.Value) bool {
	if addr, ok := v.(*ssa.FieldAddr); ok {
		return e.field(selected(addr))
	}
	if enclosed, ok := e.known[v]; ok {
		return enclosed
	}
	w := arrayWalk{enclosures: e, values: map[ssa.Value]bool{}, fields: map[Class]bool{}}
	// Once an array is returned, only a field could lead to more stores.
	enclosed := w.value(v) && !(w.returned && len(w.fields) > 0)
	for v := range w.values {
		e.known[v] = enclosed
	}
	return enclosed
}

// An arrayWalk visits all the slices that may share an array. Its methods report whether that stays enclosed.
type arrayWalk struct {
	*enclosures
	values   map[ssa.Value]bool
	fields   map[Class]bool
	returned bool
}

func (w *arrayWalk) value(v ssa.Value) bool {
	if _, isNil := v.(*ssa.Const); isNil || w.values[v] {
		return true
	}
	w.values[v] = true
	return w.origin(v) && !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool { return !w.use(v, use) })
}

func (w *arrayWalk) origin(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.MakeSlice, *ssa.Alloc:
		return true
	case *ssa.Slice:
		return w.value(v.X)
	case *ssa.Phi:
		return !slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { return !w.value(edge) })
	case *ssa.Call:
		return returnsFirst(v) && w.value(v.Call.Args[0])
	case *ssa.UnOp:
		return v.Op == token.MUL && w.holder(v.X)
	}
	return gotype.All(v.Type(), gotype.Slice) && w.holder(v)
}

func (w *arrayWalk) use(v ssa.Value, use ssa.Instruction) bool {
	switch use := use.(type) {
	case *ssa.DebugRef, *ssa.BinOp:
		return true
	case *ssa.Return:
		w.returned = true
		return true
	case *ssa.IndexAddr:
		return isOnlyAccessed(use)
	case *ssa.Slice, *ssa.Phi:
		return w.value(use.(ssa.Value))
	case *ssa.Store:
		return use.Val == v && w.holder(use.Addr)
	case *ssa.Call:
		if _, isBuiltin := use.Call.Value.(*ssa.Builtin); !isBuiltin && slices.Index(use.Call.Args, v) != 0 || mayHandOn(use, v) {
			return false
		} else if returnsFirst(use) {
			return use.Call.Args[0] != v || w.value(use)
		}
		return isListOperation(use) && !returnsMore(use)
	}
	return false
}

// holder visits all that is put in, or taken from, the field that access selects.
func (w *arrayWalk) holder(access ssa.Value) bool {
	s, i := selected(access)
	if s == nil || w.isAddressed(s, i) {
		return false
	} else if w.fields[w.fieldClass(s, i)] {
		return true
	}
	w.fields[w.fieldClass(s, i)] = true
	return !slices.ContainsFunc(w.accesses[w.fieldClass(s, i)], func(access ssa.Value) bool {
		if _, isCopy := access.(*ssa.Field); isCopy {
			return !w.value(access)
		}
		return slices.ContainsFunc(*access.Referrers(), func(use ssa.Instruction) bool {
			switch use := use.(type) {
			case *ssa.DebugRef:
				return false
			case *ssa.UnOp:
				return !w.value(use)
			case *ssa.Store:
				return !w.value(use.Val)
			}
			return true
		})
	})
}

// isListOperation reports whether a call is one of those, built in or of package slices, that keep nothing of their arguments.
func isListOperation(call *ssa.Call) bool {
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
		return slices.Contains([]string{"len", "cap", "append", "copy", "clear"}, builtin.Name())
	}
	model := ModelOf(call.Common())
	fn, _ := FunctionOf(call.Call.Value)
	return model != nil && model.Effect != library.AnyEffect && fn != nil && library.IsOfSlices(fn.Object())
}

// returnsFirst reports whether a call returns a slice of its first argument's array, or of a new one.
func returnsFirst(call *ssa.Call) bool {
	return isListOperation(call) && gotype.All(call.Type(), gotype.Slice) && types.Identical(call.Type(), call.Call.Args[0].Type())
}

// returnsMore reports whether a call returns an iterator, which may yield parts of its argument.
func returnsMore(call *ssa.Call) bool {
	_, isIterator := call.Type().Underlying().(*types.Signature)
	return isIterator
}
