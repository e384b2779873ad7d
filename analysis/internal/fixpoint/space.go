package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A Space works on unions of conjunctions over variables that belong to no function.
type Space struct{ domain }

// NewSpace returns a space whose variables have the given ranges.
func NewSpace(ranges []interval.Interval) *Space {
	fn := new(ir.Func)
	for _, r := range ranges {
		fn.NewVar(ir.VarInfo{Range: r})
	}
	s := &Space{domain{fn: fn, relational: true, budget: spaceBudget}}
	s.solver.MaxSteps = maxBases
	return s
}

// Merge returns at most n conjunctions whose union includes that of cases.
func (s *Space) Merge(cases []ir.Conj, n int) (merged []ir.Conj) {
	var union []state
	for _, c := range cases {
		if t, ok := s.assume(s.top(), c...); ok {
			union = s.limit(s.insert(union, t), 2*n)
		}
	}
	for _, t := range s.limit(union, n) {
		if c, ok := s.describe(t); ok {
			merged = append(merged, c)
		}
	}
	return merged
}

// Project returns constraints on the chosen variables that follow from c.
func (s *Space) Project(c ir.Conj, chosen func(ir.Var) bool) (projected ir.Conj) {
	if t, ok := s.assume(s.top(), c...); ok {
		projected, _ = s.describe(s.forget(t, func(v ir.Var) bool { return !chosen(v) }))
	}
	return projected
}

// Entails reports whether goal holds in each of cases. It may miss that it does.
func (s *Space) Entails(cases []ir.Conj, goal ...ir.Constraint) bool {
	for _, c := range cases {
		if t, ok := s.assume(s.top(), c...); ok && slices.ContainsFunc(goal, func(k ir.Constraint) bool { return !s.proves(t, k) }) {
			return false
		}
	}
	return true
}

// describe returns constraints that hold throughout s, or false if it has no points.
func (d *domain) describe(s state) (c ir.Conj, ok bool) {
	if s, ok = d.reduce(s); !ok {
		return nil, false
	}
	for _, k := range s.box.bounds {
		v, declared := k.v.Expr(), s.box.vars[k.v].Range
		if k.IsPoint() {
			c = append(c, ir.Equal(v, ir.Expr{Const: k.Lo}))
			continue
		}
		if k.Lo != declared.Lo {
			c = append(c, ir.LessEq(ir.Expr{Const: k.Lo}, v))
		}
		if k.Hi != declared.Hi {
			c = append(c, ir.LessEq(v, ir.Expr{Const: k.Hi}))
		}
	}
	for _, k := range conj(s.poly, d.variable) {
		if !s.box.entails(k) {
			c = append(c, k)
		}
	}
	return c, true
}
