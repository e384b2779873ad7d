package run

import (
	"go/token"
	"math"
)

// A float that varies is always one atom, whose value is its bits. A range that it is steered to has one member.

func (s shape) rounded(f float64) float64 {
	if s.bits == 32 {
		return float64(float32(f))
	}
	return f
}

// Wanted returns the float that a range asks for.
func (r Range) Wanted() float64 { return Value{N: r.Lo}.Float() }

// ByFloat returns the way that brings a float to another value.
func ByFloat(of Value, want float64) Way { return ByGoal(of, Float(want).N) }

func (m *Machine) floatArithmetic(op token.Token, s shape, x, y Value) Value {
	a, b := x.Float(), y.Float()
	var result float64
	switch op {
	case token.ADD:
		result = a + b
	case token.SUB:
		result = a - b
	case token.MUL:
		result = a * b
	case token.QUO:
		result = a / b
	case token.LEQ:
		result = min(a, b)
	default:
		result = max(a, b)
	}
	v := Float(s.rounded(result))
	if x.Form == nil && y.Form == nil {
		return v
	}
	return m.Steered(Derived, v.N, Everything(), func(r Range) (ways []Way) {
		left, right := floatInverses(op, r.Wanted(), a, b)
		if x.Form != nil {
			ways = append(ways, ByFloat(x, left))
		}
		if y.Form != nil {
			ways = append(ways, ByFloat(y, right))
		}
		isStuck := (op == token.MUL || op == token.QUO) && (a == 0 || b == 0)
		if isStuck && x.Form != nil && y.Form != nil {
			ways = append(ways, Way{Goals: []Goal{{x, r.Lo}, {y, Float(1).N}}})
		}
		return ways
	}, x.Form, y.Form)
}

// floatInverses returns the value of either operand that makes a op b what is wanted.
func floatInverses(op token.Token, want, a, b float64) (left, right float64) {
	switch op {
	case token.ADD:
		return want - b, want - a
	case token.SUB:
		return want + b, a - want
	case token.MUL:
		return want / b, want / a
	case token.QUO:
		return want * b, a / want
	}
	return want, want
}

func (m *Machine) compareFloats(op token.Token, x, y Value) Value {
	is := Bool(ordered(op, x.Float(), y.Float()))
	if x.Form == nil && y.Form == nil {
		return is
	}
	return m.Steered(Derived, is.N, Range{0, 1}, func(Range) (ways []Way) {
		for _, step := range [...]float64{0, 1, -1, 0.5, -0.5, math.NaN()} {
			if f := y.Float() + step; x.Form != nil && Bool(ordered(op, f, y.Float())) != is {
				ways = append(ways, ByFloat(x, f))
			}
			if f := x.Float() + step; y.Form != nil && Bool(ordered(op, x.Float(), f)) != is {
				ways = append(ways, ByFloat(y, f))
			}
		}
		return ways
	}, x.Form, y.Form)
}

func (m *Machine) floatOfInteger(in *instr, x Value) Value {
	f := float64(x.N)
	if in.from.class == unsignedClass {
		f = float64(uint64(x.N))
	}
	v := Float(in.shape.rounded(f))
	if !x.Form.Varies() {
		return v
	}
	return m.Steered(Derived, v.N, Everything(), func(r Range) []Way {
		want := r.Wanted()
		if !(math.Abs(want) < math.MaxInt64/2) {
			return nil
		} else if want == math.Floor(want) {
			return []Way{ByGoal(x, int64(want))}
		}
		return []Way{ByGoal(x, int64(math.Ceil(want))), ByGoal(x, int64(math.Floor(want)))}
	}, x.Form)
}

// integerOfFloat gives what amd64 does for a float that the type cannot hold: its least value.
func (m *Machine) integerOfFloat(in *instr, x Value) Value {
	f, n := x.Float(), int64(math.MinInt64)
	switch {
	case in.shape.isWideUnsigned() && f >= 0 && f < math.MaxUint64:
		n = int64(uint64(f))
	case in.shape == shape{signedClass, 32} && !(math.Abs(f) <= math.MaxInt32):
		n = math.MinInt32
	case math.Abs(f) < math.MaxInt64:
		n = in.shape.wrap(int64(f))
	}
	if x.Form == nil {
		return Value{N: n}
	}
	return m.Steered(Quotient, n, in.shape.limits(), func(r Range) []Way {
		want := float64(r.Nearest(n))
		ways := []Way{ByFloat(x, want), ByFloat(x, want+math.Copysign(0.5, want))}
		if r.Has(math.MinInt64) {
			ways = append(ways, ByFloat(x, math.NaN()))
		}
		return ways
	}, x.Form)
}

func (m *Machine) convertFloat(in *instr, x Value) Value {
	return Value{N: Float(in.shape.rounded(x.Float())).N, Form: x.Form}
}
