package mechanisms

import (
	"math"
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

		"cramped":  func() { DecimalCramped(math.MaxUint64) },
		"signed":   func() { SignedNibbles(-1) },
		"stalling": func() { Stalling(1, make([]bool, 9)) },
		"widening": func() { WideningRows(make([]byte, 2), 1, 2) },
		"narrowed": func() { NarrowedBound(nil, 0, -1) },
		"partner":  func() { FarPartner(make([]int, 2), 0) },

		"comment": func() { Comment("/*/") },
		"barred":  func() { Barred("|") },
		"trimmed": func() { TrimmedValue("a ") },
		"other":   func() { BelowOther("a", "a", "b") },

		"unfilled": func() { CornerUnfilled("a", "b") },
		"lent":     func() { CornerLent("a", "b", func(rows [][]int) { rows[0] = nil }) },
		"jagged":   func() { Jagged([]uint8{0, 1}) },
		"shifted":  func() { OddShifted([]int{1}) },
		"spare":    func() { Spare(0) },

		"sheet":  func() { NewSheet(math.MaxInt/2+1, 4).At(0, 0) },
		"canvas": func() { c := NewCanvas(1, 1); c.Widen(); c.At(1, 0) },
		"narrow": func() { NarrowAt(new([256]int), 0, 8, 16) },

		"promoted":   func() { new(Store).Top() },
		"reflected":  func() { TopOfHoard(nil) },
		"overstated": func() { Overstate([]int{1}) },
		"sorter":     func() { Lend(nil).Less(0, 0) },
	} {
		t.Run(name, func(t *testing.T) { run.Panics(t, f) })
	}
}

func TestSafe(t *testing.T) {
	texts := []string{"", "(", ")", "()", "[", "[]", "]", "<>", "><", "=", "a=b", "..", "a", "a/b"}
	for _, s := range texts {
		Parenthesized(s)
		Bracketed(s)
		Tag(s)
		Value(s)
		Third(s)
		for _, other := range texts {
			Below(s, other)
			Corner(s, other)
		}
	}
	Longest(texts)
	for bits := range 65 {
		Decimal(1<<bits - 1)
		Nibbles(1<<bits - 1)
	}
	for n := range uint8(9) {
		s := []int{1, 2, 3, 5, 8, 13, 21, 34}[:n]
		Quads(make([]byte, n))
		Odd(s)
		TopOf(s)
		for i := range uint8(9) {
			Rows(make([]byte, n*i), n, i)
			Narrowed(s, uint32(i))
			Partner(s, int(i))
			NewBoard(int(n), int(i)).At(int(n)-1, int(i)-1)
			NewFlags(16 * uint16(n)).Word(16*int(i) - 1)
		}
	}
}
