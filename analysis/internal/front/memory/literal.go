package memory

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Literal is a value as an initializer builds it. A nil Literal is the zero value.
// If no field is set, nothing is known of it.
type Literal struct {
	Constant constant.Value
	Call     *ssa.Call // that returns the value

	// Parts holds the fields of a struct, the elements of an array, or at 0 the array behind a slice
	// or what a pointer points to. The rest are zero.
	Parts  map[int64]*Literal
	Length int64 // of a slice, or of the array behind one
}

// A literalReader finds the values that straight-line code stores.
type literalReader struct {
	fn      *function
	dynamic bool // the compiler may leave some of the work to run time
	stores  []*ssa.Store
}

// contents returns what the uses of an address store there. Other uses are not its concern.
func (r *literalReader) contents(addr ssa.Value, uses []ssa.Instruction) *Literal {
	var whole []ssa.Value
	parts, filled := map[int64]*Literal{}, map[int64]bool{}
	for _, use := range uses {
		var part ssa.Value
		var index int64
		switch use := use.(type) {
		case *ssa.Store:
			if use.Addr == addr {
				whole, r.stores = append(whole, use.Val), append(r.stores, use)
			}
		case *ssa.FieldAddr:
			part, index = use, int64(use.Field)
		case *ssa.IndexAddr:
			if k, ok := use.Index.(*ssa.Const); ok {
				part, index = use, k.Int64()
			}
		}
		if part == nil {
			continue
		}
		before := len(r.stores)
		stored := r.contents(part, *part.Referrers())
		if len(r.stores) == before {
			continue
		} else if filled[index] {
			return new(Literal) // one of the two values may be a zero, which is nil
		}
		if filled[index] = true; stored != nil {
			parts[index] = stored
		}
	}
	switch {
	case len(whole) == 1 && len(filled) == 0:
		return r.value(whole[0])
	case len(whole) > 0:
		return new(Literal)
	case len(parts) > 0:
		return &Literal{Parts: parts}
	}
	return nil
}

func (r *literalReader) value(v ssa.Value) *Literal {
	// Through a second use, what the value refers to may be written.
	if _, isAlloc := v.(*ssa.Alloc); !isAlloc && v.Referrers() != nil && len(usesBeyond(v, isDebugRef)) != 1 {
		return new(Literal)
	}
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value == nil {
			return nil
		}
		return &Literal{Constant: v.Value}
	case *ssa.ChangeType:
		return r.value(v.X)
	case *ssa.Alloc:
		r.dynamic = r.dynamic || v.Comment != "complit" && v.Comment != "slicelit"
		if contents, ok := r.temporary(v); ok {
			return &Literal{Parts: map[int64]*Literal{0: contents}}
		}
	case *ssa.UnOp:
		if alloc, ok := v.X.(*ssa.Alloc); ok && v.Op == token.MUL {
			r.dynamic = r.dynamic || alloc.Heap
			if contents, ok := r.temporary(alloc); ok {
				return contents
			}
		}
	case *ssa.Slice:
		high, isConst := v.High.(*ssa.Const)
		if alloc, ok := v.X.(*ssa.Alloc); ok && v.Low == nil && (v.High == nil || isConst) {
			r.dynamic = r.dynamic || alloc.Comment != "slicelit"
			slice := r.value(alloc)
			slice.Length = gotype.ArrayOf(alloc.Type()).Len()
			if array := slice.Parts[0]; array != nil {
				array.Length = slice.Length
			}
			if isConst {
				slice.Length = high.Int64()
			}
			return slice
		}
	case *ssa.Convert:
		if text, ok := v.X.(*ssa.Const); ok && text.Value != nil && text.Value.Kind() == constant.String && isBytes(v.Type()) {
			r.dynamic = true
			array := &Literal{Parts: map[int64]*Literal{}, Length: -1} // there may be zeros beyond the length
			for i, b := range []byte(constant.StringVal(text.Value)) {
				array.Parts[int64(i)] = &Literal{Constant: constant.MakeInt64(int64(b))}
			}
			return &Literal{Parts: map[int64]*Literal{0: array}, Length: int64(len(array.Parts))}
		}
	case *ssa.Call:
		r.dynamic = true
		return &Literal{Call: v}
	}
	return new(Literal)
}

func isBytes(t types.Type) bool {
	s, ok := t.Underlying().(*types.Slice)
	return ok && types.Identical(s.Elem().Underlying(), types.Typ[types.Byte])
}

// temporary returns the contents of a variable that is filled in where it is made, and then used by one instruction.
func (r *literalReader) temporary(alloc *ssa.Alloc) (*Literal, bool) {
	others := usesBeyond(alloc, func(use ssa.Instruction) bool { return fills(use, alloc) })
	if len(others) != 1 {
		return nil, false
	}
	before := len(r.stores)
	contents := r.contents(alloc, *alloc.Referrers())
	return contents, !slices.ContainsFunc(r.stores[before:], func(store *ssa.Store) bool {
		return store.Block() != alloc.Block() || !r.fn.before(store).Dominates(r.fn.before(others[0]))
	})
}

func usesBeyond(v ssa.Value, ignored func(ssa.Instruction) bool) []ssa.Instruction {
	return slices.DeleteFunc(slices.Clone(*v.Referrers()), ignored)
}

func isDebugRef(instr ssa.Instruction) bool {
	_, ok := instr.(*ssa.DebugRef)
	return ok
}

// fills reports whether an instruction does nothing with addr but store at a fixed place under it.
func fills(use ssa.Instruction, addr ssa.Value) bool {
	switch use := use.(type) {
	case *ssa.DebugRef:
		return true
	case *ssa.Store:
		return use.Val != addr
	case *ssa.IndexAddr:
		if _, ok := use.Index.(*ssa.Const); !ok {
			return false
		}
	case *ssa.FieldAddr:
	default:
		return false
	}
	part := use.(ssa.Value)
	return !slices.ContainsFunc(*part.Referrers(), func(next ssa.Instruction) bool { return !fills(next, part) })
}
