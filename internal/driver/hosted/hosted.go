// Package hosted fits the analyzer into another driver, such as go vet or golangci-lint, so
// that polyan.toml, its baseline and its exclusions count there too.
package hosted

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	goanalysis "golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/gomod"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
)

// A Host says how a driver differs from the others.
type Host struct {
	Flags     config.Flags
	FactsOnly bool
	Dir       string // of the package, if the driver says so

	// AppliesNolint leaves //nolint to the driver, which would call the comment unused if it saw no finding.
	AppliesNolint bool

	// InlinesRelated puts related places into the message, for a driver that would make an issue of each.
	InlinesRelated bool

	// Finished, if set, learns how many diagnostics a package had.
	Finished func(diagnostics int)
}

// Analyzer returns the analyzer for a host. It has no flags.
func (h Host) Analyzer() *goanalysis.Analyzer {
	plain := analysis.Analyzer
	return &goanalysis.Analyzer{
		Name: plain.Name, Doc: plain.Doc, URL: plain.URL, ResultType: plain.ResultType, FactTypes: plain.FactTypes,
		Run: func(pass *goanalysis.Pass) (any, error) { return h.run(pass) },
	}
}

func (h Host) run(pass *goanalysis.Pass) (*analysis.Result, error) {
	dir := cmp.Or(h.Dir, directoryOf(pass))
	settings, err := config.FromFlags(h.Flags)
	if isUsers := pass.Module == nil || pass.Module.Version == ""; isUsers && dir != "" {
		settings, err = config.Load(dir, h.Flags)
	}
	if err != nil {
		return nil, err
	}
	quiet := *pass
	quiet.Report = func(goanalysis.Diagnostic) {}
	value, err := analysis.New(analysis.Options{
		Report: settings.Report, Checks: settings.Checks, Effort: settings.Effort, Domain: settings.Domain,
		Without: settings.Without, Generated: settings.Generated, FactsOnly: h.FactsOnly,
	}).Run(&quiet)
	if err != nil {
		return nil, err
	}
	result := value.(*analysis.Result)
	var diagnostics []goanalysis.Diagnostic
	if !h.FactsOnly {
		if diagnostics, err = h.diagnostics(pass, dir, settings, result); err != nil {
			return nil, err
		}
	}
	for _, d := range diagnostics {
		pass.Report(d)
	}
	if h.Finished != nil {
		h.Finished(len(diagnostics))
	}
	return result, nil
}

// directoryOf looks for a file that cgo has not put elsewhere, or else at where one says that it came from.
func directoryOf(pass *goanalysis.Pass) string {
	for _, adjusted := range []bool{false, true} {
		for _, file := range pass.Files {
			name := pass.Fset.PositionFor(file.Package, adjusted).Filename
			if filepath.IsAbs(name) && filepath.Ext(name) == ".go" && gomod.ModuleRoot(filepath.Dir(name)) != "" {
				return filepath.Dir(name)
			}
		}
	}
	return ""
}

func (h Host) diagnostics(pass *goanalysis.Pass, dir string, settings *config.Settings, result *analysis.Result) (list []goanalysis.Diagnostic, err error) {
	for _, e := range result.Errors {
		list = append(list, goanalysis.Diagnostic{Pos: e.Pos, Category: "error", Message: report.Printable(e.Message)})
	}
	checks := slices.DeleteFunc(slices.Concat(result.Checks, result.Directives), func(c analysis.Check) bool {
		isHidden := c.Suppression != nil && !(h.AppliesNolint && c.Suppression.Source == "nolint")
		return isHidden || !c.Required && !settings.Report.ShowsCheck(c.Verdict, c.Example != "")
	})
	if settings.File != "" && len(checks) > 0 {
		if checks, err = withoutKnown(pass, dir, settings, checks); err != nil {
			return nil, err
		}
	}
	for _, c := range checks {
		d := goanalysis.Diagnostic{Pos: c.Pos, End: c.End, Category: string(c.Kind), Message: c.Message, SuggestedFixes: c.Fixes}
		for _, related := range c.Related {
			if at := pass.Fset.Position(related.Pos); h.InlinesRelated {
				d.Message += fmt.Sprintf(" (%s:%d: %s)", filepath.Base(at.Filename), at.Line, related.Message)
			} else {
				related.Message = report.Printable(related.Message)
				d.Related = append(d.Related, related)
			}
		}
		d.Message = report.Printable(d.Message)
		list = append(list, d)
	}
	return list, nil
}

// withoutKnown drops the checks that the settings exclude, and those that their baseline has.
func withoutKnown(pass *goanalysis.Pass, dir string, settings *config.Settings, checks []analysis.Check) (rest []analysis.Check, err error) {
	known, err := settings.ReadBaseline()
	if err != nil {
		return nil, err
	}
	pkg := &runner.Package{Path: pass.Pkg.Path(), Name: pass.Pkg.Name(), Dir: dir}
	if pass.Module != nil {
		pkg.Module = pass.Module.Path
	}
	contents, findings := map[string][]byte{}, []runner.Finding{}
	for _, c := range checks {
		file := pass.Fset.File(c.Pos)
		name := file.Name()
		if contents[name] == nil {
			if contents[name], err = os.ReadFile(name); err != nil {
				return nil, err
			} else if len(contents[name]) != file.Size() {
				return nil, fmt.Errorf("%s has changed during the run", name)
			}
		}
		var sources []string
		if filepath.Dir(name) == dir {
			sources = []string{name}
		}
		f := runner.Resolve(pass.Fset, contents, sources, c)
		f.Package = pkg
		findings = append(findings, f)
	}
	known.Apply(findings, []*runner.Package{pkg})
	for i, f := range findings {
		if isKnown := f.Suppression != checks[i].Suppression; !isKnown && !settings.Excludes(f.Written.File) {
			rest = append(rest, checks[i])
		}
	}
	return rest, nil
}
