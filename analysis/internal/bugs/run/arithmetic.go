package run

import (
	"go/token"
	"math"
	"math/bits"
	"slices"
)

// arithmetic returns x op y, for integers.
func (m *Machine) arithmetic(in *instr, x, y Value) Value {
	s := in.shape
	switch in.token {
	case token.ADD:
		return m.reduced(in, x.N+y.N, m.combine(1, x.Form, 1, y.Form), sumSide(s, x.N, y.N))
	case token.SUB:
		return m.reduced(in, x.N-y.N, m.combine(1, x.Form, -1, y.Form), differenceSide(s, x.N, y.N))
	case token.MUL:
		return m.reduced(in, x.N*y.N, m.productForm(s, x, y), productSide(s, x.N, y.N))
	case token.QUO, token.REM:
		m.check(0, Same(y, Value{}).Not())
	case token.SHL, token.SHR:
		y = bound(y, in.counts[0])
		m.check(0, AtMost(Value{}, y))
		if in.token == token.SHL && !y.Form.Varies() && y.N < 63 {
			return m.reduced(in, x.N<<y.N, Combine(1<<y.N, x.Form, 0, nil), productSide(s, x.N, 1<<y.N))
		}
	case token.OR, token.XOR:
		if x.N&y.N == 0 && possibleBits(x)&possibleBits(y) == 0 {
			return Value{N: x.N | y.N, Form: m.combine(1, x.Form, 1, y.Form)}
		}
	case token.AND:
		if y.Form == nil && possibleBits(x)&^y.N == 0 {
			return x
		}
	}
	n := apply(in.token, s, x.N, y.N)
	if !x.Form.Varies() && !y.Form.Varies() {
		return Value{N: n}
	}
	return m.nonlinear(in.token, s, n, x, y)
}

// apply carries out an operation that is not linear. A divisor is not zero, and a count not negative.
func apply(op token.Token, s shape, x, y int64) int64 {
	isUnsigned := s.class == unsignedClass
	switch {
	case op == token.QUO && isUnsigned:
		return int64(uint64(x) / uint64(y))
	case op == token.QUO:
		return s.wrap(x / y)
	case op == token.REM && isUnsigned:
		return int64(uint64(x) % uint64(y))
	case op == token.REM:
		return x % y
	case op == token.SHR && isUnsigned:
		return int64(uint64(x) >> uint64(y))
	case op == token.SHR:
		return x >> uint64(y)
	case op == token.SHL:
		return s.wrap(x << uint64(y))
	case op == token.AND:
		return x & y
	case op == token.AND_NOT:
		return x &^ y
	case op == token.OR:
		return x | y
	case op == token.XOR:
		return x ^ y
	}
	return s.wrap(x * y)
}

// The sides say whether an exact result lies below 64 bits (-1), within them (0) or above (1).

func sumSide(s shape, x, y int64) int {
	switch sum := x + y; {
	case s.bits < 64:
	case s.class == unsignedClass && uint64(sum) < uint64(x), s.class == signedClass && y > 0 && sum < x:
		return 1
	case s.class == signedClass && y < 0 && sum > x:
		return -1
	}
	return 0
}

func differenceSide(s shape, x, y int64) int {
	switch d := x - y; {
	case s.bits < 64:
	case s.class == unsignedClass && uint64(y) > uint64(x), s.class == signedClass && y > 0 && d > x:
		return -1
	case s.class == signedClass && y < 0 && d < x:
		return 1
	}
	return 0
}

func productSide(s shape, x, y int64) int {
	if s.class == unsignedClass {
		high, _ := bits.Mul64(uint64(x), uint64(y))
		return int(min(high, 1))
	}
	if x == 0 || (x*y)/x == y && (x != -1 || y != math.MinInt64) {
		return 0
	} else if (x < 0) != (y < 0) {
		return -1
	}
	return 1
}

// reduced brings a result into its type, and marks it if that changes it.
func (m *Machine) reduced(in *instr, n int64, form *Form, side int) Value {
	s := in.shape
	if in.watch&WatchFit != 0 {
		m.checkFits(Value{N: n, Form: form}, side, s)
	}
	v := Value{N: s.wrap(n), Form: form}
	if v.N == n && side == 0 || !form.Varies() {
		return v
	}
	// It takes a huge number to wrap an int, or to wrap a uint upwards.
	mark := Wrapped
	if s.bits == 64 && (s.class == signedClass || side > 0) && in.op != opConvert {
		mark = Overflowed
	}
	for _, t := range form.Terms {
		if t.Atom.Kind == mark {
			return v
		}
	}
	return m.marked(v, mark)
}

func (m *Machine) convertInteger(in *instr, x Value) Value {
	side := 0
	if x.N < 0 && in.from.isWideUnsigned() && !in.shape.isWideUnsigned() {
		side = 1
	} else if x.N < 0 && in.from.class == signedClass && in.shape.isWideUnsigned() {
		side = -1
	}
	return m.reduced(in, x.N, x.Form, side)
}

