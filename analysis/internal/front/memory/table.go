package memory

import (
	"cmp"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// anyElement is the step of a path to an element of an array. A slice points to an array.
const anyElement = summary.Deref - 1

// A table is an unexported package variable or a local array, of which some parts may keep their initial values.
type table struct {
	uses []ssa.Instruction

	once      sync.Once
	isLate    bool // code may see the variable before it is set
	isInitial func(*ssa.Store) bool
	initial   *Literal
	replaced  []summary.Path // these may be written, with all that is under them
	shared    []summary.Path // these may be copied, so that what they point to may be written

	lent []loan

	pooled sync.Once
	pool   *Pool

	mu     sync.Mutex
	leaves map[summary.Path]*Leaves
}

// A loan is a parameter that gets the address of the part of a table at a path.
type loan struct {
	to   *ssa.Parameter
	path summary.Path
}

// maxLoans limits the parameters into which one table is followed.
const maxLoans = 16

// Leaves lists all the values that some part of a table can hold, in order.
type Leaves struct {
	Values   []*Literal
	Complete bool // Values has each element of a single array; otherwise repeated zeros are left out
}

func (p *Package) noteTableUse(v ssa.Value, use ssa.Instruction) {
	if g, ok := v.(*ssa.Global); ok && g.Pkg == p.pkg && !token.IsExported(g.Name()) && !p.external(g.Name()) {
		if p.tables[g] == nil {
			p.tables[g] = &table{leaves: map[summary.Path]*Leaves{}}
		}
		p.tables[g].uses = append(p.tables[g].uses, use)
	}
}

func (p *Package) tableOf(g *ssa.Global) *table {
	t := p.tables[g]
	if t == nil {
		return nil
	}
	t.once.Do(func() {
		reader := literalReader{fn: p.functions[p.pkg.Func("init")]}
		t.initial = reader.contents(g, slices.DeleteFunc(slices.Clone(t.uses), func(use ssa.Instruction) bool { return !isInitializer(use.Parent()) }))
		// The linker can set a string, and whatever has no initializer.
		if t.initial == nil || gotype.All(gotype.Pointee(g.Type()), gotype.String) {
			t.replaced = []summary.Path{""}
			return
		}
		t.isLate = reader.dynamic && slices.ContainsFunc(reader.stores, p.mayBeSeenEarly)
		t.isInitial = func(store *ssa.Store) bool { return isInitializer(store.Parent()) }
		p.followAddress(t, g, t.uses, "")
	})
	return t
}

// tableAt returns the table of a package variable, or of a local array, or nil.
func (g *Graph) tableAt(v ssa.Value) *table {
	alloc, ok := v.(*ssa.Alloc)
	if global, isGlobal := v.(*ssa.Global); isGlobal {
		return g.pkg.tableOf(global)
	} else if !ok || gotype.ArrayOf(alloc.Type()) == nil {
		return nil
	} else if t, ok := g.tables[alloc]; ok {
		return t
	}
	// Only the stores that come before anything else is done with the array make its initial value.
	uses := slices.Clone(*alloc.Referrers())
	end := len(alloc.Block().Instrs)
	for _, use := range uses {
		if use.Block() == alloc.Block() && !fills(use, alloc) {
			end = min(end, g.Before(use).Index)
		}
	}
	reader := literalReader{fn: g.fn}
	t := &table{initial: reader.contents(alloc, uses), leaves: map[summary.Path]*Leaves{}}
	t.isInitial = func(store *ssa.Store) bool {
		return store.Block() == alloc.Block() && g.Before(store).Index < end && slices.Contains(reader.stores, store)
	}
	g.pkg.followAddress(t, alloc, uses, "")
	g.tables[alloc] = t
	return t
}

// followAddress notes what the uses of addr, the address of the part at path, may do to the table.
//
// Soundness (rule 8): a use that is not listed as harmless counts as a write.
func (p *Package) followAddress(t *table, addr ssa.Value, uses []ssa.Instruction, path summary.Path) {
	for _, use := range uses {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.BinOp:
			continue
		case *ssa.FieldAddr:
			if use.Field < anyElement {
				p.followAddress(t, use, *use.Referrers(), path.Then(use.Field))
				continue
			}
		case *ssa.IndexAddr:
			p.followAddress(t, use, *use.Referrers(), path.Then(anyElement))
			continue
		case *ssa.Slice:
			p.followAddress(t, use, *use.Referrers(), path)
			continue
		case *ssa.UnOp:
			p.followValue(t, use, path)
			continue
		case *ssa.Store:
			if use.Val != addr && t.isInitial(use) && path.Derefs() == 0 {
				continue
			}
		case *ssa.Convert:
			if gotype.All(use.Type(), gotype.String) {
				continue
			}
		case *ssa.Call:
			if p.onlyReads(use, addr) {
				t.shared = append(t.shared, path)
				continue
			} else if p.followArgument(t, use, addr, path) {
				continue
			}
		}
		t.replaced = append(t.replaced, path)
	}
}

