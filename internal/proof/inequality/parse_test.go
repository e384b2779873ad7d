package inequality_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/polyan/polyan/internal/proof/inequality"
)

func TestParseValues(t *testing.T) {
	for text, want := range map[string]float64{
		"-x^2": -9, "2^x^2": 512, "2^-x": 0.125, "x**2": 9, "12/x/2": 2, "1 - x - 1": -3, "x*-x": -9, "(2*x)^3": 216,
		"x^0.5": math.Sqrt(3), "x^-1.5": math.Pow(3, -1.5), "x^(1/3)": math.Cbrt(3), "x^0": 1, "(2/3)^2": 4.0 / 9,
		"min(x, 5, 2.5)": 2.5, "max(1, x, 2)": 3, "abs(-2)": 2, "abs(1 - x)": 2, "tan(x)": math.Tan(3), "2×π − x": 2*math.Pi - 3,
		"1.5e1 + .5 + 2. + 010 + 1E-1": 27.6, "x + # more\r\n\t1": 4,
		"asin(x/4)": math.Asin(0.75), "acos(-x/4)": math.Acos(-0.75), "sinh(x)": math.Sinh(3), "cosh(x)": math.Cosh(3),
		"tanh(x)": math.Tanh(3), "asinh(-x)": math.Asinh(-3), "acosh(x)": math.Acosh(3), "atanh(x/4)": math.Atanh(0.75),
		"sum(i in 1..4, i*x)": 30, "prod(i in 1..3, x + i)": 120, "sum(i in 1..0, 1/0) + prod(i in 2..1, x)": 1,
		"sum(i in -1..2, sum(j in i..2, x^j))": 1.0/3 + 2 + 9 + 36, "if 1 < 2 then x else 1/0": 3,
	} {
		p, err := inequality.Parse("\ufeffvar x in [3, 3] # a comment\r\n\r\nprove " + text + " ≥ 0")
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if lo, hi := p.Evaluate(p.Goals[len(p.Goals)-1].Form, []*big.Rat{big.NewRat(3, 1)}); max(want-lo, hi-want) > 1e-11 {
			t.Errorf("%s is in [%v, %v], want %v", text, lo, hi, want)
		}
	}
}

func TestParseErrors(t *testing.T) {
	numbered := func(n int, format string) (text string) {
		for i := range n {
			text += fmt.Sprintf(format, i)
		}
		return text
	}
	for text, want := range map[string]string{
		"":                                                   "2:1: there is nothing to prove",
		"prove y >= 0":                                       `2:7: "y" is not declared`,
		"prove x":                                            "2:8: expected a comparison",
		"prove 2x >= 0":                                      `2:8: expected an operator before "x"`,
		"prove (x + 1":                                       `2:13: expected ")"`,
		"prove x >= 0 or":                                    "2:16: expected a number",
		"prove x or x >= 0":                                  "2:9: expected a comparison",
		"prove if(x > 0, 1, 2) > 0":                          `2:15: expected ")"`,
		"prove if x > 0 1 else 2 > 0":                        `2:16: expected "then"`,
		"prove if x > 0 then 1 > 0":                          `2:23: expected "else"`,
		"var y in [0, if pi > 3 then 1 else 2]":              "2:14: the end of a range must be a constant",
		"let f(a, a) = a":                                    `2:10: "a" is declared twice`,
		"let f(a) = a + b":                                   `2:16: "b" is not declared`,
		"let f(a) = f(a)":                                    `2:12: unknown function "f"`,
		"let f(a, b) = a\nprove f(x) >= 0":                   "3:7: f takes 2 arguments, not 1",
		"var y[1..2] in [0, 1]\nprove y[3] >= 0":             "3:7: y[3] is not declared",
		"var y[1..2] in [0, 1]\nprove y >= 0":                `3:9: expected "["`,
		"var y[1..2] in [0, 1]\nprove y[x] >= 0":             "3:9: x must be a constant integer",
		"var y[2..1] in [0, 1]":                              "2:7: the range of indices is empty",
		"var y[1..999, 1..999] in [0, 1]":                    "2:15: more than the limit of 2000 variables",
		"prove sum(i in 1..0, z) >= 0":                       `2:22: "z" is not declared`,
		"prove sum(i in 1..1e8, 1) >= 0":                     "2:7: with its sums and functions written out",
		"prove sum(i in 1..9, if x > i then 1 else 0) >= 0":  "2:7: the conditions make more than the limit of 256 cases",
		"prove sinh(1e1000*x*1e1000) >= 0":                   "2:20: a constant needs more than the limit",
		"prove x >=\nprove x >= 0":                           "2:11: expected a number",
		"prove x >= 0 )":                                     "2:14: expected the end of the line",
		"prove erf(x) >= 0":                                  `2:7: unknown function "erf"`,
		"prove min(x) >= 0":                                  "2:7: min takes two or more",
		"prove sin(x, 1) >= 0":                               "2:7: sin takes one",
		"let é = 1 $ 2":                                      "2:11: unexpected character '$'",
		"prove \xff":                                         "2:7: the text is not UTF-8",
		"show x >= 0":                                        "2:1: expected var, let, assume, prove, minimize or maximize",
		"let x = 1":                                          `2:5: "x" is declared twice`,
		"var a, a in [0, 1]":                                 `2:8: "a" is declared twice`,
		"let pi = 3":                                         `2:5: "pi" is a reserved word`,
		"var y in [2, 1]":                                    "2:11: the range is empty",
		"var y in [0, x]":                                    "2:14: the end of a range must be a constant",
		"var y in [0,5, 1]":                                  "2:14: a range has two ends",
		"var y in [0, log(0)]":                               "2:14: log(0) is undefined",
		"prove x >= 0\nassume x >= 1":                        "3:1: an assumption holds for the prove statements below it",
		"prove x^101 >= 0":                                   "2:8: the exponent is above the limit",
		"prove 1e999999999 >= 0":                             "2:7: the number needs more than the limit",
		"prove 9^9^9 >= 0":                                   "2:8: a constant needs more than the limit",
		"prove 1e1000*1e1000*x >= 0":                         "2:13: a constant needs more than the limit",
		"prove " + strings.Repeat("(", 300):                  "2:207: nested deeper than the limit",
		strings.Repeat("#", 1<<18):                           "2:262129: the text is longer than the limit",
		numbered(2000, "var v%d in [0,1]\n"):                 "2001:5: more than the limit of 2000 variables",
		numbered(5001, "let v%d = exp(cos(sin(x+%[1]d)))\n"): "5002:21: more than the limit of 20000",
	} {
		_, err := inequality.Parse("var x in [0, 1]\n" + text)
		if _, ok := errors.AsType[*inequality.SyntaxError](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("var x, y in [-1, pi]\nlet r = sqrt(x^2 + y^2) # c\nassume r != 1\nprove 0 <= max(x, 1/r) < 2^x\n")
	f.Add("var x[1..2] in [0, 1]\nlet f(a, b) = if a < b or a == 0 then a^0.3 else atan2(a, b)\nminimize sum(i in 1..2, f(x[i], 0.5))\n")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := inequality.Parse(text)
		if syntax, ok := errors.AsType[*inequality.SyntaxError](err); ok && syntax.Line > 0 && syntax.Column > 0 {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		for goal := range p.Goals {
			cell := p.Cell(goal)
			e, _ := cell.Enclose(min(1, inequality.MaxModelVariables/max(1, len(cell.Variables()))))
			if o, err := e.Combine(1, nil); err != nil || math.IsNaN(o.Least) {
				t.Fatal(o, err)
			}
		}
	})
}
