package analysis

import "golang.org/x/tools/go/analysis"

// report turns a result into the diagnostics that the options ask for.
func report(pass *analysis.Pass, options Options, result *Result) {
	for _, e := range result.Errors {
		pass.Report(analysis.Diagnostic{Pos: e.Pos, Category: "error", Message: e.Message})
	}
	for _, c := range result.Checks {
		if options.Report.Shows(c.Verdict) {
			pass.Report(analysis.Diagnostic{Pos: c.Pos, End: c.End, Category: string(c.Kind), Message: c.Message, Related: c.Related, SuggestedFixes: c.Fixes})
		}
	}
}
