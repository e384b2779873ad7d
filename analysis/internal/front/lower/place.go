package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// maxDerefs limits the pointers on the path to a place.
const maxDerefs = 3

// placeOf returns the place whose value on entry is n.
func (l *lowerer) placeOf(n *memory.Node) (p summary.Place, ok bool) {
	switch n.Kind {
	case memory.Value:
		switch v := n.Value.(type) {
		case *ssa.Parameter:
			return summary.Place{Root: summary.Param, Index: slices.Index(l.source.Params, v)}, true
		case *ssa.FreeVar:
			return summary.Place{Root: summary.FreeVar, Index: slices.Index(l.source.FreeVars, v)}, true
		}
	case memory.Field:
		p, ok = l.placeOf(n.Base)
		p.Path = p.Path.Then(n.Field)
		return p, ok && n.Field < summary.Deref
	case memory.Content:
		if n.At == l.graph.Entry() {
			return l.placeAt(n.Base)
		}
	}
	return p, false
}

// placeAt returns the place that has the address addr on entry.
func (l *lowerer) placeAt(addr *memory.Node) (p summary.Place, ok bool) {
	if addr.Kind == memory.FieldAddr {
		p, ok = l.placeAt(addr.Base)
		p.Path = p.Path.Then(addr.Field)
		return p, ok && addr.Field < summary.Deref
	}
	p, ok = l.placeOf(addr)
	p.Path = p.Path.Then(summary.Deref)
	return p, ok && p.Path.Derefs() <= maxDerefs
}

// follow returns what a path leads to from n at a point, or nil.
func (l *lowerer) follow(n *memory.Node, path summary.Path, at memory.Point) *memory.Node {
	if n == nil || !n.At.Dominates(at) {
		return nil
	}
	for _, step := range []byte(path) {
		if s := gotype.StructOf(n.Type); step != summary.Deref && s != nil && int(step) < s.NumFields() {
			n = l.graph.Field(n, int(step))
		} else if step == summary.Deref && gotype.Pointee(n.Type) != nil {
			n = l.graph.Load(n, at)
		} else {
			return nil
		}
	}
	return n
}

// own returns a place of the function itself, which is not a result, at a point.
func (l *lowerer) own(p summary.Place, at memory.Point) *memory.Node {
	switch p.Root {
	case summary.FreeVar:
		return l.follow(l.graph.Of(l.source.FreeVars[p.Index]), p.Path, at)
	case summary.Variable:
		return l.follow(l.variable(p), p.Path, at)
	}
	return l.follow(l.graph.Of(l.source.Params[p.Index]), p.Path, at)
}

// hasMeasure reports whether m says something about n.
func hasMeasure(n *memory.Node, m summary.Measure) bool {
	switch m {
	case number:
		return gotype.All(n.Type, gotype.Integer) || gotype.All(n.Type, gotype.Boolean)
	case nonNil:
		return gotype.All(n.Type, gotype.Nilable)
	}
	return gotype.All(n.Type, gotype.Indexed)
}

// valueOf returns a measure of n for use at a point. If n is nil or has no such measure, that can be anything.
func (l *lowerer) valueOf(n *memory.Node, m summary.Measure, at memory.Point) ir.Expr {
	if n != nil && n.Kind == memory.Value && m == length {
		if boxed, ok := n.Value.(*ssa.MakeInterface); ok { // as for sort.Slice
			n = l.graph.Of(boxed.X)
		}
	}
	if n == nil || !hasMeasure(n, m) {
		return l.define(at, l.termRange(nil, m), nil)
	}
	return l.exactly(n, m, at)
}

// PlaceRange returns all that a place of fn can be, as far as its type says.
func (p *Package) PlaceRange(fn *ssa.Function, place summary.Place) interval.Interval {
	_, t := root(fn, place)
	for _, step := range []byte(place.Path) {
		if step == summary.Deref {
			t = gotype.Pointee(t)
		} else {
			t = gotype.StructOf(t).Field(int(step)).Type()
		}
	}
	return p.slotRange(t, place.Measure)
}

// NameOf returns a place of fn in Go.
func NameOf(fn *ssa.Function, place summary.Place) summary.Name { return place.Name(root(fn, place)) }

// root returns the name and type of the parameter, free variable or result at which a place of fn starts.
func root(fn *ssa.Function, place summary.Place) (string, types.Type) {
	switch place.Root {
	case summary.FreeVar:
		return fn.FreeVars[place.Index].Name(), fn.FreeVars[place.Index].Type()
	case summary.Result:
		return fn.Signature.Results().At(place.Index).Name(), fn.Signature.Results().At(place.Index).Type()
	}
	return fn.Params[place.Index].Name(), fn.Params[place.Index].Type()
}

// instantiate puts values for the variables of cases. It leaves out what their ranges already settle,
// and reports whether that was all. A constraint that would grow too large is left out too.
func (l *lowerer) instantiate(cases []ir.Conj, values []ir.Expr) (instances []ir.Conj, whole bool) {
	whole = true
	for _, c := range cases {
		instance, possible := ir.Conj{}, true
		for _, k := range c {
			e, ok := k.Substitute(func(v ir.Var) (ir.Expr, bool) { return values[v], true })
			whole = whole && ok
			if k.Expr = e; ok && !l.settles(k) {
				instance, possible = append(instance, k), possible && !l.settles(k.Not())
			}
		}
		if possible {
			instances = append(instances, instance)
		}
	}
	return instances, whole
}

// settles reports whether c follows from the ranges of its variables.
func (l *lowerer) settles(c ir.Constraint) bool { return c.Relation.HoldsOver(l.rangeOf(c.Expr)) }

// rely assumes that values meet one of cases. It returns the statement, or nil if that would say nothing.
func (l *lowerer) rely(at memory.Point, reason string, cases []ir.Conj, values []ir.Expr, about []ir.Var) *ir.Assume {
	instances, _ := l.instantiate(cases, values)
	if len(instances) == 0 {
		instances, about = []ir.Conj{{ir.False()}}, nil
	}
	if slices.ContainsFunc(instances, func(c ir.Conj) bool { return len(c) == 0 }) {
		return nil
	}
	s := &ir.Assume{Cases: instances, Reason: reason, About: about}
	l.emit(at, s)
	return s
}

// assumeOnEntry assumes a relation between places of the function itself.
func (l *lowerer) assumeOnEntry(r summary.Relation, reason string) {
	entry, values := l.graph.Entry(), make([]ir.Expr, len(r.Places))
	var about []ir.Var
	for i, p := range r.Places {
		values[i] = l.valueOf(l.own(p, entry), p.Measure, entry)
		about = values[i].AppendVars(about)
	}
	l.relyOn(entry, reason, r, r.Cases, values, about)
}

// An Input is a variable that holds a place on entry.
type Input struct {
	summary.Place
	Var ir.Var
}

// Inputs returns the places, at most n of them, that are linked most closely to some variables.
func (f *Function) Inputs(near []ir.Var, n int) []Input {
	distances := f.IR.Distances(near)
	inputs := slices.DeleteFunc(slices.Clone(f.inputs), func(in Input) bool { return distances[in.Var] < 0 })
	slices.SortStableFunc(inputs, func(a, b Input) int { return distances[a.Var] - distances[b.Var] })
	return inputs[:min(n, len(inputs))]
}

func (l *lowerer) listInputs() {
	l.inputs = nil
	for v := range ir.Var(len(l.IR.Vars)) {
		if s, ok := l.originOf(v); ok {
			if p, ok := l.placeOf(s.node); ok {
				p.Measure = s.measure
				l.inputs = append(l.inputs, Input{p, v})
			}
		}
	}
}
