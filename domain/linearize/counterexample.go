package linearize

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// evidentlyFalse looks for a rational point at which the facts hold and target is negative.
// If there is one, no products can add up to target, and the search for them can stop.
func (s *stock) evidentlyFalse(target exact.Polynomial) bool {
	// The margin turns "negative" into a closed condition.
	facts := []Hypothesis{{Poly: exact.NewRat(-1, 1024).Polynomial().Sub(target)}}
	for _, f := range s.factors {
		if f.square == nil {
			facts = append(facts, Hypothesis{f.poly, f.equality})
		}
	}
	// Variables that differ, both ways round; then the ends of their ranges.
	for _, offsets := range [][]int64{{2, 5, 11, 23}, {23, 11, 5, 2}, {0}, {1 << 62}} {
		if satisfiable(slices.Clone(facts), offsets) {
			return true
		}
	}
	return false
}

// satisfiable fixes variables, at each of the offsets into their ranges in turn, until the facts are
// affine, and reports whether those have a solution.
func satisfiable(facts []Hypothesis, offsets []int64) bool {
	for turn := 0; ; turn++ {
		v, nonlinear := mostMultiplied(facts)
		l := newLinearPart(facts, []exact.Var{v})
		if _, contradictory := l.contradiction(); contradictory || !nonlinear {
			return !contradictory
		}
		fixed := l.span(v).within(exact.NewRat(offsets[turn%len(offsets)], 1)).Polynomial()
		for i := range facts {
			facts[i].Poly = facts[i].Poly.Substitute(v, fixed)
		}
	}
}

// within returns the value at an offset from an end of s, or the other end if that comes first.
func (s span) within(offset exact.Rat) exact.Rat {
	if !s.lower.exists {
		return s.upper.value.Sub(offset)
	}
	value := s.lower.value.Add(offset)
	if s.upper.exists && value.Cmp(s.upper.value) > 0 {
		return s.upper.value
	}
	return value
}

func mostMultiplied(facts []Hypothesis) (best exact.Var, ok bool) {
	var vars []exact.Var
	for _, f := range facts {
		vars = append(vars, multipliedVars(f.Poly)...)
	}
	slices.Sort(vars)
	most := 0
	for _, v := range slices.Compact(vars) {
		n := 0
		for _, f := range facts {
			n += productsWith(f.Poly, v)
		}
		if n > most {
			best, most = v, n
		}
	}
	return best, most > 0
}
