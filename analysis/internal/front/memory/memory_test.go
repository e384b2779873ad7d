package memory_test

import (
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/fronttest"
	"github.com/polyan/polyan/analysis/internal/front/memory"
)

const prelude = `
type T struct{ N, M int; S []int }
type U struct{ Count int; Name string }
var Global int
func setN(t *T)       { t.N++ }
func setM(t *T)       { t.M++ }
func viaHelper(t *T)  { setN(t) }
func read(t *T) int   { return t.N }
func fresh() *T       { t := new(T); t.N = 1; return t }
func put[E any](p *E, e E) { *p = e }
func elsewhere()
`

// seesSame reports whether the two results of a function with the given body get one node.
func seesSame(t *testing.T, body string) bool {
	t.Helper()
	p := fronttest.Load(t, prelude+"func F(t, other *T, u *U, n *int, b *byte, s []int, i int, f func(), c chan int) (int, int) {"+body+"}")
	fn := p.SSA.Func("F")
	for _, block := range fn.Blocks {
		if exit, ok := block.Instrs[len(block.Instrs)-1].(*ssa.Return); ok {
			g := p.Memory.Graph(fn)
			return g.Of(exit.Results[0]) == g.Of(exit.Results[1])
		}
	}
	t.Fatalf("%s does not return", body)
	return false
}

func TestFieldKeepsItsValueAcross(t *testing.T) {
	for _, between := range []string{
		"", "t.M = 1", "other.M++", "u.Count = 1", "*b = 1", "t.S = nil", "setM(t)", "read(t)", "fresh()",
		"local := T{}; local.N = 1", "if i > 0 { t.M++ }", "for range i { t.M++ }",
	} {
		if !seesSame(t, "x := t.N; "+between+"; return x, t.N") {
			t.Errorf("t.N is forgotten across %q", between)
		}
	}
}

func TestFieldIsForgottenAcross(t *testing.T) {
	for _, between := range []string{
		"t.N++", "other.N = 1", "*other = T{}", "*n = 1", "setN(other)", "viaHelper(t)", "put(n, 1)", "put(other, T{})",
		"f()", "elsewhere()", "<-c", "c <- 1", "if i > 0 { other.N = 1 }", "for range i { setN(other) }", "func() { t.N = 1 }()",
	} {
		if seesSame(t, "x := t.N; "+between+"; return x, t.N") {
			t.Errorf("t.N is kept across %q", between)
		}
	}
}

func TestLoads(t *testing.T) {
	for body, want := range map[string]bool{
		"t.N = i; return i, t.N":                                           true,
		"t.N = i; other.N = 0; return i, t.N":                              false,
		"other.N = i; return i, t.N":                                       false,
		"x := s[i]; return x, s[i]":                                        true,
		"x := s[i]; s[0] = 1; return x, s[i]":                              false,
		"x := s[i]; clear(t.S); return x, s[i]":                            false,
		"x := s[i]; _ = append(t.S, 1); return x, s[i]":                    false,
		"x := Global; *n = 1; return x, Global":                            false,
		"v := i; p := &v; f(); return i, *p":                               true,
		"v := i; keep = &v; f(); return i, v }; var keep *int; func _() {": false,
		"v := i; g := func() { v++ }; g(); return i, v":                    false,
		// The compiler may load t.N after the call that follows it.
		"x := t.N; y, _ := t.N, func() int { t.N++; return 0 }(); return x, y": false,
	} {
		if got := seesSame(t, body); got != want {
			t.Errorf("%s: the results have one node: %v", body, got)
		}
	}
}

func TestWritesOf(t *testing.T) {
	p := fronttest.Load(t, prelude+"func calls(f func()) { f() }; func odd(t *T) { even(t) }; func even(t *T) { t.N--; odd(t) }")
	for name, want := range map[string]struct{ some, unknown, byTypeParam bool }{
		"read": {}, "fresh": {}, "setN": {some: true}, "viaHelper": {some: true}, "odd": {some: true},
		"put": {some: true, byTypeParam: true}, "calls": {unknown: true},
	} {
		if w := p.Memory.WritesOf(p.SSA.Func(name)); w.Unknown != want.unknown || (len(w.Classes) > 0) != want.some || (w.Params != 0) != want.byTypeParam {
			t.Errorf("%s writes %+v, want %+v", name, w, want)
		}
	}
}

func TestInitial(t *testing.T) {
	p := fronttest.Load(t, `
var fixed, assigned, changed, handedOut, Exported = []int{1}, []int{1}, []int{1}, []int{1}, []int{1}
func F() []int { assigned = nil; changed[0] = fixed[0]; return handedOut }`)
	for name, want := range map[string][2]bool{"fixed": {true, true}, "changed": {true, false}, "handedOut": {true, false}, "assigned": {}, "Exported": {}} {
		if _, kept, deeply := p.Memory.Initial(p.SSA.Var(name)); [2]bool{kept, kept && deeply} != want {
			t.Errorf("%s: kept is %v and deeply %v, want %v", name, kept, deeply, want)
		}
	}
}

func TestReachOf(t *testing.T) {
	p := fronttest.Load(t, `
type private int; type boxed int; type returned int; type inField int; type Public struct{ F []inField }
func (private) Private() {}; func (boxed) Boxed() {}; func (returned) Returned() {}; func (inField) InField() {}
func F() (any, returned) { private(0).Private(); return boxed(0), 0 }`)
	want := map[string]memory.Reach{"Private": memory.Sealed, "Boxed": memory.Leaked, "Returned": memory.Leaked, "InField": memory.Leaked}
	for _, fn := range p.Functions {
		if fn.Signature.Recv() != nil && p.Memory.ReachOf(fn) != want[fn.Name()] {
			t.Errorf("%s has the reach %v, want %v", fn, p.Memory.ReachOf(fn), want[fn.Name()])
		}
	}
}
