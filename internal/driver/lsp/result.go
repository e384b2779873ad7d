package lsp

import (
	"path/filepath"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// A state says whether a document was analysed, or why not.
type state string

const (
	analysed   state = "analysed"
	skipped    state = "skipped"    // it is not meant to be
	uncompiled state = "uncompiled" // its package, or one that this imports, has errors
	broken     state = "broken"     // polyan cannot work: it lacks the go command, or valid settings
)

// A result is what came of checking one document.
type result struct {
	state state
	cause string // unless it was analysed

	settings *config.Settings
	findings []runner.Finding
	errors   []runner.Related
}

func (r result) shows(f *runner.Finding) bool { return r.settings.Shows(f) && f.Suppression == nil }

// notice returns a diagnostic that keeps a document from looking clean when it was not analysed.
// It needs none if it has a compile error itself, which gopls shows.
func (r result) notice(d *document) []diagnostic {
	severity := severityError
	if r.state == uncompiled && !d.holds(r.cause) {
		severity = severityInformation
	} else if r.state != broken {
		return []diagnostic{}
	}
	return []diagnostic{{Range: restOfLine(d.text, source.Point{Line: packageLine(d.text), Column: 1}), Severity: severity,
		Code: "not-analysed", Source: "polyan", Message: "this file is not analysed: " + report.PrintableLines(r.cause)}}
}

// holds reports whether a problem is at a place in d. The go command names files from its own directory.
func (d *document) holds(problem string) bool {
	return strings.HasPrefix(problem, d.path+":") || strings.HasPrefix(problem, filepath.Base(d.path)+":")
}

func packageLine(text *source.Text) int {
	for line := 1; line <= text.Lines(); line++ {
		if strings.HasPrefix(text.Line(line), "package ") {
			return line
		}
	}
	return 1
}

func (r result) analysis(d *document) analysisParams {
	params := analysisParams{d.uri, d.version, r.state, report.PrintableLines(r.cause), []checkVerdict{}}
	for _, f := range r.findings {
		if f.Kind != analysis.Directive {
			params.Checks = append(params.Checks, checkVerdict{spanOf(d.text, f.Written.Start, f.Written.End), report.Class(&f)})
		}
	}
	return params
}
