package ir

import (
	"strings"
	"testing"

	"github.com/polyan/polyan/domain/interval"
)

// countdown returns a valid loop, in which v0 is a byte, v1 counts down from it, and v2 is the next count.
func countdown() *Func {
	f := &Func{Name: "countdown", NumChecks: 1}
	octet := interval.Unsigned(8)
	n, i, next := f.NewVar(VarInfo{Range: octet}), f.NewVar(VarInfo{Range: octet}), f.NewVar(VarInfo{Range: octet})
	start, head, body, exit := f.NewBlock(), f.NewBlock(), f.NewBlock(), f.NewBlock()
	start.Stmts = []Stmt{&Define{Vars: []Var{n}, Cases: []Conj{{Less(Expr{}, n.Expr())}}}}
	body.Stmts = []Stmt{&Wrap{Dst: next, Src: i.Expr().Plus(-1), Type: octet}, &Check{Goal: Conj{Less(next.Expr(), n.Expr())}}}
	Connect(start, head).Moves = []Move{{i, n.Expr()}}
	Connect(head, body).Guard = Conj{Less(Expr{}, i.Expr())}
	Connect(head, exit)
	Connect(body, head).Moves = []Move{{i, next.Expr()}}
	return f
}

func TestValidate(t *testing.T) {
	if err := countdown().Validate(); err != nil {
		t.Fatal(err)
	}
	atExit := func(s Stmt) func(*Func) { return func(f *Func) { f.Blocks[3].Stmts = []Stmt{s} } }
	assume := func(e Expr) Stmt { return &Assume{Cases: []Conj{{{Expr: e}}}} }
	wrap := func(f *Func) *Wrap { return f.Blocks[2].Stmts[0].(*Wrap) }
	for _, tc := range []struct {
		want   string
		damage func(*Func)
	}{
		{"no first block", func(f *Func) { Connect(f.Blocks[3], f.Blocks[0]) }},
		{"has the index", func(f *Func) { f.Blocks[0].Index = 2 }},
		{"edge out of b1", func(f *Func) { f.Blocks[3].Preds = nil }},
		{"edge into b1", func(f *Func) { f.Blocks[2].Succs = nil }},
		{"v0 has the range", func(f *Func) { f.Vars[0].Range = interval.Unsigned(65) }},
		{"companion of v1", func(f *Func) { f.Vars[1].Companions = []Var{9} }},
		{"one edge into b1 sets [v1], and another []", func(f *Func) { f.Blocks[2].Succs[0].Moves = nil }},
		{"v0 is set in b0 and again in b3", atExit(&Define{Vars: []Var{0}})},
		{"v7, which is not declared", atExit(&Define{Vars: []Var{7}})},
		{"v0 is never set", func(f *Func) { f.Blocks[0].Stmts = nil }},
		{"v2 does not dominate", atExit(assume(Var(2).Expr()))},
		{"v2 does not dominate", func(f *Func) { wrap(f).Src = Var(2).Expr() }},
		{"out of order", atExit(assume(Expr{Terms: []Term{{1, 1}, {0, 1}}}))},
		{"zero coefficient", atExit(assume(Expr{Terms: []Term{{1, 0}}}))},
		{"too large", func(f *Func) { wrap(f).Src = Expr{Terms: []Term{{1, 1 << 50}}} }},
		{"not a power of two", func(f *Func) { wrap(f).Type = interval.Of(0, 9) }},
		{"out of range or taken", atExit(&Check{})},
		{"out of range or taken", atExit(&Probe{})},
		{"which result must fit", atExit(&Check{Fits: true})},
	} {
		f := countdown()
		tc.damage(f)
		if err := f.Validate(); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("got %v, want an error with %q", err, tc.want)
		}
	}
}

func TestLargeNumbersPrintShort(t *testing.T) {
	v := Var(3).Expr()
	for want, got := range map[string]string{
		"-v3 + 2^56 - 2 >= 0": Less(v, Const(1<<56-1)).String(),
		"v3 - 2^32 + 1":       v.Plus(1 - 1<<32).String(),
		"v3 + 123456789":      v.Plus(123456789).String(),
		"-2^63":               Const(-1 << 63).String(),
		"[-2^63, 2^63 - 1]":   rangeString(interval.Signed(64)),
		"[0, 65535]":          rangeString(interval.Unsigned(16)),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
