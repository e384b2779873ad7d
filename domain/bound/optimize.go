package bound

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/internal/proof/inequality"
)

const (
	optimumTolerance = 1e-6 // relative; it is what is tried first
	maxAttempts      = 12
)

// An optimum is the search for the bounds of an objective. Values are those of its goals, and so are minimized.
type optimum struct {
	*session
	claim int
	goals []int // one for each case of the objective
	sign  float64
	best  sample
}

// optimize encloses the optimum of an objective whose operations are defined. It proves a bound just beyond the best value
// that it has seen, starts again from any counterexample, and tries a looser bound if that is too hard.
// On success the session's problem states the bound.
func (s *session) optimize(claim int, proofs []inequality.Proof) (Result, error) {
	o := &optimum{session: s, claim: claim, sign: float64(s.problem.Claims[claim].Direction()), best: sample{value: math.Inf(1)}}
	isOperation := func(goal int) bool { return s.problem.Goals[goal].Operation != "" }
	o.goals = slices.DeleteFunc(slices.Clone(s.problem.Claims[claim].Goals), isOperation)
	if o.explore(nil); o.best.point == nil {
		return Result{Margin: math.Inf(-1), Explanation: []string{"no point was found that meets the assumptions"}}, s.ctx.Err()
	}
	var failure Result
	for attempt, tolerance := 0, optimumTolerance; attempt < maxAttempts && tolerance < 1e3 && !s.exhausted(); attempt++ {
		bound := o.offBest(-tolerance)
		trial := *s
		trial.MaxSteps = s.Steps + (s.MaxSteps-s.Steps+2)/3
		var err error
		if trial.problem, err = s.problem.WithBound(claim, bound); err != nil {
			return Result{}, err
		}
		failure, err = trial.goals(o.goals, proofs, map[int]Result{}, false)
		if s.Work = trial.Work; err != nil {
			return Result{}, err
		} else if failure.Verdict == Proved {
			result := o.enclosure(bound)
			s.problem = trial.problem
			return result, nil
		}
		for _, goal := range o.goals {
			proofs[goal] = nil
		}
		before := o.best.value
		if o.explore(failure.Point); before-o.best.value < tolerance*o.scale()/4 {
			tolerance *= 100
		}
	}
	return Result{Margin: math.Inf(-1), Point: failure.Point, Explanation: []string{
		fmt.Sprintf("no bound was proved; the best value found is about %.7g", o.sign*o.best.value),
	}}, s.ctx.Err()
}

// explore looks for a better point in each case: near a given one, or else all over the box.
func (o *optimum) explore(start []Coordinate) {
	for _, goal := range o.goals {
		g := o.problem.Goals[goal]
		h := newHunter(o.problem, g.Fact, g.Given)
		if start == nil {
			h.scatter()
			cell := o.problem.Cell(goal)
			_, steps := minimize(o.ctx, newExaminer(cell), cell, h, optimumTolerance, min(o.MaxSteps/8, 4000)/len(o.goals))
			o.Steps += steps
		} else {
			x := make([]float64, len(start))
			for v, coordinate := range start {
				x[v] = decimal.Float(coordinate.Value)
			}
			h.improve(x, h.box)
		}
		if h.best.value < o.best.value {
			o.best = h.best
		}
	}
}

// scale returns what a tolerance is relative to. That is the best value, unless it is 0 but for rounding.
func (o *optimum) scale() float64 {
	if size := math.Abs(o.best.value); size > 1e-9*max(o.best.size, 1e-3) {
		return size
	}
	return max(o.best.size, 1) / 1000
}

// offBest returns a short value of the objective that is worse than the best by about a tolerance, or better if that is negative.
func (o *optimum) offBest(tolerance float64) *big.Rat {
	gap := tolerance * o.scale()
	return decimal.Near(o.sign*min(max(o.best.value+0.6*gap, -1e308), 1e308), 0.4*math.Abs(gap))
}

// pointBeyond returns a point near the best that certainly meets the assumptions, and at which the objective is better than a value.
func (o *optimum) pointBeyond(value *big.Rat) (point []*big.Rat, found bool) {
	weaker, err := o.problem.WithBound(o.claim, value)
	if err != nil {
		return nil, false
	}
	for _, goal := range o.goals {
		h := newHunter(weaker, weaker.Goals[goal].Fact, weaker.Goals[goal].Given)
		h.scatter()
		if point := h.refute(o.best.point); point != nil {
			return point, true
		}
	}
	return nil, false
}

// enclosure completes a proved bound with one on the other side, which a point refutes.
func (o *optimum) enclosure(proved *big.Rat) Result {
	r, passed := Result{Verdict: Proved}, o.offBest(optimumTolerance)
	point, found := o.pointBeyond(passed)
	if r.Point = coordinates(o.problem, point); !found {
		passed = nil
	}
	name, side := "minimum", "at least"
	if r.Lower, r.Upper = proved, passed; o.sign < 0 {
		r.Lower, r.Upper, name, side = passed, proved, "maximum", "at most"
	}
	if passed == nil {
		r.Explanation = []string{
			fmt.Sprintf("the %s is %s %s", name, side, formatRational(proved)),
			fmt.Sprintf("it seems to be about %.7g, but no point could be confirmed exactly", o.sign*o.best.value),
		}
		return r
	}
	r.Explanation = []string{fmt.Sprintf("the %s is in [%s, %s]", name, formatRational(r.Lower), formatRational(r.Upper))}
	if len(r.Point) > 0 {
		r.Explanation = append(r.Explanation, "such a value is taken at "+formatPoint(r.Point))
	}
	return r
}
