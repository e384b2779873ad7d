package analysis_test

import (
	"path/filepath"
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/polyan/polyan/analysis"
)

func TestSuppression(t *testing.T) {
	dir, err := filepath.Abs("../testdata")
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]analysis.Suppression{}
	for _, c := range analysistest.Run(withoutFacts{t}, dir, analysis.Analyzer, "suppress")[0].Result.(*analysis.Result).Checks {
		if c.Suppression != nil {
			got[c.Function] = *c.Suppression
		}
	}
	for function, want := range map[string]analysis.Suppression{
		"suppress.onTheLine":    {Source: "ignore", Reason: "it is meant to panic"},
		"suppress.inAQuietFile": {Source: "nolint"},
		"suppress.generated":    {Source: "generated"},
	} {
		if got[function] != want {
			t.Errorf("%s has the suppression %+v, want %+v", function, got[function], want)
		}
	}
}
