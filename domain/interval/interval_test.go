package interval

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/internal/testing/seeded"
)

func TestOperationsCoverGo(t *testing.T) {
	operations := []struct {
		name     string
		abstract func(x, y Interval) Interval
		concrete func(a, b int64) int64
		panics   func(b int64) bool
	}{
		{"*", Mul, func(a, b int64) int64 { return a * b }, nil},
		{"/", Quo, func(a, b int64) int64 { return a / b }, func(b int64) bool { return b == 0 }},
		{"%", Rem, func(a, b int64) int64 { return a % b }, func(b int64) bool { return b == 0 }},
		{"<<", Shl, func(a, b int64) int64 { return a << b }, func(b int64) bool { return b < 0 }},
		{">>", Shr, func(a, b int64) int64 { return a >> b }, func(b int64) bool { return b < 0 }},
		{"&", And, func(a, b int64) int64 { return a & b }, nil},
		{"|", Or, func(a, b int64) int64 { return a | b }, nil},
		{"^", Xor, func(a, b int64) int64 { return a ^ b }, nil},
	}
	seeded.Check(t, 2000, func(t *rapid.T) {
		aLo, bLo := rapid.Int64Range(-20, 20).Draw(t, "a"), rapid.Int64Range(-20, 20).Draw(t, "b")
		aHi, bHi := rapid.Int64Range(aLo, 20).Draw(t, "aHi"), rapid.Int64Range(bLo, 20).Draw(t, "bHi")
		for _, op := range operations {
			got := op.abstract(Of(aLo, aHi), Of(bLo, bHi))
			for a := aLo; a <= aHi; a++ {
				for b := bLo; b <= bHi; b++ {
					if (op.panics == nil || !op.panics(b)) && !got.Has(FromInt64(op.concrete(a, b))) {
						t.Fatalf("%d %s %d is outside %v", a, op.name, b, got)
					}
				}
			}
		}
	})
}

func TestPrecision(t *testing.T) {
	for name, tc := range map[string][2]Interval{
		"ring index":   {Rem(Of(0, 99), Of(8, 8)), Of(0, 7)},
		"mask":         {And(Signed(64), Of(15, 15)), Of(0, 15)},
		"two bytes":    {Or(Of(0, 0xff00), Unsigned(8)), Unsigned(16)},
		"top bits":     {Shr(Unsigned(64), Of(60, 60)), Of(0, 15)},
		"xor of bytes": {Xor(Unsigned(8), Unsigned(8)), Unsigned(8)},
		"wide product": {Mul(Unsigned(64), Unsigned(64)), Huge()},
	} {
		if tc[0] != tc[1] {
			t.Errorf("%s: got %v, want %v", name, tc[0], tc[1])
		}
	}
}

func TestIntAgreesWithBig(t *testing.T) {
	seeded.Check(t, 3000, func(t *rapid.T) {
		x := Int{rapid.Int64Range(-1<<40, 1<<40).Draw(t, "high"), rapid.Uint64().Draw(t, "low")}
		n, k := rapid.Int64Range(1, 1<<20).Draw(t, "n"), rapid.IntRange(0, 127).Draw(t, "k")
		a, b := x.Exact().Big(), big.NewInt(n)
		back, _ := FromExact(x.Exact())
		for i, tc := range []struct {
			got  Int
			want *big.Int
		}{
			{back, a},
			{x.Plus(-n), new(big.Int).Sub(a, b)},
			{x.Mul(FromInt64(-n)).Neg(), new(big.Int).Mul(a, b)},
			{x.Quo(FromInt64(-n)).Neg(), new(big.Int).Quo(a, b)},
			{x.Floor(n), new(big.Int).Div(a, b)},
			{x.Shr(k), new(big.Int).Rsh(a, uint(k))},
		} {
			if tc.got.String() != tc.want.String() || tc.got.BitLen() != tc.want.BitLen() {
				t.Fatalf("case %d: got %v, want %v", i, tc.got, tc.want)
			}
		}
	})
}
