package inequality_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/internal/proof/inequality"
)

// The cube's constraints are 0 and 1, and here the variable is not scaled.
const squareCertificate = `polyan certificate bound 1
| var x in [-1, 1]
| prove x^2 - x + 0.25 >= 0
goal 0
squares 0 1 2 1
product 1 :-0.5 0:1
end
`

func ExampleVerify() {
	problem, err := inequality.Verify(strings.NewReader(squareCertificate))
	fmt.Println(problem.Statements(), err)
	// Output: [x^2 - x + 0.25 >= 0, given var x in [-1, 1]] <nil>
}

func ExampleCell_Check() {
	problem, _ := inequality.Parse("var x in [0, 1]\nprove exp(x) - x >= 0.9")
	fmt.Println(problem.Cell(0).Check(&inequality.Combination{Order: 0, Sign: 1}) == nil)
	fmt.Println(problem.Cell(0).Check(&inequality.Combination{Order: 4, Sign: 1}) == nil)
	// Output:
	// false
	// true
}

func certificate(problem, proof string) string {
	return "polyan certificate bound 1\n| var x in [-1, 1]\n| " + strings.ReplaceAll(problem, "; ", "\n| ") +
		"\ngoal 0\n" + strings.ReplaceAll(proof, "; ", "\n") + "\nend\n"
}

// An attempt is a proof, and a part of the error that it must get.
type attempt struct{ problem, proof, want string }

const accepted = ""

func (a attempt) judge(t *testing.T, version int) {
	t.Helper()
	_, err := inequality.Verify(strings.NewReader(strings.Replace(certificate(a.problem, a.proof), "bound 1", fmt.Sprint("bound ", version), 1)))
	if errors.Is(err, cert.ErrMalformed) || (err == nil) != (a.want == accepted) || err != nil && !strings.Contains(err.Error(), a.want) {
		t.Errorf("%s by %s: got %v, want %q", a.problem, a.proof, err, a.want)
	}
}

