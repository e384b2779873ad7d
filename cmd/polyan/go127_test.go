//go:build go1.27

package main

import (
	"os"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
	"github.com/polyan/polyan/internal/testing/testenv"
)

// The cases are in an archive, since the gofmt of Go 1.26 cannot read them.
func TestSyntaxOfGo127(t *testing.T) {
	archive, err := os.ReadFile("testdata/go127.txtar")
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := runner.Run(runner.Config{Dir: testenv.Module(t, string(archive)), Patterns: []string{"."}})
	if err != nil || len(outcome.Problems) > 0 {
		t.Fatal(err, outcome)
	}
	var files source.Reader
	worst := map[string]analysis.Verdict{}
	for _, f := range outcome.Findings {
		if line := files.Read(f.Position.Filename).Line(f.Position.Line); strings.Contains(line, "//check:") {
			worst[line] = max(worst[line], f.Verdict)
		}
	}
	for line, verdict := range worst {
		if !strings.HasSuffix(line, "//check:"+verdict.String()) {
			t.Errorf("the verdict is %v: %s", verdict, line)
		}
	}
	if want := strings.Count(string(archive), "//check:"); len(worst) != want {
		t.Errorf("%d of %d marked lines have a check", len(worst), want)
	}
}
