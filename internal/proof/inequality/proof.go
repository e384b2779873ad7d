package inequality

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
)

// A Proof shows that the target of a cell holds. It is a [*Split], [*Cases], [*Lemma], [*Square], [*Clear],
// [*Expand] or [*Anchor], which lead to other cells, or a [*Combination] or [*Squares], which end there.
type Proof interface {
	check(*Cell) error
	write(*strings.Builder)
}

// A Split proves the cells of [Cell.Split].
type Split struct {
	Variable     int
	At           *big.Rat
	Below, Above Proof
}

// Cases proves the cells of [Cell.Cases].
type Cases struct {
	Form         Form
	Above, Below Proof
}

// A Lemma proves the cells of [Cell.Lemma].
type Lemma struct {
	Form        Form
	Apart       bool
	Proof, Then Proof
}

// A Square proves the cells of [Cell.Square].
type Square struct {
	Root          int
	Sign, Squares Proof
}

// Clear proves the cell of [Cell.Clear].
type Clear struct{ Proof Proof }

// Expand proves the cell of [Cell.Expand].
type Expand struct {
	Node, Terms int
	About       Form
	Proof       Proof
}

// An Anchor proves the cell of [Cell.Anchor].
type Anchor struct {
	Fact  int
	Proof Proof
}

// A Combination is the arguments of [Cell.Enclose] and [Enclosure.Combine].
//
// Sign is 1 to bound the target from below, -1 to show that a divisor is negative, and 0 to show that the facts cannot hold.
type Combination struct {
	Order       int
	Sign        int
	Multipliers []Multiplier
}

// A Multiplier weights one of [Cell.Facts]. It is not negative, unless the fact is an equality.
type Multiplier struct {
	Fact int
	By   *big.Rat
}

// Squares is the arguments of [Cell.Enclose], [Enclosure.Lift] and [Lifting.Subtract].
type Squares struct {
	Order    int
	Degree   int
	Points   []ControlPoint
	Sign     int
	Products []Product
}

// Check returns nil if p proves the target of c, and otherwise names a box on which it does not.
func (c *Cell) Check(p Proof) error {
	if p == nil {
		return errors.New("the proof is incomplete")
	}
	return p.check(c)
}

func checkBoth(first, second *Cell, err error, p, q Proof) error {
	if err != nil {
		return err
	}
	if err := first.Check(p); err != nil {
		return err
	}
	return second.Check(q)
}

func (s *Split) check(c *Cell) error {
	below, above, err := c.Split(s.Variable, s.At)
	return checkBoth(below, above, err, s.Below, s.Above)
}

func (s *Cases) check(c *Cell) error {
	above, below, err := c.Cases(s.Form)
	return checkBoth(above, below, err, s.Above, s.Below)
}

func (s *Lemma) check(c *Cell) error {
	lemma, then, err := c.Lemma(s.Form, s.Apart)
	return checkBoth(lemma, then, err, s.Proof, s.Then)
}

func (s *Square) check(c *Cell) error {
	sign, squares, err := c.Square(s.Root)
	return checkBoth(sign, squares, err, s.Sign, s.Squares)
}

func checkNext(next *Cell, err error, p Proof) error {
	if err != nil {
		return err
	}
	return next.Check(p)
}

func (s *Clear) check(c *Cell) error {
	cleared, err := c.Clear()
	return checkNext(cleared, err, s.Proof)
}

func (s *Expand) check(c *Cell) error {
	expanded, err := c.Expand(s.Node, s.Terms, s.About)
	return checkNext(expanded, err, s.Proof)
}

func (s *Anchor) check(c *Cell) error {
	anchored, err := c.Anchor(s.Fact)
	return checkNext(anchored, err, s.Proof)
}

func (s *Combination) check(c *Cell) error {
	e, err := c.Enclose(s.Order)
	if err != nil {
		return err
	}
	return c.judge(e.Combine(s.Sign, s.Multipliers))
}

func (s *Squares) check(c *Cell) error {
	e, err := c.Enclose(s.Order)
	if err != nil {
		return err
	}
	l, err := e.Lift(s.Degree, s.Points)
	if err != nil {
		return err
	}
	return c.judge(l.Subtract(s.Sign, s.Products))
}

func (c *Cell) judge(o Outcome, err error) error {
	if err != nil || o.Proved {
		return err
	}
	var where strings.Builder
	for i, v := range c.vars {
		fmt.Fprintf(&where, ", %s in [%s, %s]", c.problem.Variables[v].Name, formatNumber(c.box[i].lo), formatNumber(c.box[i].hi))
	}
	return fmt.Errorf("a step gives only the lower bound %g%s", o.Least, where.String())
}
