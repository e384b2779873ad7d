package bound

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/domain/bound/internal/sos"
	"github.com/polyan/polyan/internal/proof/inequality"
)

const (
	identityCost = 100 // in steps
	maxCaseDepth = 4
	wholeDegree  = 40 // of a lifting that leaves most polynomials as they are
)

// identify tries the methods that lose nothing to rounding, which a bound that is attained needs.
func (b *search) identify(p *part) (effort Work) {
	h, within := b.hunter, boxOf(p.cell.Box())
	local := h.descend(h.sample(within.center(), within), within, within)
	var contact []*big.Rat
	if local.point != nil {
		contact = h.contact(local)
	}
	effort.Steps = identityCost / 10
	if local.point == nil || local.touches() {
		p.proof = b.byCases(p.cell, contact, maxCaseDepth, &effort)
	}
	// Without a point, the linear programs look for a contradiction that may not be there, and run to their limits.
	if nodes := len(p.cell.Nodes()); local.point == nil {
		effort.Steps *= 1 + nodes*nodes/200
	}
	if p.proof == nil && local.touches() && p == b.root {
		p.proof = b.byOrdering(p.cell, &effort)
	}
	if p.proof == nil && local.touches() {
		p.proof = b.locally(p.cell, local.point, &effort)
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
	forms := undecided(c, e)
	if len(forms) == 0 {
		return nil
	}
	return inBothCases(c, forms[0], func(side *inequality.Cell, _ bool) inequality.Proof { return b.byCases(side, contact, depth-1, effort) })
}

// touchAt puts a control point for each function exactly where the bound seems to be attained.
func (t *templates) touchAt(h *hunter, contact []*big.Rat) {
	values := h.at(floatsOf(contact))
	for _, node := range t.functions {
		at := h.exactly(t.problem.FormOf(t.operand(node)), contact)
		if x := values[t.operand(node)]; at == nil && math.Abs(x) <= math.MaxFloat64 {
			at = decimal.Fraction(x, 1e-12)
		}
		if at != nil && (at.Sign() > 0 || t.problem.Nodes[node].Op != inequality.Log) {
			t.points = append(t.points, inequality.ControlPoint{Node: node, At: at})
		}
	}
}

// identity tries exact Bernstein coefficients, and then products of constraints. The contact may be nil.
func (b *search) identity(c *inequality.Cell, e *inequality.Enclosure, contact []*big.Rat) inequality.Proof {
	t, trial := newTemplates(b.problem, c, e), part{}
	if contact != nil {
		t.touchAt(b.hunter, contact)
	}
	signs := []int{1}
	if c.Target().Relation == inequality.NonZero {
		signs = append(signs, -1)
	}
	for _, degree := range []int{wholeDegree, 6, 2} {
		lifting, err := e.Lift(degree, t.points)
		for _, sign := range signs {
			step := inequality.Squares{Order: b.order, Degree: degree, Points: t.points, Sign: sign}
			switch {
			case err != nil:
			case degree == wholeDegree && trial.try(lifting, step):
				return trial.proof
			case degree != wholeDegree && trial.tryProducts(lifting, step, c.Target().Relation, b.offsets(c, lifting, contact)):
				return trial.proof
			}
		}
	}
	return nil
}

// offsets returns how far each variable is from the contact. Their squares vanish there, as all terms of an identity must.
func (b *search) offsets(c *inequality.Cell, l *inequality.Lifting, contact []*big.Rat) (offsets []inequality.Polynomial) {
	for _, node := range c.Nodes() {
		if n := b.problem.Nodes[node]; n.Op == inequality.Var && contact != nil {
			offset := maps.Clone(l.Values[node])
			offset[""] = new(big.Rat).Sub(cmp.Or(offset[""], new(big.Rat)), contact[n.N])
			offsets = append(offsets, offset)
		}
	}
	return offsets
}

// tryProducts reports whether an identity completes a step to a proof of the relation.
func (p *part) tryProducts(l *inequality.Lifting, step inequality.Squares, r inequality.Relation, roots []inequality.Polynomial) bool {
	sign := step.Sign
	return slices.ContainsFunc(margins(l, r), func(margin []inequality.Product) (found bool) {
		step.Sign, step.Products, found = sos.Identity(l, sign, margin, roots)
		return found && p.try(l, step)
	})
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
