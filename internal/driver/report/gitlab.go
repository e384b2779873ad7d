package report

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/baseline"
	"github.com/polyan/polyan/internal/driver/runner"
)

type gitLabIssue struct {
	Description string `json:"description"`
	Check       string `json:"check_name"`
	Fingerprint string `json:"fingerprint"`
	Severity    string `json:"severity"`
	Location    struct {
		Path  string `json:"path"`
		Lines struct {
			Begin int `json:"begin"`
		} `json:"lines"`
	} `json:"location"`
}

// GitLab writes a Code Quality report of the findings that are open, with files named from root.
func GitLab(w io.Writer, findings []runner.Finding, root string) error {
	issues, fingerprints := []gitLabIssue{}, baseline.Fingerprints(findings)
	name := func(file string) string { return filepath.ToSlash(Relative(root, file)) }
	for i, f := range findings {
		if !f.IsOpen() {
			continue
		}
		issue := gitLabIssue{
			Description: f.Message, Check: "polyan/" + string(f.Kind), Fingerprint: fingerprints[i],
			Severity: [...]string{analysis.Conditional: "info", analysis.Unknown: "minor", analysis.Fails: "critical"}[gravity(&f)],
		}
		for _, r := range f.Related {
			issue.Description += fmt.Sprintf(" (%s:%d: %s)", name(r.Position.Filename), r.Position.Line, r.Message)
		}
		issue.Location.Path, issue.Location.Lines.Begin = name(f.Position.Filename), max(f.Position.Line, 1)
		issues = append(issues, issue)
	}
	encoder := newEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(issues)
}
