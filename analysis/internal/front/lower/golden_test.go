package lower_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/txtar"

	"github.com/polyan/polyan/analysis/internal/front/fronttest"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/summary"
)

var update = flag.Bool("update", false, "rewrite the IR in testdata")

// TestGolden lowers the function F of each Go file in an archive, and compares it with the file after that.
func TestGolden(t *testing.T) {
	archives, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(archives) == 0 {
		t.Fatal(err, archives)
	}
	for _, name := range archives {
		archive, err := txtar.ParseFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; i < len(archive.Files); i += 2 {
			source, golden := archive.Files[i], &archive.Files[i+1]
			t.Run(strings.TrimSuffix(source.Name, ".go"), func(t *testing.T) {
				if got := lowered(t, string(source.Data)); *update {
					golden.Data = []byte(got)
				} else if want := strings.ReplaceAll(string(golden.Data), "\r", ""); got != want {
					t.Errorf("%s has\n%s\nbut the IR is\n%s\nIf that is right, run with -update.", name, want, got)
				}
			})
		}
		if *update {
			if err := os.WriteFile(name, txtar.Format(archive), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func lowered(t *testing.T, source string) string {
	p := fronttest.Load(t, source)
	lowering := &lower.Package{SSA: p.SSA, Sizes: p.Sizes, Sites: p.Sites, Memory: p.Memory}
	lowering.Summary = func(*ssa.Function) *summary.Summary { return nil }
	fn := lowering.Lower(p.SSA.Func("F"), lower.Options{Thorough: true}).IR
	if err := fn.Validate(); err != nil {
		t.Error(err)
	}
	return fn.String()
}
