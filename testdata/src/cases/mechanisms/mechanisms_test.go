package mechanisms

import (
	"testing"

	"cases/run"
)

type liar struct{}

func (liar) Read(b []byte) int { return cap(b) + 1 }

func ignorePanic(f func()) {
	defer func() { _ = recover() }()
	f()
}

func TestPanics(t *testing.T) {
	var out [4]int
	for name, f := range map[string]func(){
		"patched":  func() { Patch(); Patched(&out, 0) },
		"shared":   func() { Share()[0] = 9; Shared(&out) },
		"late":     func() { LocalLate(0) },
		"gappy":    func() { Gappy(1) },
		"trailing": func() { Trailing(2) },
		"jumbled":  func() { Jumbled(1) },
		"replaced": func() { _ = Replace(); Replaced("a") },
		"keys":     func() { m := map[int]bool{}; KeysAfter(m, func() { m[1] = true }) },
		"miscount": func() { Miscount(liar{}, nil) },
		"empty":    func() { FoundEmpty(nil, nil) },
		"sort":     func() { (&List{[]int{3, 2, 1}}).SortAndShrink() },
		"shrunk":   func() { ReversedAndShrunk([]int{1, 2}) },

		"clamped":     func() { ClampedEmpty(nil, 0) },
		"predicate":   func() { Predicate(nil, 0) },
		"sized":       func() { Sized(nil) },
		"double":      func() { Double([]int{1}) },
		"run away":    func() { RunAway([]int{0}) },
		"softly":      func() { QuitsSoftly(nil) },
		"beside":      func() { new(List).GrownBeside(new(List)) },
		"dynamic":     func() { Dynamic(nil) },
		"bound":       func() { Bound()(nil) },
		"deferred":    func() { (&List{[]int{1}}).Deferred() },
		"overrun":     func() { Overrun(nil) },
		"changed":     func() { CapturedAndChanged([]int{1})() },
		"interrupted": func() { f := Interrupted([]int{1}, func() { panic("") }); ignorePanic(func() { f() }); f() },
		"unchecked":   func() { Unchecked()(nil) },

		"zero":    func() { new(Ring).Peek() },
		"element": func() { NewSparseBlock(true).Last() },
		"literal": func() { NewLiteral().Rest() },
		"window":  func() { var w Window; w.Fill([]byte{1}); w.Reset(func() { w.Rest() }) },
		"copy":    func() { var c Copy; c.Fill([]int{1}); c.Reset().Rest() },
		"leaky":   func() { var l Leaky; *l.Index() = 1; l.Rest() },
		"twin":    func() { var w Twin; w.Spoil(); Good(w).Rest() },
		"torn":    func() { var w Torn; w.Fill([]int{1}); ignorePanic(func() { Tear(&w, nil) }); w.Rest() },
	} {
		t.Run(name, func(t *testing.T) { run.Panics(t, f) })
	}
}
