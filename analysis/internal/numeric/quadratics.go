package numeric

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// A Quadratic is a state of another domain, less the points at which some polynomials of degree 2 are not zero.
type Quadratic[S any] struct {
	base  S
	zeros []exact.Polynomial // over the variables of the function, as from [ir.Expr.Polynomial]
	idle  int                // rounds of widening that changed only zeros
}

// Quadratics adds equalities of degree 2 to a domain, which keeps the linear ones. It is Karr's analysis
// with a coordinate for each monomial, as in Müller-Olm and Seidl, "A Note on Karr's Algorithm".
type Quadratics[S any] struct {
	base    Learner[S]
	meter   *Meter
	vars    []ir.VarInfo
	tracked ir.VarSet // nil if there are none
}

// NewQuadratics returns the domain of the equalities among the tracked variables of fn. With nil it adds nothing.
func NewQuadratics[S any](base Learner[S], fn *ir.Func, meter *Meter, tracked ir.VarSet) Learner[Quadratic[S]] {
	return &Quadratics[S]{base, meter, fn.Vars, tracked}
}

func (s Quadratic[S]) under() S { return s.base }

func (s Quadratic[S]) mentions(chosen func(ir.Var) bool) bool {
	return slices.ContainsFunc(s.zeros, func(p exact.Polynomial) bool { return mentions(p, chosen) })
}

func (d *Quadratics[S]) isUntracked(v ir.Var) bool { return int(v) < len(d.vars) && !d.tracked.Has(v) }

// linear returns the equalities among tracked variables that follow from a state of the other domain, and from more.
func (d *Quadratics[S]) linear(s S, more ...exact.Polynomial) []exact.Polynomial {
	for _, c := range d.base.Describe(s).Linear {
		if c.Relation == ir.Zero {
			more = append(more, c.Polynomial())
		}
	}
	d.meter.Steps += 2 + len(more)
	rank := first(d.isUntracked)
	return spanOf(more, rank).below(rank, rankOfChosen)
}

// eliminate returns what follows from zeros and some linear equalities without the chosen variables.
func (d *Quadratics[S]) eliminate(zeros, linear []exact.Polynomial, chosen func(ir.Var) bool) []exact.Polynomial {
	d.meter.Steps += len(zeros) * (len(zeros) + len(linear))
	rank := first(chosen)
	return spanOf(spanOf(linear, rank).substituteAll(zeros), rank).below(rank, rankOfChosen)
}

func (d *Quadratics[S]) Top() Quadratic[S] { return Quadratic[S]{base: d.base.Top()} }

func (d *Quadratics[S]) Assume(s Quadratic[S], c ir.Conj) (_ Quadratic[S], ok bool) {
	s.base, ok = d.base.Assume(s.base, c)
	return s, ok
}

func (d *Quadratics[S]) Learn(s Quadratic[S], facts Facts) (_ Quadratic[S], ok bool) {
	for _, p := range facts.Zeros {
		if d.tracked != nil && p.Degree() == 2 && !mentions(p, d.isUntracked) {
			s.zeros = append(slices.Clip(s.zeros), p)
		}
	}
	s.base, ok = d.base.Learn(s.base, facts)
	return s, ok
}

func (d *Quadratics[S]) Clamp(s Quadratic[S], e ir.Expr, r interval.Interval) (_ Quadratic[S], ok bool) {
	s.base, ok = d.base.Clamp(s.base, e, r)
	return s, ok
}

// Assign gives the new values variables of their own, eliminates the old ones, and renames.
func (d *Quadratics[S]) Assign(s Quadratic[S], moves []ir.Move) (_ Quadratic[S], ok bool) {
	if isSet := func(v ir.Var) bool { return ir.Sets(moves, v) }; s.mentions(isSet) {
		fresh := func(v ir.Var) ir.Var { return v + ir.Var(len(d.vars)) }
		var equations []exact.Polynomial
		for _, m := range moves {
			if d.tracked.Has(m.Dst) {
				equations = append(equations, fresh(m.Dst).Expr().Sub(m.Src).Polynomial())
			}
		}
		s.zeros = d.eliminate(s.zeros, d.linear(s.base, equations...), isSet)
		for i := range s.zeros {
			for _, m := range moves {
				s.zeros[i] = s.zeros[i].Substitute(exact.Var(fresh(m.Dst)), m.Dst.Expr().Polynomial())
			}
		}
	}
	s.base, ok = d.base.Assign(s.base, moves)
	return s, ok
}

