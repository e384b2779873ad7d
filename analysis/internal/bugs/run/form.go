package run

import (
	"iter"
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// An Atom is a number that a run does not compute linearly from others.
type Atom struct {
	ID     int32 // counts the atoms of a run
	Kind   AtomKind
	Value  int64 // the bits of a float
	Limits Range

	Node   *Node // the part of the input that it is, if any
	Offset int   // of a Byte in the text of its Node

	Span Span // of the piece of text whose length it is, if it has a node

	Sources []*Form         // what it is computed from
	At      ssa.Instruction // what made it

	// Steer, if set, lists ways to bring an atom that is no part of the input into a range.
	Steer func(want Range) []Way

	form Form
	term [1]Term
}

// An AtomKind says what sort of number an atom is.
type AtomKind uint8

// The kinds of atom. Those from Round on are marks: they never change, and only record something about a number.
const (
	Number   AtomKind = iota // an integer, float or boolean of the input
	Length                   // of a text, list or map of the input
	Byte                     // a byte or rune in a text of the input
	Presence                 // 1 if a part of the input is not nil, or has the type that was asked for
	Spare                    // capacity of the input beyond its length

	Result   // what a library function has found, such as a position or a count of pieces
	Parsed   // a number that a library function has read from text
	Quotient // of a division or shift, or the whole part of a float
	Derived  // any other function of its sources

	Round      // the number is a variable of a loop
	Kept       // an earlier call has left it in memory
	Wrapped    // it has wrapped in a small or unsigned type
	Overflowed // it has wrapped in int or int64
)

// IsMark reports whether atoms of this kind stand for no quantity.
func (k AtomKind) IsMark() bool { return k >= Round }

// A Range is the integers from Lo to Hi inclusive.
type Range struct{ Lo, Hi int64 }

// Everything returns the range of int64.
func Everything() Range { return Range{math.MinInt64, math.MaxInt64} }

// Only returns the range that holds just n.
func Only(n int64) Range { return Range{n, n} }

// Has reports whether n is in r.
func (r Range) Has(n int64) bool { return r.Lo <= n && n <= r.Hi }

// Nearest returns the member of r that is nearest to n.
func (r Range) Nearest(n int64) int64 { return min(max(n, r.Lo), r.Hi) }

// A Way is a change of the input: some edits, and some numbers that are to be brought to other values.
type Way struct {
	Edits []Edit
	Goals []Goal
}

// A Goal asks for a number of a run to be Want.
type Goal struct {
	Of   Value
	Want int64
}

// ByEdits returns the way that makes some edits.
func ByEdits(edits ...Edit) Way { return Way{Edits: edits} }

// ByGoal returns the way that brings a number to another value.
func ByGoal(of Value, want int64) Way { return Way{Goals: []Goal{{of, want}}} }

// Ways lists changes of the input that may bring a into a range.
func (a *Atom) Ways(want Range) []Way {
	n := want.Nearest(a.Value)
	switch {
	case a.Steer != nil:
		return a.Steer(want)
	case a.Node == nil:
		return nil
	case a.Kind == Byte:
		return []Way{ByEdits(Splice(a.Node, a.Offset, a.Offset+1, string([]byte{byte(n)})))}
	case a.Kind == Length:
		return []Way{ByEdits(Resize(a.Node, n))}
	case a.Kind == Presence:
		return []Way{ByEdits(Set(a.Node, a.Node.settingFor(n != 0)))}
	}
	return []Way{ByEdits(Set(a.Node, n))}
}

// CanSteer reports whether a may have any [Atom.Ways].
func (a *Atom) CanSteer() bool { return a.Steer != nil || a.Node != nil && !a.Kind.IsMark() }

// A Form is the part of a number that varies: the number changes by Coeff for each unit of an atom.
// It is immutable, and nil for a constant. Adding a constant to a number leaves its form as it is.
type Form struct {
	Terms []Term // by the ID of their atoms

	varies     bool // it has an atom other than the mark of a loop
	hasContent bool // it has one that is neither a mark nor a length
}

// A Term is a multiple of an atom.
type Term struct {
	Atom  *Atom
	Coeff int64
}

// maxTerms is how many terms a number keeps apart. A word of eight bytes needs room for some marks.
const maxTerms = 14

// Varies reports whether f depends on the input, or on the state that earlier calls have left.
func (f *Form) Varies() bool { return f != nil && f.varies }

// All returns the terms of f, which may be nil.
func (f *Form) All() []Term {
	if f == nil {
		return nil
	}
	return f.Terms
}

// Coeff returns the coefficient of a in f.
func (f *Form) Coeff(a *Atom) int64 {
	for _, t := range f.All() {
		if t.Atom == a {
			return t.Coeff
		}
	}
	return 0
}

// Sole returns the one atom of f that is not a mark, if its coefficient is 1.
func (f *Form) Sole() (sole *Atom) {
	for _, t := range f.All() {
		if t.Atom.Kind.IsMark() {
			continue
		} else if sole != nil || t.Coeff != 1 {
			return nil
		}
		sole = t.Atom
	}
	return sole
}

// Without returns f less the terms of some atoms.
func (f *Form) Without(dropped func(*Atom) bool) *Form {
	for _, t := range f.All() {
		if dropped(t.Atom) {
			f = Combine(1, f, -t.Coeff, &t.Atom.form)
		}
	}
	return f
}

// Form returns that of the number which a is.
func (a *Atom) Form() *Form { return &a.form }

// Atoms yields each atom of some forms, and each that those are computed from, once.
func Atoms(forms ...*Form) iter.Seq[*Atom] {
	return func(yield func(*Atom) bool) {
		seen, pending := map[*Atom]bool{}, slices.Clone(forms)
		for i := 0; i < len(pending); i++ {
			for _, t := range pending[i].All() {
				if seen[t.Atom] {
					continue
				} else if !yield(t.Atom) {
					return
				}
				seen[t.Atom], pending = true, append(pending, t.Atom.Sources...)
			}
		}
	}
}

// Combine returns j*a + k*b. Coefficients wrap.
func Combine(j int64, a *Form, k int64, b *Form) *Form {
	switch {
	case b == nil && (j == 1 || a == nil):
		return a
	case a == nil && k == 1:
		return b
	case a == b && j == -k:
		return nil
	}
	x, y := a.All(), b.All()
	sum := newForm(len(x) + len(y))
	for len(x) > 0 || len(y) > 0 {
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].Atom.ID < y[0].Atom.ID:
			sum.add(x[0].Atom, j*x[0].Coeff)
			x = x[1:]
		case len(x) == 0 || y[0].Atom.ID < x[0].Atom.ID:
			sum.add(y[0].Atom, k*y[0].Coeff)
			y = y[1:]
		default:
			sum.add(x[0].Atom, j*x[0].Coeff+k*y[0].Coeff)
			x, y = x[1:], y[1:]
		}
	}
	if len(sum.Terms) == 0 {
		return nil
	}
	return sum
}

