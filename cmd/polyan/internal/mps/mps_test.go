package mps_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/polyan/polyan/cmd/polyan/internal/mps"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
)

const free = `* a remark
NAME  bakery
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 G  orders
 E  ovens
 E  staff
 N  spare
COLUMNS
    bread  profit 3   flour 1.5
    bread  orders 1   $ a comment
    cake   profit 5D0 ovens 1
    cake   staff  -1  spare 9
RHS
    rhs  flour 12  orders 1
    rhs  ovens 4   staff -2 * another
RANGES
    rng  flour -2  orders 3
    rng  ovens 1   staff -1
BOUNDS
 UP bnd bread 7
 MI bnd cake
ENDATA
`

const freeRead = "max 3*x0 + 5*x1; flour: 10 <= 3/2*x0 <= 12; orders: 1 <= x0 <= 4; ovens: 4 <= x1 <= 5; " +
	"staff: -3 <= -x1 <= -2; bread: 0 <= x0 <= 7; cake: <nil> <= x1 <= <nil>"

const fixed = `NAME          TWO WORDS
ROWS
 N  COST
  L MY ROW
COLUMNS
    MY COL    COST               -1.                                    00000010
              MY ROW              2.   $ A COMMENT
RHS
              MY ROW              4.
BOUNDS
 LO           MY COL              1.
ENDATA
`

func describe(p *mps.Program) string {
	parts := []string{map[bool]string{false: "min ", true: "max "}[p.Maximize] + p.Objective.String()}
	for _, l := range append(p.Rows[:len(p.Rows):len(p.Rows)], p.Columns...) {
		parts = append(parts, fmt.Sprintf("%s: %v <= %v <= %v", l.Name, l.Lower, l.Form, l.Upper))
	}
	for _, w := range p.Warnings {
		parts = append(parts, fmt.Sprintf("%.30s", &w))
	}
	return strings.Join(parts, "; ")
}

const head = "ROWS\n N c\n L r\nCOLUMNS\n x c 1 r 2\n"

func readings() map[string]string {
	const start = "min x0; r: <nil> <= 2*x0 <= 0; x: "
	return map[string]string{
		free: freeRead,
		"\ufeff" + strings.ReplaceAll(free, "\n", "\r\n"):                                    freeRead,
		strings.NewReplacer("\n    ", "\n", "\n ", "\n").Replace(free):                       freeRead,
		strings.NewReplacer("OBJSENSE\n", "objsense ", "  ", "\t").Replace(free):             freeRead,
		strings.NewReplacer(" rhs ", " ", " rng ", " ", " bnd ", " ").Replace(free) + "more": freeRead,
		fixed:                                "min -x0; MY ROW: <nil> <= 2*x0 <= 4; MY COL: 1 <= x0 <= <nil>",
		head + "BOUNDS\n FX b x 2.5\nENDATA": start + "5/2 <= x0 <= 5/2",
		head + "BOUNDS\n FR b x 0\nENDATA":   start + "<nil> <= x0 <= <nil>",
		head + "BOUNDS\n LO b x -1e30\n UP b x +Inf\nENDATA":                 start + "<nil> <= x0 <= <nil>",
		head + "BOUNDS\n UP b x 1\n PL b x\nENDATA":                          start + "0 <= x0 <= <nil>",
		head + "BOUNDS\n LO b x 0\n UP b x -1\nENDATA":                       start + "0 <= x0 <= -1",
		head + "BOUNDS\n UP b x -1\nENDATA":                                  start + "<nil> <= x0 <= -1; line 7: a negative upper bound",
		head + "BOUNDS\n BV x 1\nENDATA":                                     start + "0 <= x0 <= 1; line 7: integer columns are re",
		head + "BOUNDS\n UP b x 1\n UP other x 2\nENDATA":                    start + "0 <= x0 <= 1; line 8: only the first set of ",
		head + " m 'MARKER' 'INTORG'\n m 'MARKER' 'INTEND'\nENDATA":          start + "0 <= x0 <= <nil>; line 6: integer columns are re",
		head + "RHS\n s c 4\nENDATA":                                         "min x0 - 4; r: <nil> <= 2*x0 <= 0; x: 0 <= x0 <= <nil>; line 7: the RHS of an objectiv",
		"OBJNAME d\nROWS\n N c\n N d\nCOLUMNS\n \xe9 c 1\n \xe8 d 2\nENDATA": "min 2*x1; é: 0 <= x0 <= <nil>; è: 0 <= x1 <= <nil>",
	}
}

