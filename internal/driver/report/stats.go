package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

// A tally counts checks by verdict.
type tally [analysis.Fails + 1]int

func tallyOf(packages ...*runner.Package) (t tally) {
	for _, p := range packages {
		for verdict, n := range p.Verdicts {
			t[verdict] += n
		}
	}
	return t
}

func (t tally) Total() (total int) {
	for _, n := range t {
		total += n
	}
	return total
}

// Summary returns the line that closes a run on a terminal, which showed so many failing checks.
func Summary(o *runner.Outcome, shown int) string {
	t := tallyOf(o.Packages...)
	line := fmt.Sprintf("%d of %d checks proved, %d failing", t[analysis.Proved], t.Total(), t[analysis.Fails])
	if hidden := t[analysis.Fails] - shown; hidden > 0 {
		line += fmt.Sprintf(" (%d suppressed)", hidden)
	}
	return line
}

// Stats writes what -stats shows. It names files from dir.
func Stats(w io.Writer, o *runner.Outcome, dir string, elapsed time.Duration) {
	row := func(name, value string) { fmt.Fprintf(w, "  %-34s %10s\n", name, value) }
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.2fs", d.Seconds()) }
	t := tallyOf(o.Packages...)
	fmt.Fprintf(w, "%s in %s\n", Counted(t.Total(), "check"), Counted(len(o.Packages), "package"))
	for verdict, n := range t {
		row(analysis.Verdict(verdict).String(), fmt.Sprint(n))
	}
	fmt.Fprintf(w, "%s taken on trust\n", Counted(len(o.Assumptions), "directive"))
	for _, assumption := range o.Assumptions {
		assumption.Position.Filename = Relative(dir, assumption.Position.Filename)
		fmt.Fprintf(w, "  %s\n", Printable(assumption.String()))
	}
	fmt.Fprintln(w, "packages, with dependencies and test variants")
	row("analysed", fmt.Sprint(o.Analysed))
	row("from the cache", fmt.Sprint(o.Reused))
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

// Counted returns a number with a noun, whose plural ends in s.
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
