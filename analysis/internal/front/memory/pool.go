package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Pool is the values of a package variable, or of a named integer type, that only this package can make.
type Pool struct {
	Name string
	Type types.Type // an integer, or a slice

	// Each value is one of these, or the zero value if Zero is set.
	Constants []*ssa.Const
	Sources   []Source
	Zero      bool
}

// A Source is a value that gets into a pool at an instruction.
type Source struct {
	Value ssa.Value
	At    ssa.Instruction
}

func (pool *Pool) add(v ssa.Value, at ssa.Instruction) {
	if c, ok := v.(*ssa.Const); ok && c.Value != nil {
		pool.Constants = append(pool.Constants, c)
	} else if ok {
		pool.Zero = true
	} else {
		pool.Sources = append(pool.Sources, Source{v, at})
	}
}

// PoolOf returns the pool that n is from, or nil.
func (g *Graph) PoolOf(n *Node) *Pool {
	if n.Kind == Content && n.Base.Kind == Value {
		if global, ok := n.Base.Value.(*ssa.Global); ok && g.pkg.variablePool(global) != nil {
			return g.pkg.variablePool(global)
		}
	}
	// A source has yet to be shown to be in range.
	_, isMade := n.Value.(ssa.Instruction)
	if name := g.pkg.closedInteger(n.Type); name != nil && !(isMade && !passesOn(n.Value)) {
		return g.pkg.typePools()[name]
	}
	return nil
}

// variablePool returns the pool of a package variable, or nil.
//
// Soundness (rule 20): its address is used only to load and to store, so it holds zero or something that was stored.
// By rule 9 the zero is never seen if the initializer sets the variable in time.
func (p *Package) variablePool(global *ssa.Global) *Pool {
	t, held := p.tables[global], gotype.Pointee(global.Type())
	if t == nil || !gotype.All(held, gotype.Integer) && !gotype.All(held, gotype.Slice) {
		return nil
	}
	t.pooled.Do(func() {
		pool, isInitialized := &Pool{Name: global.String(), Type: held}, false
		for _, use := range t.uses {
			if store, ok := use.(*ssa.Store); ok && store.Addr == global {
				pool.add(store.Val, store)
				isInitialized = isInitialized || isInitializer(store.Parent())
			} else if load, ok := use.(*ssa.UnOp); !ok || load.Op != token.MUL {
				return
			}
		}
		// The linker can embed a file in a slice of bytes, and a variable that nothing stores to is likely to be set by other means.
		if isInitialized || len(p.objects[global].stored) > 0 && !isBytes(held) {
			pool.Zero = pool.Zero || !isInitialized || p.objects[global].seenEarly
			t.pool = pool
		}
	})
	return t.pool
}

// closedInteger returns the name of t if it is an integer type of the package to which other code has no full access.
func (p *Package) closedInteger(t types.Type) *types.TypeName {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() != p.pkg.Pkg || !gotype.Integer(named.Underlying()) || p.reaches[named.Obj()] == Leaked {
		return nil
	}
	return named.Obj()
}

// findTypePools lists where the values of each closed integer type come from.
//
// Soundness (rule 20): by rule 4 none comes from outside. Each instruction that yields one is a source, unless it is listed
// as passing one on. A type has no pool if memory that holds it is also seen under another type.
func (p *Package) findTypePools() map[*types.TypeName]*Pool {
	pools, punned := map[*types.TypeName]*Pool{}, holdWalk{p, map[Class]bool{}, map[types.Type]bool{}}
	poolOf := func(t types.Type) *Pool {
		name := p.closedInteger(t)
		if name != nil && pools[name] == nil {
			pools[name] = &Pool{Name: "the type " + p.pkg.Pkg.Path() + "." + name.Name(), Type: t, Zero: true}
		}
		return pools[name]
	}
	operands := make([]*ssa.Value, 0, 16)
	for _, fn := range p.order {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				_, isComputed := instr.(*ssa.BinOp) // then only the result goes on
				for _, v := range instr.Operands(operands[:0]) {
					if c, ok := (*v).(*ssa.Const); ok && !isComputed && !isDebugRef(instr) && poolOf(c.Type()) != nil {
						poolOf(c.Type()).add(c, instr)
					}
				}
				if v, ok := instr.(ssa.Value); ok && poolOf(v.Type()) != nil && !passesOn(v) {
					poolOf(v.Type()).add(v, instr)
				}
				for _, t := range p.punnedBy(instr) {
					punned.visit(t)
				}
			}
		}
	}
	for _, member := range p.pkg.Members {
		if global, ok := member.(*ssa.Global); ok && isBytes(gotype.Pointee(global.Type())) {
			punned.visit(global.Type()) // it may hold an embedded file
		}
	}
	for t := range punned.seen {
		delete(pools, p.closedInteger(t))
	}
	return pools
}

// passesOn reports whether v is a value that already existed.
func passesOn(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Phi, *ssa.Field, *ssa.Index, *ssa.Lookup, *ssa.Extract:
		return true
	case *ssa.UnOp:
		return v.Op == token.MUL || v.Op == token.ARROW
	case *ssa.Call:
		return BuiltinName(v) == ""
	}
	return false
}

// punnedBy returns the types whose values an instruction may let be made, or written, as something else.
func (p *Package) punnedBy(instr ssa.Instruction) (list []types.Type) {
	switch instr.(type) {
	case *ssa.ChangeType, *ssa.Convert, *ssa.MultiConvert:
		from, to := (*instr.Operands(nil)[0]).Type(), instr.(ssa.Value).Type()
		keepsParts := types.Identical(gotype.Core(from), gotype.Core(to)) && gotype.Core(to) != nil
		if !keepsParts && !gotype.All(from, isScalar) || !keepsParts && !gotype.All(to, isScalar) {
			return []types.Type{from, to}
		}
	}
	// A function without a body can return anything.
	for _, v := range instr.Operands(nil) {
		if fn, ok := (*v).(*ssa.Function); ok && fn.Pkg == p.pkg && fn.Blocks == nil {
			for _, v := range slices.AppendSeq(slices.Collect(fn.Signature.Params().Variables()), fn.Signature.Results().Variables()) {
				list = append(list, v.Type())
			}
		}
	}
	return list
}

func isScalar(t types.Type) bool {
	_, ok := t.(*types.Basic)
	return ok
}
