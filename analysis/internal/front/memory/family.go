package memory

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// maxFamily limits the values of a family.
const maxFamily = 64

// A Family is the slices of one function that may share elements with one another, all made by that function.
// Until one of them escapes, each element is zero or the value of one of Stores.
type Family struct {
	Stores []*ssa.Store

	// Zeros says that an element may be seen before anything is stored in it.
	Zeros bool

	// Only, if set, is the one slice, which starts with zeros and whose elements never move.
	Only ssa.Instruction

	fn       *function
	members  []ssa.Value
	moves    bool
	predates bool // an array may have been stored to before it is sliced
	escapes  []ssa.Instruction
	tainted  map[*ssa.BasicBlock]bool // an escape may come before their start
}

// FamilyOf returns the family of a slice, or nil if it may come from elsewhere.
func (g *Graph) FamilyOf(slice ssa.Value) *Family {
	if f, ok := g.families[slice]; ok {
		return f
	}
	f := &Family{fn: g.fn, members: []ssa.Value{slice}, tainted: map[*ssa.BasicBlock]bool{}}
	own := gotype.All(slice.Type(), gotype.Slice) && !gotype.IsParam(slice.Type())
	for i := 0; own && i < len(f.members); i++ {
		if own = i < maxFamily && f.addSource(f.members[i]); own && f.members[i].Referrers() != nil {
			for _, use := range *f.members[i].Referrers() {
				f.addUse(f.members[i], use)
			}
		}
	}
	if g.families == nil {
		g.families = map[ssa.Value]*Family{}
	}
	if !own {
		g.families[slice] = nil
		return nil
	}
	for _, v := range f.members {
		g.families[v] = f
	}
	for _, escape := range f.escapes {
		MarkReachable(escape.Block().Succs, f.tainted)
	}
	if len(f.members) == 1 && !f.moves && !f.predates {
		f.Only, _ = slice.(ssa.Instruction)
	}
	return f
}

// HoldsAt reports whether the family is still private to the function when an instruction runs.
func (g *Graph) HoldsAt(f *Family, instr ssa.Instruction) bool {
	return !f.tainted[instr.Block()] && !slices.ContainsFunc(f.escapes, func(escape ssa.Instruction) bool {
		return escape.Block() == instr.Block() && g.Before(escape).Index < g.Before(instr).Index || slices.Contains(g.callsBeside(instr), escape)
	})
}

func (f *Family) add(v ssa.Value) {
	if !slices.Contains(f.members, v) {
		f.members = append(f.members, v)
	}
}

// addSource adds what the member v is made from, and reports whether it knows all of that.
func (f *Family) addSource(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Const:
		return true
	case *ssa.MakeSlice:
		f.Zeros = f.Zeros || !isZero(v.Len)
		return true
	case *ssa.Phi:
		for _, edge := range v.Edges {
			f.add(edge)
		}
		return true
	case *ssa.Slice:
		if _, isArray := v.X.(*ssa.Alloc); isArray {
			return f.addArray(v)
		}
		f.Zeros = f.Zeros || v.High != nil // it may reach into the spare capacity
		f.add(v.X)
		return gotype.All(v.X.Type(), gotype.Slice)
	case *ssa.Call:
		if BuiltinName(v) == "append" && gotype.All(v.Call.Args[1].Type(), gotype.Slice) {
			f.add(v.Call.Args[0])
			f.add(v.Call.Args[1])
			return true
		}
	}
	return false
}

// addArray adds the slice of an array that is there for nothing else, such as that of a literal.
func (f *Family) addArray(slice *ssa.Slice) bool {
	array, filled := slice.X.(*ssa.Alloc), map[int64]bool{}
	f.predates = f.predates || array.Block() != slice.Block()
	for _, use := range usesBeyond(array, isDebugRef) {
		if addr, ok := use.(*ssa.IndexAddr); ok && fills(addr, array) {
			before := len(f.Stores)
			f.addUse(array, addr)
			for _, store := range f.Stores[before:] {
				if f.predates = true; f.fn.before(store).Dominates(f.fn.before(slice)) {
					filled[addr.Index.(*ssa.Const).Int64()] = true
				}
			}
		} else if use != slice {
			return false
		}
	}
	f.Zeros = f.Zeros || int64(len(filled)) < gotype.ArrayOf(array.Type()).Len() && (slice.High == nil || !isZero(slice.High))
	return true
}

func (f *Family) addUse(v ssa.Value, use ssa.Instruction) {
	switch use := use.(type) {
	case *ssa.DebugRef, *ssa.BinOp:
	case *ssa.Phi, *ssa.Slice:
		f.add(use.(ssa.Value))
	case *ssa.IndexAddr:
		for _, access := range usesBeyond(use, isDebugRef) {
			if store, ok := access.(*ssa.Store); ok && store.Val != use {
				f.Stores = append(f.Stores, store)
			} else if load, ok := access.(*ssa.UnOp); !ok || load.Op != token.MUL {
				f.escapes = append(f.escapes, use)
			}
		}
	case *ssa.Call:
		switch name, model := BuiltinName(use), ModelOf(use.Common()); {
		case name == "append":
			f.add(use)
		case name == "len", name == "cap", name == "copy" && use.Call.Args[0] != v:
		case mayHandOn(use, v):
			f.escapes = append(f.escapes, use)
		case model != nil && model.Effect == library.Pure && returnsBasics(use):
		case model != nil && model.Effect == library.Permutes:
			f.moves = true
		default:
			f.escapes = append(f.escapes, use)
		}
	default:
		f.escapes = append(f.escapes, use)
	}
}

func isZero(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.Int64() == 0
}

// BuiltinName returns the name of the built-in function that a call is of, or "".
func BuiltinName(call *ssa.Call) string {
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
		return builtin.Name()
	}
	return ""
}

// MarkReachable marks some blocks, and all that can follow them.
func MarkReachable(blocks []*ssa.BasicBlock, marks map[*ssa.BasicBlock]bool) {
	for _, b := range blocks {
		if !marks[b] {
			marks[b] = true
			MarkReachable(b.Succs, marks)
		}
	}
}

// OwnMap returns the instructions that change the values of a map, starting with the one that makes it,
// or nil unless the function has it to itself until it returns.
//
// Soundness: a use that is not listed counts as an escape.
func OwnMap(m ssa.Value) (changes []ssa.Instruction) {
	made, ok := m.(*ssa.MakeMap)
	if !ok || gotype.HasParam(m.Type()) {
		return nil
	}
	changes = append(changes, made)
	for _, use := range *made.Referrers() {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.BinOp, *ssa.Lookup, *ssa.Range, *ssa.Return:
		case *ssa.MapUpdate:
			if changes = append(changes, use); use.Value == m {
				return nil
			}
		case *ssa.Call:
			if !slices.Contains([]string{"len", "delete", "clear"}, BuiltinName(use)) {
				return nil
			}
		default:
			return nil
		}
	}
	return changes
}
