package cert

import "strings"

// An operation is what may be assumed of one that takes x and y to the unbounded integer e.
// Each fact holds for all x and y, given the right a and b. Where Go would panic, any e will do.
type operation struct {
	value polynomial // e
	facts []formula
	width []formula // these hold for each n >= 0, where p is 2^n
}

func operations() map[string]operation {
	const (
		// a is x / y and b is x % y.
		division = `x == a*y + b; y == 0
			| x >= 0, y > 0, b >= 0, b < y, a >= 0, b + a <= x | x >= 0, y < 0, b >= 0, b < -y, a <= 0, b - a <= x
			| x < 0, y > 0, b <= 0, b > -y, a <= 0, b + a >= x | x < 0, y < 0, b <= 0, b > y, a >= 0, b - a >= x`

		// a is 2^max(y, 0), and b is x >> y.
		power      = "y < n | a >= p; y > n | a <= p"
		rightShift = "b*a <= x, x < b*a + a; x >= 0, b >= 0, b <= x | x < 0, b < 0, b >= x"

		// a is x & y, so x | y is x + y - a.
		bitwise = `x >= 0, y >= 0, a >= 0, a <= x, a <= y | x >= 0, y < 0, a >= 0, a <= x, a > x + y
			| x < 0, y >= 0, a >= 0, a <= y, a > x + y | x < 0, y < 0, a <= x, a <= y, a > x + y`
		sameWidth = "x < -p | x >= p | y < -p | y >= p | e >= -p, e < p"
	)
	define := func(value, facts, width string) operation {
		return operation{(&reader{tokens: tokenize(value)}).polynomial(), formulas(facts), formulas(width)}
	}
	return map[string]operation{
		"copy": define("x", "", ""),
		"mul":  define("x*y", "", ""),
		"quo":  define("a", division, ""),
		"rem":  define("b", division, ""),
		"shl":  define("x*a", "a >= 1", power),
		"shr":  define("b", "a >= 1;"+rightShift, power),
		"and":  define("a", bitwise, sameWidth),
		"or":   define("x + y - a", bitwise, sameWidth),
		"xor":  define("x + y - 2*a", bitwise, sameWidth),
	}
}

func formulas(text string) (list []formula) {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' }) {
		list = append(list, (&reader{tokens: tokenize(part)}).formula())
	}
	return list
}
