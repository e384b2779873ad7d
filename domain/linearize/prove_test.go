package linearize_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
)

// A holding says over which numbers a goal is true.
type holding int

const (
	never holding = iota
	integers
	rationals
)

const (
	grid    = "0<=x, x<w, 0<=y, y<h"
	small   = grid + ", w<=4096, h<=4096"
	cube    = grid + ", 0<=z, z<d"
	divided = "a==q*b+r, 0<=r, r<b, 0<=a"
	huge    = "0x7fffffffffffffff"
)

var goals = []struct {
	name  string
	holds holding
	text  string
}{
	{"grid", rationals, grid + " => y*w+x < w*h"},
	{"grid by definitions", rationals, small + ", p==y*w, n==w*h, 0<=n, n<=16777216, 0<=p, i==p+x => i < n"},
	{"grid from below", rationals, grid + ", p==y*w => p+x >= 0"},
	{"grid through a third variable", rationals, "0<=x, x<w, 0<=y, y<k, k<=m, m<=h => y*w+x < w*h"},
	{"cube", rationals, cube + " => (z*h+y)*w+x < w*h*d"},
	{"cube by definitions", rationals, cube + ", w<=255, h<=255, d<=255, a==w*h, n==a*d, b==z*h, c==(b+y)*w, 0<=n, 0<=c => c+x < n"},
	{"four dimensions", rationals, cube + ", 0<=t, t<e => ((t*d+z)*h+y)*w+x < w*h*d*e"},
	{"channels", rationals, grid + ", s>=4*w, n>=(h-1)*s+4*w => y*s+4*x+3 < n"},
	{"tiles", rationals, "0<=i, i<m, 0<=j, j<t, 0<=x, x<w, n==m*t*w => (i*t+j)*w+x < n"},
	{"differences", rationals, "a<=x, x<b, c<=y, y<d, s==b-a => (y-c)*s+(x-a) < (b-a)*(d-c)"},
	{"two products", rationals, "n==a*b, n==w*h, " + grid + " => y*w+x < a*b"},
	{"triangle", integers, "0<=j, j<=i, i<n, n<=256, 2*t+r==i*(i+1), 2*u+s==n*(n+1), 0<=r, r<=1, 0<=s, s<=1 => t+j < u"},
	{"sieve", rationals, "2<=p, p*p<=n, n<=65536 => p <= n"},
	{"chunks", rationals, divided + ", 0<=i, i<q => (i+1)*b <= a"},
	{"chunks do not wrap", rationals, divided + ", a<=0xffffffffffffff, b<=" + huge + ", 0<=i, i<q, p==(i+1)*b => p <= " + huge},
	{"quotient is not negative", integers, divided + " => q >= 0"},
	{"quotient is a row", integers, divided + ", a<n, n==rows*b, 0<=rows, rows<=4096, b<=4096 => q < rows"},
	{"factor is positive", integers, "0<=i, i<n, n==rows*cols, 0<=rows, 0<=cols => cols > 0"},
	{"product of bounds", rationals, "-9<=x, x<=9, -9<=y, y<=9 => x*y <= 81"},
	{"square", rationals, " => x*x-2*x*y+y*y >= 0"},
	{"squares", rationals, " => x*x+y*y+z*z >= x*y+y*z+z*x"},
	{"square and bound", rationals, "x>=0 => x*x-2*x*y+y*y+x >= 0"},
	{"square times bound", rationals, "z>=0 => x*x*z >= 0"},
	{"square of a product", rationals, "p==x*y, d==p-z, s==d*d => s >= 0"},
	{"disc", rationals, "x*x+y*y<=100 => x <= 10"},
	{"product on a disc", rationals, "x*x+y*y<=4 => x*y <= 2"},
	{"between integers", integers, " => x*x >= x"},
	{"contradiction", rationals, "x>0, x<0 => x*y > 0"},
	{"degree above the claim's", rationals, "0<=x, x<=1, 0<=y, y<=1 => x*y*(1-x) <= 1"},

	{"grid off by one", never, "0<=x, x<=w, 0<=y, y<h, w<=4096, h<=4096, p==y*w, n==w*h, 0<=n, 0<=p => p+x < n"},
	{"grid transposed", never, small + ", p==y*h, n==w*h, 0<=n, n<=16777216, 0<=p => p+x < n"},
	{"grid of unknown length", never, small + ", p==y*w, 0<=n, n<=0xffffffffffffff, 0<=p, 0<=k, k<n, k<=x, y<=2*k => p+x < n"},
	{"cube transposed", never, cube + ", w<=255, h<=255, d<=255 => (z*w+y)*w+x < w*h*d"},
	{"product may wrap", never, grid + ", w<=" + huge + ", h<=" + huge + ", p==w*h => p <= " + huge},
	{"quotient may be a row too far", never, divided + ", a<=n, n==rows*b, 0<=rows, rows<=4096, b<=4096 => q < rows"},
	{"saddle", never, " => x*x-3*x*y+y*y >= 0"},
}

