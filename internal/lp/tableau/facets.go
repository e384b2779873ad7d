package tableau

import "github.com/polyan/polyan/internal/lp/rays"

// manyFacets is the number from which a system may be quicker to judge by its generators.
const manyFacets = 256

// judgeByGenerators settles all verdicts on coprime rows that can all be positive at once, if they have few vertices, and
// reports whether it did. It gives up long before raytracing would be done.
func (s *sieve) judgeByGenerators() bool {
	var ids []int
	system := NewSystem(len(s.columns), 0, len(s.verdicts))
	for i, verdict := range s.verdicts {
		if verdict != Redundant {
			ids = append(ids, i)
			system.Inequalities.AppendColumns(s.rows, i, s.columns)
		}
	}
	n, done := len(ids), s.Done
	allowance := 3 * int64(n) * int64(n) * int64(len(s.columns))
	d, ok := system.cone().Describe(func(p rays.Progress) bool {
		return p.Work < allowance && p.Rays <= 4*p.Rows+manyFacets && !closed(done)
	})
	if !ok {
		return false
	}
	isFacet, ok := d.Facets()
	if !ok {
		return false
	}
	for k, i := range ids {
		if s.verdicts[i] = Needed; !isFacet[k] {
			s.drop(i)
		}
	}
	return true
}
