package bound

import (
	"math"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/domain/bound/internal/sos"
	"github.com/polyan/polyan/internal/proof/inequality"
)

const (
	workPerStep    = 200_000 // floating-point operations that take about as long as a box
	maxRefinements = 5
)

// templates are the control points of the parabolas around each transcendental function of a cell.
type templates struct {
	problem   *inequality.Problem
	enclosure *inequality.Enclosure
	functions []int
	points    []inequality.ControlPoint
}

func newTemplates(p *inequality.Problem, c *inequality.Cell, e *inequality.Enclosure) *templates {
	t := &templates{problem: p, enclosure: e}
	for _, node := range c.Nodes() {
		switch p.Nodes[node].Op {
		case inequality.Exp, inequality.Log, inequality.Sin, inequality.Cos, inequality.Atan:
			t.functions = append(t.functions, node)
		}
	}
	return t
}

func (t *templates) operand(function int) int { return t.problem.Nodes[function].Args[0] }

// add adds a control point to each function, from the range of its operand, and reports whether any was new.
func (t *templates) add(choose func(operand int, lo, hi float64) float64) (added bool) {
	for _, node := range t.functions {
		lo, hi := t.enclosure.Range(t.problem.FormOf(t.operand(node)))
		x, apart := min(max(choose(t.operand(node), lo, hi), lo), hi), (hi-lo)/200
		near := func(p inequality.ControlPoint) bool {
			return p.Node == node && math.Abs(decimal.Float(p.At)-x) <= apart
		}
		if !(math.Abs(x)+apart <= math.MaxFloat64) || slices.ContainsFunc(t.points, near) {
			continue
		}
		if at := decimal.Near(x, apart/10); at.Sign() > 0 || t.problem.Nodes[node].Op != inequality.Log {
			t.points, added = append(t.points, inequality.ControlPoint{Node: node, At: at}), true
		}
	}
	return added
}

// start returns the first templates for a part: at the best point so far, and at the ends and the middle of each range.
func (b *search) start(p *part) *templates {
	e, _ := p.cell.Enclose(b.order)
	t := newTemplates(b.problem, p.cell, e)
	if best := b.hunter.best.point; best != nil {
		values := b.hunter.at(best)
		t.add(func(operand int, _, _ float64) float64 { return values[operand] })
	}
	for _, share := range []float64{0.5, 0.1, 0.9} {
		t.add(func(_ int, lo, hi float64) float64 { return lo + share*(hi-lo) })
	}
	return t
}

func (t *templates) relaxation(sign, order int) (*inequality.Lifting, *sos.Relaxation, bool) {
	lifting, err := t.enclosure.Lift(2*order, t.points)
	if err != nil {
		return nil, nil, false
	}
	r, ok := sos.New(lifting, sign, order)
	return lifting, r, ok
}

func stepsFor(r *sos.Relaxation) int { return 30 + int(r.Work()/workPerStep) }

// estimate returns the steps that a relaxation of an order takes, or 0 if it is too large. A part may have
// one when the root, on which some value has no bounds, has none.
func (b *search) estimate(order int) int {
	for _, p := range append([]*part{b.root}, b.queue[max(0, len(b.queue)-2):]...) {
		if _, r, ok := b.start(p).relaxation(p.sign, order); ok {
			return stepsFor(r)
		}
	}
	return 0
}

// relax tries sums of squares of an order on a part. While that nearly succeeds, it adds control points
// where the relaxation is weakest.
func (b *search) relax(p *part, order int) (effort Work) {
	t, previous := b.start(p), math.Inf(-1)
	effort.Steps = b.cost
	for left := maxRefinements; left >= 0; left-- {
		lifting, r, ok := t.relaxation(p.sign, order)
		if !ok || stepsFor(r) > b.MaxSteps-b.Steps {
			break
		}
		effort.Steps, effort.Relaxations = effort.Steps+stepsFor(r), effort.Relaxations+1
		solution, ok := r.Solve(b.ctx)
		if !ok {
			break
		}
		step := inequality.Squares{Order: b.order, Degree: 2 * order, Points: t.points, Sign: p.sign}
		if solution.Least > 0 || solution.Least > p.least && p == b.root {
			step.Products = solution.Products()
			if p.try(lifting, step) {
				break
			}
		}
		if b.hunter.best.touches() {
			var work float64
			step.Products, work, ok = solution.Sharpen()
			if effort.Steps += identityCost + int(work/workPerStep); ok && p.try(lifting, step) {
				break
			}
		}
		// Go on only if gains like the last could close the gap.
		if solution.Least+2*(solution.Least-previous) < 0 ||
			!t.add(func(operand int, _, _ float64) float64 { return solution.Minimizer(lifting.Values[operand]) }) {
			break
		}
		previous = solution.Least
	}
	return effort
}

// relaxUpTo climbs the hierarchy until a part is proved.
func (b *search) relaxUpTo(p *part, maxOrder int) (effort Work) {
	for order := 1; order <= maxOrder && p.proof == nil; order++ {
		more := b.relax(p, order)
		effort.Steps, effort.Relaxations = effort.Steps+more.Steps, effort.Relaxations+more.Relaxations
	}
	return effort
}

// try has the checker judge a step, and reports whether it proves the part.
func (p *part) try(l *inequality.Lifting, step inequality.Squares) bool {
	outcome, err := l.Subtract(step.Sign, step.Products)
	if err != nil {
		return false
	}
	if p.least = max(p.least, outcome.Least); outcome.Proved {
		p.proof = &step
	}
	return outcome.Proved
}
