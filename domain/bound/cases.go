package bound

import (
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/sos"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// inBothCases proves a cell where a form is at least 0, and then where it is at most 0. It stops at the first failure.
func inBothCases(c *inequality.Cell, f inequality.Form, prove func(side *inequality.Cell, isAbove bool) inequality.Proof) inequality.Proof {
	above, below, err := c.Cases(f)
	if err != nil {
		return nil
	}
	step := &inequality.Cases{Form: f}
	if step.Above = prove(above, true); step.Above == nil {
		return nil
	}
	if step.Below = prove(below, false); step.Below == nil {
		return nil
	}
	return step
}

// undecided returns, for each maximum or absolute value whose branch is not known on a cell, the form whose sign decides it.
func undecided(c *inequality.Cell, e *inequality.Enclosure) (forms []inequality.Form) {
	facts := c.Facts()
	for _, node := range c.Nodes() {
		n := c.Problem().Nodes[node]
		if n.Op != inequality.Max && n.Op != inequality.Abs {
			continue
		}
		f := c.Problem().FormOf(n.Args[2])
		isFact := slices.ContainsFunc(facts, func(fact inequality.Fact) bool { return isMultiple(f, fact.Form) })
		if lo, hi := e.Range(f); !isFact && lo < 0 && hi > 0 {
			forms = append(forms, f)
		}
	}
	return forms
}

func isMultiple(f, g inequality.Form) bool {
	ratio, ok := proportion(f, g)
	return ok && f.Const.Cmp(ratio.Mul(ratio, g.Const)) == 0
}

const (
	maxDistinguished = 4     // maxima that are split into cases, whose number doubles with each
	caseQuota        = 10000 // the steps that a case without maxima gets at first
)

// distinguish proves each branch of a maximum by a search of its own. There the test of the branch is a fact, whose
// multiplier gives the best mixture of the operands on each box, where a chord gives a fixed one with an error.
// Now and then the chord does better, so at first a case gets only a quota.
func (b *search) distinguish(isFirst bool) {
	cell, boxes := b.root.cell, b.Boxes
	e, _ := cell.Enclose(b.order)
	forms := undecided(cell, e)
	if len(forms) == 0 || len(forms) > maxDistinguished || b.Method == Squares {
		return
	}
	quota := b.MaxSteps
	if isFirst {
		quota = caseQuota << (2 * (len(forms) - 1))
	}
	each := func(side *inequality.Cell, _ bool) inequality.Proof { return b.aside(side, min(quota, b.left()/2)) }
	if proof := inBothCases(cell, forms[0], each); proof != nil {
		b.conclude(proof)
	} else {
		b.Boxes = boxes
	}
}

// maxOrdered limits the variables of an ordering, which has a case for each permutation.
const maxOrdered = 5

// An ordering proves a polynomial that vanishes where variables are equal, as symmetric ones do. In each order of the
// variables it is written in their differences, and then it may have no negative coefficient.
type ordering struct {
	sorted []int          // variables, the least first
	facts  map[[2]int]int // that say that one variable is at most another
	effort *Work
}

func (b *search) byOrdering(c *inequality.Cell, effort *Work) inequality.Proof {
	variables := c.Variables()
	isPolynomial := !slices.ContainsFunc(c.Nodes(), func(node int) bool {
		op := b.problem.Nodes[node].Op
		return op != inequality.Var && op != inequality.Sum && op != inequality.Mul && op != inequality.Pow
	})
	if !isPolynomial || len(variables) < 2 || len(variables) > maxOrdered {
		return nil
	}
	return ordering{facts: map[[2]int]int{}, effort: effort}.insert(c, variables, 0)
}

// insert finds the place of the first of some variables, which is known to be above so many of those that are sorted.
func (o ordering) insert(c *inequality.Cell, variables []int, place int) inequality.Proof {
	if len(variables) == 0 {
		return o.substitute(c)
	}
	placed := func(c *inequality.Cell) inequality.Proof {
		longer := o
		longer.sorted = slices.Insert(slices.Clone(o.sorted), place, variables[0])
		return longer.insert(c, variables[1:], 0)
	}
	if place == len(o.sorted) {
		return placed(c)
	}
	v, other := variables[0], o.sorted[place]
	difference := variableForm(c.Problem(), v).Less(big.NewRat(1, 1), variableForm(c.Problem(), other))
	return inBothCases(c, difference, func(side *inequality.Cell, isAbove bool) inequality.Proof {
		fact := len(side.Facts()) - 1
		if o.facts[[2]int{other, v}], o.facts[[2]int{v, other}] = fact, fact; isAbove {
			return o.insert(side, variables, place+1)
		}
		return placed(side)
	})
}

// substitute measures the variables from the lower end of the least, or else from the upper end of the greatest.
func (o ordering) substitute(c *inequality.Cell) inequality.Proof {
	o.effort.Steps += identityCost / 10
	e, _ := c.Enclose(0)
	if e.IsEmpty() {
		return &inequality.Combination{Sign: 1}
	}
	lifting, err := e.Lift(wholeDegree, nil)
	if err != nil || lifting.Variables != len(o.sorted) {
		return nil
	}
	var gaps []int
	for i := 1; i < len(o.sorted); i++ {
		gaps = append(gaps, len(lifting.Constraints)-len(c.Facts())+o.facts[[2]int{o.sorted[i-1], o.sorted[i]}])
	}
	edge := func(v int) int { return 2 * slices.Index(c.Variables(), v) }
	upward, downward := append([]int{edge(o.sorted[0])}, gaps...), append(gaps, edge(o.sorted[len(gaps)])+1)
	slices.Reverse(downward)
	for _, basis := range [][]int{upward, downward} {
		products, ok := sos.InTermsOf(lifting, basis)
		if trial := (part{}); ok && trial.try(lifting, inequality.Squares{Degree: wholeDegree, Sign: 1, Products: products}) {
			return trial.proof
		}
	}
	return nil
}