// followArgument follows addr into the function of the package that a call passes it to, and reports whether there is one.
func (p *Package) followArgument(t *table, call *ssa.Call, addr ssa.Value, path summary.Path) bool {
	callee, ok := call.Call.Value.(*ssa.Function)
	if !ok || p.functions[callee] == nil || isInGenericCode(callee) || len(t.lent) >= maxLoans {
		return false
	}
	for i, arg := range call.Call.Args {
		if l := (loan{callee.Params[i], path}); arg == addr && !slices.Contains(t.lent, l) {
			t.lent = append(t.lent, l)
			p.followAddress(t, l.to, *l.to.Referrers(), path)
		}
	}
	return true
}

func (p *Package) followValue(t *table, v ssa.Value, path summary.Path) {
	if gotype.All(v.Type(), gotype.Slice) || gotype.Pointee(v.Type()) != nil {
		p.followAddress(t, v, *v.Referrers(), path.Then(summary.Deref))
	} else {
		t.shared = append(t.shared, path)
	}
}

// onlyReads reports whether a call neither writes to what its argument v refers to, nor keeps it.
func (p *Package) onlyReads(call *ssa.Call, v ssa.Value) bool {
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok {
		name := builtin.Name()
		return name == "len" || name == "cap" || (name == "copy" || name == "append") && call.Call.Args[0] != v
	}
	return keepsPattern(call, v) || !p.MayWrite(call) && returnsBasics(call)
}

// returnsBasics reports whether no result of a call can refer to memory that may change.
func returnsBasics(call *ssa.Call) bool {
	return !slices.ContainsFunc(slices.Collect(call.Call.Signature().Results().Variables()), func(result *types.Var) bool {
		_, isBasic := result.Type().Underlying().(*types.Basic)
		return !isBasic
	})
}

// keepsPattern reports whether use is a call of a method that leaves the regular expression re as it is.
func keepsPattern(use ssa.Instruction, re ssa.Value) bool {
	call, ok := use.(*ssa.Call)
	if !ok || call.Call.StaticCallee() == nil || slices.Index(call.Call.Args, re) != 0 || slices.Contains(call.Call.Args[1:], re) {
		return false
	}
	return library.KeepsPattern(call.Call.StaticCallee().Object())
}

// keeps reports whether the part at path always has its initial value.
func (t *table) keeps(path summary.Path) bool {
	return !slices.ContainsFunc(t.replaced, func(p summary.Path) bool { return strings.HasPrefix(string(path), string(p)) }) &&
		!slices.ContainsFunc(t.shared, func(p summary.Path) bool {
			return strings.HasPrefix(string(path), string(p)) && path[len(p):].Derefs() > 0
		})
}

// collect adds the values at path under l, which has type t.
//
// Soundness (rule 10): nothing lies behind a nil pointer or slice, not even zeros, so each value is one that exists.
func (leaves *Leaves) collect(l *Literal, t types.Type, path summary.Path) bool {
	if l == nil || path == "" {
		if path.Derefs() == 0 {
			leaves.Values = append(leaves.Values, l)
		}
		leaves.Complete = leaves.Complete && path.Derefs() == 0 && !strings.Contains(string(path), "\xfe")
		return true
	} else if l.Parts == nil {
		return false
	}
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return int(path[0]) < t.NumFields() && leaves.collect(l.Parts[int64(path[0])], t.Field(int(path[0])).Type(), path[1:])
	case *types.Pointer:
		return leaves.collect(l.Parts[0], t.Elem(), path[1:])
	case *types.Slice:
		array := l.Parts[0]
		return leaves.collect(array, types.NewArray(t.Elem(), cmp.Or(array, l).Length), path[1:])
	case *types.Array:
		indexes := slices.Sorted(maps.Keys(l.Parts))
		full := int64(len(indexes)) == t.Len()
		leaves.Complete = full && len(leaves.Values) == 0 && !strings.Contains(string(path[1:]), "\xfe")
		if !full {
			leaves.collect(nil, t.Elem(), path[1:])
		}
		return !slices.ContainsFunc(indexes, func(i int64) bool { return !leaves.collect(l.Parts[i], t.Elem(), path[1:]) })
	}
	return false
}

