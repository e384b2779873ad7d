package sos

import (
	"bytes"
	"slices"
)

// A group is some variables in increasing order.
type group []byte

func (g group) includes(h group) bool {
	return !slices.ContainsFunc(h, func(v byte) bool { return bytes.IndexByte(g, v) < 0 })
}

func union(groups ...group) group {
	all := slices.Concat(groups...)
	slices.Sort(all)
	return slices.Compact(all)
}

// cliques returns groups such that each of the given ones lies in one of them. They are the maximal cliques of a
// chordal graph, found by eliminating a variable with the fewest neighbours each time, so the hierarchy still converges.
func cliques(groups []group) (found []group) {
	var neighbours [256]group
	for _, g := range groups {
		for _, v := range g {
			neighbours[v] = union(neighbours[v], g)
		}
	}
	for left := union(groups...); len(left) > 0; {
		v := slices.MinFunc(left, func(a, b byte) int { return len(neighbours[a]) - len(neighbours[b]) })
		clique, isV := neighbours[v], func(w byte) bool { return w == v }
		if !slices.ContainsFunc(found, func(g group) bool { return g.includes(clique) }) {
			found = append(found, clique)
		}
		for _, w := range clique {
			neighbours[w] = slices.DeleteFunc(union(neighbours[w], clique), isV)
		}
		left = slices.DeleteFunc(left, isV)
	}
	return found
}
