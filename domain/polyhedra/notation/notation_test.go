package notation_test

import (
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/domain/polyhedra/notation"
	"github.com/polyan/polyan/exact"
)

func Example() {
	var names notation.Names
	constraints, err := names.Parse("0 <= i <= n - 1, n <= 2cap, i >= -5")
	if err != nil {
		log.Fatal(err)
	}
	p := polyhedra.New(constraints...)
	fmt.Println(names.Format(p.Constraints()...))
	for _, i := range polyhedra.Redundant(constraints) {
		fmt.Println("redundant:", names.Format(constraints[i]))
	}
	renamed := p.Rename(map[exact.Var]exact.Var{names.Var("i"): names.Var("j")})
	fmt.Println(names.Format(renamed.Constraints()...))
	// Output:
	// i - n <= -1, n - 2*cap <= 0, i >= 0
	// redundant: i >= -5
	// n - j >= 1, n - 2*cap <= 0, j >= 0
}

func readings() map[string]string {
	return map[string]string{
		"":                          "",
		"{}":                        "",
		"{x0 >= 0, -x0 + 9 >= 0}\n": "x0 >= 0, x0 <= 9",
		"\ufeffa ≤ b = −1 # why\r\n\r\nb≥0;": "a - b <= 0, b == -1, b >= 0",
		"-(x - 3)/2 >= 2(y + -1)*-0.5":       "1/2*x - y <= 1/2",
		"1/2 x + 1e-1e + 2e1 <= 11*x":        "21/2*x - 1/10*e >= 20",
		`a[0].len' - "two words" + "" = 0`:   `a[0].len' - "two words" + "" == 0`,
		"x - x >= 1":                         "0 >= 1",
		"größe <= 123456789012345678901234":  "größe <= 123456789012345678901234",
	}
}

func TestReadings(t *testing.T) {
	for text, want := range readings() {
		var names notation.Names
		if list, err := names.Parse(text); err != nil || names.Format(list...) != want {
			t.Errorf("%q: got %s, %v; want %s", text, names.Format(list...), err, want)
		}
	}
}

func faults() map[string]string {
	return map[string]string{
		"x":                      "1:2: want <=, >= or ==, but found the end of the line",
		"x >= 0\né < 1":          "2:3: a polyhedron is closed",
		"x*y >= 0":               "1:2: not linear",
		"1/x >= 0":               "1:2: not linear",
		"x/(1-1) >= 0":           "1:2: division by zero",
		"x^2 >= 0":               `1:2: want <=, >= or ==, but found "^"`,
		"x >= 0 and y >= 0, y z": "1:12: want a comma or the end of the line",
		"x >= y z":               `1:8: want a comma or the end of the line, but found "z"`,
		"x >= 1,5":               "1:9: want <=, >= or ==",
		"x >= 1.2.3":             `1:6: "1.2.3" is not a number`,
		"x >= 1e9999":            "1:6: the exponent",
		"(x >= 0":                `1:4: want ")"`,
		"x >=":                   "1:5: want a name, a number",
		`"x >= 0`:                "1:1: the quoted name has no end",
		"{x >= 0":                `1:8: want a comma or "}"`,
		"x >= 0}":                `1:7: want a comma or the end of the line, but found "}"`,
		strings.Repeat("(", 200): "1:101: parentheses are nested past the limit of 100",
	}
}

func TestFaultsAddNoNames(t *testing.T) {
	for text, want := range faults() {
		var names notation.Names
		names.Var("old")
		_, err := names.Parse(text)
		if fault, ok := errors.AsType[*notation.Error](err); !ok || !strings.HasPrefix(fault.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
		if names.Len() != 1 || names.Var("x") != 1 {
			t.Errorf("%q left a name behind", text)
		}
	}
}

func TestFormsAndUnnamedVariables(t *testing.T) {
	var names notation.Names
	f, err := names.ParseForm("3 - x1/4\n")
	if got := names.FormatForm(f.Add(exact.Form(0, 0, 1, -1))); err != nil || got != "-1/4*x1 + _x1 - x2 + 3" {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := names.ParseForm("x1 >= 0"); err == nil {
		t.Error("a constraint was read as a form")
	}
}

// FuzzParse requires a fault, or constraints that come back the same from Format.
func FuzzParse(f *testing.F) {
	for _, cases := range []map[string]string{readings(), faults()} {
		for text := range cases {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		var names notation.Names
		list, err := names.Parse(text)
		if err != nil {
			return
		}
		again, err := names.Parse(names.Format(list...))
		same := func(a, b exact.Constraint) bool { return a.Equality == b.Equality && a.Form.Equal(b.Form) }
		if err != nil || !slices.EqualFunc(list, again, same) {
			t.Fatalf("%v came back as %v, %v", list, again, err)
		}
	})
}
