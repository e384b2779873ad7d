// Package rays finds the lines and extreme rays of a cone that is given by constraints.
// By duality that also gives the facets of a cone that is given by generators.
//
// It uses double description, as in Fukuda and Prodon, "Double description method revisited":
// the rows cut the cone one at a time, and each edge that a row crosses gives a new ray.
package rays

import (
	"math/bits"

	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
)

// A Cone is the vectors at which all equalities are zero and no inequality is negative. Both have one width.
type Cone struct{ Equalities, Inequalities *matrix.Matrix }

// Progress measures a search. It is the same on every run.
type Progress struct {
	Work int64 // in units of a few machine instructions
	Rays int   // the most that the best order of the rows has needed at once
	Rows int   // how many inequalities it has applied
}

// A Description holds the generators of a cone.
type Description struct{ sweep *sweep }

// Describe finds the generators of c. It calls proceed often, and gives up if that returns false.
func (c Cone) Describe(proceed func(Progress) bool) (d Description, ok bool) {
	r := race{cone: c, proceed: proceed}
	d.sweep, ok = r.run()
	return d, ok
}

// Generators returns a basis of the lines, and one vector on each extreme ray modulo those. It uses d up.
func (d Description) Generators() (lines, rays matrix.Matrix) {
	s := d.sweep
	s.coordinates.Filter(func(slot int) bool { return s.rays[slot].death != none })
	s.coordinates.Narrow(s.rows.exact.Width())
	s.lines.Narrow(s.rows.exact.Width())
	return s.lines, s.coordinates
}

// Incidence returns, for each extreme ray, the inequalities that are zero on it.
func (d Description) Incidence() bitset.List {
	s := d.sweep
	sets := bitset.NewList(bitset.Words(len(s.origin)), s.alive)
	for _, r := range s.rays {
		if r.death == none {
			continue
		}
		set := sets.Append(nil)
		for row := range r.zeroRows {
			set.Add(s.origin[row])
		}
	}
	return sets
}

// Facets reports for each inequality whether it gives a facet. It fails if one is zero on the
// whole cone, or if the cone is a single ray. No inequality may be a multiple of another.
//
// Soundness: a face is the sum of the rays in it, so a row gives a facet exactly if no other is zero on all its rays.
func (d Description) Facets() (isFacet []bool, ok bool) {
	s := d.sweep
	if s.alive < 2 {
		return nil, false
	}
	around, counts := make([][]patch, len(s.origin)), make([]int, len(s.origin))
	for _, r := range s.rays {
		for row := range r.zeroRows {
			if counts[row]++; counts[row] == 1 {
				around[row] = append(around[row], r.zeros...)
			} else {
				around[row] = intersect(around[row][:0], around[row], r.zeros)
			}
		}
	}
	isFacet = make([]bool, len(s.origin))
	for row, others := range around {
		if counts[row] == s.alive {
			return nil, false
		}
		isFacet[s.origin[row]] = len(others) == 1 && bits.OnesCount64(others[0].rows) == 1
	}
	return isFacet, true
}
