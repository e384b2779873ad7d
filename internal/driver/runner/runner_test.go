package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/testing/testenv"
)

// In layers, the verdict in top rests on a fact about low, which it does not import.
const layers = `-- low/low.go --
package low

type Box struct{ S []int }

func (b *Box) Touch() {}
-- mid/mid.go --
package mid

import "m/low"

func New() *low.Box { return new(low.Box) }
-- top/top.go --
package top

import "m/mid"

func First(fill func([]int) []int) int {
	b := mid.New()
	if b.S = fill(b.S); len(b.S) == 0 {
		return 0
	}
	b.Touch()
	return b.S[0]
}
-- other/other.go --
package other

func Last(s []int) int { return s[len(s)] }
`

func mustRun(t *testing.T, config Config) *Outcome {
	t.Helper()
	o, err := Run(config)
	if err != nil || len(o.Problems) > 0 {
		t.Fatalf("%v %+v", err, o)
	}
	return o
}

func verdictIn(o *Outcome, function string) analysis.Verdict {
	worst := analysis.Proved
	for _, f := range o.Findings {
		if f.Function == function {
			worst = max(worst, f.Verdict)
		}
	}
	return worst
}

// runBothWays requires that the cache changes nothing, and that so many packages need analysis.
func runBothWays(t *testing.T, step string, config Config, analysed int) *Outcome {
	t.Helper()
	cached := mustRun(t, config)
	config.Cache = nil
	if fresh := mustRun(t, config); !reflect.DeepEqual(cached.Findings, fresh.Findings) {
		t.Fatalf("%s: with the cache\n%+v\nand without\n%+v", step, cached.Findings, fresh.Findings)
	}
	if cached.Analysed != analysed {
		t.Errorf("%s: %d packages are analysed, want %d", step, cached.Analysed, analysed)
	}
	return cached
}

func TestEditsReachOnlyWhatDependsOnThem(t *testing.T) {
	t.Parallel()
	dir := testenv.Module(t, layers)
	config := Config{Dir: dir, Patterns: []string{"./..."}, Cache: cache.New(t.TempDir(), cache.Key{})}
	runBothWays(t, "cold", config, 4)
	if o := runBothWays(t, "warm", config, 0); verdictIn(o, "top.First") != analysis.Proved {
		t.Errorf("the fact about low does not reach top: %+v", o.Findings)
	}
	const low = "-- low/low.go --\npackage low\n\n// Moved.\n\ntype Box struct{ S []int }\n\nfunc (b *Box) Touch() {%s}\n"
	testenv.Write(t, dir, fmt.Sprintf(low, ""))
	runBothWays(t, "same facts", config, 1)
	testenv.Write(t, dir, fmt.Sprintf(low, "b.S = nil"))
	if o := runBothWays(t, "other facts", config, 3); verdictIn(o, "top.First") == analysis.Proved {
		t.Error("a stale fact proves top.First")
	}

	config.Patterns = []string{"./top"}
	runBothWays(t, "roots become dependencies", config, 0)
	config.Explain = true
	runBothWays(t, "explanations", config, 1)
	config.Checks = analysis.Kinds{analysis.Divide}
	runBothWays(t, "other kinds", config, 3)
	config.Patterns = []string{"./..."}
	runBothWays(t, "dependencies become roots", config, 3)
}

func TestAssemblyIsPartOfTheKey(t *testing.T) {
	t.Parallel()
	dir := testenv.Module(t, `-- a.go --
package m

func stub()

func at(t *[4]int, i int) int { return t[i] }

func First(t *[4]int) int { return at(t, 0) }
-- a.s --
`)
	config := Config{Dir: dir, Patterns: []string{"."}, Cache: cache.New(t.TempDir(), cache.Key{})}
	before := verdictIn(runBothWays(t, "cold", config, 1), "m.at")
	testenv.Write(t, dir, "-- a.s --\nTEXT ·stub(SB),0,$0\n\tCALL ·at(SB)\n")
	if after := verdictIn(runBothWays(t, "called from assembly", config, 1), "m.at"); before != analysis.Proved || after == analysis.Proved {
		t.Errorf("the check is %v, and then %v", before, after)
	}
}

// The cache serves a summary from a full analysis to one that wants only facts, and the other way round.
func TestFactsDoNotDependOnBeingARoot(t *testing.T) {
	t.Parallel()
	paths := []string{"cmp", "container/list", "math/bits", "unicode/utf8", "unicode/utf16", "m/low", "m/mid"}
	dir := testenv.Module(t, layers+"-- m.go --\npackage m\n\nimport _ \""+strings.Join(paths, "\"\nimport _ \"")+"\"\n")
	summaries := func(patterns ...string) map[string]encodedSummary {
		roots, _, err := load(t.Context(), Config{Dir: dir, Patterns: patterns}, nil)
		if err != nil {
			t.Fatal(err)
		}
		r := newRunner(Config{}, Toolchain{}, nil)
		r.memory = newMemory()
		r.run(t.Context(), plan(roots))
		found := map[string]encodedSummary{}
		for _, known := range r.memory.endRun() {
			found[known.summary.path] = known.summary.encoded
		}
		return found
	}
	asDependencies, asRoots := summaries("."), summaries(paths...)
	for _, path := range paths {
		if len(asRoots[path].Facts) == 0 || !reflect.DeepEqual(asRoots[path], asDependencies[path]) {
			t.Errorf("the summary of %s differs, or has no facts", path)
		}
	}
}

