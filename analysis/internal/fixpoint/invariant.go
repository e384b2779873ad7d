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