// location returns the address of the variable that n was read from, and the path to it.
func location(n *Node) (ssa.Value, summary.Path) {
	switch n.Kind {
	case Content, Merge, Snapshot:
		return pointee(n.Base)
	case Field:
		g, path := location(n.Base)
		return g, path.Then(min(n.Field, anyElement-1))
	case Element:
		g, path := location(n.Base)
		return g, path.Then(anyElement)
	}
	return nil, ""
}

// pointee is location for what the pointer or slice n refers to.
func pointee(n *Node) (ssa.Value, summary.Path) {
	switch n.Kind {
	case FieldAddr:
		g, path := pointee(n.Base)
		return g, path.Then(min(n.Field, anyElement-1))
	case IndexAddr:
		g, path := pointee(n.Base)
		return g, path.Then(anyElement)
	case Value:
		if whole, ok := n.Value.(*ssa.Slice); ok && whole.Low == nil && gotype.Pointee(whole.X.Type()) != nil {
			return whole.X, ""
		}
		return n.Value, ""
	}
	g, path := location(n)
	return g, path.Then(summary.Deref)
}

// Leaves returns the values that n can have if it is read from a part of a table that never changes, or nil.
func (g *Graph) Leaves(n *Node) *Leaves {
	variable, path := location(n)
	if t := g.tableAt(variable); t != nil && !t.isLate {
		return g.leavesOnceSet(variable, path)
	}
	return nil
}

// leavesOnceSet is Leaves for the time after the variable has got its value.
func (g *Graph) leavesOnceSet(variable ssa.Value, path summary.Path) *Leaves {
	t := g.tableAt(variable)
	if t == nil || isInitializer(g.fn.Function) || strings.Contains(string(path), "\xfd") {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	leaves, ok := t.leaves[path]
	if !ok {
		if leaves = new(Leaves); !t.keeps(path) || !leaves.collect(t.initial, gotype.Pointee(variable.Type()), path) {
			leaves = nil
		}
		t.leaves[path] = leaves
	}
	return leaves
}

// Initial returns the value of a package variable if that is never assigned again, and whether
// the same goes for all that it points to.
func (p *Package) Initial(g *ssa.Global) (value *Literal, kept, deeply bool) {
	t := p.tableOf(g)
	if t == nil || t.isLate || slices.ContainsFunc(t.replaced, func(path summary.Path) bool { return path.Derefs() == 0 }) {
		return nil, false, false
	}
	return t.initial, true, len(t.replaced) == 0
}

// Pattern returns the constant text that the regular expression n was compiled from.
// Before its variable is set it is nil, which matches nothing.
func (g *Graph) Pattern(n *Node) (string, bool) {
	call, _ := n.Value.(*ssa.Call)
	variable, path := location(n)
	if leaves := g.leavesOnceSet(variable, path); leaves != nil && len(leaves.Values) == 1 && leaves.Values[0] != nil {
		if g.tableAt(variable).keeps(path.Then(summary.Deref)) {
			return PatternOf(leaves.Values[0].Call)
		}
	} else if n.Kind == Value && call != nil && !slices.ContainsFunc(*call.Referrers(), func(use ssa.Instruction) bool {
		_, isDebug := use.(*ssa.DebugRef)
		return !isDebug && !keepsPattern(use, call)
	}) {
		return PatternOf(call)
	}
	return "", false
}

// PatternOf returns the argument of a call of regexp.MustCompile, if that is constant.
func PatternOf(call *ssa.Call) (string, bool) {
	if call != nil && call.Call.StaticCallee() != nil && call.Call.StaticCallee().String() == "regexp.MustCompile" {
		if text, ok := call.Call.Args[0].(*ssa.Const); ok && text.Value != nil {
			return constant.StringVal(text.Value), true
		}
	}
	return "", false
}
