package bound_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/cert/inequality"
	"github.com/polyan/polyan/domain/bound"
	"github.com/polyan/polyan/internal/testing/realtest"
	"github.com/polyan/polyan/internal/testing/seeded"
)

type fataler interface{ Fatal(...any) }

// prove returns the result for the last claim, and the certificate, which has been verified, if there is one.
func prove(t fataler, source string, o bound.Options) (bound.Result, []byte) {
	report, err := bound.Prove(context.Background(), source, o)
	if err != nil {
		t.Fatal(source, err)
	}
	certificate, ok := report.Certificate()
	if _, err := inequality.Verify(bytes.NewReader(certificate)); ok && err != nil {
		t.Fatal(source, err)
	}
	return report.Results[len(report.Results)-1], certificate
}

func files(t testing.TB, directory string) (paths []string) {
	if paths, _ = filepath.Glob("testdata/" + directory + "/*.txt"); len(paths) == 0 {
		t.Fatal("no files in", directory)
	}
	return paths
}

func read(t testing.TB, path string) string {
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(source)
}

func TestFiles(t *testing.T) {
	for _, path := range append(files(t, "true"), files(t, "hard")...) {
		if _, certificate := prove(t, read(t, path), bound.Options{}); certificate == nil {
			t.Errorf("%s is not proved", path)
		}
	}
	for _, path := range files(t, "false") {
		if r, certificate := prove(t, read(t, path), bound.Options{}); r.Verdict != bound.Refuted || certificate != nil {
			t.Errorf("%s is not refuted", path)
		}
	}
}

// sum joins a term for each i from 1 to n, in which # stands for i and @ for i+1.
func sum(n int, term, operator string) string {
	terms := make([]string, n)
	for i := range terms {
		terms[i] = strings.NewReplacer("#", fmt.Sprint(i+1), "@", fmt.Sprint(i+2)).Replace(term)
	}
	return strings.Join(terms, operator)
}

func cube(n int, side string) string { return "var " + sum(n, "x#", ", ") + " in " + side + "; " }

