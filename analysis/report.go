package analysis

import (
	"slices"

	"golang.org/x/tools/go/analysis"
)

// report applies suppressions to a result, and turns it into the diagnostics that the options ask for.
func report(pass *analysis.Pass, options Options, result *Result) {
	if options.FactsOnly || options.cancelled() != nil {
		return
	}
	suppress(pass, options, result)
	for _, e := range result.Errors {
		pass.Report(analysis.Diagnostic{Pos: e.Pos, Category: "error", Message: e.Message})
	}
	for _, c := range slices.Concat(result.Checks, result.Directives) {
		if (c.Required || options.Report.ShowsCheck(c.Verdict, c.Example != "")) && c.Suppression == nil {
			pass.Report(analysis.Diagnostic{Pos: c.Pos, End: c.End, Category: string(c.Kind), Message: c.Message, Related: c.Related, SuggestedFixes: c.Fixes})
		}
	}
}
