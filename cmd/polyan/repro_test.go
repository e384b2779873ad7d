package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/repro"
	"github.com/polyan/polyan/internal/driver/runner"
)

// TestReproductionsPanic compiles the tests for the cases, and runs each one on its own.
func TestReproductionsPanic(t *testing.T) {
	for _, pkg := range []string{"bugs", "shapes", "traps"} {
		t.Run(pkg, func(t *testing.T) {
			dir, err := filepath.EvalSymlinks(t.TempDir())
			if err != nil {
				t.Fatal(err)
			} else if err := os.CopyFS(dir, os.DirFS("../../testdata/src/cases")); err != nil {
				t.Fatal(err)
			}
			outcome, err := runner.Run(runner.Config{Dir: dir, Patterns: []string{"./" + pkg}, Keep: func(f *runner.Finding) bool { return f.Verdict == analysis.Fails }})
			if err != nil || len(outcome.Problems) > 0 {
				t.Fatal(err, outcome)
			}
			files, err := repro.Files(outcome.Findings)
			if err != nil {
				t.Fatal(err)
			}
			var tests []string
			for _, file := range files {
				if err := file.Create(); err != nil {
					t.Fatal(err)
				}
				tests = append(tests, regexp.MustCompile(`TestRepro\w+`).FindAllString(string(file.Content), -1)...)
			}
			if t.Logf("%d of %d findings have a test", len(tests), len(outcome.Findings)); 10*len(tests) < 7*len(outcome.Findings) || len(tests) == 0 {
				t.Error("that is too few")
			}
			binary := filepath.Join(dir, "repro.exe")
			if output, err := exec.Command("go", "test", "-C", dir, "-vet=off", "-c", "-o", binary, "./"+pkg).CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, output)
			}
			for _, name := range tests {
				output, _ := exec.Command(binary, "-test.v", "-test.run=^"+name+"$").CombinedOutput()
				if !slices.ContainsFunc(outcome.Findings, func(f runner.Finding) bool { return panicsAt(string(output), f) }) {
					t.Errorf("%s does not panic at the line that it names:\n%s", name, output)
				}
			}
		})
	}
}

// panicsAt reports whether a test has logged f, and then panicked on its line or, for a call, in what that calls.
func panicsAt(output string, f runner.Finding) bool {
	log, stack, panicked := strings.Cut(output, "\npanic: ")
	frames := regexp.MustCompile(`\t(`+regexp.QuoteMeta(filepath.ToSlash(f.Package.Dir))+`/\S+)`).FindAllStringSubmatch(stack, -1)
	i := slices.IndexFunc(frames, func(frame []string) bool {
		return frame[1] == fmt.Sprintf("%s:%d", filepath.ToSlash(f.Position.Filename), f.Position.Line)
	})
	return panicked && strings.Contains(log, f.Message) && (i == 0 || i > 0 && f.Kind == analysis.Call)
}
