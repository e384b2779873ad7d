package ir

import (
	"math/bits"
	"slices"
)

// A VarSet is a set of the variables of one function.
type VarSet []uint64

// NewVarSet returns an empty set.
func (f *Func) NewVarSet() VarSet { return make(VarSet, len(f.Vars)/64+1) }

// Has reports whether v is in s.
func (s VarSet) Has(v Var) bool { return s[v/64]>>(v%64)&1 != 0 }

// HasAny reports whether some variable of e is in s.
func (s VarSet) HasAny(e Expr) bool {
	return slices.ContainsFunc(e.Terms, func(t Term) bool { return s.Has(t.Var) })
}

// HasAll reports whether every variable of e is in s.
func (s VarSet) HasAll(e Expr) bool {
	return !slices.ContainsFunc(e.Terms, func(t Term) bool { return !s.Has(t.Var) })
}

// Add puts v into s.
func (s VarSet) Add(v Var) { s[v/64] |= 1 << (v % 64) }

// Remove takes v out of s.
func (s VarSet) Remove(v Var) { s[v/64] &^= 1 << (v % 64) }

// Vars returns the members in increasing order.
func (s VarSet) Vars() (vars []Var) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			vars = append(vars, Var(i*64+bits.TrailingZeros64(word)))
		}
	}
	return vars
}

// Liveness tells which variables may still be used.
type Liveness struct {
	In   []VarSet  // by block, at its start
	Dead [][][]Var // by block and statement, the variables that it is the last to mention
}

// Liveness computes where the variables of f are live. Companions live as long as their owner.
func (f *Func) Liveness(order *Order) *Liveness {
	l := &Liveness{In: make([]VarSet, len(f.Blocks)), Dead: make([][][]Var, len(f.Blocks))}
	live, across := f.NewVarSet(), f.NewVarSet()
	sets := make(VarSet, len(l.In)*len(live))
	for i := range l.In {
		l.In[i] = sets[i*len(live):][:len(live)]
	}
	var vars []Var
	withCompanions := func(vars []Var) []Var {
		for _, v := range vars {
			vars = append(vars, f.Vars[v].Companions...)
		}
		return vars
	}
	transfer := func(b *Block, dead [][]Var) {
		clear(live)
		for _, e := range b.Succs {
			copy(across, l.In[e.To.Index])
			vars = e.Guard.AppendVars(vars[:0])
			for _, m := range e.Moves {
				if l.In[e.To.Index].Has(m.Dst) {
					vars = m.Src.AppendVars(vars)
					across.Remove(m.Dst)
				}
			}
			vars = withCompanions(vars)
			for _, v := range vars {
				across.Add(v)
			}
			for i := range live {
				live[i] |= across[i]
			}
		}
		for i, s := range slices.Backward(b.Stmts) {
			defs := Defs(s)
			vars = append(withCompanions(AppendUses(vars[:0], s)), defs...)
			for _, v := range vars {
				if dead != nil && !live.Has(v) {
					dead[i] = append(dead[i], v)
				}
				live.Add(v)
			}
			for _, v := range defs {
				live.Remove(v)
			}
		}
	}
	// Without a loop, one sweep is enough.
	for changed := slices.ContainsFunc(order.Elements, func(e Element) bool { return e.Loop != nil }); changed; {
		changed = false
		for _, b := range slices.Backward(order.Blocks) {
			if transfer(b, nil); !slices.Equal(live, l.In[b.Index]) {
				copy(l.In[b.Index], live)
				changed = true
			}
		}
	}
	for _, b := range slices.Backward(order.Blocks) {
		l.Dead[b.Index] = make([][]Var, len(b.Stmts))
		transfer(b, l.Dead[b.Index])
		copy(l.In[b.Index], live)
	}
	return l
}
