package numeric

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// A Congruent is a state of another domain, less the points that break some linear congruences.
type Congruent[S any] struct {
	base S
	lattice
}

// Congruences adds linear congruences to a domain, after Granger, "Static Analysis of Linear Congruence Equalities
// among Variables of a Program". All their moduli divide one number, so that every chain of joins ends.
type Congruences[S any] struct {
	base     Domain[S]
	meter    *Meter
	divisors []int64 // of the modulus but 1, from the greatest down
	top      lattice
}

// MaxModulus keeps the product of two coefficients within an int64, and the divisors of a modulus few.
const MaxModulus = 1 << 16

// NewCongruences returns the domain for a modulus from 1, which adds nothing, to MaxModulus.
func NewCongruences[S any](base Domain[S], meter *Meter, modulus int64) Learner[Congruent[S]] {
	d := &Congruences[S]{base: base, meter: meter, top: lattice{modulus: modulus}}
	for n := modulus; n > 1; n-- {
		if modulus%n == 0 {
			d.divisors = append(d.divisors, n)
		}
	}
	return d
}

func baseOf[S any](s Congruent[S]) S { return s.base }

// class returns a step and a remainder such that e - remainder is a multiple of the step. The step may be 1.
func (d *Congruences[S]) class(l lattice, e ir.Expr) (step, remainder int64) {
	for _, n := range d.divisors {
		if scaled, ok := l.value(l.rowOf(e, l.modulus/n)); ok && scaled%(l.modulus/n) == 0 {
			return n, scaled / (l.modulus / n)
		}
	}
	return 1, 0
}

// round moves the ends of r, a range of e, inward to the nearest values that e can have.
func (d *Congruences[S]) round(l lattice, e ir.Expr, r interval.Interval) interval.Interval {
	step, remainder := d.class(l, e)
	below := func(n interval.Int) interval.Int {
		return n.Plus(-remainder).Floor(step).Mul(interval.FromInt64(step)).Plus(remainder)
	}
	return interval.Interval{Lo: below(r.Lo.Plus(step - 1)), Hi: below(r.Hi)}
}

func (d *Congruences[S]) Top() Congruent[S] { return Congruent[S]{d.base.Top(), d.top} }

// Assume tightens inequalities: what is not negative is at least its remainder.
func (d *Congruences[S]) Assume(s Congruent[S], constraints ir.Conj) (_ Congruent[S], ok bool) {
	tightened := slices.Clone(constraints)
	for i, c := range constraints {
		if c.Relation == ir.Zero {
			d.meter.Steps += len(s.rows)
			s.lattice = s.with(s.rowOf(c.Expr, 1))
		} else if c.Relation == ir.NonNegative {
			_, remainder := d.class(s.lattice, c.Expr)
			tightened[i].Expr = c.Plus(-remainder)
		}
	}
	if s.isEmpty() {
		return s, false
	}
	s.base, ok = d.base.Assume(s.base, tightened)
	return s, ok
}

func (d *Congruences[S]) Learn(s Congruent[S], facts Facts) (Congruent[S], bool) {
	for _, c := range facts.Congruences {
		common, _ := c.Modulus.Exact().GCD(exact.NewInt(s.modulus)).Int64()
		s.lattice = s.with(s.rowOf(c.Expr, s.modulus/common))
	}
	return s, !s.isEmpty()
}

func (d *Congruences[S]) Clamp(s Congruent[S], e ir.Expr, r interval.Interval) (_ Congruent[S], ok bool) {
	s.base, ok = d.base.Clamp(s.base, e, r)
	return s, ok
}

func (d *Congruences[S]) Assign(s Congruent[S], moves []ir.Move) (_ Congruent[S], ok bool) {
	d.meter.Steps += len(s.rows)
	s.lattice = s.assign(func(v ir.Var) bool { return ir.Sets(moves, v) }, moves)
	s.base, ok = d.base.Assign(s.base, moves)
	return s, ok
}

func (d *Congruences[S]) Forget(s Congruent[S], chosen func(ir.Var) bool) Congruent[S] {
	return Congruent[S]{d.base.Forget(s.base, chosen), s.assign(chosen, nil)}
}

func (d *Congruences[S]) Reduce(s Congruent[S]) (_ Congruent[S], ok bool) {
	s.base, ok = d.base.Reduce(s.base)
	return s, ok
}

func (d *Congruences[S]) Meet(a, b Congruent[S]) (s Congruent[S], ok bool) {
	s.lattice = a.with(b.rows...)
	s.base, ok = d.base.Meet(a.base, b.base)
	return s, ok && !s.isEmpty()
}

func (d *Congruences[S]) joinAll(l lattice, states ...Congruent[S]) lattice {
	for _, s := range states {
		d.meter.Steps += len(l.rows) + len(s.rows)
		l = l.join(s.lattice)
	}
	return l
}

func (d *Congruences[S]) Join(a, b Congruent[S]) Congruent[S] {
	return Congruent[S]{d.base.Join(a.base, b.base), d.joinAll(a.lattice, b)}
}

func (d *Congruences[S]) Widen(old Congruent[S], next []Congruent[S], round int, likely *Thresholds) Congruent[S] {
	return Congruent[S]{d.base.Widen(old.base, project(next, baseOf), round, likely), d.joinAll(old.lattice, next...)}
}

func (d *Congruences[S]) Narrow(s Congruent[S], arrivals []Congruent[S]) (_ Congruent[S], ok bool) {
	s.base, ok = d.base.Narrow(s.base, project(arrivals, baseOf))
	return s, ok
}

func (d *Congruences[S]) Includes(a, b Congruent[S]) bool {
	return a.includes(b.lattice) && d.base.Includes(a.base, b.base)
}

// Entails weakens an inequality as far as the greatest negative value that its left side can have.
func (d *Congruences[S]) Entails(s Congruent[S], c ir.Constraint, depth Depth) bool {
	if depth == Glance {
		return d.base.Entails(s.base, c, depth)
	}
	step, remainder := d.class(s.lattice, c.Expr)
	switch {
	case c.Relation == ir.NonZero && remainder != 0:
		return true
	case c.Relation == ir.NonNegative:
		c.Expr = c.Plus(step - remainder - 1)
	case c.Relation == ir.Zero && step > 1:
		return d.Entails(s, ir.Constraint{Expr: c.Expr}, depth) && d.Entails(s, ir.Constraint{Expr: c.Neg()}, depth)
	}
	return d.base.Entails(s.base, c, depth)
}

func (d *Congruences[S]) Bounds(s Congruent[S], e ir.Expr, depth Depth) interval.Interval {
	r := d.base.Bounds(s.base, e, depth)
	if depth == Glance || r.IsEmpty() {
		return r
	}
	return d.round(s.lattice, e, r)
}

// Describe leaves out the congruences that are equalities in the other domain.
func (d *Congruences[S]) Describe(s Congruent[S]) Facts {
	facts, known := d.base.Describe(s.base), d.top
	for _, c := range facts.Linear {
		if c.Relation == ir.Zero {
			known = known.with(known.rowOf(c.Expr, 1))
		}
	}
	for _, r := range s.rows {
		if remainder, ok := known.value(r); !ok || remainder != 0 {
			facts.Congruences = append(facts.Congruences, s.congruence(r))
		}
	}
	return facts
}

func (d *Congruences[S]) Distance(a, b Congruent[S]) int { return d.base.Distance(a.base, b.base) }

// project returns one part of each of some states.
func project[S, Part any](states []S, part func(S) Part) []Part {
	parts := make([]Part, len(states))
	for i, s := range states {
		parts[i] = part(s)
	}
	return parts
}
