package bound

import (
	"math"
	"math/big"

	"github.com/polyan/polyan/cert/inequality"
	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/domain/bound/internal/sos"
)

const (
	identityCost     = 100 // in steps
	identityProducts = 300
	maxCaseDepth     = 4
	wholeDegree      = 40 // of a lifting that leaves most polynomials as they are
)

// identify tries the methods that lose nothing to rounding, which a bound that is attained needs.
func (b *search) identify(p *part) (effort Work) {
	h, within := b.hunter, boxOf(b.problem, p.cell.Range)
	local := h.descend(h.sample(within.center(), within), within, within)
	var contact []*big.Rat
	if local.point != nil {
		contact = h.contact(local)
	}
	effort.Steps = identityCost / 10
	if local.point == nil || local.touches() {
		p.proof = b.byCases(p.cell, contact, maxCaseDepth, &effort)
	}
	return effort
}

// byCases looks for an identity, if need be for each branch of a maximum or an absolute value.
func (b *search) byCases(c *inequality.Cell, contact []*big.Rat, depth int, effort *Work) inequality.Proof {
	effort.Steps += identityCost
	e, _ := c.Enclose(b.order)
	if outcome, _ := e.Combine(1, nil); outcome.Proved {
		return &inequality.Combination{Order: b.order, Sign: 1}
	}
	if proof := b.identity(c, e, contact); proof != nil || depth == 0 {
		return proof
	}
	for _, node := range c.Nodes() {
		n := b.problem.Nodes[node]
		if n.Op != inequality.Max && n.Op != inequality.Abs {
			continue
		}
		cases := &inequality.Cases{Form: formOf(b.problem, n.Args[2])}
		if decided(c, e, cases.Form) {
			continue
		}
		above, below, err := c.Cases(cases.Form)
		if err != nil {
			return nil
		}
		if cases.Above = b.byCases(above, contact, depth-1, effort); cases.Above == nil {
			return nil
		}
		if cases.Below = b.byCases(below, contact, depth-1, effort); cases.Below == nil {
			return nil
		}
		return cases
	}
	return nil
}

// decided reports whether the sign of a form is known on a cell.
func decided(c *inequality.Cell, e *inequality.Enclosure, f inequality.Form) bool {
	for _, fact := range c.Facts() {
		if ratio, ok := proportion(f, fact.Form); ok && f.Const.Cmp(ratio.Mul(ratio, fact.Form.Const)) == 0 {
			return true
		}
	}
	lo, hi := e.Range(f)
	return lo >= 0 || hi <= 0
}

// identity tries exact Bernstein coefficients, and then products of constraints, with the parabolas at the point of contact.
func (b *search) identity(c *inequality.Cell, e *inequality.Enclosure, contact []*big.Rat) inequality.Proof {
	t, trial := newTemplates(b.problem, c, e), part{}
	for _, node := range t.functions {
		if contact == nil {
			break
		}
		at := b.hunter.exactly(formOf(b.problem, t.operand(node)), contact)
		if x := b.hunter.at(floatsOf(contact))[t.operand(node)]; at == nil && math.Abs(x) <= math.MaxFloat64 {
			at = decimal.Fraction(x, 1e-12)
		}
		if at != nil && (at.Sign() > 0 || b.problem.Nodes[node].Op != inequality.Log) {
			t.points = append(t.points, inequality.ControlPoint{Node: node, At: at})
		}
	}
	signs := []int{1}
	if c.Target().Relation == inequality.NonZero {
		signs = append(signs, -1)
	}
	for _, degree := range []int{wholeDegree, 6, 2} {
		lifting, err := e.Lift(degree, t.points)
		if err != nil {
			continue
		}
		for _, sign := range signs {
			step := inequality.Squares{Order: b.order, Degree: degree, Points: t.points, Sign: sign}
			if degree == wholeDegree {
				if trial.try(lifting, step) {
					return trial.proof
				}
				continue
			}
			for _, margin := range margins(lifting, c.Target().Relation) {
				var found bool
				if step.Sign, step.Products, found = sos.Identity(lifting, sign, margin, identityProducts); found && trial.try(lifting, step) {
					return trial.proof
				}
			}
		}
	}
	return nil
}

// margins returns the choices of something positive to set aside, so that an identity for the rest proves a relation.
func margins(l *inequality.Lifting, r inequality.Relation) [][]inequality.Product {
	if r == inequality.NonNegative {
		return [][]inequality.Product{nil}
	}
	little := big.NewRat(1, 1<<30)
	choices := [][]inequality.Product{{{Weight: little}}}
	for i, c := range l.Constraints {
		if c.Relation == inequality.Positive && len(choices) < 8 {
			choices = append(choices, []inequality.Product{{Weight: little, Constraints: []int{i}}},
				[]inequality.Product{{Weight: little, Constraints: []int{i, i}}})
		}
	}
	return choices
}