// TestVerify pins version 1 of the format. Each accepted proof is followed by near misses.
func TestVerify(t *testing.T) {
	for _, tc := range []attempt{
		{"prove x^2 - x >= -1", "split 0 0; combine 0 1; combine 0 1", accepted},
		{"prove x^2 - x >= -1", "combine 0 1", accepted},
		{"prove x^2 - x > -1", "combine 0 1", "lower bound 0, x in [-1, 1]"},
		{"prove x >= 0", "split 0 0; combine 0 1; combine 0 1", "lower bound -1, x in [-1, 0]"},
		{"prove x >= -2", "split 0 2; combine 0 1; combine 0 1", "cannot be split"},
		{"prove x >= -2", "split 1 0; combine 0 1; combine 0 1", "cannot be split"},
		{"prove x >= -2", "combine 9 1", "too high"},
		{"prove x != 2", "combine 0 -1", accepted},
		{"prove x >= 2", "combine 0 -1", "cannot have that sign"},
		{"prove x >= 2", "combine 0 0", "lower bound -Inf"},
		{"prove x != 1", "combine 0 -1", "lower bound"},

		{"assume x + x^3 >= 0; prove 2*x + 2*x^3 >= 0", "combine 0 1 0:2", accepted},
		{"assume x + x^3 >= 0; prove 2*x + 2*x^3 > 0", "combine 0 1 0:2", "lower bound"},
		{"assume x + x^3 > 0; prove 2*x + 2*x^3 > 0", "combine 0 1 0:2", accepted},
		{"assume x + x^3 > 0; prove x^2 > 0", "combine 0 1 0:0", "lower bound"},
		{"assume x + x^3 >= 0; prove x + x^3 <= 0", "combine 0 1 0:-1", "negative multiplier"},
		{"assume x + x^3 == 0; prove x + x^3 <= 0", "combine 0 1 0:-1", accepted},
		{"prove x >= 0; assume x >= 0; prove x >= 0", "combine 0 1 0:1; goal 1; combine 0 1", "no fact 0"},

		{"prove abs(x) >= x", "cases 0 0:1; squares 0 1 2 0; combine 0 1", accepted},
		{"prove abs(x) <= x", "cases 0 0:1; squares 0 1 2 0; squares 0 1 2 0", "lower bound"},
		{"prove x^2 >= -1", "lemma 1 0:1; combine 0 1; combine 0 1", accepted},
		{"prove x >= 0", "lemma 0 0:1; combine 0 1; combine 0 1", "lower bound"},
		{"let r = sqrt(x); prove x >= 0", "lemma 0 1:1; combine 0 1; combine 0 1", "node 1 cannot be a term"},
		{"prove 0*sqrt(x) >= 0", "combine 0 1; goal 1; combine 0 1", "goal 0, at 2:9"},

		{"prove 3/(x+2) >= 1", "combine 0 1; goal 1; clear; combine 0 1", accepted},
		{"prove 3/(x+2) > 1", "combine 0 1; goal 1; clear; combine 0 1", "lower bound 0"},
		{"prove 3/(x-2) <= -1", "combine 0 -1; goal 1; clear; combine 0 1", accepted},
		{"prove 3/(x-2) >= 0", "combine 0 -1; goal 1; clear; combine 0 1", "lower bound -3"},
		{"prove x >= -1", "clear; combine 0 1", "no denominator"},
		{"prove sqrt(x^2) <= 1", "combine 0 1; goal 1; root 2; combine 0 1; combine 0 1", accepted},
		{"prove sqrt(x^2) < 1", "combine 0 1; goal 1; root 2; combine 0 1; combine 0 1", "lower bound 0"},
		{"prove sqrt(x^2) <= -1", "combine 0 1; goal 1; root 2; combine 0 1; combine 0 1", "lower bound -1"},
		{"prove sqrt(x^2) >= x", "combine 0 1; goal 1; root 2; combine 0 1; combine 0 1", accepted},
		{"prove sqrt(x^2) >= 2*x", "combine 0 1; goal 1; root 2; combine 0 1; combine 0 1", "lower bound -3"},
		{"prove x^2 <= 1", "root 1; combine 0 1; combine 0 1", "not a square root"},

		{"prove 1 - x^2 >= 0", "squares 0 1 2 1; product 1 0 1", accepted},
		{"prove x^2 - 1 >= 0", "squares 0 1 2 1; product -1 0 1", "negative weight"},
		{"prove x >= 0", "squares 0 1 2 1; product 1 0:1", "lower bound"},
		{"prove x^2 > 0", "squares 0 1 2 1; product 1 0:1", "lower bound"},
		{"prove x >= 0", "squares 0 1 2 1; product 1 2", "no constraint 2"},
		{"prove x >= 0", "squares 0 1 2 1; product 1 1:1", "does not exist"},
		{"prove exp(x) >= 1 + x", "squares 0 1 2 1 1:0; product 1 4", accepted},
		{"prove exp(x) > 1 + x", "squares 0 1 2 1 1:0; product 1 4", "lower bound"},
		{"prove exp(x) >= 1 + x", "squares 0 1 2 0 0:0", "not that of a transcendental function"},
	} {
		tc.judge(t, 1)
		tc.judge(t, 2)
	}
}

