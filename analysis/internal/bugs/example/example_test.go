package example_test

import (
	"testing"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/example"
	"github.com/polyan/polyan/analysis/internal/bugs/fixture"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

const source = `package p

import ("io"; "os")

var zero int
func hit(ok bool) { if ok { zero /= zero } }

type Point struct{ X, Y int }
type Log struct{ lines []string }
type hidden struct{ n int }

func Open(name string) (*Log, error) { return &Log{}, nil }
func (l *Log) Add(line string)       { l.lines = append(l.lines, line) }
func (l *Log) Flush()                { hit(len(l.lines) == 1 && l.lines[0] == "end") }

func Text(s string, b []byte)                  { hit(s == "a\"*/\n" && len(b) == 2 && b[1] == 0xfe) }
func Long(b []byte)                            { hit(len(b) == 9000) }
func Values(p *Point, m map[string]bool, v any) { n, _ := v.(uint8); hit(p.Y == -2 && m["k"] && n == 3) }
func Words(words ...string)                    { hit(len(words) == 2 && words[1] == "b") }
func Floats(f float32)                         { hit(f != f) }
func Reader(r io.Reader)                       { b, _ := io.ReadAll(r); hit(string(b) == "x") }
func Chosen(f func(Point) bool)                { hit(f(Point{})) }
func Variable()                                { hit(os.Getenv("MODE") == "on") }
func Host()                                    { name, _ := os.Hostname(); zero /= len(name) - 1 }
func inner(h *hidden)                          { hit(h.n == 5) }
func plain(n int)                              { hit(n == 5) }
`

func TestExamples(t *testing.T) {
	stage := fixture.New(t, source, nil)
	for _, tc := range []struct {
		function, calls string
		outside         string // "" if there is none
		isInside        bool
		given           string
	}{
		{"Text", `Text("a\"*/\n", []byte("\x00\xfe"))`, `p.Text("a\"*/\n", []byte("\x00\xfe"))`, true, ""},
		{"Long", `Long(make([]byte, 9000))`, `p.Long(make([]byte, 9000))`, true, ""},
		{"Values", `Values(&Point{Y: -2}, map[string]bool{"k": true}, uint8(3))`, `p.Values(&p.Point{Y: -2}, map[string]bool{"k": true}, uint8(3))`, true, ""},
		{"Words", `Words("", "b")`, `p.Words("", "b")`, true, ""},
		{"Floats", `Floats(float32(math.NaN()))`, `p.Floats(float32(math.NaN()))`, true, ""},
		{"Reader", `Reader(strings.NewReader("x"))`, `p.Reader(strings.NewReader("x"))`, true, ""},
		{"Chosen", `Chosen(func(Point) bool { return true })`, `p.Chosen(func(p.Point) bool { return true })`, true, ""},
		{"Variable", `os.Setenv("MODE", "on"); Variable()`, "os.Setenv(\"MODE\", \"on\")\np.Variable()", true, ""},
		{"Flush", `l, _ := Open(""); l.Add("end"); l.Flush()`, "l, _ := p.Open(\"\")\nl.Add(\"end\")\nl.Flush()", true, ""},
		{"Host", `Host()`, "", false, `os.Hostname gives "a"`},
		{"inner", `inner(&hidden{n: 5})`, "", false, ""},
		{"plain", `plain(5)`, "", true, ""},
	} {
		t.Run(tc.function, func(t *testing.T) {
			caller := stage.Caller(tc.function)
			var e *example.Example
			if !stage.Explore(caller, func(trace *run.Trace) bool {
				for _, b := range trace.Breaks {
					j := blame.Judge(blame.Case{Trace: trace, Break: b, Function: caller.Function, Arguments: caller.Tree})
					e = example.Of(example.Run{Program: stage.Machine.Program, Caller: caller, Trace: trace, Goal: j.Nodes, Path: j.Deciding})
				}
				return e != nil
			}) {
				t.Fatal("no run breaks a check")
			}
			outside, given := "", append(e.Given, "")[0]
			if e.Outside != nil {
				outside = e.Outside.Statements
			}
			if e.Calls != tc.calls || outside != tc.outside || (e.Inside != nil) != tc.isInside || given != tc.given {
				t.Errorf("the calls are %s, from outside %q, inside %v, given %q", e.Calls, outside, e.Inside, given)
			}
		})
	}
}
