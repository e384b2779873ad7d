package help_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/help"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/testing/testenv"
)

func allKinds(t *testing.T) (kinds analysis.Kinds) {
	if err := kinds.Set("all"); err != nil {
		t.Fatal(err)
	}
	return kinds
}

func TestEachKindHasATopic(t *testing.T) {
	for _, kind := range append(allKinds(t), analysis.Directive) {
		if _, ok := help.Find(string(kind)); !ok {
			t.Errorf("there is no topic for %s", kind)
		}
	}
}

func TestExamplesGetWhatTheySay(t *testing.T) {
	archive := ""
	for _, topic := range help.Topics() {
		archive += fmt.Sprintf("-- %s/example.go --\npackage example\n%s", topic.Name, topic.Example)
	}
	outcome, err := runner.Run(runner.Config{Dir: testenv.Module(t, archive), Patterns: []string{"./..."}, Checks: allKinds(t)})
	if err != nil || len(outcome.Problems) > 0 {
		t.Fatal(err, outcome)
	}
	marker := regexp.MustCompile(`// (proved|unknown|fails)\b`)
	for _, topic := range help.Topics() {
		if !marker.MatchString(topic.Example) {
			t.Errorf("the example of %s says nothing", topic.Name)
		}
		for i, line := range strings.Split(topic.Example, "\n") {
			want := marker.FindStringSubmatch(line)
			isIt := func(f runner.Finding) bool {
				isAbout := string(f.Kind) == topic.Name || f.Rule == topic.Name
				return f.Package.Path == "m/"+topic.Name && f.Position.Line == i+2 && isAbout && f.Verdict.String() == want[1]
			}
			if want != nil && !slices.ContainsFunc(outcome.Findings, isIt) {
				t.Errorf("%s %s: no check gets what this line says:\n%s", topic.Group, topic.Name, line)
			}
		}
	}
}