func TestDamagedAndSharedCache(t *testing.T) {
	t.Parallel()
	store := t.TempDir()
	config := Config{Dir: testenv.Module(t, layers), Patterns: []string{"./..."}}
	want := mustRun(t, config).Findings
	config.Cache = cache.New(store, cache.Key{})
	var runs sync.WaitGroup
	for range 3 {
		runs.Go(func() {
			if o, err := Run(config); err != nil || !reflect.DeepEqual(o.Findings, want) {
				t.Errorf("beside other runs: %v %+v", err, o)
			}
		})
	}
	runs.Wait()

	entries, _ := filepath.Glob(filepath.Join(store, "*", "*"))
	if len(entries) != 8 {
		t.Fatalf("want a summary and results for each package, got %q", entries)
	}
	for _, entry := range entries {
		if err := os.Truncate(entry, 40); err != nil {
			t.Fatal(err)
		}
		if o := mustRun(t, config); o.Analysed != 1 || !reflect.DeepEqual(o.Findings, want) {
			t.Errorf("with a damaged entry: %+v", o)
		}
	}
}

// The external test of low imports mid, which the go command then rebuilds against low with its test files.
func TestPackagesRebuiltForATest(t *testing.T) {
	t.Parallel()
	dir := testenv.Module(t, layers+`-- low/in_test.go --
package low

func (b *Box) Extra() int { return 1 }
-- low/out_test.go --
package low_test

import (
	"m/low"
	"m/mid"
)

func first(b *low.Box) int {
	if b = mid.New(); len(b.S) == 0 {
		return b.Extra()
	}
	b.Touch()
	return b.S[0]
}
`)
	config := Config{Dir: dir, Patterns: []string{"./low", "./mid"}, Tests: true, Cache: cache.New(t.TempDir(), cache.Key{})}
	if o := runBothWays(t, "cold", config, 4); len(o.Findings) != 1 || o.Findings[0].Verdict != analysis.Proved || o.Findings[0].Package.Name != "low_test" {
		t.Errorf("got %+v", o.Findings)
	}
	runBothWays(t, "warm", config, 0)
}

func TestRebuiltImporterIsJudgedAgain(t *testing.T) {
	t.Parallel()
	dir := testenv.Module(t, `-- low/low.go --
package low

var width = 8

func Width() int { return width }
-- low/export_test.go --
package low

func SetWidth(n int) { width = n }
-- low/out_test.go --
package low_test

import _ "m/mid"
-- mid/mid.go --
package mid

import "m/low"

func Columns(n int) int { return n / low.Width() }
`)
	for tests, want := range map[bool]analysis.Verdict{false: analysis.Proved, true: analysis.Unknown} {
		o := mustRun(t, Config{Dir: dir, Patterns: []string{"./..."}, Tests: tests})
		if len(o.Findings) != 1 || o.Findings[0].Verdict != want {
			t.Errorf("with tests %v, want %v: %+v", tests, want, o.Findings)
		}
	}
}

func TestMemoryOfFinishedPackagesIsFreed(t *testing.T) {
	var archive, body strings.Builder
	for i := range 50 {
		fmt.Fprintf(&body, "type T%d struct{ S []int }\n\nfunc (t T%[1]d) At(i int) int { return t.S[i] + len(t.S[i:]) }\n\n", i)
	}
	for i := range 60 {
		fmt.Fprintf(&archive, "-- p%02d/p.go --\npackage p\n\n%s", i, &body)
		fmt.Fprintf(&archive, "-- p%02d/user/u.go --\npackage user\n\nimport \"m/p%02[1]d\"\n\nvar V p.T0\n", i)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that no package is half done when the heap is measured
	live := map[int]int64{}
	mustRun(t, Config{
		Dir: testenv.Module(t, archive.String()), Patterns: []string{"./..."},
		Keep: func(*Finding) bool { return false },
		Progress: func(done, _ int) {
			if done == 20 || done == 118 {
				runtime.GC()
				runtime.GC() // pools are emptied in two steps
				var stats runtime.MemStats
				runtime.ReadMemStats(&stats)
				live[done] = int64(stats.HeapAlloc)
			}
		},
	})
	// The types of one such package take some 30 kB, and its findings more.
	if growth := live[118] - live[20]; len(live) != 2 || growth > 500<<10 {
		t.Errorf("the heap grew by %d bytes over 98 packages", growth)
	}
}
