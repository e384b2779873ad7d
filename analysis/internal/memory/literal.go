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
	dynamic bool // the compiler may leave some of the work to run time
	stores  []*ssa.Store
}

// contents returns what the uses of an address store there. Other uses are not its concern.
func (r *literalReader) contents(addr ssa.Value, uses []ssa.Instruction) *Literal {
	var whole []ssa.Value
	parts := map[int64]*Literal{}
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
		if stored := r.contents(part, *part.Referrers()); stored != nil && parts[index] != nil {
			return new(Literal)
		} else if stored != nil {
			parts[index] = stored
		}
	}
	switch {
	case len(whole) == 1 && len(parts) == 0:
		return r.value(whole[0])
	case len(whole) > 0:
		return new(Literal)
	case len(parts) > 0:
		return &Literal{Parts: parts}
	}
	return nil
}

func (r *literalReader) value(v ssa.Value) *Literal {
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
		if usedOnce(v) {
			return &Literal{Parts: map[int64]*Literal{0: r.contents(v, *v.Referrers())}}
		}
	case *ssa.UnOp:
		if alloc, ok := v.X.(*ssa.Alloc); ok && v.Op == token.MUL && usedOnce(alloc) {
			return r.contents(alloc, *alloc.Referrers())
		}
	case *ssa.Slice:
		high, isConst := v.High.(*ssa.Const)
		if alloc, ok := v.X.(*ssa.Alloc); ok && v.Low == nil && (v.High == nil || isConst) {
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

// usedOnce reports whether a temporary is only filled in, and then used by one instruction.
func usedOnce(alloc *ssa.Alloc) bool {
	others := slices.DeleteFunc(slices.Clone(*alloc.Referrers()), func(use ssa.Instruction) bool { return fills(use, alloc) })
	return len(others) == 1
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
