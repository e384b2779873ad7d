package bugs

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

func (m *machine) less(x, y value, strictly bool) boolean {
	order := 0
	switch x := x.(type) {
	case integer:
		y := as[integer](y)
		if strictly {
			return m.test(ir.Less(x.sym, y.sym), x.marks|y.marks)
		}
		return m.test(ir.LessEq(x.sym, y.sym), x.marks|y.marks)
	case text:
		order = cmp.Compare(x.s, as[text](y).s)
	case float:
		return m.lessFloat(x, as[float](y), strictly)
	}
	return m.guess(order < 0 || order == 0 && !strictly, x, y)
}

// lessFloat also wishes for a number of the input to be the constant that it is compared with.
func (m *machine) lessFloat(x, y float, strictly bool) boolean {
	b := m.guess(x.f < y.f || x.f == y.f && !strictly, x, y)
	if x.f == y.f && x.f > 0 {
		b.marks |= equalFloats
	}
	if len(x.sources) == 0 {
		x, y = y, x
	}
	if len(x.sources) == 1 && len(y.sources) == 0 && x.f != y.f && 1 < y.f && y.f < 1<<62 && m.atoms[x.sources[0]].value == interval.FromInt64(int64(x.f)) {
		b.flips = append(b.flips, wish{goal: ir.Conj{ir.Equal(x.sources[0].Expr(), ir.Const(int64(y.f)))}, blind: true})
	}
	return b
}

// guess returns a boolean that depends on some values in a way that the solver cannot follow.
func (m *machine) guess(is bool, operands ...value) boolean {
	b := boolean{is: is, sources: sourcesOf(operands...)}
	if len(b.sources) > 0 {
		b.flips = m.extremes(b.sources)
	}
	return b
}

// extremes wishes for other values of the first number of the input that some atoms depend on.
func (m *machine) extremes(vars []ir.Var) (wishes []wish) {
	for _, v := range m.closure(vars) {
		if a := m.atoms[v]; a.node != nil && !a.isLength || a.class == data && a.adjust != nil {
			for _, n := range []interval.Int{a.value.Plus(1), a.value.Plus(-1), a.limits.Hi} {
				if a.limits.Has(n) {
					wishes = append(wishes, wish{goal: ir.Conj{ir.Equal(v.Expr(), ir.Expr{Const: n})}, blind: true})
				}
			}
			break
		}
	}
	return wishes
}

func (m *machine) equal(x, y value) boolean {
	switch x := x.(type) {
	case integer:
		return m.test(ir.Equal(x.sym, as[integer](y).sym), x.marks|as[integer](y).marks)
	case boolean:
		y := as[boolean](y)
		return boolean{x.is == y.is, slices.Concat(x.holds, y.holds), slices.Concat(x.flips, y.flips), slices.Concat(x.sources, y.sources), x.marks | y.marks}
	case float:
		return m.guess(x.f == as[float](y).f, x, y)
	case text:
		return m.equalTexts(x, as[text](y))
	case slice:
		if x.array == nil && x.present == nil {
			x = as[slice](y)
		}
		b := m.isPresent(x)
		if b.is = !b.is; m.anyOfClass(sourcesOf(x), unsure) {
			b.marks |= ofOutcome
		}
		return b
	case reference:
		return m.equalReferences(x, as[reference](y))
	}
	a, b := as[aggregate](x), as[aggregate](y)
	if s, ok := m.core(a.t).(*types.Struct); ok {
		for i := range s.NumFields() {
			if !m.decide(m.equal(m.read(m.field(a.cell, i)), m.read(m.field(b.cell, i))), i+2) {
				return boolean{}
			}
		}
		return boolean{is: true}
	}
	return as[boolean](m.outcome(m.top().instr, types.Typ[types.Bool], unsure))
}

func (m *machine) equalReferences(x, y reference) boolean {
	if !x.present.is && (y.present.is || x.present.flips == nil) {
		x, y = y, x
	}
	switch {
	case !y.present.is:
		b := x.present
		b.is = !b.is
		return b
	case x.cell != nil && y.cell != nil:
		return boolean{is: x.cell == y.cell}
	case x.dynamic != nil && y.dynamic != nil:
		if !types.Identical(x.dynamic, y.dynamic) {
			return boolean{}
		}
		return m.equal(x.boxed, y.boxed)
	}
	return boolean{is: x.node != nil && x.node == y.node}
}

func (m *machine) equalTexts(x, y text) boolean {
	if x.node == nil {
		x, y = y, x
	}
	b := m.test(ir.Equal(x.length.sym, y.length.sym), 0)
	if y.s == "" && y.length.sym.IsConst() {
		return b
	}
	if b.is, b.sources = x.s == y.s, sourcesOf(x, y); b.is {
		b.flips = []wish{{edits: x.replace(len(x.s), len(x.s), "a")}}
	} else if b.holds = nil; x.node != nil {
		b.flips = []wish{{edits: x.replace(0, len(x.s), y.s)}}
	}
	return b
}
