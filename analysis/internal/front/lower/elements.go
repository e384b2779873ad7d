package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// This file bounds the elements of the slices and maps that a function makes and keeps to itself.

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
	if first := family.Stores[0]; m == number {
		e.least, e.greatest = l.extremes(changes, first.Val.Type())
	} else if family.Only != nil && family.Zeros {
		e.filled = l.newGhost(changes, 0, l.termRange(nil, length), func(old ir.Expr, change ssa.Instruction, at memory.Point) ir.Expr {
			next := ir.Equal(l.observe(change.(*ssa.Store).Addr.(*ssa.IndexAddr).Index, at), old)
			return l.define(at, l.termRange(nil, length), func(z ir.Expr) []ir.Conj {
				return []ir.Conj{{next, ir.Equal(z, old.Plus(1))}, {next.Not(), ir.Equal(z, old)}}
			})
		})
	}
	return e
}

// storedBy returns what an instruction puts in a slice or a map, or nil if it makes one.
func storedBy(change ssa.Instruction) ssa.Value {
	switch change := change.(type) {
	case *ssa.Store:
		return change.Val
	case *ssa.MapUpdate:
		return change.Value
	}
	return nil
}

// newGhost returns one that each store updates. Making the one slice or map anew starts over.
func (l *lowerer) newGhost(changes []ssa.Instruction, initial int64, limits interval.Interval, next func(old ir.Expr, change ssa.Instruction, at memory.Point) ir.Expr) *ghost {
	g := &ghost{lowerer: l, initial: ir.Const(initial), changes: changes, known: map[memory.Point]ir.Expr{}}
	g.limits = limits.Join(l.rangeOf(g.initial))
	g.next = func(change ssa.Instruction, at memory.Point) ir.Expr {
		if storedBy(change) == nil {
			return g.initial
		}
		return next(g.at(at), change, at)
	}
	return g
}

// extremes returns ghosts below and above all the integers of type t that have been stored.
func (l *lowerer) extremes(changes []ssa.Instruction, t types.Type) (least, greatest *ghost) {
	update := func(lesser bool) func(ir.Expr, ssa.Instruction, memory.Point) ir.Expr {
		return func(old ir.Expr, change ssa.Instruction, at memory.Point) ir.Expr {
			return l.extreme(old, l.observe(storedBy(change), at), lesser, at)
		}
	}
	return l.newGhost(changes, 0, l.slotRange(t, number), update(true)), l.newGhost(changes, -1, l.slotRange(t, number), update(false))
}

// boundMapValues describes the lookups in a function's own maps that have turned out to matter.
//
// Soundness: a value that is found was stored before, and one that is not is zero.
func (l *lowerer) boundMapValues() {
	described := map[ssa.Value][2]*ghost{}
	for _, lookup := range l.lookups[:min(len(l.lookups), maxElementLoads)] {
		value, at := l.graph.Of(lookup), l.graph.Before(lookup).Next()
		if lookup.CommaOk {
			value = l.graph.Field(value, 0)
		}
		x, measured := l.values[slot{value, number}]
		changes := memory.OwnMap(lookup.X)
		if !measured || !gotype.All(value.Type, gotype.Integer) || len(changes) < 2 || len(changes) > maxElementStores || !l.uses(lemma.Elements) || !l.isThorough() {
			continue
		}
		bounds, ok := described[lookup.X]
		if !ok {
			bounds[0], bounds[1] = l.extremes(changes, value.Type)
			described[lookup.X] = bounds
		}
		found, missing := ir.Conj{ir.LessEq(bounds[0].at(at), x), ir.LessEq(x, bounds[1].at(at))}, ir.Conj{ir.Equal(x, ir.Expr{})}
		if lookup.CommaOk {
			isThere := isSet(l.measure(l.graph.Field(l.graph.Of(lookup), 1), number))
			found, missing = append(found, isThere.ifTrue...), append(missing, isThere.ifFalse...)
		}
		reason := lemma.Elements.Says("what the function has put in a map of its own")
		l.emit(at, &ir.Assume{Reason: reason, Cases: []ir.Conj{found, missing}, About: x.AppendVars(nil)})
	}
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
