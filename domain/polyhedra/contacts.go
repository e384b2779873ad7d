package polyhedra

import (
	"slices"

	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// contacts give each inequality a set. If one's set has all that two others have in common,
// it is tight wherever both of them are. A combination has what its two parts have in common.
//
// They only ever rule inequalities out, so a fault here could make a result larger, never smaller.
type contacts struct {
	sets bitset.List

	// If exact is set, the members are all vertices and rays, and the converse holds too.
	exact bool
	count int
	rays  bitset.Set
}

// contactsByOrigin gives each of n rows the set of the others. A combination then
// has the rows that it does not come from, and is tight wherever all the rest are.
func contactsByOrigin(n int) contacts {
	c := contacts{sets: bitset.NewList(bitset.Words(n), 2*n)}
	all := append(make(bitset.Set, 0, 4), make(bitset.Set, bitset.Words(n))...)
	for i := range n {
		all.Add(i)
	}
	for i := range n {
		c.sets.Append(all).Remove(i)
	}
	return c
}

// Listing the generators of the operands pays off only while they are few. These limit those of each, for a row of either.
const (
	generatorsPerRow        = 12
	generatorsPerGenericRow = 32 // where the hull has about as many facets
)

// contactsByGenerators returns exact contacts for the inequalities that lift makes of a and b,
// or none if the operands have too many vertices and rays.
func contactsByGenerators(a, b *matrix.Matrix, generic bool) contacts {
	total := a.Len() + b.Len() + 2
	limit := generatorsPerRow * total
	if generic {
		limit = generatorsPerGenericRow * total
	}
	generators := bitset.NewList(bitset.Words(total+1), 2*total)
	others := append(make(bitset.Set, 0, 4), make(bitset.Set, bitset.Words(total+1))...)
	for side, rows := range [2]*matrix.Matrix{a, b} {
		own, ok := tableau.Incidence(rows, limit)
		if !ok {
			return contacts{}
		}
		// All of the weight is on this operand, so the rows of the other vanish.
		start := side * (a.Len() + 1)
		clear(others)
		for row := range total {
			if row < start || row > start+rows.Len() {
				others.Add(row)
			}
		}
		for g := range own.Len() {
			set := generators.Append(others)
			if set.AddShifted(own.At(g), start); own.At(g).Has(rows.Len()) {
				set.Add(total)
			}
		}
	}
	c := contacts{sets: generators.Transpose(total + 1), exact: true, count: generators.Len()}
	c.rays = slices.Clone(c.sets.At(total))
	c.sets.Filter(func(i int) bool { return i < total })
	return c
}

// generators returns exact contacts as [plp.Projection.Generators], or nil.
func (c *contacts) generators() *bitset.List {
	if !c.exact {
		return nil
	}
	n := c.sets.Len()
	c.sets.Append(c.rays)
	list := c.sets.Transpose(c.count)
	c.sets.Filter(func(i int) bool { return i < n })
	return &list
}

// mayMeet reports whether two of the first n inequalities might meet in a ridge, which lies
// in no third facet and not at infinity. If so, it adds the set of their combination.
func (c *contacts) mayMeet(a, b, n int) bool {
	if c.sets.Len() == 0 {
		return true
	}
	common := append(make(bitset.Set, 0, 16), c.sets.At(a)...)
	common.Intersect(c.sets.At(b))
	if c.exact && common.Within(c.rays) || c.sets.HasSuperset(common, n, a, b) {
		return false
	}
	c.sets.Append(common)
	return true
}

// dropRedundant removes those of two inequalities that are redundant. All others must be needed.
func (e *elimination) dropRedundant(i, j int) {
	rows, c := &e.system.Inequalities, &e.contacts
	verdicts := make([]tableau.Verdict, 0, 64)
	for row := range rows.Len() {
		switch {
		case row != i && row != j:
			verdicts = append(verdicts, tableau.Needed)
		case c.exact && c.sets.HasSuperset(c.sets.At(row), rows.Len(), row, row):
			verdicts = append(verdicts, tableau.Redundant)
		default:
			verdicts = append(verdicts, tableau.Undecided)
		}
	}
	e.sift(verdicts)
}

// sift removes the redundant inequalities. With exact contacts, the undecided ones are all needed.
func (e *elimination) sift(verdicts []tableau.Verdict) {
	if !e.contacts.exact && slices.Contains(verdicts, tableau.Undecided) {
		if e.sifter == nil {
			e.sifter = &tableau.Sifter{Done: e.ctx.Done()}
		}
		e.sifter.Sift(&e.system.Inequalities, matrix.One(), verdicts)
	}
	stays := func(i int) bool { return verdicts[i] != tableau.Redundant }
	e.system.Inequalities.Filter(stays)
	e.contacts.sets.Filter(stays)
}
