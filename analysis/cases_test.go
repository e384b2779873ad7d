package analysis_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

const casesDir = "../testdata/src/cases"

var update = flag.Bool("update", false, "rewrite the list of markers that are not met")

// A line is a line of a case, for the default kinds or for one that is opt-in.
type line struct {
	file   string
	number int
	optIn  analysis.Kind
}

func (l line) String() string {
	return strings.TrimSpace(fmt.Sprintf("%s/%s:%d %s", filepath.Base(filepath.Dir(l.file)), filepath.Base(l.file), l.number, l.optIn))
}

func readMarkers(t *testing.T, root string) map[line]string {
	files, err := filepath.Glob(filepath.Join(root, "*", "*.go"))
	if err != nil {
		t.Fatal(err)
	}
	pattern := regexp.MustCompile(`//check:(\w+)(?: (conversion|overflow|float))?`)
	markers := map[line]string{}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for i, text := range strings.Split(string(content), "\n") {
			for _, m := range pattern.FindAllStringSubmatch(text, -1) {
				if filepath.Base(filepath.Dir(file)) != "run" {
					markers[line{file, i + 1, analysis.Kind(m[2])}] = m[1]
				}
			}
		}
	}
	return markers
}

// TestCases judges the verdicts by the markers that testdata/src/cases/README.md describes.
func TestCases(t *testing.T) {
	root, err := filepath.Abs(casesDir)
	if err != nil {
		t.Fatal(err)
	}
	judgeCases(t, root)
}

func judgeCases(t *testing.T, root string) {
	var kinds analysis.Kinds
	if err := kinds.Set("default"); err != nil {
		t.Fatal(err)
	}
	optIn := analysis.Kinds{"conversion", "overflow", "float"}
	outcome, err := runner.Run(runner.Config{Dir: root, Patterns: []string{"./..."}, Checks: append(kinds, optIn...)})
	if err != nil || len(outcome.Problems) > 0 {
		t.Fatal(err, outcome)
	}
	markers, worst := readMarkers(t, root), map[line]analysis.Verdict{}
	for _, f := range outcome.Findings {
		at := line{file: f.Position.Filename, number: f.Position.Line}
		if slices.Contains(optIn, f.Kind) {
			at.optIn = f.Kind
		}
		worst[at] = max(worst[at], f.Verdict)
		marked := markers[at] != ""
		for _, r := range f.Related {
			if cited := (line{file: r.Position.Filename, number: r.Position.Line}); f.Kind == "call" && f.Verdict == analysis.Fails && markers[cited] != "" && markers[cited] != "proved" {
				worst[cited], marked = analysis.Fails, true
			}
		}
		if f.Verdict == analysis.Fails && !marked && at.optIn == "" {
			t.Errorf("%v: false report: %s", at, f.Message)
		}
	}

	var missed []string
	for at, marker := range markers {
		verdict, found := worst[at]
		switch {
		case marker != "proved" && verdict == analysis.Proved, marker == "unknown" && verdict == analysis.Conditional:
			t.Errorf("%v: unsound: marked %s, got %v", at, marker, verdict)
		case marker == "proved" && verdict == analysis.Fails:
			t.Errorf("%v: false report", at)
		case !found, marker != "unproved" && marker != verdict.String():
			missed = append(missed, at.String()+"\n")
		}
	}
	slices.Sort(missed)
	list := filepath.Join(root, "missed.txt")
	if *update {
		if err := os.WriteFile(list, []byte(strings.Join(missed, "")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	content, err := os.ReadFile(list)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range missed {
		if !slices.Contains(slices.Collect(strings.Lines(string(content))), entry) {
			t.Errorf("the marker is not met at %s", entry)
		}
	}
	for entry := range strings.Lines(string(content)) {
		if !slices.Contains(missed, entry) {
			t.Errorf("missed.txt wrongly lists %s", entry)
		}
	}
}

// TestMarkersAreTrue runs the cases, whose own tests make the marked lines panic and the others not.
func TestMarkersAreTrue(t *testing.T) { runCases(t, casesDir) }

func runCases(t *testing.T, root string) {
	test := exec.Command("go", "test", "-vet=off", "./...")
	test.Dir = root
	if output, err := test.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
