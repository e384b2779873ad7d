package bugs

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// An event is something that a run relied on, and how it could have gone otherwise.
type event struct {
	kind    eventKind
	instr   ssa.Instruction
	pos     token.Pos // tells events apart that have no instruction
	frame   *frame
	holds   ir.Conj
	flips   []wish
	sources []ir.Var
	marks   mark
	taken   int  // the successor of a branch
	urgent  bool // a flip breaks a check that is not proved
	check   *target
}

type eventKind uint8

const (
	guard      eventKind = iota // the code tested this
	definition                  // it defines an atom, or holds of it always
	shape                       // it keeps an expression valid, or a check passed
	pin                         // it only helps in solving, and may be given up
)

func (m *machine) note(e event) {
	if len(e.flips) > 0 || len(e.sources) > 0 || slices.ContainsFunc(e.holds, func(c ir.Constraint) bool { return !c.IsConst() }) {
		e.frame = m.top()
		m.trace = append(m.trace, e)
	}
}

func (m *machine) define(c ...ir.Constraint) { m.note(event{kind: definition, holds: c}) }

func (m *machine) eval(e ir.Expr) interval.Int {
	sum := e.Const
	for _, t := range e.Terms {
		sum = sum.Add(m.atoms[t.Var].value.Mul(interval.FromInt64(t.Coeff)))
	}
	return sum
}

func (m *machine) rangeOf(e ir.Expr) interval.Interval {
	r := interval.Point(e.Const)
	for _, t := range e.Terms {
		r = r.Add(m.atoms[t.Var].limits.Scale(t.Coeff))
	}
	return r
}

func (m *machine) meets(c ...ir.Constraint) bool {
	return !slices.ContainsFunc(c, func(k ir.Constraint) bool {
		sign := m.eval(k.Expr).Sign()
		return ![...]bool{ir.NonNegative: sign >= 0, ir.Zero: sign == 0, ir.NonZero: sign != 0}[k.Relation]
	})
}

// test returns whether c holds.
func (m *machine) test(c ir.Constraint, marks mark) boolean {
	b := boolean{is: m.meets(c), marks: marks}
	if !b.is {
		c = c.Not()
	}
	if !c.IsConst() {
		b.holds, b.flips = ir.Conj{c}, []wish{{goal: ir.Conj{c.Not()}}}
	}
	return b
}

func (m *machine) isPositive(x integer) boolean { return m.test(ir.Less(ir.Expr{}, x.sym), x.marks) }

// asNumber returns b as 0 or 1.
func (m *machine) asNumber(b boolean) integer {
	if len(b.holds) == 1 && len(b.holds[0].Terms) == 1 {
		v := b.holds[0].Terms[0].Var
		if a := m.atoms[v]; a.limits == interval.Of(0, 1) && (a.value.Sign() > 0) == b.is {
			return integer{n: a.value, sym: v.Expr()}
		}
	}
	if b.is {
		return constant64(1)
	}
	return integer{}
}

// decide records that the run went by b.
func (m *machine) decide(b boolean, taken int) bool {
	m.note(event{kind: guard, instr: m.top().instr, holds: b.holds, flips: b.flips, sources: b.sources, marks: b.marks, taken: taken})
	return b.is
}

// require ends a run whose input meets none of cases, having noted how to mend that.
func (m *machine) require(cases []ir.Conj, kind eventKind, pos token.Pos) {
	e := event{kind: kind, pos: pos, taken: slices.IndexFunc(cases, func(c ir.Conj) bool { return m.meets(c...) })}
	for i, c := range cases {
		if i == e.taken {
			e.holds = c
		} else {
			e.flips = append(e.flips, wish{goal: c})
		}
	}
	if m.note(e); e.taken < 0 {
		abandon()
	}
}

// closure returns vars and, transitively, their sources.
func (m *machine) closure(vars []ir.Var) (all []ir.Var) {
	for vars = slices.Clone(vars); len(vars) > 0; vars = vars[1:] {
		if !slices.Contains(all, vars[0]) {
			all, vars = append(all, vars[0]), append(vars, m.atoms[vars[0]].sources...)
		}
	}
	return all
}

func (m *machine) anyOfClass(vars []ir.Var, c class) bool {
	return slices.ContainsFunc(m.closure(vars), func(v ir.Var) bool { return m.atoms[v].class == c })
}

// sourcesOf lists the atoms in some values.
func sourcesOf(values ...value) (vars []ir.Var) {
	for _, v := range values {
		switch v := v.(type) {
		case integer:
			vars = v.sym.AppendVars(vars)
		case boolean:
			vars = append(v.holds.AppendVars(vars), v.sources...)
		case float:
			vars = append(vars, v.sources...)
		case text:
			vars = v.length.sym.AppendVars(vars)
		case slice:
			vars = v.length.sym.AppendVars(vars)
		case aggregate:
			vars = append(vars, sourcesOf(v.contents()...)...)
		case reference:
			if v.boxed != nil {
				vars = append(vars, sourcesOf(v.boxed)...)
			}
			vars = v.present.holds.AppendVars(vars)
		}
	}
	return vars
}
