package bound

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// summands splits a form in the nodes of a cell into sums of terms that no variable or fact links. The constant is left out.
// It returns none unless at least two have variables.
func summands(p *inequality.Problem, c *inequality.Cell, sum inequality.Form, facts []inequality.Fact) (forms []inequality.Form) {
	// Nodes are linked to their operands, but not through constants, which many may share.
	leaders := make([]int, len(p.Nodes))
	for _, node := range c.Nodes() {
		leaders[node] = node
	}
	find := func(node int) int {
		for leaders[node] != node {
			node, leaders[node] = leaders[node], leaders[leaders[node]]
		}
		return node
	}
	varies := make([]bool, len(p.Nodes))
	link := func(to int, nodes []int, f inequality.Form) int {
		for _, t := range f.Terms {
			nodes = append(slices.Clip(nodes), t.Node)
		}
		for _, node := range nodes {
			if varies[node] && to < 0 {
				to = node
			} else if varies[node] {
				leaders[find(node)], varies[to] = find(to), true
			}
		}
		return to
	}
	for _, node := range c.Nodes() {
		varies[node] = p.Nodes[node].Op == inequality.Var
		link(node, p.Nodes[node].Args, p.Nodes[node].Form)
	}
	for _, f := range facts {
		link(-1, nil, f.Form)
	}
	var groups []int
	for _, t := range sum.Terms {
		i := slices.Index(groups, find(t.Node))
		if i < 0 {
			i, groups, forms = len(groups), append(groups, find(t.Node)), append(forms, inequality.Form{Const: new(big.Rat)})
		}
		forms[i].Terms = append(forms[i].Terms, t)
	}
	if len(slices.DeleteFunc(groups, func(leader int) bool { return !varies[leader] })) < 2 {
		return nil
	}
	return forms
}

// overlapping splits a sum into groups of terms that have few variables each, though they share some.
// It returns none if a group has more than half of the cell's variables.
func overlapping(c *inequality.Cell, sum inequality.Form) (forms []inequality.Form) {
	type term struct {
		inequality.Term
		variables []int
	}
	var terms []term
	for _, t := range sum.Terms {
		variables := newEvaluator(c.Problem(), inequality.Fact{Form: c.Problem().FormOf(t.Node)}).variables()
		if 2*len(variables) > len(c.Variables()) {
			return nil
		}
		terms = append(terms, term{t, variables})
	}
	slices.SortStableFunc(terms, func(s, t term) int { return cmp.Compare(len(t.variables), len(s.variables)) })
	var groups [][]int
	for _, t := range terms {
		i := slices.IndexFunc(groups, func(group []int) bool {
			return !slices.ContainsFunc(t.variables, func(v int) bool { return !slices.Contains(group, v) })
		})
		if i < 0 {
			i, groups, forms = len(groups), append(groups, t.variables), append(forms, inequality.Form{Const: new(big.Rat)})
		}
		forms[i] = forms[i].Less(new(big.Rat).Neg(t.Coeff), c.Problem().FormOf(t.Node))
	}
	return forms
}

// separate proves a sum by a lemma for each part. Splitting the box instead would take the product of the boxes
// that they need, and not the sum. If the parts share variables, that loses what they cannot all reach at once.
func (b *search) separate() {
	cell := b.root.cell
	if b.Method == Squares || cell.Target().Relation == inequality.NonZero {
		return
	}
	forms := summands(b.problem, cell, cell.Target().Form, b.facts)
	overlap := forms == nil
	if overlap && len(b.facts) == 0 && b.problem.Version > 1 {
		forms = overlapping(cell, cell.Target().Form)
	}
	spare := func(leasts []float64) float64 { return decimal.Float(cell.Target().Form.Const) + floats.Sum(leasts) }
	if len(forms) < 2 {
		return
	} else if overlap {
		if guesses, ok := b.minimizeEach(forms, 0); !ok || spare(guesses) <= 0 {
			return
		}
	}
	// The lemmas get half of what is left, and the rest remains for the whole if they fail.
	limit := b.MaxSteps
	b.MaxSteps -= (limit - b.Steps) / 2
	defer func() { b.MaxSteps = limit }()

	leasts, ok := b.minimizeEach(forms, min(b.MaxSteps-b.Steps, 20000))
	margin, boxes := b.hunter.best.value/float64(len(forms)), b.Boxes
	if overlap {
		margin = spare(leasts) / float64(len(forms))
	}
	if !ok || b.over() || overlap && margin <= 0 {
		return
	}
	last := &inequality.Combination{Sign: 1}
	var proof inequality.Proof
	rest := &proof
	for i, form := range forms {
		isAttained := !overlap && b.hunter.best.touches() && margin <= 1e-14*b.hunter.best.size
		if form.Const = decimal.Near(0.7*margin-leasts[i], 0.2*margin); isAttained {
			form.Const = decimal.Fraction(-leasts[i], 1e-10)
		}
		lemma, then, _ := cell.Lemma(form, overlap)
		step := &inequality.Lemma{Form: form, Apart: overlap}
		if step.Proof, _ = b.session.search(lemma, newHunter(b.problem, lemma.Target(), lemma.Facts())); step.Proof == nil {
			b.Boxes = boxes
			return
		}
		last.Multipliers = append(last.Multipliers, inequality.Multiplier{Fact: len(b.facts) + i, By: big.NewRat(1, 1)})
		*rest, rest, cell = step, &step.Then, then
	}
	if *rest = last; cell.Check(last) != nil {
		b.Boxes = boxes
		return
	}
	b.conclude(proof)
}

// minimizeEach returns about the least value of each form, and offers the hunter the point at which all are least.
func (b *search) minimizeEach(forms []inequality.Form, maxSteps int) (leasts []float64, ok bool) {
	point := b.completed(b.hunter.box)
	for _, form := range forms {
		cell, _, err := b.root.cell.Lemma(form, false)
		if err != nil {
			return nil, false
		}
		h := newHunter(b.problem, cell.Target(), cell.Facts())
		h.refutes = false
		if h.scatter(); maxSteps > 0 {
			_, steps := minimize(b.ctx, newExaminer(cell), cell, h, 1e-7, maxSteps/len(forms))
			b.Steps += steps
		}
		if h.best.point == nil || b.ctx.Err() != nil {
			return nil, false
		}
		for _, v := range cell.Variables() {
			point[v] = h.best.point[v]
		}
		leasts = append(leasts, h.best.value)
	}
	b.hunter.offer(point, b.hunter.box)
	return leasts, !math.IsInf(b.hunter.best.value, 0)
}
