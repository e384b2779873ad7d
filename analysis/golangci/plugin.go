// Package golangci registers polyan as a module plugin of golangci-lint, under the name "polyan".
//
// Its settings are "report", "checks" (a list) and "generated", which mean what the flags of those names do.
package golangci

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/golangci/plugin-module-register/register"
	goanalysis "golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis"
)

func init() { register.Plugin("polyan", newPlugin) }

type settings struct {
	Report    string   `json:"report"`
	Checks    []string `json:"checks"`
	Generated bool     `json:"generated"`
}

type plugin struct{ options analysis.Options }

func newPlugin(raw any) (register.LinterPlugin, error) {
	s, err := register.DecodeSettings[settings](raw)
	if err != nil {
		return nil, fmt.Errorf("polyan: %w", err)
	}
	p := &plugin{analysis.Options{Generated: s.Generated}}
	if s.Report != "" {
		if err := p.options.Report.Set(s.Report); err != nil {
			return nil, fmt.Errorf("polyan: invalid report %q: %w", s.Report, err)
		}
	}
	if len(s.Checks) > 0 {
		if err := p.options.Checks.Set(strings.Join(s.Checks, ",")); err != nil {
			return nil, fmt.Errorf("polyan: invalid checks: %w", err)
		}
	}
	return p, nil
}

func (*plugin) GetLoadMode() string { return register.LoadModeTypesInfo }

func (p *plugin) BuildAnalyzers() ([]*goanalysis.Analyzer, error) {
	analyzer := analysis.New(p.options)
	run := analyzer.Run
	analyzer.Run = func(pass *goanalysis.Pass) (any, error) {
		quiet := *pass
		quiet.Report = func(goanalysis.Diagnostic) {}
		result, err := run(&quiet)
		if err == nil {
			p.report(pass, result.(*analysis.Result))
		}
		return result, err
	}
	return []*goanalysis.Analyzer{analyzer}, nil
}

// report differs from the analyzer's own in two ways. It leaves //nolint to golangci-lint, which would call
// the comment unused if it saw no finding. And it puts related places into the message, since each would
// become an issue of its own.
func (p *plugin) report(pass *goanalysis.Pass, result *analysis.Result) {
	for _, e := range result.Errors {
		pass.Report(goanalysis.Diagnostic{Pos: e.Pos, Category: "error", Message: e.Message})
	}
	for _, c := range slices.Concat(result.Checks, result.Directives) {
		if !p.options.Report.ShowsCheck(c.Verdict, c.Example != "") || c.Suppression != nil && c.Suppression.Source != "nolint" {
			continue
		}
		for _, related := range c.Related {
			at := pass.Fset.Position(related.Pos)
			c.Message += fmt.Sprintf(" (%s:%d: %s)", filepath.Base(at.Filename), at.Line, related.Message)
		}
		pass.Report(goanalysis.Diagnostic{Pos: c.Pos, End: c.End, Category: string(c.Kind), Message: c.Message, SuggestedFixes: c.Fixes})
	}
}
