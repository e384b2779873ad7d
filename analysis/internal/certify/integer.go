package certify

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// This file finds the branches that use that variables are integers.

// How often one path may branch on a column.
const (
	maxWrapBranches  = 3
	maxPlainBranches = 2
	maxRoundings     = 6
)

// branch splits on a form that is not an integer at the point, and reports whether it found one.
func (s *search) branch() (w *witness, tried bool) {
	if !slices.ContainsFunc(s.moved, func(x exact.Var) bool { return !s.point[x].IsInt() }) {
		return nil, false
	}
	x, ok := s.fractional(maxWrapBranches, func(x exact.Var) bool { return s.isWrapCount[x] })
	form := variable(x)
	if !ok && s.timesBranched(noColumn) < maxRoundings {
		x = noColumn
		if form, ok = s.roundable(); !ok {
			form, ok = s.narrowGap()
		}
	}
	if !ok {
		x, ok = s.fractional(maxPlainBranches, func(x exact.Var) bool { _, isProduct := s.factorsOf[x]; return !isProduct })
		form = variable(x)
	}
	if !ok {
		return nil, false
	}
	s.branched = append(s.branched, x)
	defer func() { s.branched = s.branched[:len(s.branched)-1] }()
	// The side that holds zero comes first: it is the one on which nothing wraps.
	above := natural(form.Sub(number(form.Eval(s.point).Ceil())))
	if above.form.Const().Sign() < 0 {
		above = above.negated(nil)
	}
	return s.refuteEach(&witness{choice: either(above, above.negated(nil)), isBranch: true}), true
}

func (s *search) timesBranched(x exact.Var) (n int) {
	for _, y := range s.branched {
		if x == y {
			n++
		}
	}
	return n
}

// fractional returns the first wanted column that is not an integer, and has not been branched on too often.
func (s *search) fractional(limit int, wanted func(exact.Var) bool) (first exact.Var, ok bool) {
	for _, x := range s.moved {
		if !s.point[x].IsInt() && wanted(x) && s.timesBranched(x) < limit && (!ok || x < first) {
			first, ok = x, true
		}
	}
	return first, ok
}

// roundable solves the equations in view, and looks for an atom whose coefficients then have a common
// divisor by which rounding cuts off the point. It returns the atom's form over that divisor.
func (s *search) roundable() (exact.Affine, bool) {
	var tight []*formula
	var solved []row
	reduce := func(f exact.Affine) (primitive exact.Affine) {
		for _, r := range solved {
			f = replace(f, r)
		}
		s.steps += len(solved)
		var divisor exact.Int
		for _, coeff := range f.Terms() {
			divisor = divisor.GCD(coeff.Num())
		}
		if divisor.IsZero() {
			return primitive
		}
		return f.Scale(exact.Fraction(exact.NewInt(1), divisor))
	}
	for f := range s.facts {
		if f.kind != atom || f.form.Eval(s.point).Sign() != 0 {
			continue
		}
		if opposite := f.form.Neg(); slices.ContainsFunc(tight, func(g *formula) bool { return g.form.Equal(opposite) }) {
			if r, ok := s.solveForOne(reduce(f.form)); ok {
				solved = append(solved, r)
			}
		}
		tight = append(tight, f)
	}
	for f := range s.facts {
		if f.kind != atom {
			continue
		}
		form := reduce(f.form)
		if varying := form.Sub(exact.NewAffine(form.Const())); varying.Eval(s.point).Add(form.Const().Floor().Rat()).Sign() < 0 {
			return varying, true
		}
	}
	return exact.Affine{}, false
}

// narrowGap looks for a quotient and a column whose sum or difference is held strictly between two integers.
// That finds the roundings which the analysis makes only after it has projected a remainder away.
func (s *search) narrowGap() (exact.Affine, bool) {
	excluded := func(f *formula) bool {
		trial := system{rows: slices.Clone(s.system.rows), slacks: slices.Clip(s.system.slacks)}
		trial.assume(f)
		defer func() { s.steps += 4 * (len(trial.rows) + trial.pivots) }()
		return trial.solve() != nil
	}
	for _, q := range s.moved {
		for _, x := range s.moved {
			for _, form := range []exact.Affine{variable(q).Sub(variable(x)), variable(q).Add(variable(x))} {
				if value := form.Eval(s.point); s.isQuotient(q) && !value.IsInt() && s.steps < s.budget &&
					excluded(lessEq(number(value.Ceil()), form)) && excluded(lessEq(form, number(value.Floor()))) {
					return form, true
				}
			}
		}
	}
	return exact.Affine{}, false
}

func (s *search) isQuotient(x exact.Var) bool {
	return int(x) < len(s.analysed.Vars) && s.analysed.Vars[x].Quotient
}

// solveForOne solves f == 0 for a variable whose coefficient is 1 or -1, and that is no quotient if possible.
func (s *search) solveForOne(f exact.Affine) (r row, ok bool) {
	for x, coeff := range f.Terms() {
		if coeff.Num().Abs().IsOne() && f.Const().IsInt() && (!ok || !s.isQuotient(x) && s.prefers(x, r.basic)) {
			r, ok = row{x, variable(x).Sub(f.Scale(coeff))}, true
		}
	}
	return r, ok
}

// prefers reports whether x has more values than y. Eliminating a remainder would hide its small range.
func (s *search) prefers(x, y exact.Var) bool {
	width := func(x exact.Var) int {
		if int(x) >= len(s.analysed.Vars) || s.isQuotient(x) {
			return 0
		}
		return s.analysed.Vars[x].Range.BitLen()
	}
	return width(x) >= width(y)
}
