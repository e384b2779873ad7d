// Package realtest draws real functions of x and y for property tests.
package realtest

import (
	"fmt"
	"math"

	"pgregory.net/rapid"
)

// A Function is defined everywhere. Its text is in the syntax of problems, and At computes it with package math.
type Function struct {
	Text string
	At   func(x, y float64) float64
}

// Draw returns a function whose operations nest at most so deep.
func Draw(t *rapid.T, depth int) Function {
	if depth == 0 {
		k := float64(rapid.IntRange(-30, 30).Draw(t, "tenths")) / 10
		return rapid.SampledFrom([]Function{
			{"x", func(x, _ float64) float64 { return x }},
			{"y", func(_, y float64) float64 { return y }},
			{fmt.Sprintf("(x+%v*y)", k), func(x, y float64) float64 { return x + k*y }},
			{fmt.Sprintf("(y+%v)", k), func(_, y float64) float64 { return y + k }},
			{"pi", func(_, _ float64) float64 { return math.Pi }},
		}).Draw(t, "leaf")
	}
	type operation struct {
		format string
		apply  func(a, b float64) float64
	}
	operations := []operation{
		{"(%s*%s)", func(a, b float64) float64 { return a * b }},
		{"(%s+%s)", func(a, b float64) float64 { return a + b }},
		{"(%s-0.3*%s)", func(a, b float64) float64 { return a - 0.3*b }},
		{"(%s/(0.5+%s^2))", func(a, b float64) float64 { return a / (0.5 + b*b) }},
		{"(%s/(sin(%s)-1.5))", func(a, b float64) float64 { return a / (math.Sin(b) - 1.5) }},
		{"(%s^3-%s)", func(a, b float64) float64 { return a*a*a - b }},
		{"max(%s,%s)", math.Max},
		{"min(%s,%s)", math.Min},
		{"(abs(%s)-%s)", func(a, b float64) float64 { return math.Abs(a) - b }},
		{"sqrt(%s^2+%s^2)", math.Hypot},
		{"(log(0.25+%s^2)+%s)", func(a, b float64) float64 { return math.Log(0.25+a*a) + b }},
		{"(exp(atan(%s))+%s)", func(a, b float64) float64 { return math.Exp(math.Atan(a)) + b }},
		{"(sin(%s)+%s)", func(a, b float64) float64 { return math.Sin(a) + b }},
		{"(cos(%s)*%s)", func(a, b float64) float64 { return math.Cos(a) * b }},
		{"atan(%s-%s)", func(a, b float64) float64 { return math.Atan(a - b) }},
	}
	// Rapid prefers small numbers, and every operation should be as likely as the next.
	op := operations[rapid.Uint32().Draw(t, "operation")*2654435761>>8%uint32(len(operations))]
	a, b := Draw(t, depth-1), Draw(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	return Function{fmt.Sprintf(op.format, a.Text, b.Text), func(x, y float64) float64 { return op.apply(a.At(x, y), b.At(x, y)) }}
}

// A Box is the ranges of x and y.
type Box struct{ Lo, Hi [2]float64 }

// DrawBox returns a box whose sides are from a thousandth to a few units long.
func DrawBox(t *rapid.T) (b Box) {
	for v := range b.Lo {
		lo := rapid.IntRange(-3000, 3000).Draw(t, "corner")
		width := rapid.SampledFrom([]int{300, 1000, 30, 4000, 1}).Draw(t, "width")
		b.Lo[v], b.Hi[v] = float64(lo)/1000, float64(lo+width)/1000
	}
	return b
}

// String returns the declarations of x and y.
func (b Box) String() string {
	return fmt.Sprintf("var x in [%v, %v]\nvar y in [%v, %v]\n", b.Lo[0], b.Hi[0], b.Lo[1], b.Hi[1])
}

// Grid yields 11 by 11 points of the box, its corners among them.
func (b Box) Grid(yield func(x, y float64) bool) {
	at := func(v, tenths int) float64 { return min(b.Lo[v]+(b.Hi[v]-b.Lo[v])*float64(tenths)/10, b.Hi[v]) }
	for i := 0; i < 121 && yield(at(0, i%11), at(1, i/11)); i++ {
	}
}

// Below reports whether a is less than b by more than the rounding errors of At.
func Below(a, b float64) bool { return a < b && !(b-a <= 1e-11*(1+math.Abs(a))) }
