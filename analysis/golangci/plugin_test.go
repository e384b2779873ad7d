package golangci

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/internal/testing/testenv"
)

const code = `-- m.go --
package m

func Sum(s []int) (sum int) {
	for i := 0; i <= len(s); i++ {
		sum += s[i]
	}
	return sum
}

func Ignored(s []int) int { return s[len(s)] } //polyan:ignore on purpose

func LeftToTheHost(s []int) int { return s[len(s)] } //nolint:polyan

func Share(a, b int) int { return a / b }
`

func build(settings map[string]any) (register.LinterPlugin, error) {
	newPlugin, err := register.GetPlugin("polyan")
	if err != nil {
		return nil, err
	}
	return newPlugin(settings)
}

func TestPlugin(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule, Dir: testenv.Module(t, code)}, ".")
	if err != nil {
		t.Fatal(err)
	}
	for want, settings := range map[string]map[string]any{
		`^5 index .* \(m.go:4: .*\)\n12 index .*\n$`: nil,
		`^14 divide .*\n$`:                           {"report": "unproved", "checks": []any{"divide"}},
	} {
		plugin, err := build(settings)
		if err != nil || plugin.GetLoadMode() != register.LoadModeTypesInfo {
			t.Fatal(plugin, err)
		}
		analyzers, _ := plugin.BuildAnalyzers()
		graph, err := checker.Analyze(analyzers, loaded, &checker.Options{SanityCheck: true})
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, d := range graph.Roots[0].Diagnostics {
			got += fmt.Sprintf("%d %s %s\n", loaded[0].Fset.Position(d.Pos).Line, d.Category, d.Message) + strings.Repeat("related\n", len(d.Related))
		}
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("with %v, got\n%swant %s", settings, got, want)
		}
	}
}

func TestBadSettings(t *testing.T) {
	for cause, settings := range map[string]map[string]any{
		"reports": {"reports": "all"},
		"some":    {"report": "some"},
		"nil":     {"checks": []any{"index", "nil"}},
	} {
		if _, err := build(settings); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v gives the error %v", settings, err)
		}
	}
}

func TestSettingsFile(t *testing.T) {
	t.Chdir(testenv.Module(t, code+"-- polyan.toml --\nreport = \"unproved\"\nchecks = [\"index\"]\n"))
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax | packages.NeedModule}, ".")
	if err != nil {
		t.Fatal(err)
	}
	plugin, _ := build(map[string]any{"checks": []any{"divide"}})
	analyzers, err := plugin.BuildAnalyzers()
	if err != nil {
		t.Fatal(err)
	}
	graph, err := checker.Analyze(analyzers, loaded, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got := graph.Roots[0].Diagnostics; len(got) != 1 || !strings.Contains(got[0].Message, "may divide") {
		t.Errorf("want the report of the file and the checks of the plugin, got %v", got)
	}
	testenv.Write(t, ".", "-- polyan.toml --\n")
	if later, err := plugin.BuildAnalyzers(); err != nil || fmt.Sprint(later) == fmt.Sprint(analyzers) {
		t.Errorf("the key of the host's cache stays %v after an edit (%v)", later, err)
	}
}