func TestVerdicts(t *testing.T) {
	const plane, line = "var x, y in [-2, 2]; ", "var x in [0, 1]; "
	for want, sources := range map[bound.Verdict][]string{
		bound.Proved: {
			plane + "prove (4-2.1*x^2+x^4/3)*x^2+x*y+(-4+4*y^2)*y^2 >= -1.03163",
			plane + "assume x^2+y^2 == 1; prove x+y <= 1.4143",
			plane + "assume x^2+y^2 <= 4; prove sqrt(4-x^2-y^2) <= 2",
			plane + "assume x*y >= 0.6; assume x+y == 0; prove x >= 5",
			plane + "assume x != 0; prove 1/x^2 >= 0.25",
			plane + "assume x^2 >= 1; prove -1.01 <= 1/x <= 1.01",
			line + "assume x > 0; prove log(x) <= 0",
			"var x in [0, pi]; prove sin(x)+cos(x) <= sqrt(2)+1e-10",
			"var x in [-1e300, 1e300]; prove atan(x) < 2",
			"var x in [2, 2]; var y in [0, 1]; prove x*y-y^2 <= 1",
			"prove exp(pi) > pi^exp(1)",
			"prove 0.1+0.2 == 0.3",
			// These are beyond splitting alone.
			cube(30, "[1, 500]") + "prove " + sum(30, "x#*sin(sqrt(x#))", "+") + " <= 12570",
			cube(10, "[-2, 2]") + "prove " + sum(9, "100*x@^2-200*x@*x#^2+100*x#^4+1-2*x#+x#^2", "+") + " >= -0.001",
			cube(8, "[-2, 2]") + "assume " + sum(8, "x#^2", "+") + " <= 1; prove " + sum(7, "x#*x@", "+") + " <= 0.94",
			cube(6, "[0.01, 1]") + "assume " + sum(6, "x#", "+") + " == 1; prove " + sum(6, "x#*log(x#)", "+") + " >= -1.792",
			// These bounds are attained.
			plane + "prove x^2-2*x*y+y^2 >= 0",
			plane + "prove x^4*y^2+x^2*y^4-3*x^2*y^2+1 >= 0",
			plane + "assume x^2+y^2 <= 4; prove x*y <= 2",
			plane + "prove abs(x+y) <= abs(x)+abs(y)",
			plane + "prove min(x, y) <= (x+y)/2 <= max(x, y)",
			plane + "prove (x+y)^2 == x^2+2*x*y+y^2",
			plane + "prove exp(x) >= 1+x",
			plane + "prove cos(x) >= 1-x^2/2",
			line + "prove x*(1-x)^2 <= 4/27",
			line + "prove sqrt(x) >= x",
			plane + "prove sqrt(x^2+y^2) <= abs(x)+abs(y)",
			cube(2, "[0, 10]") + "prove sqrt(x1*x2) <= (x1+x2)/2",
			cube(2, "[-4, -1]") + "prove x1/x2+x2/x1 >= 2",
			cube(3, "[1, 3]") + "prove x1/(x2+x3)+x2/(x1+x3)+x3/(x1+x2) >= 1.5",
			line + "prove x # the next lines go on;   - 1;   <= 0",
			"var x in [0.1, 10]; prove x+1/x >= 2; prove log(x) <= x-1; prove sqrt(x-0.1) >= 0",
			cube(3, "[0, 1]") + "assume x1+x2+x3 == 1; prove x1^2+x2^2+x3^2 >= 1/3",
			// These need the local argument.
			line + "prove sin(x) >= x-x^3/6",
			"var x in [0, pi]; prove sin(x) >= 0",
			"var x in [1, 2]; prove sin(x) <= 1-(x-pi/2)^2/3",
			"var x, y in [-1, 1]; prove exp(x)+exp(y)+exp(-x-y) >= 3",
			// These have cases.
			line + "assume x > 0; prove -0.368 <= x*log(x) <= 0",
			line + "prove x^(1/3) >= x-0.001",
			line + "var y in [1, 2]; prove y > 0 or x >= 5",
			plane + "prove x^2+y^2 >= 1 or x+y <= 1.415",
			plane + "assume x <= -1 or x >= 1; prove x^2 >= 1",
			plane + "prove (if x < y then y-x else x-y) == abs(x-y)",
			"var x[1..30] in [1, 500]; prove sum(i in 1..29, (x[i]+x[i+1])*sin(sqrt(x[i]))) <= 28000",
			"var x[1..300] in [0, 2]; let f(t) = t^2-t; prove sum(i in 1..300, f(x[i])) >= -80",
		},
		bound.Refuted: {
			plane + "prove (x-y)^2 > 0",
			plane + "prove 1/(3*x-1)^2 >= 0",
			plane + "prove 0*sqrt(x) >= 0",
			plane + "assume log(x) >= 0; prove x >= 1",
			plane + "assume x^2+y^2 <= 4; prove x*y <= 1.99999",
			plane + "prove exp(-1e6*((x-1.234)^2+(y+0.567)^2)) <= 0.5",
			plane + "assume (x-.3)^2+(y-.7)^2 <= 1e-10; prove x >= 0.3",
			line + "prove x*(1-x) <= 0.2499999999999999999999",
			"var x in [0, pi]; prove x <= 3.1415926",
			cube(3, "[0, 1]") + "assume x1+x2+x3 == 1; prove x1*x2*x3 <= 0.037",
			cube(6, "[0.01, 1]") + "assume " + sum(6, "x#", "+") + " == 1; prove " + sum(6, "x#*log(x#)", "+") + " >= -1.7917",
			cube(5, "[1, 500]") + "prove " + sum(5, "x#*sin(sqrt(x#))", "+") + " <= 2094.9",
			"var x[1..10] in [-5, 10]; prove sum(i in 1..9, 100*(x[i+1]-x[i]^2)^2+(1-x[i])^2) > 0",
			line + "prove sin(x) >= x-x^3/6.0001",
			line + "assume x > 0; prove x*log(x) >= -0.3678",
			plane + "prove x^2+y^2 >= 1 or x+y <= 1.414",
			plane + "prove x > 0 or sqrt(x) >= 0",
			plane + "prove x^(1/3) >= 0",
			plane + "prove atan2(y, x) >= -4",
		},
		bound.Unknown: {
			plane + "prove 1/(x^2-2)^2 >= 0",
			line + "prove sin(x)^2+cos(x)^2 <= 1",
			line + "var y in [0, 1]; assume y >= 2; prove x >= 5",
		},
	} {
		for _, source := range sources {
			o := bound.Options{MaxSteps: 10000}
			if want == bound.Unknown {
				o.MaxSteps = 1000
			}
			if r, _ := prove(t, strings.ReplaceAll(source, "; ", "\n"), o); r.Verdict != want {
				t.Errorf("%.200s: %v, want %v", source, r.Verdict, want)
			}
		}
	}
}