func TestReadings(t *testing.T) {
	for text, want := range readings() {
		if p, err := mps.Read(strings.NewReader(text)); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := describe(p); got != want || !mps.Resembles(strings.NewReader(text)) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
	if mps.Resembles(strings.NewReader("NAME of a cube\nbegin\n1 2 integer\n0 1\nend\nROWS\n")) {
		t.Error("a cdd file resembles an MPS file")
	}
}

func faults() map[string]string {
	return map[string]string{
		"":                                       "line 1: the file ends without ENDATA",
		head:                                     "line 5: the file ends without ENDATA",
		"ENDATA":                                 "line 1: ENDATA must come after COLUMNS",
		"NAME\n N c":                             `line 2: found "N" where a section such as ROWS should start`,
		"COLUMNS":                                "line 1: COLUMNS must come after ROWS",
		"OBJSENSE UP":                            `line 1: OBJSENSE must be MIN or MAX, not "UP"`,
		"OBJNAME r\n" + head + "ENDATA":          `line 1: OBJNAME names "r", which is no row of type N`,
		"ROWS\n X r":                             `line 2: the type of a row must be N, L, G or E, not "X"`,
		"ROWS\n N r\n L r":                       `line 3: a second row is named "r"`,
		"ROWS\n N":                               "line 2: a line of ROWS needs a type and a name",
		head + "ROWS":                            "line 6: a second ROWS section",
		head + "QUADOBJ":                         `line 6: "QUADOBJ" is no section of a linear program`,
		head + "QSECTION c":                      `line 6: "QSECTION" is no section of a linear program`,
		head + " y q 1":                          `line 6: ROWS has no row "q"`,
		head + " y r":                            "line 6: a line of COLUMNS needs",
		head + " y r 1,5":                        `line 6: "1,5" is not a number`,
		head + " y r 1e9999":                     "line 6: the exponent",
		head + " y r 1\n x r 3":                  `line 7: column "x" has a second entry in row "r"`,
		head + " m 'MARKER' 'SOSORG'":            "line 6: a marker must be",
		head + "RHS\n s r 1 r 2":                 `line 7: RHS has a second number for row "r"`,
		head + "RHS\n s":                         "line 7: a line of RHS needs",
		head + "RANGES\n s c 1":                  `line 7: row "c" has type N`,
		head + "BOUNDS\n SC b x 1":               `line 7: the type of a bound must be`,
		head + "BOUNDS\n UP b y 1":               `line 7: COLUMNS has no column "y"`,
		head + "BOUNDS\n UP b x":                 "line 7: a bound of type UP needs",
		head + "BOUNDS\n LO b x 1e30":            `line 7: the bound "1e30" counts as infinite`,
		head + strings.Repeat("x", 100_001):      "line 6: a line is longer than the limit",
		strings.Replace(fixed, "4.", "4x", 1):    `line 9: "4x" is not a number`,
		strings.Replace(fixed, "LO   ", "LO", 1): "line 11: the fields are not in the columns of the fixed format",
	}
}

func TestFaultsNameLineAndCause(t *testing.T) {
	cases := faults()
	var tall strings.Builder
	for i := range 100_001 {
		fmt.Fprintf(&tall, " L r%d\n", i)
	}
	cases["ROWS\n"+tall.String()] = "line 100002: the rows are past the limit of 100000"
	for text, want := range cases {
		if _, err := mps.Read(strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

// FuzzRead requires a fault on a line of the file, or a program whose duals weight its forms as the multipliers do.
func FuzzRead(f *testing.F) {
	for _, cases := range []map[string]string{readings(), faults()} {
		for text := range cases {
			f.Add([]byte(text[:min(len(text), 1000)]))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := mps.Read(bytes.NewReader(data))
		if err != nil {
			fault, ok := errors.AsType[*scan.Error](err)
			lines := 1 + bytes.Count(data, []byte("\n")) + bytes.Count(data, []byte("\r"))
			if !ok || fault.Line < 1 || fault.Line > lines {
				t.Fatalf("%v in a file of %d lines", err, lines)
			}
			return
		}
		var sum exact.Affine
		var multipliers []exact.Rat
		for i, c := range p.Constraints() {
			multipliers = append(multipliers, exact.NewRat(int64(i), 1))
			sum = sum.Add(c.Form.Scale(multipliers[i]))
		}
		rows, columns := p.Duals(multipliers)
		for i, row := range p.Rows {
			sum = sum.Sub(row.Form.Scale(rows[i]))
		}
		for j, column := range p.Columns {
			sum = sum.Sub(column.Form.Scale(columns[j]))
		}
		if sum.NumTerms() > 0 {
			t.Fatalf("the duals leave %v", sum)
		}
	})
}
