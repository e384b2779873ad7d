package revision

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
	"github.com/polyan/polyan/internal/testing/testenv"
)

// Each pair of files is a package before and after. A comment marks each line that has a new finding or a lost proof.
const edits = `
-- renamed.old --
func Sum(s []int) (n int) {
	for i := 0; i <= len(s); i++ {
		n += s[i]
	}
	return n
}
func At(s []int, i int) int { return s[i] }
-- renamed.new --
func Get(list []int, k int) int { return list[k] }
func Total(values []int) (sum int) {
	for k := 0; k <= len(values); k++ {
		sum += values[k]
	}
	return sum
}
-- reformatted.old --
func F(s []int, f func(int, int) int) int { return s[f(1, 2)] + s[len(s)] }
-- reformatted.new --
// F has a comment now.
func F(
	s []int,
	f func(int, int) int,
) int {
	return s[f(
		1, // one
		2,
	)] +
		s[len(s)]
}
-- extracted.old --
func F(s []int) (n int) {
	println("start")
	for i := 0; i <= len(s); i++ {
		n += s[i]
	}
	return -n
}
-- extracted.new --
func F(s []int) int {
	println("start")
	return -Sum(s)
}
func Sum(list []int) (total int) {
	for k := 0; k <= len(list); k++ {
		total += list[k]
	}
	return total
}
-- copied.old --
func Last(s []int) int { return s[len(s)] }
-- copied.new --
func Copy(s []int) int { return s[len(s)] } // new
func Last(s []int) int { return s[len(s)] }
-- alike.old --
func F(s []int, i uint, first bool) int {
	if first && i < uint(len(s)) {
		return s[i] + 1
	}
	println("no test")
	return s[i] * 2
}
-- alike.new --
func F(s []int, i uint, first bool) int {
	if !first {
		println("no test")
		return s[i] * 2
	}
	return s[i] + 1 // lost
}
-- deleted.old --
func F(s []int, i uint, first bool) int {
	if first && i < uint(len(s)) {
		return s[i] + 1
	}
	println("no test")
	return s[i] * 2
}
func Low(a [4]int, i int) int { return a[i&3] }
-- deleted.new --
func F(s []int, i uint, first bool) int {
	println("no test")
	return s[i] * 2
}
func Put(m []string, k, bits int) {
	m[k&bits] = "" // new
}
-- operand.old --
func Low(a [4]int, i, mask int) int { return a[i&3] }
-- operand.new --
func Low(a [4]int, i, mask int) int { return a[i&mask] } // lost
-- renamedAndWeakened.old --
func At(s []int, i int) (n int, ok bool) {
	if i < 0 || i >= len(s) {
		return 0, false
	}
	return s[i], true
}
-- renamedAndWeakened.new --
func Get(list []int, k int) (n int, ok bool) {
	if k < 0 {
		return 0, false
	}
	return list[k], true // lost
}
-- unignored.old --
func Last(s []int) int { return s[len(s)] } //polyan:ignore for now
func Stale() {} //polyan:ignore hides nothing
-- unignored.new --
func Stale() {} //polyan:ignore hides nothing
func Last(s []int) int { return s[len(s)] } // new
`

func TestNovelty(t *testing.T) {
	dir := testenv.Module(t, "")
	r := &Revision{Name: "old", Files: source.Overlay{}}
	var want, got []string
	for _, file := range txtar.Parse([]byte(edits)).Files {
		name, content := file.Name[:len(file.Name)-len(".old")], "package p\n"+string(file.Data)
		if filepath.Ext(file.Name) == ".old" {
			r.Files[filepath.Join(dir, name, "before.go")] = []byte(content)
			continue
		}
		r.Files[filepath.Join(dir, name, "after.go")] = nil
		testenv.Write(t, dir, "-- "+name+"/after.go --\n"+content)
		for i, line := range strings.Split(content, "\n") {
			if _, mark, _ := strings.Cut(line, "// "); mark == "new" || mark == "lost" {
				want = append(want, fmt.Sprintf("m/%s:%d %s", name, i+1, mark))
			}
		}
	}
	outcome, err := r.Run(runner.Config{Dir: dir, Patterns: []string{"./..."}})
	if err != nil || len(outcome.Problems) > 0 {
		t.Fatal(err, outcome)
	}
	for _, f := range outcome.Findings {
		if f.IsOpen() {
			got = append(got, fmt.Sprintf("%s:%d %s", f.Package.Path, f.Position.Line, map[runner.Novelty]string{runner.New: "new", runner.Lost: "lost"}[f.Novelty]))
		}
	}
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