func TestExplanationSaysWhatSeemsFalse(t *testing.T) {
	for source, want := range map[string]bool{
		"var x in [0, 2]\nassume x^2 == 2\nprove x <= 1.4": true,
		"var x in [0, pi/6]\nprove sin(x) <= 0.5":          false,
	} {
		r, _ := prove(t, source, bound.Options{MaxSteps: 1000})
		if got := strings.Contains(strings.Join(r.Explanation, "\n"), "seems false"); r.Verdict != bound.Unknown || got != want {
			t.Errorf("%s: got %v, %q", source, r.Verdict, r.Explanation)
		}
	}
}

func TestManyRootsNeedPositiveBases(t *testing.T) {
	const roots = "var x[1..9] in [0, 1]\nlet s = sum(i in 1..9, x[i]^0.3)\n"
	if r, certificate := prove(t, roots+sum(9, "assume x[#] > 0\n", "")+"prove s <= 9.1", bound.Options{}); certificate == nil {
		t.Errorf("got %+v", r)
	}
	if _, err := bound.Prove(t.Context(), roots+"prove s <= 9.1", bound.Options{}); err == nil || !strings.Contains(err.Error(), "limit of 256 cases") {
		t.Errorf("got %v", err)
	}
}

func TestAnOptimumIsEnclosed(t *testing.T) {
	for source, want := range map[string]float64{
		"var x in [-1, 1]; minimize x^4 - x":                                     -0.75 * math.Cbrt(0.25),
		"var x in [0, 3]; maximize x*exp(-x)":                                    1 / math.E,
		"var x, y in [-5, 5]; assume x^2 + y^2 <= 4; maximize x*y":               2,
		"var x, y in [-2, 2]; minimize 100*(y - x^2)^2 + (1 - x)^2":              0,
		"var x in [-2, 2]; minimize if x < 0 then x^2 + x else x - 0.2":          -0.25,
		"var x[1..6] in [1, 500]; maximize sum(i in 1..6, x[i]*sin(sqrt(x[i])))": 6 * 418.98288727243,
		"minimize pi": math.Pi,
	} {
		r, certificate := prove(t, strings.ReplaceAll(source, "; ", "\n"), bound.Options{MaxSteps: 30000})
		if certificate == nil || r.Lower == nil || r.Upper == nil {
			t.Errorf("%s: got %+v", source, r)
			continue
		}
		lo, _ := r.Lower.Float64()
		hi, _ := r.Upper.Float64()
		if want < lo || want > hi || hi-lo > 3e-6*max(math.Abs(want), 1e-2) {
			t.Errorf("%s is in [%v, %v], want %v", source, lo, hi, want)
		}
	}
	for source, want := range map[string]bound.Verdict{
		"var x in [0, 1]; minimize log(x)":               bound.Refuted,
		"var x in [0, 1]; assume x > 0; minimize log(x)": bound.Unknown,
		"var x in [0, 1]; assume x > 2; minimize x":      bound.Unknown,
	} {
		if r, certificate := prove(t, strings.ReplaceAll(source, "; ", "\n"), bound.Options{MaxSteps: 3000}); r.Verdict != want || certificate != nil {
			t.Errorf("%s: got %+v", source, r)
		}
	}
}

