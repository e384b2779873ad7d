package analysis_test

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/testing/smt"
)

// certifyCases returns the certificates of the cases by package, and the number of checks that are proved.
func certifyCases(t *testing.T) (certificates map[string][]byte, proved int) {
	root, err := filepath.Abs(casesDir)
	if err != nil {
		t.Fatal(err)
	}
	config := runner.Config{Dir: root, Patterns: []string{"./..."}}
	if err := config.Checks.Set("default,conversion,overflow,float"); err != nil {
		t.Fatal(err)
	}
	var mu sync.Mutex
	certificates = map[string][]byte{}
	config.Certify = func(path string, certificate []byte) error {
		mu.Lock()
		defer mu.Unlock()
		certificates[path] = certificate
		return nil
	}
	outcome, err := runner.Run(config)
	if err != nil || len(outcome.Problems) > 0 {
		t.Fatal(err, outcome)
	}
	for _, f := range outcome.Findings {
		if f.Verdict == analysis.Proved {
			proved++
		}
	}
	return certificates, proved
}

func TestCertificates(t *testing.T) {
	certificates, proved := certifyCases(t)
	var verified []string
	var reports []*cert.Report
	var queries bytes.Buffer
	for path, certificate := range certificates {
		report, err := cert.Verify(bytes.NewReader(certificate))
		if err != nil || len(report.Uncertified) > 0 || len(report.Sources) == 0 {
			t.Fatalf("%s: %v, %+v", path, err, report)
		}
		verified, reports = append(verified, report.Verified...), append(reports, report)
		if err := cert.WriteSMTLIB(&queries, bytes.NewReader(certificate)); err != nil {
			t.Fatal(err)
		}
	}
	if len(verified) != proved {
		t.Errorf("%d checks are verified, and %d proved", len(verified), proved)
	}
	linked := cert.Link(reports...)
	for _, source := range []string{"summary of cases/", "summary of (*cases/", "what the callers of ", "invariant of "} {
		isOfSource := func(name string) bool { return strings.HasPrefix(name, source) }
		if i := slices.IndexFunc(linked.Assumptions, isOfSource); i >= 0 {
			t.Errorf("nothing shows the %s", linked.Assumptions[i])
		} else if !slices.ContainsFunc(linked.Shown, isOfSource) {
			t.Errorf("no fact that is shown starts with %q", source)
		}
	}
	for _, source := range []string{"model of ", "initial value of "} {
		if !slices.ContainsFunc(linked.Assumptions, func(name string) bool { return strings.HasPrefix(name, source) }) {
			t.Errorf("no assumption starts with %q", source)
		}
	}
	t.Run("z3", func(t *testing.T) {
		for i, answer := range smt.Answers(t, queries.Bytes()) {
			if answer != "unsat" {
				t.Errorf("z3 answers %s to\n%s", answer, strings.Split(queries.String(), "(pop 1)")[i])
			}
		}
	})
}