func (d *Quadratics[S]) Forget(s Quadratic[S], chosen func(ir.Var) bool) Quadratic[S] {
	if s.mentions(chosen) {
		s.zeros = d.eliminate(s.zeros, d.linear(s.base), chosen)
	}
	s.base = d.base.Forget(s.base, chosen)
	return s
}

// Reduce bounds each variable that reaches an end of its type by an equality in which only narrow ones are multiplied.
// That shows that a sum of counters does not wrap, without which the equality would be lost.
func (d *Quadratics[S]) Reduce(s Quadratic[S]) (_ Quadratic[S], ok bool) {
	if s.base, ok = d.base.Reduce(s.base); !ok || len(s.zeros) == 0 {
		return s, ok
	}
	rangeOf := func(v ir.Var) interval.Interval { return d.base.Bounds(s.base, v.Expr(), Glance) }
	isWide := func(v ir.Var) bool { return rangeOf(v).BitLen() > maxFactorBits }
	isLoose := func(v ir.Var) bool { return isWide(v) || reachesEndOfType(rangeOf(v)) }
	if !s.mentions(isLoose) {
		return s, true
	}
	zeros := spanOf(d.linear(s.base), first(isLoose)).substituteAll(s.zeros)
	for _, v := range slices.DeleteFunc(varsOf(zeros), func(v ir.Var) bool { return !isLoose(v) }) {
		d.meter.Steps += len(zeros) * len(zeros)
		if r, found := solveFor(v, zeros, isWide, rangeOf); found && ok {
			s.base, ok = d.base.Clamp(s.base, v.Expr(), r)
		}
	}
	if ok {
		s.base, ok = d.base.Reduce(s.base)
	}
	return s, ok
}

func reachesEndOfType(r interval.Interval) bool {
	return slices.ContainsFunc([]int{8, 16, 32}, func(bits int) bool {
		return r.Lo == interval.Signed(bits).Lo || r.Hi == interval.Signed(bits).Hi || r.Hi == interval.Unsigned(bits).Hi
	})
}

// solveFor returns a range of v, if zeros make it a polynomial in other variables that are not wide.
func solveFor(v ir.Var, zeros []exact.Polynomial, isWide func(ir.Var) bool, rangeOf func(ir.Var) interval.Interval) (interval.Interval, bool) {
	alone, wideFirst := exact.NewMonomial(exact.Var(v)), first(func(w ir.Var) bool { return w == v || isWide(w) })
	rank := func(m exact.Monomial) int {
		if m == alone {
			return rankOfChosen - 1
		}
		return wideFirst(m)
	}
	for _, m := range spanOf(zeros, rank) {
		if m.pivot == alone {
			return evaluate(v.Expr().Polynomial().Sub(m.poly), rangeOf)
		}
	}
	return interval.Interval{}, false
}

// evaluate returns the integers that p can be, for variables in their ranges, unless they are too large.
func evaluate(p exact.Polynomial, rangeOf func(ir.Var) interval.Interval) (interval.Interval, bool) {
	var least, greatest exact.Rat
	for m, k := range p.Terms() {
		product := interval.Of(1, 1)
		for v, power := range m.Powers() {
			for range power {
				product = interval.Mul(product, rangeOf(ir.Var(v)))
			}
		}
		if product == interval.Huge() {
			return product, false
		}
		low, high := k.Mul(product.Lo.Exact().Rat()), k.Mul(product.Hi.Exact().Rat())
		if k.Sign() < 0 {
			low, high = high, low
		}
		least, greatest = least.Add(low), greatest.Add(high)
	}
	lo, loFits := interval.FromExact(least.Ceil())
	hi, hiFits := interval.FromExact(greatest.Floor())
	return interval.Interval{Lo: lo, Hi: hi}, loFits && hiFits
}

