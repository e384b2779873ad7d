package certify

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// This file multiplies atoms, which is all that bounds the columns that stand for products.

const maxFactors = 80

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
	// Of the atoms in one direction, only the strongest is worth multiplying.
	var atoms []*formula
	strongest := map[string]int{}
	for f := range s.facts {
		usable := f.kind == atom && f.form.NumTerms() > 0 && len(atoms) < maxFactors
		for x := range f.form.Terms() {
			usable = usable && isFactor[x]
		}
		if !usable {
			continue
		}
		if i, ok := strongest[direction(f.form)]; !ok {
			strongest[direction(f.form)], atoms = len(atoms), append(atoms, f)
		} else if f.form.Const().Cmp(atoms[i].form.Const()) < 0 {
			atoms[i] = f
		}
	}
	s.steps += len(s.factorsOf) + len(atoms)*len(atoms)/8
	for i, f := range atoms {
		for _, g := range atoms[i:] {
			if form, ok := s.multiply(f.form, g.form, false); ok && form.Eval(s.point).Sign() < 0 {
				s.system.assume(&formula{form: form, products: []product{{exact.NewInt(1), []*formula{f, g}}}})
				taken = true
			}
		}
	}
	return taken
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
