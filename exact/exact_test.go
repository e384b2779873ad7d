package exact_test

import (
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
)

// nearEdge draws integers around the powers of two at which a fast path ends.
func nearEdge(t *rapid.T) *big.Int {
	n := big.NewInt(1)
	n.Lsh(n, rapid.SampledFrom([]uint{0, 4, 30, 31, 32, 62, 63, 64, 126}).Draw(t, "bits"))
	n.Add(n, big.NewInt(rapid.Int64Range(-2, 2).Draw(t, "offset")))
	if rapid.Bool().Draw(t, "negative") {
		n.Neg(n)
	}
	return n
}

func TestIntAgreesWithBig(t *testing.T) {
	seeded.Check(t, 5000, func(t *rapid.T) {
		a, b, c, d := nearEdge(t), nearEdge(t), nearEdge(t), nearEdge(t)
		x, y := exact.IntFromBig(a), exact.IntFromBig(b)
		same := func(op string, got exact.Int, want *big.Int) {
			n, fits := got.Int64()
			if got.String() != want.String() || got.Cmp(exact.IntFromBig(want)) != 0 ||
				got.Sign() != want.Sign() || fits != want.IsInt64() || fits && n != want.Int64() {
				t.Fatalf("%s of %v and %v = %v, want %v", op, a, b, got, want)
			}
		}
		same("Add", x.Add(y), new(big.Int).Add(a, b))
		same("Sub", x.Sub(y), new(big.Int).Sub(a, b))
		same("Mul", x.Mul(y), new(big.Int).Mul(a, b))
		same("Abs", x.Abs(), new(big.Int).Abs(a))
		same("GCD", x.GCD(y), new(big.Int).GCD(nil, nil, a, b))
		same("MulAdd", exact.MulAdd(x, y, exact.IntFromBig(c), exact.IntFromBig(d)),
			new(big.Int).Add(new(big.Int).Mul(a, b), new(big.Int).Mul(c, d)))
		if b.Sign() != 0 {
			q := new(big.Rat).SetFrac(a, b)
			same("Div", x.Div(y), new(big.Int).Div(q.Num(), q.Denom()))
		}
		if x.Cmp(y) != a.Cmp(b) {
			t.Fatalf("Cmp(%v, %v) = %d", a, b, x.Cmp(y))
		}
	})
}

func TestRatAgreesWithBig(t *testing.T) {
	draw := func(t *rapid.T) (exact.Rat, *big.Rat) {
		num, den := nearEdge(t), nearEdge(t)
		if den.Sign() == 0 {
			den.SetInt64(1)
		}
		return exact.Fraction(exact.IntFromBig(num), exact.IntFromBig(den)), new(big.Rat).SetFrac(num, den)
	}
	seeded.Check(t, 5000, func(t *rapid.T) {
		x, a := draw(t)
		y, b := draw(t)
		same := func(op string, got exact.Rat, want *big.Rat) {
			if got.String() != want.RatString() || got.Big().Cmp(want) != 0 || got.Cmp(exact.RatFromBig(want)) != 0 {
				t.Fatalf("%s of %v and %v = %v, want %v", op, a, b, got, want)
			}
		}
		same("Add", x.Add(y), new(big.Rat).Add(a, b))
		same("Sub", x.Sub(y), new(big.Rat).Sub(a, b))
		same("Mul", x.Mul(y), new(big.Rat).Mul(a, b))
		if b.Sign() != 0 {
			same("Quo", x.Quo(y), new(big.Rat).Quo(a, b))
		}
		floor := new(big.Int).Div(a.Num(), a.Denom())
		same("Floor", x.Floor().Rat(), new(big.Rat).SetInt(floor))
		if !a.IsInt() {
			floor.Add(floor, big.NewInt(1))
		}
		same("Ceil", x.Ceil().Rat(), new(big.Rat).SetInt(floor))
		if x.Cmp(y) != a.Cmp(b) {
			t.Fatalf("Cmp(%v, %v) = %d", a, b, x.Cmp(y))
		}
	})
}

func TestSmallArithmeticDoesNotAllocate(t *testing.T) {
	x, y := exact.NewRat(355, 113), exact.NewRat(-22, 7)
	var result exact.Rat
	allocations := testing.AllocsPerRun(10, func() { result = x.Add(y).Mul(x).Quo(y).Sub(x.Floor().Rat()) })
	if allocations != 0 || result.Cmp(exact.NewRat(-842399, 280918)) != 0 {
		t.Errorf("got %v with %v allocations", result, allocations)
	}
}

func ExampleAffine() {
	f := exact.Form(1, 2, -1)
	g := f.Scale(exact.NewRat(1, 2)).Sub(exact.Form(0, 1))
	fmt.Println(f.AtLeastZero())
	fmt.Println(g, "is", g.Eval([]exact.Rat{{}, exact.NewRat(5, 1)}), "at (0, 5)")
	// Output:
	// 2*x0 - x1 + 1 >= 0
	// -1/2*x1 + 1/2 is -2 at (0, 5)
}
