package cert

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// A witness shows that the facts contradict each other. Its rule yields cases that cover all
// possibilities, and each must be refuted in turn.
type witness struct {
	rule     string
	argument polynomial
	cases    []*witness
}

// assume adds f to the facts, and each part of a conjunction on its own.
func (c *checker) assume(f formula) {
	c.spend(1 + len(f.poly))
	switch {
	case f.kind == allOf:
		for _, part := range f.parts {
			part.source = f.source
			c.assume(part)
		}
		return
	case f.kind == positive && c.integers:
		f.kind, f.poly = nonNegative, f.poly.minus(constant(big.NewInt(1)))
	}
	c.facts = append(c.facts, f)
}

// fact returns the fact that a name such as f12 cites. They count from 0.
func (c *checker) fact(name string) (formula, error) {
	i, ok := factNumber(name)
	if !ok || i >= len(c.facts) {
		return formula{}, fmt.Errorf("there is no fact %s", name)
	}
	if s := c.facts[i].source; s != (source{}) {
		c.sources[s] = true
	}
	return c.facts[i], nil
}

func factNumber(name string) (int, bool) {
	digits, ok := strings.CutPrefix(name, "f")
	i, err := strconv.Atoi(digits)
	return i, ok && err == nil && i >= 0
}

func (c *checker) refute(w *witness) error {
	cases, err := c.cases(w)
	switch {
	case err != nil:
		return err
	case len(cases) > len(w.cases) && w.rule == "sum":
		return errors.New("a sum is not a contradiction")
	case len(cases) != len(w.cases):
		return fmt.Errorf("a %s leaves %d cases, and the witness has %d", w.rule, len(cases), len(w.cases))
	}
	known := len(c.facts)
	for i, f := range cases {
		c.assume(f)
		if err := c.refute(w.cases[i]); err != nil {
			return err
		}
		c.forget(known)
	}
	return nil
}

// cases returns formulas of which one holds if the facts do.
func (c *checker) cases(w *witness) ([]formula, error) {
	switch w.rule {
	case "sum":
		return c.sum(w.argument)
	case "branch":
		holds := formula{poly: w.argument}
		return []formula{holds, holds.not()}, nil
	case "square":
		square := polynomial{{big.NewInt(1), []string{"p", "p"}}}
		return []formula{{poly: c.substitute(square, func(string) polynomial { return w.argument })}}, nil
	}
	f, err := c.fact(strings.Join(w.argument.vars(), "*"))
	if err == nil && f.kind != anyOf {
		err = errors.New("a split cites a fact that has no cases")
	}
	return f.parts, err
}

// sum evaluates a polynomial in the facts. If its coefficients are positive, the result is not negative:
// a Farkas combination if it is linear, and a Handelman combination if not.
func (c *checker) sum(combination polynomial) ([]formula, error) {
	result, values := formula{}, map[string]polynomial{}
	for _, t := range combination {
		if t.coeff.Sign() <= 0 {
			return nil, errors.New("a multiplier is not positive")
		}
		strict := true
		for _, name := range t.vars {
			f, err := c.fact(name)
			if err != nil {
				return nil, err
			} else if f.kind == anyOf {
				return nil, errors.New("a sum cites a fact that has cases")
			}
			values[name], strict = f.poly, strict && f.kind == positive
		}
		if strict {
			result.kind = positive
		}
	}
	result.poly = c.substitute(combination, func(name string) polynomial { return values[name] }).collected()
	switch p := result.poly; {
	case len(p) == 0 && result.kind == positive, len(p) == 1 && len(p[0].vars) == 0 && p[0].coeff.Sign() < 0:
		return nil, nil
	case c.integers && len(p.vars()) > 0:
		result = formula{poly: rounded(p)}
	}
	return []formula{result}, nil
}

// rounded divides a collected polynomial by the common divisor of its variables' coefficients.
// All but the constant is then still an integer, so the constant can be rounded down.
func rounded(p polynomial) polynomial {
	divisor := new(big.Int)
	for _, t := range p {
		if len(t.vars) > 0 {
			divisor.GCD(nil, nil, divisor, t.coeff)
		}
	}
	p = slices.Clone(p)
	for i, t := range p {
		p[i].coeff = new(big.Int).Div(t.coeff, divisor) //polyan:ignore call: a collected polynomial with a variable has a coefficient that is not 0
	}
	return p
}
