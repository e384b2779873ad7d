package cert

import (
	"math/big"
	"slices"
	"testing"
)

func (f formula) holdsAt(point map[string]int64) bool {
	sum := new(big.Int)
	for _, t := range f.poly {
		product := new(big.Int).Set(t.coeff)
		for _, v := range t.vars {
			product.Mul(product, big.NewInt(point[v]))
		}
		sum.Add(sum, product)
	}
	switch f.kind {
	case allOf:
		return !slices.ContainsFunc(f.parts, func(part formula) bool { return !part.holdsAt(point) })
	case anyOf:
		return slices.ContainsFunc(f.parts, func(part formula) bool { return part.holdsAt(point) })
	}
	return sum.Sign() > 0 || sum.Sign() == 0 && f.kind == nonNegative
}

// TestOperations holds what is assumed of each operation against Go itself.
func TestOperations(t *testing.T) {
	divide := func(x, y int64) (int64, int64) {
		if y == 0 {
			return 0, x
		}
		return x / y, x % y
	}
	byGo := map[string]func(x, y int64) (e, a, b int64){
		"copy": func(x, _ int64) (e, a, b int64) { return x, 0, 0 },
		"mul":  func(x, y int64) (e, a, b int64) { return x * y, 0, 0 },
		"quo":  func(x, y int64) (e, a, b int64) { a, b = divide(x, y); return a, a, b },
		"rem":  func(x, y int64) (e, a, b int64) { a, b = divide(x, y); return b, a, b },
		"shl":  func(x, y int64) (e, a, b int64) { return x << max(y, 0), 1 << max(y, 0), 0 },
		"shr":  func(x, y int64) (e, a, b int64) { return x >> max(y, 0), 1 << max(y, 0), x >> max(y, 0) },
		"and":  func(x, y int64) (e, a, b int64) { return x & y, x & y, 0 },
		"or":   func(x, y int64) (e, a, b int64) { return x | y, x & y, 0 },
		"xor":  func(x, y int64) (e, a, b int64) { return x ^ y, x & y, 0 },
	}
	for name, op := range operations() {
		facts := formula{kind: allOf, parts: slices.Concat(op.facts, op.width, []formula{compare(op.value, "==", variable("e"))})}
		for x := int64(-18); x <= 18; x++ {
			for y := int64(-18); y <= 18; y++ {
				for n := range int64(6) {
					e, a, b := byGo[name](x, y)
					point := map[string]int64{"x": x, "y": y, "e": e, "a": a, "b": b, "n": n, "p": 1 << n}
					if !facts.holdsAt(point) || facts.not().holdsAt(point) {
						t.Fatalf("%s is wrong at %v", name, point)
					}
				}
			}
		}
	}
}
