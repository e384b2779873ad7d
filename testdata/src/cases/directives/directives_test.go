package directives

import (
	"math"
	"testing"

	"cases/directives/shapes"
	"cases/run"
)

func TestTwinsPanic(t *testing.T) {
	var four [4]int
	far := func() int { return 1 }
	for name, call := range map[string]func(){
		"false lemma":     func() { FalseLemma(nil, 0) },
		"chain":           func() { LemmaChain(nil, 0) },
		"false on entry":  func() { FalseOnEntry([]int{1}, 1) },
		"summary":         func() { AfterFalseLemma(nil, 0) },
		"division":        func() { LemmaWithDivision(nil, 0) },
		"too little":      func() { AssumedTooLittle([]int{1}, far) },
		"too early":       func() { AssumedTooEarly([]int{1}, far) },
		"variable":        func() { Table = []int{1}; ChangeThenLookup(0) },
		"wrapped sum":     func() { AssumedOfSum(four, math.MaxInt, 1) },
		"wrapped product": func() { Area(math.MaxInt, 2) },
		"nested literal":  func() { NewWhole(nil, 0).Rest() },
		"initializer":     func() { initial[1].Get(four) },
		"range target":    func() { r := new(Ranged); r.Spin(); r.Get(four) },
		"sloppy":          func() { SloppyFind(nil) },
		"deferred":        func() { Late([2]int{}) },
		"recovered":       func() { Recovers(func() { panic("stop") }) },
		"entry value":     func() { Grows([3]int{}) },
		"mutual":          func() { Ping(3) },
		"embedded body":   func() { Picked(Wild(4), four) },
		"imported lie":    func() { ImportedLie(four) },
		"imported method": func() { ImportedInterface(Loose{-1}) },
		"writer":          func() { s := new(Skipper); s.Skip(); s.Rest() },
		"peeked":          func() { p := new(Peeked); p.During(func() { p.Get(four) }) },
		"lent":            func() { l := new(Lent); *l.Address() = 4; l.Get(four) },
		"converted":       func() { Convert(4).Get(four) },
		"decoded":         func() { Decode(`{"Level": 4}`).Get(four) },
		"promoted":        func() { p := new(Promoted); p.Deepen(); p.Get(four) },
		"zero":            func() { Zeroed{}.Steps(1) },
		"unused zero":     func() { WithoutRing(0, nil) },
		"partial":         func() { NewPartial().Share(1) },
		"helper":          func() { new(Shrinker).Helper(func() {}) },
		"handed out":      func() { new(Shrinker).HandedOut(func(c interface{ Clear() }) { c.Clear() }) },
		"closure":         func() { new(Shrinker).Closure(func(f func()) { f() }) },
		"other value":     func() { other := new(Shrinker); new(Shrinker).Other(other, other.Clear) },
		"imported type":   func() { s := new(shapes.Span); Stretch(s); Spanned(s) },
		"goroutine": func() {
			s, turn := new(Shrinker), make(chan bool)
			go func() { <-turn; s.Clear(); turn <- true }()
			s.Waits(turn)
		},
	} {
		t.Run(name, func(t *testing.T) { run.Panics(t, call) })
	}
}
