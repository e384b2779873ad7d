package bugs

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A condition is one part of the goal of a check. The parts are in the order that package lower gives them.
type condition struct {
	ir.Constraint
	marks mark
}

// ascending requires each number to be at most the next, and the first to be at least zero.
func ascending(numbers ...integer) (parts []condition) {
	var previous integer
	for _, x := range numbers {
		parts, previous = append(parts, condition{ir.LessEq(previous.sym, x.sym), previous.marks | x.marks}), x
	}
	return parts
}

// check makes the program panic at the current instruction unless all parts hold.
func (m *machine) check(parts ...condition) {
	if !m.judge(m.target(func(t *target) bool { return !t.Optional }), parts) {
		panic(programPanic{})
	}
}

// target returns a check of the current instruction that is not proved, or nil.
func (m *machine) target(chosen func(*target) bool) *target {
	targets := m.search.targets[m.top().instr]
	if i := slices.IndexFunc(targets, chosen); i >= 0 {
		return targets[i]
	}
	return nil
}

// judge reports whether all parts hold. It tells the search of one that does not, and how the others might not.
func (m *machine) judge(t *target, parts []condition) bool {
	for i, part := range parts {
		e := event{kind: shape, instr: m.top().instr, taken: -10 - i}
		if !m.meets(part.Constraint) {
			if t != nil {
				m.search.violated(m, t, i, part)
			}
			e.flips, e.taken = []wish{{goal: ir.Conj{part.Constraint}}}, -20-i
			m.note(e)
			return false
		}
		if e.holds = (ir.Conj{part.Constraint}); t != nil && m.search.isOpen(t, i) {
			e.urgent, e.check, e.flips = true, t, m.breaking(part.Constraint)
		}
		m.note(e)
	}
	return true
}

func (m *machine) checkRequirement(r *summary.Requirement, args []value) {
	place := m.formula(r.Formula, args)
	cases, whole := m.instantiate(r.Holds, place)
	if !whole {
		abandon()
	}
	t := m.target(func(t *target) bool { return t.Requirement != nil && t.Requirement.Text == r.Text })
	var marks mark
	for v := range r.Places {
		x, _ := place(ir.Var(v))
		marks |= x.marks
	}
	var parts []condition
	for _, k := range cases[max(slices.IndexFunc(cases, func(c ir.Conj) bool { return m.meets(c...) }), 0)] {
		parts = append(parts, condition{k, marks})
	}
	if m.inexact = m.inexact || r.Declared; !m.judge(t, parts) {
		abandon()
	}
}

func (m *machine) checkAssertion(args []value) {
	t := m.target(func(t *target) bool { return t.Site.Kind == site.Assert })
	if t == nil {
		return
	}
	var parts []condition
	for _, arg := range args {
		b := as[boolean](arg)
		part := condition{ir.Constraint{}, b.marks}
		if len(b.holds) == 1 && b.sources == nil {
			if part.Constraint = b.holds[0]; !b.is {
				part.Constraint = part.Not()
			}
		} else if !b.is {
			return // it does not say which numbers are at fault
		}
		parts = append(parts, part)
	}
	m.judge(t, parts)
}

// checkNamed checks the conversion that ref names.
func (m *machine) checkNamed(ref *ssa.DebugRef) {
	if x, ok := m.converted[ref.X]; ok {
		m.judgeFits(m.target(func(t *target) bool { return t.Site.Kind == site.Conversion }), x, ref.X.Type())
	}
}

// checkFits checks that the current operation does not wrap.
func (m *machine) checkFits(x integer, t types.Type) {
	m.judgeFits(m.target(func(t *target) bool { return t.Site.Kind == site.Overflow }), x, t)
}

func (m *machine) judgeFits(t *target, x integer, to types.Type) {
	if t != nil && gotype.Integer(m.core(to)) {
		within := ir.Within(x.sym, m.limits(to))
		m.judge(t, []condition{{within[0], x.marks}, {within[1], x.marks}})
	}
}
