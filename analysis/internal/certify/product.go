package certify

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// This file multiplies atoms, which is all that bounds the columns that stand for products.

const maxFactors = 120

// takeUpProducts gives the system the products of two atoms that the point violates, among those that
// need no new monomial. It reports whether there are any.
func (s *search) takeUpProducts() (taken bool) {
	isFactor := map[exact.Var]bool{}
	for m, pair := range s.factorsOf {
		if s.reached[m] {
			isFactor[pair[0]], isFactor[pair[1]] = true, true
		}
	}
	if len(isFactor) == 0 {
		return false
	}
	atoms := s.strongest(func(f *formula) bool {
		for x := range f.form.Terms() {
			if !isFactor[x] {
				return false
			}
		}
		return true
	})
	s.steps += len(s.factorsOf) + len(atoms)*len(atoms)/8
	for i, f := range atoms {
		for _, g := range atoms[i:] {
			if form, ok := s.multiply(f.form, g.form, false); ok && form.Eval(s.point).Sign() < 0 {
				s.system.assume(&formula{form: form, products: []product{{one(), []*formula{f, g}}}})
				taken = true
			}
		}
	}
	return taken
}

// strongest returns the nearest of the wanted atoms, and of those in one direction only the strongest.
func (s *search) strongest(wanted func(*formula) bool) (atoms []*formula) {
	indexes := map[string]int{}
	for f := range s.facts {
		if f.kind != atom || f.form.NumTerms() == 0 || !wanted(f) {
			continue
		}
		key := direction(f.form)
		if i, ok := indexes[key]; !ok && len(atoms) < maxFactors {
			indexes[key], atoms = len(atoms), append(atoms, f)
		} else if ok && f.form.Const().Cmp(atoms[i].form.Const()) < 0 {
			atoms[i] = f
		}
	}
	return atoms
}

// missesProduct reports whether the point has a wrong value for some product in view.
func (s *search) missesProduct() bool {
	for m, pair := range s.factorsOf {
		if s.reached[m] && s.point[m].Cmp(s.point[pair[0]].Mul(s.point[pair[1]])) != 0 {
			return true
		}
	}
	return false
}

// helpfulChoice returns a choice whose cases may bound the factors of a product that is wrong at the point.
func (s *search) helpfulChoice() *formula {
	for f := range s.facts {
		if f.kind != anyOf || f.serves == nil || slices.Contains(s.split, f) {
			continue
		}
		x, y := f.serves.x, f.serves.y
		if form, _ := s.multiply(x, y, false); form.Eval(s.point).Cmp(x.Eval(s.point).Mul(y.Eval(s.point))) != 0 {
			return f
		}
	}
	return nil
}
