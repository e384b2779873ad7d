package exact_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
)

func ExamplePolynomial() {
	x, y := exact.Var(0).Polynomial(), exact.Var(1).Polynomial()
	p := x.Sub(y).Pow(2).Add(exact.NewRat(1, 2).Polynomial())
	fmt.Println(p)
	fmt.Println(p.Substitute(1, exact.Form(3, 1).Polynomial()))
	// Output:
	// x0^2 - 2*x0*x1 + x1^2 + 1/2
	// 19/2
}

func drawFraction(t *rapid.T) exact.Rat {
	return exact.NewRat(rapid.Int64Range(-9, 9).Draw(t, "num"), rapid.Int64Range(1, 4).Draw(t, "den"))
}

func drawMonomial(t *rapid.T) exact.Monomial {
	return exact.NewMonomial(rapid.SliceOfN(rapid.SampledFrom([]exact.Var{0, 1, 2, 256}), 0, 4).Draw(t, "vars")...)
}

func drawPolynomial(t *rapid.T) (p exact.Polynomial) {
	for range rapid.IntRange(0, 6).Draw(t, "terms") {
		p = p.Add(drawMonomial(t).Times(drawFraction(t)))
	}
	return p
}

func TestPolynomialsComputeAsTheirValuesDo(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		p, q, point := drawPolynomial(t), drawPolynomial(t), make([]exact.Rat, 257)
		for _, v := range p.Mul(q).Add(p).Add(q).Vars() {
			point[v] = drawFraction(t)
		}
		a, b := p.Eval(point), q.Eval(point)
		same := func(name string, got exact.Polynomial, want exact.Rat) {
			if got.Eval(point).Cmp(want) != 0 {
				t.Fatalf("%s of %v and %v is %v", name, p, q, got)
			}
			var rebuilt exact.Polynomial
			for m := range got.Terms() {
				rebuilt = m.Times(got.Coeff(m)).Add(rebuilt)
			}
			if !rebuilt.Equal(got) {
				t.Fatalf("%s gives %v, which is not in normal form", name, got)
			}
		}
		same("sum", p.Add(q), a.Add(b))
		same("difference", p.Sub(q), a.Sub(b))
		same("product", p.Mul(q), a.Mul(b))
		same("cube", p.Pow(3), a.Mul(a).Mul(a))
		moved := append([]exact.Rat{b}, point[1:]...)
		same("substitution", p.Substitute(0, q), p.Eval(moved))
		if f, ok := p.Affine(); ok != f.Polynomial().Equal(p) {
			t.Fatalf("the affine part of %v is %v, %v", p, f, ok)
		}
	})
}

func TestMonomialQuo(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		m, n := drawMonomial(t), drawMonomial(t)
		divides := true
		for v, k := range n.Powers() {
			divides = divides && m.Exponent(v) >= k
		}
		if q, ok := m.Quo(n); ok != divides || ok && q.Mul(n) != m {
			t.Fatalf("%v / %v = %v, %v", m, n, q, ok)
		}
	})
}
