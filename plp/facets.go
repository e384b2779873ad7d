package plp

import "github.com/polyan/polyan/internal/lp/matrix"

// A facetSet finds repeats among some rows of a matrix. It searches a few in order, and many by a map.
type facetSet struct {
	few  []int
	many map[string]bool
}

const fewFacets = 16

func (s *facetSet) clear() { s.few, s.many = s.few[:0], nil }

// add reports whether the one row of facet is new. If so, the caller must append it to facets.
func (s *facetSet) add(facets, facet *matrix.Matrix) bool {
	for _, i := range s.few {
		if facets.Compare(i, facet, 0, 0) == 0 {
			return false
		}
	}
	if len(s.few) < fewFacets {
		s.few = append(s.few, facets.Len())
		return true
	}
	key := facet.AppendKey(make([]byte, 0, 128), 0)
	if s.many[string(key)] {
		return false
	} else if s.many == nil {
		s.many = map[string]bool{}
	}
	s.many[string(key)] = true
	return true
}
