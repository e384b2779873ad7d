package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file bounds the elements of the slices that a function makes and keeps to itself.

// Limits on the work for one function.
const (
	maxElementStores = 8
	maxElementLoads  = 32
)

// elements describes the elements of a family, by their number or their length.
type elements struct {
	same            *ir.Expr // congruent to all that is stored, if set
	least, greatest *ghost   // otherwise, of all that has been stored
	filled          *ghost   // if set, how many elements from the start have been stored to
}

// boundElements describes the loads that have turned out to matter.
//
// Soundness: an element of a family is zero or was stored before, and the ghosts are updated at each store.
func (l *lowerer) boundElements() {
	described, count := map[*memory.Family]elements{}, 0
	for _, load := range l.elementLoads {
		addr, n, at := load.X.(*ssa.IndexAddr), l.graph.Of(load), l.graph.Before(load)
		m := choose(gotype.All(n.Type, gotype.Integer), number, length)
		x, measured := l.values[slot{n, m}]
		if !measured || n.Kind != memory.Content && n.Kind != memory.Merge || gotype.IsParam(n.Type) || count >= maxElementLoads {
			continue
		}
		l.describeResultElement(load, x)
		family := l.graph.FamilyOf(addr.X)
		if family == nil || !l.uses(lemma.Elements) || len(family.Stores) == 0 || len(family.Stores) > maxElementStores || !l.graph.HoldsAt(family, load) || !l.isThorough() {
			continue
		}
		e, ok := described[family]
		if !ok {
			e = l.describeElements(family, m)
			described[family] = e
		}
		var cases []ir.Conj
		switch {
		case e.same != nil && l.isSettledAt(*e.same, at):
			r, _ := l.modulus(n.Type)
			cases = []ir.Conj{{ir.Equal(x, l.wrap(*e.same, choose(m == number, r, l.intRange()), at))}}
		case m == number:
			cases = []ir.Conj{{ir.LessEq(e.least.at(at), x), ir.LessEq(x, e.greatest.at(at))}}
		default:
			continue
		}
		if zero := (ir.Conj{ir.Equal(x, ir.Expr{})}); e.filled != nil {
			cases = append(cases, append(zero, ir.LessEq(e.filled.at(at), l.observe(addr.Index, at))))
		} else if family.Zeros {
			cases = append(cases, zero)
		}
		cases = append(cases, l.missingElement(addr, at)...)
		count++
		l.emit(at, &ir.Assume{Reason: lemma.Elements.Says("what the function has put in a slice of its own"), Cases: cases, About: x.AppendVars(nil)})
	}
}

// missingElement returns the cases in which the element at addr does not exist, unless its check has surely passed.
func (l *lowerer) missingElement(addr *ssa.IndexAddr, at memory.Point) []ir.Conj {
	if l.hasPassedAtOnce(l.Sites.At(addr.Pos(), site.Index), l.graph.Before(addr)) {
		return nil
	}
	i := l.observe(addr.Index, at)
	return []ir.Conj{{ir.Less(i, ir.Expr{})}, {ir.LessEq(l.lengthOf(addr.X), i)}}
}

func (l *lowerer) describeElements(family *memory.Family, m summary.Measure) (e elements) {
	var changes []ssa.Instruction
	for i, store := range family.Stores {
		changes = append(changes, store)
		if value := l.storedMeasure(store, m); i == 0 {
			e.same = &value
		} else if e.same != nil && !e.same.Equal(value) {
			e.same = nil
		}
	}
	if family.Only != nil {
		changes = append(changes, family.Only)
	}
	// Making the one slice anew starts over.
	newGhost := func(initial int64, t ssa.Value, next func(old ir.Expr, store *ssa.Store, at memory.Point) ir.Expr) *ghost {
		g := &ghost{lowerer: l, initial: ir.Const(initial), changes: changes, known: map[memory.Point]ir.Expr{}}
		g.limits = l.slotRange(t.Type(), number).Join(l.rangeOf(g.initial))
		g.next = func(change ssa.Instruction, at memory.Point) ir.Expr {
			if store, ok := change.(*ssa.Store); ok {
				return next(g.at(at), store, at)
			}
			return g.initial
		}
		return g
	}
	if first := family.Stores[0]; m == number {
		e.least = newGhost(0, first.Val, func(old ir.Expr, s *ssa.Store, at memory.Point) ir.Expr {
			return l.extreme(old, l.observe(s.Val, at), true, at)
		})
		e.greatest = newGhost(-1, first.Val, func(old ir.Expr, s *ssa.Store, at memory.Point) ir.Expr {
			return l.extreme(old, l.observe(s.Val, at), false, at)
		})
	} else if family.Only != nil && family.Zeros {
		e.filled = newGhost(0, first.Val, func(old ir.Expr, s *ssa.Store, at memory.Point) ir.Expr {
			next := ir.Equal(l.observe(s.Addr.(*ssa.IndexAddr).Index, at), old)
			return l.define(at, e.filled.limits, func(z ir.Expr) []ir.Conj {
				return []ir.Conj{{next, ir.Equal(z, old.Plus(1))}, {next.Not(), ir.Equal(z, old)}}
			})
		})
		e.filled.limits = l.termRange(nil, length)
	}
	return e
}

// storedMeasure returns an expression that is congruent to a measure of what is stored.
func (l *lowerer) storedMeasure(store *ssa.Store, m summary.Measure) ir.Expr {
	if made, ok := store.Val.(*ssa.MakeSlice); ok && l.isInt(made.Len) {
		return l.congruent(made.Len)
	}
	return l.measure(l.graph.Of(store.Val), m)
}

// isSettledAt reports whether the variables of e have, at a point, the one value that they get in a call.
func (l *lowerer) isSettledAt(e ir.Expr, at memory.Point) bool {
	return !slices.ContainsFunc(e.Terms, func(t ir.Term) bool {
		s, ok := l.originOf(t.Var)
		return !ok || !s.node.At.Dominates(at) || memory.InLoop(s.node.At.Block)
	})
}