func TestSumsOfSquaresAlone(t *testing.T) {
	for _, source := range []string{
		read(t, "testdata/true/disc.txt"), read(t, "testdata/true/pop1.txt"), read(t, "testdata/true/mccormick.txt"),
		"var x in [1, 500]\nprove x*sin(sqrt(x)) <= 430",
		"var x, y in [0.5, 2]\nprove x/y + y/x + abs(x-y) + max(x, y) - min(x, y) >= 1.99",
		"var x in [0.5, 3]\nprove exp(x) - 3*log(x) - atan(x) + cos(x) >= 2.1",
	} {
		if r, certificate := prove(t, source, bound.Options{Method: bound.Squares}); !bytes.Contains(certificate, []byte("\nproduct ")) || r.Boxes > 20 {
			t.Errorf("%s: got %+v", source, r)
		}
	}
}

func TestNoPointIsOutsideACertifiedBound(t *testing.T) {
	for method, cases := range map[bound.Method]int{bound.Automatic: 200, bound.Bernstein: 200, bound.Squares: 60} {
		verdicts := map[bound.Verdict]int{}
		seeded.Check(t, cases, func(t *rapid.T) {
			box, f := realtest.DrawBox(t), realtest.Draw(t, rapid.IntRange(1, 3).Draw(t, "depth"))
			least, most := math.Inf(1), math.Inf(-1)
			for x, y := range box.Grid {
				least, most = min(least, f.At(x, y)), max(most, f.At(x, y))
			}
			limit := least + (most-least+1e-6)*rapid.SampledFrom([]float64{-0.01, 1e-4, -1e-5, 0.1}).Draw(t, "margin")
			r, _ := prove(t, fmt.Sprintf("%vprove %s >= %v", box, f.Text, limit), bound.Options{Method: method, MaxSteps: 600})
			switch verdicts[r.Verdict]++; {
			case r.Verdict == bound.Proved && realtest.Below(least, limit):
				t.Fatalf("proved %s >= %v, but it takes the value %v", f.Text, limit, least)
			case r.Verdict != bound.Proved && r.Undefined == "" && realtest.Below(least, limit+r.Margin):
				t.Fatalf("bounded %s by %v, but it takes the value %v", f.Text, limit+r.Margin, least)
			case r.Verdict == bound.Refuted:
				x, _ := r.Point[0].Value.Float64()
				y, _ := r.Point[1].Value.Float64()
				if realtest.Below(limit, f.At(x, y)) || x < box.Lo[0] || x > box.Hi[0] || y < box.Lo[1] || y > box.Hi[1] {
					t.Fatalf("%v is no counterexample to %s >= %v", r.Point, f.Text, limit)
				}
			}
		})
		if verdicts[bound.Proved] < cases/4 || verdicts[bound.Refuted] < cases/4 {
			t.Errorf("method %d has the verdicts %v", method, verdicts)
		}
	}
}

func TestProcessorsDoNotChangeTheProof(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const source = "var x, y in [0, 4]\nprove sqrt(x*y) <= (x+y)/2 + 0.0001"
	_, alone := prove(t, source, bound.Options{})
	runtime.GOMAXPROCS(4)
	if r, together := prove(t, source, bound.Options{}); r.Relaxations == 0 || together == nil || !bytes.Equal(alone, together) {
		t.Errorf("the certificates differ, or do not use every method: %+v", r)
	}
}

