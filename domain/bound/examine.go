package bound

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// A part is a cell in the tree of a search.
type part struct {
	cell         *inequality.Cell
	parent       *part
	below, above *part // set once it is split
	variable     int   // along which it is best split, or -1 if it is too small
	at           *big.Rat

	sign  int     // that the target seems to have, if either will do
	least float64 // a lower bound on sign times the target
	proof inequality.Proof

	number int // in order of creation
	open   int // the unproved leaves in it
	spent  int // the steps taken in it
	level  int // how many of the dearer methods have failed on it
}

// An examiner applies the cheap methods to the cells of one target.
type examiner struct {
	order int
	cost  int // of one cell, in steps
	facts []inequality.Fact
	whole []float64 // the half-width of each variable at the root, or +Inf for one that is not to be split
}

func newExaminer(root *inequality.Cell) examiner {
	x, vars := examiner{facts: root.Facts(), order: 1}, len(root.Variables())
	// The highest order at which a product of two polynomials is still cheap.
	pairs := 2*vars + 1
	for ; x.order < 6; x.order++ {
		next := pairs * (2*vars + x.order + 1) / (x.order + 1)
		if next > 2000 && (x.order > 1 || vars > 60) || next > 500 && x.order > 2 {
			break
		}
		pairs = next
	}
	if vars > inequality.MaxModelVariables {
		x.order, pairs = 0, 0
	}
	x.cost = 1 + len(root.Nodes())*(pairs+100)/20000 + len(x.facts)/2
	if vars >= 5 {
		x.cost++ // for the Bernstein coefficients
	}
	for _, v := range root.Variables() {
		_, half := side(root, v)
		x.whole = append(x.whole, half)
	}
	return x
}

func side(c *inequality.Cell, variable int) (middle, half float64) {
	lo, hi := c.Range(variable)
	half = decimal.Float(hi)/2 - decimal.Float(lo)/2
	return decimal.Float(lo) + half, half
}

// examine bounds the target on a part by intervals and, if approximate is set, by polynomials.
// Unless that gives a proof and one is all that is wanted, it chooses where to split.
func (x examiner) examine(p *part, approximate, wantProof bool) {
	p.sign, p.least = 1, math.Inf(-1)
	either := p.cell.Target().Relation == inequality.NonZero
	if p.parent != nil && !either {
		p.least = p.parent.least
	}
	try := func(e *inequality.Enclosure, step inequality.Combination) bool {
		outcome, err := e.Combine(step.Sign, step.Multipliers)
		if err != nil {
			return false
		}
		if p.least = max(p.least, outcome.Least); outcome.Proved && (wantProof || math.IsInf(outcome.Least, 1)) {
			p.proof = &step
		}
		return p.proof != nil
	}
	plain, _ := p.cell.Enclose(0)
	if try(plain, inequality.Combination{Sign: 1}) || either && try(plain, inequality.Combination{Sign: -1}) {
		return
	}
	e, _ := p.cell.Enclose(x.order)
	if lo, hi := e.Range(p.cell.Target().Form); lo > hi {
		try(e, inequality.Combination{Order: x.order, Sign: 1})
		return
	}
	shape := e.Shape(p.cell.Target().Form)
	if either && shape.Value < 0 {
		p.sign = -1
	}
	shapes := x.shapesOfFacts(e)
	if approximate {
		for step := range combinations(p, shape, x.facts, shapes) {
			if step.Order = x.order; try(e, step) {
				return
			}
		}
	}
	x.chooseSplit(p, shape, shapes)
}

func (x examiner) shapesOfFacts(e *inequality.Enclosure) []inequality.Shape {
	shapes := make([]inequality.Shape, len(x.facts))
	for i, f := range x.facts {
		shapes[i] = e.Shape(f.Form)
	}
	return shapes
}

// spread returns how far a form may be from its value at the center.
func spread(s inequality.Shape) float64 {
	sum := s.Error
	for i := range s.Slopes {
		sum += math.Abs(s.Slopes[i]) + s.Bends[i]
	}
	return sum
}

// chooseSplit picks the variable that contributes most to the doubt about the target and the undecided facts.
// The error of a polynomial cannot be traced to variables, and is blamed on those that have been split least.
func (x examiner) chooseSplit(p *part, target inequality.Shape, facts []inequality.Shape) {
	shapes := append(slices.DeleteFunc(facts, func(s inequality.Shape) bool { return s.Value > spread(s) }), target)
	vars := p.cell.Variables()
	middles, halves, shares, total := make([]float64, len(vars)), make([]float64, len(vars)), make([]float64, len(vars)), 0.0
	for i, v := range vars {
		if middles[i], halves[i] = side(p.cell, v); halves[i] > 1e-14*math.Abs(middles[i]) && halves[i] > 1e-30*min(x.whole[i], 1) {
			shares[i] = halves[i] / x.whole[i]
			total += shares[i]
		}
	}
	best, chosen := -1.0, -1
	for i, share := range shares {
		score := 1e-3 * share / total
		for _, s := range shapes {
			if size := spread(s); math.IsInf(size, 0) {
				score += share / total
			} else if size > 0 {
				score += (slopeWeight*math.Abs(s.Slopes[i]) + s.Bends[i] + errorWeight*s.Error*share/total) / size
			}
		}
		if halves[i] > 0 && share > 0 && score > best {
			best, chosen = score, i
		}
	}
	if p.variable = -1; chosen >= 0 {
		// A short number keeps certificates small, and is the likeliest place for a bound to be attained.
		p.variable, p.at = vars[chosen], decimal.Near(middles[chosen], halves[chosen]/8)
	}
}

// Halving a side halves a slope but does more to a bend, and much more to the error.
const (
	slopeWeight = 0.05
	errorWeight = 4.0
)

// split gives p its two parts, which are not yet examined, and reports whether it could.
func (p *part) split() bool {
	if p.variable < 0 {
		return false
	}
	below, above, err := p.cell.Split(p.variable, p.at)
	if err == nil {
		p.below, p.above = &part{cell: below, parent: p}, &part{cell: above, parent: p}
	}
	return err == nil
}

// A queue is a heap of parts, the one with the lowest bound first.
type queue []*part

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(p any)   { *q = append(*q, p.(*part)) }

func (q queue) Less(i, j int) bool {
	return q[i].least < q[j].least || q[i].least == q[j].least && q[i].number < q[j].number
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