func varsOf(polys []exact.Polynomial) (vars []ir.Var) {
	for _, p := range polys {
		for _, v := range p.Vars() {
			vars = append(vars, ir.Var(v))
		}
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

func (d *Quadratics[S]) Meet(a, b Quadratic[S]) (s Quadratic[S], ok bool) {
	s.zeros = spanOf(slices.Concat(a.zeros, b.zeros), byDegree).below(byDegree, rankOfChosen)
	s.base, ok = d.base.Meet(a.base, b.base)
	return s, ok
}

// common returns the polynomials that are zero in all of some states, but for those that are so by the linear
// equalities of joined, which includes them. If they have too many variables it returns none.
func (d *Quadratics[S]) common(joined S, states ...Quadratic[S]) []exact.Polynomial {
	if d.tracked == nil || d.meter.OverBudget() {
		return nil
	}
	shared := spanOf(d.linear(joined), byDegree)
	linear, zeros := make([][]exact.Polynomial, len(states)), make([][]exact.Polynomial, len(states))
	for i, s := range states {
		linear[i], zeros[i] = shared.substituteAll(d.linear(s.base)), shared.substituteAll(s.zeros)
	}
	vars := varsOf(slices.Concat(slices.Concat(linear...), slices.Concat(zeros...)))
	if len(vars) > maxQuadraticVars {
		return nil
	}
	// All that is zero in the first state, up to degree 2.
	found := zeros[0]
	for _, m := range spanOf(linear[0], byDegree) {
		found = append(found, m.poly)
		for _, v := range vars {
			found = append(found, m.poly.Mul(v.Expr().Polynomial()))
		}
	}
	for i := 1; i < len(states); i++ {
		d.meter.Steps += len(found) * len(vars)
		found = vanishing(found, spanOf(linear[i], byDegree), zeros[i])
	}
	return spanOf(found, byDegree).below(byDegree, rankOfChosen)
}

// vanishing returns the combinations of candidates that follow from some linear equalities and zeros.
func vanishing(candidates []exact.Polynomial, linear span, zeros []exact.Polynomial) (found []exact.Polynomial) {
	remainders := spanOf(linear.substituteAll(zeros), byDegree)
	for _, p := range candidates {
		if m := remainders.reduce(member{poly: linear.substitute(p), tag: p}); m.poly.IsZero() {
			found = append(found, m.tag)
		} else {
			remainders = remainders.add(m, byDegree)
		}
	}
	return found
}

func (d *Quadratics[S]) Join(a, b Quadratic[S]) Quadratic[S] {
	joined := d.base.Join(a.base, b.base)
	return Quadratic[S]{base: joined, zeros: d.common(joined, a, b)}
}

// Widen joins the equalities, which takes a round for each that is lost. The other domain is not hurried by those rounds.
func (d *Quadratics[S]) Widen(old Quadratic[S], next []Quadratic[S], round int, likely *Thresholds) Quadratic[S] {
	widened := Quadratic[S]{base: old.base, idle: old.idle}
	if slices.ContainsFunc(next, func(s Quadratic[S]) bool { return len(old.zeros) == 0 || !d.base.Includes(old.base, s.base) }) {
		widened.base = d.base.Widen(old.base, project(next, Quadratic[S].under), round-old.idle, likely)
	} else {
		widened.idle++
	}
	if round < lastQuadraticRound {
		widened.zeros = d.common(widened.base, append([]Quadratic[S]{old}, next...)...)
	}
	return widened
}

func (d *Quadratics[S]) Narrow(s Quadratic[S], arrivals []Quadratic[S]) (_ Quadratic[S], ok bool) {
	s.base, ok = d.base.Narrow(s.base, project(arrivals, Quadratic[S].under))
	return s, ok
}

func (d *Quadratics[S]) Includes(a, b Quadratic[S]) bool {
	if !d.base.Includes(a.base, b.base) {
		return false
	} else if len(a.zeros) == 0 {
		return true
	}
	d.meter.Steps += len(a.zeros) + len(b.zeros)
	linear := spanOf(d.linear(b.base), byDegree)
	known := spanOf(linear.substituteAll(b.zeros), byDegree)
	return !slices.ContainsFunc(a.zeros, func(p exact.Polynomial) bool { return !known.has(linear.substitute(p)) })
}

func (d *Quadratics[S]) Entails(s Quadratic[S], c ir.Constraint, depth Depth) bool {
	return d.base.Entails(s.base, c, depth)
}

func (d *Quadratics[S]) Bounds(s Quadratic[S], e ir.Expr, depth Depth) interval.Interval {
	return d.base.Bounds(s.base, e, depth)
}

func (d *Quadratics[S]) Describe(s Quadratic[S]) Facts {
	facts := d.base.Describe(s.base)
	facts.Zeros = project(spanOf(s.zeros, byDegree).below(byDegree, rankOfChosen), integral)
	return facts
}

func (d *Quadratics[S]) Distance(a, b Quadratic[S]) int { return d.base.Distance(a.base, b.base) }
