package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
)

// A Space works on unions of conjunctions over variables that belong to no function.
type Space struct{ unions[numeric.Polyhedron] }

// NewSpace returns a space whose variables have the given ranges.
func NewSpace(ranges []interval.Interval) *Space {
	fn := new(ir.Func)
	for _, r := range ranges {
		fn.NewVar(ir.VarInfo{Range: r})
	}
	meter := numeric.NewMeter(spaceBudget)
	return &Space{unions[numeric.Polyhedron]{numeric.NewPolyhedra(fn, meter), meter}}
}

// Merge returns at most n conjunctions whose union includes that of cases.
func (s *Space) Merge(cases []ir.Conj, n int) []ir.Conj {
	var union []numeric.Polyhedron
	for _, c := range cases {
		if t, ok := s.domain.Assume(s.domain.Top(), c); ok {
			union = s.limit(s.insert(union, t), 2*n)
		}
	}
	return s.describe(s.limit(union, n))
}

// Project returns constraints on the chosen variables that follow from c.
func (s *Space) Project(c ir.Conj, chosen func(ir.Var) bool) ir.Conj {
	t, ok := s.domain.Assume(s.domain.Top(), c)
	if ok {
		t, ok = s.domain.Reduce(s.domain.Forget(t, func(v ir.Var) bool { return !chosen(v) }))
	}
	if !ok {
		return nil
	}
	return s.domain.Describe(t).Linear
}

// Entails reports whether goal holds in each of cases. It may miss that it does.
func (s *Space) Entails(cases []ir.Conj, goal ...ir.Constraint) bool {
	for _, c := range cases {
		t, ok := s.domain.Assume(s.domain.Top(), c)
		if ok && slices.ContainsFunc(goal, func(k ir.Constraint) bool { return !s.domain.Entails(t, k, numeric.Thorough) }) {
			return false
		}
	}
	return true
}
