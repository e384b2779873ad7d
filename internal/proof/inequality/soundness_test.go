package inequality_test

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/internal/proof/inequality"
	"github.com/polyan/polyan/internal/testing/realtest"
	"github.com/polyan/polyan/internal/testing/seeded"
)

// A trial is the claim f >= 0 on a box, given g >= 0, which holds at its center.
type trial struct {
	box     realtest.Box
	f, g    realtest.Function
	problem *inequality.Problem
	cell    *inequality.Cell
}

func drawTrial(t *rapid.T) (c trial) {
	c.box, c.f = realtest.DrawBox(t), realtest.Draw(t, rapid.IntRange(1, 3).Draw(t, "depth"))
	g := realtest.Draw(t, rapid.IntRange(0, 1).Draw(t, "depth"))
	level := g.At((c.box.Lo[0]+c.box.Hi[0])/2, (c.box.Lo[1]+c.box.Hi[1])/2) - rapid.SampledFrom([]float64{1e-4, 100}).Draw(t, "slack")
	c.g.At = func(x, y float64) float64 { return g.At(x, y) - level }
	var err error
	if c.problem, err = inequality.Parse(fmt.Sprintf("%vassume %s >= %v\nprove %s >= 0", c.box, g.Text, level, c.f.Text)); err != nil {
		t.Fatal(err)
	}
	c.cell = c.problem.Cell(len(c.problem.Goals) - 1)
	return c
}

func (c trial) noPointBelow(t *rapid.T, o inequality.Outcome, err error) {
	if err != nil {
		t.Fatal(err)
	}
	for x, y := range c.box.Grid {
		if c.g.At(x, y) > 1e-9 && realtest.Below(c.f.At(x, y), o.Least) {
			t.Fatalf("%s\nis %v at (%v, %v), below the bound %v", c.problem.Source, c.f.At(x, y), x, y, o.Least)
		}
	}
}

func TestNoPointIsBelowACombination(t *testing.T) {
	seeded.Check(t, 3000, func(t *rapid.T) {
		c := drawTrial(t)
		e, err := c.cell.Enclose(rapid.IntRange(0, 8).Draw(t, "order"))
		if err != nil {
			t.Fatal(err)
		}
		var multipliers []inequality.Multiplier
		for fact := range c.cell.Facts() {
			multipliers = append(multipliers, inequality.Multiplier{Fact: fact, By: big.NewRat(rapid.Int64Range(0, 4).Draw(t, "by"), 3)})
		}
		o, err := e.Combine(1, multipliers)
		c.noPointBelow(t, o, err)
	})
}

func float(r *big.Rat) float64 {
	x, _ := r.Float64()
	return x
}

// evaluate returns p at a point, the size of its terms, and those of its variables that the point lacks, which count as 0.
func evaluate(p inequality.Polynomial, point map[byte]float64) (sum, size float64, missing []byte) {
	for _, m := range slices.Sorted(maps.Keys(p)) {
		term := float(p[m])
		size += math.Abs(term)
		for _, v := range []byte(m) {
			if _, ok := point[v]; !ok && !slices.Contains(missing, v) {
				missing = append(missing, v)
			}
			term *= point[v]
		}
		sum += term
	}
	return sum, size, missing
}

// lifted returns the point of a lifting that stands for (x, y).
func (c trial) lifted(l *inequality.Lifting, x, y float64) map[byte]float64 {
	point := map[byte]float64{}
	solve := func(p inequality.Polynomial, value float64) {
		if rest, _, missing := evaluate(p, point); len(missing) == 1 && p[inequality.Monomial(missing)] != nil {
			point[missing[0]] = (value - rest) / float(p[inequality.Monomial(missing)])
		}
	}
	for _, node := range c.cell.Nodes() {
		if p := l.Values[node]; len(p) <= 2 && !slices.Contains([]inequality.Op{inequality.Sum, inequality.Mul, inequality.Pow}, c.problem.Nodes[node].Op) {
			f := inequality.Form{Const: new(big.Rat), Terms: []inequality.Term{{Coeff: big.NewRat(1, 1), Node: node}}}
			lo, _ := c.problem.Evaluate(f, []*big.Rat{new(big.Rat).SetFloat64(x), new(big.Rat).SetFloat64(y)})
			if _, _, missing := evaluate(p, point); len(missing) == 1 && (len(p) == 1 || p[""] != nil) && !c.isBranch(l, node) {
				solve(p, lo)
			}
		}
	}
	for _, constraint := range l.Constraints {
		if constraint.Relation == inequality.Zero {
			solve(constraint.Poly, 0)
		}
	}
	return point
}

// isBranch reports whether a maximum has been replaced by one of its operands.
func (c trial) isBranch(l *inequality.Lifting, node int) bool {
	return slices.ContainsFunc(c.problem.Nodes[node].Args, func(arg int) bool { return maps.Equal(l.Values[arg], l.Values[node]) })
}

func TestEveryPointMeetsTheLifting(t *testing.T) {
	seeded.Check(t, 400, func(t *rapid.T) {
		c := drawTrial(t)
		e, _ := c.cell.Enclose(rapid.IntRange(0, 3).Draw(t, "order"))
		var points []inequality.ControlPoint
		for _, node := range c.cell.Nodes() {
			if c.problem.Nodes[node].Op > inequality.Sqrt {
				points = append(points, inequality.ControlPoint{Node: node, At: big.NewRat(rapid.Int64Range(1, 30).Draw(t, "at"), 10)})
			}
		}
		l, err := e.Lift(rapid.IntRange(2, 6).Draw(t, "degree"), points)
		if err != nil {
			t.Fatal(err)
		}
		o, err := l.Subtract(1, nil)
		c.noPointBelow(t, o, err)
		count := 0
		for x, y := range c.box.Grid {
			if count++; count%10 != 1 || c.g.At(x, y) <= 1e-9 {
				continue
			}
			point := c.lifted(l, x, y)
			if value, size, missing := evaluate(l.Target, point); len(missing) > 0 || math.Abs(value-c.f.At(x, y)) > 1e-9*(1+size) {
				t.Fatalf("%s\nhas the target %v at (%v, %v)", c.problem.Source, value, x, y)
			}
			// The ends of the cube are left out for a range as narrow as rounding errors, such as that of pi.
			for i, constraint := range l.Constraints {
				value, size, _ := evaluate(constraint.Poly, point)
				if constraint.Relation == inequality.Zero {
					value = -math.Abs(value)
				}
				if value < -1e-7*(1+size) && (i >= 2*l.Variables || !isNarrow(l, byte(i/2))) {
					t.Fatalf("%s\nbreaks constraint %d at (%v, %v) by %v", c.problem.Source, i, x, y, value)
				}
			}
		}
	})
}

func isNarrow(l *inequality.Lifting, v byte) bool {
	narrow := func(p inequality.Polynomial) bool {
		k := p[inequality.Monomial([]byte{v})]
		return k != nil && math.Abs(float(k)) < 1e-7
	}
	return slices.ContainsFunc(slices.Collect(maps.Values(l.Values)), narrow) ||
		slices.ContainsFunc(l.Constraints, func(c inequality.Constraint) bool { return narrow(c.Poly) })
}