func TestBudgetAndCancellation(t *testing.T) {
	source := read(t, "testdata/true/flyspeck-9922699028.txt")
	if r, _ := prove(t, source, bound.Options{MaxSteps: 500}); r.Verdict != bound.Unknown || r.Steps > 1000 || r.Margin > 0 || r.Margin < -1 {
		t.Errorf("got %+v", r)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := bound.Prove(ctx, source, bound.Options{Progress: func(bound.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}

func TestRange(t *testing.T) {
	x, y, one := bound.Variable(-1, 2), bound.Variable(0, 1), bound.Constant(1)
	for i, tc := range []struct {
		expr   *bound.Expr
		lo, hi float64
	}{
		{y.Mul(one.Sub(y)), 0, 0.25},
		{x.Sub(x), 0, 0},
		{x.Max(bound.Constant(0)).Min(one).Mul(bound.Constant(255)), 0, 255},
		{x.Mul(x).Add(y).Sqrt().Neg(), -math.Sqrt(5), 0},
		{x.Sin().Add(x.Cos()), math.Cos(1) - math.Sin(1), math.Sqrt2},
		{x.Abs().Div(one.Add(x.Pow(bound.Constant(2)))), 0, 0.5},
		{x.Exp().Log().Atan(), -math.Pi / 4, math.Atan(2)},
		{bound.Variable(-math.MaxFloat64, math.MaxFloat64).Abs().Sqrt().Min(one), 0, 1},
	} {
		lo, hi, err := bound.Range(t.Context(), tc.expr, 200)
		if err != nil || lo > tc.lo || hi < tc.hi || lo < tc.lo-1e-4 || hi > tc.hi+1e-4 {
			t.Errorf("expression %d is in [%v, %v], %v; want [%v, %v]", i, lo, hi, err, tc.lo, tc.hi)
		}
	}
	for _, undefined := range []*bound.Expr{x.Sqrt(), y.Log(), one.Div(x)} {
		if _, _, err := bound.Range(t.Context(), undefined, 100); !errors.Is(err, bound.ErrUndefined) {
			t.Errorf("got %v, want ErrUndefined", err)
		}
	}
	for _, invalid := range []*bound.Expr{bound.Constant(math.NaN()), bound.Variable(0, math.Inf(1)), bound.Variable(1, 0)} {
		if _, _, err := bound.Range(t.Context(), invalid, 0); err == nil {
			t.Errorf("no error for %v", invalid)
		}
	}
}

func BenchmarkRange(b *testing.B) {
	t := bound.Variable(0, 1)
	smoothstep := t.Mul(t).Mul(bound.Constant(3).Sub(t.Add(t)))
	for _, steps := range []int{0, 50} {
		b.Run(fmt.Sprint(steps), func(b *testing.B) {
			for b.Loop() {
				bound.Range(b.Context(), smoothstep, steps)
			}
		})
	}
}

func BenchmarkHardFiles(b *testing.B) {
	for _, path := range append(files(b, "hard"), files(b, "slow")...) {
		b.Run(filepath.Base(path), func(b *testing.B) {
			source := read(b, path)
			for b.Loop() {
				if _, certificate := prove(b, source, bound.Options{}); certificate == nil {
					b.Fatal("not proved")
				}
			}
		})
	}
}

func BenchmarkFiles(b *testing.B) {
	for method, name := range []string{bound.Automatic: "auto", bound.Bernstein: "bernstein", bound.Squares: "sos"} {
		for _, path := range files(b, "true") {
			b.Run(name+"/"+filepath.Base(path), func(b *testing.B) {
				source := read(b, path)
				var report *bound.Report
				for b.Loop() {
					report, _ = bound.Prove(b.Context(), source, bound.Options{Method: bound.Method(method), MaxSteps: 10 * bound.DefaultSteps})
				}
				boxes := 0
				for _, r := range report.Results {
					if boxes += r.Boxes; r.Verdict != bound.Proved {
						b.Fatal("not proved")
					}
				}
				b.ReportMetric(float64(boxes), "boxes")
			})
		}
	}
}
