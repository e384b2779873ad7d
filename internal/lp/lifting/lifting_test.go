package lifting

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestFieldAgreesWithBigIntegers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	f := newField(firstPrime)
	for range 20 {
		a := new(big.Int).Lsh(big.NewInt(random.Int64()-1<<62), random.UintN(200))
		b := big.NewInt(random.Int64())
		want := new(big.Int).Mul(a, new(big.Int).ModInverse(b, f.wide))
		got := f.mul(f.reduce(a), f.reciprocal(f.scale(f.reduce(b))))
		if !f.wide.ProbablyPrime(0) || got != want.Mod(want, f.wide).Uint64() {
			t.Fatalf("%v / %v modulo %v = %v, want %v", a, b, f.prime, got, want)
		}
		f = f.next()
	}
}

func TestSolutionsMeetTheEquations(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for n := range 40 {
		// A permutation with large entries makes the matrix regular, and puts its pivots off the diagonal.
		columns, b := make([][]Entry, n), make([]big.Int, n)
		for j, pivot := range random.Perm(n) {
			for i := range n {
				if i == pivot {
					columns[j] = append(columns[j], Entry{i, new(big.Int).Lsh(big.NewInt(1000+random.Int64N(1000)), random.UintN(90))})
				} else if random.IntN(5) == 0 {
					columns[j] = append(columns[j], Entry{i, big.NewInt(2*random.Int64N(10) - 9)})
				}
			}
			b[j].SetInt64(random.Int64N(7) - 3)
		}
		s, _ := New(columns, 1, nil)
		x, _ := s.Solve(b)
		y, _ := s.SolveTransposed(b)
		byRow, byColumn := make([]big.Rat, n), make([]big.Rat, n)
		for j, column := range columns {
			for _, e := range column {
				byRow[e.Index].Add(&byRow[e.Index], new(big.Rat).SetFrac(new(big.Int).Mul(e.Value, &x.Num[j]), x.Den))
				byColumn[j].Add(&byColumn[j], new(big.Rat).SetFrac(new(big.Int).Mul(e.Value, &y.Num[e.Index]), y.Den))
			}
		}
		for i := range b {
			if want := new(big.Rat).SetInt(&b[i]); byRow[i].Cmp(want) != 0 || byColumn[i].Cmp(want) != 0 || x.Den.Sign() <= 0 {
				t.Fatalf("size %d: equation %d does not hold", n, i)
			}
		}
	}
}

// 1/(p*k + 1) looks like 1 modulo p, and 1/p has no residue at all.
func TestUnluckyPrime(t *testing.T) {
	prime, one := big.NewInt(firstPrime), []big.Int{*big.NewInt(1)}
	if _, ok := New([][]Entry{{{0, prime}}}, 1, nil); ok {
		t.Error("factored a matrix that is 0 modulo the only prime")
	}
	for _, entry := range []*big.Int{prime, big.NewInt(firstPrime + 1)} {
		s, _ := New([][]Entry{{{0, entry}}}, 2, nil)
		if x, _ := s.Solve(one); x.Num[0].Int64() != 1 || x.Den.Cmp(entry) != 0 {
			t.Errorf("got %v/%v, want 1/%v", &x.Num[0], x.Den, entry)
		}
	}
}
