package analysis_test

import (
	"path/filepath"
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/polyan/polyan/analysis"
)

func TestReports(t *testing.T) {
	dir, err := filepath.Abs("../testdata")
	if err != nil {
		t.Fatal(err)
	}
	results := analysistest.Run(withoutFacts{t}, dir, analysis.Analyzer, "reports")
	if r := results[0].Result.(*analysis.Result); len(r.Errors) > 0 || r.Checks[0].Function != "reports.tooFar" {
		t.Errorf("got %+v", r)
	}
}

// withoutFacts spares test files from listing the fact of every exported function.
type withoutFacts struct{ *testing.T }

func (t withoutFacts) Errorf(format string, args ...any) {
	if len(args) > 1 && args[1] == "fact" {
		return
	}
	t.Helper()
	t.T.Errorf(format, args...)
}