// newForm makes room for some terms, for few of them in one allocation.
func newForm(terms int) *Form {
	if terms > 2 {
		return &Form{Terms: make([]Term, 0, terms)}
	}
	small := new(struct {
		Form
		room [2]Term
	})
	small.Terms = small.room[:0]
	return &small.Form
}

func (f *Form) add(a *Atom, coeff int64) {
	if coeff != 0 {
		f.Terms = append(f.Terms, Term{a, coeff})
		f.varies = f.varies || a.Kind != Round
		f.hasContent = f.hasContent || !a.Kind.IsMark() && a.Kind != Length && a.Kind != Result
	}
}

// stepsPerAtom is what an atom costs, in instructions.
const stepsPerAtom = 3

// NewAtom returns a number that is an atom of its own.
func (m *Machine) NewAtom(kind AtomKind, n int64, limits Range, sources ...*Form) (Value, *Atom) {
	a := &Atom{ID: m.atoms, Kind: kind, Value: n, Limits: limits, At: m.At()}
	m.atoms++
	m.steps += stepsPerAtom
	for _, source := range sources {
		if source != nil {
			a.Sources = append(a.Sources, source)
		}
	}
	a.form.Terms = a.term[:0]
	a.form.add(a, 1)
	return Value{N: n, Form: &a.form}, a
}

// Steered returns a number that is an atom of its own, with the ways to change it.
func (m *Machine) Steered(kind AtomKind, n int64, limits Range, steer func(Range) []Way, sources ...*Form) Value {
	v, a := m.NewAtom(kind, n, limits, sources...)
	a.Steer = steer
	return v
}

// marked returns v with a new mark.
func (m *Machine) marked(v Value, kind AtomKind) Value {
	mark, _ := m.NewAtom(kind, v.N, Only(v.N))
	v.Form = m.combine(1, v.Form, 1, mark.Form)
	return v
}

// combine is Combine, but makes an atom of a form that has grown too long.
func (m *Machine) combine(j int64, a *Form, k int64, b *Form) *Form {
	sum := Combine(j, a, k, b)
	if sum != nil && len(sum.Terms) > maxTerms {
		whole, _ := m.NewAtom(Derived, 0, Everything(), sum)
		return whole.Form
	}
	return sum
}
