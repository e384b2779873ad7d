package runner

import (
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/testing/synthetic"
	"github.com/polyan/polyan/internal/testing/testenv"
)

func TestHugeFunctions(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	for _, program := range slices.Concat(synthetic.Long(10_000), synthetic.Deep(50)) {
		t.Run(program.Name, func(t *testing.T) {
			t.Parallel()
			o := mustRun(t, Config{Dir: testenv.Module(t, "-- p.go --\n"+program.Source), Patterns: []string{"."}})
			lines, judged := strings.Split(program.Source, "\n"), 0
			for _, f := range o.Findings {
				line := lines[f.Position.Line-1]
				panics, safe := strings.HasSuffix(line, synthetic.Panics), strings.HasSuffix(line, synthetic.Safe)
				if panics && f.Verdict < analysis.Unknown || safe && f.Verdict != analysis.Proved {
					t.Errorf("%s is %v", strings.TrimSpace(line), f.Verdict)
				}
				if panics || safe {
					judged++
				}
			}
			if want := strings.Count(program.Source, synthetic.Panics) + 1; judged != want {
				t.Errorf("%d marked lines have a verdict, want %d", judged, want)
			}
		})
	}
}
