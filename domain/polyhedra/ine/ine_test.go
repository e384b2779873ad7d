package ine_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/domain/polyhedra/ine"
	"github.com/polyan/polyan/exact"
)

const sample = `wedge: a title, then an equality in prose
equality holds on the floor
* begin in a comment
H-representation
linearity 1 3
begin
 3 3 rational
 10/4  -1.  +2   * a remark
 0     .5
       1.5e-1
 -0 010 123456789012345678901234567890
end
debug
maximize
 0 1 -1E2
`

const sampleRead = "[-x0 + 2*x1 + 5/2 >= 0 1/2*x0 + 3/20*x1 >= 0 10*x0 + 123456789012345678901234567890*x1 == 0] &{x0 - 100*x1 true}"

func encodeUTF16(text string, order binary.AppendByteOrder) (encoded []byte) {
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return encoded
}

func TestReadsEverySpelling(t *testing.T) {
	for name, text := range map[string]string{
		"plain":             sample,
		"CRLF and a mark":   "\ufeff" + strings.ReplaceAll(sample[strings.Index(sample, "linearity"):], "\n", "\r\n"),
		"CR":                strings.ReplaceAll(sample, "\n", "\r"),
		"no last newline":   strings.TrimSpace(sample),
		"other spaces":      strings.ReplaceAll(sample, " ", "\t\u00a0"),
		"capitals":          strings.ToUpper(sample),
		"Latin-1 title":     "caf\xe9\n" + sample,
		"telling titles":    "lines 2 and 3 meet\nvertices of a V-representation\n" + sample,
		"UTF-16LE":          string(encodeUTF16("\U0001F53A\r\n"+sample, binary.LittleEndian)),
		"UTF-16BE":          string(encodeUTF16(sample, binary.BigEndian)),
		"rows not counted":  strings.Replace(sample, " 3 3 ", "***** 3 ", 1),
		"linearity last":    strings.Replace(sample, "linearity 1 3\n", "", 1) + "linearity 1 3\n",
		"options on a line": strings.NewReplacer("H-representation\n", "H-representation ", "end\ndebug\n", "end ").Replace(sample),
	} {
		f, err := ine.Read(strings.NewReader(text))
		if got := fmt.Sprint(f.Rows, " ", f.Objective); err != nil || got != sampleRead || f.Dimension != 2 || f.Generators {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestNonNegativeAddsRows(t *testing.T) {
	f, err := ine.Read(strings.NewReader("nonnegative\nbegin\n1 3 integer\n1 -1 -1\nend\n"))
	if got := fmt.Sprint(f.Rows); err != nil || got != "[-x0 - x1 + 1 >= 0 x0 >= 0 x1 >= 0]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestSurplusRowsAreIgnoredWithAWarning(t *testing.T) {
	f, err := ine.Read(strings.NewReader("begin\n1 2 integer\n1 -1\n2 3\n* a remark\n4\n5\nend\nminimize 0 1"))
	const want = "[-x0 + 1 >= 0] &{x0 false} [{4 the size line announces 1 rows, so the rest, 2 from here on, are ignored}]"
	if got := fmt.Sprint(f.Rows, f.Objective, f.Warnings); err != nil || got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestWriteLosesNoVariable(t *testing.T) {
	wide := exact.Form(0, 0, 1)
	for _, f := range []ine.File{
		{Dimension: 1, Rows: []exact.Constraint{wide.AtLeastZero()}},
		{Dimension: 1, Objective: &ine.Objective{Form: wide}},
	} {
		var text bytes.Buffer
		if err := ine.Write(&text, f); err == nil || text.Len() > 0 {
			t.Errorf("%v was written as %q", f, &text)
		}
	}
	f := ine.FromPolyhedron(polyhedra.New(exact.Form(1, 2, 3, 4).AtLeastZero()), []exact.Var{2, 0})
	if got := fmt.Sprint(f.Dimension, f.Rows); got != "3 [4*x0 + 2*x1 + 3*x2 + 1 >= 0]" {
		t.Errorf("got %s", got)
	}
}

func Example() {
	f, err := ine.Read(strings.NewReader("V-representation\nbegin\n3 3 rational\n1 0 0\n1 1/2 0\n0 0 1\nend\n"))
	if err != nil {
		log.Fatal(err)
	}
	p, err := f.Polyhedron(context.Background(), new(polyhedra.Solver))
	if err != nil {
		log.Fatal(err)
	}
	ine.Write(os.Stdout, ine.FromPolyhedron(p, f.Vars()))
	// Output:
	// H-representation
	// begin
	// 3 3 integer
	// 0 1 0
	// 1 -2 0
	// 0 0 1
	// end
}

func faults() map[string]string {
	const head = "begin\n2 2 integer\n"
	const whole = head + "1 2\n3 4\nend\n"
	return map[string]string{
		"":                                              `line 1: the file has no "begin" line`,
		"linearty 1 2\n" + whole:                        `line 1: unknown option "linearty"`,
		whole + "linearity: 1 2":                        `line 6: unknown option "linearity:"`,
		"V representation\n" + whole:                    `line 1: write "V-representation"`,
		"V–representation\n" + whole:                    `line 1: write "V-representation"`,
		"b\x00e\x00":                                    "line 1: a NUL character",
		"begin\n1 2\n3 4\nend":                          `line 3: the type of the numbers must be integer, rational or real, not "3"`,
		"begin\n-1 2 real\nend":                         `line 2: "begin" must be followed by the rows, columns and type`,
		"begin\n1 0 real\nend":                          `for the columns there is "0"`,
		"begin\n99999999999999999999 2":                 "line 2: 99999999999999999999 rows are past the limit of 1000000",
		"begin\n1 1001 real":                            "line 2: 1001 columns are past the limit of 1000",
		"begin\n1000000 1000 real":                      "line 2: 1000000 rows of 1000 columns are past the limit of 10000000 numbers",
		head + "1 2\r\n3 x\r\nend":                      `line 4: "x" is not a number`,
		head + "1 2\n3 1,5\nend":                        `line 4: "1,5" is not a number`,
		head + "1 2\n3 0x10\nend":                       `"0x10" is not a number`,
		head + "1 2\n3 1_0\nend":                        `"1_0" is not a number`,
		head + "1 2\n3 .-5\nend":                        `".-5" is not a number`,
		head + "1 2\n3 \x1b[2J\nend":                    `"\x1b[2J" is not a number`,
		head + "1 2/0\n":                                `line 3: "2/0" has a denominator of zero`,
		head + "1 1e999999999\n":                        "line 3: the exponent of \"1e999999999\" is past the limit of 1000",
		head + "1 2\n3\nend":                            "line 5: row 2 has only 1 of its 2 numbers",
		head + "1 2\nend":                               "line 4: there are only 1 of the 2 rows",
		head + "1 2\n3 4\n\n":                           `line 4: the file has no "end"`,
		head + "1 2\n3 4\n5 6 7\nend":                   `line 5: found "5" where "end" should follow the 2 rows of 2 numbers`,
		head + "1 2 3\n4 5 6\nend":                      `line 4: found "5" where "end" should follow`,
		head + "1 2\n3 4\n5 6\n":                        `line 5: found "5" where "end" should follow`,
		head + "1 2\n3 4\nedn":                          `line 5: found "edn" where "end" should follow`,
		"linearity 1 3\n" + head + "1 2\n3 4\n5 6\nend": "line 1: linearity names row 3, but the rows are 1 to 2",
		"linearity 2 1\n" + whole:                       "line 1: linearity announces 2 rows but lists 1",
		"linearity 1 1 2\n" + whole:                     "line 1: linearity announces 1 rows but lists more",
		"linearity all\n" + whole:                       "line 1: linearity must be followed by a count",
		"\nlinearity 1 3\n" + whole:                     "line 2: linearity names row 3, but the rows are 1 to 2",
		whole + "minimize 1":                            "line 6: minimize needs 2 numbers but has 1",
		whole + "minimize 1 2 3":                        "line 6: minimize needs 2 numbers but has more",
		whole + "minimize 1 2\nmaximize":                "line 7: a second objective",
		whole + whole:                                   `line 6: a second "begin"`,
		"V-representation\n" + head + "-1 2":            "line 4: a row of a V-representation must start with 1",
		"V-representation\nlinearity 1 1\n" + whole:     "line 2: linearity names row 1, which is a vertex",
		head + strings.Repeat("9", 100_001):             "line 3: a word is longer than the limit",
	}
}

func TestFaultsNameLineAndCause(t *testing.T) {
	for text, want := range faults() {
		_, err := ine.Read(strings.NewReader(text))
		if fault, ok := errors.AsType[*ine.Error](err); !ok || !strings.Contains(fault.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

func TestSizeLineAllocatesNothingForItsRows(t *testing.T) {
	for _, size := range []string{"10000 1000", "2000000000 2000000000"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := ine.Read(strings.NewReader("begin\n" + size + " integer\n1\n"))
		if runtime.ReadMemStats(&after); err == nil || after.TotalAlloc-before.TotalAlloc > 64<<10 {
			t.Errorf("%s: %v after %d bytes", size, err, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestReadErrorIsNotTakenForTheEnd(t *testing.T) {
	broken := errors.New("broken")
	if _, err := ine.Read(io.MultiReader(strings.NewReader(sample), iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

// FuzzRead requires a fault on a line of the file, or rows that come back the same from Write.
func FuzzRead(f *testing.F) {
	f.Add([]byte(sample))
	f.Add(encodeUTF16(sample, binary.LittleEndian))
	f.Add([]byte("V-representation\nlinearity 1 2\nbegin\n***** 3 rational\n1 1/2 0\n0 1 1\nend\n"))
	for text := range faults() {
		f.Add([]byte(text[:min(len(text), 200)]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := ine.Read(bytes.NewReader(data))
		if err != nil {
			fault, ok := errors.AsType[*ine.Error](err)
			lines := 1 + bytes.Count(data, []byte("\n")) + bytes.Count(data, []byte("\r"))
			if !ok || fault.Line < 1 || fault.Line > lines {
				t.Fatalf("%v in a file of %d lines", err, lines)
			}
			return
		}
		var text bytes.Buffer
		if err := ine.Write(&text, file); err != nil {
			t.Fatal(err)
		}
		again, err := ine.Read(&text)
		same := func(a, b exact.Constraint) bool { return a.Equality == b.Equality && a.Form.Equal(b.Form) }
		if err != nil || again.Dimension != file.Dimension || again.Generators != file.Generators || !slices.EqualFunc(again.Rows, file.Rows, same) {
			t.Fatalf("%v came back as %v, %v", file, again, err)
		}
		if fmt.Sprint(again.Objective) != fmt.Sprint(file.Objective) {
			t.Fatalf("%v came back as %v", file.Objective, again.Objective)
		}
	})
}
