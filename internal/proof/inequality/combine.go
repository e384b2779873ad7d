package inequality

import (
	"errors"
	"fmt"
	"math"
)

// An Outcome is what a step that ends a proof achieves.
type Outcome struct {
	Proved bool

	// Least is a lower bound on the target, times the step's sign. It is +Inf if no point meets the facts.
	Least float64
}

// outcome concludes from sign*target >= least, which is strict if so marked. For sign 0 that is about the facts alone.
func (c *context) outcome(sign int, least float64, strict bool) (Outcome, error) {
	if sign < -1 || sign > 1 || sign < 0 && c.target.Relation != NonZero {
		return Outcome{}, errors.New("the target cannot have that sign")
	}
	positive := least > 0 || least == 0 && strict
	switch {
	case sign != 0:
		return Outcome{positive || least == 0 && c.target.Relation == NonNegative, least}, nil
	case positive:
		return Outcome{true, math.Inf(1)}, nil
	}
	return Outcome{false, math.Inf(-1)}, nil
}

// Combine bounds sign times the target, less multiples of the cell's facts, and so the former alone.
func (e *Enclosure) Combine(sign int, multipliers []Multiplier) (Outcome, error) {
	c, strict := e.cell, false
	if e.empty {
		return Outcome{true, math.Inf(1)}, nil
	}
	rounded := c.roundedTarget
	if sign != 1 || len(multipliers) > 0 {
		form := c.target.Form.scale(integer(int64(sign)))
		for _, m := range multipliers {
			if m.Fact < 0 || m.Fact >= len(c.linked) {
				return Outcome{}, fmt.Errorf("there is no fact %d", m.Fact)
			}
			f := c.facts[c.linked[m.Fact]]
			if m.By.Sign() < 0 && f.Relation != Zero {
				return Outcome{}, fmt.Errorf("fact %d has a negative multiplier", m.Fact)
			}
			form, strict = form.Less(m.By, f.Form), strict || f.Relation == Positive && m.By.Sign() > 0
		}
		rounded = form.rounded()
	}
	least := e.rangeOf(rounded).Lo
	if e.space != nil && least <= 0 {
		least = max(least, e.space.Least(e.modelOf(rounded)))
	}
	return c.outcome(sign, least, strict)
}

// BernsteinDegree returns up to which degree [Enclosure.Combine] takes the Bernstein coefficients of a form.
func (e *Enclosure) BernsteinDegree(f Form) int {
	if e.empty || e.space == nil {
		return 0
	}
	_, degree := e.space.Bernstein(e.modelOf(f.rounded()))
	return degree
}