func TestVerifyVersion2(t *testing.T) {
	for _, tc := range []attempt{
		{"prove exp(x) >= 1 + x", "split 0 0; expand 1 2 0; squares 0 1 9 0; expand 1 2 0; squares 0 1 9 0", accepted},
		{"prove exp(x) > 1 + x", "split 0 0; expand 1 2 0; squares 0 1 9 0; expand 1 2 0; squares 0 1 9 0", "lower bound 0"},
		{"prove exp(x) >= 1 + x + x^2/2", "expand 1 3 0; squares 0 1 9 0", "lower bound -"},
		{"prove exp(x) >= 0", "expand 0 2 0; combine 0 1", "not a smooth function"},
		{"prove exp(x) >= 0", "expand 1 0 0; combine 0 1", "from 1 to 12 terms"},
		{"prove exp(x) >= 0", "expand 1 2 0 0:1; combine 0 1", "about a constant"},
		{"prove log(x+2) >= 0", "combine 0 1; goal 1; expand 2 2 0; combine 0 1", "at which its function is smooth"},
		{"prove sqrt(x+1) >= 0", "combine 0 1; goal 1; expand 2 2 1; squares 0 1 9 0", "no finite bounds"},
		{"prove atan(x) + pi >= 0", "expand 1 2 0 2:1; combine 0 1", "about a rational"},

		{"assume x <= pi/4; prove 4*x <= pi", "anchor 0; squares 0 1 2 0", accepted},
		{"assume x <= pi/4; prove 4*x < pi", "anchor 0; squares 0 1 2 0", "lower bound 0"},
		{"assume x <= pi/4; prove 4*x <= pi", "anchor 1; squares 0 1 2 0", "no fact 1"},
		{"assume x^2 <= pi/4; prove x <= 1", "anchor 0; combine 0 1", "not a multiple of a variable"},

		{"assume x >= 0; prove x >= -1", "lemma 0 0:1; combine 0 1; lemma 0 0:1; combine 0 1 1:1; combine 0 1", accepted},
		{"assume x >= 0; prove x >= -1", "lemma 0 0:1; combine 0 1; apart 0 0:1; combine 0 1 0:1; combine 0 1", accepted},
		{"assume x >= 0; prove x >= -1", "lemma 0 0:1; combine 0 1; apart 0 0:1; combine 0 1 1:1; combine 0 1", "no fact 1"},

		{"prove x < 0 or x >= 0", "combine 0 1", accepted},
		{"prove x < 0 or x > 0", "combine 0 1", "lower bound 0"},
		{"assume x > 0; prove x*log(x) >= -2", "combine 0 1 0:1; goal 1; combine 0 1", accepted},
	} {
		tc.judge(t, 2)
	}
	attempt{"assume x > 0; prove x*log(x) >= -2", "combine 0 1 0:1; goal 1; combine 0 1", "lower bound -Inf"}.judge(t, 1)
}

// The stored certificates must be accepted by every release. Never rewrite one.
func TestVerifyStored(t *testing.T) {
	for name, claims := range map[string]int{"bound-v1": 7, "bound-v2": 6} {
		text, err := os.ReadFile("testdata/" + name + ".cert")
		if err != nil {
			t.Fatal(err)
		}
		if p, err := inequality.Verify(bytes.NewReader(text)); err != nil || len(p.Claims) != claims {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestVerifyMalformed(t *testing.T) {
	texts := []string{
		strings.Replace(squareCertificate, "bound 1", "bound 3", 1),
		certificate("prove exp(x) >= 0", "expand 1 2 0; combine 0 1"),
		certificate("minimize x^2", "combine 0 1"),
		strings.Replace(squareCertificate, "prove", "show", 1),
		strings.Replace(squareCertificate, "goal 0", "goal 1", 1),
		strings.Replace(squareCertificate, "-0.5", "1/0", 1),
		strings.Replace(squareCertificate, "-0.5", "1e99999999", 1),
		squareCertificate + "end\n",
		certificate("prove x >= -1; prove x >= 0", "combine 0 1"),
		certificate("prove x >= -1", "combine 0 1; combine 0 1"),
		certificate("prove x >= -1", strings.Repeat("split 0 0; ", 20000)),
	}
	for length := range len(squareCertificate) - 1 {
		texts = append(texts, squareCertificate[:length])
	}
	for _, text := range texts {
		if _, err := inequality.Verify(strings.NewReader(text)); !errors.Is(err, cert.ErrMalformed) {
			t.Errorf("%.200q: got %v", text, err)
		}
	}
	windows := "\ufeff" + strings.ReplaceAll(squareCertificate, "\n", "\r\n") + "\r\n"
	if _, err := inequality.Verify(strings.NewReader(windows)); err != nil {
		t.Error(err)
	}
}

func FuzzVerify(f *testing.F) {
	f.Add(squareCertificate)
	f.Add(certificate("assume x > 0; prove abs(x) + exp(x) >= 2.1", "split 0 0.5; cases 0 0:1; combine 3 1 0:1; squares 2 1 4 1 4:0; product 1 4 0*1:2; lemma 1 0:1; combine 0 1; combine 0 0 0:1"))
	f.Add(strings.Replace(certificate("assume x <= pi/4; prove sin(x) <= 1", "anchor 0; expand 2 3 0 1:0.25; squares 2 1 8 0"), "bound 1", "bound 2", 1))
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := inequality.Verify(strings.NewReader(text)); (p == nil) == (err == nil) {
			t.Fatal(p, err)
		}
	})
}
