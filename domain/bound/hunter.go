package bound

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// A hunter looks for the point at which a target is least, among those that meet some facts.
type hunter struct {
	evaluator
	target       inequality.Fact
	facts        []inequality.Fact
	rounded      roundedForm
	roundedFacts []roundedForm
	vars         []int
	box          box
	refutes      bool // a point at which the target fails is worth confirming

	inner          []float64 // the mean of some points that meet the facts
	best           sample
	counterexample []*big.Rat
}

// A box has the ends of the range of each variable of a problem.
type box struct{ lo, hi []float64 }

func (b box) half(v int) float64 { return b.hi[v]/2 - b.lo[v]/2 }

func (b box) clamp(v int, x float64) float64 { return min(max(x, b.lo[v]), b.hi[v]) }

func (b box) center() []float64 {
	x := make([]float64, len(b.lo))
	for v := range x {
		x[v] = b.lo[v] + b.half(v)
	}
	return x
}

func boxOf(lo, hi []float64) box { return box{lo, hi} }

// A sample is a point that meets the facts, up to rounding, or has no point and an infinite value.
type sample struct {
	point       []float64
	value, size float64 // of the target, or of its magnitude if it must not be zero; and of its terms
}

func newHunter(p *inequality.Problem, target inequality.Fact, facts []inequality.Fact) *hunter {
	h := &hunter{target: target, facts: facts, refutes: true, rounded: round(target.Form), best: sample{value: math.Inf(1)}}
	h.evaluator = newEvaluator(p, append([]inequality.Fact{target}, facts...)...)
	h.vars = h.variables()
	h.box = boxOf(p.Box())
	for _, f := range facts {
		h.roundedFacts = append(h.roundedFacts, round(f.Form))
	}
	return h
}

// touches reports whether the target is about zero at s, as it is where a bound is attained.
func (s sample) touches() bool { return s.point != nil && s.value <= 1e-9*max(s.size, 1) }

// breaks reports whether the target is negative at s by far more than rounding explains.
func (s sample) breaks() bool { return s.value < -1e-9*max(s.size, 1) }

// scatter starts the hunt from points all over the box, the same ones on every run.
func (h *hunter) scatter() {
	random := rand.New(rand.NewPCG(1, 1))
	best := h.sample(h.box.center(), h.box)
	found := 0.0
	for range 64 {
		x := h.box.center()
		for _, v := range h.vars {
			x[v] = h.box.clamp(v, x[v]+h.box.half(v)*(2.4*random.Float64()-1.2))
		}
		s := h.sample(x, h.box)
		if s.point == nil {
			continue
		}
		if found++; h.inner == nil {
			h.inner = make([]float64, len(x))
		}
		for v, mean := range h.inner {
			h.inner[v] = mean*(1-1/found) + s.point[v]/found
		}
		if s.value < best.value {
			best = s
		}
	}
	h.offer(best.point, h.box)
	h.tryObvious()
}

// tryObvious offers the points that a person would try first, since a minimum in a narrow valley often lies at one.
func (h *hunter) tryObvious() {
	for _, level := range []float64{0, 1, -1, 0.5, 2, math.Inf(-1), math.Inf(1)} {
		x := h.box.center()
		for _, v := range h.vars {
			x[v] = h.box.clamp(v, level)
		}
		h.offer(x, h.box)
	}
}

// improve follows up a point if it is better than any so far, and reports whether it is.
// Its neighbourhood is like the given box in size.
func (h *hunter) improve(x []float64, near box) bool {
	s := h.sample(x, h.box)
	better := s.value < h.best.value-1e-14*s.size
	if better {
		h.best = h.descend(s, near, h.box)
	}
	return better
}

// offer is improve, and then looks for a counterexample at a better point.
func (h *hunter) offer(x []float64, near box) {
	if x != nil && h.counterexample == nil && h.improve(x, near) && h.best.touches() && h.refutes {
		h.counterexample = h.refute(h.best.point)
	}
}

// sample moves a point within a box until it meets the facts, by Newton's method on one broken fact at a time.
func (h *hunter) sample(x []float64, within box) sample {
	x = slices.Clone(x)
	buffer := h.buffers.Get().(*[]float64)
	defer h.buffers.Put(buffer)
	for range 12 + 4*min(len(h.facts), 8) {
		values := h.into(*buffer, x)
		if fact, broken := h.broken(values); broken {
			if !h.project(x, values, fact, within) {
				break
			}
			continue
		}
		value, size := h.rounded.at(values)
		if h.target.Relation == inequality.NonZero {
			value = math.Abs(value)
		}
		if math.IsNaN(value) || math.IsInf(value, 0) {
			break
		}
		return sample{x, value, size}
	}
	return sample{value: math.Inf(1)}
}

// broken returns the first fact that does not hold for the given values of the nodes.
func (h *hunter) broken(values []float64) (fact int, ok bool) {
	for i, f := range h.roundedFacts {
		value, size := f.at(values)
		if equality := h.facts[i].Relation == inequality.Zero; !(value >= 0 && !equality || equality && math.Abs(value) <= 1e-13*size) {
			return i, true
		}
	}
	return 0, false
}

// project takes one step towards where a fact holds, and reports whether it could.
func (h *hunter) project(x, values []float64, fact int, within box) bool {
	value, size := h.roundedFacts[fact].at(values)
	slopes, norm := make([]float64, len(x)), 0.0
	for _, v := range h.vars {
		old := x[v]
		x[v] += 1e-7 * h.box.half(v)
		moved, _ := h.roundedFacts[fact].at(h.at(x))
		x[v], slopes[v] = old, (moved-value)/1e-7
		if towards := -value * slopes[v]; towards > 0 && old >= within.hi[v] || towards < 0 && old <= within.lo[v] {
			slopes[v] = 0
		}
		norm += slopes[v] * slopes[v]
	}
	if h.facts[fact].Relation != inequality.Zero {
		value -= 1e-13 * size
	}
	if !(norm > 0 && norm <= math.MaxFloat64 && math.Abs(value/norm) <= math.MaxFloat64) {
		return false
	}
	for _, v := range h.vars {
		x[v] = within.clamp(v, x[v]-value/norm*slopes[v]*h.box.half(v))
	}
	return true
}

// descend is a pattern search within a box, whose first steps are as long as half the sides of near.
func (h *hunter) descend(s sample, near, within box) sample {
	// Fewer rounds where each is dear.
	rounds := min(200, 4_000_000/(1+len(h.vars)*len(h.nodes)*(1+len(h.vars)*min(len(h.facts), 4))))
	for step := 1.0; rounds > 0 && step > 1e-13 && s.point != nil; rounds-- {
		start := s
		try := func(move func(v int) float64) bool {
			x := slices.Clone(s.point)
			for _, v := range h.vars {
				x[v] = within.clamp(v, x[v]+move(v))
			}
			next := h.sample(x, within)
			if next.value >= s.value {
				return false
			}
			s = next
			return true
		}
		for _, v := range h.vars {
			along := make([]float64, len(s.point))
			if along[v] = step * near.half(v); !try(func(w int) float64 { return along[w] }) {
				try(func(w int) float64 { return -along[w] })
			}
		}
		if s.value == start.value {
			step /= 4
			continue
		}
		for n := 0; n < 20 && try(func(v int) float64 { return s.point[v] - start.point[v] }); n++ {
		}
	}
	return s
}
