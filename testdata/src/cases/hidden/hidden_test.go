package hidden

import (
	"fmt"
	"math"
	"testing"

	"cases/run"
)

type assembled struct {
	Pit
	Lid
}

func TestPanics(t *testing.T) {
	var reset func()
	var a, b *[]int
	keep, hook := func(x, y *[]int) { a, b = x, y }, func() { *a, *b = nil, nil }
	cases := map[string]func(){
		"pick":     func() { Pick([]int{1}, true) },
		"measured": func() { Measured(nil) },
		"head":     func() { Head(nil)(nil) },
		"tail":     func() { Tail(nil) },
		"thief":    func() { truck := new(Truck); truck.Load = []Cargo{Thief{truck}}; truck.First() },
		"step":     func() { m := NewMachine(); m.SetStep(func(m *Machine) { m.Stack = nil }); m.Top() },
		"padded":   func() { Padded(nil) },
		"drained":  func() { Drained([]int{3, 2, 1}) },

		"global":    func() { ByGlobal(ResetGlobal) },
		"closure":   func() { ByClosure(func(f func()) { reset = f }, func() { reset() }) },
		"handle":    func() { ByHandle(func(h Handle) { reset = h.Reset }, func() { reset() }) },
		"goroutine": func() { ByGoroutine() },
		"address":   func() { ByAddress(keep, hook, false) },
		"nested":    func() { ByAddress(keep, hook, true) },
		"argument":  func() { ByArgument() },
		"panic":     func() { ByPanic() },
		"coroutine": func() { ByCoroutine() },
		"literal":   func() { ByLiteral() },

		"climb":     func() { Climb(); Climb(); Climb(); Height() },
		"lent":      func() { *Lend() = 3; Lent() },
		"unset":     func() { Share() },
		"embedded":  func() { Embedded() },
		"converted": func() { Converted(3) },
		"counted":   func() { Counted() },
		"negated":   func() { Negated() },
		"floated":   func() { Floated() },
		"punned":    func() { Punned(new(uint8(3))) },
		"spelt":     func() { Spelt("a") },
		"decoded":   func() { Decoded([]byte(`{"Kind":3}`)) },

		"bumped table":   func() { LendTables(); Changed(0) },
		"returned table": func() { LendTables(); Changed(1) },
		"relayed table":  func() { LendTables(); Changed(2) },
		"noisy":          func() { (&Queue{[]int{1}}).Noisy(false) },
		"noisy list":     func() { (&Queue{[]int{1}}).Noisy(true) },
		"mistallied":     func() { Mistallied([]string{"a"}) },
		"retallied":      func() { Retallied([]string{"a", "a"}, func(m map[string]int) { m["a"] = 5 }) },

		"stale":     func() { Stale([]byte("bw")) },
		"either":    func() { Either('b') },
		"rewritten": func() { text := []byte("a"); Rewritten(text, text) },
		"swapped":   func() { Swapped(nil, 0, 0) },
		"apart":     func() { Apart(nil, nil, 0) },
		"scaled":    func() { Scaled([]int{0}, math.MaxInt/2+1) },
		"bumped":    func() { t := new(tally); Bumped(new([4]int), t, t) },
		"narrowed":  func() { Narrowed(128) },
		"optional":  func() { Optional("a") },
		"reversed":  func() { Reversed("a=b") },
		"shifted":   func() { Shifted("a") },
		"moved":     func() { Moved("a=b") },
		"emptied":   func() { Emptied("a=b") },
		"trimmed":   func() { Trimmed("-") },
		"beyond":    func() { Beyond("", 0) },

		"deep":    func() { Deep(nil) },
		"honours": func() { Honours(nil) },

		"wrapped":   func() { Wrapped(math.MaxInt, 1) },
		"portioned": func() { Portioned(0, nil) },
		"labelled":  func() { Labelled() },
		"assembled": func() { Fill(assembled{Pit: -1}) },
	}
	for i, f := range Unguarded() {
		cases[fmt.Sprint("table ", i)] = f
	}
	for name, f := range cases {
		t.Run(name, func(t *testing.T) { run.Panics(t, f) })
	}
	if !Early() {
		t.Error("the list was there in time")
	}
}

func TestSafe(t *testing.T) {
	Guarded([]byte{1})
	LendTables()
	Searched()
	Tally([]string{"a", "b", "a", "b"})
	Steady([]int{3, 1, 2})
	for _, text := range []string{"", "a=b", "a=b=c d=", "=é=x y=z"} {
		Values(text)
		Turn()
		Current()
	}
}
