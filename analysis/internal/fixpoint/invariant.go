package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// An Invariant holds in every execution at one point of a function. The zero value says nothing.
type Invariant struct {
	domain      *domain
	union       []state
	unreachable bool
	values      []ir.Expr // of a probe
	scratch     ir.Var    // the first of as many variables that the function does not use
}

// Unreachable reports whether no execution gets here.
func (i Invariant) Unreachable() bool { return i.unreachable }

// Proves reports whether c always holds here.
func (i Invariant) Proves(c ir.Constraint) bool {
	return i.unreachable || i.domain != nil && !slices.ContainsFunc(i.union, func(s state) bool { return !i.domain.proves(s, c) })
}

// Given returns the invariant of the executions in which c holds too.
func (i Invariant) Given(c ...ir.Constraint) Invariant {
	if i.domain == nil {
		return i
	}
	var union []state
	for _, s := range i.union {
		s, ok := i.domain.assume(s, c...)
		if ok {
			s, ok = i.domain.reduce(s)
		}
		if ok {
			union = append(union, s)
		}
	}
	i.union, i.unreachable = union, len(union) == 0
	return i
}

// Cases returns conjunctions over the variables of the function, of which one holds here.
func (i Invariant) Cases() []ir.Conj { return i.cases(func(s state) (state, bool) { return s, true }) }

func (i Invariant) cases(view func(state) (state, bool)) (cases []ir.Conj) {
	if i.domain == nil && !i.unreachable {
		return []ir.Conj{nil}
	}
	for _, s := range i.union {
		if s, ok := view(s); ok {
			if c, ok := i.domain.describe(s); ok {
				cases = append(cases, c)
			}
		}
	}
	return cases
}

// Values is Cases for the values of a probe: variable k stands for its value k.
func (i Invariant) Values() []ir.Conj {
	moves := make([]ir.Move, len(i.values))
	for k, e := range i.values {
		moves[k] = ir.Move{Dst: i.scratch + ir.Var(k), Src: e}
	}
	cases := i.cases(func(s state) (_ state, ok bool) {
		if s, ok = i.domain.assign(s, moves...); ok {
			s, ok = i.domain.reduce(s)
		}
		return i.domain.forget(s, func(v ir.Var) bool { return v < i.scratch || int(v-i.scratch) >= len(moves) }), ok
	})
	for k, c := range cases {
		cases[k] = c.Map(func(e ir.Expr) ir.Expr { return e.Rename(func(v ir.Var) ir.Var { return v - i.scratch }) })
	}
	return cases
}
