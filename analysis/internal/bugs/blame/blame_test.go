package blame_test

import (
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/fixture"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// Each function F can panic. Where it is no bug, no run that breaks it may get a cause.
var cases = []struct {
	name   string
	rule   blame.Rule
	detail blame.Detail
	source string
}{
	{"weak", blame.Contradiction, blame.WeakTest, `func F(b []byte) byte { if len(b) < 3 { return 0 }; return b[3] }`},
	{"weak pair", blame.Contradiction, blame.WeakTest, `func F(l []int) (a [4]int) { if len(l) > 8 { return }; for i, n := range l { a[i] = n }; return }`},
	{"outrun", blame.Contradiction, blame.OutrunTest, `func F(s string) (i int) { if s == "" { return }; for s[i] == '0' { i++ }; return }`},
	{"wrapped", blame.Contradiction, blame.WrappedTest, `func F(t *[200]int, k int8) int { if k < 0 { return 0 }; return t[k+1] }`},
	{"ignored", blame.Contradiction, blame.IgnoredTest, `func F(l []int) (n int) { if len(l) == 0 { n = 1 }; return l[0] }`},
	{"other object", blame.Contradiction, blame.WrongTest, `func F(a, b []int) int { if len(a) == 0 { return 0 }; return b[0] }`},
	{"wrong way", blame.Contradiction, blame.WrongTest, `func F(a, b []int) { if len(a) < len(b) { return }; for i := range a { b[i] = 1 } }`},
	{"whole fraction", blame.Contradiction, blame.WeakTest, `func F(l []int, p int) int { if len(l) == 0 || p < 0 || p > 100 { return 0 }; return l[len(l)*p/100] }`},
	{"private size", blame.Contradiction, blame.WeakTest, `type t struct{ l []int }; func F(p *t) int { if len(p.l) < 2 { return 0 }; return p.l[2] }`},
	{"position", blame.Result, 0, `func F(s string) string { return s[:strings.Index(s, "=")] }`},
	{"byte", blame.Data, 0, `func F(b []byte) (n [9]int) { for _, c := range b { n[c]++ }; return }`},
	{"number", blame.Data, 0, `func F(s string, l []int) int { n, _ := strconv.Atoi(s); if len(l) == 0 { return 0 }; return l[n] }`},
	{"long text", blame.Data, 0, `func F(name string) (b [16]byte) { copy(b[:], name); b[len(name)] = 0; return }`},
	{"dynamic", blame.Data, blame.Operand, `func F(v any) int { if n, ok := v.(int); ok { return 9 % n }; return 0 }`},
	{"calculator", blame.Data, blame.Operand, `func F(op byte, x, y int) int { switch op { case '+': return x + y; case '*': return x * y }; return x / y }`},
	{"removal", blame.Contradiction, blame.WeakTest, `type t struct{ l []int }; func F(p *t) { for i := range p.l { if p.l[i] == 0 { p.l = p.l[1:] } } }`},
	{"item", blame.Promise, blame.HasError, `type P struct{ Body []byte }; type M struct{ Parts []P }
		func F(m M) (byte, error) { for _, p := range m.Parts { return p.Body[0], nil }; return 0, nil }`},
	{"widest", blame.Computed, blame.ZeroQuotient, `type t struct{ width, pad int; all []int }
		func F(p *t) int { most := 0; for _, w := range p.all { most += w }; return 100 / (p.width / (most + p.pad)) }`},
	{"fetched", blame.Contradiction, blame.WeakTest, `type M struct{ B []byte }; var short error
		func (m M) body() ([]byte, error) { if len(m.B) < 2 { return nil, short }; return m.B, nil }
		func F(m M) byte { if b, _ := m.body(); b != nil { return b[2] }; return 0 }`},
	{"packet", blame.Data, 0, `func F(p *[188]byte) byte { return p[5+int(p[4])] }`},
	{"words", blame.Promise, blame.HasLook, `type C struct{ Args []string }; func F(c C) (n int) { for _, a := range c.Args { if a != "-v" && a[0] == '-' { n++ } }; return }`},
	{"message", blame.Result, 0, `func F(err error) string { if err == nil { return "" }; return strings.Split(err.Error(), ": ")[1] }`},
	{"quotient", blame.Computed, blame.ZeroQuotient, `func F(n int, s string) int { return 100 / (n / (len(s) + 1)) }`},
	{"padding", blame.Computed, blame.NegativeSize, `func F(s string) []byte { return make([]byte, 20-len(s)) }`},
	{"none gathered", blame.Computed, 0, `func F(l []int) int { n := 0; for _, x := range l { if x > 0 { n++ } }; return 100 / n }`},
	{"either way", blame.Computed, 0, `func F(t *[4]int, on bool) int { i := 1; if on { i = 9 }; return t[i] }`},
	{"row", blame.Computed, 0, `var rows = []struct{ n int }{{1}, {9}}; func F(t *[4]int) { for _, r := range rows { t[r.n]++ } }`},
	{"error", blame.Promise, blame.HasError, `func F(b []byte) (byte, error) { return b[0], nil }`},
	{"look", blame.Promise, blame.HasLook, `func F(w []string) bool { return len(w) > 1 && w[0] == "-o" && w[1][0] == '-' }`},
	{"state", blame.Sequence, 0, `type T struct{ l []int; at int }; func New(l []int) *T { return &T{l: l} }
		func (t *T) End() { t.at = len(t.l) - 3 }; func (t *T) F() []int { return t.l[t.at:] }`},

	{name: "index", source: `func F(l []int, i int) int { return l[i] }`},
	{name: "divisor", source: `func F(x, y int) int { return x + y + x*y + x/y }`},
	{name: "field", source: `type M struct{ Name string }; func F(m M) (byte, error) { return m.Name[0], nil }`},
	{name: "private ratio", source: `type t struct{ whole, part int }; func F(p *t) int { return 100 / (p.whole / max(p.part, 1)) }`},
	{name: "mean", source: `func F(l []int) int { n := 0; for range l { n++ }; return 100 / n }`},
	{name: "parallel", source: `func F(a, b []int) { if len(b) == 0 { return }; for i := range a { b[i] = 1 } }`},
	{name: "pairs", source: `func F(l []string) (s string) { for i := 0; i < len(l); i += 2 { s += l[i+1] }; return }`},
	{name: "table", source: `func F(counts []int, b []byte) { for _, c := range b { counts[c]++ } }`},
	{name: "buffer", source: `func F(out []byte) (int, error) { out[0] = 1; out[1] = 2; return 2, nil }`},
	{name: "short buffer", source: `func F(out []byte) { n := copy(out, "ab"); out[n] = ' ' }`},
	{name: "setting", source: `type T struct{ Max int }; func (t T) F(b []int) []int { if len(b) < t.Max { return nil }; return make([]int, len(b)/(t.Max-4)) }`},
	{name: "unlisted", source: `func F(kind int) int { n := 0; switch kind { case 1: n = 8; case 2: n = 16 }; return 64 / n }`},
	{name: "negative", source: `func F(l []int, i int) int { if i >= len(l) { return 0 }; return l[i] }`},
	{name: "pop", source: `type T struct{ l []int }; func (t *T) Push() { t.l = append(t.l, 1) }; func (t *T) F() int { return t.l[len(t.l)-1] }`},
	{name: "private text", source: `type t struct{ s string }; func F(p *t) string { return p.s[:strings.Index(p.s, "=")] }`},
	{name: "private groups", source: `type t struct{ l []int }; func F(p *t) int { if len(p.l) == 0 { return 0 }; return p.l[1] }`},
	{name: "private limit", source: `type t struct{ max int }; func F(p *t, b []byte) (a [8]int) { if len(b) > 0 && int(b[0]) < p.max { a[b[0]] = 1 }; return }`},
	{name: "meant", source: `func F(hi, y uint) uint { if y != 0 && y <= hi { panic("overflow") }; return hi / y }`},
	{name: "guess", source: `func name() string; func F() string { return strings.Split(name(), ".")[1] }`},
	{name: "validated", source: `func valid(string) bool; func F(s string) string { if !valid(s) { return "" }; return s[:strings.Index(s, "=")] }`},
}

func TestRules(t *testing.T) {
	for _, tc := range cases {
		t.Run(tc.name, func(t *testing.T) {
			header := "package p;"
			for _, path := range []string{"strings", "strconv"} {
				if strings.Contains(tc.source, path+".") {
					header += `import "` + path + `";`
				}
			}
			stage := fixture.New(t, header+tc.source, nil)
			caller := stage.Caller("F")
			var got blame.Judgement
			var breaking []run.Input
			judge := func(trace *run.Trace) bool {
				for _, b := range trace.Breaks {
					breaking = append(breaking, trace.Input)
					got = blame.Judge(blame.Case{
						Trace: trace, Break: b, Function: caller.Function, Arguments: caller.Tree, IsExported: true, IsPublic: true,
					})
				}
				return got.Rule != "" && got.Rule == tc.rule && got.Detail == tc.detail
			}
			if isFound := stage.Explore(caller, judge); tc.rule != "" {
				if !isFound {
					t.Errorf("the last of %d breaks has the cause %+v", len(breaking), got.Cause)
				}
				return
			} else if len(breaking) == 0 {
				t.Fatal("no run breaks a check")
			}
			// Some things are known only once several runs have been made, so the breaks are judged again.
			for _, in := range breaking[:min(len(breaking), 200)] {
				if judge(stage.Run(caller, in)); got.Rule != "" {
					t.Fatalf("the input %+v gets the cause %+v", in, got.Cause)
				}
			}
		})
	}
}
