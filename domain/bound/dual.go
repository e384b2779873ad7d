package bound

import (
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// dualize proves a sum whose parts only the facts link, such as an entropy whose probabilities add up to 1.
// The target less the facts, weighted by their Lagrange multipliers at the best point, may again be a sum of
// independent parts. If so, and nothing is lost by it, as when the problem is convex, each part gets a lemma.
func (b *search) dualize() {
	cell := b.root.cell
	if len(b.facts) == 0 || b.Method == Squares || cell.Target().Relation == inequality.NonZero || b.hunter.best.point == nil || b.hunter.best.touches() {
		return
	}
	last := &inequality.Combination{Sign: 1, Multipliers: b.multipliersAt(b.hunter.best.point)}
	lagrangian := cell.Target().Form
	for _, m := range last.Multipliers {
		lagrangian = lagrangian.Less(m.By, b.facts[m.Fact].Form)
	}
	forms := summands(b.problem, cell, lagrangian, nil)
	if forms == nil {
		return
	}
	end := b.Steps + (b.MaxSteps-b.Steps)/4
	margin, leasts := decimal.Float(lagrangian.Const), make([]float64, len(forms))
	for i, form := range forms {
		lemma, _, err := cell.Lemma(form, false)
		if err != nil {
			return
		}
		h := newHunter(b.problem, lemma.Target(), nil)
		h.scatter()
		_, steps := minimize(b.ctx, b.onlyOver(h.vars), lemma, h, 1e-7, min(end-b.Steps, 20000)/len(forms)/2)
		b.Steps, leasts[i], margin = b.Steps+steps, h.best.value, margin+h.best.value
	}
	if margin /= float64(len(forms)); !(margin > 0 && margin < math.Inf(1)) {
		return
	}
	var proof inequality.Proof
	rest, boxes := &proof, 0
	for i, form := range forms {
		form.Const = decimal.Near(0.7*margin-leasts[i], 0.2*margin)
		lemma, then, _ := cell.Lemma(form, false)
		whole := &part{cell: lemma}
		if !b.bisect(b.onlyOver(newEvaluator(b.problem, lemma.Target()).variables()), whole, end) {
			return
		}
		step := &inequality.Lemma{Form: form, Proof: whole.assemble()}
		last.Multipliers = append(last.Multipliers, inequality.Multiplier{Fact: len(cell.Facts()), By: big.NewRat(1, 1)})
		*rest, rest, cell, boxes = step, &step.Then, then, boxes+whole.leaves()
	}
	if *rest = last; cell.Check(last) == nil {
		b.Boxes += boxes
		b.conclude(proof)
	}
}

// multipliersAt returns about the weights of the facts that are best on a tiny box around a point.
func (b *search) multipliersAt(point []float64) []inequality.Multiplier {
	cell := b.root.cell
	for i, v := range cell.Variables() {
		reach := 1e-6 * b.whole[i]
		if _, above, err := cell.Split(v, decimal.Near(point[v]-reach, reach/100)); err == nil {
			cell = above
		}
		if below, _, err := cell.Split(v, decimal.Near(point[v]+reach, reach/100)); err == nil {
			cell = below
		}
	}
	e, _ := cell.Enclose(b.order)
	if lo, hi := e.Range(cell.Target().Form); lo > hi {
		return nil
	}
	return lagrange(1, e.Shape(cell.Target().Form), b.facts, b.shapesOfFacts(e))
}

// onlyOver returns an examiner for the cells of the search that uses no facts, and splits only along some variables.
func (b *search) onlyOver(vars []int) examiner {
	x := examiner{order: b.order, cost: b.cost, whole: slices.Clone(b.whole)}
	for i, v := range b.root.cell.Variables() {
		if !slices.Contains(vars, v) {
			x.whole[i] = math.Inf(1)
		}
	}
	return x
}

// bisect splits a part until the cheap methods prove all of it, and reports whether they did by a count of steps.
func (b *search) bisect(x examiner, p *part, end int) bool {
	b.Steps += x.cost
	if x.examine(p, true, true); p.proof != nil {
		return true
	}
	return b.Steps < end && b.ctx.Err() == nil && p.split() && b.bisect(x, p.below, end) && b.bisect(x, p.above, end)
}
