package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/runner"
)

func countVerdicts(o *runner.Outcome) (counts [analysis.Fails + 1]int) {
	for _, f := range o.Findings {
		counts[f.Verdict]++
	}
	return counts
}

// Summary returns the line that closes a run on a terminal.
func Summary(o *runner.Outcome) string {
	counts := countVerdicts(o)
	return fmt.Sprintf("%d of %d checks proved, %d failing", counts[analysis.Proved], len(o.Findings), counts[analysis.Fails])
}

// Stats writes what -stats shows.
func Stats(w io.Writer, o *runner.Outcome, elapsed time.Duration) {
	row := func(name, value string) { fmt.Fprintf(w, "  %-34s %10s\n", name, value) }
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.2fs", d.Seconds()) }
	fmt.Fprintf(w, "%d checks in %d packages\n", len(o.Findings), o.Packages)
	for verdict, n := range countVerdicts(o) {
		row(analysis.Verdict(verdict).String(), fmt.Sprint(n))
	}
	fmt.Fprintf(w, "%s elapsed; by stage, summed over goroutines\n", seconds(elapsed))
	for _, stage := range slices.Sorted(maps.Keys(o.Stats.Times)) {
		row(stage, seconds(o.Stats.Times[stage]))
	}
	fmt.Fprintln(w, "operations")
	for _, name := range slices.Sorted(maps.Keys(o.Stats.Operations)) {
		row(name, fmt.Sprint(o.Stats.Operations[name]))
	}
	fmt.Fprintf(w, "%d functions over budget\n", len(o.Stats.OverBudget))
	for _, name := range o.Stats.OverBudget {
		fmt.Fprintf(w, "  %s\n", Printable(name))
	}
}
