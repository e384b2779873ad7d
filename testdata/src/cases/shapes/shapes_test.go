package shapes

import (
	"cmp"
	"runtime"
	"sort"
	"strings"
	"testing"
	"time"

	"cases/run"
)

type idle struct{}

func (idle) Read([]byte) (int, error) { return 0, nil }

// TestPanics covers the lines for which "polyan repro" writes no test.
func TestPanics(t *testing.T) {
	t.Setenv("WORKERS", "")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for name, f := range map[string]func(){
		"parallel": func() { Parallel([]string{""}, nil, 0) },
		"top":      func() { new(Stack).Top() },
		"dot":      func() { Dot([]int{1}, nil) },
		"or zero":  func() { DotOrZero([]int{1, 2}, []int{1}) },
		"mean":     func() { Mean(nil) },
		"largest":  func() { Largest(nil) },
		"capped":   func() { Capped(nil, 1) },
		"count":    func() { Count(nil, []byte{0}) },
		"fill":     func() { Fill(make([]int, 9)) },
		"steps":    func() { Path{"a"}.Steps() },
		"start":    func() { new(Pages).Start(0) },
		"fastest":  func() { Fastest(nil, "") },
		"pairs in": func() { pairsIn("a") },

		"columns":  func() { Columns(strings.NewReader("a,b")) },
		"comments": func() { Comments(strings.NewReader("\n")) },
		"settings": func() { Settings("") },
		"nearest":  func() { Nearest([]int{0}, 1) },
		"workers":  func() { Workers(1) },
		"nonce":    func() { Nonce("") },
		"first":    func() { First([]byte("{}")) },
		"chomp":    func() { Chomp(idle{}) },
		"shard":    func() { Shard(make([]string, 1000), "") },
		"operand":  func() { Operand() },
		"scanned":  func() { Scanned("-1", []int{0}) },
		"heading":  func() { Heading(strings.NewReader("")) },
		"match":    func() { FirstMatch("no such file") },
		"database": func() { Database("db://host") },
		"follower": func() { Follower(nil, []int{0}) },
		"spare":    func() { SpareCores(1) },
		"month":    func() { MonthName(time.Date(2000, time.December, 1, 0, 0, 0, 0, time.UTC)) },
	} {
		t.Run(name, func(t *testing.T) { run.Panics(t, f) })
	}
}

// A test knows what the code that it calls will give, so nothing here is reported.
func TestLookup(t *testing.T) {
	names := []string{"a", "c"}
	i := sort.Search(len(names), func(i int) bool { return cmp.Compare(names[i], "b") >= 0 })
	if names[i] != "c" {
		t.Errorf("found %s", names[i])
	}
}
