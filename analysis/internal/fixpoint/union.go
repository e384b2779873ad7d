package fixpoint

import (
	"math"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
)

// unions works on lists of states, each of which stands for the points of all its members.
type unions[S any] struct {
	domain numeric.Domain[S]
	meter  *numeric.Meter
}

// insert adds s to a union, unless a member includes it, and drops the members that it includes.
func (u unions[S]) insert(union []S, s S) []S {
	if u.covers(union, s) {
		return union
	}
	return append(slices.DeleteFunc(union, func(t S) bool { return u.domain.Includes(s, t) }), s)
}

// covers reports whether one member of a union includes s.
func (u unions[S]) covers(union []S, s S) bool {
	return slices.ContainsFunc(union, func(t S) bool { return u.domain.Includes(t, s) })
}

// limit joins the most similar members of a union until at most n are left. It takes ownership of union.
func (u unions[S]) limit(union []S, n int) []S {
	if u.meter.OverBudget() {
		n = 1
	}
	for len(union) > n {
		first, second := u.mostSimilar(union[:min(len(union), maxCompared)])
		joined := u.domain.Join(union[first], union[second])
		union = u.insert(slices.Delete(slices.Delete(union, second, second+1), first, first+1), joined)
	}
	return union
}

func (u unions[S]) mostSimilar(union []S) (first, second int) {
	first, second, least := 0, 1, math.MaxInt
	for j := 1; j < len(union) && len(union) > 2; j++ {
		for i := range j {
			if cost := u.domain.Distance(union[i], union[j]); cost < least {
				first, second, least = i, j, cost
			}
		}
	}
	return first, second
}

// forgetAll forgets variables in each member, and drops those that this makes superfluous. It takes ownership of union.
func (u unions[S]) forgetAll(union []S, chosen func(ir.Var) bool) []S {
	result := union[:0]
	for _, s := range union {
		result = u.insert(result, u.domain.Forget(s, chosen))
	}
	return result
}

// meeting returns the parts of the members that meet c.
func (u unions[S]) meeting(union []S, c ir.Conj) (parts []S) {
	for _, s := range union {
		s, ok := u.domain.Assume(s, c)
		if ok {
			s, ok = u.domain.Reduce(s)
		}
		if ok {
			parts = append(parts, s)
		}
	}
	return parts
}

// allEntail reports whether each member meets c.
func (u unions[S]) allEntail(union []S, c ir.Constraint) bool {
	return !slices.ContainsFunc(union, func(s S) bool { return !u.domain.Entails(s, c, numeric.Thorough) })
}

// describe returns a conjunction for each member that has points.
func (u unions[S]) describe(union []S) (cases []ir.Conj) {
	for _, s := range union {
		if s, ok := u.domain.Reduce(s); ok {
			cases = append(cases, u.domain.Describe(s).Linear)
		}
	}
	return cases
}