func TestProve(t *testing.T) {
	for _, tc := range goals {
		t.Run(tc.name, func(t *testing.T) {
			g := new(names).goal(tc.text)
			for _, g.Integral = range []bool{false, true} {
				proof, ok := linearize.Prove(g, 0)
				if want := tc.holds == rationals || tc.holds == integers && g.Integral; ok != want {
					t.Errorf("with Integral %v, proved is %v", g.Integral, ok)
				}
				if err := proof.Check(g); ok && err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func BenchmarkProve(b *testing.B) {
	for _, tc := range goals {
		b.Run(tc.name, func(b *testing.B) {
			g := new(names).goal(tc.text)
			g.Integral = true
			for b.Loop() {
				linearize.Prove(g, 0)
			}
		})
	}
}

func drawPolynomial(t *rapid.T, vars, degree int) (p exact.Polynomial) {
	for range rapid.IntRange(1, 4).Draw(t, "terms") {
		m := rapid.SliceOfN(rapid.Map(rapid.IntRange(0, vars-1), func(v int) exact.Var { return exact.Var(v) }), 0, degree).Draw(t, "monomial")
		p = p.Add(exact.NewMonomial(m...).Times(exact.NewRat(rapid.Int64Range(-3, 3).Draw(t, "coeff"), 1)))
	}
	return p
}

// drawGoal returns an integer point, and a goal whose facts hold there.
func drawGoal(t *rapid.T) (g linearize.Goal, point []exact.Rat) {
	for range 3 {
		point = append(point, exact.NewRat(rapid.Int64Range(-3, 3).Draw(t, "coordinate"), 1))
	}
	through := func(degree int) (h linearize.Hypothesis) {
		p, slack := drawPolynomial(t, len(point), degree), rapid.Int64Range(-1, 3).Draw(t, "slack")
		return linearize.Hypothesis{Poly: p.Add(exact.NewRat(max(slack, 0), 1).Sub(p.Eval(point)).Polynomial()), Equality: slack < 0}
	}
	for range rapid.IntRange(0, 6).Draw(t, "constraints") {
		h := through(1)
		form, _ := h.Poly.Affine()
		g.Constraints = append(g.Constraints, exact.Constraint{Form: form, Equality: h.Equality})
	}
	for range rapid.IntRange(0, 2).Draw(t, "hypotheses") {
		g.Hypotheses = append(g.Hypotheses, through(2))
	}
	g.Integral = rapid.Bool().Draw(t, "integral")
	return g, point
}

func TestProveNeverProvesAFalseClaim(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		g, point := drawGoal(t)
		p := drawPolynomial(t, len(point), 3)
		g.Claim = p.Sub(p.Eval(point).Add(exact.NewRat(1, 1)).Polynomial())
		if _, ok := linearize.Prove(g, 0); ok {
			t.Fatalf("proved %v, which is -1 at %v", g, point)
		}
	})
}

func TestProveFindsAProductOfConstraints(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		g, _ := drawGoal(t)
		if g.Hypotheses = nil; len(g.Constraints) == 0 {
			return
		}
		pick := rapid.SampledFrom(g.Constraints)
		g.Claim = pick.Draw(t, "first").Form.Polynomial().Mul(pick.Draw(t, "second").Form.Polynomial())
		if _, ok := linearize.Prove(g, 0); !ok {
			t.Fatalf("did not prove %v", g)
		}
	})
}

func TestCheckRejects(t *testing.T) {
	g := new(names).goal("x>=0, y==0 => -x >= 0")
	one, minusOne := exact.NewRat(1, 1), exact.NewRat(-1, 1)
	right := linearize.Proof{Sum: linearize.Sum{Products: []linearize.Product{{Coeff: one, Facts: []int{2}}}}}
	for name, proof := range map[string]linearize.Proof{
		"wrong sum":              {Sum: linearize.Sum{Products: []linearize.Product{{Coeff: one, Facts: []int{0}}}}},
		"negative coefficient":   {Sum: linearize.Sum{Products: []linearize.Product{{Coeff: minusOne, Facts: []int{0}}}}},
		"multiple of inequality": {Sum: linearize.Sum{Multiples: []linearize.Multiple{{By: minusOne.Polynomial()}}}},
		"missing fact":           right,
		"circular lemma":         {Lemmas: []linearize.Sum{right.Sum}, Sum: right.Sum},
		"one case only":          {Cases: &linearize.Cases{Form: exact.Form(0, -1), Above: right, Below: right}},
	} {
		if proof.Check(g) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
