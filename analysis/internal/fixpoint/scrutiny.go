package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
)

// Scrutiny is a last pass for the checks that loops leave open. It keeps the phases of a loop apart, guesses more
// thresholds, and adds congruences and quadratic equalities to polyhedra where the loops suggest them.

// scrutinize runs that pass on the simplified function of r.
func (r *Result) scrutinize(options Options) {
	fn, tracked := r.Func, quadraticVars(r.Func, r.Order)
	meter := options.meter(scrutinyBudget)
	if tracked != nil {
		meter = options.meter(quadraticBudget)
		keepForChecks(r.Order, tracked)
	}
	keepFirstValues(fn, r.Order)
	definitions := keepDefinitions(fn, r.Order, maxDefinitions)
	congruences := numeric.NewCongruences(numeric.NewPolyhedra(fn, meter), meter, modulusOf(fn, r.Order, tracked == nil))
	domain := numeric.NewQuadratics(congruences, fn, meter, tracked)
	p := newPass(r, "scrutiny", domain, meter)
	p.scrutiny, p.learner, p.quadratic = true, domain, tracked != nil
	r.Stats.Scrutinies++
	p.relate(definitions)
}

// modulusOf returns a common multiple of the constants by which the function divides and, if asked, by which its loops step.
// Beside quadratic equalities the latter seldom help, and make witnesses hard to find.
func modulusOf(fn *ir.Func, order *ir.Order, withStrides bool) int64 {
	modulus := int64(1)
	include := func(n int64) {
		if n = max(n, -n); 1 < n && n <= numeric.MaxModulus && modulus/ir.GCD(modulus, n)*n <= numeric.MaxModulus {
			modulus *= n / ir.GCD(modulus, n)
		}
	}
	for _, b := range order.Blocks {
		for _, s := range b.Stmts {
			if define, ok := s.(*ir.Define); ok && fn.Vars[define.Vars[0]].Quotient {
				for _, c := range slices.Concat(define.Cases...) {
					include(c.Coeff(define.Vars[0]))
				}
			}
		}
	}
	if !withStrides {
		return modulus
	}
	for _, l := range order.Loops() {
		for _, r := range order.Recurrences(l) {
			include(strideOf(r))
		}
	}
	return modulus
}

// strideOf returns the greatest number that plainly divides every step of r.
func strideOf(r ir.Recurrence) (stride int64) {
	for _, step := range r.Steps {
		constant, ok := step.Const.Int64()
		if !ok || step.Const.BitLen() > maxStepBits {
			return 1
		}
		stride = ir.GCD(stride, constant)
		for _, t := range step.Terms {
			stride = ir.GCD(stride, t.Coeff)
		}
	}
	return stride
}

// keepFirstValues lets each sum of an inner loop remember the variable of an outer one that it started from.
//
// Soundness: that variable dominates the sum, so it is never live where it is set again.
func keepFirstValues(fn *ir.Func, order *ir.Order) {
	for _, l := range order.Loops() {
		if l.Parent == nil || !order.IsNatural(l) {
			continue
		}
		for _, r := range order.Recurrences(l) {
			if r.First == nil || r.IsCounter() {
				continue
			} else if outer, ok := r.First.AsVar(); ok && ir.Sets(l.Parent.Head.Preds[0].Moves, outer) {
				fn.Vars[r.Var].Companions = append(slices.Clip(fn.Vars[r.Var].Companions), outer)
			}
		}
	}
}

// learn appends s to out, after telling the domain of facts that are not linear.
func (p *pass[S]) learn(out []S, s S, facts numeric.Facts) []S {
	if s, ok := p.learner.Learn(s, facts); ok {
		return append(out, s)
	}
	return out
}
