package bugs

import (
	"go/token"
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// measure returns a place that starts at root, or false if that is not there.
func (m *machine) measure(root value, p summary.Place) (integer, bool) {
	for _, step := range []byte(p.Path) {
		if r, ok := root.(reference); ok && step == summary.Deref && r.cell != nil {
			root = m.read(r.cell)
		} else if s, ok := root.(aggregate); ok && step != summary.Deref {
			root = m.read(m.field(s.cell, int(step)))
		} else {
			return integer{}, false
		}
	}
	switch v := root.(type) {
	case integer:
		return v, true
	case boolean:
		return m.asNumber(v), true
	case text:
		return v.length, p.Measure == summary.Length
	case slice:
		if p.Measure == summary.NonNil {
			return m.asNumber(m.isPresent(v)), true
		} else if p.Measure == summary.Spare {
			return v.capacity.sub(v.length), true
		}
		return v.length, true
	case reference:
		if p.Measure == summary.Length && v.boxed != nil {
			return m.measure(v.boxed, summary.Place{Measure: summary.Length})
		}
		return m.asNumber(v.present), p.Measure == summary.NonNil
	}
	return integer{}, false
}

// instantiate returns cases over places as cases over atoms. What it cannot find can be anything.
func (m *machine) instantiate(cases []ir.Conj, place func(ir.Var) (integer, bool)) (instances []ir.Conj, whole bool) {
	whole = true
	var known [16]struct {
		ir.Expr
		asked, ok bool
	}
	for _, c := range cases {
		instance := ir.Conj{}
		for _, k := range c {
			found := true
			e, ok := k.Substitute(func(v ir.Var) (ir.Expr, bool) {
				if int(v) >= len(known) {
					x, ok := place(v)
					found = found && ok
					return x.sym, true
				} else if !known[v].asked {
					x, ok := place(v)
					known[v].Expr, known[v].asked, known[v].ok = x.sym, true, ok
				}
				found = found && known[v].ok
				return known[v].Expr, true
			})
			if whole = whole && ok && found; ok && found {
				instance = append(instance, ir.Constraint{Expr: e, Relation: k.Relation})
			}
		}
		instances = append(instances, instance)
	}
	return instances, whole
}

// respectInvariants requires the clauses about the field n of a struct in the input.
func (m *machine) respectInvariants(n *node) {
	if n.step.kind != toField || n.parent.t == nil {
		return
	}
	owner := &cell{t: n.parent.t, node: n.parent}
	for _, c := range m.search.Invariants[m.search.Memory.RecordOf(owner.t)] {
		if !slices.ContainsFunc(c.Vars(), func(v ir.Var) bool { i, _ := lower.FieldOf(v); return i == n.step.index }) {
			continue
		}
		cases, _ := m.instantiate(c.Cases(), func(v ir.Var) (integer, bool) {
			i, measure := lower.FieldOf(v)
			return m.measure(m.read(m.field(owner, i)), summary.Place{Measure: measure})
		})
		m.require(cases, shape, gotype.StructOf(owner.t).Field(n.step.index).Pos())
	}
}

// place returns a place of a callee.
func (m *machine) place(p summary.Place, args, bindings []value, results value) (integer, bool) {
	roots := map[summary.Root][]value{summary.Param: args, summary.FreeVar: bindings, summary.Result: {results}}[p.Root]
	if several, ok := results.(tuple); ok && p.Root == summary.Result {
		roots = several
	}
	if p.Index >= len(roots) {
		return integer{}, false
	}
	return m.measure(roots[p.Index], p)
}

// formula returns the values of the places of a precondition.
func (m *machine) formula(f summary.Formula, args []value) func(ir.Var) (integer, bool) {
	var place func(ir.Var) (integer, bool)
	operand := func(e ir.Expr) integer {
		cases, whole := m.instantiate([]ir.Conj{{{Expr: e}}}, place)
		if !whole {
			abandon()
		}
		return integer{n: m.eval(cases[0][0].Expr), sym: cases[0][0].Expr}
	}
	place = func(v ir.Var) (integer, bool) {
		if f.Places[v].Root != summary.Computed {
			return m.place(f.Places[v], args, nil, nil)
		}
		a := f.Operations[f.Places[v].Index]
		op, x, y := map[ir.Op]token.Token{ir.Mul: token.MUL, ir.Quo: token.QUO, ir.Rem: token.REM}[a.Op], operand(a.X), operand(a.Y)
		if result, ok := m.linear(op, x, y, interval.Signed(64)); ok {
			return result, true
		}
		return m.nonlinear(op, x, y, interval.Signed(64)), true
	}
	return place
}
