package analysis_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/types"
	"go/version"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	goanalysis "golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/analysis/internal/instrument"
	"github.com/polyan/polyan/internal/testing/testenv"
)

var (
	inferredPackages = flag.String("packages", "", "run the tests of these packages with assertions of what polyan infers about them")
	inferredDir      = flag.String("dir", "", "the directory in which -packages are looked up")
)

// An assertedPackage is one with assertions in its source.
type assertedPackage struct {
	*instrument.Result
	predatesGenerics bool // which the assertions use
}

// instrumented returns the packages that match some patterns, by path. With tests, their test files count as callers.
func instrumented(t *testing.T, dir string, tests bool, patterns ...string) map[string]assertedPackage {
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule | packages.NeedForTest, Dir: dir, Tests: tests}, patterns...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("the packages do not load: ", err)
	}
	roots, chosen := map[string]*packages.Package{}, map[*types.Package]bool{}
	for _, p := range loaded {
		isPlain := p.ForTest == "" && !strings.HasSuffix(p.PkgPath, ".test")
		if p.ForTest == p.PkgPath || isPlain && roots[p.PkgPath] == nil {
			roots[p.PkgPath] = p
		}
	}
	for _, p := range roots {
		chosen[p.Types] = true
	}
	graph, err := checker.Analyze([]*goanalysis.Analyzer{analysis.Instrumenter(chosen)}, slices.Collect(maps.Values(roots)), nil)
	if err != nil {
		t.Fatal(err)
	}
	results := map[string]assertedPackage{}
	for _, action := range graph.Roots {
		if action.Err != nil {
			t.Fatalf("%s: %v", action.Package.ID, action.Err)
		}
		module := action.Package.Module
		isOld := module != nil && version.Compare("go"+module.GoVersion, "go1.18") < 0
		results[action.Package.PkgPath] = assertedPackage{action.Result.(*instrument.Result), isOld}
	}
	return results
}

// runAsserted runs the tests of a package, and returns the facts that they reach and those that they break.
// The tests themselves may fail, since assertions change what is inlined and what is printed.
func runAsserted(t *testing.T, dir, path string, result assertedPackage) (reached, broken []instrument.Fact, output []byte) {
	scratch, replaced := t.TempDir(), map[string]string{}
	write := func(name string, content []byte) string {
		if err := os.WriteFile(filepath.Join(scratch, name), content, 0o666); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(scratch, name)
	}
	for name, content := range result.Files {
		replaced[name] = write(filepath.Base(name), content)
	}
	overlay, _ := json.Marshal(map[string]map[string]string{"Replace": replaced})
	test := exec.Command("go", "test", "-overlay="+write("overlay.json", overlay), "-vet=off", "-count=1", "-short", "-v", "-timeout=90s", path)
	if test.Dir = dir; result.predatesGenerics {
		test.Args = append(test.Args, "-gcflags=-lang=go1.18")
	}
	output, _ = test.CombinedOutput()
	if regexp.MustCompile(`(?m)^FAIL\t.*\[(build|setup) failed\]`).Match(output) {
		t.Fatalf("%.3000s", output)
	}
	listed := func(prefix string) (facts []instrument.Fact) {
		seen := map[int]bool{} // a test may start its own program again
		for _, m := range regexp.MustCompile(prefix+` (\d+)\n`).FindAllSubmatch(output, -1) {
			if i, _ := strconv.Atoi(string(m[1])); !seen[i] && i < len(result.Facts) {
				facts, seen[i] = append(facts, result.Facts[i]), true
			}
		}
		return facts
	}
	return listed(instrument.Reached), listed(instrument.Broken), output
}

func countKinds(facts []instrument.Fact) map[instrument.Kind]int {
	counts := map[instrument.Kind]int{}
	for _, f := range facts {
		counts[f.Kind]++
	}
	return counts
}

// TestInferredFactsHold is the net: real tests must not contradict anything that polyan infers about their package.
func TestInferredFactsHold(t *testing.T) {
	if *inferredPackages == "" {
		t.Skip("needs -packages")
	}
	results := instrumented(t, *inferredDir, true, strings.Fields(*inferredPackages)...)
	var all []instrument.Fact
	asserted, tested := 0, 0
	for _, path := range slices.Sorted(maps.Keys(results)) {
		t.Run(path, func(t *testing.T) {
			reached, broken, output := runAsserted(t, *inferredDir, path, results[path])
			for _, f := range broken {
				t.Errorf("%v: a test breaks the %s: %s, where %s: %v", f.Position, f.Kind, f.Name, f.Places, f.Cases)
			}
			if len(broken) > 0 {
				t.Logf("%s", regexp.MustCompile(instrument.Broken+`.*\n(\tx.*\n)*`).FindAll(output, 10))
			}
			t.Logf("%d of %d facts reached", len(reached), len(results[path].Facts))
			if all, asserted = append(all, reached...), asserted+len(results[path].Facts); len(reached) > 0 {
				tested++
			}
		})
	}
	if t.Logf("the tests of %d packages reach %d of %d facts: %v", tested, len(all), asserted, countKinds(all)); len(all) == 0 {
		t.Error("no fact was tested")
	}
}

// meddled has facts of each kind, and an external test that breaks them behind polyan's back if it is told to.
const meddled = `-- m.go --
package m

var widths = []int{1, 2}

type cursor struct {
	at   int
	text string
}

func (c *cursor) load(text string) { c.text, c.at = text, 0 }

func (c *cursor) rest() string { return c.text[c.at:] }

type frame struct{ size int }

func (f *frame) around(visit func()) { visit() }

var (
	current = new(cursor)
	framed  = &frame{size: 3}
)

func width(i uint8) (_ int, ok bool) {
	if i > 1 {
		panic("no such width")
	}
	return widths[i], true
}

func pick(s []int, i int) int { return s[i] }

func Run(i uint8, visit func()) int {
	defer func() { recover() }()
	current.load("text")
	framed.around(visit)
	w, _ := width(i)
	return pick(make([]int, 3), w) + len(current.rest())
}
-- m_test.go --
package m_test

import (
	"os"
	"testing"
	_ "unsafe"

	"m"
)

//go:linkname widths m.widths
var widths []int

//go:linkname current m.current
var current *struct{ at int }

//go:linkname framed m.framed
var framed *struct{ size int }

func TestRun(t *testing.T) {
	m.Run(2, func() {})
	m.Run(1, func() {
		if os.Getenv("MEDDLE") != "" {
			widths[1], current.at, framed.size = 0, -1, 4
		}
	})
}
`

// TestBrokenFactsAreNoticed checks the net itself.
func TestBrokenFactsAreNoticed(t *testing.T) {
	dir := testenv.Module(t, meddled)
	result := instrumented(t, dir, false, ".")["m"]
	reached, broken, output := runAsserted(t, dir, "m", result)
	if len(reached) != len(result.Facts) || len(broken) > 0 {
		t.Errorf("of %d facts, %d are reached and %d broken\n%s", len(result.Facts), len(reached), len(broken), output)
	}
	t.Setenv("MEDDLE", "1")
	_, broken, output = runAsserted(t, dir, "m", result)
	kinds := slices.Sorted(maps.Keys(countKinds(broken)))
	if got, want := fmt.Sprint(kinds), "[context frozen field invariant summary table]"; got != want {
		t.Errorf("the broken facts are of the kinds %s, want %s\n%s", got, want, output)
	}
}
