package search

import (
	"math"
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// A word is bytes that lie side by side in the input, and that a form adds up to one number.
type word struct {
	digits []*run.Atom // the lowest first
	unit   int64       // the coefficient of the lowest
}

// wordsOf returns the words of two bytes or more in a form.
func wordsOf(f *run.Form, isFree func(*run.Atom) bool) (words []word) {
	terms := f.All()
	if len(terms) < 2 {
		return nil
	}
	isDigit := func(a *run.Atom) bool { return a.Limits == run.Range{Lo: 0, Hi: math.MaxUint8} && isFree(a) }
	neighbour := func(t run.Term, isHigher bool) int {
		return slices.IndexFunc(terms, func(u run.Term) bool {
			isNext := isHigher && u.Coeff == t.Coeff<<8 || !isHigher && t.Coeff == u.Coeff<<8
			distance := u.Atom.Offset - t.Atom.Offset
			return isNext && isDigit(u.Atom) && u.Atom.Node == t.Atom.Node && -1 <= distance && distance <= 1
		})
	}
	for i, t := range terms {
		if !isDigit(t.Atom) || neighbour(t, false) >= 0 {
			continue
		}
		w := word{unit: t.Coeff}
		for ; i >= 0 && len(w.digits) < 8; i = neighbour(terms[i], true) {
			w.digits = append(w.digits, terms[i].Atom)
		}
		if len(w.digits) > 1 {
			words = append(words, w)
		}
	}
	return words
}

func (w word) value() (n uint64) {
	for i, digit := range w.digits {
		n |= uint64(digit.Value) << (8 * i)
	}
	return n
}

// set returns the changes that make w the low bytes of n.
func (w word) set(n uint64) (changes []change) {
	for i, digit := range w.digits {
		to := int64(n >> (8 * i) & 0xff)
		changes = append(changes, change{digit, to, run.Only(to)})
	}
	return changes
}

// moved returns the least change of w that makes a fact with some value hold, and whether w has room for that.
func (w word) moved(f fact, value int64) ([]change, bool) {
	distance := int64(1)
	if f.relation != run.NonZero {
		distance = floorDiv(-value, w.unit)
		if value%w.unit != 0 && w.unit > 0 {
			distance++
		}
	}
	n := w.value() + uint64(distance)
	hasWrapped := distance < 0 && n > w.value() || len(w.digits) < 8 && n>>(8*len(w.digits)) != 0
	return w.set(n), !hasWrapped
}