func (m *Machine) productForm(s shape, x, y Value) *Form {
	switch {
	case !x.Form.Varies() && y.Form.Varies():
		return Combine(x.N, y.Form, 0, nil)
	case !y.Form.Varies():
		return m.combine(y.N, x.Form, x.N, y.Form)
	}
	return m.nonlinear(token.MUL, s, s.wrap(x.N*y.N), x, y).Form
}

// possibleBits returns the bits that may be set in v, as far as its form shows.
func possibleBits(v Value) (possible int64) {
	rest := v.N
	for _, t := range v.Form.All() {
		a := t.Atom
		if a.Kind.IsMark() {
			continue
		} else if a.Limits.Lo < 0 || bits.OnesCount64(uint64(t.Coeff)) != 1 {
			return -1
		}
		own := (int64(1)<<bits.Len64(uint64(a.Limits.Hi)) - 1) * t.Coeff
		if possible&own != 0 {
			return -1
		}
		possible, rest = possible|own, rest-a.Value*t.Coeff
	}
	if possible&rest != 0 {
		return -1
	}
	return possible | rest
}

// maxInverses is how many values of one operand are tried for one result.
const maxInverses = 2

// nonlinear returns an atom for the result n of x op y.
func (m *Machine) nonlinear(op token.Token, s shape, n int64, x, y Value) Value {
	kind, limits := Derived, s.limits()
	if possible := possibleBits(x); op == token.SHR && !y.Form.Varies() && possible >= 0 {
		limits = Range{0, possible >> uint64(y.N)}
	} else if op == token.AND && y.Form == nil && y.N >= 0 {
		limits = Range{0, y.N}
	}
	if op == token.QUO || op == token.SHR {
		kind = Quotient
	}
	return m.Steered(kind, n, limits, func(want Range) (ways []Way) {
		left, right := inverses(op, want.Nearest(n), x.N, y.N)
		for _, candidate := range slices.Compact(left) {
			if x.Form.Varies() && len(ways) < maxInverses && want.Has(apply(op, s, s.wrap(candidate), y.N)) {
				ways = append(ways, ByGoal(x, candidate))
			}
		}
		for _, candidate := range right {
			isValid := candidate > 0 || op != token.QUO && op != token.REM
			if y.Form.Varies() && len(ways) <= maxInverses && isValid && want.Has(apply(op, s, x.N, candidate)) {
				ways = append(ways, ByGoal(y, candidate))
			}
		}
		if ways == nil && op == token.REM {
			ways = append(ways, ByGoal(y, y.N+2)) // so small a divisor leaves no room
		} else if ways == nil && op == token.MUL {
			// Neither factor helps while the other is zero, and only two large ones make a product wrap.
			factor := want.Nearest(n)
			if factor < 0 {
				ways = append(ways, Way{Goals: []Goal{{x, math.MaxUint32}, {y, math.MaxUint32}}})
			}
			ways = append(ways, Way{Goals: []Goal{{x, factor}, {y, 1}}}, Way{Goals: []Goal{{x, 1}, {y, factor}}})
		}
		return ways
	}, x.Form, y.Form)
}

// inverses returns values for either operand of x op y that may bring its result to want or beyond.
func inverses(op token.Token, want, x, y int64) (left, right []int64) {
	near := func(dividend, divisor int64) []int64 {
		if divisor == 0 {
			return nil
		}
		q := dividend / divisor
		return []int64{q, q + 1, q - 1}
	}
	lowest := func(mask int64) int64 { return mask & -mask }
	switch op {
	case token.MUL:
		return near(want, y), near(want, x)
	case token.QUO:
		return []int64{want*y + y - 1, want * y}, append(near(x, want), x+1)
	case token.REM:
		return []int64{x - x%y + want, x - x%y + y + want, want}, []int64{x - want, x + 1, want + 1}
	case token.SHR:
		return []int64{want<<uint64(y) | x&(1<<uint64(y)-1)}, []int64{0, int64(bits.Len64(uint64(x)))}
	case token.SHL:
		count := int64(bits.Len64(uint64(want)))
		return []int64{want >> uint64(y), 1}, []int64{count - 1, count, 8, 16, 31, 32, 63, 64}
	case token.AND:
		return []int64{x&^y | want&y, x | lowest(y), x | y, x &^ y}, []int64{y&^x | want&x, y | x, 0}
	case token.AND_NOT:
		return []int64{x&y | want&^y, x | lowest(^y)}, nil
	case token.OR:
		return []int64{want, want &^ y}, []int64{want, want &^ x}
	}
	return []int64{want ^ y}, []int64{want ^ x}
}

// extreme carries out min or max, for two numbers.
func (m *Machine) extreme(in *instr, x, y Value) Value {
	if in.shape.class == floatClass {
		return m.floatArithmetic(in.token, in.shape, x, y)
	}
	if m.Decide(0, m.compareIntegers(in.token, in.shape, x, y)) {
		return x
	}
	return y
}
