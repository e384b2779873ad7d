package bound

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// combinations yields the ways of weighting a part's facts that are worth a try.
func combinations(p *part, target inequality.Shape, facts []inequality.Fact, shapes []inequality.Shape) iter.Seq[inequality.Combination] {
	return func(yield func(inequality.Combination) bool) {
		with := func(sign, fact int, by *big.Rat) bool {
			return yield(inequality.Combination{Sign: sign, Multipliers: []inequality.Multiplier{{Fact: fact, By: by}}})
		}
		if !yield(inequality.Combination{Sign: p.sign}) {
			return
		}
		for i, f := range facts {
			// A fact that fails at the center may fail all over.
			if value := shapes[i].Value; value < 0 || f.Relation == inequality.Zero && value > 0 {
				if !with(0, i, big.NewRat(int64(-math.Copysign(1, value)), 1)) {
					return
				}
			}
			// A fact may be the target in other words.
			if ratio, ok := proportion(p.cell.Target().Form, f.Form); ok {
				if !with(1, i, ratio) || !with(-1, i, new(big.Rat).Neg(ratio)) {
					return
				}
			}
		}
		if multipliers := lagrange(p.sign, target, facts, shapes); len(multipliers) > 0 {
			yield(inequality.Combination{Sign: p.sign, Multipliers: multipliers})
		}
	}
}

// proportion returns the k for which f is k*g plus a constant, if there is one and g is not constant.
func proportion(f, g inequality.Form) (k *big.Rat, ok bool) {
	ok = slices.EqualFunc(f.Terms, g.Terms, func(a, b inequality.Term) bool {
		if a.Node != b.Node {
			return false
		}
		previous := k
		k = new(big.Rat).Quo(a.Coeff, b.Coeff)
		return previous == nil || k.Cmp(previous) == 0
	})
	return k, ok && k != nil
}

// lagrange returns about the multipliers that give the best bound if all is linear. That bound is the value at
// the center less the magnitudes of the slopes, which reweighted least squares maximize.
func lagrange(sign int, target inequality.Shape, facts []inequality.Fact, shapes []inequality.Shape) (multipliers []inequality.Multiplier) {
	size := spread(target)
	if len(facts) == 0 || size == 0 || math.IsInf(size, 0) {
		return nil
	}
	slopes, by := make([]float64, len(target.Slopes)), make([]float64, len(facts))
	for i, slope := range target.Slopes {
		slopes[i] = float64(sign) * slope
	}
	for floor := size; floor > 1e-6*size; floor *= 0.7 {
		for j, s := range shapes {
			if s.Value > spread(s) {
				continue
			}
			pull, stiffness := -s.Value-s.Error*math.Copysign(1, by[j]), 0.0
			for i, slope := range s.Slopes {
				weight := 1 / max(math.Abs(slopes[i]), floor)
				pull, stiffness = pull+weight*slope*slopes[i], stiffness+weight*slope*slope
			}
			change := pull / stiffness
			if facts[j].Relation != inequality.Zero {
				change = max(change, -by[j])
			}
			if math.Abs(by[j]+change) < 1e100 {
				by[j] += change
				for i, slope := range s.Slopes {
					slopes[i] -= change * slope
				}
			}
		}
	}
	for j, k := range by {
		if math.Abs(k) > 1e-100 {
			multipliers = append(multipliers, inequality.Multiplier{Fact: j, By: decimal.Round(k, 7)})
		}
	}
	return multipliers
}
