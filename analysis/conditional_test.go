package analysis_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

// findingsOf analyses a module of one file, which imports nothing.
func findingsOf(t *testing.T, source string) []runner.Finding {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"go.mod": "module alone\n\ngo 1.26\n", "alone.go": source} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	outcome, err := runner.Run(runner.Config{Dir: dir, Patterns: []string{"."}, Checks: analysis.Kinds{"index", "make"}})
	if err != nil || len(outcome.Problems) > 0 {
		t.Fatal(err, outcome)
	}
	return outcome.Findings
}

func TestConditionalNamesWhatWraps(t *testing.T) {
	source, err := os.ReadFile(filepath.Join(casesDir, "traps", "wrapping.go"))
	if err != nil {
		t.Fatal(err)
	}
	lines, count := strings.Split(string(source), "\n"), 0
	for _, f := range findingsOf(t, string(source)) {
		if f.Verdict != analysis.Conditional {
			continue
		}
		count++
		culprit := f.Position.Line
		for !strings.HasSuffix(strings.TrimSpace(lines[culprit-1]), "// wraps") {
			culprit--
		}
		if !slices.ContainsFunc(f.Related, func(r runner.Related) bool { return r.Position.Line == culprit }) {
			t.Errorf("line %d does not name line %d: %s", f.Position.Line, culprit, f.Message)
		}
	}
	if want := strings.Count(string(source), "//check:conditional"); count != want {
		t.Errorf("%d checks are conditional, want %d", count, want)
	}
}

func TestConditionalExcusesNoInt32(t *testing.T) {
	const source = `package alone

func offset(w, y T) T { return y * w }

func At(s []int, w, y T) int {
	if w < 0 || y < 0 {
		return 0
	}
	if i := offset(w, y); int(i) < len(s) {
		return s[i]
	}
	return 0
}

type T = `
	t.Setenv("GOARCH", "386")
	for name, want := range map[string]analysis.Verdict{"int": analysis.Conditional, "int32": analysis.Unknown} {
		if findings := findingsOf(t, source+name); len(findings) != 1 || findings[0].Verdict != want {
			t.Errorf("with %s, want %v: %v", name, want, findings)
		}
	}
}
